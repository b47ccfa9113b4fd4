"""Carries a change that was made outside the studio into the user's own versions of a file."""

from difflib import SequenceMatcher
from itertools import pairwise
from os.path import commonprefix
from pathlib import Path

from transpile.studio.workspace import Workspace

_LINE_BY_LINE = (".csv", ".tsv", ".txt", ".jsonl", ".ndjson")
_MOST_COMPARED_LINES = 50_000

_Change = tuple[int, int, tuple[bytes, ...]]
"""The lines that take the place of those from one index up to another."""


def merged(base: bytes, mine: bytes, theirs: bytes) -> bytes | None:
    """`base` with both sets of changes, or None if they meet in a line."""
    if base == mine or mine == theirs:
        return theirs
    if base == theirs:
        return mine
    if b"\0" in base + mine + theirs:
        return None
    ending = b"\r\n" if b"\r\n" in theirs else b"\n"
    lines, own, other = (_lines(content, ending) for content in (base, mine, theirs))
    changes = sorted({*_changes(lines, own), *_changes(lines, other)})
    if any(b[0] < a[1] or a[:2] == b[:2] for a, b in pairwise(changes)):
        return None
    for start, stop, new in reversed(changes):
        lines[start:stop] = new
    content = b"".join(lines)
    return content if theirs.endswith((b"\n", b"\r")) else content.removesuffix(ending)


def merged_table(workspace: Workspace, name: str, base: str, mine: str, theirs: str) -> str | None:
    """As `merged`, with digests for contents. Rows do not carry over to other headers."""
    files = [file for digest in (base, mine, theirs) if (file := workspace.content(digest))]
    if base == mine or mine == theirs:
        return theirs
    if len(files) < 3 or Path(name).suffix.lower() not in _LINE_BY_LINE:
        return None
    contents = [file.read_bytes() for file in files]
    if len({content.partition(b"\n")[0] for content in contents}) > 1:
        return None
    content = merged(*contents)
    return None if content is None else workspace.keep(content)


def _lines(content: bytes, ending: bytes) -> list[bytes]:
    """Each with an ending, so that adding a line after the last does not change that one."""
    is_open = content and not content.endswith((b"\n", b"\r"))
    return (content + ending if is_open else content).splitlines(keepends=True)


def _changes(old: list[bytes], new: list[bytes]) -> list[_Change]:
    head = len(commonprefix([old, new]))
    tail = len(commonprefix([old[head:][::-1], new[head:][::-1]]))
    old, new = old[head : len(old) - tail], new[head : len(new) - tail]
    if min(len(old), len(new)) > _MOST_COMPARED_LINES:
        return [(head, head + len(old), tuple(new))]
    return [
        (head + start, head + stop, tuple(new[first:last]))
        for kind, start, stop, first, last in SequenceMatcher(None, old, new).get_opcodes()
        if kind != "equal"
    ]
