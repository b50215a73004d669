import os
from typing import NamedTuple

import pytest
from hypothesis import HealthCheck, settings

from pzb import language
from pzb.cli import main
from support.tools import cache_images

settings.register_profile(
    "seeded", max_examples=60, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


FULL_ONLY = ("emulator", "browser", "slow")


def pytest_addoption(parser):
    parser.addoption("--full", action="store_true", help=f"also the tests marked {', '.join(FULL_ONLY)}")


def pytest_sessionstart(session):
    if not hasattr(session.config, "workerinput"):
        cache_images()


def pytest_collection_modifyitems(config, items):
    further = {item for item in items if any(map(item.get_closest_marker, FULL_ONLY))}
    if not config.option.full:
        config.hook.pytest_deselected(items=list(further))
        items[:] = [item for item in items if item not in further]
    elif getattr(config.option, "cov_source", None):
        for item in further:
            item.add_marker("no_cover")  # tracing would make them several times slower
    # The slowest first, so that no core is left with them at the end.
    items.sort(key=lambda item: item.get_closest_marker("emulator") is None)


@pytest.fixture(autouse=True)
def _english(monkeypatch):
    """Whatever the computer speaks, and whatever an earlier test chose."""
    monkeypatch.delenv("PZB_LANG", raising=False)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    language.use(None)


class Outcome(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def pzb(capsys, monkeypatch):
    """Runs the command line in this process: pzb("replay", path) gives (status, out, err)."""
    monkeypatch.setenv("COLUMNS", "200")

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Outcome(stop.value.code or 0, *capsys.readouterr())

    return run


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    """CI installs every tool, so a skip there hides a broken set-up."""
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in CI: {report.longrepr}"
    return report
