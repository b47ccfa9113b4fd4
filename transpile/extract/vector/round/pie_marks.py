"""Writes the marks of one ring: its slices, labels and leader lines."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import median

from transpile.extract.vector.forms import Piece, alike, grouped
from transpile.extract.vector.layers import Reading, encoded, keyword, pixels
from transpile.extract.vector.legends import colour_distance
from transpile.extract.vector.mark_labels import lettering
from transpile.extract.vector.paints import finish
from transpile.extract.vector.round.circles import Dial, signed
from transpile.extract.vector.round.label_places import Rule, rule_for, side_of
from transpile.extract.vector.round.rings import Ring
from transpile.extract.vector.round.slice_labels import Labels, Leader
from transpile.spec import build
from transpile.spec import tree as s


@dataclass
class RingWriter:
    """`amount` and `category` are columns. `derived` gathers the columns that the marks need.

    `reach` is the radius of slices that differ in it. The legend of `reordered` slices lists them
    in another order.
    """

    ring: Ring
    dial: Dial
    reading: Reading
    amount: str
    category: str
    derived: dict[str, s.Expr]
    number: int = 0
    reach: s.Property | None = None
    reordered: bool = False

    def portion(self) -> str:
        """The column that has each slice's share, whatever the amounts add up to."""
        column = self.reading.column("portion")
        self.derived[column] = build.minus(build.name("end"), build.name("start"))
        return column

    def _middle(self) -> s.Expr:
        column = self.reading.column("middle" if self._is_on_dial else f"middle_{self.number}")
        halfway = build.times(self.ring.turn / 2, build.plus(*map(build.name, ("start", "end"))))
        self.derived[column] = build.plus(halfway, self.ring.start)
        return build.name(column)

    def _along(self, function: str, length: build.Value) -> s.Expr:
        return build.times(length, build.call(function, build.call("radians", self._middle())))

    @property
    def _is_on_dial(self) -> bool:
        return (self.ring.start, self.ring.turn) == (self.dial.start, self.dial.turn)

    def _piled(self) -> list[s.Property]:
        piled = [encoded("angle", self.amount), keyword("stack", "normalize")]
        if not self.reordered:
            return piled
        self._middle()
        return [*piled, keyword("order", "start")]

    def _moved(self, dx: build.Value = 0, dy: build.Value = 0) -> list[s.Property]:
        """Further, by as much as this pie stands away from the frame's centre."""
        away = (round(a - b) for a, b in zip(self.ring.centre, self.dial.centre, strict=True))
        moves = zip(("dx", "dy"), map(build.plus, (dx, dy), away), strict=True)
        return [build.setting(key, move) for key, move in moves if build.constant(move) != 0]

    def _outwards(self, length: build.Value) -> list[s.Property]:
        if build.constant(length) == 0:
            return self._moved()
        return self._moved(self._along("sin", length), self._along("cos", build.minus(0, length)))

    def slices(self, pieces: Sequence[Piece], pull: build.Value) -> list[s.Block]:
        """`pull` is how far each is pulled out."""
        ring, length = self.ring, self.dial.length
        items = self._piled()
        if not self._is_on_dial:
            self._middle()
            items = [
                build.setting(key, build.plus(build.times(ring.turn, build.name(end)), ring.start))
                for key, end in (("angle", "start"), ("angle2", "end"))
            ]
        if self.reach:
            items += [build.setting("radius", length(ring.inner)), self.reach]
        elif ring.inner or abs(ring.outer - self.dial.radius) > 1:
            items += build.settings(radius=length(ring.inner), radius2=length(ring.outer))
        items += self._outwards(pull)
        fill = encoded("fill", self.category)
        items += [fill, *finish(pieces, fill)]
        gap = math.radians(ring.padding) * ring.outer
        if gap > 0.8 and not pieces[0].paint.stroke:
            items += build.settings(stroke=self.reading.paper, stroke_width=pixels(gap))
        unscaled = [build.hidden("axis", "radius")] if self.reach and self.reach.encoded else []
        return [*unscaled, build.block("arc", *items), *self._lid()]

    def _lid(self) -> list[s.Block]:
        lid = self.ring.lid
        if not lid:
            return []
        if lid.piece.paint.fill == self.reading.paper and lid.outer == self.ring.inner:
            return []
        fill = build.setting("fill", lid.piece.paint.fill)
        size = build.setting("r", pixels(lid.outer))
        return [build.block("circle", size, *self._moved(), fill, *finish([lid.piece], fill))]

    def labels(self, labels: Labels, words: s.Expr, leaders: Sequence[Leader]) -> list[s.Block]:
        """Small slices may have their labels outside, or have none."""
        ring, shares = self.ring, self.ring.shares

        def zone(place: int) -> str:
            if place not in labels:
                return "none"
            one = ring.slices[place]
            return "in" if math.dist(one.centre, labels[place].box.centre) < one.outer else "out"

        rising = sorted(range(len(shares)), key=shares.__getitem__)
        zones = grouped(rising, zone)
        if [place for places in zones for place in places] != rising:
            zones = [max(grouped(labels, zone), key=len)]
        marks = []
        for n, places in enumerate(zones):
            tests = [
                build.binary(test, build.name(self.portion()), round(limit, 3))
                for test, others, end in ((">=", zones[:n], 0), ("<", zones[n + 1 :], -1))
                if others
                for limit in [(shares[places[end]] + shares[others[-1 - end][-1 - end]]) / 2]
            ]
            if places[0] in labels:
                own = [leader for leader in leaders if leader.place in places]
                led = own if zone(places[0]) == "out" else []
                marks += self._written({p: labels[p] for p in places}, words, tests, led)
        return marks

    def _written(
        self, labels: Labels, words: s.Expr, tests: list[s.Expr], leaders: Sequence[Leader]
    ) -> list[s.Block]:
        slices = self.ring.slices
        rule = rule_for([(slices[p].middle, text) for p, text in labels.items()], self.ring.centre)
        look = lettering(list(labels.values()))
        own = [colour_distance(text.fill, slices[p].piece.colour) for p, text in labels.items()]
        if median(own) < 12 and len({text.fill for text in labels.values()}) > 1:
            look = [*(item for item in look if item.name != "fill"), encoded("fill", self.category)]
        look = [build.setting("text", words), *self._turned(labels), *look]
        if self.reach:
            beyond = median(
                math.dist(self.ring.centre, text.box.centre) - slices[place].outer
                for place, text in labels.items()
            )
            place = [*self._at_middle(), replace(self.reach, name="radius", options=())]
            return [
                build.block("text", *_where(tests), *place, *self._outwards(round(beyond)), *look)
            ]
        marks = self._leaders(leaders, tests, rule)
        if not (rule.edge or rule.out or rule.height):
            angle = self._piled() if self._is_on_dial and not tests else self._at_middle()
            place = [*angle, build.setting("radius", self.dial.length(rule.radius))]
            moved = self._moved(0, round(rule.dy))
            return [*marks, build.block("text", *_where(tests), *place, *moved, *look)]
        for side, test in ((1, "<"), (-1, ">=")):
            if all(side_of(slices[place].middle) != side for place in labels) and tests:
                continue
            where = _where(
                [build.binary(test, build.call("mod", self._middle(), 360), 180), *tests]
            )
            dy = build.plus(self._along("cos", -round(rule.height)), round(rule.dy))
            place = self._moved(side * round(rule.out), dy)
            if not rule.height:
                place[:0] = *self._at_middle(), build.setting(
                    "radius", self.dial.length(rule.radius)
                )
            if rule.edge:
                place.append(keyword("align", "right" if rule.edge == side else "left"))
            marks.append(build.block("text", *where, *place, *look))
        return marks

    def _at_middle(self) -> list[s.Property]:
        return [build.setting("angle", self._middle())]

    def _turned(self, labels: Labels) -> list[s.Property]:
        """For labels that run along their slices, or across them; never upside down."""
        for turn in (90, 0):
            misses = [
                abs(signed(2 * (text.angle - self.ring.slices[place].middle + turn))) / 2
                for place, text in labels.items()
            ]
            if max(misses) < 5 and not alike((text.angle for text in labels.values()), 1):
                upright = build.call("mod", build.plus(self._middle(), 90 - turn), 180)
                return [build.setting("rotate", build.minus(upright, 90))]
        return []

    def _leaders(self, leaders: Sequence[Leader], tests: list[s.Expr], rule: Rule) -> list[s.Block]:
        if not leaders:
            return []
        outer, piece = self.ring.outer, leaders[0].piece
        stroke = build.setting("stroke", piece.colour)
        if len({leader.piece.colour for leader in leaders}) > 1:
            stroke = encoded("stroke", self.category)
        pen = [stroke, build.setting("stroke_width", pixels(piece.paint.stroke_width))]
        reach = median(math.dist(self.ring.centre, leader.points[-1]) for leader in leaders)
        bend = max(rule.height or min(rule.radius, reach), outer)
        middle, length = self._middle(), self.dial.length
        ray = build.settings(
            angle=middle, angle2=middle, radius=length(outer), radius2=length(bend)
        )
        marks = [build.block("rule", *_where(tests), *ray, *self._moved(), *pen)]
        if rule.out > 4 and reach > bend + 2:
            x, y = self._along("sin", round(bend)), self._along("cos", -round(bend))
            out = build.times(round(rule.out - 3), build.call("sign", self._along("sin", 1)))
            ends = {"x": x, "x2": out if rule.height else build.plus(x, out), "y": y, "y2": y}
            level = [build.setting(k, build.plus(build.percent(50), at)) for k, at in ends.items()]
            marks.append(build.block("rule", *_where(tests), *level, *self._moved(), *pen))
        return marks


def _where(tests: Sequence[s.Expr]) -> list[s.Property]:
    if len(tests) > 1:
        return _where([build.binary("and", *tests[:2]), *tests[2:]])
    return [build.setting("where", test) for test in tests]
