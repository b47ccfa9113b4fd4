"""Finds the specs in folders, and the approved files that have lost theirs."""

import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.jsontext import load_json, looks_like_json, plain
from transpile.frontends import dialects
from transpile.frontends.load import read_text
from transpile.frontends.viz import parse
from transpile.golden.store import MARKER, Store
from transpile.spec.tree import Block

_SUFFIXES = (".viz", ".json")
_SKIPPED_FOLDERS = ("node_modules", "site-packages", "__pycache__")
_TOKEN = re.compile(
    r"""["'“”]?(?P<key>[$\w]++)["'“”]?\s*+:\s*+(?:"(?P<text>[^"\n]*+)")?"""
    r"""|"(?:[^"\\\n]|\\.)*+"|\w++|[][{}]"""
)


def find_specs(paths: Iterable[Path], store: Store) -> list[Path]:
    """Each once, in an order that is the same on every machine."""
    approved = {store.name_of(file) for file, _ in store.entries()}
    found: dict[str, Path] = {}
    for path in paths:
        if not path.exists():
            raise error("file", "cannot find this file or folder", Span(str(path)))
        for file in candidates(path) if path.is_dir() else [path]:
            name = store.name_of(file)
            if name not in approved and is_spec(file, store, named=file == path):
                found.setdefault(name, file)
    return [found[name] for name in sorted(found)]


def candidates(folder: Path) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and name not in _SKIPPED_FOLDERS]
        for name in files:
            file = Path(parent, name)
            if file.suffix.lower() in _SUFFIXES and name[0] != "." and name != MARKER:
                yield from [file] if file.is_file() else []


def is_spec(file: Path, store: Store | None = None, *, named: bool = False) -> bool:
    """A broken file counts if it may be a chart, so that breaking a chart fails its check."""
    is_viz = file.suffix.lower() == ".viz"
    text = ""
    try:
        text = read_text(file).text
        if looks_like_json(text):
            charted = _is_chart(load_json(text, str(file)))
        else:
            items = parse(text, str(file)).items
            charted = any(isinstance(item, Block) and item.kind == "chart" for item in items)
    except (CompileError, RecursionError):
        is_json = file.suffix.lower() == ".json"
        charted = is_viz or (is_json and (named or _was_chart(text)))
    return charted or bool(store and store.has(file))


def _is_chart(value: Any) -> bool:
    return any(import_module(name).recognises(value) for name in dialects.DIALECTS.values())


def _was_chart(text: str) -> bool:
    """Whether the outermost keys of broken JSON are a chart's. Lists and JSON Lines are data."""
    with suppress(CompileError):
        if len(load_json(text, "", lines=True)) > 1:
            return False
    text = plain(text).lstrip()
    keys, depth = [], 0
    for token in _TOKEN.finditer("" if text.startswith("[") else text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if token["key"]:
            keys.append((depth, token["key"], token["text"]))
    # Where a bracket is lost, a key may seem that much deeper or shallower than it is.
    return _is_chart({key: value for at, key, value in keys if at <= 1 + max(depth, 0)})


def orphans(store: Store) -> list[Path]:
    """They do not depend on which specs or targets a run checks."""
    exists = cache(Path.is_file)
    return [file for file, spec in store.entries() if not exists(spec)]
