"""Who may talk to the server. It can move a relay, so no other web page and no stranger may."""

import secrets
import socket
from urllib.parse import urlsplit

from aiohttp import web
from aiohttp.typedefs import Handler, Middleware

LOOPBACK = "127.0.0.1"
WILDCARDS = ("0.0.0.0", "::")

_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'; base-uri 'none'; form-action 'none'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",
}
_FOREIGN = "Refused: open the address that pzb printed.\nAbgelehnt: Öffne die Adresse, die pzb ausgegeben hat.\n"
_NO_TOKEN = (
    "The token is missing or old: open the whole address that pzb printed.\n"
    "Das Token fehlt oder ist veraltet: Öffne die ganze Adresse, die pzb ausgegeben hat.\n"
)


def middleware(host: str | None, token: str | None) -> Middleware:
    """Besides its own address, the server answers to `localhost`, or with `host` to the names of this machine."""
    machine = socket.gethostname().lower()
    names = {"localhost"} if host is None else {"localhost", host.lower(), machine, f"{machine}.local"}

    @web.middleware
    async def guard(request: web.Request, handler: Handler) -> web.StreamResponse:
        own_address, port = request.get_extra_info("sockname", ("", 0))[:2]
        asked = request.headers.get("Host", "")
        if _name_in(asked) not in names | {own_address}:
            raise web.HTTPForbidden(text=_FOREIGN)
        if request.headers.get("Origin", f"http://{asked}").lower() != f"http://{asked}".lower():
            raise web.HTTPForbidden(text=_FOREIGN)
        cookie = f"pzb-cab-{port}"  # browsers share cookies between the ports of a host
        if token:
            given = request.query.get("token") or request.cookies.get(cookie, "")
            if not (given.isascii() and secrets.compare_digest(given, token)):
                raise web.HTTPForbidden(text=_NO_TOKEN)
            if "token" in request.query and request.path == "/":
                onward = web.HTTPFound("/")  # takes the token out of the address bar, which a projector shows
                onward.set_cookie(cookie, token, httponly=True, samesite="Lax")
                raise onward
        response = await handler(request)
        if not response.prepared:
            response.headers.update(_HEADERS)
        return response

    return guard


def _name_in(host_header: str) -> str | None:
    try:
        return None if "@" in host_header else urlsplit(f"//{host_header}").hostname
    except ValueError:
        return None
