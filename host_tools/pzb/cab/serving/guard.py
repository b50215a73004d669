"""Who may talk to the server. It can move a relay, so no other web page and no stranger may."""

import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

from pzb.language import Message, Text

LOOPBACK = "127.0.0.1"
WILDCARDS = ("0.0.0.0", "::")

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}
_FOREIGN = Message("Refused: open the address that pzb printed.")
_NO_TOKEN = Message("The token is missing or old: open the whole address that pzb printed, or scan its code again.")


def middleware(host: str | None, token: str | None) -> Middleware:
    """Besides its own address, the server answers to `localhost`, or with `host` to the names of this machine."""
    machine = socket.gethostname().lower()
    names = {"localhost"} if host is None else {"localhost", host.lower(), machine, f"{machine}.local"}

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        own_address = request.get_extra_info("sockname", ("",))[0]
        asked = request.headers.get("Host", "")
        if _name_in(asked) not in names | {own_address}:
            raise web.HTTPForbidden(text=in_both(_FOREIGN))
        if request.headers.get("Origin", f"http://{asked}").lower() != f"http://{asked}".lower():
            raise web.HTTPForbidden(text=in_both(_FOREIGN))
        if token:
            require_token(request, token)
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
        return response

    return guard


def require_token(request: web.Request, token: str, entrance: str = "/") -> None:
    """The token comes in the address of the entrance, and from then on in a cookie for all that lies below it."""
    cookie = f"pzb-{entrance.strip('/') or 'cab'}-{port_of(request)}"
    given = request.query.get("token") or request.cookies.get(cookie, "")
    if not (given.isascii() and secrets.compare_digest(given, token)):
        raise web.HTTPForbidden(text=in_both(_NO_TOKEN))
    if "token" in request.query and request.path == entrance:
        onward = web.HTTPFound(entrance)  # takes the token out of the address bar, which a projector shows
        onward.set_cookie(cookie, token, path=entrance, httponly=True, samesite="Lax")
        raise onward


def port_of(request: web.Request) -> int:
    """It belongs in a cookie's name, because browsers share cookies between the ports of a host."""
    return int(request.get_extra_info("sockname", ("", 0))[1])


def in_both(text: Text) -> str:
    """For a reader whose language is not known."""
    return f"{text.en}\n{text.de}\n"


def _name_in(host_header: str) -> str | None:
    try:
        return None if "@" in host_header else urlsplit(f"//{host_header}").hostname
    except ValueError:
        return None
