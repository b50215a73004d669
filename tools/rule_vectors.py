"""Lists each rule with the vectors that name it in a line such as `# rule: 4.1, 4.2`.

python3 start.py python tools/rule_vectors.py [RULE or SECTION ...]
"""

import re
import sys
from pathlib import Path

VECTORS = Path(__file__).resolve().parents[1] / "tests" / "vectors"


def by_rule() -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in sorted(VECTORS.rglob("*.pzb")):
        for line in re.findall(r"^# rule: (.*)", path.read_text("utf-8"), re.MULTILINE):
            for number in line.split(","):
                found.setdefault(number.strip(), []).append(path)
    return dict(sorted(found.items(), key=lambda item: [int(part) for part in item[0].split(".")]))


if __name__ == "__main__":
    for rule, paths in by_rule().items():
        if not sys.argv[1:] or {rule, rule.partition(".")[0]} & set(sys.argv[1:]):
            print(rule, *(path.relative_to(VECTORS).as_posix() for path in paths), sep="\n  ")
