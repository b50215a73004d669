"""What the builder's page asks of Python, one job at a time. Each blocks, as it does in the tools."""

import json
from contextlib import suppress
from typing import Any

from pzb.cab.site.builder.port import Page, Promises, UnattendedError
from pzb.errors import LinkError, PzbError
from pzb.language import Language, _, speaking
from pzb.link import about
from pzb.link.connection import Connection
from pzb.link.transports import FramedTransport
from pzb.units import wording
from pzb_firmware.board import config as configuration
from pzb_firmware.link import messages
from pzb_firmware.rules.settings import DEVICE_NAMES

_PATIENCE_S = 3.0
Result = dict[str, Any]


class Station:
    def __init__(self, folder: str, promises: Promises, wait: Any) -> None:
        self._folder = folder
        self._page = Page(promises, wait)
        self._transport = FramedTransport(self._page, "USB", _PATIENCE_S)
        self._connection: Connection | None = None
        self._cab: Any = None
        self._readout: Any = None

    def run(self, job: str) -> str:
        """Both are JSON. A result with `error` says what the user can mend."""
        fields = json.loads(job)
        self._language = Language(fields.pop("language"))
        with speaking(self._language):
            try:
                return json.dumps(getattr(self, f"_{fields.pop('job')}")(**fields))
            except UnattendedError as error:
                # The relay drops at once. No END follows, so the board then brakes for a silent host.
                with suppress(LinkError):
                    assert self._connection
                    self._connection.begin(messages.MODE_MANUAL)
                return json.dumps({"error": str(error)})
            except PzbError as error:
                return json.dumps({"error": str(error)})

    def _connect(self) -> Connection:
        self._connection = connection = Connection(self._transport)
        connection.greet()
        return connection

    def _hello(self) -> Result:
        connection = self._connect()
        identity = connection.identity
        if identity.role != messages.ROLE_VEHICLE:
            connection.status()  # which is refused with the reason
        return {
            "version": identity.version,
            "unit": wording.DEVICES[DEVICE_NAMES[identity.settings.device]],
        }

    def _selftest(self) -> Result:
        from pzb.boardfile import Board
        from pzb.cab.site.builder import walk

        connection = self._connect()
        if not (stored := about.stored_board_file(connection)):
            raise LinkError(_("This firmware cannot tell its wiring. Save its trips, then install the one of step 1."))
        return walk.run(connection, Board.model_validate(configuration.decode(stored)), self._page, self._language)

    def _drive(self) -> Result:
        from pzb.cab.site.builder.drive import BoardCab

        if not self._cab:
            # The first picture takes both Python and the page longest, so it comes before a board waits for them.
            self._cab = BoardCab(self._folder)
            self._page.tell(news=self._cab.news(0))
        self._cab.drive(self._connect(), self._page)
        return {}

    def _work(self, work: str) -> Result:
        from pzb.cab.site.builder import drive

        return drive.work(work)

    def _download(self) -> Result:
        from pzb.cab.site.builder.readout import Readout
        from pzb.recording.download import download

        fetched = download(self._connect().request, lambda done, total: self._page.tell(share=done / total))
        self._readout = Readout(fetched)
        return dict(self._readout.overview(self._language))

    def _saved(self) -> Result:
        """Only now may the lock code unlock the short-distance memory."""
        self._connect().command(messages.READOUT)
        return {}

    def _trip(self, number: int) -> Result:
        return dict(self._readout.trip(number, self._language))
