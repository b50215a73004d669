"""The lessons on offer: those that ship in the package, and a teacher's own."""

from pathlib import Path

from pzb import tomlfile
from pzb.cab.lessonfile import Lesson
from pzb.errors import InputError

BUILT_IN = Path(__file__).with_name("lessons")
FREE_DRIVE = "free-drive"
OWN = "own/"  # before the name of each of a teacher's lessons
MOST_FILES = 200


def built_in() -> dict[str, Lesson]:
    """By file name, without the number that orders them."""
    return {path.stem.partition("-")[2]: lesson for path, lesson in load(BUILT_IN).items()}


def with_own(path: Path | None) -> dict[str, Lesson]:
    """A teacher's lessons come first, so that the page opens on them."""
    own = load(path) if path else {}
    return {OWN + file.name: lesson for file, lesson in own.items()} | built_in()


def load(path: Path) -> dict[Path, Lesson]:
    """A file, or the files in a folder. Raises one error that lists the mistakes of them all."""
    lessons, problems = {}, []
    for file in _files_in(path):
        try:
            lessons[file] = tomlfile.load(file, Lesson)
        except InputError as error:
            problems.append(str(error))
    if problems:
        raise InputError("\n".join(problems))
    return lessons


def _files_in(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    found = [p for p in path.iterdir() if p.suffix.lower() == ".toml" and not p.name.startswith(".") and p.is_file()]
    if not found:
        raise InputError(f"{path}: holds no .toml file. Name a lesson file, or a folder of them.")
    if len(found) > MOST_FILES:
        raise InputError(f"{path}: holds more than the limit of {MOST_FILES} lessons. Split the folder.")
    return sorted(found, key=lambda file: file.name.casefold())
