"""Train Sim World's HTTP API. Readings are named from the vehicle that is driven, and controls from its active cab."""

import http.client
import json
import os
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import platformdirs

from pzb.bridges.lines import Address
from pzb.bridges.mirror.named import NamedMirror
from pzb.bridges.mirror.polling import Cab
from pzb.errors import InputError
from pzb.language import Message, _
from pzb.userfiles import files

USUAL_PORT = 31270

_KEY_FILES = "My Games/TrainSimWorld*/Saved/Config/CommAPIKey.txt"
_VEHICLE, _CONTROLS = "CurrentDrivableActor", "DriverInput"
_SUBSCRIPTION = "?Subscription=9080"  # other programs take 1
_PATIENCE_S = 3
_MOST_BYTES = 4 * 1024 * 1024
_READS_PER_LOOK = 20  # at the cab. The game answers only about once a frame
_GUID = re.compile(r"_\d+_[0-9a-f]{32}$", re.IGNORECASE)


class Desk(NamedMirror):
    KNOWN = Path(__file__).with_name("known.toml")
    UNREACHABLE = Message(
        "No Train Sim World at {address} ({reason}). Start the game with the option -HTTPAPI: in Steam, right-click "
        "the game, choose Properties, and type it under Launch Options. Then start the bridge again."
    )


class Game:
    def __init__(self, address: Address, patterns: Collection[str]) -> None:
        """Only the nodes that the patterns could lie in are listed."""
        self._http = http.client.HTTPConnection(*address, timeout=_PATIENCE_S)
        self._nodes = {pattern.lower().partition(".")[0] for pattern in patterns}
        self._key = ""
        self._cab = Cab()
        self._reads_left = 0
        self._watched: Sequence[str] = ()
        self.close = self._http.close

    def accepts(self, key: str) -> bool:
        self._key = key
        try:
            self._request("GET", "info")
        except PermissionError:
            return False
        return True

    def cab(self) -> Cab:
        """Changing ends changes the controls, which is as good as another locomotive."""
        self._reads_left -= 1
        if self._reads_left <= 0:
            self._reads_left = _READS_PER_LOOK
            values = self._request("GET", f"get/{_VEHICLE}.ObjectClass").get("Values")
            name = values.get("ObjectClass") if isinstance(values, dict) else None
            cab = Cab(str(name), tuple(_names(self._request("GET", f"list/{_CONTROLS}"), "Nodes"))) if name else Cab()
            if cab != self._cab:
                self._cab, self._watched = cab, ()
        return self._cab

    def readings(self) -> list[str]:
        return list(self._walk(""))

    def watch(self, names: Sequence[str]) -> None:
        self._request("DELETE", "subscription", _SUBSCRIPTION)  # it outlives the program that made it
        self._watched = [
            name for name in names if _done(self._request("POST", f"subscription/{_path(name)}", _SUBSCRIPTION))
        ]

    def read(self) -> dict[str, float]:
        if not self._watched:
            return {}
        entries = self._request("GET", "subscription", _SUBSCRIPTION).get("Entries")
        if not entries:  # the game has forgotten it
            self.watch(self._watched)
            return {}
        by_path = {_path(name): name for name in self._watched}
        in_order = self._watched if len(entries) == len(self._watched) else [""] * len(entries)
        values: dict[str, float] = {}
        for entry, name in zip(entries, in_order, strict=True):
            # A path with an umlaut may not come back as it was sent.
            name = by_path.get(unquote(entry.get("Path", "")), name)
            if name and entry.get("NodeValid") and (members := dict(_numbers(entry.get("Values")))):
                values[name] = next(iter(members.values()))
                if len(members) > 1:
                    values |= {f"{name}:{member}": value for member, value in members.items()}
        return values

    def travel(self, control: str) -> tuple[float, float, float]:
        """A push button may have no such functions. A sprung key rests in the middle."""

        def ask(which: str, usual: float) -> float:
            answer = self._request("GET", f"get/{_CONTROLS}/{control}.Function.Get{which}InputValue")
            return next((value for _member, value in _numbers(answer.get("Values"))), usual)

        return ask("Minimum", 0), ask("Default", 0), ask("Maximum", 1)

    def write(self, control: str, value: float, held: bool | None) -> None:
        """A sprung key falls back unless the game knows that a hand is on it."""
        path = f"set/{_CONTROLS}/{control}"
        if held:
            self._request("PATCH", f"{path}.Interacting", "?Value=1")
        self._request("PATCH", f"{path}.InputValue", f"?Value={value:g}")
        if held is False:
            self._request("PATCH", f"{path}.Interacting", "?Value=0")

    def _walk(self, node: str) -> Iterator[str]:
        """A node that is not entered is still named, for whoever writes a profile."""
        listing = self._request("GET", f"list/{_path(node)}")
        yield from (f"{node}.{endpoint}" for endpoint in _names(listing, "Endpoints"))
        for name in _names(listing, "Nodes"):
            child = f"{node}/{name}".lstrip("/")
            depth = child.count("/") + 1
            ways = (pattern.split("/") for pattern in self._nodes)
            if any(len(way) >= depth and fnmatchcase(child.lower(), "/".join(way[:depth])) for way in ways):
                yield from self._walk(child)
            else:
                yield child + "/"

    def _request(self, method: str, path: str, query: str = "") -> dict[str, Any]:
        """The game reports most errors in the answer, which is then without what was asked for."""
        for last_try in (False, True):
            try:
                self._http.request(method, f"/{quote(path)}{query}", headers={"DTGCommKey": self._key})
                response = self._http.getresponse()
                answer = json.loads(response.read(_MOST_BYTES).decode(errors="replace") or "{}")
                break
            except ConnectionError:  # it closes a connection when it likes
                self._http.close()
                if last_try:
                    raise
            except (http.client.HTTPException, ValueError):
                self._http.close()
                raise ConnectionError(_("the answer is not in Train Sim World's protocol")) from None
            except OSError:
                self._http.close()  # or a late answer would be taken for that to the next request
                raise
        if response.status == http.HTTPStatus.FORBIDDEN:
            raise PermissionError(_("the game refuses the key; name its CommAPIKey.txt with --key-file"))
        return answer if isinstance(answer, dict) else {}


@contextmanager
def connect(address: Address, patterns: Collection[str], key_file: Path | None) -> Iterator[Game]:
    """The key is read anew each time, since a game that is started again may have another."""
    paths = [key_file] if key_file else _key_files()
    if not paths:
        raise ConnectionError(_("it has written no CommAPIKey.txt under Documents; --key-file names one elsewhere"))
    with closing(Game(address, patterns)) as game:
        if not any(game.accepts(key) for key in map(_read_key, paths) if key):
            raise ConnectionError(_("the game refuses the key; name its CommAPIKey.txt with --key-file"))
        yield game
        with suppress(OSError):
            game.watch(())


def _key_files() -> list[Path]:
    """Each edition of the game has its own. The newest comes first."""
    homes = [Path.home(), *(Path(folder) for name in ("OneDrive", "OneDriveConsumer") if (folder := os.getenv(name)))]
    found = set(platformdirs.user_documents_path().glob(_KEY_FILES))
    found |= {path for home in homes for name in ("Documents", "Dokumente") for path in (home / name).glob(_KEY_FILES)}
    return sorted(found, key=lambda path: path.stat().st_mtime, reverse=True)


def _read_key(path: Path) -> str:
    key = files.read_text(path, 4096).strip()
    if not re.fullmatch(r"[!-~]*", key):
        raise InputError(_("{path}: this is not a key. Name the game's CommAPIKey.txt.", path=path))
    return key


def _path(name: str) -> str:
    return _VEHICLE + name if name[:1] in ("", ".") else f"{_VEHICLE}/{name}"


def _done(answer: dict[str, Any]) -> bool:
    return answer.get("Result") != "Error" and "errorCode" not in answer


def _names(listing: dict[str, Any], kind: str) -> list[str]:
    return [str(item.get("Name", "") if isinstance(item, dict) else item) for item in listing.get(kind) or ()]


def _numbers(values: object, member: str = "") -> Iterator[tuple[str, float]]:
    """With their members' names, however deep they lie. Texts are left behind."""
    if isinstance(values, dict):
        for key, value in values.items():
            yield from _numbers(value, _GUID.sub("", key))
    elif isinstance(values, int | float):
        yield member, float(values)
