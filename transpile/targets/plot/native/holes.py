"""A program without rows, in which the user names the columns. It reads them in a few lines."""

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import Column
from transpile.ir.walk import found
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.inputs import DATA
from transpile.targets.d3.module import cell_key
from transpile.targets.d3.printer import print_statements
from transpile.targets.d3.syntax import ROW, Js, Name
from transpile.targets.plot import declare_holes
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.inputs import Arguments

_READERS = {"number": "toNumber", "text": "toText", "bool": "toBoolean"}
_DATE_READER = """\
const {name} = (v) => new Date(v > 9999 ? Number(v) : v instanceof Date ? v : String(v));"""
_CHECK = """\
  for (const name of Object.values({columns})) {{
    if (!data.some((d) => name in d)) throw new Error(`The rows have no column "${{name}}"`);
  }}
"""


def hole_title(code: Code, scale: v.ScaleDef) -> Js | None:
    """The name that the user has given for the scale's column."""
    read = [column.name for column in found(Column, scale.field)]
    for table in code.plan.inputs if read else ():
        assert isinstance(table.source, t.Input)
        named = code.module.holes.get(table.source.label)
        if named and any(field.name == read[0] for field in table.source.fields):
            return named.dot(cell_key(read[0]))
    return None


class ArgumentsWithHoles(Arguments):
    """For a chart of one table."""

    def __init__(self, code: Code) -> None:
        self.date_reader: Name | None = None
        super().__init__(code, embed=False)

    def opening(self) -> str:
        check = _CHECK.format(columns=self.module.holes[self.sources[0].label].text)
        return f"\n{print_statements(self.declaration, margin=2)}\n{check}"

    def rows(self) -> list[str]:
        return [_DATE_READER.format(name=self.date_reader.text)] if self.date_reader else []

    def _gather(self) -> None:
        self.declaration = declare_holes(self.module)

    def _read(self, source: t.Input) -> Js:
        named, cells = self.module.holes[source.label], {}
        for field in source.fields:
            if field.type == "date":
                self.date_reader = self.date_reader or self.module.fresh("as_date")
                read: Js = self.date_reader
            else:
                read = self.module.helper(_READERS[field.type])
            cells[cell_key(field.name)] = read(ROW.at(named.dot(cell_key(field.name))))
        return DATA.call("map", js.Arrow("d", js.record(cells)))
