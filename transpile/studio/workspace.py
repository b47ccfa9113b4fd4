"""The folder that the studio may touch, and the unsaved files that stand in for some in it."""

import hashlib
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from pydantic import BaseModel

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.files import read_bytes, write_file
from transpile.data.raw import MAX_BYTES
from transpile.frontends.viz import parse
from transpile.spec.paths import real
from transpile.spec.tree import Spec

DRAFT_FILE = "<draft>"
Versions = dict[str, str | None]
"""The digest of each file by its name, or None where there is no such file."""

_DIGEST = re.compile(r"[0-9a-f]{64}")
_UNFIT_IN_A_NAME = re.compile(r"[^\w.() -]+")


class Draft(BaseModel):
    """`.viz` text, and the digests of the unsaved files that it reads, by their names."""

    text: str
    files: dict[str, str] = {}


def refusal(message: str) -> CompileError:
    return error("studio", message, Span("vizc"))


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


@lru_cache(maxsize=256)
def _digest_of_file(path: Path, *stamp: int) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


@dataclass
class Reading:
    """A Spec's `redirect`, which notes the files that are asked for."""

    stand_ins: Mapping[Path, Path]
    asked: set[Path] = field(default_factory=set)

    def __call__(self, path: Path) -> Path:
        self.asked.add(real(path))
        return self.stand_ins.get(real(path), path)


@dataclass(frozen=True)
class Workspace:
    """Names start from `folder` and may not leave `root`.

    `scratch` lasts as long as the server, and `state` holds the drafts that outlast it.
    """

    folder: Path
    root: Path
    scratch: Path
    state: Path
    documents: dict[str, str] = field(default_factory=dict, compare=False)
    """The JSON behind each `.viz` text that was printed from some."""

    def path(self, name: str) -> Path:
        if not name or not name.isprintable():
            raise refusal(f"{name!r} is not the name of a file")
        path = real(self.folder / name)
        if not path.is_relative_to(self.root):
            raise refusal(f"`{name}` is outside `{self.root}`, the only folder that is open")
        return path

    def name_of(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def version(self, name: str) -> str | None:
        path = self.path(name)
        try:
            status = path.stat()
            stamp = (status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino)
            return _digest_of_file(path, *stamp) if path.is_file() else None
        except OSError:
            return None

    def free_name(self, wish: str, draft: Draft | None = None, digest: str | None = None) -> str:
        """A name like `wish` that no file has, unless it is one with this very content."""
        plain = Path(_UNFIT_IN_A_NAME.sub("_", wish.replace("\\", "/").rpartition("/")[2]))
        stem, unsaved = plain.stem.strip(". ")[:100] or "file", draft.files if draft else {}
        name, number = stem + plain.suffix, 1
        while name in unsaved or os.path.lexists(self.folder / name):
            is_link = (self.folder / name).is_symlink()
            if digest and not is_link and digest == (unsaved.get(name) or self.version(name)):
                break
            number += 1
            name = f"{stem}-{number}{plain.suffix}"
        return name

    def keep(self, content: bytes) -> str:
        """Holds the content of an unsaved file, and gives its digest."""
        digest = digest_of(content)
        if not (path := self.scratch / digest / ".content").exists():
            write_file(path, content)
        return digest

    def hold(self, name: str) -> str | None:
        """The version of a file, whose content is kept so that later ones can be compared."""
        version = self.version(name)
        return version if not version or self.content(version) else self.keep(self.read(name))

    def content(self, digest: str) -> Path | None:
        """What `keep` was given, in this run or for a draft of an earlier one."""
        if not _DIGEST.fullmatch(digest):
            return None
        if not (path := self.scratch / digest / ".content").exists():
            for stored in islice(self.state.glob(f"*/{digest}"), 1):
                self.keep(stored.read_bytes())
        return path if path.exists() else None

    def kept(self, digest: str, name: str) -> Path:
        """What `keep` was given, in a file called like `name`: readers go by the suffix."""
        if not (content := self.content(digest)):
            raise refusal(f"the unsaved file `{name}` is gone; upload it again")
        path = content.with_name(self.path(name).name)
        if not path.exists():
            write_file(path, content.read_bytes())
        return path

    def read(self, name: str, draft: Draft | None = None) -> bytes:
        digest = draft.files.get(name) if draft else None
        path = self.kept(digest, name) if digest else self.path(name)
        return read_bytes(path, MAX_BYTES, Span(name))

    def spec(self, draft: Draft) -> Spec:
        """The draft as written, which reads its unsaved files in place of those on disk."""
        stand_ins = {self.path(name): self.kept(kept, name) for name, kept in draft.files.items()}
        spec = parse(draft.text, DRAFT_FILE, self.folder)
        return replace(spec, root=self.root, redirect=Reading(stand_ins))

    def files_read(self, spec: Spec) -> list[str]:
        """The names of those that have been asked for since the spec was made by `spec`."""
        asked = spec.redirect.asked if isinstance(spec.redirect, Reading) else set()
        return sorted(self.name_of(path) for path in asked if path.is_relative_to(self.root))

    def tidied(self, message: str) -> str:
        """Without the folders that the user never typed."""
        scratch = re.escape(f"{self.scratch}{os.sep}") + _DIGEST.pattern + "."
        return re.sub(scratch, "", message).replace(f"{self.folder}{os.sep}", "")
