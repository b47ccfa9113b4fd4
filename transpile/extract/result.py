"""What an extraction gives."""

from dataclasses import asdict, dataclass, field
from datetime import datetime
from typing import Any

from transpile.data.write import to_csv
from transpile.extract.shapes import Shape, Text
from transpile.ir.tables import Field, Input
from transpile.spec.printer import print_spec
from transpile.spec.tree import Spec

Cell = float | str | datetime | None
Row = dict[str, Cell]

SPEC_FILE, DATA_FILE = "chart.viz", "chart.csv"


@dataclass(frozen=True)
class Mapping:
    """How a column reaches a channel of a mark.

    `kind` is linear, log, sqrt, time, categorical, order or text. A categorical position is a
    band. Positions have their `range` in the pixels of the picture.
    """

    mark: str
    channel: str
    field: str
    kind: str
    domain: tuple[Cell, ...] = ()
    range: tuple[Cell, ...] = ()


@dataclass(frozen=True)
class Provenance:
    """The shape that a row was read from. `vertex` counts the points of a line or an area."""

    shape: Shape
    vertex: int | None = None


@dataclass(frozen=True)
class Extraction:
    """`spec` reads `rows` from `chart.csv`, if there are any.

    `kind` joins those of layers with `+`. `closeness` compares the redrawn chart with the source,
    from 0 to 1; it is None until they have been compared.
    """

    kind: str
    spec: Spec
    rows: list[Row] = field(default_factory=list)
    mappings: tuple[Mapping, ...] = ()
    warnings: tuple[str, ...] = ()
    closeness: float | None = None
    sources: tuple[Provenance, ...] = field(default=(), repr=False)
    """One for each row, where the rows were read from shapes."""
    labels: tuple[Text, ...] = field(default=(), repr=False)
    """All the texts of the source, to look for in the redrawn chart."""

    def viz(self) -> str:
        return print_spec(self.spec)

    def csv(self) -> str:
        return to_csv(_table(self.rows))

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "kind": self.kind,
            "rows": len(self.rows),
            "columns": list(self.rows[0]) if self.rows else [],
            "mappings": [
                {**asdict(mapping), "domain": [_plain(cell, True) for cell in mapping.domain]}
                for mapping in self.mappings
            ],
            "closeness": self.closeness,
            "warnings": list(self.warnings),
        }


def _table(rows: list[Row]) -> Input:
    fields, columns = [], []
    for name in rows[0] if rows else ():
        cells = [row[name] for row in rows]
        present = [cell for cell in cells if cell is not None]
        column: list[Any]
        if present and all(isinstance(cell, datetime) for cell in present):
            fields.append(Field(name=name, header=name, type="date"))
            column = [c.timestamp() * 1000 if isinstance(c, datetime) else None for c in cells]
        else:
            numeric = all(isinstance(cell, int | float) for cell in present)
            fields.append(Field(name=name, header=name, type="number" if numeric else "text"))
            column = [_plain(cell, numeric) for cell in cells]
        columns.append(column)
    return Input(label="chart", size=len(rows), fields=tuple(fields), cells=tuple(columns))


def _plain(cell: Cell, numeric: bool) -> float | str | None:
    if isinstance(cell, int | float):
        return float(cell) if numeric else f"{cell:.15g}"
    return cell.isoformat() if isinstance(cell, datetime) else cell
