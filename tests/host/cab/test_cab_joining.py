"""The joining address and its QR code."""

import ifaddr
import pytest
import segno

from pzb.cab.serving import joining

ADDRESS = "http://192.168.178.20:8090/?token=abcdefgh"


def adapters(monkeypatch, **addresses):
    found = [ifaddr.Adapter(name, name, [ifaddr.IP(ip, 24, name)]) for name, ip in addresses.items()]
    monkeypatch.setattr(ifaddr, "get_adapters", lambda: found)


def test_the_wireless_network_comes_before_containers_and_dead_adapters_are_left_out(monkeypatch):
    adapters(monkeypatch, lo="127.0.0.1", docker0="172.17.0.1", eth0="169.254.3.4", wlan0="192.168.178.20")
    assert joining.addresses("0.0.0.0", 8090, "abcdefgh") == [ADDRESS, "http://172.17.0.1:8090/?token=abcdefgh"]


@pytest.mark.parametrize(("host", "address"), [("0.0.0.0", "http://127.0.0.1:80/"), ("::1", "http://[::1]:80/")])
def test_there_is_an_address_even_with_no_network(monkeypatch, host, address):
    adapters(monkeypatch, lo="127.0.0.1")
    assert joining.addresses(host, 80) == [address]


def test_the_printed_code_has_its_ink_on_the_dark_modules():
    lines = joining.qr_text(ADDRESS).split("\n")
    rows = [[int(char in half) for char in line] for line in lines for half in ("▀█", "▄█")]
    assert [row[2:-2] for row in rows[2:-3]] == [list(row) for row in segno.make_qr(ADDRESS).matrix]


def test_only_a_terminal_gets_the_code(capsys, monkeypatch):
    monkeypatch.delenv("FORCE_COLOR", raising=False)
    joining.announce(f"Cab: {ADDRESS}", ADDRESS)
    assert capsys.readouterr().out == f"Cab: {ADDRESS}\n"
    monkeypatch.setenv("FORCE_COLOR", "1")
    joining.announce(f"Cab: {ADDRESS}", ADDRESS)
    assert "█▀▀▀▀▀█" in capsys.readouterr().out
