"""Fields as expressions, a part's look as properties, and the head of the chart."""

from collections.abc import Iterable, Sequence

from transpile.core import colors
from transpile.core.text import text_width
from transpile.restyle.composing.parts import Part
from transpile.restyle.fields import Field
from transpile.restyle.palettes import extended, ramp_to
from transpile.restyle.plan import in_sentence
from transpile.restyle.request import Request, reducer_of, repeats
from transpile.restyle.wording import date_format
from transpile.spec import build as b
from transpile.spec import tree as s

ZOOM = 0.6
"""Designs are drawn 1000 px wide, and charts about 600."""
_LETTERS = 11
_PAINTS = ("fill", "stroke")
_OPACITIES = ("opacity", "fill_opacity", "stroke_opacity")
_USUAL_INK = "#4e79a7"
_REDUCED = {"mean": "Mean", "median": "Median", "min": "Least", "max": "Greatest", "sum": "Total"}


def column(field: Field) -> s.Expr:
    return b.name(field.name)


def amount(
    field: Field | None, keys: Iterable[Field | None], *, piled: bool = True, shares: bool = False
) -> s.Expr:
    """One value for each combination of `keys`. With no field, it is the number of rows."""
    if field is None:
        return b.call("count")
    if not field.reducer and not repeats(key for key in keys if key):
        return column(field)
    return b.call(reducer_of(field, piled=piled, shares=shares), column(field))


def heading(field: Field | None, value: s.Expr | None = None) -> str:
    """For the axis or the legend that shows a field, perhaps as this aggregate."""
    if field is None:
        return "Count"
    word = _REDUCED.get(value.function) if isinstance(value, s.Call) else None
    return f"{word} {field.name}" if word else field.name


def guide(kind: str, channel: str, **options: b.Value) -> s.Block:
    """An `axis` or a `legend` block."""
    return b.block(kind, *b.settings(**options), subject=b.name(channel))


def ink(part: Part) -> str:
    """The colour by which one knows the part."""
    if part.colour and part.colour.outputs:
        return str(part.colour.outputs[-1 if part.colour.ramp else 0])
    return str(part.look.get(inked_channel(part), _USUAL_INK))


def inked_channel(part: Part) -> str:
    """Hollow marks and lines have their colour in the stroke."""
    if part.colour:
        return "fill" if "fill" in part.varying else "stroke"
    fill = str(part.look.get("fill", "none"))
    hollow = fill == "none" or (colors.lightness(fill) > 0.97 and "stroke" in part.look)
    return "stroke" if hollow else "fill"


def palette(part: Part, count: int) -> list[str]:
    """So many different colours, the design's first."""
    own = part.colour.outputs if part.colour and not part.colour.ramp else [ink(part)]
    return extended(list(dict.fromkeys(map(str, own))), count)


def look(
    part: Part, colour: Field | None = None, value: s.Expr | None = None, *, zoom: float = ZOOM
) -> list[s.Property]:
    """All but position and size. The `colour` field is a category, unless its `value` is given
    for a ramp; `value` alone is a count. Without either, the part has one colour.
    """
    inked = inked_channel(part)
    found = []
    for channel in _PAINTS:
        if channel != inked and channel not in part.varying:
            found += [b.setting(channel, part.look[channel])] if channel in part.look else []
        elif colour is None and value is None:
            found.append(b.setting(channel, ink(part)))
        elif channel != inked:
            found.append(b.encoding(channel, value or found[0].value))
        elif value is not None:
            ramp = part.colour.outputs if part.colour and part.colour.ramp else ramp_to(ink(part))
            found.append(b.encoding(channel, value, range=ramp))
        elif colour:
            found.append(_by_category(channel, colour, palette(part, category_count(colour))))
    for channel in (*_OPACITIES, "stroke_width", "corner_radius", "sides"):
        if (size := _usual(part, channel)) is None:
            continue
        if channel == "stroke_width":
            size = max(min(size, 1.5 if part.mark == "line" else 1), size * zoom)
            size = max(size, 1.5) if part.mark == "line" and part.series <= 12 else size
        elif channel == "corner_radius":
            size = size * zoom if channel in part.look else 0
        if size and size != (2 if channel == "stroke_width" and part.mark == "line" else 1):
            found.append(b.setting(channel, round(size, 2 if channel in _OPACITIES else 1)))
    if part.curve and part.curve != "linear":
        # A cardinal curve overshoots the values that it joins.
        smooth = part.curve == "cardinal" and not part.polar and part.mark != "link"
        found.append(b.setting("curve", b.name("monotone" if smooth else part.curve)))
    return found


def _by_category(channel: str, field: Field, outputs: Sequence[str]) -> s.Property:
    if not field.column.is_ordered:
        return b.encoding(channel, column(field), range=outputs)
    kind = b.name("ordinal")
    return b.encoding(channel, column(field), type=kind, sort=b.name("ascending"), range=outputs)


def _usual(part: Part, channel: str) -> float | None:
    if channel in part.varying and (outputs := part.varying[channel].outputs):
        return sum(map(float, outputs)) / len(outputs)
    return float(part.look[channel]) if channel in part.look else None


def category_count(field: Field) -> int:
    """Missing cells make a category too."""
    return len(set(field.column.cells))


def widest(field: Field) -> float:
    """Of its values as labels, in pixels."""
    cells = field.column
    if cells.type == "date":
        return _LETTERS * text_width("00" * len(date_format(cells)))
    words = (f"{value:g}" if cells.type == "number" else str(value) for value in cells.values)
    return _LETTERS * max(map(text_width, words))


def title_of(amounts: Iterable[Field | None], keys: Iterable[Field | None]) -> str:
    """Such as "Units by month and fruit"."""
    what, by = (
        list(dict.fromkeys(in_sentence(field.title) for field in some if field))
        for some in (amounts, keys)
    )
    words = " by ".join(filter(None, (_listed(what) or "count", _listed(by))))
    return words[:1].upper() + words[1:]


def _listed(words: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def chart(
    request: Request,
    title: str,
    size: tuple[float, float],
    items: Sequence[s.Item],
    tables: Sequence[s.Data] = (),
    *,
    of_plot: bool = False,
) -> s.Spec:
    """`tables` are all that it reads, by default the user's. The user's title beats this one.

    A size `of_plot` is without the margins.
    """
    title = (request.table.title or title) if request.title is None else request.title
    head = b.setting("plot_size" if of_plot else "size", [10 * round(side / 10) for side in size])
    data = tables or [request.table.data]
    return s.Spec((b.block("chart", head, *data, *items, subject=title or None),))


def leave_out(request: Request, part: Part, reason: str = "no field can feed it") -> None:
    request.warn("left-out", f"the design's part `{part.name}` is left out: {reason}")
