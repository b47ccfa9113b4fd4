"""A question whose answer is checked, repaired a bounded number of times, and kept."""

import base64
import hashlib
import json
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from transpile.assist.endpoint import Endpoint, Message, printable
from transpile.assist.setup import SPAN
from transpile.assist.strict import Schema, violations
from transpile.core.diagnostics import CompileError, error
from transpile.core.files import write_file
from transpile.core.jsontext import load_json
from transpile.targets.templating import render_template

T = TypeVar("T")

REPAIRS = 2
_MOST_PROBLEMS = 8
_THOUGHTS = re.compile(r"\A\s*<think>.*?</think>", re.DOTALL)
_DEEPEST = 40


class Unusable(Exception):
    """What is wrong with an answer, in words that the model can act on."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems[:_MOST_PROBLEMS]

    @staticmethod
    def of(failure: CompileError) -> "Unusable":
        errors = (found for found in failure.diagnostics if found.severity == "error")
        places = ((found.message, found.span.path) for found in errors)
        return Unusable(*(f"{text} (at {path})" if path else text for text, path in places))


@dataclass(frozen=True)
class Question(Generic[T]):
    """`read` takes an answer that fits the schema, and raises Unusable or CompileError."""

    name: str
    rules: str
    task: str
    schema: Schema
    read: Callable[[Any], T]
    pictures: tuple[bytes, ...] = ()

    def messages(self) -> list[Message]:
        """What calls share comes first, so that a server can reuse its work on it."""
        urls = (f"data:image/png;base64,{base64.b64encode(png).decode()}" for png in self.pictures)
        parts = [{"type": "image_url", "image_url": {"url": url}} for url in urls]
        content = [*parts, {"type": "text", "text": self.task}] if parts else self.task
        return [{"role": "system", "content": self.rules}, {"role": "user", "content": content}]


@dataclass(frozen=True)
class Answer(Generic[T]):
    """`calls` is 0 for one that was kept from an earlier run."""

    value: T
    calls: int


def prompt(name: str, /, **values: object) -> str:
    text = render_template(f"assist/{name}.md.jinja", **values).strip()
    return text.encode("utf-8", "replace").decode()


def ask(endpoint: Endpoint, question: Question[T], kept: Path | None = None) -> Answer[T]:
    """Answers are kept in that folder under a digest of all that they depend on."""
    messages, setup = question.messages(), endpoint.setup
    asked = json.dumps([setup.host, setup.model, messages, question.schema])
    file = kept and kept / f"{question.name}.{hashlib.sha256(asked.encode()).hexdigest()[:16]}.json"
    if file:
        with suppress(OSError, UnicodeError, Unusable):
            return Answer(_read(file.read_text(encoding="utf-8"), question), 0)
    for call in range(1, REPAIRS + 2):
        text = endpoint.complete(messages, question.name, question.schema)
        try:
            value = _read(text, question)
        except Unusable as failure:
            problems = failure.problems
            said = {"role": "assistant", "content": text}
            repair = {"role": "user", "content": prompt("repair", problems=problems)}
            messages = [*messages[:2], said, repair]
            continue
        if file:
            write_file(file, text)
        return Answer(value, call)
    listed = "; ".join(printable(setup.redact(problem)) for problem in problems[:3])
    raise error("unusable", f"the model gave no usable answer in {call} tries: {listed}", SPAN)


def _read(text: str, question: Question[T]) -> T:
    try:
        value = load_json(_THOUGHTS.sub("", text), "<answer>")
        _check_plain(value, 0)
        if problems := violations(value, question.schema):
            raise Unusable(*problems)
        return question.read(value)
    except CompileError as failure:
        raise Unusable.of(failure) from None


def _check_plain(value: Any, depth: int) -> None:
    """Python reads more than JSON allows, and a schema's bounds let NaN through."""
    if depth > _DEEPEST:
        raise Unusable("the answer is nested too deeply")
    if isinstance(value, float) and not math.isfinite(value):
        raise Unusable(f"{value} is no number in JSON")
    if isinstance(value, dict | list):
        for part in value.values() if isinstance(value, dict) else value:
            _check_plain(part, depth + 1)
