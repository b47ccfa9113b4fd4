"""Which way a layer rises, runs, stacks and dodges."""

from collections.abc import Container, Mapping, Sequence

from transpile.core.classes import dataclass
from transpile.core.diagnostics import error
from transpile.ir import view as v
from transpile.ir.expr import Column, Expr, Items
from transpile.ir.walk import found, outermost
from transpile.lower.resolve import values
from transpile.lower.resolve.channels import Channel
from transpile.lower.resolve.scales import options_of
from transpile.lower.resolve.scope import Properties
from transpile.spec import tree as s

_AS_BANDS = {
    "type": s.Property("type", s.Name("band")),
    "sort": s.Property("sort", s.Name("ascending")),
}
_SIZES = {"x": "width", "y": "height"}
_POLAR = ("angle", "radius", "angle2", "radius2")


def _box_axes(kind: str, channels: Container[str]) -> tuple[str, ...]:
    """The axes along which a rect or an arc has two ends."""
    bent = any(name in channels for name in _POLAR) and not any(
        size in channels for size in _SIZES.values()
    )
    if kind == "arc" or (kind == "rect" and bent):
        return "angle", "radius"
    return ("x", "y") if kind == "rect" else ()


def value_axis(
    mark: v.MarkDef, channels: Mapping[str, Channel]
) -> tuple[str | None, dict[str, Properties]]:
    """The axis along which a box would rise, and the options that give the other one bands."""
    piled = mark.kind == "text" and mark.stack not in (None, "none")
    axes = _box_axes(
        "rect" if piled and channels.keys().isdisjoint(_POLAR) else mark.kind, channels
    )
    open_ended = [
        name
        for name in axes
        if (channel := channels.get(name)) and channel.encoded
        if f"{name}2" not in channels and _SIZES.get(name) not in channels
        if channel.field.type in ("number", "date") and not isinstance(channel.field, v.Bin)
    ]
    across = [name for name in open_ended if _is_category(channels[name])]
    # Categories that the spec declares keep the order of the table, except in a grid of numbers.
    declared = [name for name in across if _is_discrete(channels[name])]
    if _is_cell(mark, channels, axes, open_ended):
        across, declared = open_ended, [] if len(open_ended) == 2 else declared
    elif len(open_ended) == 2 and not across:
        fields = [channels[name].field for name in axes]
        reduced = [bool(found(v.Reduce, field)) for field in fields]
        sideways = reduced == [True, False] or [f.type for f in fields] == ["number", "date"]
        across = [axes[sideways]]
    numbers = (name for name in across if channels[name].field.type == "number")
    bands = {name: _AS_BANDS for name in numbers if name not in declared}
    return next((name for name in open_ended if name not in across), None), dict(bands)


def _is_discrete(channel: Channel) -> bool:
    given = options_of(channel).get("type")
    return given is not None and any(values.is_word(given.value, t) for t in v.DISCRETE_TYPES)


def _is_category(channel: Channel) -> bool:
    """A month or a year is no amount, though it is a number."""
    return isinstance(channel.field, v.DatePart) or _is_discrete(channel)


def _is_cell(
    mark: v.MarkDef, channels: Mapping[str, Channel], axes: Sequence[str], open_ended: list[str]
) -> bool:
    """Whether the colour sums up rows that the two positions merely group."""
    if "fill" not in channels or not found(v.Reduce, channels["fill"].field):
        return False
    placed = all(name in channels and channels[name].encoded for name in axes)
    grouping = placed and not any(found(v.Reduce, channels[name].field) for name in axes)
    return grouping and (len(open_ended) == 2 or mark.stack is None)


def starts_at_zero(layer: v.Layer, discrete: Container[str]) -> v.Encoding | None:
    """The encoding that is read as a length: a bar's, or the radius of a radar's corners."""
    name = layer.rises or ""
    if layer.mark.kind == "line" and layer.runs == "angle" and (angle := layer.encoding("angle")):
        spokes = angle.scale in discrete or isinstance(angle.field, v.DatePart)
        name = "radius" if spokes or layer.mark.closed else name
    encoding = layer.encoding(name)
    return encoding if encoding and encoding.field.type != "date" else None


def oriented(layer: v.Layer, discrete: Container[str]) -> v.Layer:
    """`discrete` holds the names of the scales that are."""
    reader = _Orientation(layer, discrete)
    runs = reader.runs() if layer.mark.kind in ("line", "area") else None
    rises = reader.rises(runs)
    mode = layer.mark.stack or ("zero" if layer.mark.kind in ("rect", "arc", "area") else "none")
    amount = reader.field(rises) if rises and mode != "none" else None
    stacks = amount is not None and amount.type != "date" and not isinstance(amount, v.DatePart)
    return layer.replace(
        runs=runs,
        rises=rises,
        stack=mode if stacks else None,
        series=reader.series() if runs else (),
        dodges=reader.dodges(rises) if "dodge" in layer else None,
    )


@dataclass(frozen=True)
class _Orientation:
    layer: v.Layer
    discrete: Container[str]

    @property
    def axes(self) -> tuple[str, str]:
        return ("angle", "radius") if self.layer.polar else ("x", "y")

    def field(self, name: str) -> Expr:
        return next(found.field for found in self.layer.encodings if found.channel == name)

    def scale(self, name: str) -> str | None:
        return encoding.scale if (encoding := self.layer.encoding(name)) else None

    def has_bands(self, name: str) -> bool:
        scale = self.scale(name)
        return scale is not None and (scale in self.discrete or isinstance(self.field(name), v.Bin))

    def is_measure(self, name: str) -> bool:
        return self.scale(name) is not None and not self.has_bands(name)

    def spread(self) -> str | None:
        """The size by which an area lies to both sides of its line."""
        layer = self.layer
        sizes = [found for found in layer.encodings if found.channel in _SIZES.values()]
        if layer.mark.kind != "area" or not sizes:
            return None
        if len(sizes) > 1 or layer.polar or "x2" in layer or "y2" in layer:
            message = "an `area` takes one of `width`, `height`, `x2`, `y2` and polar positions"
            raise error("conflict", message, sizes[-1].span)
        return sizes[0].channel

    def runs(self) -> str:
        layer, (first, second) = self.layer, self.axes
        if size := self.spread():
            return "y" if size == "width" else "x"
        if f"{first}2" in layer or f"{second}2" in layer:
            return first if f"{second}2" in layer else second
        across = self.is_measure(first) and self.field(first).type == "number"
        return second if self.has_bands(second) and across else first

    def rises(self, runs: str | None) -> str | None:
        layer, kind, axes = self.layer, self.layer.mark.kind, self.axes
        candidates = [layer.rises] if layer.rises else []
        if runs and self.spread():
            if runs not in layer:
                message = f"an `area` with a `{self.spread()}` needs `{runs}`"
                raise error("arguments", message, layer.span)
            return None
        if runs and kind == "area":
            if not all(name in layer for name in axes):
                message = f"an `area` needs `{runs}` and `{v.OTHER_AXIS[runs]}`"
                raise error("arguments", message, layer.span)
            candidates = [name for name in axes if name != runs and f"{name}2" not in layer]
        elif kind == "rule" and all(name in layer and f"{name}2" not in layer for name in axes):
            candidates = list(reversed(axes))
        elif layer.mark.stack and "angle" not in _box_axes(kind, layer):
            candidates.append("angle")
        return next(filter(self.is_measure, candidates), None)

    def series(self) -> tuple[Expr, ...]:
        if "series" in self.layer:
            given = self.field("series")
            return given.items if isinstance(given, Items) else (given,)
        across = {"width": "x", "height": "y"}.get(self.spread() or "", "")
        parts = [self.field(across)] if self.has_bands(across) else []
        for name in ("fill", "stroke", "dash"):
            if scale := self.scale(name):
                parts += [self.field(name)] if scale in self.discrete else []
            elif name in self.layer:
                read = outermost([self.field(name)], v.Reduce, Column)
                parts += [part for part in read if part.type in ("text", "bool")]
        return tuple(dict.fromkeys(parts))

    def dodges(self, rises: str | None) -> str:
        layer = self.layer
        ends = _box_axes(layer.mark.kind, layer)
        for name in sorted(v.POSITIONS, key=lambda name: name == rises):
            on_dates = layer.mark.kind == "line" and self.scale(name) not in self.discrete
            if name in layer and on_dates and self.field(name).type == "date":
                continue
            spans = rises if f"{name}2" in layer else self.scale(name) and name != rises
            is_bar = name in ends and _SIZES.get(name, "") not in layer and spans
            if is_bar or self.has_bands(name) or self.has_bands(f"{name}2"):
                return name
        message = "`dodge` divides a band, so a position must encode categories or bins"
        raise error(
            "misplaced", message, next(e.span for e in layer.encodings if e.channel == "dodge")
        )
