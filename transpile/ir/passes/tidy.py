"""Turns the raw output of lowering into the IR that a person would have written."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar, cast

from transpile.core.diagnostics import error
from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.expr import Const, Expr, Values, Var
from transpile.ir.names import Names
from transpile.ir.nodes import IDENTITY, Chart, Composite, Group, Node
from transpile.ir.passes.prune import prune_columns
from transpile.ir.view import Complete, Density, View
from transpile.ir.walk import descendants, reference_fields, references, rename, rewrite, substitute

Definitions = Mapping[str, t.Definition]
C = TypeVar("C", bound=Chart | View)


def tidy(
    chart: Chart, definitions: Definitions, preferences: Mapping[str, tuple[str, ...]]
) -> Chart:
    """`preferences` gives each definition's provisional name the names that it would like."""
    chart = _with_needed(chart.replace(children=_plain_tree(chart.children, None)), definitions)
    return _with_final_names(retidied(chart), preferences)


def retidied(chart: C) -> C:
    """After a pass has made some parts constant or idle. Names are kept."""
    if isinstance(chart, View):
        return _without_unused(_fuse_tables(chart))
    lean = _without_unused(_fuse_tables(_without_unused(prune_columns(_inline_constants(chart)))))
    return cast(C, lean.replace(children=_plain_tree(lean.children, None)))


def tidy_view(
    view: View, definitions: Definitions, preferences: Mapping[str, tuple[str, ...]]
) -> View:
    return _with_final_names(retidied(_with_needed(view, definitions)), preferences)


def in_order(definitions: Definitions, wanted: Iterable[str]) -> tuple[t.Definition, ...]:
    """The wanted definitions and all that they need, each after what it needs."""
    done: dict[str, t.Definition] = {}
    open_names: set[str] = set()
    pending = [("", iter(wanted))]
    while pending:
        for name in pending[-1][1]:
            if name in done:
                continue
            if name in open_names:
                message = "this depends on its own result, through a scale or an extent"
                raise error("cycle", message, definitions[name].span)
            open_names.add(name)
            pending.append((name, iter(references(definitions[name]))))
            break
        else:
            if name := pending.pop()[0]:
                done[name] = definitions[name]
    return tuple(done.values())


def _with_needed(chart: C, definitions: Definitions) -> C:
    """Options and inputs stay even if unused, as callers may pass them. Tables come early."""
    params = [name for name, d in definitions.items() if isinstance(d, t.Param)]
    inputs = [name for name, d in definitions.items() if _is_input(d)]
    used = references(chart.replace(definitions=()))
    needed = {definition.name for definition in in_order(definitions, used)}
    as_made = [name for name in definitions if name in needed]
    return cast(C, chart.replace(definitions=in_order(definitions, [*params, *inputs, *as_made])))


def _is_input(definition: t.Definition) -> bool:
    return type(definition) is t.Table and isinstance(definition.source, t.Input)


def _without_unused(chart: C) -> C:
    return _with_needed(chart, {definition.name: definition for definition in chart.definitions})


def _inline_constants(chart: Chart) -> Chart:
    known: dict[Expr, Expr] = {
        Var(name=d.name, type=d.value.type): d.value
        for d in chart.definitions
        if type(d) is t.Value and isinstance(d.value, Const | Var | Values)
    }
    if not known:
        return chart
    # What is inlined can fold other values to constants.
    gone = set(references(tuple(known)))
    kept = tuple(d for d in chart.definitions if d.name not in gone)
    return _inline_constants(substitute(chart.replace(definitions=kept), _resolved(known)))


def _resolved(aliases: dict[Expr, Expr]) -> dict[Expr, Expr]:
    """Each alias comes after those that it names."""
    for name, value in aliases.items():
        aliases[name] = aliases.get(value, value)
    return aliases


def _plain_tree(nodes: tuple[Node, ...], table: str | None) -> tuple[Node, ...]:
    """Drops groups that do nothing, and tables that the enclosing node already has."""
    plain: list[Node] = []
    for node in nodes:
        if node.table is not None and node.table == table:
            node = node.replace(table=None)
        if isinstance(node, Composite):
            node = node.replace(
                source=_plain_tree(node.source, table), backdrop=_plain_tree(node.backdrop, table)
            )
        elif isinstance(node, Group):
            node = node.replace(children=_plain_tree(node.children, node.table or table))
            if type(node) is Group and not node.children:
                continue
            if type(node) is Group and not (node.table or node.clip) and node.transform == IDENTITY:
                plain += node.children
                continue
        plain.append(node)
    return tuple(plain)


def _fuse_tables(chart: C) -> C:
    """A table that only one other builds on becomes its first steps; one with no steps goes."""
    aliases: dict[str, str] = {}
    for table in chart.definitions:
        if isinstance(table, t.Table) and isinstance(table.source, t.From) and not table.steps:
            aliases[table.name] = aliases.get(table.source.table, table.source.table)
    chart = _without_unused(rename(chart, aliases)) if aliases else chart
    held = [getattr(part, field) for part in descendants(chart) for field in reference_fields(part)]
    uses = Counter(name for names in held for name in (names if type(names) is tuple else [names]))
    fused: dict[str, t.Definition] = {}
    for table in chart.definitions:
        if isinstance(table, t.Table) and isinstance(table.source, t.From):
            base = fused[table.source.table]
            if (
                isinstance(base, t.Table)
                and uses[base.name] == 1
                and not isinstance(base.source, t.Input)
            ):
                expands = any(
                    isinstance(step, t.Expand | Density | Complete) for step in table.steps
                )
                table = table.replace(
                    source=base.source,
                    steps=(*base.steps, *table.steps),
                    span=table.span if expands else base.span,
                )
        fused[table.name] = table
    return cast(C, chart.replace(definitions=tuple(fused.values())))


def _with_final_names(chart: C, preferences: Mapping[str, tuple[str, ...]]) -> C:
    names, final = Names(), {}
    # What the user named has the first choice.
    for definition in sorted(
        chart.definitions,
        key=lambda d: not (isinstance(d, t.Param) or _is_input(d)),
    ):
        final[definition.name] = names.fresh(*preferences[definition.name])
    node_names = Names()

    def renamed(part: Model) -> Model:
        if isinstance(part, t.Definition):
            return part.replace(name=final[part.name])
        return part.replace(name=node_names.fresh(part.name)) if isinstance(part, Node) else part

    return rewrite(rename(chart, final), renamed, lambda part: isinstance(part, Expr))
