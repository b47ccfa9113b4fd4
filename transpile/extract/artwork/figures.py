"""A family as one glyph, with a row for each figure, or for each copy in a figure's repeat."""

import math
from collections.abc import Callable, Sequence
from statistics import median
from typing import TypeVar

from transpile.extract import literal
from transpile.extract.artwork import outlines
from transpile.extract.artwork.columns import (
    DEGREE,
    FACTOR,
    PIXEL,
    Columns,
    is_constant,
    progression,
)
from transpile.extract.artwork.families import Family, Free, Member, Posed, Repeated
from transpile.extract.artwork.repeats import Part, Repeat, structure
from transpile.extract.result import Row
from transpile.extract.shapes import Shape
from transpile.extract.vector.forms import alike
from transpile.spec import build
from transpile.spec import tree as s

T = TypeVar("T")
Paints = dict[tuple[int, str], s.Expr]
"""What stands for a channel of a shape's paint, by the shape's place in painting order."""
_DEFAULTS = {"x": 0, "y": 0, "rotate": 0, "scale": 1, "scale_x": 1, "scale_y": 1}


def settings(**values: s.Expr) -> list[s.Property]:
    """Those that have an effect."""
    given = values.items()
    return [build.setting(k, v) for k, v in given if build.constant(v) != _DEFAULTS.get(k, "")]


class _Copies:
    """What differs among the copies of one repeat, in all the figures."""

    def __init__(self, outer: Columns, taken: set[str], counts: Sequence[int]) -> None:
        self.outer, self.inner, self.counts = outer, Columns(taken), counts

    def word(self, values: Sequence[str | None], wish: str) -> s.Expr:
        if all(len(set(own)) == 1 for own in self._split(values)):
            return self.outer.word([own[0] for own in self._split(values)], wish)
        return self.inner.word(values, wish)

    def number(self, values: Sequence[float], wish: str, digits: int = PIXEL) -> s.Expr:
        if all(is_constant(own, digits) for own in self._split(values)):
            return self.outer.number([own[0] for own in self._split(values)], wish, digits)
        return self.inner.number(values, wish, digits)

    def _split(self, values: Sequence[T]) -> list[Sequence[T]]:
        starts = (sum(self.counts[:at]) for at in range(len(self.counts)))
        return [values[start : start + n] for start, n in zip(starts, self.counts, strict=True)]


class FamilyWriter:
    """`draw` writes a part of a motif, and `named` gives a new block its name."""

    def __init__(
        self, family: Family, draw: Callable[[Part, Paints], s.Block], named: Callable[[str], str]
    ) -> None:
        self._family, self._draw, self._named = family, draw, named
        repeated = [member for member in family.members if isinstance(member, Repeated)]
        self._varied = [member for member in repeated if _varies(member)]
        self._taken: set[str] = {"part", "among"}
        self._columns = Columns(self._taken, grouped=bool(self._varied))
        self._inner: dict[str, _Copies] = {}
        self.key = self._key()
        self.place = self._place()
        self.body = [self._member(member) for member in family.members]
        self.body += [self._label()] if family.labels else []

    def rows(self) -> list[Row]:
        rows: list[Row] = []
        for at in range(len(self._family.figures) if self._columns.cells else 0):
            own = {name: cells[at] for name, cells in self._columns.cells.items()}
            rows += [] if self._inner else [own]
            for name, copies in self._inner.items():
                among: Row = {"among": name} if len(self._inner) > 1 else {}
                start = sum(copies.counts[:at])
                rows += (
                    own | among | {key: cells[n] for key, cells in copies.inner.cells.items()}
                    for n in range(start, start + copies.counts[at])
                )
        return rows

    def _key(self) -> str | None:
        """The column that tells figures apart, if they have several rows each."""
        names = [text.text for text in self._family.labels]
        if names and len(set(names)) > 1:
            self._columns.add(names, "name")
        if not self._varied:
            return None
        count = len(self._family.figures)
        return (
            "name" if len(set(names)) == count else self._columns.add(range(1, count + 1), "figure")
        )

    def _place(self) -> list[s.Property]:
        def along(values: list[float], wish: str) -> s.Expr:
            return progression(values, PIXEL) or self._columns.number(values, wish)

        roots = self._family.roots
        return settings(
            x=along([r.real for r in roots], "x"), y=along([r.imag for r in roots], "y")
        )

    def _offsets(self, places: Sequence[complex]) -> tuple[s.Expr, s.Expr]:
        offsets = [place - root for place, root in zip(places, self._family.roots, strict=True)]
        downs = [offset.imag for offset in offsets]
        y = self._columns.number(downs, "height" if max(downs) <= 0 else "drop")
        return self._columns.number([offset.real for offset in offsets], "reach"), y

    def _member(self, member: Member) -> s.Block:
        if isinstance(member, Repeated):
            return self._repeated(member)
        if isinstance(member, Posed):
            x, y = self._offsets(member.places)
            turn = self._columns.number(member.turns, "angle", DEGREE)
            pose = settings(x=x, y=y, rotate=turn, **_scaling(member.scales, self._columns))
            kind, geometry = "path", [*pose, build.setting("d", member.outline.path())]
        else:
            kind, geometry = self._free(member)
        paint = literal.painting(member.shapes[0].paint, **_paints(member.shapes, self._columns))
        return build.block(
            kind, *geometry, *(p for p in paint if (kind, p.name) != ("rule", "fill"))
        )

    def _free(self, member: Free) -> tuple[str, list[s.Property]]:
        shapes = member.shapes
        if all(map(outlines.is_circle, shapes)):
            x, y = self._offsets([complex(*shape.box.centre) for shape in shapes])
            r = self._columns.number([shape.box.width / 2 for shape in shapes], "r")
            return "circle", settings(x=x, y=y, r=r)
        if all(map(outlines.is_straight, shapes)):
            ends = zip(*map(outlines.points_of, shapes), strict=True)
            (x, y), (x2, y2) = (self._offsets(list(map(complex, end))) for end in ends)
            return "rule", list(build.settings(x=x, y=y, x2=x2, y2=y2))
        pairs = zip(shapes, self._family.roots, strict=True)
        paths = [shape.path((root.real, root.imag)) for shape, root in pairs]
        return "path", settings(d=self._columns.word(paths, "outline"))

    def _repeated(self, member: Repeated) -> s.Block:
        repeats, number = member.repeats, self._columns.number
        layouts = [repeat.arrangement for repeat in repeats]
        counts = [len(repeat.copies) for repeat in repeats]
        name = self._named("ring" if layouts[0].angles else "row")
        copies = _Copies(self._columns, self._taken, counts)
        x, y = self._offsets([layout.origin for layout in layouts])
        pose = {
            "x": number([layout.base.real for layout in layouts], "aside"),
            "y": number([layout.base.imag for layout in layouts], "radius"),
        }
        if layouts[0].angles:
            items = settings(x=x, y=y, **self._ring(repeats, copies))
        else:
            across = number([layout.step.real for layout in layouts], "step")
            down = number([layout.step.imag for layout in layouts], "step")
            x, y = (
                build.plus(a, build.times(b, build.call("index")))
                for a, b in ((x, across), (y, down))
            )
            items = settings(x=x, y=y)
            pose["rotate"] = number([math.degrees(a.turn) for a in layouts], "angle", DEGREE)
        pose |= _scaling([scale for layout in layouts for scale in layout.scales], copies)
        content = self._posed(self._motif(repeats, copies), settings(**pose))
        if member not in self._varied:
            return build.block(
                "repeat", *items, *content, subject=number(counts, "copies"), alias=name
            )
        self._inner[name] = copies
        if len(self._varied) > 1:
            items.insert(0, build.setting("where", build.binary("==", build.name("among"), name)))
        return build.block("each", *items, *content, alias=name)

    def _ring(self, repeats: Sequence[Repeat], copies: _Copies) -> dict[str, s.Expr]:
        layouts = [repeat.arrangement for repeat in repeats]
        steps = [step for layout in layouts if (step := layout.angle_step)]
        if len(steps) < len(layouts):
            angles = [angle for layout in layouts for angle in layout.angles]
            return {"rotate": copies.number(angles, "angle", DEGREE)}
        starts = [layout.angles[0] for layout in layouts]
        options = {"start": self._columns.number(starts, "start", DEGREE)}
        if any(step != 360 / n for step, n in zip(steps, copies.counts, strict=True)):
            options["step"] = self._columns.number(steps, "spread")
        given = {key: value for key, value in options.items() if build.constant(value) != 0}
        return {"layout": build.call("ring", **given) if given else build.name("ring")}

    def _motif(self, repeats: Sequence[Repeat], copies: _Copies) -> list[s.Block]:
        motif = repeats[0].motif
        paints = {
            (shape.order, channel): value
            for at, shape in enumerate(motif)
            for channel, value in _paints(
                [c[at] for r in repeats for c in r.copies], copies
            ).items()
        }
        return [self._draw(part, paints) for part in structure(motif)]

    @staticmethod
    def _posed(content: list[s.Block], pose: list[s.Property]) -> list[s.Block]:
        """A lone mark at the origin takes the pose itself."""
        if not pose:
            return content
        first = content[0]
        placed = any(getattr(item, "name", "") in _DEFAULTS for item in first.items)
        if len(content) == 1 and first.kind in ("path", "circle") and not placed:
            return [build.block(first.kind, *pose, *first.items)]
        return [build.block("group", *pose, *content)]

    def _label(self) -> s.Block:
        labels = self._family.labels
        roots = self._family.roots
        offsets = [complex(*text.at) - root for text, root in zip(labels, roots, strict=True)]
        # The middle of a text is only known to within a pixel.
        if alike((offset.real for offset in offsets), 1.2):
            across = round(median(offset.real for offset in offsets))
            offsets = [complex(across, offset.imag) for offset in offsets]
        x, y = self._offsets([root + offset for root, offset in zip(roots, offsets, strict=True)])
        words = self._columns.word([text.text for text in labels], "name")
        return build.block("text", *settings(x=x, y=y, text=words), *literal.lettering(labels[0]))


def _varies(member: Repeated) -> bool:
    """Whether the copies within any one figure differ."""
    for repeat in member.repeats:
        layout = repeat.arrangement
        paints = {tuple(shape.paint for shape in copy) for copy in repeat.copies}
        even = all(is_constant(along, FACTOR) for along in zip(*layout.scales, strict=True))
        if len(paints) > 1 or not even or layout.angles and layout.angle_step is None:
            return True
    return False


def _scaling(scales: Sequence[tuple[float, float]], table: Columns | _Copies) -> dict[str, s.Expr]:
    across, down = zip(*scales, strict=True)
    if all(abs(x - y) <= 0.005 for x, y in scales):
        return {"scale": table.number(down, "size", FACTOR)}
    length = table.number(down, "length", FACTOR)
    return {"scale_x": table.number(across, "breadth", FACTOR), "scale_y": length}


def _paints(shapes: Sequence[Shape], table: Columns | _Copies) -> dict[str, s.Expr]:
    paints = [shape.paint for shape in shapes]
    return {
        "fill": table.word([paint.fill for paint in paints], "fill"),
        "stroke": table.word([paint.stroke for paint in paints], "stroke"),
        "stroke_width": table.number([paint.stroke_width for paint in paints], "thickness", FACTOR),
    }
