"""Answers a page's questions over HTTP, and adds the recorder's chart, which needs matplotlib."""

import asyncio
from collections.abc import Callable, Mapping
from concurrent.futures import Executor, ThreadPoolExecutor
from functools import partial
from typing import Protocol

from aiohttp import web

from pzb.cab.page import answers
from pzb.cab.page.answers import Answer, Query, Work
from pzb.cab.page.session import Session
from pzb.errors import PzbError, require_extra
from pzb.language import Language, speaking

_CHART_TYPES = {"svg": "image/svg+xml", "png": "image/png", "pdf": "application/pdf"}


class Asked(Protocol):
    def read(self, question: Callable[[Session], Work]) -> Work:
        """From any thread. Puts the question to the session while that stands still."""


def _chart(kind: str, session: Session, query: Query) -> Work:
    run, language = session.run, answers.language_of(query)
    text, title = run.vehicle.transcript.text(), run.lesson.title.text(language)
    return partial(_draw, text, title, kind, language, run.lesson.start.at_m)


def _draw(text: str, title: str, kind: str, language: Language, origin_m: float) -> Answer:
    with speaking(language):
        return Answer(export(text, title, kind, language, origin_m), _CHART_TYPES[kind], answers.file_name(kind))


QUESTIONS: Mapping[str, Callable[[Session, Query], Work]] = answers.QUESTIONS | {
    f"run.{kind}": partial(_chart, kind) for kind in _CHART_TYPES
}


def routes(engine: Asked) -> list[web.RouteDef]:
    one_at_a_time = ThreadPoolExecutor(1)  # matplotlib is not made for threads

    async def answer(name: str, request: web.Request) -> web.Response:
        question = QUESTIONS[name]
        work = await asyncio.to_thread(engine.read, lambda session: question(session, request.query))
        return await respond(work, one_at_a_time if name.startswith("run.") else None)

    return [web.get(f"/{name}", partial(answer, name)) for name in QUESTIONS]


async def respond(work: Work, executor: Executor | None) -> web.Response:
    try:
        content, content_type, name = await asyncio.get_running_loop().run_in_executor(executor, work)
    except PzbError as error:
        raise web.HTTPConflict(text=str(error)) from None
    headers = {"Content-Disposition": f'attachment; filename="{name}"'} if name else {}
    return web.Response(body=content, content_type=content_type, headers=headers)


def export(text: str, title: str, kind: str, language: Language, origin_m: float = 0) -> bytes:
    """A recording and a chart are both made by replaying the run's vector."""
    if kind == "pzb":
        return text.encode()
    if kind == "pzblog":
        return answers.record(text, title).content
    require_extra("charts", "matplotlib")
    from pzb.charts import render_vector

    return render_vector(answers.vector_of(text, title), f".{kind}", language, origin_m)
