"""Where the cursor stands. It needs only tokens, as half-typed text does not parse."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from transpile.frontends.viz.scanner import CLOSERS, scan
from transpile.frontends.viz.source import SourceText, Token

_CLOSING = {"LPAR": ")", "LSQB": "]", "LBRACE": "}"}


@dataclass(eq=False)
class Statement:
    """`tokens` are its own, without those of the statements in its braces."""

    parent: "Statement | None"
    tokens: list[Token] = field(default_factory=list)
    children: "list[Statement]" = field(default_factory=list)

    @property
    def kind(self) -> str:
        """The word of a block or a declaration; `:` for a property; `()` for a glyph's use."""
        if self.tokens[0].type not in ("NAME", "QUOTED", "STRING"):
            return self.tokens[0].text
        return "()" if self.word(1) == "(" else ":"

    def word(self, number: int) -> str:
        return str(self.tokens[number].value) if number < len(self.tokens) else ""

    def text(self, stop: int | None = None) -> str:
        """As written, up to the offset `stop`."""
        first = self.tokens[0]
        return first.source.text[first.start : self.tokens[-1].end if stop is None else stop]

    def lineage(self) -> "Iterator[Statement]":
        statement: Statement | None = self
        while statement:
            yield statement
            statement = statement.parent


@dataclass(frozen=True)
class Place:
    """The word from `start` to `end` may be empty, or open with a `quote`.

    `before` are the tokens of its statement that precede it; `statements` are all in the file.
    """

    start: int
    end: int
    quote: str
    before: list[Token]
    statement: Statement
    statements: list[Statement]

    @property
    def call(self) -> list[Token]:
        """The tokens from the name of the innermost open call, if there is one."""
        opened = [i for i in _open_brackets(self.before) if self.before[i].type == "LPAR" and i]
        named = [i for i in opened if self.before[i - 1].type in ("NAME", "QUOTED")]
        return self.before[named[-1] - 1 :] if named else []


def place_at(text: str, cursor: int) -> Place | None:
    """None in a comment or a number."""
    if (word := _word_at(text, cursor)) is None:
        return None
    start, end, quote = word
    head = f"{text[:start]} _ "  # A name stands in for the word, and its brackets are closed.
    before = _statement_at(_statements(head), start + 1).tokens[:-1]
    closers = "".join(_CLOSING[before[i].type] for i in reversed(_open_brackets(before)))
    statements = _statements(head + closers + text[end:])
    return Place(start, end, quote, before, _statement_at(statements, start + 1), statements)


def tokens_of(text: str) -> list[Token]:
    source = SourceText(text, "")
    scan(source)
    return [token for token in source.tokens if token.type not in ("END", "EOF")]


def _word_at(text: str, cursor: int) -> tuple[int, int, str] | None:
    line_start = text.rfind("\n", 0, cursor) + 1
    left, right = text[line_start:cursor], text[cursor:].partition("\n")[0]
    last = next(reversed(tokens_of(left)), None)
    if "//" in left[last.end if last else 0 :]:
        return None
    start = cursor
    if last and last.end == len(left):
        if last.type == "BAD" and (quote := last.text[0]) in '"`':
            is_closed = len(re.findall(rf"(?<!\\){quote}", right)) % 2
            end = cursor + right.index(quote) + 1 if is_closed else cursor
            return line_start + last.start, end, quote
        if last.type in ("NUMBER", "STRING", "QUOTED"):
            return None
        if last.text.isidentifier():
            start = line_start + last.start
    first = next(iter(tokens_of(text[start:cursor] + right)), None)
    if first and first.start == 0 and (first.text.isidentifier() or first.type == "QUOTED"):
        return start, start + first.end, "`" * (first.type == "QUOTED")
    return start, cursor, ""


def _statements(text: str) -> list[Statement]:
    found: dict[int, Statement] = {}
    around: list[Statement] = []
    previous = None
    for token in tokens_of(text):
        if token.item not in found:
            if previous and previous.type == "LBRACE":
                around.append(found[previous.item])
            found[token.item] = Statement(around[-1] if around else None)
            if around:
                around[-1].children.append(found[token.item])
        elif around and found[token.item] is around[-1]:
            around.pop()
        found[token.item].tokens.append(token)
        previous = token
    return list(found.values())


def _statement_at(statements: list[Statement], offset: int) -> Statement:
    return next(one for one in statements if any(t.start <= offset < t.end for t in one.tokens))


def _open_brackets(tokens: list[Token]) -> list[int]:
    opened = []
    for number, token in enumerate(tokens):
        if token.type in CLOSERS:
            opened.append(number)
        elif token.type in CLOSERS.values() and opened:
            opened.pop()
    return opened
