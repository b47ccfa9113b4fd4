"""Legends, as ordinary marks."""

from dataclasses import dataclass

from transpile.core.text import text_width
from transpile.ir import tables as t
from transpile.ir.build import call, items, lift, when
from transpile.ir.expr import ONE, ZERO, Column, Expr, Scaled
from transpile.ir.marks import Circle, Mark, Paint, Path, Rect, Rule
from transpile.ir.nodes import SWATCH_STROKES, Group, Legend, Node, Transform
from transpile.ir.scales import Fixed, Scale
from transpile.ir.view import COLORS
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.legend_look import SWATCH, legend_look
from transpile.lower.layout.marks import outlines
from transpile.lower.layout.scaling.ranges import listed_choices
from transpile.lower.layout.scope import ScaleGroup, Scope
from transpile.lower.program import Rows
from transpile.lower.text_forms import to_text

_SWATCH_GAP = 5
_ENTRY_GAP = 16
_SHORTEST_RAMP = 48
_RAMP_LENGTH = 120
_RAMP_STEPS = 40


def _legend_groups(scope: Scope) -> list[ScaleGroup]:
    """Sizes and shapes over one column have one legend, however many marks use them."""
    groups: dict[object, ScaleGroup] = {}
    for group in scope.context.scales.values():
        if group.channel in (*COLORS, "r", "shape") and not (group.guide.hidden or group.keys):
            groups.setdefault((group.channel in COLORS or group.channel, group.first.field), group)
    return [group for group in groups.values() if group.name in scope.program.definitions]


def position_of(group: ScaleGroup) -> str:
    return group.legend.position or "right"


@dataclass
class DrawnLegend:
    """A legend at the origin. `length` runs along its entries."""

    node: Group
    length: Expr
    letters: Expr


class LegendDrawer:
    """`breadth` is the room across the entries of a column, and `length` the room along them."""

    def __init__(
        self, group: ScaleGroup, scope: Scope, breadth: float, length: Expr, in_row: bool
    ) -> None:
        self.group, self.scope, self.breadth, self.in_row = group, scope, breadth, in_row
        self.style = group.legend.label_font.over(scope.context.look.legend_label)
        self.title_style = group.legend.title_font.over(scope.context.look.legend_title)
        self.look = look = legend_look(group)
        self.breadth = breadth = look.room or breadth
        self.letter = round(text_width(1, self.style.size, "label"), 2)
        self.row = look.step if look.step and not in_row else self.style.size + 7
        self.title = words.guide_title(group, scope)
        self.start: Expr = ZERO
        self.nodes: list[Node] = []
        if self.title is not None:
            self.title = words.shortened(self.title, 24 if in_row else breadth / self.letter)
            self.start = (
                call("length", self.title) * (1.1 * self.letter) + 12 if in_row else lift(self.row)
            )
            self.nodes.append(
                words.guide_text(
                    "legend_title",
                    "legend",
                    self.title,
                    (ZERO, lift(self.row / 2)),
                    self.title_style,
                    align="left",
                )
            )
        self.room = length - self.start

    def draw(self) -> DrawnLegend:
        if self.group.discrete or self.group.type == "threshold":
            return self._entries()
        return self._sizes() if self.group.channel == "r" else self._ramp()

    def _text(
        self, name: str, label: Expr, place: Point, rows: Rows | None, align: str = "left"
    ) -> None:
        mark = words.guide_text(name, "legend", label, place, self.style, align=align)
        self.nodes.append(mark.replace(table=rows and rows.name))

    def _plain(self, length: Expr, letters: Expr) -> DrawnLegend:
        node = Group(name="legend", role="legend", span=self.group.span, children=tuple(self.nodes))
        return DrawnLegend(node, self.start + length, letters)

    def _classes(self) -> tuple[Rows, Expr, Expr, Expr, Expr]:
        """Rows, their output and label, how many there are, and the longest label."""
        group = self.group
        if group.discrete:
            rows = words.ticks_of(group, None, "legend_entries")
            key = rows.column("value")
            output = group.apply(key)
            return (
                rows,
                output,
                words.category_label(group, key),
                group.fact("count"),
                words.longest_label(group),
            )
        scale, domain = (
            self.scope.program.definitions[name] for name in (group.name, group.domain.name)
        )
        assert isinstance(scale, Scale) and isinstance(domain, Fixed)
        cuts = [(words.own_labeller(group) or to_text)(cut) for cut in domain.values]
        between = (call("concat", a, " to ", b) for a, b in zip(cuts, cuts[1:], strict=False))
        labels = [call("concat", "< ", cuts[0]), *between, call("concat", "≥ ", cuts[-1])]
        rows, index = self.scope.program.single.expand(lift(len(labels)), "index")
        longest = call("max", *(call("length", label) for label in labels))
        output, label = (call("pick", items(parts), index) for parts in (scale.range, labels))
        return rows.named("legend_entries"), output, label, lift(len(labels)), longest

    def _entries(self) -> DrawnLegend:
        program = self.scope.program
        rows, output, label, count, longest = self._classes()
        indent = self.look.width + self.look.gap
        letters = 20 if self.in_row else (self.breadth - indent) / self.letter
        step = (
            program.value(
                "legend_step", call("min", longest, letters) * self.letter + (indent + _ENTRY_GAP)
            )
            if self.in_row
            else lift(self.row)
        )
        if self.in_row and self.look.step:
            step, letters = lift(self.look.step), (self.look.step - indent) / self.letter
        fit = program.value(
            "legend_rows", call("max", call("floor", call("ratio", self.room, step)), 2)
        )
        limit = program.value("legend_limit", when(call("gt", count, fit), fit - 1, count))
        index = rows.column("index")
        rows = rows.then(t.Filter(test=call("lt", index, limit)))
        label = words.shortened(label, letters)
        if self.in_row and self.look.step:
            x, y = self.start + index * step, lift(self.row / 2)
            after = self.start + limit * step, y
        elif self.in_row:
            rows, (x, y), after = self._side_by_side(rows, label)
        else:
            y, last = (self.start + n * step + self.row / 2 for n in (index, limit))
            x, after = ZERO, (lift(indent), last)
        symbol = _symbol_kind(self.group)
        symbol = symbol if symbol == "shape" else self.look.swatch or symbol
        self.nodes.append(self._swatch(symbol, (x, y), output).replace(table=rows.name))
        self._text("legend_label", label, (x + indent, y), rows)
        rest = call("concat", "+", call("format_number", count - limit, ","), " more")
        self._text("legend_rest", when(call("gt", count, limit), rest, ""), after, None)
        drawn = self._plain(call("min", count, fit) * step, longest + indent / self.letter)
        native = self.look.usual and not self.group.ramp and self.group.channel != "r"
        if self.group.discrete and native:
            drawn.node = Legend.model_validate(
                {
                    **vars(drawn.node),
                    "scale": self.group.name,
                    "form": "row" if self.in_row else "column",
                    "symbol": symbol,
                    "symbol_size": SWATCH,
                    "row_height": self.row,
                    "limit": limit,
                    "rest": rest,
                    "label": label,
                    "label_style": self.style,
                    "title": self.title,
                    "title_style": self.title_style,
                }
            )
        return drawn

    def _side_by_side(self, rows: Rows, label: Expr) -> tuple[Rows, Point, Point]:
        """Each entry is as wide as its label. Gives where each starts, and where the last ends."""
        rows, width = rows.derive(
            "width",
            call("length", label) * self.letter + (self.look.width + self.look.gap + _ENTRY_GAP),
        )
        rows, end = rows.window((), t.Measure(name="end", reducer="sum", value=width), None, 0)
        measure = t.Measure(name="legend_length", reducer="sum", value=width)
        total, y = self.scope.program.summary(rows, measure), lift(self.row / 2)
        return rows, (self.start + end - width, y), (self.start + total, y)

    def _swatch(self, symbol: str, place: Point, output: Expr) -> Mark:
        (x, y), group = place, self.group
        paint = Paint(fill=output if group.channel in COLORS else self.scope.context.look.muted)
        if symbol in SWATCH_STROKES:
            paint = Paint(stroke=paint.fill, stroke_width=lift(SWATCH_STROKES[symbol]))
        common = {"name": "legend_swatch", "role": "legend", "paint": paint}
        if symbol == "shape":
            contours = (
                outlines.mapped(outlines.symbol(name), lambda a, b: (4 * a, 4 * b))
                for name in listed_choices(group)
            )
            shapes = tuple(map(outlines.to_outline, contours))
            twin = _color_twin(group)
            if twin:
                colour = twin.apply(Column(name="value", type="text"))
                paint = Paint(stroke=colour) if _only_outlines(twin) else Paint(fill=colour)
            return Path.model_validate(
                {
                    **common,
                    "paint": paint,
                    "outlines": shapes,
                    "choice": output,
                    "transform": Transform(x=x + self.look.width / 2, y=y),
                }
            )
        width, half = self.look.width, self.look.height / 2
        if symbol in ("circle", "ring"):
            usual = lift(half - SWATCH_STROKES.get(symbol, 0) / 2)
            r = call("min", output, self.row / 2) if group.channel == "r" else usual
            return Circle.model_validate({**common, "x": x + width / 2, "y": y, "r": r})
        if symbol == "line":
            return Rule.model_validate({**common, "x": x, "y": y, "x2": x + width, "y2": y})
        return Rect.model_validate(
            {**common, "x": x, "y": y - half, "x2": x + width, "y2": y + half}
        )

    def _labels(self, count: int, scale: str) -> tuple[Rows, Column, Expr]:
        rows = words.ticks_of(self.group, lift(self.look.ticks or count), "legend_ticks", scale)
        value = rows.column("value")
        labeller = words.own_labeller(self.group)
        letters = max(self.breadth - 20, 28) / self.letter
        return (
            rows,
            value,
            (
                words.shortened(labeller(value), letters)
                if labeller
                else words.measure_label(self.group, value, letters)
            ),
        )

    def _ramp(self) -> DrawnLegend:
        group, program = self.group, self.scope.program
        scale = program.definitions[group.name]
        assert isinstance(scale, Scale)
        length = self.look.length or _RAMP_LENGTH * (1.5 if self.in_row else 1)
        if not self.in_row:
            length = min(length, max(round(program.estimate(self.room, length)), _SHORTEST_RAMP))
        ends = (0.0, length) if self.in_row else (length, 0.0)
        domain = program.definitions[scale.domain]
        stops = len(domain.values) if isinstance(domain, Fixed) else 2
        places = tuple(lift(ends[0] + (ends[1] - ends[0]) * i / (stops - 1)) for i in range(stops))
        ruler = scale.replace(name=program.reserve("legend_scale"), range=places, unknown=None)
        strip = Fixed(name=program.reserve("legend_ends"), values=tuple(map(lift, ends)))
        ramp = Scale(
            name=program.reserve("legend_ramp"), kind="linear", domain=strip.name, range=scale.range
        )
        for definition in (ruler, strip, ramp):
            program.define(definition)
        rows, step = program.single.expand(lift(_RAMP_STEPS), "step")
        size, start = length / _RAMP_STEPS, self.start + (8 if self.in_row else 4)
        paint = Paint(fill=Scaled(scale=ramp.name, value=(step + 0.5) * size, type="text"))
        # Each slice runs on under the next, so that no seam shows.
        near, far = start + step * size, start + call("min", step + 2, _RAMP_STEPS) * size
        box = (
            (near, lift(2), far, lift(2 + SWATCH))
            if self.in_row
            else (ZERO, near, lift(SWATCH), far)
        )
        self.nodes.append(
            Rect(
                name="legend_ramp",
                role="legend",
                table=rows.named("ramp_steps").name,
                x=box[0],
                y=box[1],
                x2=box[2],
                y2=box[3],
                paint=paint,
            )
        )
        rows, value, label = self._labels(
            3 if self.in_row else min(4, round(length / 30)), ruler.name
        )
        if group.type == "log":
            label = words.sparse_on_log(
                group, value, label, lift(length), 45 if self.in_row else 16
            )
        along = start + Scaled(scale=ruler.name, value=value)
        if self.in_row:
            self._text("legend_label", label, (along, lift(SWATCH + 11)), rows, "center")
        else:
            self._text("legend_label", label, (lift(SWATCH + _SWATCH_GAP), along), rows)
        return self._plain(lift(length + 16), lift(9))

    def _sizes(self) -> DrawnLegend:
        group, program = self.group, self.scope.program
        rows, value, label = self._labels(3, group.name)
        rows, r = rows.derive("r", group.apply(value))
        rows = rows.then(t.Filter(test=call("gt", r, 0)))
        if group.type == "log":
            rows = rows.then(
                t.Filter(test=call("ne", words.sparse_on_log(group, value, lift("x"), ONE, 45), ""))
            )
        needs = (
            2 * r + call("length", label) * self.letter + 16
            if self.in_row
            else call("max", 2 * r + 4, self.row)
        )
        rows, end = rows.window((), t.Measure(name="end", reducer="sum", value=needs), None, 0)
        rows = rows.then(t.Filter(test=call("le", end, self.room)))
        widest, length = (
            call("coalesce", program.summary(rows, t.Measure(name=name, reducer="max", value=v)), 0)
            for name, v in (("legend_radius", r), ("legend_length", end))
        )
        x, y = (
            (self.start + end - needs + r, lift(self.row / 2))
            if self.in_row
            else (widest, self.start + end - needs / 2)
        )
        paint = Paint(stroke=self.scope.context.look.muted)
        if self.look.swatch == "circle":
            paint = Paint(fill=group.legend.swatch_color or self.scope.context.look.muted)
        self.nodes.append(
            Circle(name="legend_circle", role="legend", table=rows.name, x=x, y=y, r=r, paint=paint)
        )
        self._text(
            "legend_label", label, (x + (r if self.in_row else widest) + self.look.gap, y), rows
        )
        return self._plain(length, 7 + 2 * widest / self.letter)


def _symbol_kind(group: ScaleGroup) -> str:
    marks = set(group.definition.marks)
    if group.channel == "shape":
        return "shape"
    if group.channel == "r" or marks <= {"circle", "symbol", "text"}:
        return "ring" if _only_outlines(group) else "circle"
    bands = "link" in marks and all(use.encoding.channel == "fill" for use in group.uses)
    return "line" if marks <= {"line", "rule", "link", "text"} and not bands else "square"


def _only_outlines(group: ScaleGroup) -> bool:
    return all(use.encoding.channel == "stroke" for use in group.uses)


def _color_twin(group: ScaleGroup) -> ScaleGroup | None:
    """The colour scale over the same categories: one legend then shows both."""
    others = group.holder.context.scales.values()
    alike = (g for g in others if g.channel in COLORS and g.discrete and not g.keys)
    return next((g for g in alike if g.first.field == group.first.field and group.discrete), None)


def shown_legends(scope: Scope) -> list[ScaleGroup]:
    """A legend of both shapes and colours stands for both scales."""
    groups = _legend_groups(scope)
    twins = [_color_twin(group) for group in groups if group.channel == "shape"]
    return [group for group in groups if group not in twins]
