"""The ticks of an axis. matplotlib places them; the rows at hand decide how they are written."""

import re
from typing import Any

from transpile.core import dates
from transpile.core.patterns import regex
from transpile.core.text import text_width
from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Expr
from transpile.ir.walk import mentions
from transpile.targets.matplotlib.native import labels
from transpile.targets.matplotlib.native.domains import Domains
from transpile.targets.matplotlib.native.positions import Position
from transpile.targets.matplotlib.native.program import FONT_SIZE, POINTS, SURPLUS, Program, number
from transpile.targets.python.code import Code, invoke, listed

Fields = dict[str, Any]
"""Those of an Axis."""

_MEASURED = 200
_LINE = 1.25
_SMALLEST_FONT = 8
_SIMPLE_FORMAT = regex(r'f"([^{}"\\]*\{x(:[^{}]*)?\}[^{}"\\]*)"')
_SIMPLE_DATE = regex(r"format_date\(pd\.Timestamp\(mdates\.num2date\(x\)\), (\"[^\"]*\")\)")
_UNITS = (
    ("HIMSLfXc", "", 0),
    ("dejaAwuUWVx", "Day", 1),
    ("bBmq", "Month", 30),
    ("Yy", "Year", 365),
)


def formatter(program: Program, scale: v.ScaleDef, label: Expr) -> str:
    """What `set_major_formatter` takes."""
    dated = scale.field.type == "date"
    value = Code("pd.Timestamp(mdates.num2date(x))" if dated else "x")
    code = program.frames.single(label, "", {labels.value_of(scale): value})
    if program.has_dollars(label):
        return f"lambda x, _: {program.escaped(code)}"
    if simple := _SIMPLE_FORMAT.fullmatch(code.text):
        return f'"{simple[1]}"'
    if simple := _SIMPLE_DATE.fullmatch(code.text):
        return f"mdates.DateFormatter({simple[1]})"
    return f"lambda x, _: {code}"


def font_size(scale: v.ScaleDef) -> float:
    return labels.guide_of(scale).label_font.size or FONT_SIZE


def widest(texts: list[str], size: float) -> float:
    return size * max(map(text_width, texts), default=0.0) / SURPLUS


def of_categories(domains: Domains, position: Position, room_across: float) -> tuple[Fields, float]:
    """And the pixels that the labels take across the axis."""
    program, scale, index = domains.program, position.scale, position.categories
    assert scale and scale.axis
    seen, size = domains.seen(scale), font_size(scale)
    texts = labels.written(program, scale, seen[:_MEASURED])
    room, width = position.pixels / max(position.count, 1), widest(texts, size)
    letter = width / max(map(len, texts), default=1) if width else size / 2
    fields: Fields = {"tick_style": {}, "label_style": {}}
    turn, letters, crowded = scale.axis.rotate, 0, False
    in_order = scale.field.type in ("number", "date")
    if position.channel == "x" and turn is None and width + 6 > room:
        word = widest([part for text in texts for part in text.split()], size)
        if word + 6 <= room and width <= 3 * room:
            letters = int((room - 6) / letter)
        elif in_order and position.pixels >= 3 * (width + 12) and position.count > 12:
            crowded = True
        else:
            turn = -45 if room >= 1.5 * size else -90
    upright = position.channel == "y" or bool(turn)
    if upright and width > room_across and room >= 2 * _LINE * size * (1.8 if turn == -45 else 1):
        letters = int(max(room_across, width / int(room / _LINE / size) * 1.2) / letter)
    needed = _LINE * size * 0.9 if upright else width + 12
    if upright and room < needed:
        crowded = in_order or room < _SMALLEST_FONT * 1.1
        if not crowded:
            fields["tick_style"]["labelsize"] = number(room / 1.15 * POINTS, 1)
    if turn:
        fields["label_style"] = turned(turn, scale.axis.side == "top")
    key = Code(program.local.key)
    label = labels.words(program, scale, key)
    if letters:
        label = f"textwrap.fill({label}, {letters}, break_long_words=False)"
    values, places = index, f"range(len({index}))"
    if scale.axis.tick_values is not None:
        wanted = listed(program.option(value, scale) for value in scale.axis.tick_values)
        values = f"{index}.intersection({wanted})"
        places = f"{index}.get_indexer({values})"
    elif crowded:
        every = program.local.every
        fields["setup"] = [f"{every} = len({index}) // {max(2, int(position.pixels / needed))} + 1"]
        values, places = f"{index}[::{every}]", f"range(0, len({index}), {every})"
        if not in_order:
            program.plan.report.warn(
                "no-room",
                f"only some of these {position.count} categories have room for a label; "
                "give the chart a larger `size`",
                scale.span,
            )
    if label != key.text:
        names = program.local.tick_labels
        fields["setup"] = [*fields.get("setup", ()), f"{names} = [{label} for {key} in {values}]"]
        values = names
    if position.unit:
        fields["tick_style"]["pad"] = number(min(width / 5, 20), 0)
        places = position.place(Code(f"np.arange(len({index}))"), counted=True).text
    if not (position.named and values == index):
        fields |= {"ticks": places, "labels": values}
    lines = -(-width // (letters * letter)) if letters else 1
    across = min(width, letters * letter or width) * (0.75 if turn == -45 else 1)
    return fields, across if upright else lines * size * _LINE


def turned(degrees: float, on_top: bool) -> dict[str, str]:
    if abs(degrees) == 90:
        return {"rotation": number(-degrees)}
    side = '"right"' if (degrees < 0) != on_top else '"left"'
    return {"rotation": number(-degrees), "ha": side, "rotation_mode": '"anchor"'}


def of_quantities(domains: Domains, position: Position) -> Fields:
    program, scale = domains.program, position.scale
    assert scale and scale.axis
    axis, label, seen = scale.axis, labels.own_label(scale), domains.seen(scale)
    fields: Fields = {"label_style": turned(axis.rotate, axis.side == "top") if axis.rotate else {}}
    count = round(program.estimate(axis.tick_count, 5)) if axis.tick_count else None
    count = count or (3 if position.channel == "radius" else None)
    if scale.field.type == "date":
        fields |= _of_dates(program, position, label, seen, count)
    else:
        fields |= _of_numbers(program, position, label, seen, count)
    if axis.tick_values is not None:
        values = listed(program.option(value, scale) for value in axis.tick_values)
        fields |= {"ticks": values, "locator": None}
        if scale.type in ("log", "symlog") and not fields.get("formatter"):
            fields["formatter"] = '"{x:,.12g}"'
    if scale.type == "log" and fields.get("formatter") and "minor_formatter" not in fields:
        fields["minor_formatter"] = "NullFormatter()"
    return fields


def _fitting(position: Position, texts: list[str]) -> int:
    """How many labels have room."""
    assert position.scale
    size = font_size(position.scale)
    each = widest(texts, size) + size if position.channel == "x" else 1.8 * size
    return max(2, int(position.pixels / each))


def _of_dates(
    program: Program, position: Position, label: Expr | None, seen: list[Any], count: int | None
) -> Fields:
    scale, name = position.scale, program.local.locator
    assert scale and scale.axis
    days = (max(seen) - min(seen)) / dates.DAY if seen else 0
    if label is None and program.frames.locale.for_dates():
        pattern = (
            "%Y" if days > 1500 else "%b %Y" if days > 120 else "%d %b" if days > 3 else "%H:%M"
        )
        label = call("format_date", labels.value_of(scale), pattern)
    texts = labels.written(program, scale, seen[:12], label) if label else ["2000"]
    most = min(_fitting(position, texts), count + 2 if count else 12)
    letters = set(re.findall(r"%[-_0]?(.)", "".join(labels.patterns(label))))
    unit, length = next(((u, n) for own, u, n in _UNITS if letters & set(own)), ("", 0))
    monthly = days < 200 and all(dates.floor_date(date, "month") == date for date in seen)
    least = 2 if monthly else min(3, most // 2)
    locator = invoke("mdates.AutoDateLocator", minticks=least, maxticks=max(most, 4))
    if label is None:
        plain = most >= 9 and days > 6 and not monthly
        setup = [f"{name} = {'mdates.AutoDateLocator()' if plain else locator}"]
        return {
            "setup": setup,
            "locator": name,
            "formatter": f"mdates.ConciseDateFormatter({name})",
        }
    if unit and days < 3 * length:
        locator = f"mdates.{unit}Locator()"
    return {"locator": locator, "formatter": formatter(program, scale, label)}


def _of_numbers(
    program: Program, position: Position, label: Expr | None, seen: list[Any], count: int | None
) -> Fields:
    scale = position.scale
    assert scale and scale.axis
    shares = scale.stack == "normalize"
    seen = [0.0, 1.0] if shares else [*seen, 0.0] if scale.from_zero else seen
    largest, span = max(map(abs, seen), default=1), max(seen, default=0) - min(seen, default=0)
    value, own, fields = labels.value_of(scale), label is not None, Fields()
    if label is None and program.frames.locale.for_numbers() and not labels.is_year(scale.field):
        label = call("format_number", value, ".0%" if shares else ",")
    texts = (
        labels.written(program, scale, [float(f"{largest:.2g}"), float(f"{span / 4:.2g}")], label)
        if label
        else [f"{largest:,.0f}" if largest > 20 else "0.00"]
    )
    if label is not None:
        fields["formatter"] = formatter(program, scale, label)
    elif shares:
        fields["formatter"] = "PercentFormatter(1)"
    elif scale.type in ("log", "symlog"):
        return {}
    elif largest >= 1e15:
        texts = ["0.00"]
    elif largest >= 1e6 and span > largest / 100:
        billions = 'lambda x, _: EngFormatter(sep="")(x).replace("G", "B")'
        fields["formatter"], texts = billions if largest >= 1e9 else 'EngFormatter(sep="")', [
            "200M"
        ]
    elif largest >= 1e4 or 0 < span < largest / 1e3:
        fields["formatter"] = '"{x:.12g}"' if labels.is_year(scale.field) else '"{x:,.12g}"'
        texts = [f"{largest:,.8g}"]
    if scale.type in ("log", "symlog"):
        if (
            scale.type == "log"
            and seen
            and max(seen) < 30 * min((s for s in seen if s > 0), default=0)
        ):
            fields["locator"] = "LogLocator(subs=(1, 2, 5))"
        return fields
    inexact = mentions(scale.field, v.Reduce) and getattr(scale.field, "reducer", "") in (
        "mean",
        "median",
        "quantile",
        "stdev",
    )
    counted = getattr(scale.field, "reducer", "") in ("count", "distinct") or labels.is_year(
        scale.field
    )
    whole = (
        not shares and span < 25 and (counted or (not inexact and all(s % 1 == 0 for s in seen)))
    )
    whole = whole or (own and span < 25 and (scale.axis.format or "").endswith(("d", ".0f")))
    # matplotlib reckons with labels three ems wide.
    fitting = _fitting(position, texts)
    if position.channel == "x" and fitting < min(9, position.pixels / 3 / FONT_SIZE):
        count = min(count or fitting, max(2, fitting - 1))
    if scale.durations:
        steps = (n * unit for unit in (1e3, 6e4, 36e5) for n in (1, 2, 5, 10, 15, 30))
        step = next((step for step in steps if span / step <= (count or 7)), None)
        fields["locator"] = f"plt.MultipleLocator({number(step)})" if step and span > 3e3 else None
    elif count or whole:
        bins = count + (scale.axis.tick_count is not None) if count else '"auto"'
        fields["locator"] = invoke(
            "MaxNLocator", bins, steps="[1, 2, 5, 10]", integer=whole or None
        )
    return fields
