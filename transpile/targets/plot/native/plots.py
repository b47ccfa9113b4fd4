"""One call of Plot.plot: its marks, scales and margins."""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.core.text import BOLD
from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Column, Expr
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import Js
from transpile.targets.native import Marks, NotNative, Plot
from transpile.targets.plot.native import parts
from transpile.targets.plot.native.domains import Domains
from transpile.targets.plot.native.facets import Cells, title_marks
from transpile.targets.plot.native.guides import Axis, axis_of
from transpile.targets.plot.native.margins import Margins, widest_at_hand
from transpile.targets.plot.native.marks import MarkWriter, dodge_slots
from transpile.targets.plot.native.paint import paint, varies, with_arrow
from transpile.targets.plot.native.rows import Levels, levels_over, source_rows
from transpile.targets.plot.native.scales import Settings, is_open_ended, key_of, position
from transpile.targets.plot.native.shapes import SIZES, Placing, Shape

_TITLE_ROOM, _SIDE_MARGINS = 18, 60
_FEW = 20
"""Of more categories, labels may have to be thinned, in their order."""


@dataclass(frozen=True)
class Box:
    """In pixels. `size` is the width and height with the default options and the rows at hand."""

    left: Expr
    top: Expr
    width: Expr
    height: Expr
    size: tuple[float, float]


class PlotWriter:
    """`facets` are Plot's own. Other `levels` repeat the plot, for rows that pass `tests`."""

    def __init__(
        self,
        domains: Domains,
        plot: Plot,
        box: Box,
        levels: Levels,
        tests: Mapping[Expr, Expr],
        facets: tuple[Cells, ...] = (),
    ) -> None:
        self.domains, self.code, self.plot, self.box = domains, domains.code, plot, box
        self.levels, self.tests, self.facets = levels, tests, facets
        self.is_overlaid = False
        self.sides: set[str] = set()
        """Those that have an axis."""
        if plot.polar:
            raise NotNative("polar coordinates", plot.panel.span)
        view = self.code.view
        used = [view.scale(e.scale) for m in plot.marks for e in m.layer.encodings if e.scale]
        self.scales = list(dict.fromkeys(used))
        self.roles: dict[str, v.ScaleDef] = {}
        for scale in self.scales:
            if key := scale.channel[0] if scale.channel[0] in "xy" else key_of(scale):
                self.roles.setdefault(key, scale)
        self.banded = "".join(axis for axis in "xy" if self._has_bands(axis))
        self.split = self._split()
        self.wrap = self._title_width()
        self.headed = not self.wrap and self._is_headed()
        title = (
            [title_marks(plot, bool(facets), self.wrap)] if plot.title and not self.headed else []
        )
        behind = sorted(plot.marks, key=lambda marks: not marks.layer.mark.behind)
        self.shapes = [self._shape(marks) for marks in (*behind, *title)]
        self.shapes[-1].only_first = bool(title) and bool(title[0].keys)
        domains.shapes += self.shapes
        self.writers: list[MarkWriter] = []
        width, height = map(self.code.read, (box.width, box.height))
        self.margins = Margins(domains, width, height, box.size)

    def _shape(self, marks: Marks) -> Shape:
        self.code.span = marks.layer.span
        rows = source_rows(self.code, marks.source, self.levels)
        return Shape(marks, rows, rows)

    def _title_width(self) -> Expr | None:
        """That at which titles wrap, if those at hand are wider than their cells."""
        width, room = self.box.width - _SIDE_MARGINS, self.box.size[0] - _SIDE_MARGINS
        for cells in self.facets:
            width, room = call("ratio", width, cells.columns), room / cells.shape[0]
        title, table = self.plot.title, self.plot.source.table
        is_wide = title and BOLD * widest_at_hand(self.code, table, title) > room
        return width * 0.75 if is_wide else None

    def _is_headed(self) -> bool:
        """Whether the axis of a row of facets can show their titles."""
        if len(self.facets) != 1 or self.facets[0].split.layout != "row":
            return False
        plain = self.plot.panel.title_font == v.FontDef()
        return plain and self.plot.title == self.facets[0].split.by

    def _has_bands(self, axis: str) -> bool:
        """Whether some mark needs the categories to have a width."""
        layers = (marks.layer for marks in self.plot.marks if axis in marks.layer)
        return (
            axis in self.roles
            and self.roles[axis].discrete
            and any(
                one.dodges == axis or one.mark.kind == "rect" and SIZES[axis] not in one
                for one in layers
            )
        )

    def _split(self) -> str | None:
        """Plot dodges by making facets of the categories, if nothing has to run across them."""
        layers = [marks.layer for marks in self.plot.marks]
        for axis in "xy":
            spreads = any(one.mark.kind == "area" and SIZES[axis] in one for one in layers)
            scale = self.roles.get(axis)
            if not (
                scale and scale.discrete and (spreads or any(o.dodges == axis for o in layers))
            ):
                continue
            slots = {e.field for one in layers if (e := one.encoding("dodge"))}
            crossing = any(
                one.runs == axis or f"{axis}2" in one or axis not in one for one in layers
            )
            taken = any(f"f{axis}" in cells.channels() for cells in self.facets)
            if not (
                crossing or taken or len(slots) > 1 - spreads or self.plot.title and not self.facets
            ):
                return axis
        return None

    def prepare(self) -> None:
        code = self.code
        for shape in self.shapes:
            code.span = shape.layer.span
            dividing = levels_over(code, shape.marks.source, self.levels)
            reads = any(map(varies, shape.marks.fields))
            for cells in self.facets:
                shape.channels |= cells.channels() if cells.level in dividing and reads else {}
            Placing(
                code, shape, self.split, "".join(a for a in "xy" if a in self.roles), self.banded
            ).place()
            paint(code, shape)
            for part in with_arrow(code, shape):
                self.writers.append(writer := MarkWriter(self.domains, part, self.roles))
                writer.prepare([level.by for level in dividing], self.split)
        for axis in "xy":
            self._rank_by_mark(axis)
        for scale in self.scales:
            if scale.stack and is_open_ended(scale):
                raise NotNative("stacks on a `domain` with an `auto` end", scale.span)

    def _rank_by_mark(self, axis: str) -> None:
        """Where a bar's length orders its category, Plot's `sort` option says so."""
        scale, other = self.roles.get(axis), v.OTHER_AXIS[axis]
        if not (scale and scale.sort and scale.sort.by) or scale.domain or scale.share:
            return
        uses = self.domains.uses(scale)
        owner = next((shape for shape, given in uses if given.place == scale.sort.of), None)
        if not (owner and owner.kind == "bar" and (length := owner.layer.encoding(other))):
            return
        alike = all(s.source == owner.source and e.field == scale.field for s, e in uses)
        alone = owner.marks.keys == [scale.field] and owner.layer.stack in (None, "zero")
        plain = not (self.levels or self.split or any(s.layer.runs for s, _ in uses))
        few = len(self.code.plan.seen(scale)) <= _FEW
        if length.field == scale.sort.by and alike and alone and plain and few:
            owner.fixed["sort"] = js.record({axis: "-" * scale.sort.descending + other})
            self.domains.ranked.add(scale.name)

    def write(self, others: Mapping[str, parts.Scale | str]) -> parts.Plot:
        """`others` are the scales that are no positions, or their variables. Settles margins."""
        scales: list[parts.Scale] = []
        marks: list[parts.Mark] = []
        for axis in "xy":
            if scale := self.roles.get(axis):
                self._position(scale, axis, scales, marks)
            elif any(axis in shape.shares for shape in self.shapes):
                whole: Settings = {"domain": [0, 1] if axis == "x" else [1, 0]}
                scales.append(_scale(axis, whole, Axis(axis, "", hidden=True)))
        scales += self._facet_scales()
        for writer in self.writers:
            self.code.span = writer.layer.span
            dividing = levels_over(self.code, writer.shape.marks.source, self.levels)
            reads = any(map(varies, writer.shape.marks.fields))
            marks += writer.write(
                [self.tests[d.by] for d in dividing if d.by in self.tests and reads]
            )
            self.margins.take_in(writer.shape)
        options = parts.Options.of({"clip": True} if self.plot.panel.clip else {})
        for key, other in others.items():
            if isinstance(other, str):
                options[key] = other
            else:
                scales.append(other)
        if self.plot.title and not self.facets:
            self.margins.options.setdefault("marginTop", 34)
        said = (scale for scale in scales if scale.options or scale.guide or scale.legend)
        return parts.Plot(options, tuple(said), tuple(marks))

    def _position(
        self, scale: v.ScaleDef, axis: str, scales: list[parts.Scale], marks: list[parts.Mark]
    ) -> None:
        key = f"f{axis}" if axis == self.split else axis
        length = self.code.read(self.box.width if axis == "x" else self.box.height)
        options = position(self.domains, scale, length, self.plot.panel.clip)
        if scale.discrete:
            options = self._categories(scale, key) | options
        elif scale.share or self.tests and not scale.free:
            options |= {} if "domain" in options else {"share": scale.share or scale.name}
        if scale.type == "time" and self._inferred(scale):
            del options["type"]
        if key == "y" and self.facets and self.plot.title and not self.headed:
            options["insetTop"] = _TITLE_ROOM + (10 if self.wrap else 0)
        if key == "x" and not scale.discrete and any(c.shape[0] > 2 for c in self.facets):
            options.setdefault("inset", 8)  # Or the labels of neighbours meet.
        guide = axis_of(self.domains, scale, key, self._inferred(scale))
        cells = 1
        for facet in self.facets:
            cells *= facet.shape["xy".index(axis)]
        self.margins.make_room(guide, scale, cells)
        scales.append(_scale(key, options, guide))
        marks += guide.marks()
        self.sides |= set() if guide.hidden else {guide.side}
        if axis == self.split:
            scales.append(self._within_split(axis))

    def _categories(self, scale: v.ScaleDef, key: str) -> Settings:
        shapes = [w.shape for w in self.writers]
        banded = any(
            s.kind in ("bar", "cell") and key in s.channels and s.rises != key for s in shapes
        )
        typed = scale.field.type != "text" or scale.padding or self.is_overlaid
        options: Settings = {}
        if (typed or key in self.banded) and not banded and len(key) == 1:
            sized = any(SIZES[key] in shape.layer for shape in shapes)
            wide = key in self.banded or scale.type == "band" and not sized
            options["type"] = "band" if wide else "point"
        if scale.name in self.domains.ranked:
            return options
        narrowed = [self.code.accessor(test) for test in self.tests.values()] if scale.free else []
        domain: Js = (
            self.domains.listing(scale, narrowed) if narrowed else self.domains.categories(scale)
        )
        return options | {"domain": domain}

    def _within_split(self, axis: str) -> parts.Scale:
        options: Settings = {}
        if dodged := next((shape for shape in self.shapes if shape.layer.dodges == axis), None):
            options = {"type": "band"} if dodged.kind != "bar" else {}
            options["domain"] = dodge_slots(self.domains, dodged)
            padding = dodged.layer.mark.dodge_padding
            options |= {"padding": padding} if padding else {}
        return _scale(axis, options, Axis(axis, "", hidden=True))

    def _inferred(self, scale: v.ScaleDef) -> str | None:
        """The name of the one column that all marks give Plot by name."""
        uses = [(s, e) for s, e in self.domains.uses(scale) if e.scale == scale.name]
        by_name = all(
            e.field == scale.field and shape.kind != "rect" and not self.split for shape, e in uses
        )
        return scale.field.name if by_name and isinstance(scale.field, Column) else None

    def _facet_scales(self) -> list[parts.Scale]:
        scales = []
        for cells in self.facets:
            for key in cells.channels():
                domain: Settings = (
                    {} if cells.split.layout == "grid" else {"domain": cells.level.values}
                )
                guide: Settings = {"label": None} if self.headed else {"axis": None}
                scales.append(parts.Scale(key, parts.Options.of(domain), parts.Options.of(guide)))
        return scales


def _scale(key: str, options: Settings, axis: Axis) -> parts.Scale:
    return parts.Scale(key, parts.Options.of(options), parts.Options.of(axis.guide()))
