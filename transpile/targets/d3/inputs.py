"""The chart function's arguments: reading them, documenting them, and the embedded rows."""

from collections.abc import Callable
from functools import cache
from typing import Any

from transpile.core.zones import COUNTED
from transpile.ir import tables as t
from transpile.ir.cells import inputs_in
from transpile.ir.expr import Items
from transpile.ir.names import Names
from transpile.ir.selections import Selection
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator, date_text
from transpile.targets.d3.layout import WIDTH
from transpile.targets.d3.module import RESERVED, Module, camel_case, cell_key
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import D3, ROW, Js, Name
from transpile.targets.embedding import spelled_out

DATA, OPTIONS, TABLES = Name("data"), Name("options"), Name("tables")
_CELL = Name("value")

_READERS = {"number": "toNumber", "text": "toText", "bool": "toBoolean", "date": "toDate"}
_TYPES = {"number": "number", "text": "string", "bool": "boolean", "date": "Date", "list": "Array"}
_SAMPLE = 1000
_LONGEST_INLINE_LIST = 70


def inputs_of(module: Module) -> list[t.Input]:
    return list(inputs_in(module.chart.definitions).values())


def options_of(module: Module) -> list[t.Param | Selection]:
    return [d for d in module.chart.definitions if isinstance(d, t.Param | Selection)]


def gather_tables(module: Module, embedded: dict[str, Name]) -> js.Assign:
    """`data` as a mapping, over the embedded rows."""
    given = module.helper("byTable")(DATA, [source.label for source in inputs_of(module)])
    gathered = js.Object((*embedded.items(), (None, js.spread(given))))
    return js.Assign(TABLES.text, gathered if embedded else given)


def check_options(module: Module) -> Js:
    """A warning and no error, since callers may rely on unknown options being ignored."""
    names = js.lift([option.option for option in options_of(module)])
    if len(one_line(names)) > _LONGEST_INLINE_LIST:
        names = module.constant(names, "option_names")
    return module.helper("checkOptions")(OPTIONS, names)


def _reader(module: Module, field: t.Field) -> Js:
    """The function that converts a cell."""
    if field.type == "list":
        return js.Arrow(_CELL.text, _CELL)
    read = module.helper("toDuration" if field.duration else _READERS[field.type])
    if field.timezone:
        counts = [False] * (field.date_format not in (None, *COUNTED))
        read = module.constant(module.helper("datesIn")(field.timezone, *counts), "to_local")
    if field.type == "date" and field.date_format:
        parse = module.constant(D3.call("utcParse", field.date_format), f"parse_{field.name}")
        return js.Arrow(_CELL.text, read(_CELL, parse))
    return read


def read_input(module: Module, source: t.Input) -> Js:
    named = module.holes.get(source.label)
    readers: dict[str, js.Like] = {}
    for field in source.fields:
        key, read = cell_key(field.name), _reader(module, field)
        if named:
            readers[key] = [named.dot(key), read]
        else:
            readers[key] = read if key == field.header else [field.header, read]
    read = module.helper("readTraced" if module.chart.choices else "readTable")
    return read(TABLES, source.label, js.record(readers))


def read_selection(module: Module, selection: Selection) -> Js:
    maker = {"brush": "selectRanges", "zoom": "createSelection"}.get(selection.on, "selectKeys")
    return module.helper(maker)(OPTIONS.dot(selection.option))


def read_option(module: Module, param: t.Param) -> Js:
    """Options often come from form fields, as strings."""
    default, given = param.default, OPTIONS.dot(param.option)
    value = given.op("??", Translator(module)(default))
    if isinstance(default, Items) and default.items and default.items[0].type == "date":
        return value.call("map", js.Arrow("d", module.helper("toDate")(ROW)))
    if default.type in ("number", "text"):
        return Name("Number" if default.type == "number" else "String")(value)
    return value if default.type == "list" else module.helper(_READERS[default.type])(value)


def data_type(sources: list[t.Input]) -> str:
    """For JSDoc."""
    tables = ", ".join(f"{type_key(source.label)}?: Table" for source in sources)
    return f"Table | {{ {tables} }}" if sources else "object"


def options_type(module: Module) -> str:
    kinds = {d: d.default.type if isinstance(d, t.Param) else "list" for d in options_of(module)}
    return "{ " + ", ".join(f"{type_key(d.option)}?: {_TYPES[k]}" for d, k in kinds.items()) + " }"


def type_key(text: str) -> str:
    return text if js.IDENTIFIER.fullmatch(text) else js.quote(text).replace("*/", "*\\/")


def embedded_rows(name: Name, source: t.Input, typed: bool = False) -> str:
    """Several rows to a line. Rows can be many, so they do not pass through the printer."""
    source = spelled_out(source)
    fields = {
        field.header: (field, c) for field, c in zip(source.fields, source.cells, strict=True)
    }
    if not fields or not source.size:
        return f"const {name.text} = Array({source.size}).fill({{}});"
    columns = [map(_writer(field), cells) for field, cells in fields.values()]
    rows = list(map(", ".join, zip(*columns, strict=True)))
    across = max(1, (WIDTH - 1) // (max(map(len, rows[:_SAMPLE])) + 4))
    lines = "],\n  [".join("], [".join(rows[i : i + across]) for i in range(0, len(rows), across))
    to_object = one_line(_row_builder([field for field, _ in fields.values()]))
    rows_code = f"[\n  [{lines}],\n]"
    if typed:
        rows_code = f"({rows_code} as Row[string][][])"
    return f"// prettier-ignore\nconst {name.text} = {rows_code}.map({to_object});"


def _writer(field: t.Field) -> Callable[[Any], str]:
    if field.type == "number":
        return lambda cell: "null" if cell is None else js.number_literal(cell)

    @cache
    def write(cell: Any) -> str:
        value = date_text(cell) if field.type == "date" and cell is not None else cell
        return js.quote(value) if isinstance(value, str) else one_line(js.lift(value))

    return write


def _row_builder(fields: list[t.Field]) -> Js:
    taken = Names(RESERVED - {"a", "b", "key", "value"})
    cells: dict[str, Js] = {}
    variables: list[str] = []
    for field in fields:
        variable = camel_case(taken.fresh(field.header))
        while variable in variables or variable in ("Date", "isNaN"):
            variable += "_"
        variables.append(variable)
        cell = cells[field.header] = Name(variable)
        if field.type == "date" and field.date_format:  # Its own format might misread ISO text.
            cells[field.header] = cell.op("&&", js.new("Date", cell))
    return js.Arrow(f"[{', '.join(variables)}]", js.record(cells))
