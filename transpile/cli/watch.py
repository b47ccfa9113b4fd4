"""`--watch`: polls the files that a spec reads."""

import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NoReturn

from transpile.api import Result
from transpile.cli.common import same_file, show
from transpile.diagnostics import CompileError, Report
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import load_spec
from transpile.spec.paths import resolve
from transpile.spec.relocate import path_expressions
from transpile.spec.tree import Import, String

_PAUSE = 0.2
Stamps = dict[Path, tuple[int, int] | None]


def watch(
    compile_once: Callable[[], Result],
    spec: Path,
    supplied: list[Path],
    output: Path | None,
    root: Path | None,
) -> NoReturn:
    """Runs until interrupted. Files are stamped first, so an edit during a run is not missed."""
    while True:
        files = [spec, *supplied, *files_read(spec, root)]
        before = _stamps(file for file in files if not (output and same_file(file, output)))
        try:
            done = compile_once().ok
        except CompileError as failure:
            show(failure.diagnostics)
            done = False
        print(f"vizc: {'compiled' if done else 'failed'}; waiting for changes", file=sys.stderr)
        while _stamps(before) == before:
            time.sleep(_PAUSE)
        time.sleep(_PAUSE / 2)  # An editor may still be writing.


def files_read(path: Path, root: Path | None) -> list[Path]:
    """The imports, tables and images of a spec, as far as it can be read."""
    report, files = Report(), []
    with report.recover():
        written = load_spec(path, report, root=root)
        imports = [item.path for item in written.items if isinstance(item, Import)]
        files += [written.folder / name for name in imports]
        spec = inline_imports(written)
        files += map(Path, spec.imported)
        for expression in path_expressions(spec):
            with report.recover():
                files += [resolve(spec, expression)] if isinstance(expression, String) else []
    return files + [Path(found.span.file) for found in report.diagnostics]


def _stamps(files: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for file in files:
        try:
            status = file.stat()
            stamps[file] = status.st_mtime_ns, status.st_size
        except (OSError, ValueError):
            stamps[file] = None
    return stamps
