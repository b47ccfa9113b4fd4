"""The ticks of a continuous scale, and their labels: on an axis, a ring or a legend."""

from transpile.core.classes import dataclass
from transpile.core.text import text_width
from transpile.ir.build import call, items, lift, number_of, when
from transpile.ir.expr import ZERO, Column, Expr
from transpile.ir.nodes import TextStyle
from transpile.ir.routines import member, run
from transpile.lower.layout.copies import varies
from transpile.lower.layout.guides import guide_text as words
from transpile.lower.layout.guides.guide_text import Labeller
from transpile.lower.layout.guides.tick_steps import label_step, least_step
from transpile.lower.layout.scaling.domains import DEFAULT_TICKS, is_niced
from transpile.lower.layout.scope import ScaleGroup
from transpile.lower.text_forms import is_year

_GAP_ALONG = 8
_GAP_BETWEEN_LINES = 3
_IN_FULL = {1e3: "1,000", 1e4: "10,000", 1e5: "100,000"}


@dataclass(frozen=True)
class Ticks:
    """Ticks stand at `values`, or else at those for `count`. `label` reads the column `value`.

    `width` is the widest label's, in pixels, and does not depend on the guide's length.
    """

    label: Expr
    width: Expr
    count: Expr | None = None
    values: Expr | None = None


@dataclass(frozen=True)
class TickChooser:
    """Labels follow one another along the `length` if `in_line`, and are stacked otherwise.

    They have `breadth` pixels each, if that is fixed. `scale` stands in for the group's.
    """

    group: ScaleGroup
    style: TextStyle
    wanted: Expr
    length: Expr
    in_line: bool
    breadth: float | None = None
    scale: str | None = None

    def choose(self, listed: tuple[Expr, ...] | None = None) -> Ticks:
        if self.group.value_type == "date":
            ticks = self._dates()
        elif self.group.definition.durations and self.group.type not in ("log", "symlog"):
            ticks = self._durations()
        else:
            ticks = self._powers() if self.group.type in ("log", "symlog") else self._numbers()
        if listed is None:
            return ticks
        label = self._labeller(self._domain)(self._value)
        written = map(self._labeller(self.group.values()), listed)
        return Ticks(label, self._width(words.widest(items(written))), values=items(listed))

    @property
    def _value(self) -> Column:
        return Column(name="value", type=self.group.value_type)

    @property
    def _domain(self) -> Expr:
        return self.group.fact("domain").replace(scale=self.scale or self.group.name)

    @property
    def _rough_count(self) -> Expr:
        """A count that the margins can depend on."""
        holder = self.group.holder
        unknown = varies(holder, self.wanted) or holder.context.margins.moves(self.wanted)
        return lift(DEFAULT_TICKS) if unknown else self.wanted

    def _labeller(self, domain: Expr) -> Labeller:
        group = self.group
        if special := self._special_labeller():
            return special
        if group.value_type == "date":
            plan = run("plan_dates", domain, self._rough_count, 0)
            return lambda value: run("date_label", value, plan)
        if group.type in ("log", "symlog"):
            return lambda value: run("log_label", value, domain)
        if limit := self._shortened_from():
            return lambda value: run("brief_label", value, domain, limit)
        return lambda value: run("tick_label", value, domain)

    def _special_labeller(self) -> Labeller | None:
        """The spec's own, or one that the meaning of the values calls for."""
        group = self.group
        if (own := words.own_labeller(group)) or group.value_type == "date":
            return own
        if group.definition.stack == "normalize":
            return lambda value: call("format_number", value, "~%")
        return (lambda value: call("format_number", value, "d")) if self._has_years() else None

    def _has_years(self) -> bool:
        return any(is_year(use.field) for use in self.group.uses)

    def _shortened_from(self) -> float | None:
        """The least power of ten that has no room to be written in full."""
        ems = (self.breadth or 1e3) / words.em(self.style)
        return next((power for power, text in _IN_FULL.items() if text_width(text) > ems), None)

    def _width(self, ems: Expr) -> Expr:
        group, pixels = self.group, words.em(self.style) * ems
        name = f"{group.channel}_label_width"
        return words.named(
            group, "label_width", words.over_copies("max", name, pixels, group.holder)
        )

    def _room(self, width: Expr) -> Expr:
        """For so many labels."""
        pitch = width + _GAP_ALONG if self.in_line else self.style.size + _GAP_BETWEEN_LINES
        return call("ratio", self.length, pitch)

    def _planned_width(self, plan: Expr) -> Expr:
        plan = words.named(self.group, "plan", plan)
        label = self._labeller(member(plan, "ends"))
        return self._width(words.widest(items(label(member(plan, n)) for n in ("inner", "outer"))))

    def _numbers(self) -> Ticks:
        group, ends = self.group, self.group.values()
        label = self._labeller(self._domain)(self._value)
        least = least_step(group, label, ends)
        planning = ends, self._rough_count, least, is_niced(group, bool(group.definition.domain))
        if self._has_years() and not words.own_labeller(group):
            width = self._width(lift(text_width("2000")))
        elif self._special_labeller() or self._shortened_from():
            width = self._planned_width(run("plan_ticks", *planning))
        else:
            width = self._width(run("tick_width", *planning))
        # Ticks crowd at one end of a curved scale.
        exponent = group.definition.exponent or (0.5 if group.type == "sqrt" else 1)
        room = self._room(width) * (exponent if 0 < exponent <= 1 else 0.3)
        room = room if (known := number_of(room)) is None else lift(round(known))
        count = run("count_ticks", self._domain, self.wanted, room, least)
        return Ticks(label, width, count)

    def _durations(self) -> Ticks:
        group, label = self.group, self._labeller(self._domain)
        low, high = (call(end, group.values()) for end in ("first", "last"))
        # Ticks have parts of a second only on a short axis.
        part = when(call("lt", call("abs", high - low), 10_000), 125, 0)
        ends = (label(1000 * call("floor", end / 1000) + part) for end in (low, high))
        width = self._width(words.widest(items(ends)))
        values = run(
            "duration_ticks", self._domain, call("min", self._room(width), 1.4 * self.wanted)
        )
        return Ticks(label(self._value), width, values=words.named(group, "values", values))

    def _powers(self) -> Ticks:
        group, value, domain = self.group, self._value, self._domain
        label = self._labeller(domain)(value)
        if self._special_labeller():
            width = self._planned_width(run("plan_log_ticks", group.values()))
        else:
            width = self._width(run("log_width", group.values()))
        room = self._room(width)
        if group.type == "symlog":
            return Ticks(
                label,
                width,
                values=words.named(group, "values", run("symlog_ticks", domain, room / 1.3)),
            )
        shown = run("has_log_label", value, domain, words.named(group, "room", room))
        if least := number_of(label_step(group, label, domain)):
            shown = call("and", shown, call("ge", value, least))
        count = call("max", run("count_ticks", domain, self.wanted, room, 0), 3)
        return Ticks(when(shown, label, ""), width, count)

    def _dates(self) -> Ticks:
        group, value, own = self.group, self._value, self._special_labeller()
        least = least_step(group, own(value) if own else ZERO, ZERO)
        plan = run("plan_dates", group.values(), self._rough_count, least)
        plan = words.named(group, "plan", plan)
        label = own or (lambda date: run("date_label", date, plan))
        # A label of the spec's own may take another form at the start of a month.
        wide = run("wide_tick", plan) if group.guide.label else member(plan, "wide")
        width = self._width(call("text_width", label(wide)))
        shown = run("has_date_label", value, plan, self._room(width))
        return Ticks(when(shown, label(value), ""), width, member(plan, "ticks"))
