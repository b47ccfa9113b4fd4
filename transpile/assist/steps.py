"""What both ways of reading a picture share: kept answers, progress and a result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from transpile.assist.asking import Answer, Question, ask
from transpile.assist.comparing import is_closer
from transpile.assist.endpoint import Endpoint
from transpile.core.diagnostics import CompileError, Diagnostic, Span, error
from transpile.core.files import write_file

T = TypeVar("T")

KEPT_FOLDER = ".answers"


@dataclass(frozen=True)
class Reading:
    """`document` is what `--json` prints."""

    spec: Path
    document: dict[str, Any]
    warnings: tuple[Diagnostic, ...]


class Steps:
    def __init__(
        self,
        endpoint: Endpoint,
        png: bytes,
        picture: Path,
        folder: Path,
        progress: Callable[[str], None] | None,
    ) -> None:
        self.endpoint, self.png, self.span = endpoint, png, Span(str(picture))
        self.kept, self.progress = folder / KEPT_FOLDER, progress or (lambda line: None)
        write_file(self.kept / ".gitignore", "*\n")  # An unwritable folder costs no call.
        self.progress(f"asking {endpoint.setup.model} at {endpoint.setup.host}")

    def step(self, question: Question[T], summary: Callable[[T], str]) -> T:
        answer = self.ask(question)
        self.progress(f"{question.name}{manner(answer)}: {summary(answer.value)}")
        return answer.value

    def ask(self, question: Question[T]) -> Answer[T]:
        try:
            return ask(self.endpoint, question, self.kept)
        except CompileError as failure:
            step, cause = question.name.replace("_", " "), failure.diagnostics[0]
            span = cause.span if cause.code == "write" else self.span
            raise error(cause.code, f"{step}: {cause.message}", span) from None

    def keeps(self, before: bytes, after: bytes, *, made_up: bool) -> bool:
        """Whether the revision that is drawn as `after` takes the place of the earlier result."""
        kept = is_closer(self.png, before, after, lambda one: self.ask(one).value, made_up=made_up)
        self.progress(f"the revision is {'closer, and kept' if kept else 'no closer, and dropped'}")
        return kept

    def no_chart(self) -> CompileError:
        return error("extract", "the model sees no chart in this picture", self.span)

    def without(self, step: str, failure: CompileError) -> Diagnostic:
        """The warning for a step that the result can do without."""
        self.progress(f"{step} failed")
        reason = failure.diagnostics[0].message
        message = f"{step} failed, so this is the result without it: {reason}"
        return Diagnostic("warning", "refine", message, self.span)


def count(things: Sequence[object], noun: str) -> str:
    return f"{len(things) or 'no'} {noun}{'' if len(things) == 1 else 's'}"


def manner(answer: Answer[T]) -> str:
    return {0: " (kept from an earlier run)", 1: ""}.get(answer.calls, " (repaired)")
