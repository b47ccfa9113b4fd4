"""Replaces each `import` with the glyphs and themes that the named file defines.

A shipped theme that the spec uses comes in the same way.
"""

import os
from dataclasses import replace
from pathlib import Path

from transpile.core.diagnostics import Report, Span, error
from transpile.core.files import decode, read_bytes
from transpile.frontends.viz.parser import MAX_SPEC_BYTES, parse
from transpile.spec.paths import real, resolve
from transpile.spec.themes import SHIPPED, lacking_themes
from transpile.spec.tree import Block, Glyph, Import, Item, Spec, String

MAX_IMPORT_DEPTH = 32


def inline_imports(spec: Spec) -> Spec:
    """A file that is reached twice counts once. Inlined nodes keep the Spans of their own file."""
    importer = _Importer()
    items = importer.expand(spec, (real(Path(spec.file)),))
    importer.report.raise_errors()
    for name in lacking_themes(items):
        file = SHIPPED[name]
        items[:0] = parse(file.read_text(encoding="utf-8"), os.fspath(file), file.parent).items
    return replace(spec, items=tuple(items), imported=frozenset(importer.files.values()))


class _Importer:
    def __init__(self) -> None:
        self.files: dict[Path, str] = {}
        self.report = Report()

    def expand(self, spec: Spec, chain: tuple[Path, ...]) -> list[Item]:
        items: list[Item] = []
        for item in spec.items:
            if isinstance(item, Import):
                with self.report.recover():
                    items += self._definitions(spec, item, chain)
            else:
                items.append(item)
        return items

    def _definitions(self, spec: Spec, item: Import, chain: tuple[Path, ...]) -> list[Item]:
        path = resolve(spec, String(item.path, span=item.span))
        identity = real(path)
        if identity in chain:
            loop = " → ".join(file.name for file in (*chain[chain.index(identity) :], identity))
            raise error("import-cycle", f"these files import each other: {loop}", item.span)
        if len(chain) > MAX_IMPORT_DEPTH:
            message = f"imports are nested more deeply than the limit of {MAX_IMPORT_DEPTH}"
            raise error("limit", message, item.span)
        if identity in self.files:
            return []
        content = read_bytes(path, MAX_SPEC_BYTES, item.span)
        name = self.files[identity] = os.fspath(path)
        imported = parse(decode(content, Span(name)), name, path.parent)
        imported = replace(imported, root=spec.root, redirect=spec.redirect)
        return [found for found in self.expand(imported, (*chain, identity)) if _defines(found)]


def _defines(item: Item) -> bool:
    return isinstance(item, Glyph) or (isinstance(item, Block) and item.kind == "theme")
