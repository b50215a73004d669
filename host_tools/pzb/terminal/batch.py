"""Reports on work done on one board or many: a table by serial number, and JUnit XML."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from xml.etree import ElementTree

from rich.console import Console
from rich.table import Table
from rich.text import Text

from pzb.errors import LinkError, PzbError
from pzb.language import _, in_english
from pzb.userfiles import files

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass
class BoardReport:
    port: str
    serial: str = ""
    cases: dict[str, list[str]] = field(default_factory=dict)  # the problems of each; none is a pass
    error: PzbError | None = None  # what stopped the work on this board

    @property
    def failed(self) -> int:
        return sum(map(bool, self.cases.values()))

    @property
    def passed(self) -> int:
        return len(self.cases) - self.failed


def exit_status(reports: list[BoardReport]) -> int:
    if any(isinstance(report.error, LinkError) for report in reports):
        return LinkError.exit_status
    return int(any(report.error or report.failed for report in reports))


def conclude(reports: list[BoardReport], junit: Path | None, every_board: bool) -> None:
    """Report on them all; or, where one board was asked for, raise what stopped it."""
    if junit:
        _write_junit(junit, reports)
    if every_board:
        _print_table(reports)
    elif reports[0].error:
        raise reports[0].error


def _print_table(reports: list[BoardReport]) -> None:
    table = Table(_("Serial number"), _("Port"), _("Passed"), _("Failed"), _("Verdict"))
    for report in sorted(reports, key=lambda report: (not report.serial, report.serial)):
        verdict = f"ERROR: {report.error}" if report.error else "FAIL" if report.failed else "PASS"
        cells = (report.serial or _("unknown"), report.port, report.passed, report.failed, verdict)
        table.add_row(*(Text(str(cell)) for cell in cells))
    Console().print(table)


def _write_junit(path: Path, reports: list[BoardReport]) -> None:
    root = ElementTree.Element("testsuites")
    for report in reports:
        name = report.serial or report.port
        errors = int(report.error is not None)
        counts = {"tests": len(report.cases) + errors, "failures": report.failed, "errors": errors}
        suite = ElementTree.SubElement(root, "testsuite", {"name": name} | {k: str(n) for k, n in counts.items()})
        for case_name, found in report.cases.items():
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=in_english(case_name))
            if problems := [in_english(problem) for problem in found]:
                ElementTree.SubElement(case, "failure", message=problems[0]).text = "\n".join(problems)
        if report.error:
            case = ElementTree.SubElement(suite, "testcase", classname=name, name=report.port)
            ElementTree.SubElement(case, "error", message=in_english(str(report.error)))
    ElementTree.indent(root)
    text = _NOT_XML.sub("?", ElementTree.tostring(root, encoding="unicode"))
    files.write(path, f'<?xml version="1.0" encoding="utf-8"?>\n{text}\n')
