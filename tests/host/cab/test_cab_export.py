"""`pzb cab --export`: the folder that it writes, and where its runtime comes from. Downloads are from loopback."""

import hashlib
import io
import json
import pickle
import ssl
import tarfile
import urllib.error
import urllib.request
import zipfile

import pytest
import truststore

from pzb.cab.site import runtime
from support.site import web_server

FAKE = dict.fromkeys(runtime.SHA256, b"\0asm") | {"pyodide-lock.json": b'{"info": {"python": "3.14.2"}}'}


def archive_of(files, mode="w:bz2"):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode=mode) as archive:
        for name, content in files.items():
            member = tarfile.TarInfo(f"pyodide/{name}")
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


@pytest.fixture(autouse=True)
def release(tmp_path, monkeypatch):
    """An empty cache, no npm or Node.js, and a stand-in for the release on a server of the test's own."""
    monkeypatch.setenv("PZB_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(runtime, "SHA256", {name: hashlib.sha256(data).hexdigest() for name, data in FAKE.items()})
    file = tmp_path / "core.tar.bz2"
    file.write_bytes(archive_of(FAKE))
    with web_server(tmp_path) as (address, asked):
        monkeypatch.setattr(runtime, "URL", address + file.name)
        yield file, asked


def test_the_runtime_is_downloaded_once_and_again_if_the_cache_is_damaged(release):
    for _ in range(2):
        assert runtime.load(None).files == FAKE
    assert len(release[1]) == 1
    runtime.cache_path().write_bytes(runtime.cache_path().read_bytes().replace(b"\0asm", b"\0asn"))
    assert runtime.load(None).files == FAKE
    assert (len(release[1]), list(runtime.cache_path().parent.iterdir())) == (2, [runtime.cache_path()])


def test_npm_is_tried_before_the_download(release, monkeypatch):
    monkeypatch.setattr(runtime, "from_npm", lambda: archive_of(FAKE, "w:gz"))
    assert (runtime.load(None).files, release[1]) == (FAKE, [])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (archive_of(FAKE | {"pyodide.mjs": b"other"}), "SHA-256"),
        (archive_of(FAKE)[:100], "SHA-256"),
        (b"<html>Log in to use this network</html>", "SHA-256"),
        (None, "404"),
    ],
    ids=["changed", "cut", "login page", "missing"],
)
def test_a_bad_download_is_refused_with_the_mend_and_leaves_nothing(pzb, tmp_path, release, content, cause):
    release[0].unlink() if content is None else release[0].write_bytes(content)
    outcome = pzb("cab", "--export", tmp_path / "site")
    assert (outcome.status, cause in outcome.err, "--pyodide" in outcome.err) == (2, True, True)
    assert not (tmp_path / "site").exists() and not runtime.cache_path().exists()


def test_the_download_trusts_what_the_system_trusts(pzb, tmp_path, release, monkeypatch):
    def urlopen(url, timeout, context):
        assert (type(context), context.verify_mode) == (truststore.SSLContext, ssl.CERT_REQUIRED)
        raise urllib.error.URLError(ssl.SSLCertVerificationError())

    monkeypatch.setattr(urllib.request, "urlopen", urlopen)
    outcome = pzb("cab", "--export", tmp_path / "site")
    assert (outcome.status, "does not trust the server's certificate" in outcome.err) == (2, True)


def test_a_folder_or_an_archive_is_taken_without_any_download(tmp_path, release):
    (tmp_path / "package").mkdir()
    for name, content in FAKE.items():
        (tmp_path / "package" / name).write_bytes(content)
    for given in (tmp_path / "package", tmp_path, release[0]):
        assert runtime.load(given).files == FAKE
    assert release[1] == []


def test_what_is_no_pyodide_is_refused(pzb, tmp_path):
    (tmp_path / "old.tar").write_bytes(archive_of({k: v for k, v in FAKE.items() if k != "pyodide.asm.mjs"}, "w"))
    for name, cause in (("", "pyodide.asm.wasm"), ("old.tar", "314 or later"), ("none", "no such file")):
        outcome = pzb("cab", "--export", tmp_path / "site", "--pyodide", tmp_path / name)
        assert (outcome.status, cause in outcome.err) == (2, True)


def test_a_second_export_replaces_the_first_and_keeps_whatever_the_teacher_wrote(pzb, tmp_path):
    site, lesson = tmp_path / "site", tmp_path / "mine.toml"
    site.mkdir()
    (site / "index.html").write_text("My home page")
    lesson.write_text('title = "Oval"\n[route]\nlength_m = 900\n')
    assert "index.kept-1.html" in pzb("cab", "--export", site).err
    first = (site / "offline.js").read_text()
    (site / "static" / "common" / "base.css").write_text("/* my colours */")
    assert pzb("cab", "--export", site, "--lessons", lesson, "--lang", "de").status == 0
    kept = {path.name: path.read_text() for path in site.rglob("*.kept-*")}
    assert kept == {"index.kept-1.html": "My home page", "base.kept-1.css": "/* my colours */"}
    assert (site / "offline.js").read_text() != first
    lessons, language = pickle.loads(zipfile.ZipFile(site / "pzb.zip").read("lessons.pickle"))
    assert (lessons["own/mine.toml"].title.de, language) == ("Oval", "de")


def test_a_list_that_names_a_file_outside_the_site_removes_nothing(pzb, tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "notes").write_bytes(b"mine")
    listed = {"files": {"../notes": hashlib.sha256(b"mine").hexdigest()}}
    (tmp_path / "site" / "pzb-site.json").write_text(json.dumps(listed))
    assert pzb("cab", "--export", tmp_path / "site").status == 0
    assert (tmp_path / "notes").read_bytes() == b"mine"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--export", "core.tar.bz2"], "is a file and not a folder"),
        (["--export", "site", "--class"], "--export and --class"),
        (["--export", "site", "--port", "sim"], "--export and --port"),
        (["--class", "--host", "127.0.0.1", "--port", "sim"], "--class and --port"),
        (["--pyodide", "."], "belongs to --export"),
    ],
)
def test_options_that_make_no_sense_are_refused(pzb, tmp_path, monkeypatch, arguments, cause):
    monkeypatch.chdir(tmp_path)
    outcome = pzb("cab", "--no-browser", *arguments)
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_without_micropython_the_export_says_so_and_the_builders_files_are_no_part_of_the_first_load(pzb, tmp_path):
    site = tmp_path / "site"
    outcome = pzb("cab", "--export", site)
    assert (outcome.status, "offers no firmware" in outcome.out) == (0, True)
    assert '"micropython": null' in (site / "static/builder/about.js").read_text()
    assert (site / "builder.html").is_file() and not (site / "static/builder/firmware.bin").exists()
    assert "builder" not in (site / "offline.js").read_text()
    assert "Web Serial" not in (site / "static/generated/catalogue.js").read_text("utf-8")
    assert [name for name in zipfile.ZipFile(site / "pzb.zip").namelist() if "builder" in name] == []
