"""Warnings about the rows seen when compiling: what the chart would hide or confuse."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from transpile.core.diagnostics import Report
from transpile.evaluate import Evaluator
from transpile.ir import tables as t
from transpile.ir.expr import Column, Expr, Scaled
from transpile.ir.marks import Image, Mark, Path
from transpile.ir.nodes import Chart, Node
from transpile.ir.scales import Extent, Part, Scale
from transpile.ir.schema import added_columns
from transpile.ir.walk import all_nodes, children_of, columns_in, descendants, references

Definitions = Mapping[str, t.Definition]


def warn_about_data(chart: Chart, evaluator: Evaluator, report: Report) -> None:
    definitions = {definition.name: definition for definition in chart.definitions}
    for scale in chart.definitions:
        if isinstance(scale, Scale) and scale.kind == "log":
            _warn_about_log(scale, chart, definitions, evaluator, report)
        elif isinstance(scale, Scale) and scale.kind == "ordinal":
            _warn_about_repeats(scale, chart, definitions, evaluator, report)


def _warn_about_log(
    scale: Scale, chart: Chart, definitions: Definitions, evaluator: Evaluator, report: Report
) -> None:
    domain = definitions[scale.domain]
    parts = domain.parts if isinstance(domain, Extent) else _uses(scale, chart.children, None)
    for part in parts:
        # The zero at the foot of a stack is not the data's, and comes from no column.
        if not (headers := _headers(part.value, part.table, definitions)):
            continue
        cells = evaluator.cells(part.value, evaluator.table(part.table))
        if any(cell is not None and cell <= 0 for cell in cells):
            report.warn(
                "log-scale",
                f"values of zero or less from {_listed(headers)} are left out, because a log scale "
                "cannot show them; use `type: symlog` to keep them",
                scale.span,
            )


def _warn_about_repeats(
    scale: Scale, chart: Chart, definitions: Definitions, evaluator: Evaluator, report: Report
) -> None:
    count = max((len(set(texts)) for texts in evaluator.domains(scale.domain).values()), default=0)
    if count <= len(scale.range) or not (outputs := _outputs(scale, chart)):
        return
    parts = getattr(definitions[scale.domain], "parts", ())
    headers = [name for part in parts for name in _headers(part.value, part.table, definitions)]
    origin = f" in {_listed(headers)}" if headers else ""
    report.warn(
        "too-many-categories",
        f"there are {count:,} categories{origin} but only {len(scale.range)} {outputs}, so the "
        f"{outputs} repeat; group the smaller categories, or give the scale a longer `range`",
        scale.span,
    )


def _outputs(scale: Scale, chart: Chart) -> str | None:
    """What an ordinal scale chooses, if it is something that tells categories apart."""
    for node in all_nodes(chart.children):
        if isinstance(node, Path) and scale.name in references(node.choice):
            return "shapes"
        if isinstance(node, Mark):
            tint = node.tint if isinstance(node, Image) else None
            if scale.name in references((node.paint.fill, node.paint.stroke, tint)):
                return "colours"
    return None


def _uses(scale: Scale, nodes: Iterable[Node], table: str | None) -> Iterator[Part]:
    for node in nodes:
        rows = node.table or table
        for model in descendants(node, into_nodes=False):
            if rows and isinstance(model, Scaled) and model.scale == scale.name:
                yield Part(table=rows, value=model.value)
        yield from _uses(scale, children_of(node), rows)


def _listed(headers: Iterable[str]) -> str:
    return " and ".join(f"`{header}`" for header in dict.fromkeys(headers))


def _headers(value: Expr, table_name: str, definitions: Definitions) -> list[str]:
    """The user's columns from which a value in a table's rows is computed."""
    table = definitions[table_name]
    if not isinstance(table, t.Table):
        return []
    names, found = [column.name for column in columns_in(value)], []
    for step in reversed(table.steps):
        if isinstance(step, t.Join):
            taken = [column for name, column in step.take if name in names]
            found += [
                name for column in taken for name in _headers(column, step.table, definitions)
            ]
        names = list(dict.fromkeys(source for name in names for source in _sources(name, step)))
    return _source_headers(names, table.source, definitions) + found


def _sources(name: str, step: t.Step) -> list[str]:
    """The columns before a step from which one after it is computed."""
    read: object = ()
    match step:
        case _ if name not in added_columns(step):
            return [name]
        case t.Derive():
            read = step.value
        case t.Aggregate() | t.Window():
            read = tuple(measure for measure in step.measures if measure.name == name)
        case t.Stack() if name == step.end:
            read = step.value
        case t.Fold() if name == step.value:
            read = step.columns
    return [column.name for column in columns_in(read)]


def _source_headers(names: Sequence[str], source: t.Source, definitions: Definitions) -> list[str]:
    if isinstance(source, t.Input):
        return [field.header for field in source.fields if field.name in names]
    tables = references(source) if isinstance(source, t.From | t.Union) else []
    columns = [Column(name=name) for name in names]
    return [
        header for table in tables for c in columns for header in _headers(c, table, definitions)
    ]
