"""Puts a file of the user's in the place of a table, beside the others, or into the design."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from transpile import api
from transpile.core.diagnostics import CompileError
from transpile.data.raw import fold
from transpile.edit.addresses import put
from transpile.frontends.viz import parse
from transpile.ir.names import Names, identifier
from transpile.ir.tables import Input
from transpile.restyle import restyle
from transpile.restyle.fields import join_fields, split_fields
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, nested_items
from transpile.spec.printer import print_spec
from transpile.spec.relocate import path_expressions
from transpile.spec.spelling import RESERVED
from transpile.spec.walk import rewrite, source_tables
from transpile.studio.blocks import at_path
from transpile.studio.tables import columns_of, load_tables, rows_of, with_table
from transpile.studio.workspace import Draft, Workspace

_SAMPLE_ROWS = 3


class Upload(BaseModel):
    name: str
    digest: str


def _placed(workspace: Workspace, draft: Draft, upload: Upload) -> tuple[Draft, str]:
    name = workspace.free_name(upload.name, draft, upload.digest)
    return Draft(text=draft.text, files={**draft.files, name: upload.digest}), name


def _read_alone(workspace: Workspace, draft: Draft, name: str) -> Input:
    chart = s.Block("chart", items=(s.Data("upload", s.String(name)),))
    spec = workspace.spec(Draft(text="", files=draft.files))
    return load_tables(replace(spec, items=(chart,)))["upload"]


def inspect(workspace: Workspace, draft: Draft, upload: Upload) -> dict[str, Any]:
    """The file's columns, and for each table those that the spec needs, with a likely match."""
    yours, spec = _read_alone(workspace, *_placed(workspace, draft, upload)), workspace.spec(draft)
    tables: dict[str, list[dict[str, Any]]] = {name: [] for name in source_tables(spec)}
    with suppress(CompileError):  # A table whose file is missing can still be replaced.
        for name, table in load_tables(spec).items():
            needed = [column for column in columns_of(table, spec) if column["used"]]
            tables[name] = _matched(needed, yours)
    return {
        "size": yours.size,
        "columns": [{"name": field.name, "type": field.type} for field in yours.fields],
        "rows": rows_of(yours, 0, _SAMPLE_ROWS),
        "tables": tables,
    }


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
    workspace: Workspace, draft: Draft, upload: Upload, table: str, columns: dict[str, str]
) -> Draft:
    """As `--data` and `--map` would, written into the text. The result compiles."""
    draft, name = _placed(workspace, draft, upload)
    renamed = {own: yours for own, yours in columns.items() if own != yours}
    supplied = {table: workspace.kept(upload.digest, name)}
    text = api.compile(workspace.spec(draft), "viz", data=supplied, columns=renamed).unwrap()
    spec = parse(text)
    data = replace(source_tables(spec)[table], source=s.String(name))
    return Draft(text=print_spec(with_table(spec, data)), files=draft.files)


def restyle_draft(
    workspace: Workspace, draft: Draft, upload: Upload, fields: str
) -> tuple[Draft, list[str]]:
    """As `vizc restyle` would, with its warnings. An unedited document is read from its JSON."""
    draft, name = _placed(workspace, draft, upload)
    spec = workspace.spec(draft)
    api.check(spec).unwrap()  # Its paths stay in the root, which the upload lies outside of.
    document = workspace.documents.get(draft.text)
    is_alone = document and not any(path_expressions(spec))
    design = document if document and is_alone else replace(spec, root=None)
    new = restyle(design, workspace.kept(upload.digest, name), split_fields(fields))
    printed = api.compile(new.spec, "viz", destination=workspace.folder / name).unwrap()

    def renamed(node: s.Node) -> s.Node | None:
        is_upload = isinstance(node, s.String) and upload.digest in node.value
        return s.String(name) if is_upload else None

    notes = [f"Drawn with {join_fields(new.fields)}", *(found.message for found in new.warnings)]
    return Draft(text=print_spec(rewrite(parse(printed), renamed)), files=draft.files), notes


def add_table(workspace: Workspace, draft: Draft, upload: Upload) -> tuple[Draft, str]:
    """After the chart's other tables, as the first one is what its blocks see."""
    draft, name = _placed(workspace, draft, upload)
    chart = at_path(spec := workspace.spec(draft), "chart")
    taken = (item.name for item in nested_items(spec.items) if isinstance(item, s.Data))
    label = Names({*RESERVED, *taken}).fresh(identifier(Path(name).stem, "rows"))
    items = list(chart.node.items)
    after = [
        place + 1
        for place, item in enumerate(items)
        if any(isinstance(inner, s.Data) for inner in nested_items([item]))
    ]
    first_block = next((place for place, item in enumerate(items) if is_drawing(item)), len(items))
    items.insert(max(after, default=first_block), s.Data(label, s.String(name)))
    spec = put(spec, chart.route, replace(chart.node, items=tuple(items)))
    return Draft(text=print_spec(spec), files=draft.files), label
