"""The lessons on offer: those that ship in the package, and a teacher's own."""

from pathlib import Path

from pzb.cab.course import lessonfile
from pzb.cab.course.lesson import OWN, Lesson
from pzb.errors import InputError
from pzb.language import _
from pzb.userfiles import files

BUILT_IN = Path(__file__).with_name("lessons")
MOST_FILES = 200


def built_in() -> dict[str, Lesson]:
    """By file name, without the number that orders them."""
    return {path.stem.partition("-")[2]: lesson for path, lesson in load(BUILT_IN).items()}


def with_own(path: Path | None) -> dict[str, Lesson]:
    """A teacher's lessons come first, so that the page opens on them."""
    own = load(path) if path else {}
    named: dict[str, Lesson] = {}
    for file, lesson in own.items():
        name = OWN + files.plain_name(file).name
        named[f"{name}-{len(named) + 1}" if name in named else name] = lesson  # a wildcard may span folders
    return named | built_in()


def load(path: Path) -> dict[Path, Lesson]:
    """A file, or the files in a folder. Raises one error that lists the mistakes of them all."""
    lessons, problems = {}, []
    for file in _files_in(path):
        try:
            lessons[file] = lessonfile.load(file)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return lessons


def _files_in(path: Path) -> list[Path]:
    found = files.find_all([path], ".toml")
    if len(found) > MOST_FILES:
        raise InputError(
            _("{path}: holds more than the limit of {most} lessons. Split the folder.", path=path, most=MOST_FILES)
        )
    return found
