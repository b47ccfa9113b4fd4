"""Writes a plot: its marks, in one frame or, where their scales differ, in several."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.frontends.vegalite import guides, ranges
from transpile.frontends.vegalite.canvas import SIDES, Canvas
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.marks import MarkWriter
from transpile.frontends.vegalite.parts import Chain
from transpile.frontends.vegalite.positions import NAMES
from transpile.frontends.vegalite.scales import Scale, Scales
from transpile.frontends.vegalite.selected import followed_domain
from transpile.frontends.vegalite.selects import Selects
from transpile.frontends.vegalite.sorting import ASCENDING
from transpile.frontends.vegalite.tables import Tables
from transpile.frontends.vegalite.units import POSITIONS
from transpile.frontends.vegalite.views import Plot
from transpile.spec import build as b
from transpile.spec import tree as s


@dataclass
class Box:
    """A view: its size, what it holds, and about how far its guides reach out on each side."""

    width: s.Expr
    height: s.Expr
    items: list[s.Item]
    rooms: Counter[str] = field(default_factory=Counter)
    canvas: Canvas | None = None


@dataclass
class _Frame:
    scales: dict[str, Scale]
    layers: list[EncodedUnit]


class PlotWriter:
    """In a `crowd` of views, axes are told their room: only the chart's margins are measured."""

    def __init__(
        self,
        plot: Plot,
        layers: Sequence[EncodedUnit],
        scales: Scales,
        tables: Tables,
        config: Config,
        selects: Selects,
    ) -> None:
        self.selects = selects
        self.plot, self.layers, self.scales, self.tables = plot, layers, scales, tables
        self.canvas = Canvas(plot.parts, layers, scales, config)
        self.view = Chain([*(part["view"] for part in plot.parts), *config.view])
        self.rooms: Counter[str] = Counter()
        self._with_axes: list[Scale] = []
        self._titles: list[s.Block] = []

    def box(self, crowd: bool) -> Box:
        frames = [self._items(frame, crowd) for frame in self._frames()]
        items: list[s.Item] = (
            frames[0] if len(frames) == 1 else [b.block("frame", *f) for f in frames]
        )
        width, height = self.canvas.lengths.values()
        items = [*self.selects.settings(self.layers, items), *self._backdrop(), *items]
        items += self._titles
        return Box(width, height, items, self.rooms, self.canvas)

    def _frames(self) -> list[_Frame]:
        frames: list[_Frame] = []
        for layer in self.layers:
            found = {name.removesuffix("2"): self.scales.of(f) for name, f in layer.fields.items()}
            own = {name: scale for name, scale in found.items() if scale and name in POSITIONS}
            if not frames or any(frames[-1].scales.get(n, own[n]) is not own[n] for n in own):
                frames.append(_Frame({}, []))
            frames[-1].scales.update(own)
            frames[-1].layers.append(layer)
        return frames

    def _backdrop(self) -> list[s.Item]:
        view = self.view
        fill, stroke, width = view["fill"], view["stroke"], view["strokeWidth"].number(1)
        cartesian = any(name in layer.fields for layer in self.layers for name in SIDES)
        outlined = cartesian and width > 0 and stroke.text("") not in ("", "transparent")
        if not outlined and not fill:
            return []
        settings: ranges.Settings = {"fill": fill.text("") or None}
        settings |= {"stroke": stroke.text()} if outlined else {}
        settings |= {"stroke_width": width} if outlined and width != 1 else {}
        return [self.plot.part.locate(b.block("rect", *b.settings(**settings)))]

    def _items(self, frame: _Frame, crowd: bool) -> list[s.Item]:
        items: list[s.Item] = []
        if any(layer.kind == "arc" or "theta" in layer.fields for layer in frame.layers):
            items.append(b.setting("coord", b.name("polar")))
        clips = [*(layer.props["clip"].flag() for layer in frame.layers), self.view["clip"].flag()]
        if any(clips) or any("param" in x.options["domain"] for x in frame.scales.values()):
            items.append(b.setting("clip", True))
        for channel, scale in frame.scales.items():
            name, at = b.name(NAMES.get(channel, channel)), scale.first.field.part
            if settings := self._scale(scale, frame):
                items.append(at.locate(b.block("scale", *b.settings(**settings), subject=name)))
            is_pie = channel == "theta" and all(u.layer.kind == "arc" for u in scale.uses)
            if not (self.canvas.config.plain and is_pie and scale.rises):
                items.append(at.locate(self._axis(scale, name, crowd)))
        for layer in frame.layers:
            items += MarkWriter(layer, self.canvas, self.tables).blocks()
        return items

    def _scale(self, scale: Scale, frame: _Frame) -> ranges.Settings:
        channel, options = scale.channel, scale.options
        settings = ranges.typed(scale) | scale.domain_settings(self.canvas.lengths.get(channel))
        settings |= followed_domain(scale, self.selects)
        if scale.discrete:
            inner, outer = scale.paddings()
            own = [options[f"padding{end}"] for end in ("", "Inner", "Outer")]
            own += [v for k, v in self.canvas.config.scale.members.items() if "Padding" in k]
            outer = min(outer, 1)  # Vega makes room for more, but then spreads the categories out.
            padding = outer if scale.type == "point" else [inner, outer]
            settings["padding"] = self.canvas.config.look(padding, *own)
            if "domain" not in settings and scale.order()[1] == ASCENDING:
                settings["sort"] = ASCENDING
        if given := ranges.given_range(scale):
            degrees = math.degrees if channel == "theta" else float
            whole = [end.value in SIDES.values() if end.is_text else False for end in given]
            ends = zip(given, whole, strict=True)
            settings["range"] = [b.percent(100) if w else degrees(e.number()) for e, w in ends]
        elif options["rangeMin"] or options["rangeMax"]:
            usual = (
                (b.percent(100), 0)
                if channel == "y" and not scale.discrete
                else (0, b.percent(100))
            )
            settings["range"] = ranges.number_range(scale, *usual)
            if channel == "theta":
                turn = options["rangeMin"].number(0), options["rangeMax"].number(math.tau)
                settings["range"] = [math.degrees(end) for end in turn]
        if scale.reversed:
            settings["reverse"] = True
        if scale.home.free:
            settings["share"] = None
        elif any(use.layer not in frame.layers for use in scale.uses):
            settings["share"] = self.scales.share(scale)
        return settings

    def _axis(self, scale: Scale, name: s.Name, crowd: bool) -> s.Block:
        channel, axis = scale.channel, None
        if channel in SIDES and scale not in self._with_axes:
            second = any(other.channel == channel for other in self._with_axes)
            axis = guides.axis(scale, self.canvas.lengths[channel], second)
        if axis is None:
            return b.hidden("axis", name.name)
        self._with_axes.append(scale)
        self._titles += axis.marks
        self.rooms[axis.side] = max(self.rooms[axis.side], int(axis.room))
        settings = axis.settings | ({"room": scale.look(axis.room + 4)} if crowd else {})
        return b.block("axis", *b.settings(**settings), subject=name)
