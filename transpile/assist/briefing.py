"""What the model is told of a spec: its text, its blocks and its columns, but few of its rows."""

import json
from dataclasses import replace
from itertools import islice

from transpile import api
from transpile.edit import nodes
from transpile.spec import catalog, functions
from transpile.spec import tree as s
from transpile.spec.printer import print_spec
from transpile.spec.walk import rewrite

SAMPLES = 6
_LONGEST_TEXT = 200
_LONGEST_CELL = 40


def facts(spec: s.Spec, tables: api.Tables) -> dict[str, object]:
    """The values of the `edit_task` template."""
    usual = catalog.MARKS["rect"].properties.keys() & catalog.MARKS["line"].properties.keys()
    usual &= catalog.MARKS["circle"].properties.keys()

    def listed(info: catalog.BlockInfo) -> str:
        own = set(info.properties)
        return f"usual, {_properties(info, own - usual)}" if usual < own else _properties(info, own)

    return {
        "text": print_spec(rewrite(spec, _abridged)).strip(),
        "blocks": nodes(spec),
        "tables": {name: (t.size, _columns(tables, name)) for name, t in tables.inputs.items()},
        "usual": _properties(catalog.MARKS["rect"], usual),
        "kinds": {name: listed(info) for name, info in catalog.BLOCKS.items()},
        "layouts": {name: listed(info) for name, info in catalog.LAYOUTS.items()},
        "functions": list(functions.AGGREGATES | functions.FUNCTIONS),
    }


def _properties(info: catalog.BlockInfo, names: set[str]) -> str:
    chosen = (one for one in info.properties.values() if one.name in names)
    return ", ".join(
        f"{one.name} ({'|'.join(one.keywords)})" if one.keywords else one.name for one in chosen
    )


def _abridged(node: s.Node) -> s.Node | None:
    match node:
        case s.String(text) if len(text) > _LONGEST_TEXT:
            return s.String(f"{text[:_LONGEST_TEXT]}…")
        case s.Data(source=s.ListOf(rows)) if len(rows) > SAMPLES:
            return rewrite(replace(node, source=s.ListOf(rows[:SAMPLES])), _abridged)
    return None


def _columns(tables: api.Tables, name: str) -> list[str]:
    """Each with its type and its first few different values."""
    rows, lines = tables.rows(name), []
    for field in tables.inputs[name].fields:
        values = dict.fromkeys(row[field.name] for row in rows if row[field.name] is not None)
        shown = (json.dumps(v, default=str, ensure_ascii=False) for v in islice(values, SAMPLES))
        samples = ", ".join(cell[:_LONGEST_CELL] for cell in shown)
        lines.append(f"{field.name} ({field.type}, {len(values)} different): {samples}")
    return lines
