"""What the page can ask for. Each method of `Calls` is one request, with its JSON as keywords."""

import json
import os
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from transpile import assist
from transpile.core.diagnostics import Report
from transpile.edit import apply, nodes, read_operations
from transpile.edit.columns import columns_at, tables_in
from transpile.spec.printer import print_spec
from transpile.studio import blocks, columns, saving, sources, starters, tables, uploads
from transpile.studio.drafts import Drafts, Work
from transpile.studio.dragging import Drag, dragged
from transpile.studio.merging import merged, merged_table
from transpile.studio.outline import language
from transpile.studio.preview import Previewer
from transpile.studio.retargeting import retargeted
from transpile.studio.rows import RowChange, change_row
from transpile.studio.workspace import Draft, Versions, Workspace, refusal

CodeTarget = Literal["d3", "html", "react", "altair", "vega-lite", "matplotlib"]
UNQUEUED = ("open_dropped", "propose", "progress", "versions", "keep_work")
"""The others take turns. These wait on a browser or a model, or are asked over and over."""


@dataclass(frozen=True)
class Edited:
    draft: Draft
    selected: str | None = None


class Calls:
    def __init__(self, workspace: Workspace, name: str | None, key: str) -> None:
        self._key, self._drafts = key, Drafts(workspace, name)
        self._drafts.take_over()
        self._workspace, self._name = workspace, name
        self._previewer = Previewer(workspace)
        self._progress: dict[str, str] = {}

    def start(self) -> dict[str, Any]:
        return {
            "file": self._name,
            "key": self._key,
            "folder": str(self._workspace.folder),
            "language": language(),
            "starters": starters.MENU,
            "gallery": sources.gallery(),
            "model": {"name": os.environ.get("VIZC_MODEL"), "missing": assist.missing_setup()},
        }

    def open_file(self, name: str) -> sources.Opened:
        return sources.open_file(self._workspace, name)

    def open_blank(self, kind: Literal["chart", "glyph"]) -> sources.Opened:
        return sources.open_blank(self._workspace, kind)

    def open_example(self, name: str) -> sources.Opened:
        return sources.open_example(self._workspace, name)

    def example_code(self, name: str) -> str:
        return sources.example_code(name)

    def open_dropped(self, name: str, digest: str, read: assist.Route = "data") -> sources.Opened:
        def note(line: str) -> None:
            self._progress[digest] = line

        try:
            return sources.open_dropped(self._workspace, name, digest, read, note)
        finally:
            self._progress.pop(digest, None)

    def progress(self, digest: str) -> str | None:
        return self._progress.get(digest)

    def versions(self, names: list[str]) -> Versions:
        return {name: self._workspace.version(name) for name in names}

    def hold(self, names: list[str]) -> Versions:
        return {name: self._workspace.hold(name) for name in names}

    def merge_table(self, name: str, base: str, mine: str, theirs: str) -> str | None:
        return merged_table(self._workspace, name, base, mine, theirs)

    def merge_texts(self, base: str, mine: list[str], theirs: str) -> list[str | None]:
        found = (merged(base.encode(), text.encode(), theirs.encode()) for text in mine)
        return [None if text is None else text.decode() for text in found]

    def keep_work(self, tab: str, work: Work) -> None:
        self._drafts.keep(tab, work)

    def unsaved_work(self) -> list[dict[str, Any]]:
        return self._drafts.offers()

    def kept_work(self, tab: str) -> Work:
        return self._drafts.work(tab)

    def forget_work(self, tab: str) -> None:
        self._drafts.forget(tab)

    def kept_text(self, digest: str) -> str | None:
        file = self._workspace.content(digest)
        return file.read_text("utf-8", "replace") if file else None

    def step_aside(self, draft: Draft, name: str, taken: list[str]) -> dict[str, Any]:
        """The draft and its name, with free names in place of those that are `taken`."""
        moved = saving.renamed(self._workspace, draft, taken)
        if stuck := sorted(moved.files.keys() & taken):
            raise refusal(f"`{stuck[0]}` cannot get a new name, as an imported file names it")
        return {"draft": moved, "name": self._workspace.free_name(name) if name in taken else name}

    def save(
        self, draft: Draft, name: str, seen: Versions, overwrite: bool = False
    ) -> saving.Saved:
        return saving.save(self._workspace, draft, name, seen, overwrite)

    def preview(self, draft: Draft, target: CodeTarget, native: bool = False) -> dict[str, Any]:
        return self._previewer.preview(draft, target, native)

    def code(self, draft: Draft, target: CodeTarget, native: bool = False) -> str:
        return self._previewer.code(draft, target, native)

    def figure(self, draft: Draft, native: bool = False) -> str:
        return self._previewer.figure(draft, native)

    def regions(self, draft: Draft) -> dict[str, Any]:
        return self._previewer.regions(draft)

    def add(self, draft: Draft, path: str, starter: str) -> Edited:
        return self._edit(draft, path, blocks.add, starter)

    def duplicate(self, draft: Draft, path: str) -> Edited:
        return self._edit(draft, path, blocks.duplicate)

    def remove(self, draft: Draft, path: str) -> Edited:
        return self._edit(draft, path, blocks.remove)

    def drag(self, draft: Draft, path: str, drag: Drag) -> Edited:
        return self._edit(draft, path, dragged, drag)

    def set_property(
        self, draft: Draft, path: str, name: str, text: str, encoded: bool | None = None
    ) -> Edited:
        return self._edit(draft, path, blocks.set_property, name, text, encoded)

    def offers(self, draft: Draft, path: str, name: str) -> list[dict[str, str]]:
        spec = self._workspace.spec(draft)
        target = blocks.at_path(spec, path)
        return columns.offers(columns_at(tables_in(spec), target), target, name)

    def column_names(self, draft: Draft) -> dict[str, list[str]]:
        """Those that each block sees, by its path."""
        spec = self._workspace.spec(draft)
        found = tables_in(spec)
        return {t.path: [c.name for c in columns_at(found, t)] for t in nodes(spec)}

    def set_option(self, draft: Draft, path: str, name: str, option: str, text: str) -> Edited:
        return self._edit(draft, path, blocks.set_option, name, option, text)

    def set_param(self, draft: Draft, path: str, name: str, text: str) -> Edited:
        return self._edit(draft, path, blocks.set_param, name, text)

    def set_subject(self, draft: Draft, path: str, text: str) -> Edited:
        return self._edit(draft, path, blocks.set_subject, text)

    def set_name(self, draft: Draft, path: str, text: str) -> Edited:
        return self._edit(draft, path, blocks.set_name, text)

    def table_page(self, draft: Draft, table: str | None = None, start: int = 0) -> dict[str, Any]:
        return tables.page(self._workspace.spec(draft), table, start)

    def change_row(self, draft: Draft, table: str, change: RowChange) -> dict[str, Any]:
        """`versions` has the file, if this is its first change, as it is on disk."""
        changed = change_row(self._workspace, draft, table, change)
        versions = self.hold([*changed.draft.files.keys() - draft.files])
        return {"draft": changed.draft, "question": changed.question, "versions": versions}

    def holds_rows(self, upload: uploads.Upload) -> bool:
        return uploads.holds_rows(self._workspace, upload)

    def inspect_upload(self, draft: Draft, upload: uploads.Upload) -> dict[str, Any]:
        return uploads.inspect(self._workspace, draft, upload)

    def replace_table(
        self,
        draft: Draft,
        upload: uploads.Upload,
        table: str,
        columns: dict[str, str],
        guides: bool = False,
    ) -> Edited:
        return Edited(uploads.replace_table(self._workspace, draft, upload, table, columns, guides))

    def suggest_charts(self, upload: uploads.Upload) -> list[dict[str, Any]]:
        return uploads.suggest_charts(self._workspace, upload)

    def add_table(self, draft: Draft, upload: uploads.Upload) -> dict[str, Any]:
        changed, table = uploads.add_table(self._workspace, draft, upload)
        return {"draft": changed, "table": table}

    def restyle(
        self, draft: Draft, upload: uploads.Upload, fields: list[str] | None = None
    ) -> dict[str, Any]:
        return uploads.restyle_draft(self._workspace, draft, upload, fields or [])

    def propose(self, draft: Draft, sentence: str) -> assist.Proposal:
        if problem := assist.missing_setup():
            raise refusal(problem)
        from transpile.assist.dialogue import propose_for

        return propose_for(self._workspace.spec(draft), sentence)

    def retarget(self, asked: Draft, draft: Draft, operations: list[dict[str, Any]]) -> list[Any]:
        read_operations(json.dumps(operations))
        return retargeted(self._workspace.spec(asked), self._workspace.spec(draft), operations)

    def operate(self, draft: Draft, operations: list[Any]) -> dict[str, Any]:
        """The draft after the operations, if it compiles then."""
        report, spec = Report(), self._workspace.spec(draft)
        edited = apply(spec, read_operations(json.dumps(operations)), report)
        notes = [found.message for found in report.diagnostics if found.code == "operation"]
        return {"draft": Draft(text=print_spec(edited), files=draft.files), "notes": notes}

    def _edit(
        self, draft: Draft, path: str, change: Callable[..., blocks.Changed], *arguments: Any
    ) -> Edited:
        spec = self._workspace.spec(draft)
        spec, route = change(spec, blocks.at_path(spec, path), *arguments)
        edited = Draft(text=print_spec(spec), files=draft.files)
        self._workspace.spec(edited)  # The tree and the form would be lost with unreadable text.
        return Edited(edited, next((t.path for t in nodes(spec) if t.route == route), None))
