"""The user's cache folder, and what vizc works out from its own files and keeps there."""

import marshal
import os
import sys
import zlib
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

T = TypeVar("T")


def cache_folder() -> Path:
    if given := os.environ.get("VIZC_CACHE"):
        return Path(given)
    if base := os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA"):
        return Path(base) / "vizc"
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "vizc"


def kept(name: str, sources: Iterable[Path], work_out: Callable[[], T]) -> T:
    """Plain values, worked out again once a file in the `sources` folders has changed.

    A cache that cannot be read or written only costs time.
    """
    try:
        # Several installations may share the folder.
        file = cache_folder() / f"{name}-{zlib.crc32(os.fsencode(__file__)):08x}.marshal"
        stamp = [sys.version, *map(_stamp, sources)]
    except (OSError, RuntimeError):
        return work_out()
    with suppress(OSError, EOFError, ValueError, TypeError):
        then, stored = marshal.loads(file.read_bytes())
        if then == stamp:
            return cast(T, stored)
    value = work_out()
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        draft = file.with_suffix(f".{os.getpid()}")
        draft.write_bytes(marshal.dumps(cast(Any, (stamp, value))))
        draft.replace(file)
    return value


def _stamp(folder: Path) -> list[tuple[str, int, int]]:
    with os.scandir(folder) as entries:
        files = [(entry.name, entry.stat()) for entry in entries if entry.is_file()]
    return sorted((name, about.st_size, about.st_mtime_ns) for name, about in files)
