"""The text being parsed: its tokens, positions and comments."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field, replace
from itertools import accumulate
from typing import Any

from transpile.core.diagnostics import Report, Span


@dataclass(slots=True)
class Piece:
    """A token, or what the tokens from `first` to `last` were parsed into."""

    source: "SourceText" = field(repr=False)
    value: Any
    first: int
    last: int
    depth: int = 0

    @property
    def span(self) -> Span:
        tokens = self.source.tokens
        return self.source.span(tokens[self.first].start, tokens[self.last].end)


@dataclass(slots=True)
class Token(Piece):
    """`item` is the number of the first token of the item that this one belongs to."""

    type: str = ""
    text: str = ""
    start: int = 0
    end: int = 0
    item: int = 0


class SourceText:
    """With an `origin`, the text is part of another file and every position is that one."""

    def __init__(self, text: str, file: str, origin: Span | None = None) -> None:
        self.text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        self.file = file
        self.origin = origin
        self.lines = self.text.split("\n")
        self.tokens: list[Token] = []
        self.comments = Comments()
        self.report = Report()
        self._starts = [0, *accumulate(len(line) + 1 for line in self.lines)]

    def line_of(self, offset: int) -> int:
        return bisect_right(self._starts, offset)

    def span(self, start: int, end: int) -> Span:
        if self.origin is not None:
            return self.origin
        number = self.line_of(start)
        line, column = self.lines[number - 1], start - self._starts[number - 1]
        length = max(1, min(end - start, len(line) - column))
        return Span(self.file, number, column + 1, length, line)

    def annotate(self, piece: Piece) -> Any:
        """The piece's node, with the comments in and after it that no inner node has taken."""
        remark = self.comments.take_remark(piece.last)
        comments = self.comments.take(piece.first, piece.last)
        if not (remark or comments):
            return piece.value
        return replace(piece.value, comments=comments, remark=remark)


class Comments:
    """Comments and blank lines (""), each filed before or after a token until a node takes it."""

    def __init__(self) -> None:
        self._places: list[int] = []  # Twice the token's number, plus one if after it.
        self._texts: list[str | None] = []

    def add(self, token: int, text: str, *, after: bool = False) -> None:
        place = 2 * token + after
        self._places.append(max(place, self._places[-1]) if self._places else place)
        self._texts.append(text)

    def take(self, first: int, last: int) -> tuple[str, ...]:
        """All that is left from before token `first` to before token `last`."""
        return self._take(2 * first, 2 * last)

    def take_remark(self, token: int) -> str:
        return " ".join(self._take(2 * token + 1, 2 * token + 1))

    def _take(self, low: int, high: int) -> tuple[str, ...]:
        start, end = bisect_left(self._places, low), bisect_right(self._places, high)
        if start == end:
            return ()
        taken = tuple(text for text in self._texts[start:end] if text is not None)
        self._texts[start:end] = [None] * (end - start)
        return taken
