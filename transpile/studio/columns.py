"""The columns that a block sees, and what each of its channels can be given from them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.edit import Target
from transpile.frontends.imports import inline_imports
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.check import nested_items
from transpile.spec.print_expressions import print_expression

POSITIONS = ("x", "y", "angle", "radius")
_YEARS = frozenset(range(1800, 2101))
_FEW_ROWS = 9
_SPLITTERS = ("dodge", "series", "key", "shape", "dash", "src", "d")


@dataclass(frozen=True)
class Column:
    """`repeats` is whether two rows are known to be equal. Years and row numbers are no amounts."""

    name: str
    type: str
    is_amount: bool
    repeats: bool


Tables = dict[str, list[Column]]


def tables_in(spec: s.Spec) -> Tables:
    """After their steps. The marks are left out, so that a fault in one hides no column."""
    try:
        spec = inline_imports(spec)
        lines = (item for item in nested_items(spec.items) if isinstance(item, s.Data | s.Param))
        bare = replace(spec, items=(b.block("chart", *lines),))
        inputs = api.tables(bare).inputs
        view = api.resolve(bare, inputs, Report())
    except CompileError:
        return {}

    cells = {
        (label, field.name): set(column)
        for label, table in inputs.items()
        for field, column in zip(table.fields, table.cells, strict=True)
    }

    def column(label: str, name: str, kind: str) -> Column:
        values = cells.get((label, name), set())
        are_years = bool(values) and values - {None} <= _YEARS
        size = inputs[label].size if label in inputs else 0
        count_rows = size > _FEW_ROWS and values in (set(range(size)), set(range(1, size + 1)))
        is_amount = kind == "number" and not (are_years or count_rows)
        return Column(name, kind, is_amount, 0 < len(values) < size)

    return {
        table.label: [column(table.label, c.name, c.type) for c in table.columns]
        for table in view.tables
    }


def columns_at(tables: Tables, target: Target) -> list[Column]:
    for block in target.lineage():
        if isinstance(source := getattr(block.properties.get("from"), "value", None), s.Name):
            return tables.get(source.name, [])
    return next(iter(tables.values()), [])


def offers(columns: list[Column], target: Target, name: str) -> list[dict[str, str]]:
    """For the menu of a channel, or with no such property, of the block's subject."""
    return [
        {"label": label, "hint": hint, "text": print_expression(value)}
        for label, hint, value in _offers(columns, target, name)
    ]


def _offers(columns: list[Column], target: Target, name: str) -> Iterator[tuple[str, str, s.Expr]]:
    info = target.accepts.get(name)
    is_position = name.removesuffix("2") in POSITIONS
    numbers = [column for column in columns if column.type == "number"]
    wants_number = info and info.kind in ("number", "length") and not is_position
    for column in numbers if wants_number else columns:
        yield column.name, column.type, b.name(column.name)
    if not columns or info is None or name in _SPLITTERS:
        return
    yield "Count of rows", "", b.call("count")
    for column in numbers:
        for function in ("sum", "mean") if column.is_amount else ():
            label = f"{function.capitalize()} of {column.name}"
            yield label, "", b.call(function, b.name(column.name))
    if name in POSITIONS:
        for column in columns:
            if column.type == "number":
                yield f"Ranges of {column.name}", "", b.call("bin", b.name(column.name))
            for unit in ("month", "year") if column.type == "date" else ():
                value = b.call("bin", b.name(column.name), step=b.name(unit))
                yield f"{column.name} by {unit}", "", value
