"""What a page fetches rather than follows: the run as a file, and the signal at the latest magnet."""

import asyncio
import re
from datetime import datetime

from aiohttp import web

from pzb.cab import scope
from pzb.cab.engine import Engine
from pzb.errors import PzbError, require_extra
from pzb.language import Language
from pzb.vectors import parser

_TYPES = {
    "pzb": "text/plain",
    "pzblog": "application/octet-stream",
    "svg": "image/svg+xml",
    "png": "image/png",
    "pdf": "application/pdf",
}


def routes(engine: Engine) -> list[web.RouteDef]:
    one_at_a_time = asyncio.Lock()  # matplotlib is not made for threads

    async def save(request: web.Request) -> web.Response:
        kind = request.match_info["kind"]
        language = Language.DE if request.query.get("lang") == "de" else Language.EN
        name = f"pzb-{datetime.now():%Y%m%d-%H%M%S}.{kind}"
        run = engine.run
        text, title = run.vehicle.transcript.text(), run.lesson.title.text(language)
        try:
            async with one_at_a_time:
                content = await asyncio.to_thread(export, text, title, kind, language)
        except PzbError as error:
            raise web.HTTPConflict(text=str(error)) from None
        headers = {"Content-Disposition": f'attachment; filename="{name}"'}
        return web.Response(body=content, content_type=_TYPES[kind], headers=headers)

    async def signal(request: web.Request) -> web.Response:
        passage = engine.run.passage
        return web.json_response(passage and scope.signal_of(passage, request.query.get("form") == "dip"))

    return [web.get(f"/run.{{kind:{'|'.join(_TYPES)}}}", save), web.get("/signal", signal)]


def export(text: str, title: str, kind: str, language: Language) -> bytes:
    """A recording and a chart are both made by replaying the run's vector."""
    if kind == "pzb":
        return text.encode()
    vector = parser.parse(text, re.sub(r"[/\\\s]+", " ", title) + ".pzb")  # a chart is headed by the file's name
    if kind == "pzblog":
        from pzb.recording import record_vector

        return record_vector(vector)
    require_extra("charts", "matplotlib")
    from pzb.charts import render_vector

    return render_vector(vector, f".{kind}", language)
