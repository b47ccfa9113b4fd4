"""`add_step`."""

from dataclasses import replace

from transpile.core.diagnostics import suggest
from transpile.edit.addresses import nodes, put
from transpile.edit.operations import AddStep
from transpile.edit.rows import tables_of
from transpile.edit.values import Site
from transpile.frontends.viz.parser import parse_expression
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.functions import STEPS


def add_step(spec: s.Spec, operation: AddStep, site: Site) -> s.Spec:
    tables = {table.name: table for table in tables_of(spec)}
    if not tables:
        raise site.refusal("this spec has no table to add a step to")
    name = operation.table or next(iter(tables))
    if name not in tables:
        raise site.at("table").refusal(f"no table is called `{name}`{suggest(name, tables)}")
    if operation.into in tables:
        raise site.at("into").refusal(f"a table is already called `{operation.into}`")
    table, step = tables[name], _read_step(operation.step, site.at("step"))
    lines = [replace(table, steps=(*table.steps, step))]
    if operation.into:
        derived = s.Data(operation.into, b.name(name), steps=(step,))
        lines = [table, b.located(derived, site.at("into").span)]
    for holder in nodes(spec):
        if any(item is table for item in holder.node.items):
            items = (new for old in holder.node.items for new in (lines if old is table else [old]))
            return put(spec, holder.route, replace(holder.node, items=tuple(items)))
    raise site.refusal(f"the table `{name}` lies outside the chart")


def _read_step(text: str, site: Site) -> s.Call:
    step = parse_expression(text.strip().removeprefix("|"), site.span)
    if not isinstance(step, s.Call):
        raise site.refusal("a step is one call, such as `where(price > 10)` or `top(5)`")
    if step.function not in STEPS:
        hint = suggest(step.function, STEPS, listed=len(STEPS))
        raise site.refusal(f"there is no step `{step.function}`{hint}")
    return step
