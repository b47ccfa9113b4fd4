"""Which scales share a legend, and the sample that shows all of them at one value."""

from transpile.core.classes import dataclass
from transpile.ir.build import call, lift
from transpile.ir.expr import Expr
from transpile.ir.marks import Circle, Mark, Paint, Path, Rect, Rule
from transpile.ir.nodes import Transform
from transpile.ir.view import COLORS
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.marks import outlines
from transpile.lower.layout.scaling.ranges import listed_choices
from transpile.lower.layout.scope import ScaleGroup, Scope

SWATCH = 11.0
_DASHED_SWATCH = 28.0
_STROKES = {"ring": 1.5, "line": 3.0}
_OPACITIES = ("opacity", "fill_opacity", "stroke_opacity")
_PENS = ("dash", "stroke_width")
_COMMON = {"name": "legend_swatch", "role": "legend"}


@dataclass(frozen=True)
class Key:
    """The scales that one legend explains, by channel. It has the settings of the `lead`."""

    lead: ScaleGroup
    scales: dict[str, ScaleGroup]

    @property
    def has_entries(self) -> bool:
        return self.lead.discrete or self.lead.type == "threshold"

    @property
    def size(self) -> tuple[float, float]:
        wide = any(pen in self.scales for pen in _PENS) and self.symbol == "line"
        return self.lead.legend.swatch_size or (_DASHED_SWATCH if wide else SWATCH, SWATCH)

    @property
    def symbol(self) -> str:
        marks = {mark for group in self.scales.values() for mark in group.definition.marks}
        if "shape" in self.scales or self.lead.legend.swatch:
            return "shape" if "shape" in self.scales else self.lead.legend.swatch or ""
        if "r" in self.scales or marks <= {"circle", "symbol", "text"}:
            return "ring" if self._only({"stroke", *_PENS}) else "circle"
        bands = "link" in marks and self._only({"fill"})
        lines = marks <= {"line", "rule", "link", "text"} and not bands
        return "line" if lines or self._only(set(_PENS)) else "square"

    def _only(self, channels: set[str]) -> bool:
        painting = (group for name, group in self.scales.items() if name in ("color", *_PENS))
        used = {use.encoding.channel for group in painting for use in group.uses}
        return bool(used) and used <= channels

    def swatch(self, place: Point, outputs: dict[str, Expr], most_radius: Expr) -> Mark:
        """`place` is the middle of its left side. `outputs` are those of the scales."""
        (x, y), (width, height), symbol = place, self.size, self.symbol
        hollow = symbol in _STROKES or (symbol == "shape" and self._only({"stroke"}))
        common = {**_COMMON, "paint": self.paint(outputs, hollow, _STROKES.get(symbol, 1))}
        if symbol == "shape":
            contours = (
                outlines.mapped(outlines.symbol(name), lambda a, b: (4 * a, 4 * b))
                for name in listed_choices(self.scales["shape"])
            )
            shapes, at = tuple(map(outlines.to_outline, contours)), Transform(x=x + width / 2, y=y)
            fields = {"outlines": shapes, "choice": outputs["shape"], "transform": at}
            return Path.from_fields(common | fields)
        if symbol in ("circle", "ring"):
            usual = lift(height / 2 - _STROKES.get(symbol, 0) / 2)
            r = call("min", outputs["r"], most_radius) if "r" in outputs else usual
            return Circle.from_fields({**common, "x": x + width / 2, "y": y, "r": r})
        if symbol == "line":
            return Rule.from_fields({**common, "x": x, "y": y, "x2": x + width, "y2": y})
        box = {"x": x, "y": y - height / 2, "x2": x + width, "y2": y + height / 2}
        return Rect.from_fields(common | box)

    def paint(self, outputs: dict[str, Expr], hollow: bool, width: float) -> Paint:
        muted = self.lead.legend.swatch_color or self.lead.holder.context.look.muted
        color, opacity = outputs.get("color", muted), outputs.get("opacity", lift(1))
        if not hollow:
            return Paint(fill=color, fill_opacity=opacity)
        pen = {"stroke_width": lift(min(width, 2) if "dash" in outputs else width)}
        pen |= {name: outputs[name] for name in _PENS if name in outputs}
        return Paint.from_fields({"stroke": color, "stroke_opacity": opacity, **pen})


def _role(group: ScaleGroup) -> str:
    return (
        "color"
        if group.channel in COLORS
        else "opacity" if group.channel in _OPACITIES else group.channel
    )


def legend_keys(scope: Scope) -> list[Key]:
    """Encodings of one column share a legend, unless the spec gives each settings of its own."""
    groups = [
        group
        for group in scope.context.scales.values()
        if group.definition.legend and not group.keys and group.name in scope.program.definitions
    ]
    silenced = {group.first.field for group in groups if group.guide.hidden}
    shared: dict[object, dict[str, ScaleGroup]] = {}
    for group in groups:
        field, role = group.first.field, _role(group)
        follows = role in ("opacity", *_PENS) and not group.guide.customised
        if group.guide.hidden or (follows and field in silenced):
            continue
        alone = group.type == "threshold" or (
            group.guide.customised and role not in ("color", "shape")
        )
        shared.setdefault((field, group.discrete, alone and role), {}).setdefault(role, group)
    return [Key(_lead(scales), scales) for scales in shared.values()]


def _lead(scales: dict[str, ScaleGroup]) -> ScaleGroup:
    return scales.get("shape") or scales.get("color") or next(iter(scales.values()))
