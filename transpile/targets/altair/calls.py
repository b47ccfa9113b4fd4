"""Pieces of a Vega-Lite specification as calls to Altair."""

import keyword
import re
import textwrap
from collections.abc import Mapping
from itertools import pairwise

from transpile.targets.python import literal, quote
from transpile.targets.vegalite.syntax import Json, safe_key

_TYPE_LETTERS = {"nominal": "N", "ordinal": "O", "quantitative": "Q", "temporal": "T"}
_OPERATIONS = ("aggregate", "joinaggregate", "window")
_KEYWORDS_OF_TRANSFORMS = {"groupby", "frame", "sort", "window", "aggregate", "self"}
_SHORTHAND_OPS = {"count", "sum", "mean", "median", "min", "max", "q1", "q3", "stdev", "distinct"}
_WHY_SAFE = 'Vega cannot stack by a word like "constructor" without a space after it.'
_PIECE = 64
_TOKENS = re.compile(
    r"'(?:[^'\\]|\\.)*'|[(\[{)\]}]"
    r"|(?<=,)( )|( )(?=[?:] )|( )(?=(?:\|\||&&) )|( )(?=[<>=!]+ )|( )(?=[-+] )|( )(?=[*/%] )"
)


class Raw(str):
    """Python source that stands as it is."""


def value_of(value: object) -> str:
    if isinstance(value, Raw):
        return value
    if isinstance(value, list) and len(value) > 6 and all(map(_is_colour, value)):
        lines = textwrap.wrap(" ".join(value), _PIECE - 8, drop_whitespace=False)
        return f"({' '.join(map(quote, lines))}).split()"
    if isinstance(value, list):
        return f"[{', '.join(map(value_of, value))}]"
    if isinstance(value, dict):
        if list(value) == ["expr"]:
            return f"alt.expr({code_of(value['expr'])})"
        return "{" + ", ".join(f"{quote(k)}: {value_of(v)}" for k, v in value.items()) + "}"
    assert value is None or isinstance(value, str | float | int)
    return literal(value)


def _is_colour(value: object) -> bool:
    return isinstance(value, str) and bool(re.fullmatch("#[0-9a-f]+", value))


def code_of(code: str, used: int = 0) -> str:
    return " ".join(map(quote, pieces_of(code, used)))


def pieces_of(code: str, used: int = 0) -> list[str]:
    """A long Vega expression is split between operators, since no formatter can split it."""
    room = _PIECE + 8 - used
    pieces = [""]
    for part in _parts(code, room):
        if pieces[-1] and len(pieces[-1]) + len(part) > (room if len(pieces) == 1 else _PIECE + 8):
            pieces.append("")
        pieces[-1] += part
    return pieces


def _parts(code: str, room: int) -> list[str]:
    """Splits at the loosest operators, and opens brackets only where what they hold is too long."""
    if len(code) <= room:
        return [code]
    depth, places = 0, list[tuple[int, int, int]]()
    for token in _TOKENS.finditer(code):
        depth += (token[0] in "([{") - (token[0] in ")]}")
        if token.lastindex and token.start():
            places.append((depth, token.lastindex, token.start()))
    if not places:
        return [code]
    loosest = min(places)[:2]
    cuts = [0, *(at for *rank, at in places if tuple(rank) == loosest), len(code)]
    return [part for start, end in pairwise(cuts) for part in _parts(code[start:end], room)]


def call(function: str, *given: object, **named: object) -> Raw:
    return call_with(function, given, named)


def call_with(function: str, given: tuple[object, ...], named: Mapping[str, object]) -> Raw:
    arguments = [*map(value_of, given), *(f"{k}={value_of(v)}" for k, v in named.items())]
    return Raw(f"{function}({', '.join(arguments)})")


def _is_keyword(name: str) -> bool:
    return not keyword.iskeyword(name) and name not in _KEYWORDS_OF_TRANSFORMS | {
        "as_",
        "calculate",
    }


def transforms(specs: list[Json]) -> list[str]:
    """Neighbouring calculations share a call."""
    calls: list[str] = []
    pending: dict[str, Raw] = {}
    for spec in [*specs, {}]:
        joins = "calculate" in spec and _is_keyword(spec["as"])
        if joins and spec["calculate"] == safe_key(spec["as"]):
            calls += [call_with(".transform_calculate", (), pending)] if pending else []
            calls.append(f"\n# {_WHY_SAFE}\n")
            pending = {}
        if pending and (not joins or spec["as"] in pending):
            calls.append(call_with(".transform_calculate", (), pending))
            pending = {}
        if joins:
            pending[spec["as"]] = Raw(code_of(spec["calculate"]))
        elif spec:
            calls.append(_transform(spec))
    return calls


def _transform(spec: Json) -> str:
    kind, subject = next(iter(spec.items()))
    named = {"as_" if key == "as" else key: value for key, value in spec.items() if key != kind}
    if "sort" in named:
        named["sort"] = [
            call_with("alt.SortField", tuple(key.values()), {}) for key in named["sort"]
        ]
    if kind in _OPERATIONS:
        short = [op for op in subject if op["op"] in _SHORTHAND_OPS | {"row_number"}]
        if short == subject and all(_is_keyword(op["as"]) for op in subject):
            operations = {op["as"]: f"{op['op']}({op.get('field', '')})" for op in subject}
            return call_with(f".transform_{kind}", (), {**operations, **named})
    elif kind == "filter":
        subject = Raw(code_of(subject))
    elif kind in ("stack", "calculate"):  # These take `as_` first.
        return call_with(f".transform_{kind}", (), {kind: subject, **named})
    return call_with(f".transform_{kind}", (subject,), named)


def mark(spec: Json) -> str:
    return call_with(f".mark_{spec['type']}", (), {k: v for k, v in spec.items() if k != "type"})


def channel(name: str, spec: Json | list[Json]) -> Raw:
    if isinstance(spec, list):
        return Raw(value_of([channel(name, part) for part in spec]))
    if "value" in spec:
        return call("alt.value", spec["value"])
    if "datum" in spec:
        return call("alt.datum", spec["datum"])
    shorthand = spec["field"] + (f":{_TYPE_LETTERS[spec['type']]}" if "type" in spec else "")
    named = {key: value for key, value in spec.items() if key not in ("field", "type")}
    if not named:
        return Raw(quote(shorthand))
    return call_with(f"alt.{name[0].upper()}{name[1:]}", (shorthand,), named)


def guide(kind: str, spec: Json) -> Raw:
    """A scale or an axis."""
    named = {k: Raw(code_of(v)) if k == "labelExpr" else v for k, v in spec.items()}
    return call_with(f"alt.{kind.capitalize()}", (), named)
