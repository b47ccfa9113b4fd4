"""The files that a run reads: to watch them, and never to write over them."""

import os
from collections.abc import Iterable
from pathlib import Path

from transpile.cli.common import UsageError
from transpile.core.diagnostics import Report
from transpile.core.files import STDIN
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import load_spec
from transpile.spec.paths import real, resolve
from transpile.spec.relocate import path_expressions
from transpile.spec.tree import Import, String


def files_read(path: Path, root: Path | None) -> list[Path]:
    """The imports, tables and images of a spec, as far as it can be read."""
    report, files = Report(), []
    with report.recover():
        written = load_spec(path, report, root=root)
        imports = [item for item in written.items if isinstance(item, Import)]
        files += [resolve(written, String(item.path, span=item.span)) for item in imports]
        spec = inline_imports(written)
        files += map(Path, spec.imported)
        for expression in path_expressions(spec):
            with report.recover():
                files += [resolve(spec, expression)] if isinstance(expression, String) else []
    return files + [Path(found.span.file) for found in report.diagnostics]


def same_file(one: Path, other: Path) -> bool:
    return real(one) == real(other)


def protect_inputs(
    outputs: Iterable[Path], spec: Path, supplied: list[Path], root: Path | None
) -> None:
    existing = {real(output) for output in outputs if os.path.isfile(output)}
    can_reread = spec != STDIN and os.path.isfile(spec)
    for file in [spec, *supplied, *(files_read(spec, root) if existing and can_reread else ())]:
        if real(file) in existing:
            raise UsageError(f"-o would overwrite the input `{file}`")
