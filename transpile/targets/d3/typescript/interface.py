"""The types that a module exports: of its rows, its options and its element."""

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.expr import Items
from transpile.ir.names import Names
from transpile.ir.passes.rest import selections_of
from transpile.ir.selections import Selection
from transpile.targets.d3.inputs import inputs_of, options_of, type_key
from transpile.targets.d3.layout import WIDTH
from transpile.targets.d3.module import Module, camel_case
from transpile.targets.d3.typescript.annotating import TYPES


@dataclass(frozen=True)
class Interface:
    """`code` declares the types, of which `element` is what the function returns."""

    code: str
    element: str


def interface_of(module: Module) -> Interface:
    sources, selections = inputs_of(module), selections_of(module.chart)
    taken = Names(())
    stems = {source.label: camel_case(f"{taken.fresh(source.label)}_row") for source in sources}
    rows = {label: stem[0].upper() + stem[1:] for label, stem in stems.items()}
    rows = {label: "Data" + name if name == "Row" else name for label, name in rows.items()}
    parts = [
        _object(rows[source.label], {type_key(f.header): _cell(f) for f in source.fields})
        for source in sources
    ]
    parts.append(_data(rows))
    options = {f"{type_key(one.option)}?": _option(one) for one in options_of(module)}
    parts.append(_object("ChartOptions", options))
    if not selections:
        return Interface("\n\n".join(parts), "SVGSVGElement")
    value = {
        type_key(module.find(choice.selection.name, Selection).option): (
            rows.get(_origin(module, choice.table), "Record<string, unknown>") + "[]"
        )
        for choice in module.chart.choices
    }
    parts.append("/** The rows that a reader has chosen. */\n" + _object("ChartValue", value))
    state = "".join(f"    {type_key(one.option)}: {_option(one)};\n" for one in selections)
    members = {"value": "ChartValue", "state": f"{{\n{state}  }}"}
    parts.append(_object("ChartElement extends SVGSVGElement", members))
    return Interface("\n\n".join(parts), "ChartElement")


def _object(head: str, members: dict[str, str]) -> str:
    if not members:
        return f"export type {head} = Record<never, never>;"
    lines = (f"  {name}: {kind};\n" for name, kind in members.items())
    return f"export interface {head} {{\n{''.join(lines)}}}"


def _cell(field: t.Field) -> str:
    """A format such as `%Y` also reads numbers."""
    counts = " | number" if field.type == "date" and field.date_format else ""
    return f"{TYPES.get(field.type, 'unknown[]')}{counts} | null"


def _data(rows: dict[str, str]) -> str:
    head = "/** Rows or columns, alone or by table name. */\nexport type ChartData ="
    if not rows:
        return "export type ChartData = object;"
    tables = [f"{type_key(label)}?: Table<{name}>" for label, name in rows.items()]
    first, named = f"Table<{next(iter(rows.values()))}>", f"{{ {'; '.join(tables)} }}"
    if len(line := f"{head} {first} | {named};") - line.index("\n") <= WIDTH:
        return line
    listed = "".join(f"      {table};\n" for table in tables)
    return f"{head}\n  | {first}\n  | {{\n{listed}    }};"


def _option(option: t.Param | Selection) -> str:
    if isinstance(option, Selection):
        return "readonly (number | Date)[]" if option.on == "zoom" else "Chosen"
    default = option.default
    if default.type != "list":
        return "Date | string" if default.type == "date" else TYPES[default.type]
    kind = default.items[0].type if isinstance(default, Items) and default.items else "list"
    return {"date": "(Date | string)", "list": "Row[string]"}.get(kind, TYPES.get(kind, "")) + "[]"


def _origin(module: Module, name: str) -> str:
    """The label of the input whose rows a table's come from one by one, if there is one."""
    table = module.find(name, t.Table)
    if any(isinstance(step, t.Aggregate) for step in table.steps):
        return ""
    if isinstance(table.source, t.From):
        return _origin(module, table.source.table)
    return table.source.label if isinstance(table.source, t.Input) else ""
