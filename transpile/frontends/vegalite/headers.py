"""The labels and titles of facets, as text marks around their cells."""

import math
from collections import Counter

from transpile.frontends.terms import Term
from transpile.frontends.vegalite.expressions import translate
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.guides import LETTER
from transpile.frontends.vegalite.looks import Settings, font_weight
from transpile.frontends.vegalite.parts import Chain
from transpile.frontends.vegalite.tables import Table
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s

LINE = 20
_PADDING = 10
_USUAL_LETTERS = 12
_SIDES = {"row": ("left", "right"), "column": ("top", "bottom"), "facet": ("top",)}
_ANCHORS = {"start": 0, "middle": 50, "end": 100}


def label_words(words: s.Expr, found: Field, table: Table, options: Chain) -> s.Expr:
    if not (given := options["labelExpr"]):
        return words
    return translate(given, table, {"value": found.term(table), "label": Term(words, "text")}).expr


def longest_label(found: Field, table: Table) -> int:
    cells = [cell for cell in table.column(found.column).cells if cell is not None]
    return max((len(f"{c:g}" if isinstance(c, float) else str(c)) for c in cells), default=0)


def header_text(
    part: str, channel: str, words: b.Value, letters: int, options: Chain, rooms: Counter[str]
) -> s.Block:
    """A `label` or a `title`, beyond all that is on its side so far. It adds to the `rooms`."""
    sides, asked = _SIDES[channel], options[f"{part}Orient"] or options["orient"]
    if asked and asked.value not in sides:
        asked.warn(f"this header stands at the {' or the '.join(sides)}")
    side = asked.value if asked.value in sides else sides[0]
    size = options[f"{part}FontSize"].number(10 if part == "label" else 11)
    usual = {"left": -90, "right": 90}.get(side, 0)
    angle = (options[f"{part}Angle"].number(usual) + 180) % 360 - 180
    # How much of its length reaches outwards. Such text ends at the cell, and is not centred.
    reach = abs(math.sin(math.radians(angle - usual)))
    length = (letters or _USUAL_LETTERS) * LETTER * size / 10
    padding = options[f"{part}Padding"].number(_PADDING)
    out = rooms[side] + padding + (5 if reach < 0.01 else 0)
    rooms[side] += math.ceil(padding + max(LINE - _PADDING, size, reach * (length + 4)))
    share = _ANCHORS[options[f"{part}Anchor"].word(_ANCHORS, "middle")]
    along = b.percent(100 - share if side == "left" and angle < 0 else share)
    across = b.plus(b.percent(100), out) if side in ("right", "bottom") else b.number(-out)
    settings: Settings = (
        {"x": across, "y": along} if channel == "row" else {"x": along, "y": across}
    )
    settings |= {"rotate": angle} if angle else {}
    align = {0: "left", 100: "right"}.get(share, "center")
    if reach >= 0.01:
        outwards = {"left": 180, "right": 0, "top": -90, "bottom": 90}[side]
        align = "left" if math.cos(math.radians(angle - outwards)) > 0 else "right"
    align = options[f"{part}Align"].word(catalog.ALIGN.keywords, align)
    settings |= {} if align == "center" else {"align": b.name(align)}
    settings |= {"text": words, "fill": options[f"{part}Color"].text("black"), "font_size": size}
    if (weight := options[f"{part}FontWeight"]) or part == "title":
        settings["font_weight"] = font_weight(weight, "bold")
    if options[f"{part}FontStyle"].text("normal") != "normal":
        settings["font_style"] = b.name("italic")
    if family := options[f"{part}Font"]:
        settings["font"] = [name.strip() for name in family.text().split(",")]
    return b.block("text", *b.settings(**settings))
