"""A whole document as a chart."""

import random
from collections import Counter
from dataclasses import replace

from transpile.core.diagnostics import Report
from transpile.frontends.dialects import Document
from transpile.frontends.documents import JsonPath, Places
from transpile.frontends.gdsl.markup import Definitions, Unreadable
from transpile.frontends.gdsl.model import Envelope, Unit
from transpile.frontends.gdsl.place import Conversion, Place
from transpile.frontends.gdsl.placing import Piece, Step, merged
from transpile.frontends.gdsl.tables import Tables
from transpile.frontends.gdsl.units import convert_unit
from transpile.spec import build as b
from transpile.spec import tree as s

_LONGER_SIDE, _MARGIN = 800, 32
_WHITES = ("white", "#fff", "#ffffff", "rgb(255,255,255)", "rgba(255,255,255,1)")
_DARK_PAGE = "#333333"


def convert_document(document: Document, report: Report) -> s.Spec:
    places = Places(document.text, document.file, report)
    root: JsonPath = ("dsl",) if "dsl" in document.value else ()
    if root:
        envelope = places.validate(Envelope, document.value)
    else:
        unit = places.validate(Unit, document.value)
        envelope = Envelope(dsl=unit)
    try:
        definitions = Definitions.read(envelope.defs_string)
    except Unreadable:
        raise places.refusal(["defs_string"], "`defs_string` is not well-formed SVG") from None
    tables = Tables()

    def one_pass() -> tuple[Conversion, Piece]:
        conversion = Conversion(places, tables, definitions, random.Random(document.seed or 0))
        piece = convert_unit(envelope.dsl, Place(conversion, root)).piece
        report.raise_errors()
        if piece is None:
            raise places.refusal(root, "this document draws nothing")
        return conversion, piece

    one_pass()
    tables.settle()
    conversion, piece = one_pass()
    head = (*_settings(envelope, conversion, piece), *tables.definitions())
    return s.Spec((b.located(_chart(head, piece), places.span(root)),))


def _chart(head: tuple[s.Item, ...], piece: Piece) -> s.Block:
    """The view fits the content, so a root group that only moves is not needed."""
    block, steps = piece.block, [replace(step, x=Step.x, y=Step.y) for step in merged(piece.steps)]
    has_settings = any(isinstance(item, s.Property) for item in block.items)
    if block.kind != "group" or has_settings or steps != [Step()]:
        return b.block("chart", *head, piece.placed())
    return replace(block, kind="chart", name=None, items=(*head, *block.items))


def _settings(envelope: Envelope, conversion: Conversion, piece: Piece) -> list[s.Property]:
    size = [_LONGER_SIDE, _LONGER_SIDE]
    settings = list(b.settings(size=size, margin=_MARGIN, fit=b.name("tight")))
    if piece.stroked:
        settings += b.settings(scale_stroke=True)
    if (color := envelope.background_color.strip()) and not _is_white(s.String(color)):
        background = b.setting("background", color)
        settings.append(b.located(background, conversion.places.span(["background_color"])))
    elif not color and all(map(_is_white, conversion.outlines)):
        settings.append(b.described(b.setting("background", _DARK_PAGE), "The drawing is white."))
    if conversion.fonts:
        settings += b.settings(font=Counter(conversion.fonts).most_common(1)[0][0])
    if envelope.dsl.description.strip():
        settings += b.settings(alt=envelope.dsl.description.strip())
    return settings


def _is_white(color: s.Expr) -> bool:
    return isinstance(color, s.String) and color.value.replace(" ", "").lower() in _WHITES
