"""The words that fit at a place, the likeliest first. Completion and hover both draw on them."""

from lsprotocol.types import CompletionItemKind as Kind

from transpile.core import colors
from transpile.data.overrides import TYPES
from transpile.ir.functions import DATE_UNITS
from transpile.lsp import words
from transpile.lsp.declared import Declared
from transpile.lsp.place import Place, Statement
from transpile.lsp.words import Word
from transpile.spec import catalog
from transpile.spec.spelling import RESERVED

_ENDS_OF_VALUES = ("NAME", "QUOTED", "NUMBER", "STRING", "BOOLEAN", "NONE", "RPAR", "RSQB")
_STYLED = {**catalog.MARKS, **catalog.STYLES}
_BODIES = {
    **catalog.BLOCKS,
    **dict.fromkeys(("glyph", "()"), catalog.CONTAINERS["group"]),
    "theme": catalog.CONTAINERS["chart"],
    "snap": catalog.SNAP,
    "match": catalog.MATCH,
    ":": catalog.SETTINGS["scale"],
}


def fitting(place: Place, declared: Declared) -> list[Word]:
    statement, before = place.statement, place.before
    if place.quote == '"':
        return _texts(_property_of(statement))
    if not before:
        return _openers(statement.parent, declared)
    last = before[-1].type
    if last == "VBAR":
        return words.steps()
    if last in ("AS", "PARAM", "DATA", "GLYPH", "IMPORT", "RBRACE"):
        return []
    if statement.kind in ("snap", "match"):
        return _constraint(place, declared)
    if last in _ENDS_OF_VALUES:
        return words.plain(("and", "or", "in", "not"), Kind.Operator)
    info = _property_of(statement)
    own = (
        words.plain(["value"], Kind.Variable, "the tick") if info and "`value`" in info.help else []
    )
    if place.call:
        return own + _arguments(place, declared) + _options(place)
    if statement.kind == ":":
        return own + _values(place, declared)
    if statement.kind == "data":
        return _tables(declared) if len(before) == 3 else []
    return _subjects(place, declared)


def _body_of(block: Statement | None) -> catalog.BlockInfo | None:
    if block is None:
        return None
    return _STYLED.get(block.word(1)) if block.kind == "style" else _BODIES.get(block.kind)


def _property_of(statement: Statement) -> catalog.PropertyInfo | None:
    body = _body_of(statement.parent)
    return body.properties.get(statement.word(0)) if body and statement.kind == ":" else None


def _openers(block: Statement | None, declared: Declared) -> list[Word]:
    if block is None:
        chart = words.blocks([catalog.CONTAINERS["chart"]])
        return chart + words.statements("import", "glyph", "theme")
    if block.kind == "data":
        return words.columns(declared.columns())
    if (body := _body_of(block)) is None:
        return []
    found = words.properties(body)
    if body.holds_blocks or block.kind in catalog.MARKS:
        found += words.blocks(catalog.SETTINGS.values(), "{} CHANNEL {{ … }}")
        found += words.statements("style")
    if body.holds_blocks:
        found += words.statements("param")
    if body.holds_blocks and block.kind != "theme":
        left_out = ("chart", *catalog.SETTINGS)
        found += words.blocks(b for name, b in catalog.BLOCKS.items() if name not in left_out)
        found += words.statements("data", "snap", "match")
        glyphs = declared.glyphs().items()
        found += [Word(name, Kind.Function, f"{name}({', '.join(own)})") for name, own in glyphs]
    return found


def _subjects(place: Place, declared: Declared) -> list[Word]:
    kind = place.statement.kind
    if kind in catalog.GUIDED_CHANNELS:
        return words.plain(catalog.GUIDED_CHANNELS[kind] if len(place.before) == 1 else ["none"])
    if kind == "style":
        return words.blocks(_STYLED.values(), "style {} {{ … }}")
    if kind == "combine":
        return words.plain(catalog.OPERATORS)
    return _terms(declared) if kind in ("each", "repeat", "note", "chart", "param") else []


def _constraint(place: Place, declared: Declared) -> list[Word]:
    last = place.before[-1].type
    if last == "DOT":
        return words.plain(catalog.ANCHORS if place.statement.kind == "snap" else catalog.MATCHED)
    if last in ("CONSTRAINT", "TO"):
        return words.plain(declared.aliases(), Kind.Reference, "block")
    return words.plain(["to"], Kind.Operator) if last in _ENDS_OF_VALUES else []


def _values(place: Place, declared: Declared) -> list[Word]:
    statement = place.statement
    if statement.parent and statement.parent.kind == "data":
        return words.plain(TYPES)
    info = _property_of(statement)
    if info is None or len(place.before) > 2 or statement.word(1) == "~":
        return _terms(declared)
    if info.keywords:
        return words.plain(info.keywords) + (_terms(declared) if info.channel else [])
    match info.kind:
        case "boolean":
            return words.plain(("true", "false")) + _params(declared)
        case "table":
            return _tables(declared)
        case "layout":
            return words.blocks(catalog.LAYOUTS.values(), "layout: {}")
        case "name":
            return words.plain(declared.themes(), Kind.Reference, "theme")
        case "end":
            return words.plain(declared.aliases(), Kind.Reference, "block")
        case "order":
            return words.plain(("ascending", "descending")) + _terms(declared)
    return _terms(declared)


def _arguments(place: Place, declared: Declared) -> list[Word]:
    call, statement = place.call, place.statement
    name, is_first = call[0].value, len(call) == 2
    starts_argument = call[-1].type in ("LPAR", "COMMA")
    if statement.kind == "glyph":
        return [] if starts_argument else _terms(declared)
    if statement.word(0) == "layout" and name in catalog.LAYOUTS and starts_argument:
        directions = catalog.STACK_DIRECTIONS if name == "stack" else ()
        return words.plain(directions) + words.properties(catalog.LAYOUTS[name])
    if statement.kind == "()" and call[0] is place.before[0] and starts_argument:
        own = words.plain(declared.glyphs().get(name, ()), Kind.Property, "parameter")
        return own + _terms(declared)
    if name == "selected" and is_first:
        return words.plain(declared.names("select"), Kind.Reference, "selection")
    if name in ("index", "copies"):
        return words.plain(declared.aliases(), Kind.Reference, "block")
    if name == "join":
        if is_first:
            return _tables(declared)
        return words.columns(declared.columns(call[2].value)) + _terms(declared)
    if name in ("bin", "bin_end") and [token.text for token in call[-2:]] == ["step", ":"]:
        return words.plain(DATE_UNITS) + _params(declared)
    return _terms(declared)


def _options(place: Place) -> list[Word]:
    call = place.call
    if call[-1].type not in ("LPAR", "COMMA"):
        return []
    is_step = place.statement.kind == "data" and place.before[-len(call) - 1].type == "VBAR"
    return words.options(call[0].value, is_step=is_step)


def _texts(info: catalog.PropertyInfo | None) -> list[Word]:
    if info and info.kind == "color":
        return words.plain(colors.names(), Kind.Color)
    if info and info.name in ("scheme", "palette", "ramp"):
        families = colors.schemes().items()
        return [w for kind, names in families for w in words.plain(names, Kind.Value, kind)]
    return []


def _terms(declared: Declared) -> list[Word]:
    found = words.columns(declared.columns()) + _params(declared) + words.functions()
    return found + words.plain(sorted(RESERVED))


def _params(declared: Declared) -> list[Word]:
    return words.plain(declared.params(), Kind.Variable, "param")


def _tables(declared: Declared) -> list[Word]:
    return words.plain(declared.names("data"), Kind.Struct, "table")
