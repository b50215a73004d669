"""Runs the guided set-up: the dialogue here, the link to the station in a thread."""

import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager
from pathlib import Path

from pzb.bridges.lines import Address
from pzb.bridges.loop import Loop, Operator
from pzb.bridges.railway import guide, layout
from pzb.bridges.railway.draft import Draft, Timing
from pzb.bridges.railway.driver import Driver
from pzb.bridges.railway.survey import Survey
from pzb.errors import InputError
from pzb.language import _, current
from pzb.userfiles import files

_LOOK_S = 0.05


def set_up(path: Path, driver_type: type[Driver], place: Address | str) -> layout.Layout:
    terminal, draft = guide.Terminal(), Draft(place, [])
    try:
        addresses = guide.ask_addresses(terminal)
        draft.locomotives = [Timing({"address": address}) for address in addresses]
        with _surveying(driver_type(place, bytearray(), addresses, driver_type.SURVEYED)) as survey:
            guide.Guide(terminal, survey, draft).run()
    except (KeyboardInterrupt, EOFError):
        if not draft.magnets:
            raise InputError("\n" + _("The set-up was broken off, and nothing was written.")) from None
        _save(path, draft)
        raise InputError(
            "\n" + _("The set-up was broken off. {path} holds what was found so far.", path=path)
        ) from None
    _save(path, draft)
    return layout.load(path, driver_type, with_phone=True)


def _save(path: Path, draft: Draft) -> None:
    try:
        files.write(path, draft.text())
    except InputError:
        print(draft.text())  # it took a while to find out
        raise


@contextmanager
def _surveying(driver: Driver) -> Iterator[Survey]:
    stopped = threading.Event()
    with closing(Operator(current())) as operator:
        survey = Survey(driver, operator.say)
        loop = Loop(survey, operator, str(driver.place), driver.open_line, None)
        with closing(loop), ThreadPoolExecutor(1) as worker:
            running = worker.submit(loop.run, stopped.is_set)
            try:
                while not operator.note:
                    if wait([running], _LOOK_S).done:
                        running.result()
                operator.flush()
                yield survey
            finally:
                stopped.set()
