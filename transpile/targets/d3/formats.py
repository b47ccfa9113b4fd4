"""One function for an axis's labels, which also serves to measure the room that they need.

A user who changes it then changes both.
"""

from collections.abc import Iterator
from functools import partial

from transpile.ir import tables as t
from transpile.ir.build import call, items, lift
from transpile.ir.expr import Call, Column, Expr, Local, ScaleInfo, Var
from transpile.ir.nodes import Axis
from transpile.ir.passes.tidy import in_order
from transpile.ir.routines import member, run
from transpile.ir.scales import Extent, Fixed, Scale
from transpile.ir.walk import all_nodes, columns_in, descendants, found, references, swap
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module

_DOMAIN = Local(name="domain", type="list")


def name_formats(module: Module) -> None:
    nodes = all_nodes(module.chart.children)
    formats = [_Format(module, axis) for axis in nodes if isinstance(axis, Axis)]
    formats = [one for one in formats if one.is_shared]
    values = tuple(d for d in module.chart.definitions if isinstance(d, t.Value))
    plans: dict[Expr, Call] = {
        Var(name=named.name, type="record"): named.value
        for named in values
        if isinstance(named.value, Call) and named.value.function.startswith("plan_")
    }
    calls = dict.fromkeys(part for part in descendants(values) if isinstance(part, Call))
    for usual in (part for part in calls if part.function == "tick_width"):
        unnamed = usual.replace(function="plan_ticks", type="record")
        plans[unnamed] = unnamed
    for plan, planning in plans.items():
        fitting = [(one, width) for one in formats for width in one.widths(plan) if width in calls]
        domains = _domains(module, references(planning.args[0]))
        for one, width in fitting:
            if domains & _domains(module, [one.domain]):
                module.shorthands[width] = partial(one.width, plan, planning)
                module.axis_labels[one.axis] = {one.label: one.use}


def _domains(module: Module, names: list[str]) -> set[str]:
    """Of numbers or dates, that these are or that they come from."""
    needed = in_order(module.definitions, names)
    return {d.name for d in needed if isinstance(d, Extent | Fixed)}


class _Format:
    def __init__(self, module: Module, axis: Axis) -> None:
        self.module, scale = module, module.find(axis.scale, Scale)
        self.axis, self.domain, self.label = axis.name, scale.domain, _words(axis.label)
        self.ends = ScaleInfo(scale=scale.name, fact="domain", type="list")
        self.preferences = f"format_{scale.name}", f"format_{axis.name}"
        self.name: js.Js | None = None
        self.reads_domain = self.ends in found(ScaleInfo, self.label)
        read = [column.name for column in columns_in(self.label)]
        self.is_shared = not (scale.discrete or scale.keys) and read == ["value"]

    def at(self, value: Expr, ends: Expr) -> Expr:
        def given(part: Expr) -> Expr | None:
            return value if isinstance(part, Column) else ends if part == self.ends else None

        return swap(self.label, given)

    def widths(self, plan: Expr) -> Iterator[Expr]:
        """How layout writes the width of the labels of this plan."""
        if columns_in(self.label)[0].type == "date":
            yield call("text_width", self.at(member(plan, "wide"), _DOMAIN))
        elif isinstance(plan, Call):
            if self.label == run("tick_label", columns_in(self.label)[0], self.ends):
                yield run("tick_width", *plan.args)
        else:
            ticks = (member(plan, name) for name in ("inner", "outer"))
            labels = items(self.at(tick, member(plan, "ends")) for tick in ticks)
            yield call("text_width", call("join_lines", labels))

    def function(self) -> js.Js:
        module, value = self.module, js.Name("value")
        if self.name is None:
            written = self.at(columns_in(self.label)[0].replace(name="tick"), _DOMAIN)
            words = Translator(module, bound={"tick": value}, own_formats=True)(written)
            code: js.Js = js.Arrow("value, domain" if self.reads_domain else "value", words)
            if module.kinds is not None:
                module.kinds[js.Arrow("value", words)] = columns_in(self.label)[0].type
            code = words.callee if isinstance(words, js.Call) and words.args == (value,) else code
            self.name = module.declare(code, *self.preferences)
            module.axis_formats.append(self.name)
        return self.name

    def use(self) -> js.Js:
        domain = [Translator(self.module)(self.ends)] if self.reads_domain else []
        return self.function()(js.Name("value"), *domain)

    def width(self, plan: Expr, planning: Call) -> js.Js:
        module, function = self.module, self.function()
        if columns_in(self.label)[0].type == "date":
            return module.helper("textWidth")(function(Translator(module)(plan).dot("wide")))
        planned = Translator(module, defining=getattr(plan, "name", None))(planning)
        return module.helper("widestLabel")(planned, function)


def _words(label: Expr) -> Expr:
    """Without the tests that leave some labels out."""
    if isinstance(label, Call) and label.function == "label_within":
        return _words(label.args[0])
    if isinstance(label, Call) and label.function == "if" and label.args[2] == lift(""):
        return _words(label.args[1])
    return label
