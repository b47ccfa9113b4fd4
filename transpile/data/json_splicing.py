"""Changes to one cell or row of a JSON list of objects, which leave the rest as it is written."""

import json
from collections.abc import Iterator

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.data.raw import fold

_BETWEEN = regex(r"[\s\ufeff,:]*")
_DECODER = json.JSONDecoder()


def _values(text: str, at: int) -> Iterator[slice]:
    """Each value from `at` to the end of its container. In an object, keys take turns with them."""
    while (gap := _BETWEEN.match(text, at)) and text[gap.end() : gap.end() + 1] not in "]}":
        at = _DECODER.raw_decode(text, gap.end())[1]
        yield slice(gap.end(), at)


def _member(text: str, record: slice, header: str) -> slice | None:
    """The value under a header, which for nested objects is `outer.inner`."""
    parts = list(_values(text, record.start + 1))
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        name = json.loads(text[key])
        if fold(name) == fold(header):
            return value
        if text[value.start] == "{" and header.startswith(f"{name}."):
            return _member(text, value, header[len(name) + 1 :])
    return None


@dataclass(frozen=True)
class Records:
    """The places of the rows in `text`. Cells are given and taken as JSON."""

    text: str
    rows: list[slice]

    @classmethod
    def find(cls, text: str, size: int) -> "Records | None":
        """In JSON Lines, a list, or a list inside an object. None for any other shape."""
        try:
            top = list(_values(text, 0))
            outer = [*top, *_values(text, top[0].start + 1)] if len(top) == 1 else []
            lists = (list(_values(text, v.start + 1)) for v in outer if text[v.start] == "[")
            for rows in (*lists, top):
                if len(rows) == size > 0 and all(text[row.start] == "{" for row in rows):
                    return cls(text, rows)
        except ValueError:  # The reader forgives more, such as comments.
            pass
        return None

    def example(self, row: int, header: str) -> str:
        """This cell, or else the first in its column that is filled."""
        places = (_member(self.text, r, header) for r in (*self.rows[row : row + 1], *self.rows))
        cells = (self.text[place] for place in places if place)
        return next((cell for cell in cells if cell != "null"), "")

    def quoted(self, text: str) -> str:
        return json.dumps(text, ensure_ascii=self.text.isascii() and "\\u" in self.text)

    def with_cell(self, row: int, header: str, cell: str) -> str:
        member = f"{self.quoted(header)}: {cell}"
        if row == len(self.rows):
            return self._inserted(self.rows[-1].stop, f"{self._gap}{{{member}}}")
        if place := _member(self.text, self.rows[row], header):
            return self.text[: place.start] + cell + self.text[place.stop :]
        start = self.rows[row].start + 1
        members = list(_values(self.text, start))
        return (
            self._inserted(members[-1].stop, f", {member}")
            if members
            else self._inserted(start, member)
        )

    def repeated(self, row: int) -> str:
        return self._inserted(self.rows[row].stop, self._gap + self.text[self.rows[row]])

    def removed(self, row: int) -> str:
        start, stop = self.rows[row].start, self.rows[row].stop
        if row + 1 < len(self.rows):
            stop = self.rows[row + 1].start
        elif row:
            start = self.rows[row - 1].stop
        return self.text[:start] + self.text[stop:]

    def _inserted(self, at: int, text: str) -> str:
        return self.text[:at] + text + self.text[at:]

    @property
    def _gap(self) -> str:
        if len(self.rows) > 1:
            return self.text[self.rows[0].stop : self.rows[1].start]
        before = self.text[: self.rows[0].start]
        return "," + before.rpartition("[")[2] if "[" in before else "\n"
