import functools
import http.server
import ssl
import struct
import threading
import urllib.error
import urllib.request

import pytest
import truststore

from pzb.image import builder, micropython, uf2
from pzb_firmware.board import config


def test_the_image_is_micropython_and_a_file_system_with_the_settings(pzb, tmp_path):
    assert pzb("build", "--board", "PICO-layout", "--device", "I60M", "--out", tmp_path / "new").status == 0
    flash, official = uf2.read(tmp_path / "new" / "pzb.uf2"), uf2.read(micropython.cache_path())
    assert flash[: len(official)] == official
    storage = flash[0xA0000:]
    assert len(storage) == 352 * 4096
    volume = builder.file_system(storage)
    with volume.open(config.PATH, "rb") as file:
        board = config.decode(file.read())
    assert (board["vehicle"]["device"], board["magnets"]["input"]) == ("i60m", "contacts")


def test_a_built_image_serves_as_the_base_of_another(pzb, tmp_path):
    pzb("build", "--out", tmp_path)
    assert micropython.load(tmp_path / "pzb.uf2") == micropython.load(None)


def other_family(content):
    return content.replace(struct.pack("<I", 0xE48BFF56), struct.pack("<I", 0xE48BFF59))


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda content: content[:-512], "not a complete UF2"),
        (lambda content: b"<html>", "not a complete UF2"),
        (other_family, "not made for the RP2040"),
        (lambda content: uf2.encode({0: bytes(4096)}), "not a MicroPython image"),
        (lambda content: content.replace(b"v1.25.0", b"v1.19.1"), "v1.19.1 is too old"),
    ],
)
def test_a_wrong_image_is_refused(pzb, tmp_path, spoil, message):
    (tmp_path / "x.uf2").write_bytes(spoil(micropython.cache_path().read_bytes()))
    status, _, err = pzb("build", "--out", tmp_path, "--micropython", tmp_path / "x.uf2")
    assert (status, message in err, (tmp_path / "pzb.uf2").exists()) == (2, True, False)


@pytest.mark.parametrize("served", ["official", "tampered", "nothing"])
def test_a_download_is_kept_only_with_the_pinned_checksum(pzb, tmp_path, monkeypatch, served):
    official = micropython.cache_path().read_bytes()
    if served != "nothing":
        (tmp_path / micropython.FILE_NAME).write_bytes(official + b"x" * (served == "tampered"))
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.handle_request, daemon=True).start()
        monkeypatch.setattr(micropython, "URL", f"http://127.0.0.1:{server.server_port}/{micropython.FILE_NAME}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("PZB_CACHE", str(tmp_path / "cache"))
        status, _, err = pzb("build", "--out", tmp_path)
    assert (status, micropython.cache_path().exists()) == ((0, True) if served == "official" else (2, False))
    assert served == "official" or f"{micropython.FILE_NAME} on another machine" in err


def test_the_download_trusts_what_the_system_trusts(pzb, tmp_path, monkeypatch):
    def urlopen(url, timeout, context):
        assert (type(context), context.verify_mode) == (truststore.SSLContext, ssl.CERT_REQUIRED)
        raise urllib.error.URLError(ssl.SSLCertVerificationError())

    monkeypatch.setattr(urllib.request, "urlopen", urlopen)
    monkeypatch.setenv("PZB_CACHE", str(tmp_path))
    status, _, err = pzb("build", "--model", "pico-w", "--out", tmp_path)
    assert (status, "does not trust the server's certificate" in err) == (2, True)
    assert "/firmware/RPI_PICO_W-20250415-v1.25.0.uf2 on another machine" in err
