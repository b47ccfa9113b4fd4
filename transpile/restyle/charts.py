"""Reads any chart, as a template or as the source of rows."""

import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.core.diagnostics import CompileError, Report, Span
from transpile.core.files import STDIN
from transpile.core.jsontext import looks_like_json
from transpile.data.load import load_inputs
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import SpecSource, Text, is_text, load_spec, read_source, read_text
from transpile.ir.tables import Input
from transpile.spec import tree as s
from transpile.spec.build import located
from transpile.spec.check import check
from transpile.spec.relocate import path_expressions, rebase, relocate
from transpile.spec.walk import rewrite

if TYPE_CHECKING:
    from transpile.extract import Extraction
    from transpile.render.browser import Browser

_DRAWN = (".svg", ".html", ".htm", ".png", ".jpg", ".jpeg")


@dataclass(frozen=True)
class Loaded:
    """The spec has no imports, no node in two places, and paths from the current folder."""

    spec: s.Spec
    inputs: Mapping[str, Input]
    dialect: str | None = None


def drawn_file(source: SpecSource) -> Path | None:
    if not isinstance(source, str | os.PathLike) or is_text(source):
        return None
    return Path(source) if Path(source).suffix.lower() in _DRAWN else None


def is_chart(source: str | os.PathLike[str]) -> bool:
    """As opposed to a table."""
    if is_text(source) or drawn_file(source):
        return True
    path = Path(source)
    if path.suffix.lower() != ".json" or path == STDIN:
        return path.suffix.lower() == ".viz"
    from transpile.frontends.dialects import is_json_chart

    with suppress(CompileError):
        return is_json_chart(read_text(path).text, str(path))
    return False


def load_chart(
    source: SpecSource,
    report: Report,
    browser: "Browser | None" = None,
    chart: int | None = None,
    root: Path | None = None,
) -> Loaded:
    if picture := drawn_file(source):
        return _read_picture(picture, report, browser, chart)
    own = Report()
    read = source if isinstance(source, s.Spec) else read_source(source)
    spec = inline_imports(load_spec(read, own, guides=True, root=root))
    check(spec, own)
    own.raise_errors()
    inputs = load_inputs(spec, own)
    own.raise_errors()
    return Loaded(rewrite(_from_here(spec), lambda node: None), inputs, _dialect(read))


def _dialect(read: s.Spec | Text) -> str | None:
    if isinstance(read, s.Spec) or not looks_like_json(read.text):
        return None
    from transpile.frontends.dialects import dialect_of

    return dialect_of(read.text, read.file)


def _from_here(spec: s.Spec) -> s.Spec:
    imported = {id(path) for path in path_expressions(spec) if path.span.file in spec.imported}

    def from_spec(node: s.Node) -> s.Node | None:
        if id(node) not in imported or not isinstance(node, s.String):
            return None
        return s.String(rebase(node.value, Path(node.span.file).parent, spec.folder))

    whole = replace(rewrite(spec, from_spec), imported=frozenset())
    return replace(relocate(whole, whole, Path()), folder=Path())


def _read_picture(
    path: str | os.PathLike[str], report: Report, browser: "Browser | None", chart: int | None
) -> Loaded:
    from transpile.extract import extract

    found = extract(path, chart=chart, compare=False, browser=browser)
    for warning in found.warnings:
        report.warn("extract", warning, Span(os.fspath(path)))
    return extracted(found)


def extracted(found: "Extraction") -> Loaded:
    rows = [
        {name: c.isoformat() if isinstance(c, datetime) else c for name, c in row.items()}
        for row in found.rows
    ]
    own = Report()
    inputs = load_inputs(found.spec, own, supplied={None: rows} if rows else None)
    own.raise_errors()
    items = tuple(located(item, Span(found.spec.file)) for item in found.spec.items)
    return Loaded(replace(found.spec, items=items), inputs)
