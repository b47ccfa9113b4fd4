import pytest

from tests.support.hand_built import chart, derived, fixed_scale, node, table
from transpile.core.diagnostics import Report, Span
from transpile.evaluate import Evaluator
from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import column, lift
from transpile.ir.expr import Scaled
from transpile.ir.scales import Categories, Extent, Part, Scale
from transpile.lower.layout.data_warnings import warn_about_data

MASS, KIND = column("mass"), column("kind", "text")


def warnings(definitions, *marks):
    report, built = Report(), chart(definitions, *marks)
    warn_about_data(built, Evaluator(built), report)
    return report.diagnostics


def stacked_on_a_log_scale(masses):
    total = t.Measure(name="total", reducer="sum", value=MASS)
    stack = t.Stack(keys=(), value=column("total"), start="low", end="high")
    parts = tuple(Part(table="bars", value=column(name)) for name in ("low", "high"))
    return [
        table("rows", kind=["a", "b"], mass=masses),
        derived("bars", "rows", t.Aggregate(keys=(KIND,), measures=(total,)), stack),
        Extent(name="d", kind="log", parts=parts),
        Scale(name="y", kind="log", domain="d", range=(lift(0), lift(1)), span=Span(line=9)),
    ]


def test_a_log_scale_names_the_column_that_it_cannot_show():
    (warning,) = warnings(stacked_on_a_log_scale([3, -1]))
    assert "`mass`" in warning.message and "symlog" in warning.message
    assert warning.span.line == 9


def test_the_foot_of_a_stack_is_not_blamed_on_the_data():
    assert warnings(stacked_on_a_log_scale([3, 1])) == []


def test_a_given_log_domain_hides_values_too():
    definitions = [table("rows", mass=[0, None]), *fixed_scale("x", "log", [1, 10], [0, 1])]
    dot = node(m.Circle, "dot", table="rows", x=Scaled(scale="x", value=MASS), y=0, r=1)
    assert [warning.code for warning in warnings(definitions, dot)] == ["log-scale"]


@pytest.mark.parametrize(("kinds", "count"), [("abab", 0), ("abca", 1)])
@pytest.mark.parametrize("outputs", ["colours", "shapes"])
def test_more_categories_than_outputs(outputs, kinds, count):
    chosen = Scaled(scale="s", value=KIND)
    channel = {"paint": m.Paint(fill=chosen)} if outputs == "colours" else {"choice": chosen}
    definitions = [
        table("rows", kind=list(kinds)),
        Categories(name="d", parts=(Part(table="rows", value=KIND),)),
        Scale(name="s", kind="ordinal", domain="d", range=(lift(0), lift(1))),
    ]
    found = warnings(definitions, node(m.Path, "symbol", table="rows", outlines=(), **channel))
    assert len(found) == count
    assert all(f"3 categories in `kind` but only 2 {outputs}" in w.message for w in found)
