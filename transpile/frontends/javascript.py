"""Parses the JavaScript-like expressions of the JSON dialects. Nothing in them is ever run."""

import re
from functools import cache
from typing import Any

import lark

from transpile.core.diagnostics import Span, error
from transpile.core.resources import GRAMMARS

_LONGEST = 20_000
_ESCAPES = {"n": "\n", "t": "\t", "r": "\r"}


def parse_expression(text: str, span: Span) -> Any:
    """A Lark tree, whose rules are those of `grammars/javascript.lark`."""
    if len(text) > _LONGEST:
        raise error("limit", f"this is longer than the limit of {_LONGEST:,} characters", span)
    try:
        return _parser().parse(text)
    except lark.UnexpectedInput as failure:
        ended = getattr(getattr(failure, "token", None), "type", "") == "$END"
        rest = text[failure.pos_in_stream or 0 :][:20]
        problem = "it ends too early" if ended else f"it goes wrong at `{rest}`"
        raise error("syntax", f"cannot read this expression: {problem}", span) from None


@cache
def _parser() -> lark.Lark:
    return lark.Lark((GRAMMARS / "javascript.lark").read_text(encoding="utf-8"), parser="lalr")


def unquoted(token: str) -> str:
    def character(escape: re.Match[str]) -> str:
        code = escape[1]
        return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, code)

    text = re.sub(r"\\(u[0-9a-fA-F]{4}|.)", character, token[1:-1])
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def word_of(tree: Any) -> str | None:
    return str(tree.children[0]) if tree.data == "name" else None
