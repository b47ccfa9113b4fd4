"""One request to a chat-completions server, and each way in which it can fail as a message."""

from typing import Any, Self

from pydantic import BaseModel, Field, ValidationError

from transpile.assist.setup import SPAN, Setup
from transpile.assist.strict import Schema
from transpile.core.diagnostics import CompileError, error

Message = dict[str, Any]

UNREACHABLE = "server"
"""The code of failures that any other request would meet too."""
_RETRIES = 2
_LONGEST_QUOTE = 300
_ADVICE = {
    400: "check that the model takes JSON schemas, input of this length, and any pictures",
    401: "check OPENAI_API_KEY",
    403: "check that OPENAI_API_KEY may use VIZC_MODEL",
    404: "check VIZC_MODEL, and that OPENAI_BASE_URL ends as the server wants, usually in /v1",
    429: "wait, lower VIZC_MODEL_JOBS, or check your quota",
}


class _Said(BaseModel):
    content: str | None = None
    refusal: str | None = None


class _Choice(BaseModel):
    message: _Said
    finish_reason: str | None = None


class _Completion(BaseModel):
    choices: list[_Choice] = Field(min_length=1)


def printable(text: str, most: int = _LONGEST_QUOTE) -> str:
    """A server's or a model's words as one short line that cannot steer a terminal."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    return line if len(line) <= most else f"{line[: most - 1]}…"


class Endpoint:
    """Threads may share one. The library retries what may pass: 429, 5xx and time-outs."""

    def __init__(self, setup: Setup) -> None:
        import openai

        self.setup = setup
        self._client = openai.OpenAI(
            api_key=setup.key or "none",  # Local servers need no key, but the library wants one.
            base_url=setup.url,
            timeout=setup.timeout,
            max_retries=_RETRIES,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *failure: object) -> None:
        self._client.close()

    def complete(self, messages: list[Message], name: str, schema: Schema) -> str:
        """The text of a whole answer."""
        form = {"name": name, "strict": True, "schema": schema}
        request = {
            "model": self.setup.model,
            "messages": messages,
            "response_format": {"type": "json_schema", "json_schema": form},
        }
        body = self._send_bounded(request)
        try:
            choice = _Completion.model_validate_json(body).choices[0]
        except ValidationError:
            quote = self._quote(body.decode("utf-8", "replace")) or "nothing"
            raise self._failure(f"sent no chat completion but: {quote}", _ADVICE[404]) from None
        if choice.message.refusal:
            raise error(
                "refused", f"the model refused: {self._quote(choice.message.refusal)}", SPAN
            )
        if choice.finish_reason == "content_filter":
            raise error("refused", "the server's content filter withheld the answer", SPAN)
        if choice.finish_reason == "length":
            advice = "raise VIZC_MODEL_TOKENS or the server's context size, or try another model"
            raise error("truncated", f"the model's answer was cut off; {advice}", SPAN)
        return choice.message.content or ""

    def _send_bounded(self, request: dict[str, Any]) -> bytes:
        """OpenAI's newer models refuse the older name of the limit, also behind a gateway.
        Other servers, such as Ollama, ignore the newer one.
        """
        if not (tokens := self.setup.tokens):
            return self._send(request)
        if self.setup.host != "api.openai.com":
            try:
                return self._send({**request, "max_tokens": tokens})
            except CompileError as failure:
                if "max_completion_tokens" not in failure.diagnostics[0].message:
                    raise
        return self._send({**request, "max_completion_tokens": tokens})

    def _send(self, request: dict[str, Any]) -> bytes:
        import openai

        try:
            return bytes(self._client.chat.completions.with_raw_response.create(**request).content)
        except openai.APITimeoutError:
            problem = f"did not answer within {self.setup.timeout:g} s"
            raise self._failure(problem, "VIZC_MODEL_TIMEOUT gives it longer") from None
        except openai.APIConnectionError as failure:
            problem = f"cannot be reached ({self._quote(str(failure.__cause__ or failure))})"
            raise self._failure(problem, "check OPENAI_BASE_URL and that it is running") from None
        except openai.APIStatusError as failure:
            said = failure.body.get("message") if isinstance(failure.body, dict) else None
            quote = self._quote(str(said or failure.body or "")).rstrip(".")
            problem = f"answered {failure.status_code}{quote and f' ({quote})'}"
            raise self._failure(problem, _ADVICE.get(failure.status_code)) from None
        except openai.OpenAIError as failure:
            raise self._failure(f"could not be asked ({self._quote(str(failure))})", None) from None

    def _quote(self, text: str) -> str:
        return printable(self.setup.redact(text))

    def _failure(self, problem: str, advice: str | None) -> CompileError:
        message = f"the server at {self.setup.host} {problem}"
        return error(UNREACHABLE, f"{message}; {advice}" if advice else message, SPAN)
