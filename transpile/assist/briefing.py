"""What the model is told of a spec: its text, its blocks and its columns, but few of its rows."""

import json
from dataclasses import replace
from itertools import islice

from transpile import api
from transpile.edit import nodes
from transpile.spec import tree as s
from transpile.spec.printer import print_spec
from transpile.spec.walk import rewrite

SAMPLES = 6
_MOST_CATEGORIES = 30
_LONGEST_TEXT = 200
_LONGEST_CELL = 80


def facts(spec: s.Spec, tables: api.Tables) -> dict[str, object]:
    """The values of the `edit_task` template."""
    return {
        "text": print_spec(rewrite(spec, _abridged)).strip(),
        "blocks": nodes(spec),
        "tables": {name: (t.size, _columns(tables, name)) for name, t in tables.inputs.items()},
    }


def _abridged(node: s.Node) -> s.Node | None:
    match node:
        case s.String(text) if len(text) > _LONGEST_TEXT:
            return s.String(f"{text[:_LONGEST_TEXT]}…")
        case s.Data(source=s.ListOf(rows)) if len(rows) > SAMPLES:
            return rewrite(replace(node, source=s.ListOf(rows[:SAMPLES])), _abridged)
    return None


def _columns(tables: api.Tables, name: str) -> list[str]:
    """Each with its type and its first few different values, or all of a small category."""
    rows, lines = tables.rows(name), []
    for field in tables.inputs[name].fields:
        values = dict.fromkeys(row[field.name] for row in rows if row[field.name] is not None)
        is_small = field.type == "text" and len(values) <= _MOST_CATEGORIES
        shown = [_written(value) for value in islice(values, None if is_small else SAMPLES)]
        samples = ", ".join(shown + ["…"] * (len(shown) < len(values)))
        lines.append(f"{field.name} ({field.type}, {len(values)} different): {samples}")
    return lines


def _written(value: object) -> str:
    text = json.dumps(value, default=str, ensure_ascii=False)
    return text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}…"
