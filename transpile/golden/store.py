"""The folder of approved files."""

import json
import os
from collections.abc import Iterator
from pathlib import Path

from transpile.core.diagnostics import Span, error
from transpile.core.files import write_file
from transpile.golden.lfs import LFS_POINTER, is_pointer
from transpile.render.renderer import NEEDS

FORMAT = 2
FORMATS = (1, FORMAT)
"""A folder is marked with the newest format in it, and each record tells its own."""
MARKER = "vizc-golden.json"
_UP = "_up"
NATIVE = "-native"
"""Ends the name of a target in the native style. Earlier releases pass such files over."""
_STYLES = (*NEEDS, *(target + NATIVE for target in NEEDS))


def default_folder(base: Path = Path()) -> Path:
    """Specs that live in `golden` keep their approved files one level down."""
    nested = base / "golden" / "approved"
    return nested if nested.is_dir() else base / "golden"


class Store:
    """A spec's files are named by its path from the folder's parent, with `_up` for `..`.

    So they are the same from any working directory, and no two specs share them. No file lists
    the others, so that any number of processes may approve at once.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._base = Path(os.path.realpath(Path(os.path.abspath(folder)).parent))
        self._format = self._read_format()

    def _read_format(self) -> int | None:
        marker = self.folder / MARKER
        if self.folder.exists() and not self.folder.is_dir():
            raise error("golden", "this is a file, not a folder", Span(str(self.folder)))
        try:
            found = json.loads(marker.read_bytes())["format"]
        except FileNotFoundError:
            return None
        except (OSError, ValueError, TypeError, KeyError):
            found = "unknown"
        if found == "unknown" and is_pointer(marker):
            raise error("golden", f"this {LFS_POINTER}", Span(str(marker)))
        if found not in FORMATS:
            message = (
                f"these approved files have format {found}, and this vizc reads up to {FORMAT};"
                " use the vizc that wrote them, or delete them and approve again with --update"
            )
            raise error("golden", message, Span(str(marker)))
        return int(found)

    def name_of(self, spec: Path) -> str:
        place = Path(os.path.realpath(spec.parent)) / spec.name
        try:
            parts = Path(os.path.relpath(place, self._base)).parts
        except ValueError:  # It is on another drive.
            parts = (_UP, *place.parts[1:])
        return "/".join(_UP if part == ".." else part for part in parts)

    def files(self, spec: Path, target: str) -> tuple[Path, Path]:
        """The picture and the record."""
        stem = f"{self.name_of(spec)}.{target}"
        return self.folder / f"{stem}.png", self.folder / f"{stem}.json"

    def has(self, spec: Path) -> bool:
        return any(file.exists() for target in _STYLES for file in self.files(spec, target))

    def approve(self, spec: Path, target: str, png: bytes, record: bytes) -> None:
        if self._format != FORMAT or not (self.folder / MARKER).exists():
            write_file(self.folder / MARKER, json.dumps({"format": FORMAT}) + "\n")
            self._format = FORMAT
        for file, content in zip(self.files(spec, target), (png, record), strict=True):
            if not (file.is_file() and file.read_bytes() == content):
                write_file(file, content)

    def entries(self) -> Iterator[tuple[Path, Path]]:
        """Each approved file, and the spec that it was made from."""
        for file in sorted(self.folder.rglob("*.*.*.*")):
            name, target, suffix = file.name.rsplit(".", 2)
            if target in _STYLES and suffix in ("png", "json"):
                parts = (
                    ".." if p == _UP else p for p in file.parent.relative_to(self.folder).parts
                )
                yield file, self._base.joinpath(*parts, name)
