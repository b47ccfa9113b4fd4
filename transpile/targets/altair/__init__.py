"""The `altair` target: the Vega-Lite specification, written as Altair's own calls."""

from transpile.core.diagnostics import Report
from transpile.ir import tables as t
from transpile.ir.expr import Const
from transpile.ir.nodes import Chart
from transpile.ir.passes.expansion import expanded
from transpile.ir.passes.rest import at_rest_with_warnings
from transpile.targets import EXACT_STYLE
from transpile.targets.altair.body import Body
from transpile.targets.python import (
    assemble,
    docstring,
    embedded_rows,
    identifiers,
    library,
    literal,
    read_input,
)
from transpile.targets.templating import render_template
from transpile.targets.vegalite.document import Document, build_document
from transpile.targets.vegalite.gaps import GAPS
from transpile.targets.vegalite.inputs import dataset_name

__all__ = ["GAPS", "emit"]

_MAIN = """if __name__ == "__main__":
    chart().save(sys.argv[1] if len(sys.argv) > 1 else "chart.html")"""


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    chart = expanded(at_rest_with_warnings(chart, report, "exact Altair", "--native has it"))
    document = build_document(chart, report, typed=True)
    helpers = library("python", "altair", imports="import sys\nimport altair as alt")
    names = identifiers([*helpers.names, "chart", "data", "types"])
    params = [d for d in chart.definitions if isinstance(d, t.Param)]
    arguments = {
        param.option: _argument(param.option, names.taken) or names.fresh(param.option)
        for param in params
    }
    names.taken.update(arguments.values())
    sources = [s for d in chart.definitions if isinstance(s := getattr(d, "source", None), t.Input)]
    constants = {source: names.fresh(f"{source.label}_rows").upper() for source in sources}
    datasets = {dataset_name(s): names.fresh(f"{s.label}_records") for s in sources}
    reading: list[str] = []
    for source, rows in zip(sources, datasets.values(), strict=True):
        embedded = constants[source] if embed else None
        *before, table = read_input(_renamed(source, document), embedded, sources)
        reading += [*before, f"{rows} = records({table})"]
    function = render_template(
        "altair/chart.py.jinja",
        options={arguments[param.option]: _default(param) for param in params},
        summary=docstring(_summary(sources), indent=4),
        statements=[*reading, *Body(document, names, arguments).write(datasets)],
    )
    listed = [embedded_rows(constants[source], source) for source in sources if embed]
    header = docstring(chart.title or "A chart.") + f"\n\n# {EXACT_STYLE}"
    return assemble(header, function, helpers, listed, _MAIN)


def _argument(option: str, taken: set[str]) -> str | None:
    """The option's own spelling, if Python allows it."""
    return option if option.isidentifier() and option.isascii() and option not in taken else None


def _default(param: t.Param) -> str:
    is_plain = isinstance(param.default, Const) and param.default.value is not None
    return literal(vars(param.default)["value"]) if is_plain else "None"


def _renamed(source: t.Input, document: Document) -> t.Input:
    """The columns under the names of the fields that the transforms read."""
    names = document.fields.get(source)
    if names is None:
        return source
    fields = zip(source.fields, names, strict=True)
    return source.replace(fields=tuple(field.replace(name=name) for field, name in fields))


def _summary(sources: list[t.Input]) -> str:
    if not sources:
        return "Returns the Altair chart."
    if len(sources) == 1:
        return "Returns the Altair chart. `data` is a DataFrame, rows or a dict of columns."
    labels = ", ".join(source.label for source in sources)
    return f"Returns the Altair chart. `data` maps table names ({labels}) to their rows."
