"""JSON as people save it: with comments, trailing commas or a Markdown fence."""

import json
import re
from typing import Any

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.patterns import regex

_STRING = r'("(?:[^"\\\n]|\\.)*+"?)'
_COMMENT = regex(_STRING + r"|//.*|/\*[\s\S]*?(?:\*/|\Z)|^[ \t]*```.*", re.MULTILINE)
_TRAILING_COMMA = regex(_STRING + r"|,(?=\s*+[\]}])")
_START = regex(r"(?:\s|//.*|/\*[\s\S]*?\*/|```.*)*+[\[{]")
_HINTS = {
    **dict.fromkeys("“”„‘’", 'this is a smart quote; use a plain one (")'),
    "'": 'text goes in double quotes (")',
}


def looks_like_json(text: str) -> bool:
    return bool(_START.match(text))


def plain(text: str) -> str:
    """Strict JSON, with spaces for what it does not allow, so that positions stay the same."""

    def blank(match: re.Match[str]) -> str:
        return match[1] or re.sub(r"[^\n]", " ", match[0])

    return _TRAILING_COMMA.sub(blank, _COMMENT.sub(blank, text))


def load_json(text: str, file: str, *, lines: bool = False) -> Any:
    """The document's value. With `lines`, a list of all the values in it, as in JSON Lines."""
    read = _values if lines else json.loads
    try:
        try:
            return read(text)
        except json.JSONDecodeError:
            return read(plain(text))
    except json.JSONDecodeError as failure:
        raise _located(failure, text, file) from None
    except RecursionError:
        raise error("limit", "the JSON is nested more deeply than the limit", Span(file)) from None
    except ValueError:
        raise error("limit", "a number has more digits than the limit", Span(file)) from None


def _values(text: str) -> list[Any]:
    decode, space = json.JSONDecoder().raw_decode, re.compile(r"[\s\x1e]*")
    values, position = [], 0
    while (gap := space.match(text, position)) and gap.end() < len(text):
        value, position = decode(text, gap.end())
        values.append(value)
    return values


def _located(failure: json.JSONDecodeError, text: str, file: str) -> CompileError:
    line = text[failure.pos - failure.colno + 1 :].partition("\n")[0]
    cause = failure.msg.removesuffix(" at").removesuffix(" starting")
    cause = _HINTS.get(text[failure.pos : failure.pos + 1], cause[0].lower() + cause[1:])
    span = Span(file, failure.lineno, failure.colno, 1, line)
    return error("syntax", f"this is not valid JSON: {cause}", span)
