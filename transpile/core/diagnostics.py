"""Located errors and warnings, as values."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Literal

Severity = Literal["error", "warning"]
MAX_ERRORS = 100
_EXCERPT_WIDTH = 120


@dataclass(frozen=True, slots=True)
class Span:
    """A place in a file. Lines and columns count from 1; `path` is the key in a JSON document."""

    file: str = "<spec>"
    line: int = 1
    column: int = 1
    length: int = 1
    source_line: str = field(default="", repr=False)
    path: str = ""


@dataclass(frozen=True, slots=True)
class Diagnostic:
    severity: Severity
    code: str
    message: str
    span: Span

    def __str__(self) -> str:
        span = self.span
        where = f" (at {span.path})" if span.path else ""
        head = f"{span.file}:{span.line}:{span.column}: {self.severity}: {self.message}{where}"
        return "\n".join([head, *_excerpt(span)])


def _excerpt(span: Span) -> list[str]:
    if not span.source_line.strip():
        return []
    start = max(0, span.column - _EXCERPT_WIDTH // 2) if span.column > _EXCERPT_WIDTH else 0
    text = "".join(c if c.isprintable() else " " for c in span.source_line[start:][:_EXCERPT_WIDTH])
    indent = span.column - 1 - start
    carets = max(1, min(span.length, len(text) - indent))
    return [f"  {text.rstrip()}", f"  {' ' * indent}{'^' * carets}"]


class CompileError(Exception):
    """The input is wrong. `diagnostics` holds every message of the run, warnings included."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__("\n".join(map(str, self.diagnostics)))


class TooComplex(Exception):
    """Ends the run, unlike a CompileError. Whoever catches it knows the place."""


def error(code: str, message: str, span: Span) -> CompileError:
    return CompileError([Diagnostic("error", code, message, span)])


@dataclass
class Report:
    """Collects the messages of one run, each once. Warnings with an `expected` code are dropped."""

    diagnostics: list[Diagnostic] = field(default_factory=list)
    expected: set[str] = field(default_factory=set)

    def add(self, diagnostic: Diagnostic) -> None:
        if not self.full and diagnostic not in self.diagnostics:
            self.diagnostics.append(diagnostic)

    def error(self, code: str, message: str, span: Span) -> None:
        self.add(Diagnostic("error", code, message, span))

    def warn(self, code: str, message: str, span: Span) -> None:
        if code not in self.expected:
            self.add(Diagnostic("warning", code, message, span))

    @property
    def full(self) -> bool:
        """Whether it holds so many errors that looking for more is a waste."""
        found = self.diagnostics
        return len(found) >= MAX_ERRORS and sum(d.severity == "error" for d in found) >= MAX_ERRORS

    @property
    def failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    @contextmanager
    def recover(self) -> Iterator[None]:
        """Record an error raised in the block and go on, so that one run reports all it can."""
        try:
            yield
        except CompileError as failure:
            for diagnostic in failure.diagnostics:
                self.add(diagnostic)

    def raise_errors(self) -> None:
        if self.failed:
            raise CompileError(self.diagnostics)


def suggest(word: str, known: Iterable[str], *, listed: int = 8) -> str:
    """The end of a message about an unknown word: the nearest known one, or a short list."""
    import difflib

    names = list(dict.fromkeys(known))
    by_folded = {name.casefold().strip(): name for name in names}
    if near := difflib.get_close_matches(word.casefold().strip(), by_folded, n=1):
        return f"; did you mean `{by_folded[near[0]]}`?"
    if 0 < len(names) <= listed:
        return "; choose from " + ", ".join(f"`{name}`" for name in names)
    return ""
