"""Keeps each tab's work in the user's state folder, where it outlasts the server."""

import os
import re
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from platformdirs import user_state_path
from pydantic import BaseModel, ValidationError

from transpile.core.diagnostics import CompileError
from transpile.core.files import write_file
from transpile.studio.saving import is_on_disk
from transpile.studio.workspace import Draft, Workspace, digest_of, refusal

_ID = re.compile(r"[0-9a-f-]{36}")
_RECORD = "work.json"
_SAVED_WORK_SECONDS = 7 * 24 * 3600


def state_folder(folder: Path) -> Path:
    """Where the studios of `folder` keep their state. Only the user can look inside."""
    base = Path(os.environ.get("VIZC_STATE") or user_state_path("vizc", appauthor=False))
    own = base / "studio" / digest_of(os.fsencode(folder))[:24]
    with suppress(OSError):  # The studio works without it, and says so when it keeps a draft.
        own.mkdir(mode=0o700, parents=True, exist_ok=True)
    return own


class Work(BaseModel):
    """`page` is the rest of what the page needs to go on, and `digests` the files in all of it."""

    name: str
    draft: Draft
    edited: bool
    digests: list[str] = []
    page: dict[str, Any] = {}


class _Record(BaseModel):
    work: Work
    started_on: str | None
    documents: dict[str, str]
    time: float


@dataclass(frozen=True)
class Drafts:
    """Each tab writes a folder of its own, so neither tabs nor studios overwrite each other."""

    workspace: Workspace
    started_on: str | None

    def take_over(self) -> None:
        """Recalls what earlier studios knew, and drops the history of work saved long ago."""
        for tab, record in self._records():
            if self._is_unsaved(record.work) or time.time() - record.time < _SAVED_WORK_SECONDS:
                self.workspace.documents.update(record.documents)
            else:
                self.forget(tab)

    def keep(self, tab: str, work: Work) -> None:
        folder, known = self._folder(tab), self.workspace.documents
        for digest in work.digests:
            if (content := self.workspace.content(digest)) and not (folder / digest).exists():
                write_file(folder / digest, content.read_bytes())
        documents = {text: known[text] for text in [work.draft.text] if text in known}
        record = _Record(
            work=work, started_on=self.started_on, documents=documents, time=time.time()
        )
        write_file(folder / _RECORD, record.model_dump_json())
        for unused in {file.name for file in folder.iterdir()} - {_RECORD, *work.digests}:
            (folder / unused).unlink(missing_ok=True)

    def offers(self) -> list[dict[str, Any]]:
        """Unsaved work on this studio's spec, or on any if it has none. The newest is first."""
        return [
            {"tab": tab, "name": record.work.name, "time": record.time}
            for tab, record in sorted(self._records(), key=lambda pair: -pair[1].time)
            if self.started_on in (None, record.started_on, record.work.name)
            and self._is_unsaved(record.work)
        ]

    def work(self, tab: str) -> Work:
        if record := self._read(tab):
            return record.work
        raise refusal("that work has been restored or discarded in another tab")

    def forget(self, tab: str) -> None:
        shutil.rmtree(self._folder(tab), ignore_errors=True)

    def _is_unsaved(self, work: Work) -> bool:
        try:
            return work.edited and not is_on_disk(self.workspace, work.draft, work.name)
        except CompileError:
            return True

    def _folder(self, tab: str) -> Path:
        if not _ID.fullmatch(tab):
            raise refusal(f"{tab!r} names no draft")
        return self.workspace.state / tab

    def _read(self, tab: str) -> _Record | None:
        try:
            return _Record.model_validate_json((self._folder(tab) / _RECORD).read_bytes())
        except (OSError, ValidationError):
            return None

    def _records(self) -> Iterator[tuple[str, _Record]]:
        for file in list(self.workspace.state.glob(f"*/{_RECORD}")):
            if _ID.fullmatch(tab := file.parent.name) and (record := self._read(tab)):
                yield tab, record
