"""One legend, as ordinary marks: a list of entries, a ramp of colours, or samples of sizes."""

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.build import call, items, lift, number_of, when
from transpile.ir.expr import FALSE, TRUE, ZERO, Const, Expr, Scaled
from transpile.ir.marks import Circle, Paint, Rect
from transpile.ir.nodes import Group, Legend, Node
from transpile.ir.routines import member, run
from transpile.ir.scales import Fixed, Scale
from transpile.ir.selections import Pick
from transpile.lower.layout.boxes import Point
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.category_labels import check_labels
from transpile.lower.layout.guides.swatches import SWATCH, Key
from transpile.lower.layout.guides.tick_labels import TickChooser, Ticks
from transpile.lower.layout.guides.ticks import listed_rows
from transpile.lower.layout.scope import Scope
from transpile.lower.program import Rows
from transpile.lower.text_forms import from_key, to_text

_SWATCH_GAP = 5
_ENTRY_GAP = 16
_SHORTEST_RAMP = 48
_RAMP_LENGTH = 120
_RAMP_STEPS = 40


@dataclass(frozen=True)
class DrawnLegend:
    """A legend at the origin."""

    node: Group
    width: Expr
    height: Expr


class LegendDrawer:
    """It has a `room` of some width and height, and runs `across` that or down it.

    Only a list of entries can leave the direction to the generated code.
    """

    def __init__(self, key: Key, scope: Scope, room: Point, across: Expr) -> None:
        self.key, self.group, self.scope, self.across = key, key.lead, scope, across
        self.given, look, self.in_row = key.lead.legend, scope.context.look, across == TRUE
        self.style = self.given.label_font.over(look.legend_label)
        self.room = (
            (lift(self.given.room), room[1]) if self.given.room and across == FALSE else room
        )
        self.gap = _SWATCH_GAP if self.given.label_gap is None else self.given.label_gap
        self.row = self.given.step if self.given.step and not self.in_row else self.style.size + 7
        self.nodes: list[Node] = []
        self.title_size: Point = (ZERO, ZERO)
        if (title := words.guide_title(self.group, scope)) is not None:
            style = self.given.title_font.over(look.legend_title)
            title = words.wrapped("legend_title", title, self.room[0], style, scope)
            further = words.further_lines(title, style)
            width = call("ceil", words.em(style) * call("text_width", title))
            self.title_size = width, further + self.row
            place = ZERO, (further + self.row) / 2
            self.nodes.append(
                words.guide_text("legend_title", "legend", title, place, style, align="left")
            )
        # Where a ramp or the samples begin.
        titled_row = self.title_size[0] + 12 if title is not None else ZERO
        self.start = titled_row if self.in_row else self.title_size[1]

    def draw(self) -> DrawnLegend:
        if self.key.has_entries:
            return self._entries()
        return self._ramp() if set(self.key.scales) - {"opacity"} == {"color"} else self._samples()

    def _text(
        self, name: str, label: Expr, place: Point, rows: Rows | None, align: str = "left"
    ) -> None:
        mark = words.guide_text(name, "legend", label, place, self.style, align=align)
        self.nodes.append(mark.replace(table=rows and rows.name))

    def _plain(self, length: Expr, breadth: Expr) -> DrawnLegend:
        node = Group(name="legend", role="legend", span=self.group.span, children=tuple(self.nodes))
        if self.in_row:
            return DrawnLegend(node, self.start + length, call("max", breadth, self.title_size[1]))
        return DrawnLegend(node, call("max", breadth, self.title_size[0]), self.start + length)

    def _outputs(self, value: Expr) -> dict[str, Expr]:
        return {role: group.apply(value) for role, group in self.key.scales.items()}

    def _classes(self) -> tuple[Rows, dict[str, Expr], Expr, Expr, Expr]:
        """Rows, their outputs and label, how many there are, and a list of labels to measure."""
        group, program = self.group, self.scope.program
        if group.discrete:
            rows, label = words.ticks_of(group, None, "legend_entries"), words.category_label(group)
            return (
                rows,
                self._outputs(words.KEY),
                label,
                call("size", group.values()),
                words.label_list(group),
            )
        scale, domain = (program.definitions[name] for name in (group.name, group.domain.name))
        assert isinstance(scale, Scale) and isinstance(domain, Fixed)
        cuts = [(words.own_labeller(group) or to_text)(cut) for cut in domain.values]
        between = (call("concat", a, " to ", b) for a, b in zip(cuts, cuts[1:], strict=False))
        texts = [call("concat", "< ", cuts[0]), *between, call("concat", "≥ ", cuts[-1])]
        labels = program.value("legend_labels", items(texts))
        rows, index = program.single.expand(lift(len(texts)), "index")
        outputs = dict.fromkeys(self.key.scales, call("pick", items(scale.range), index))
        label = call("pick", labels, index, kind="text")
        return rows.named("legend_entries"), outputs, label, lift(len(texts)), labels

    def _entries(self) -> DrawnLegend:
        rows, outputs, label, count, labels = self._classes()
        indent = self.key.size[0] + self.gap
        room: Expr = items(self.room)
        if not isinstance(self.across, Const):
            room = self.scope.program.value("room", room)
        measures = items((indent, self.row)), items(self.title_size), room
        placing = run("place_legend", labels, count, words.em(self.style), *measures, self.across)
        plan = self.scope.program.value("legend", placing)
        shown, index = member(plan, "shown"), rows.column("index")
        rows, label = rows.then(t.Filter(test=call("lt", index, shown))), run(
            "fit_label", label, plan
        )
        (x, y), after = self._place(plan, index), self._place(plan, shown)
        if self.in_row and not self.given.step:
            rows, x = self._side_by_side(rows, plan, count, label, x)
        if x != ZERO:
            rows, x = rows.derive("x", x)
        rows, y = rows.derive("y", y)
        swatch = self.key.swatch((x, y), outputs, lift(self.row / 2))
        self.nodes.append(swatch.replace(table=rows.name))
        self._text("legend_label", label, (x + indent, y), rows)
        rest = run("legend_rest", member(plan, "rest"))
        self._text("legend_rest", rest, (after[0] + indent, after[1]), None)
        if self.group.discrete:
            check_labels(self.group, "the legend", member(plan, "cut"), shown=shown)
        node = Legend(name="legend", span=self.group.span, limit=shown, children=tuple(self.nodes))
        node = node.replace(picks=self._picks())
        return DrawnLegend(node, member(plan, "width"), member(plan, "height"))

    def _picks(self) -> tuple[Pick, ...]:
        picks = (pick for group in self.key.scales.values() for pick in group.legend.picks)
        value = from_key(words.KEY, self.group.value_type)
        return tuple(dict.fromkeys(pick.replace(fields=(value,)) for pick in picks))

    def _place(self, plan: Expr, index: Expr) -> Point:
        x = ZERO if self.across == FALSE else run("entry_x", index, plan)
        if self.given.step and self.in_row:
            x = member(plan, "left") + call("rem", index, member(plan, "columns")) * self.given.step
        return x, run("entry_y", index, plan)

    def _side_by_side(
        self, rows: Rows, plan: Expr, count: Expr, label: Expr, x: Expr
    ) -> tuple[Rows, Expr]:
        """If all entries are in one row, each is as wide as its own label."""
        own = words.em(self.style) * call("text_width", label) + (
            self.key.size[0] + self.gap + _ENTRY_GAP
        )
        rows, width = rows.derive("width", own)
        rows, end = rows.window((), t.Measure(name="end", reducer="sum", value=width), None, 0)
        one_row = call("le", count, member(plan, "columns"))
        return rows.derive("x", when(one_row, member(plan, "left") + end - width, x))

    def _ticks(self, count: int, length: Expr, scale: str) -> tuple[Rows, Ticks]:
        wanted, breadth = lift(self.given.tick_count or count), number_of(self.room[0] - 20)
        breadth = None if self.in_row else breadth
        ticks = TickChooser(
            self.group, self.style, wanted, length, self.in_row, breadth, scale
        ).choose()
        if ticks.values is not None:
            return listed_rows(self.group, ticks.values, "legend_ticks", scale), ticks
        return words.ticks_of(self.group, ticks.count, "legend_ticks", scale), ticks

    def _ramp(self) -> DrawnLegend:
        group, program = self.group, self.scope.program
        scale = program.definitions[group.name]
        assert isinstance(scale, Scale)
        length = self.given.length or _RAMP_LENGTH * (1.5 if self.in_row else 1)
        if not self.in_row:
            room = program.estimate(self.room[1] - self.row - 12, length)
            length = min(length, max(round(room), _SHORTEST_RAMP))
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
        count = 3 if self.in_row else min(4, round(length / 30))
        rows, ticks = self._ticks(count, lift(length), ruler.name)
        start = self.start + (call("max", ticks.width / 2, 8) if self.in_row else 4)
        self._strip(ramp, start, length)
        along = start + Scaled(scale=ruler.name, value=rows.column("value"))
        if self.in_row:
            self._text("legend_label", ticks.label, (along, lift(SWATCH + 11)), rows, "center")
            return self._plain(ticks.width + length, lift(SWATCH + self.row))
        self._text("legend_label", ticks.label, (lift(SWATCH + _SWATCH_GAP), along), rows)
        return self._plain(lift(length + 16), ticks.width + (SWATCH + _SWATCH_GAP))

    def _strip(self, ramp: Scale, start: Expr, length: float) -> None:
        rows, step = self.scope.program.single.expand(lift(_RAMP_STEPS), "step")
        size = length / _RAMP_STEPS
        paint = Paint(fill=Scaled(scale=ramp.name, value=(step + 0.5) * size, type="text"))
        # Each slice runs on under the next, so that no seam shows.
        near, far = start + step * size, start + call("min", step + 2, _RAMP_STEPS) * size
        thick = lift(SWATCH)
        x, y, x2, y2 = (near, lift(2), far, thick + 2) if self.in_row else (ZERO, near, thick, far)
        table = rows.named("ramp_steps").name
        self.nodes.append(
            Rect(
                name="legend_ramp", role="legend", table=table, x=x, y=y, x2=x2, y2=y2, paint=paint
            )
        )

    def _samples(self) -> DrawnLegend:
        """A few round values, each with a circle of its radius or with a swatch."""
        key, program, room = self.key, self.scope.program, self.room[not self.in_row] - self.start
        scale = key.scales.get("r", self.group).name
        # Samples stand in a list and not along a ruler, so only `room` limits them, below.
        most = max(8, 3 * (self.given.tick_count or 0))
        rows, ticks = self._ticks(3, lift(most * (60 if self.in_row else self.row)), scale)
        outputs = self._outputs(rows.column("value"))
        across, down = (lift(side / 2) for side in key.size)
        if "r" in outputs:
            rows, across = rows.derive("r", outputs["r"])
            rows, down = rows.then(t.Filter(test=call("gt", across, 0))), across
        if "stroke_width" in outputs:
            rows = rows.then(t.Filter(test=call("gt", outputs["stroke_width"], 0)))
        if self.group.type == "log":
            rows = rows.then(t.Filter(test=call("ne", ticks.label, "")))
        label_width = words.em(self.style) * call("text_width", ticks.label)
        needs = (
            2 * across + label_width + 16 if self.in_row else call("max", 2 * down + 4, self.row)
        )
        rows, end = rows.window((), t.Measure(name="end", reducer="sum", value=needs), None, 0)
        rows = rows.then(t.Filter(test=call("le", end, room)))
        widest, length = (
            (
                value
                if number_of(value)
                else call(
                    "coalesce",
                    program.summary(rows, t.Measure(name=name, reducer="max", value=value)),
                    0,
                )
            )
            for name, value in (("legend_radius", across), ("legend_length", end))
        )
        breadth = call("max", 2 * widest, self.row) if "r" in outputs else lift(self.row)
        x, y = (
            (self.start + end - needs + across, breadth / 2)
            if self.in_row
            else (widest, self.start + end - needs / 2)
        )
        if "r" in outputs:
            hollow = self.given.swatch != "circle" and not {"color", "opacity"} & set(outputs)
            paint = key.paint(outputs, hollow, 1)
            sample: Node = Circle(
                name="legend_circle", role="legend", x=x, y=y, r=across, paint=paint
            )
        else:
            sample = key.swatch((x - across, y), outputs, ZERO)
        self.nodes.append(sample.replace(table=rows.name))
        beside = (across if self.in_row else widest) + self.gap
        self._text("legend_label", ticks.label, (x + beside, y), rows)
        return self._plain(length, breadth if self.in_row else 2 * widest + self.gap + ticks.width)
