"""From a path or a text to a Spec, by whichever front end fits."""

import json
import os
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span
from transpile.core.files import STDIN, check_size, decode, read_bytes
from transpile.core.jsontext import looks_like_json
from transpile.frontends.viz.parser import MAX_SPEC_BYTES, parse
from transpile.spec.tree import Spec


@runtime_checkable
class AltairChart(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


SpecSource = str | os.PathLike[str] | Spec | AltairChart
"""A path (`-` is standard input), a Spec, an Altair chart, or the text itself: any str with `{` or
a line break."""


@dataclass(frozen=True)
class Text:
    text: str
    file: str
    folder: Path


def is_text(source: SpecSource) -> bool:
    return isinstance(source, str) and ("{" in source or "\n" in source or not source)


def read_text(source: str | os.PathLike[str]) -> Text:
    if is_text(source):
        return Text(os.fspath(source).removeprefix("\ufeff"), "<spec>", Path())
    path = Path(source)
    file = "<stdin>" if path == STDIN else str(path)
    content = read_bytes(path, MAX_SPEC_BYTES, Span(file), streams=True)
    return Text(decode(content, Span(file)), file, path.parent)


def _vega_lite_of(chart: AltairChart) -> Text:
    import altair  # Whoever has a chart has imported this already.

    with altair.data_transformers.enable("default", max_rows=None):
        return Text(json.dumps(chart.to_dict(), indent=1, default=str), "<chart>", Path())


def read_source(source: str | os.PathLike[str] | AltairChart | Text) -> Text:
    if isinstance(source, Text):
        return source
    return _vega_lite_of(source) if isinstance(source, AltairChart) else read_text(source)


def load_spec(
    source: SpecSource | Text,
    report: Report,
    *,
    folder: Path | None = None,
    root: Path | None = None,
    seed: int | None = None,
    guides: bool = False,
    plain: bool = False,
) -> Spec:
    """The Spec as written, with its imports still to be inlined."""
    if isinstance(source, Spec):
        return replace(source, folder=folder or source.folder, root=root or source.root)
    read = read_source(source)
    folder = folder or read.folder
    if not looks_like_json(read.text):
        return replace(parse(read.text, read.file, folder), root=root)
    from transpile.frontends.dialects import read_json_spec

    check_size(len(read.text), MAX_SPEC_BYTES, "the spec", Span(read.file))
    spec = read_json_spec(
        read.text, read.file, folder, report, root=root, seed=seed, guides=guides, plain=plain
    )
    return replace(spec, file=read.file, folder=folder, root=root)
