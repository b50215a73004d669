"""The address at which a phone joins, in print and as a QR code. `guard` checks the token that it carries."""

import io
import ipaddress
import secrets
import socket
import sys

import ifaddr
import segno
from rich.console import Console

# No phone is on these: containers, virtual machines and tunnels, as Linux, macOS and Windows name them.
_VIRTUAL = ("docker", "br-", "veth", "vir", "vbox", "vmnet", "vmware", "hyper-v", "tun", "utun", "tap", "wg", "tail")
_TOKEN_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that looks like another: it may be typed from a projector
_QUIET_MODULES = 2


def new_token(length: int = 20) -> str:
    """Each letter is worth about five bits."""
    return "".join(secrets.choice(_TOKEN_LETTERS) for _ in range(length))


def own_addresses() -> list[str]:
    """This computer's IPv4 addresses, the likeliest for a phone first. It asks the system, and sends nothing."""
    ranked = []
    for adapter in ifaddr.get_adapters():
        virtual = adapter.nice_name.lower().startswith(_VIRTUAL)
        for address in (ipaddress.IPv4Address(ip.ip) for ip in adapter.ips if ip.is_IPv4):
            if not (address.is_loopback or address.is_link_local):  # Windows gives unplugged adapters the latter
                ranked.append(((virtual, not address.is_private), str(address)))
    return [address for _rank, address in sorted(ranked, key=lambda entry: entry[0])]


def addresses(host: str, port: int, token: str | None = None, path: str = "/") -> list[str]:
    """Where a server that listens on `host` is found, the likeliest first. There is always one."""
    names = (
        (own_addresses() or ["127.0.0.1"]) if host == "0.0.0.0" else [socket.gethostname() if host == "::" else host]
    )
    query = f"?token={token}" if token else ""
    return [f"http://{f'[{name}]' if ':' in name else name}:{port}{path}{query}" for name in names]


def qr_svg(address: str) -> bytes:
    """For an <img> of any size."""
    picture = io.BytesIO()
    segno.make_qr(address, error="m").save(picture, kind="svg", light="white", omitsize=True)
    return picture.getvalue()


def qr_text(address: str) -> str:
    """Two rows of modules a line, with the ink on the dark ones."""
    rows = [list(row) for row in segno.make_qr(address).matrix_iter(border=_QUIET_MODULES)]
    rows.append([0] * len(rows))
    pairs = zip(rows[::2], rows[1::2], strict=True)
    return "\n".join("".join(" ▀▄█"[top + 2 * low] for top, low in zip(*pair, strict=True)) for pair in pairs)


def announce(line: str, address: str) -> None:
    """Prints the line, which names the address. A terminal also gets the code, in colours that suit any theme."""
    print(line, flush=True)
    console = Console(highlight=False, soft_wrap=True)
    if console.is_terminal and "█".encode(sys.stdout.encoding or "ascii", "ignore"):
        console.print(qr_text(address), style="#000000 on #ffffff")
