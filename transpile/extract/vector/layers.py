"""What the readers of marks share, and what they give back."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from transpile.extract.result import Cell, Provenance, Row
from transpile.extract.shapes import Drawing, Point
from transpile.extract.vector.choices import Choices
from transpile.extract.vector.forms import Piece
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.legends import Legend
from transpile.spec import build
from transpile.spec import tree as s

_LONGEST_NAME = 30


@dataclass(eq=False)
class Record:
    """One row. `at` is where its value shows: a point, or the end of a bar."""

    piece: Piece
    at: Point
    cells: Row = field(default_factory=dict)
    vertex: int | None = None

    @property
    def source(self) -> Provenance:
        return Provenance(self.piece.shape, self.vertex)


@dataclass
class RecoveredLayer:
    """Rows, and the marks that draw them."""

    kind: str
    records: list[Record]
    marks: list[s.Block]

    @property
    def order(self) -> int:
        return min(record.piece.shape.order for record in self.records)


@dataclass
class Reading:
    """`palettes` has, for each column of categories that is drawn in colour, the colour of each.

    `guides` says which channel each legend explains, and `steps` prepare the table. `remarks` are
    the warnings that the spec keeps as comments.
    """

    drawing: Drawing
    left: Leftovers
    legends: list[Legend]
    warnings: list[str] = field(default_factory=list)
    palettes: dict[str, dict[str, str]] = field(default_factory=dict)
    guides: dict[str, Legend | None] = field(default_factory=dict)
    columns: dict[str, str] = field(default_factory=dict)
    steps: list[s.Call] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    choices: Choices = field(default_factory=Choices)

    @property
    def paper(self) -> str:
        return self.drawing.paper

    def legend(self, kind: str) -> Legend | None:
        return next((legend for legend in self.legends if legend.kind == kind), None)

    def column(self, role: str, title: str = "", default: str = "") -> str:
        """The name of the column in a role; the first title given for it decides."""
        if role not in self.columns:
            words = re.findall(r"[^\W_]+", re.sub(r"\(.*?\)|\[.*?\]", "", title).lower())
            wish = "_".join(words)
            if not wish or len(wish) > _LONGEST_NAME or wish[0].isdigit():
                wish = default or role
            name, number = wish, 1
            while name in self.columns.values():
                number += 1
                name = f"{wish}_{number}"
            self.columns[role] = name
        return self.columns[role]

    def warn(self, message: str) -> None:
        if message and message not in self.warnings:
            self.warnings.append(message)

    def remark(self, message: str) -> None:
        """A warning that whoever opens the spec later needs too."""
        self.warn(message)
        if message and message not in self.remarks:
            self.remarks.append(message)


def encoded(channel: str, column: str, **options: build.Value) -> s.Property:
    return build.encoding(channel, build.name(column), **options)


def keyword(key: str, word: str) -> s.Property:
    return build.setting(key, build.name(word))


def put(records: Iterable[Record], column: str, cells: Iterable[Cell]) -> None:
    for record, cell in zip(records, cells, strict=True):
        record.cells[column] = cell


def pixels(length: float) -> float:
    """As a person would write it."""
    return round(length) if abs(length - round(length)) < 0.12 else round(length, 1)
