"""What radars and polar areas share: names round the rim, a scale outwards, and their guides."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean, median, pstdev

from transpile.core import colors
from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Drawing, Point, Text
from transpile.extract.vector import numbers
from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.layers import Reading, encoded, keyword, pixels
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.round.circles import Dial, fitting, off_ray, reach_of, signed, towards
from transpile.extract.vector.round.radial import Radial
from transpile.extract.vector.round.sectors import is_solid
from transpile.extract.vector.round.slice_labels import continues, joined
from transpile.extract.vector.round.webs import Guide, Lattice, Web
from transpile.spec import build
from transpile.spec import tree as s

_AXIS_GAP = 8
"""In pixels: from the rim to the labels of an angle axis."""


def with_bent_words(texts: Sequence[Text]) -> list[Text]:
    """Words that follow a curve may have been saved letter by letter."""
    words: list[list[Text]] = []
    for text in sorted(texts, key=lambda text: text.order):
        last = words[-1][-1] if words else None
        letters = last and all(len(t.text) == 1 and t.text.isalpha() for t in (last, text))
        if last and letters and (last.angle or text.angle) and last.box.distance(text.box) < 3:
            words[-1].append(text)
        else:
            words.append([text])
    return [
        (
            replace(
                first, text="".join(t.text for t in word), box=Bounds.union(t.box for t in word)
            )
            if len(word) > 1
            else first
        )
        for word in words
        for first in word[:1]
    ]


def spoke_labels(
    lattice: Lattice, centre: Point, reaches: Sequence[float], rim: float, texts: Sequence[Text]
) -> tuple[dict[int, Text], list[Text]]:
    """The name past the marks in each direction, if half of them have one; and all their lines."""

    def cost(place: int, text: Text) -> float:
        aside = off_ray(text.box, centre, lattice.angle(place))
        middle = math.dist(centre, text.box.centre)
        fits = middle > 0.9 * reaches[place] and reach_of(text.box, centre) < 1.4 * rim + text.size
        wide = min(1.5 * text.size + 0.05 * rim, math.radians(lattice.step) * middle / 2)
        return aside + abs(middle - rim) / 20 if fits and aside < wide else math.inf

    best: dict[int, Text] = {}
    for family in grouped(texts, lambda t: round(t.size) if t.text else 0):
        pairs = [(cost(place, t), place, t) for place in range(lattice.count) for t in family]
        chosen: dict[int, Text] = {}
        for gap, place, text in sorted(pairs, key=lambda pair: pair[:2]):
            if gap < math.inf and place not in chosen and text not in chosen.values():
                chosen[place] = text
        best = max(best, chosen, key=len)
    if len(best) < max(3, lattice.count / 2):
        return {}, []
    used = list(best.values())
    for place, text in best.items():
        lines = [text]
        while more := [t for t in texts if t not in used and any(continues(a, t) for a in lines)]:
            lines, used = lines + more, used + more
        best[place] = joined(lines)
    return best, used


def frame_radius(labels: dict[float, Text], centre: Point, rim: float, drawing: Drawing) -> float:
    """A little more than the rim, if that puts the labels of an angle axis where these are."""
    radii = [rim + more for more in range(0, round(0.15 * rim), 2)] if labels else []
    best = min(radii, key=lambda r: _axis_miss(labels, centre, r) + (r > rim), default=rim)
    return fitting(centre, best, drawing)


def _axis_miss(labels: dict[float, Text], centre: Point, radius: float) -> float:
    """An axis slides its labels from centred at the top to flush at the sides."""
    misses = []
    for angle, text in labels.items():
        x, y = towards(centre, angle, radius + _AXIS_GAP)
        across, down = towards((0, 0), angle, 1)
        x += max(-1, min(3 * across, 1)) * text.box.width / 2
        if text.angle:
            misses.append(abs(reach_of(text.box, centre) - radius - _AXIS_GAP))
        else:
            misses.append(math.dist(text.box.centre, (x, y + down * 0.35 * text.box.height)))
    return fmean(misses)


@dataclass
class Frame:
    """Writes the scales and guides of a polar plot. `category` is the column round the rim."""

    web: Web
    dial: Dial
    rim: float
    scale: Radial
    reading: Reading
    category: str
    labels: dict[float, Text] = field(default_factory=dict)
    """By their direction."""

    @property
    def hole(self) -> float:
        """The radius at which the scale begins."""
        return max(self.scale.zero, 0) if self.scale.kind != "log" else 0

    @property
    def domain(self) -> list[float]:
        if self.scale.relative:
            return [0, 1]
        scale = self.scale
        ticks = [number.value for number in scale.ticks.values()]
        return [
            next(
                (tick for tick in ticks if abs(scale.radius(tick) - end) < 0.7),
                scale.rounded(scale.value(end), end, 2),
            )
            for end in (self.hole, self.rim)
        ]

    def guides(self, listed: bool = False) -> list[s.Block]:
        """Scales, axes and whatever lies under the marks. Spokes may be `listed` in degrees."""
        options = [keyword("type", self.scale.kind)] * (self.scale.kind != "linear")
        options.append(build.setting("domain", self.domain))
        if self.hole > 1 or self.rim != self.dial.radius:
            options += build.settings(range=[self.dial.length(at) for at in (self.hole, self.rim)])
        blocks = [build.block("scale", *options, subject=build.name("radius"))]
        blocks += [self._angle_axis(listed), self._radius_axis()]
        return blocks + self._rings()

    def over_marks(self) -> list[s.Block]:
        """Labels that stand where no axis would put them."""
        return self._names() + self._ticks()

    @property
    def _names_are_on_axis(self) -> bool:
        """Unless they are clearly better centred on a circle of their own."""
        centre = self.dial.centre
        if not self.labels:
            return True
        spread = pstdev(math.dist(text.box.centre, centre) for text in self.labels.values())
        return _axis_miss(self.labels, centre, self.dial.radius) < spread + 3

    @property
    def _ticks_are_on_axis(self) -> bool:
        """An axis has them just inside their rings, to the right of where the frame begins."""

        def is_near(text: Text, value: float) -> bool:
            x, y = self._tick_place(value, self.dial.start)
            near = math.dist(text.box[:2], (x + 4, y + 2)) < 1.2 * text.size
            return near and self.scale.radius(value) > 1

        return all(is_near(text, number.value) for text, number in self.scale.ticks.items())

    def _tick_place(self, value: float, angle: float) -> Point:
        return towards(self.dial.centre, angle, self.scale.radius(value))

    def _angle_axis(self, listed: bool) -> s.Block:
        grid = bool(self.web.spokes)
        named = bool(self.labels) and self._names_are_on_axis
        if not (named or grid):
            return build.hidden("axis", "angle")
        items = [build.setting("grid", grid)]
        items += _pen(self.web.spokes[0].piece, "grid_color", "grid_width") if grid else []
        if listed:
            items += build.settings(
                ticks=sorted({round(one.angle) % 360 for one in self.web.spokes})
            )
        if not named:
            items.append(build.setting("label", ""))
        else:
            items += _label_look(list(self.labels.values()))
            turns = (abs(signed(2 * (t.angle - a + 90))) for a, t in self.labels.items())
            items += build.settings(rotate=90) * (max(turns) < 10)
        return build.block("axis", *items, subject=build.name("angle"))

    def _radius_axis(self) -> s.Block:
        ticks = self.scale.ticks
        if not ticks or not self._ticks_are_on_axis:
            return build.hidden("axis", "radius")
        values = list(ticks.values())
        items = [*build.settings(ticks=[number.value for number in values], grid=False)]
        items += numbers.label_format([text.text for text in ticks], values)
        return build.block("axis", *items, *_label_look(list(ticks)), subject=build.name("radius"))

    def _names(self) -> list[s.Block]:
        if self._names_are_on_axis:
            return []
        texts = list(self.labels.values())
        reach = median(math.dist(self.dial.centre, text.box.centre) for text in texts)
        place = [encoded("angle", self.category), build.setting("radius", self.dial.length(reach))]
        return [build.block("text", *place, self.name, *lettering(texts))]

    @property
    def name(self) -> s.Property:
        """The text of a mark that writes each category once."""
        return build.setting("text", build.call("first", build.name(self.category)))

    def _ticks(self) -> list[s.Block]:
        ticks = self.scale.ticks
        if not ticks or self._ticks_are_on_axis:
            return []
        angle = round(self.scale.angle) % 360
        places = {text: self._tick_place(number.value, angle) for text, number in ticks.items()}
        dx, dy = (
            round(median(t.box.centre[i] - at[i] for t, at in places.items())) for i in (0, 1)
        )
        level = self.reading.column("tick")
        words = numbers.label_text(level, [text.text for text in ticks], list(ticks.values()))
        moves = [build.setting(key, move) for key, move in (("dx", dx), ("dy", dy)) if move]
        if turn := next(iter(ticks)).angle:
            moves.append(build.setting("rotate", turn))
        text = build.block(
            "text",
            build.setting("angle", angle),
            encoded("radius", level),
            *moves,
            build.setting("text", words),
            *lettering(list(ticks)),
        )
        listed = s.Param(level, _nth([number.value for number in ticks.values()]))
        return [build.block("repeat", listed, text, subject=len(ticks))]

    def _rings(self) -> list[s.Block]:
        blocks: list[s.Block] = []
        paper = self.reading.paper
        for ring in sorted(self.web.rings, key=lambda ring: -ring.radius):
            if is_solid(ring.piece) and (ring.piece.paint.fill != paper or blocks):
                paint = ring.piece.paint
                outermost = ring.radius > min(ring.piece.box.width, ring.piece.box.height) / 2.2
                seen = colors.blend([paper, paint.fill or paper], paint.fill_opacity * outermost)
                size = self.dial.length(ring.radius)
                blocks.append(self._ring(ring, size, *build.settings(fill=seen, stroke=None)))
        lined = [ring for ring in self.web.rings if ring.piece.paint.stroke]
        for family in grouped(lined, lambda ring: (ring.piece.paint.stroke, not ring.lattice)):
            radii = Web(self.web.centre, family).levels
            size = _nth([self.dial.length(radius) for radius in radii])
            if len(radii) > 1 and alike((r / n for n, r in enumerate(radii, 1)), 0.7):
                step = build.percent(round(100 * radii[-1] / len(radii) / self.dial.radius, 1))
                size = build.times(build.plus(build.call("index"), 1), step)
            pen = _pen(family[0].piece, "stroke", "stroke_width")
            if dash := family[0].piece.paint.dash:
                pen.append(build.setting("dash", [pixels(length) for length in dash]))
            ring_mark = self._ring(family[0], size, build.setting("fill", None), *pen)
            repeated = build.block("repeat", ring_mark, subject=len(radii))
            blocks.append(repeated if len(radii) > 1 else ring_mark)
        return blocks

    def _ring(self, ring: Guide, size: s.Expr, *paint: s.Property) -> s.Block:
        behind = build.setting("behind", True)
        if not ring.lattice:
            return build.block("circle", build.setting("r", size), *paint, behind)
        around = [encoded("angle", self.category), *build.settings(radius=size, closed=True)]
        return build.block("line", *around, *paint, behind)


def _nth(values: Sequence[build.Value]) -> s.Expr:
    if len(values) == 1:
        return build.lift(values[0])
    return s.Index(build.lift(values), build.call("index"))


def _pen(piece: Piece, colour: str, width: str) -> list[s.Property]:
    paint = piece.paint
    alpha = f"{round(255 * paint.stroke_opacity):02x}" * (paint.stroke_opacity < 1)
    found = [build.setting(colour, f"{paint.stroke or piece.colour}{alpha}")]
    return [*found, build.setting(width, round(paint.stroke_width, 1))]


def _label_look(texts: list[Text]) -> list[s.Property]:
    keys = {"font_size": "label_size", "font_weight": "label_weight", "fill": "label_color"}
    look = lettering([text for text in texts if text.text] or texts)
    return [build.setting(keys[item.name], item.value) for item in look if item.name in keys]
