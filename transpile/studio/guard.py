"""Keeps other sites and other users of the machine out."""

from dataclasses import dataclass
from secrets import compare_digest

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from transpile.studio.handover import Handover

_NO_TOKEN = "Open the whole address that vizc studio printed."
_HOSTS = ("127.0.0.1", "localhost")
_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; connect-src 'self'; frame-src 'self';"
    " style-src 'self' 'unsafe-inline'; img-src 'self' blob: data:; base-uri 'none';"
    " form-action 'none'; frame-ancestors 'none'"
)
# Generated code runs there, with no origin and no way out. Vega needs `eval` too.
_SANDBOX_SCRIPTS = ("sandbox.js", "library/d3.js", "library/vega.js")
_SANDBOX_POLICY = (
    "sandbox allow-scripts; default-src 'none'; script-src http://{host} 'unsafe-eval';"
    " style-src 'unsafe-inline'; img-src data:; frame-ancestors http://{host}"
)


@dataclass(frozen=True)
class Guard:
    """Every path starts with the token. A cookie would also go to every other local server."""

    app: ASGIApp
    run: Handover

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        headers = Headers(scope=scope)
        if problem := self._problem(headers, scope["path"]):
            refusal = PlainTextResponse(problem, 403)
            if problem == _NO_TOKEN:
                challenge = scope["path"].strip("/")
                refusal.headers["Vizc-Handover"] = self.run.sealed(challenge)
            await refusal(scope, receive, send)
            return
        is_sandbox = scope["path"].endswith("/sandbox.html")
        policy = _SANDBOX_POLICY.format(host=headers["host"]) if is_sandbox else _PAGE_POLICY

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(
                    {
                        "Content-Security-Policy": policy,
                        "Referrer-Policy": "same-origin",
                        "X-Content-Type-Options": "nosniff",
                        "Cache-Control": "no-cache",
                    }
                )
            await send(message)

        await self.app(scope, receive, send_guarded)

    def _problem(self, headers: Headers, path: str) -> str | None:
        host = headers.get("host")
        if host not in [f"{name}:{self.run.port}" for name in _HOSTS]:
            return "vizc studio answers only at its own address."
        given, _, rest = path.removeprefix("/").partition("/")
        origins = [None, f"http://{host}", *(["null"] if rest in _SANDBOX_SCRIPTS else [])]
        if headers.get("origin") not in origins:
            return "vizc studio answers only its own page."
        if not compare_digest(given.encode(errors="replace"), self.run.token.encode()):
            return _NO_TOKEN
        return None
