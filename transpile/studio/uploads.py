"""Puts a file of the user's into the design, in the place of a table, or beside the others."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.data.raw import fold
from transpile.edit.addresses import put
from transpile.frontends.dialects import dialect_of
from transpile.frontends.viz import parse
from transpile.ir.names import Names, identifier
from transpile.ir.tables import Input
from transpile.restyle import Restyled, restyle
from transpile.restyle.charts import is_chart
from transpile.restyle.fields import from_data
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, nested_items
from transpile.spec.printer import print_spec
from transpile.spec.relocate import path_expressions
from transpile.spec.spelling import RESERVED
from transpile.spec.walk import rewrite, source_tables, walk
from transpile.studio import doubts
from transpile.studio.blocks import at_path
from transpile.studio.suggesting import Suggestion, suggestions
from transpile.studio.tables import columns_of, load_tables, rows_of, with_table
from transpile.studio.workspace import Draft, Workspace, refusal

_SAMPLE_ROWS = 4
_CHARTS = 4
_TRIES = 4
_ABOUT_READING = ("override", "total-row")
"""These warnings follow from the user's own answers."""


class Upload(BaseModel):
    """`answers` are to the questions that `inspect` asks, by their keys."""

    name: str
    digest: str
    answers: dict[str, str] = {}


def _placed(workspace: Workspace, draft: Draft, upload: Upload) -> tuple[Draft, str, doubts.Read]:
    name = workspace.free_name(upload.name, draft, upload.digest)
    found = doubts.read(workspace.kept(upload.digest, name), upload.answers)
    return Draft(text=draft.text, files={**draft.files, name: upload.digest}), name, found


def _data_line(found: doubts.Read, name: str, taken: Sequence[str] = ()) -> s.Data:
    label = Names({*RESERVED, *taken}).fresh(identifier(Path(name).stem, "rows"))
    return replace(found.data, name=label, source=s.String(name))


def _document(workspace: Workspace, draft: Draft) -> str | None:
    """The JSON of a draft that has not been edited, unless it reads other files."""
    document = workspace.documents.get(draft.text)
    return document if document and not any(path_expressions(workspace.spec(draft))) else None


def holds_rows(workspace: Workspace, upload: Upload) -> bool:
    """Whether a JSON file is a list of rows, and no chart."""
    file = workspace.kept(upload.digest, workspace.free_name(upload.name))
    return file.read_bytes().lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"[") and not is_chart(file)


def inspect(workspace: Workspace, draft: Draft, upload: Upload) -> dict[str, Any]:
    """The file as it is read, and for each table the columns that the spec needs, with a match."""
    found, spec = _placed(workspace, draft, upload)[2], workspace.spec(draft)
    yours, document = found.table, _document(workspace, draft)
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in source_tables(spec)}
    with suppress(CompileError):  # A table whose file is missing can still be replaced.
        for name, table in load_tables(spec).items():
            needed = [column for column in columns_of(table, spec) if column["used"]]
            tables[name] = _matched(needed, yours)
    return {
        "size": yours.size,
        "columns": [{"name": field.name, "type": field.type} for field in yours.fields],
        "rows": rows_of(yours, 0, _SAMPLE_ROWS),
        "questions": found.questions,
        "notes": found.notes,
        "tables": tables,
        "ways": _ways(workspace, draft, upload, tables),
        "takes_guides": bool(document and dialect_of(document, "") == "ReVis"),
    }


def _ways(
    workspace: Workspace, draft: Draft, upload: Upload, tables: dict[str, list[dict[str, Any]]]
) -> list[str]:
    """What can be done with the file, the likeliest first."""
    if not any(map(is_drawing, at_path(workspace.spec(draft), "chart").node.items)):
        return ["suggest", "add", *["replace"] * bool(tables)]
    if not tables:
        return ["add", "suggest"]
    # Restyling keeps one table only, and has no need to touch a chart that the rows already fit.
    is_composite = len(tables) > 1 and not _document(workspace, draft)
    if is_composite or _fits_as_it_is(workspace, draft, upload, tables):
        return ["replace", "restyle", "add", "suggest"]
    return ["restyle", "replace", "add", "suggest"]


def _fits_as_it_is(
    workspace: Workspace, draft: Draft, upload: Upload, tables: dict[str, list[dict[str, Any]]]
) -> bool:
    (table, needed), *others = tables.items()
    if others or _document(workspace, draft):
        return False
    if any(fold(column["name"]) != fold(column["match"]) for column in needed):
        return False
    with suppress(CompileError):
        changed = replace_table(workspace, draft, upload, table, {})
        return not api.check(workspace.spec(changed)).diagnostics
    return False


def _matched(needed: list[dict[str, Any]], yours: Input) -> list[dict[str, Any]]:
    """By name, and then in order among the columns of the same type."""
    free = {fold(field.name): field for field in yours.fields}
    chosen = {column["name"]: free.pop(fold(column["name"]), None) for column in needed}
    for column in needed:
        alike = (key for key, field in free.items() if field.type == column["type"])
        if not chosen[column["name"]] and (key := next(alike, None)) is not None:
            chosen[column["name"]] = free.pop(key)
    return [{**column, "match": getattr(chosen[column["name"]], "name", "")} for column in needed]


def replace_table(
    workspace: Workspace,
    draft: Draft,
    upload: Upload,
    table: str,
    columns: dict[str, str],
    guides: bool = False,
) -> Draft:
    """As `--data`, `--map` and `--guides` would, written into the text. The result compiles."""
    if guides and (document := _document(workspace, draft)):
        draft = Draft(text=api.compile(document, "viz", guides=True).unwrap(), files=draft.files)
    draft, name, found = _placed(workspace, draft, upload)
    spec = workspace.spec(draft)
    if table not in source_tables(spec):
        raise refusal(f"the chart has no table `{table}` any more")
    old, read = source_tables(spec)[table], found.data
    renamed = {own: yours for own, yours in columns.items() if own != yours}
    # Formats, sheets and encodings were about the old file. What the chart needs still holds.
    needs = [o for o in old.overrides if isinstance(o.value, s.Name) and o.value.name != "number"]
    present = {*map(fold, columns), *(fold(field.name) for field in found.table.fields)}
    settings = {setting.name: setting for setting in needs if fold(setting.name) in present}
    for setting in read.overrides:
        for own in [own for own in renamed if renamed[own] == setting.name] or [setting.name]:
            settings[own] = replace(setting, name=own)
    spec = with_table(spec, replace(old, overrides=tuple(settings.values())))
    supplied = {table: workspace.kept(upload.digest, name)}
    spec = parse(api.compile(spec, "viz", data=supplied, columns=renamed).unwrap())
    new = source_tables(spec)[table]
    new = replace(new, source=s.String(name), steps=(*read.steps, *new.steps))
    spec = with_table(spec, new)
    if renamed and len(source_tables(spec)) == 1:
        named = Draft(text=print_spec(_named_as_yours(spec, old, renamed)), files=draft.files)
        if api.check(workspace.spec(named)).ok:
            return named
    return Draft(text=print_spec(spec), files=draft.files)


def _named_as_yours(spec: s.Spec, old: s.Data, renamed: dict[str, str]) -> s.Spec:
    """Axes and legends take their titles from encodings, so those name the user's columns."""
    later = [n for n in walk(spec.items) if isinstance(n, s.Data) and n.name != old.name]
    made = {a.name for data in (old, *later) for step in data.steps for a in step.arguments}
    made |= renamed.keys() & renamed.values()
    free = {own: yours for own, yours in renamed.items() if made.isdisjoint((own, yours))}

    def column(node: s.Node) -> s.Node | None:
        return s.Name(free[node.name]) if isinstance(node, s.Name) and node.name in free else None

    def encoding(node: s.Node) -> s.Node | None:
        if not (isinstance(node, s.Property) and node.encoded):
            return None
        return replace(node, value=rewrite(node.value, column))

    return rewrite(spec, encoding)


def restyle_draft(
    workspace: Workspace, draft: Draft, upload: Upload, fields: Sequence[str]
) -> dict[str, Any]:
    """As `vizc restyle` would, with its warnings. An unedited document is read from its JSON."""
    draft, name, found = _placed(workspace, draft, upload)
    spec = workspace.spec(draft)
    api.check(spec).unwrap()  # Its paths stay in the root, which the upload lies outside of.
    design = _document(workspace, draft) or replace(spec, root=None)
    new = restyle(design, replace(found.data, name=_data_line(found, name).name), fields)
    printed = api.compile(new.spec, "viz", destination=workspace.folder / name).unwrap()

    def from_upload(node: s.Node) -> s.Node | None:
        if not (isinstance(node, s.Data) and upload.digest in getattr(node.source, "value", "")):
            return None
        return replace(node, source=s.String(name), steps=(*found.data.steps, *node.steps))

    return {
        "draft": Draft(text=print_spec(rewrite(parse(printed), from_upload)), files=draft.files),
        "places": _places(new),
        "notes": [d.message for d in new.warnings if d.code not in _ABOUT_READING],
    }


def _places(new: Restyled) -> list[dict[str, Any]]:
    """Which column is where. A place that takes several is not `named` when it is asked for."""
    rows = []
    for word in new.fields:
        for column, places in new.channels.items():
            pattern = (
                rf"(?:([^=]+)=)?(?:(\w+)\({re.escape(column)}\)|{re.escape(column)})(:category)?"
            )
            if match := re.fullmatch(pattern, word):
                place, reducer, kind = match.groups("")
                row = {"place": place or places[0], "named": bool(place), "column": column}
                rows.append({**row, "reducer": reducer, "kind": kind})
                break
    empty = {"named": True, "column": "", "reducer": "", "kind": ""}
    return [*rows, *({"place": place, **empty} for place in new.vacant)]


def suggest_charts(workspace: Workspace, upload: Upload) -> list[dict[str, Any]]:
    """One of each kind that fits, then second ones. None has a warning of its own."""
    draft, name, found = _placed(workspace, Draft(text=""), upload)
    chart = s.Block("chart", items=(_data_line(found, name),))
    line = print_spec(s.Spec((chart,))).strip().removeprefix("chart {").removesuffix("}").strip()
    columns = [field.column for field in from_data(found.data, Report()).fields]
    known = {*found.notes, *(question.doubt for question in found.questions)}
    kinds = [iter(candidates[:_TRIES]) for candidates in suggestions(columns)]

    def sound(kind: Iterator[Suggestion]) -> Iterator[dict[str, Any]]:
        for suggestion in kind:
            offer = Draft(text=print_spec(parse(suggestion.text(line))), files=draft.files)
            result = api.compile(workspace.spec(offer))
            faults = (d for d in result.diagnostics if d.code not in _ABOUT_READING)
            if result.ok and all(fault.message in known for fault in faults):
                about = {"kind": suggestion.kind, "title": suggestion.title}
                yield {**about, "draft": offer, "code": result.code}

    streams = list(map(sound, kinds))
    offers = (next(stream, None) for stream in streams * _TRIES)
    return list(islice(filter(None, offers), _CHARTS))


def add_table(workspace: Workspace, draft: Draft, upload: Upload) -> tuple[Draft, str]:
    """After the chart's other tables, as the first one is what its blocks see."""
    draft, name, found = _placed(workspace, draft, upload)
    chart = at_path(spec := workspace.spec(draft), "chart")
    taken = [item.name for item in nested_items(spec.items) if isinstance(item, s.Data)]
    data = _data_line(found, name, taken)
    items = list(chart.node.items)
    after = [
        place + 1
        for place, item in enumerate(items)
        if any(isinstance(inner, s.Data) for inner in nested_items([item]))
    ]
    first_block = next((place for place, item in enumerate(items) if is_drawing(item)), len(items))
    items.insert(max(after, default=first_block), data)
    spec = put(spec, chart.route, replace(chart.node, items=tuple(items)))
    return Draft(text=print_spec(spec), files=draft.files), data.name
