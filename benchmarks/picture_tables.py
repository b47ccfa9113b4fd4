"""Charts with known words and values, and how many of those a reading gets right."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import permutations
from typing import Any

Check = tuple[str, Any, Any]
"""An attribute's name, its true value and the one that was read."""
_TOLERANCE = 0.02
"""Of the largest value in the column."""


@dataclass(frozen=True)
class Known:
    """Text cells name a row, and numbers are its values. `titles` are the other words on show."""

    titles: tuple[str, ...]
    body: str
    columns: list[str]
    rows: list[list[Any]]

    @property
    def spec(self) -> str:
        return f'chart "{self.titles[0]}" {{\n  data rows: "chart.csv"\n  {self.body}\n}}\n'

    @property
    def table(self) -> dict[str, list[Any]]:
        return {name: [row[at] for row in self.rows] for at, name in enumerate(self.columns)}


def _crossed(names: str, **series: list[float]) -> list[list[Any]]:
    return [
        [name, label, values[at]]
        for at, name in enumerate(names.split())
        for label, values in series.items()
    ]


_FRUIT = _crossed("Kelso Brora Nairn", Pears=[34, 12, 47], Plums=[21, 38, 9], Figs=[6, 17, 28])
_MONTHS = "Jan Feb Mar Apr May Jun"

TABLES = {
    "bars": Known(
        ("Ferry crossings", "Port", "Trips"),
        "rect { x ~ Port; y ~ Trips }",
        ["Port", "Trips"],
        [["Oban", 412], ["Uig", 168], ["Mallaig", 297], ["Ullapool", 74], ["Troon", 351]],
    ),
    "level_bars": Known(
        ("Change in members", "Club", "Change"),
        "rect { y ~ Club; x ~ Change }",
        ["Club", "Change"],
        [["Rowing", 23], ["Chess", -14], ["Choir", 8], ["Fencing", -31]],
    ),
    "stacked_bars": Known(
        ("Harvest by farm", "Farm", "Crates"),
        "rect { x ~ Farm; y ~ Crates; fill ~ Fruit }",
        ["Farm", "Fruit", "Crates"],
        _FRUIT,
    ),
    "grouped_bars": Known(
        ("Harvest by fruit", "Fruit", "Crates"),
        "rect { x ~ Fruit; y ~ Crates; fill ~ Farm; dodge: Farm }",
        ["Farm", "Fruit", "Crates"],
        _FRUIT,
    ),
    "lines": Known(
        ("Rain on two coasts", "Month", "Rain"),
        "line { x ~ Month; y ~ Rain; stroke ~ Coast }",
        ["Month", "Coast", "Rain"],
        _crossed(_MONTHS, West=[182, 141, 155, 96, 71, 88], East=[64, 43, 58, 39, 52, 67]),
    ),
    "dots": Known(
        ("Boats for sale", "Length", "Price"),
        "circle { x ~ Length; y ~ Price }",
        ["Length", "Price"],
        [[5.2, 14], [6.8, 31], [7.5, 22], [9.1, 58], [10.4, 47], [12.3, 86]],
    ),
    "donut": Known(
        ("Journeys to work",),
        "coord: polar; radius_range: [50%, 100%]; arc { angle ~ Share; fill ~ Way }\n"
        '  text { angle ~ Share; stack: zero; radius: 75%; text: Share + "%" }',
        ["Way", "Share"],
        [["Car", 46], ["Bus", 29], ["Foot", 21], ["Ferry", 4]],
    ),
}


def compare(
    known: Known, words: list[str], columns: list[str], rows: list[list[Any]]
) -> list[Check]:
    """Names must be among the `words` that are drawn. Values must be in the table under their
    row's names, which may be cells or headers. No cell answers for two values.
    """
    cells = (cell for row in known.rows for cell in row if isinstance(cell, str))
    names = dict.fromkeys([*known.titles, *cells])
    checks: list[Check] = [("name", name, name if name in words else None) for name in names]
    numbers = [column for column in known.table.values() if not isinstance(column[0], str)]
    slacks = [_TOLERANCE * max(map(abs, column)) for column in numbers]
    used: set[tuple[int, int]] = set()
    for true in known.rows:
        labels = {cell for cell in true if isinstance(cell, str)}
        values = [cell for cell in true if not isinstance(cell, str)]
        places = _nearest(values, list(_candidates(labels, columns, rows, used)), rows)
        used.update(places)
        found = [rows[row][column] for row, column in places] or [None] * len(values)
        for value, given, slack in zip(values, found, slacks, strict=True):
            is_near = given is not None and abs(given - value) <= slack
            checks.append(("value", value, value if is_near else given))
    return checks


def _candidates(
    labels: set[str], columns: list[str], rows: list[list[Any]], used: set[tuple[int, int]]
) -> Iterator[list[tuple[int, int]]]:
    """For each row, the places of its free numbers that have these labels."""
    for number, row in enumerate(rows):
        yield [
            (number, at)
            for at, cell in enumerate(row)
            if isinstance(cell, int | float)
            and (number, at) not in used
            and labels <= {*row, columns[at]}
        ]


def _nearest(
    values: list[float], candidates: list[list[tuple[int, int]]], rows: list[list[Any]]
) -> tuple[tuple[int, int], ...]:
    def distance(places: tuple[tuple[int, int], ...]) -> float:
        return float(sum(abs(rows[r][c] - v) for (r, c), v in zip(places, values, strict=True)))

    choices = (choice for places in candidates for choice in permutations(places, len(values)))
    return min(choices, key=distance, default=())
