"""Finds the paths in a Spec, and rewrites them for a copy that is saved in another folder."""

import os
import posixpath
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from transpile.spec import tree
from transpile.spec.paths import is_url, real
from transpile.spec.walk import rewrite

_Scoped = tuple[tree.Item, tree.Glyph | None]
_Place = tuple[tree.Expr, tree.Glyph | None]
"""An expression, and the glyph whose parameters it can see."""


def path_expressions(spec: tree.Spec) -> list[tree.Expr]:
    """The strings and columns that name tables and images, or that such a name starts with."""
    items = list(_scoped(spec.items, None))
    waiting = [(value, glyph) for node, glyph in items for value in _paths_of(node)]
    found, seen = [], set()
    while waiting:
        value, glyph = waiting.pop()
        if id(value) in seen:
            continue
        seen.add(id(value))
        origins = _origins(value, glyph, items)
        if origins is None:
            found.append(value)
        waiting += origins or []
    return found


def _scoped(items: tuple[tree.Item, ...], glyph: tree.Glyph | None) -> Iterator[_Scoped]:
    for item in items:
        yield item, glyph
        inner = item if isinstance(item, tree.Glyph) else glyph
        yield from _scoped(getattr(item, "items", ()), inner)


def _paths_of(item: tree.Item) -> list[tree.Expr]:
    match item:
        case tree.Data(_, tree.String() as source):
            return [source]
        case tree.Property("src", value, False):
            return [value]
        case tree.Property("src", _, True, settings) | tree.Block(
            "scale", tree.Name("src"), _, settings
        ):
            chosen = [s for s in settings if isinstance(s, tree.Property)]
            return [s.value for s in chosen if s.name in ("range", "unknown")]
    return []


def _origins(
    value: tree.Expr, glyph: tree.Glyph | None, items: list[_Scoped]
) -> list[_Place] | None:
    """Where the start of a value comes from; None if from the value itself."""
    match value:
        case tree.String() | tree.Name(_, True):
            return None
        case tree.Binary("+", start) | tree.Index(start):
            return [(start, glyph)]
        case tree.ListOf(choices):
            return [(choice, glyph) for choice in choices]
        case tree.Call("if", (_, *branches)):
            return [(branch.value, glyph) for branch in branches]
        case tree.Name(name) if glyph and name in dict(glyph.parameters):
            return _arguments(glyph, name, items)
        case tree.Name(name):
            params = [(p, scope) for p, scope in items if isinstance(p, tree.Param)]
            return [(param.default, scope) for param, scope in params if param.name == name] or None
    return []


def _arguments(glyph: tree.Glyph, name: str, items: list[_Scoped]) -> list[_Place]:
    defaults = dict(glyph.parameters)
    position = list(defaults).index(name)
    places: list[_Place] = [(default, glyph)] if (default := defaults[name]) else []
    for use, scope in items:
        if isinstance(use, tree.Use) and use.glyph == glyph.name:
            for i, argument in enumerate(use.arguments):
                if argument.name == name or (argument.name is None and i == position):
                    places.append((argument.value, scope))
    return places


def relocate(written: tree.Spec, inlined: tree.Spec, folder: Path) -> tree.Spec:
    """`written` as it must read in `folder`. `inlined` is the same with its imports resolved."""
    if real(folder) == real(written.folder):
        return written
    paths = set(map(id, path_expressions(inlined)))

    def change(node: tree.Node) -> tree.Node | None:
        if isinstance(node, tree.Import):
            return replace(node, path=rebase(node.path, written.folder, folder))
        if id(node) not in paths or not isinstance(node, tree.Expr):
            return None
        if isinstance(node, tree.String):
            return replace(node, value=rebase(node.value, written.folder, folder))
        return tree.Binary("+", tree.String(rebase("", written.folder, folder)), node)

    return replace(rewrite(written, change), folder=folder)


def rebase(path: str, old: Path, new: Path) -> str:
    """A path that starts from `old`, as one that starts from `new`."""
    if os.path.isabs(path) or is_url(path) or "\0" in path:
        return path
    parent, name = posixpath.split(path)
    try:
        way = Path(os.path.relpath(real(old / parent), real(new))).as_posix()
    except ValueError:  # On Windows no relative path leads to another drive.
        way = real(old / parent).as_posix()
    return name if way == "." else f"{way}/{name}"
