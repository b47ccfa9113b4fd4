"""Writes the caller's choices (--data, --map, --set, --seed) into a Spec, ready to be printed."""

import os
from collections.abc import Mapping
from dataclasses import replace
from functools import reduce
from pathlib import Path
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span
from transpile.core.files import STDIN
from transpile.data.load import Supplied, load_inputs, name_supplied, split_sheet
from transpile.data.overrides import TYPES, is_file_setting
from transpile.data.types import Cell
from transpile.data.usage import Usage
from transpile.data.write import texts
from transpile.frontends.imports import inline_imports
from transpile.ir.tables import Field, Input
from transpile.ir.view import DEFAULT_SIZE, SIZE_OPTIONS
from transpile.spec import tree
from transpile.spec.build import as_expression, described
from transpile.spec.check import subject_word
from transpile.spec.relocate import rebase, relocate
from transpile.spec.walk import rewrite, source_tables

_TYPE_WORDS: dict[str, str] = {kind: word for word, kind in TYPES.items()}


@dataclass(frozen=True)
class Choices:
    supplied: Mapping[str | None, Supplied]
    params: Mapping[str, Any]
    seed: int | None


def reflect(
    written: tree.Spec, inputs: Mapping[str, Input], choices: Choices, folder: Path
) -> tree.Spec:
    """A Spec that, saved in `folder`, draws without options what `written` draws with them."""
    supplied = name_supplied(written, choices.supplied, Report())
    used = set(Usage.of(inline_imports(written)).names)

    def change_table(node: tree.Node) -> tree.Node | None:
        if not isinstance(node, tree.Data):
            return None
        if node.name not in inputs:
            return node
        data, table = _mapped(node, inputs[node.name]), inputs[node.name]
        if node.name in supplied:
            data = _resourced(data, table, supplied[node.name], written.folder)
        elif supplied and node.made_up:
            data = described(data, "These rows are made up.")
        return data

    spec = rewrite(written, change_table)
    for name in supplied:
        spec = _keep_types(spec, inputs[name], used)
    spec = _with_settings(spec, choices)
    return relocate(spec, inline_imports(spec), folder)


def _mapped(data: tree.Data, table: Input) -> tree.Data:
    """Columns that are fed from others are derived from them first."""
    fed = {field.name: field.header for field in table.fields if field.name != field.header}
    if not fed:
        return data
    pairs = list(fed.items())
    if set(fed) & set(fed.values()):  # `derive` works left to right, so a swap needs copies.
        pairs = [(f"{name} (yours)", header) for name, header in fed.items()]
        pairs += [(name, f"{name} (yours)") for name in fed]
    arguments = tuple(tree.Argument(name, tree.Name(header, True)) for name, header in pairs)
    overrides = tuple(
        (
            setting
            if is_file_setting(setting)
            else replace(setting, name=fed.get(setting.name, setting.name))
        )
        for setting in data.overrides
    )
    return replace(data, overrides=overrides, steps=(tree.Call("derive", arguments), *data.steps))


def _resourced(data: tree.Data, table: Input, source: Supplied, folder: Path) -> tree.Data:
    """With the supplied file as its source, or the rows themselves where there is no file."""
    path, sheet = split_sheet(source) if isinstance(source, str | os.PathLike) else (STDIN, None)
    if path == STDIN or not path.is_file():
        return replace(data, source=_inline(table), overrides=(), made_up=None)
    overrides = data.overrides
    if sheet is not None:
        others = (setting for setting in overrides if not is_file_setting(setting))
        overrides = (tree.Property("sheet", tree.String(sheet)), *others)
    name = tree.String(rebase(path.as_posix(), Path(), folder))
    return replace(data, source=name, overrides=overrides, made_up=None)


def _inline(table: Input) -> tree.ListOf:
    columns = {
        field.header: (
            [text or None for text in texts(field, cells)]
            if field.type == "date" or field.duration
            else cells
        )
        for field, cells in zip(table.fields, table.cells, strict=True)
    }
    rows = (
        tree.Record(
            tuple(tree.Argument(name, _literal(cells[i])) for name, cells in columns.items())
        )
        for i in range(table.size)
    )
    return tree.ListOf(tuple(rows))


def _keep_types(spec: tree.Spec, table: Input, used: set[str]) -> tree.Spec:
    """Overrides for columns that took their type from the table they replaced."""
    data = source_tables(spec)[table.label]
    alone = load_inputs(replace(spec, root=None), Report()).get(table.label)
    types = {field.header: _type_word(field) for field in alone.fields} if alone else {}
    declared = {setting.name for setting in data.overrides if not is_file_setting(setting)}
    changed = {
        field.header: _override(field)
        for field in table.fields
        if field.name in used
        and field.header not in declared
        and types.get(field.header) != _type_word(field)
    }
    typed = replace(data, overrides=(*data.overrides, *changed.values()))
    return rewrite(spec, lambda node: typed if node is data else None)


def _override(field: Field) -> tree.Property:
    return tree.Property(field.header, tree.Name(_type_word(field)))


def _type_word(field: Field) -> str:
    return "duration" if field.duration else _TYPE_WORDS[field.type]


def _with_settings(spec: tree.Spec, choices: Choices) -> tree.Spec:
    chart = next(item for item in spec.items if isinstance(item, tree.Block) and _is_chart(item))
    inherited = _with_themes(chart, inline_imports(spec))
    defaults = {item.name: item.default for item in inherited if isinstance(item, tree.Param)}
    settings: list[tree.Param | tree.Property] = [
        tree.Param(name, _setting(value, defaults.get(name)))
        for name, value in choices.params.items()
        if name not in SIZE_OPTIONS
    ]
    if choices.params.keys() & SIZE_OPTIONS:
        settings.append(tree.Property("size", _size(inherited, choices.params)))
    if choices.seed is not None:
        settings.append(tree.Property("seed", tree.Number(choices.seed)))
    settled = reduce(_put, settings, chart)
    return replace(spec, items=tuple(settled if item is chart else item for item in spec.items))


def _with_themes(block: tree.Block, spec: tree.Spec) -> tuple[tree.Item, ...]:
    """A chart's items after those of its themes, which lowering has found free of cycles."""
    match [i.value for i in block.items if isinstance(i, tree.Property) and i.name == "theme"]:
        case [*_, tree.Name(name) | tree.String(name)]:
            for theme in spec.items:
                if (
                    isinstance(theme, tree.Block)
                    and theme.kind == "theme"
                    and subject_word(theme) == name
                ):
                    return (*_with_themes(theme, spec), *block.items)
    return block.items


def _size(items: tuple[tree.Item, ...], params: Mapping[str, Any]) -> tree.ListOf:
    sizes = [
        item.value for item in items if isinstance(item, tree.Property) and item.name == "size"
    ]
    sides: tuple[tree.Expr, ...] = tuple(map(tree.Number, DEFAULT_SIZE))
    if sizes and isinstance(sizes[-1], tree.ListOf):
        sides = sizes[-1].items
    elif sizes and sizes[-1] != tree.Name("auto"):
        sides = tuple(tree.Index(sizes[-1], tree.Number(axis)) for axis in (0, 1))
    pairs = zip(SIZE_OPTIONS, sides, strict=True)
    return tree.ListOf(tuple(_setting(params[n], old) if n in params else old for n, old in pairs))


def _is_chart(item: tree.Item) -> bool:
    return isinstance(item, tree.Block) and item.kind == "chart"


def _put(chart: tree.Block, new: tree.Param | tree.Property) -> tree.Block:
    """In place of the chart's own item of that name, or else first."""
    for i, old in enumerate(chart.items):
        if isinstance(old, type(new)) and getattr(old, "name", None) == new.name:
            new = replace(new, span=old.span, comments=old.comments, remark=old.remark)
            return replace(chart, items=(*chart.items[:i], new, *chart.items[i + 1 :]))
    return replace(chart, items=(new, *chart.items))


def _setting(value: Any, default: tree.Expr | None) -> tree.Expr:
    if isinstance(default, tree.Call) and default.function == "date":
        return replace(default, arguments=(tree.Argument(None, tree.String(str(value))),))
    return as_expression(value, isinstance(default, tree.String), Span())


def _literal(cell: Cell) -> tree.Expr:
    return tree.Nothing() if cell is None else as_expression(cell, isinstance(cell, str), Span())
