"""Writes a draft to the folder, unless that would lose what someone else wrote."""

import json
import os
import re
from dataclasses import dataclass, field
from itertools import count
from pathlib import PurePosixPath
from posixpath import normpath

from transpile import api
from transpile.core.diagnostics import CompileError
from transpile.core.files import write_file
from transpile.studio.workspace import Draft, Versions, Workspace, digest_of, refusal

_STRING = re.compile(r'"((?:[^"\\\n]|\\.)*)"')


@dataclass(frozen=True)
class Saved:
    """With `conflicts`, nothing was written. `replaced` keeps the old contents, for undo."""

    conflicts: list[str] = field(default_factory=list)
    versions: Versions = field(default_factory=dict)
    replaced: dict[str, str] = field(default_factory=dict)


def save(workspace: Workspace, draft: Draft, name: str, seen: Versions, overwrite: bool) -> Saved:
    """`seen` has the versions that the draft began from. Any other file must be new."""
    if workspace.path(name).suffix != ".viz" or "/" in name or "\\" in name:
        raise refusal("give a name that ends in .viz, without a folder")
    contents = {file: workspace.read(file, draft) for file in _files_in_use(workspace, draft)}
    # The spec goes last, so that it never names a file that is not there yet.
    contents[name] = _with_line_ends(workspace, name, draft.text)
    versions: Versions = {file: digest_of(content) for file, content in contents.items()}
    found = {file: workspace.version(file) for file in contents}
    changed = [file for file in contents if found[file] != versions[file]]
    conflicts = [file for file in changed if found[file] not in (None, seen.get(file))]
    if conflicts and not overwrite:
        return Saved(conflicts)
    old = [file for file in changed if found[file] and file != name]
    replaced = {file: workspace.keep(workspace.read(file)) for file in old}
    for file in changed:
        write_file(workspace.path(file), contents[file])
    return Saved([], versions, replaced)


def is_on_disk(workspace: Workspace, draft: Draft, name: str) -> bool:
    versions = {**draft.files, name: digest_of(_with_line_ends(workspace, name, draft.text))}
    return all(workspace.version(file) == version for file, version in versions.items())


def renamed(workspace: Workspace, draft: Draft, names: list[str]) -> Draft:
    """With free names for these unsaved files, where the draft's own text names them."""
    text, files = draft.text, dict(draft.files)
    for name in filter(files.__contains__, names):
        old = PurePosixPath(name)
        wishes = (str(old.with_stem(f"{old.stem}-{number}")) for number in count(2))
        new = next(
            w for w in wishes if w not in files and not os.path.lexists(workspace.folder / w)
        )
        uses = [found for found in _STRING.finditer(text) if normpath(found[1]) == name]
        for use in reversed(uses):
            text = text[: use.start()] + json.dumps(new, ensure_ascii=False) + text[use.end() :]
        if uses:
            files[new] = files.pop(name)
    return Draft(text=text, files=files)


def _files_in_use(workspace: Workspace, draft: Draft) -> list[str]:
    """All of them, if the draft has an error that hides which it reads."""
    if not draft.files:
        return []
    try:
        api.build(spec := workspace.spec(draft))
    except CompileError:
        return list(draft.files)
    read = set(map(workspace.path, workspace.files_read(spec)))
    return [name for name in draft.files if workspace.path(name) in read]


def _with_line_ends(workspace: Workspace, name: str, text: str) -> bytes:
    if workspace.version(name) and b"\r\n" in workspace.read(name):
        text = text.replace("\r\n", "\n").replace("\n", "\r\n")
    return text.encode("utf-8", "replace")
