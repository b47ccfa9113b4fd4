"""`--watch`: polls the files that a spec reads."""

import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NoReturn

from transpile.api import Result
from transpile.cli.common import show
from transpile.cli.inputs import files_read, same_file
from transpile.core.diagnostics import CompileError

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


def _stamps(files: Iterable[Path]) -> Stamps:
    stamps: Stamps = {}
    for file in files:
        try:
            status = file.stat()
            stamps[file] = status.st_mtime_ns, status.st_size
        except (OSError, ValueError):
            stamps[file] = None
    return stamps
