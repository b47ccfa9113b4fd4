"""The `vega-lite` target: a specification in JSON that computes everything from its `datasets`."""

import json
import re

from transpile.core.diagnostics import Report
from transpile.ir import tables as t
from transpile.ir.build import number_of
from transpile.ir.nodes import Chart
from transpile.ir.passes.expansion import expanded
from transpile.ir.passes.rest import at_rest_with_warnings
from transpile.targets.vegalite import inputs
from transpile.targets.vegalite.document import Document, build_document
from transpile.targets.vegalite.flow import Unit
from transpile.targets.vegalite.gaps import GAPS
from transpile.targets.vegalite.syntax import Json, plain

__all__ = ["GAPS", "emit"]

SCHEMA = "https://vega.github.io/schema/vega-lite/v6.json"
_LINE_LENGTH = 100
_FORMULA_KEYS = {"expr", "calculate", "filter"}
_encode = json.JSONEncoder(ensure_ascii=False).encode


def emit(chart: Chart, report: Report, *, embed: bool = True) -> str:
    chart = expanded(at_rest_with_warnings(chart, report, "exact Vega-Lite", "--native has it"))
    spec = _specification(build_document(chart, report, typed=False))
    sources = (d.source for d in chart.definitions if isinstance(d, t.Table))
    given = (source for source in sources if isinstance(source, t.Input))
    rows = {inputs.dataset_name(s): inputs.embedded_rows(s) if embed else [] for s in given}
    return document_text(spec, rows)


def document_text(spec: Json, tables: dict[str, list[Json]]) -> str:
    datasets = [_dataset(name, rows) for name, rows in tables.items()]
    members = [
        f"  {_encode(key)}: {_pretty(value, 2, len(key) + 4)}" for key, value in spec.items()
    ]
    members += ['  "datasets": {\n' + ",\n".join(datasets) + "\n  }"] * bool(datasets)
    text = "{\n" + ",\n".join(members) + "\n}\n"
    # The text may be pasted into a script element.
    return re.sub("</|<!--|[\u2028\u2029]", lambda m: f"\\u{ord(m[0][0]):04x}{m[0][1:]}", text)


def _specification(document: Document) -> Json:
    page, layers = document.page, [_layer(layer) for layer in document.layers]
    spec = {
        "$schema": SCHEMA,
        **{name: plain(number_of(page.size(name).default)) for name in ("width", "height")},
        **document.properties,
        "params": document.params,
        **(layers[0] if len(layers) == 1 else {"layer": layers}),
        "resolve": document.independent
        and {"scale": dict.fromkeys(document.independent, "independent")},
        "config": document.config,
    }
    return {key: value for key, value in spec.items() if value != []}


def _layer(layer: Unit) -> Json:
    root, *stages = layer.stages()
    spec = {
        "name": layer.name,
        "data": root.spec,
        "transform": [stage.trimmed() for stage in stages],
        "mark": layer.mark,
        "encoding": layer.encoding,
    }
    return {key: value for key, value in spec.items() if value}


def _dataset(name: str, table: list[Json]) -> str:
    rows = ",\n      ".join(map(_encode, table))
    listed = f"[\n      {rows}\n    ]" if rows else "[]"
    return f"    {_encode(name)}: {listed}"


def _pretty(value: object, indent: int, used: int = 0) -> str:
    """On one line if it fits or is a formula, and else with one member a line."""
    flat = _encode(value)
    is_formula = isinstance(value, dict) and not _FORMULA_KEYS.isdisjoint(value)
    if indent + used + len(flat) < _LINE_LENGTH or is_formula or not isinstance(value, dict | list):
        return flat
    if isinstance(value, list):
        members, ends = [_pretty(item, indent + 2) for item in value], "[]"
    else:
        members = [f"{_encode(k)}: {_pretty(v, indent + 2, len(k) + 4)}" for k, v in value.items()]
        ends = "{}"
    margin = "\n" + " " * indent
    return f"{ends[0]}{margin}  " + f",{margin}  ".join(members) + margin + ends[1]
