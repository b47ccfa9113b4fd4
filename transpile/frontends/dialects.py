"""JSON dialects, recognised by their content.

A dialect is a module listed in `DIALECTS`, with two functions:

    def recognises(value: Any) -> bool
    def convert(document: Document, report: Report) -> Spec
"""

from importlib import import_module
from pathlib import Path
from typing import Any

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span, error
from transpile.core.jsontext import load_json
from transpile.spec.tree import Spec

DIALECTS: dict[str, str] = {
    "ReVis": "transpile.frontends.revis",
    "GDSL": "transpile.frontends.gdsl",
    "Vega-Lite": "transpile.frontends.vegalite",
}
"""Each dialect's name and module, in the order in which they are asked."""


@dataclass(frozen=True)
class Document:
    """`value` is what `text` holds. `seed` is for mock data, and None unless the user gave one.

    `guides` asks for axes and legends, in a dialect that leaves them out. With `plain`, what the
    document leaves to its library stays open, and is not spelled out to keep that library's look.
    """

    value: Any
    text: str
    file: str
    folder: Path
    root: Path | None = None
    seed: int | None = None
    guides: bool = False
    plain: bool = False


def dialect_of(text: str, file: str) -> str | None:
    value = load_json(text, file)
    return next(
        (name for name, at in DIALECTS.items() if import_module(at).recognises(value)), None
    )


def is_json_chart(text: str, file: str) -> bool:
    return dialect_of(text, file) is not None


def read_json_spec(
    text: str,
    file: str,
    folder: Path,
    report: Report,
    *,
    root: Path | None,
    seed: int | None,
    guides: bool = False,
    plain: bool = False,
) -> Spec:
    document = Document(load_json(text, file), text, file, folder, root, seed, guides, plain)
    for module in map(import_module, DIALECTS.values()):
        if module.recognises(document.value):
            spec: Spec = module.convert(document, report)
            return spec
    known = ", ".join([".viz", *DIALECTS])
    span = Span(file, source_line=text.partition("\n")[0])
    raise error(
        "dialect", f"this JSON is not a chart in a language that vizc reads ({known})", span
    )
