"""The routes: the page's files, its libraries, uploads and calls."""

import asyncio
import mimetypes
import threading
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from pydantic import ValidationError, validate_call
from pydantic_core import from_json, to_json
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from transpile.core.diagnostics import CompileError, Span, TooComplex
from transpile.core.files import check_size
from transpile.core.libraries import ACE, D3, source_of
from transpile.core.recursion import deep_stack
from transpile.data.raw import MAX_BYTES
from transpile.render.vega import vega_bundle
from transpile.studio.calls import UNQUEUED, Calls
from transpile.studio.handover import Handover
from transpile.studio.preview import describe
from transpile.studio.workspace import Workspace, refusal

_LIBRARIES: dict[str, Callable[[], str]] = {
    "ace.js": lambda: source_of(ACE),
    "d3.js": lambda: source_of(D3),
    "vega.js": lambda: f"(() => {{{vega_bundle()}\n}})()",  # One of its short names is `d3`.
}


def create_app(workspace: Workspace, name: str | None, run: Handover) -> Starlette:
    mimetypes.add_type("text/javascript", ".js")  # The Windows registry may say otherwise.
    calls, compiler = Calls(workspace, name, run.key), threading.Lock()
    checked = {n: validate_call(getattr(calls, n)) for n in vars(Calls) if not n.startswith("_")}

    async def answer(work: Callable[[], Any], turn: AbstractContextManager[Any]) -> Response:
        def run() -> bytes:
            with turn, deep_stack():
                return to_json(work(), inf_nan_mode="null")

        return Response(await _in_thread(run), media_type="application/json")

    async def call(request: Request) -> Response:
        wanted = request.path_params["name"]
        try:
            arguments = from_json(await _body(request))
        except ValueError:
            arguments = None
        if wanted not in checked or not isinstance(arguments, dict):
            raise refusal(f"`{wanted}` is no call, or its arguments are no JSON object")
        turn = nullcontext() if wanted in UNQUEUED else compiler
        return await answer(partial(checked[wanted], **arguments), turn)

    async def upload(request: Request) -> Response:
        return await answer(partial(workspace.keep, await _body(request)), nullcontext())

    async def library(request: Request) -> Response:
        if (source := _LIBRARIES.get(request.path_params["name"])) is None:
            return Response(status_code=404)
        return Response(await _in_thread(source), media_type="text/javascript")

    def refuse(request: Request, failure: Exception) -> Response:
        status, found = _explained(failure)
        body = {"diagnostics": [describe(workspace, one) for one in found.diagnostics]}
        return Response(to_json(body), status, media_type="application/json")

    routes = [
        Route("/call/{name}", call, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        Route("/library/{name}", library),
        Mount("/", StaticFiles(directory=Path(__file__).with_name("page"), html=True)),
    ]
    expected = (CompileError, ValidationError, TooComplex, RecursionError, Exception)
    return Starlette(
        routes=[Mount(f"/{run.token}", routes=routes)],
        exception_handlers=dict.fromkeys(expected, refuse),
    )


def _explained(failure: Exception) -> tuple[int, CompileError]:
    if isinstance(failure, CompileError):
        return 422, failure
    if isinstance(failure, ValidationError) and failure.title.startswith(Calls.__name__):
        first = failure.errors()[0]
        return 400, refusal(f"`{'.'.join(map(str, first['loc']))}`: {first['msg']}")
    if isinstance(failure, TooComplex | RecursionError):
        return 422, refusal("this is more complex than the limit")
    return 500, refusal(f"internal error, a bug in vizc: {type(failure).__name__}: {failure}")


async def _body(request: Request) -> bytes:
    content = bytearray()
    async for part in request.stream():
        content += part
        check_size(len(content), MAX_BYTES, "this", Span("vizc"))
    return bytes(content)


async def _in_thread(work: Callable[[], Any]) -> Any:
    """In a daemon, so that Ctrl-C does not wait for a model's answer."""
    outcome: Future[Any] = Future()

    def run() -> None:
        if outcome.set_running_or_notify_cancel():
            try:
                outcome.set_result(work())
            except Exception as failure:
                outcome.set_exception(failure)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(outcome)
