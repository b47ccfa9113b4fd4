"""An editor's text at one moment, and positions in it."""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path

from lsprotocol import types as lsp


class Document:
    """Offsets count characters of `text`. `units` measures a text as the editor does.

    Only CR and LF end a line in the protocol, so `str.splitlines` and pygls's lines will not do.
    """

    def __init__(self, written: str, path: Path, units: Callable[[str], int]) -> None:
        self.written, self.path, self._units = written, path, units
        self._lines = re.split(r"\r\n|\r|\n", written)
        self._starts = [0, *accumulate(len(line) + 1 for line in self._lines[:-1])]
        # The scanner would drop a byte order mark, and with it a column.
        self.text = re.sub("^\ufeff", " ", "\n".join(self._lines))

    def offset(self, position: lsp.Position) -> int:
        if position.line >= len(self._lines):
            return len(self.text)
        ends = list(accumulate(map(self._units, self._lines[position.line])))
        return self._starts[position.line] + bisect_right(ends, position.character)

    def offset_of(self, line: int, column: int) -> int:
        """From the compiler's numbers, which start at 1. It stays within the line."""
        number = min(max(line, 1), len(self._lines)) - 1
        return self._starts[number] + min(max(column - 1, 0), len(self._lines[number]))

    def range(self, start: int, end: int) -> lsp.Range:
        return lsp.Range(self._position(start), self._position(end))

    def edit(self, start: int, end: int, text: str) -> lsp.TextEdit:
        return lsp.TextEdit(self.range(start, end), text)

    def _position(self, offset: int) -> lsp.Position:
        line = bisect_right(self._starts, offset) - 1
        return lsp.Position(line, self._units(self._lines[line][: offset - self._starts[line]]))
