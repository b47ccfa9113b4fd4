"""Finds the specs in folders, and the approved files that have lost theirs."""

import os
from collections.abc import Iterable, Iterator
from functools import cache
from importlib import import_module
from pathlib import Path

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.jsontext import load_json, looks_like_json
from transpile.frontends import dialects
from transpile.frontends.load import read_text
from transpile.frontends.viz import parse
from transpile.golden.store import MARKER, Store
from transpile.spec.tree import Block

_SUFFIXES = (".viz", ".json")
_SKIPPED_FOLDERS = ("node_modules", "site-packages", "__pycache__")


def find_specs(paths: Iterable[Path], store: Store) -> list[Path]:
    """Each once, in an order that is the same on every machine."""
    approved = {store.name_of(file) for file, _ in store.entries()}
    found: dict[str, Path] = {}
    for path in paths:
        if not path.exists():
            raise error("file", "cannot find this file or folder", Span(str(path)))
        for file in _candidates(path) if path.is_dir() else [path]:
            name = store.name_of(file)
            if name not in approved and is_spec(file, store, named=file == path):
                found.setdefault(name, file)
    return [found[name] for name in sorted(found)]


def _candidates(folder: Path) -> Iterator[Path]:
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if name[0] != "." and name not in _SKIPPED_FOLDERS]
        for name in files:
            file = Path(parent, name)
            if file.suffix.lower() in _SUFFIXES and name[0] != "." and name != MARKER:
                yield from [file] if file.is_file() else []


def is_spec(file: Path, store: Store, *, named: bool = False) -> bool:
    """A broken file counts if it may be a chart, so that breaking a chart fails its check."""
    try:
        read = read_text(file)
        if looks_like_json(read.text):
            value = load_json(read.text, read.file)
            modules = map(import_module, dialects.DIALECTS.values())
            charted = any(module.recognises(value) for module in modules)
        else:
            items = parse(read.text, read.file).items
            charted = any(isinstance(item, Block) and item.kind == "chart" for item in items)
    except (CompileError, RecursionError):
        charted = file.suffix.lower() in (_SUFFIXES if named else (".viz",))
    return charted or store.has(file)


def orphans(store: Store) -> list[Path]:
    """They do not depend on which specs or targets a run checks."""
    exists = cache(Path.is_file)
    return [file for file, spec in store.entries() if not exists(spec)]
