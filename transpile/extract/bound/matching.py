"""Finds the bound field that a column, as read from a picture, agrees with."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np

from transpile.core.dates import make_date, moment
from transpile.extract.bound import records as r
from transpile.extract.bound.records import FieldPath, Record
from transpile.extract.result import Cell

TOLERANCE = 0.015
_PLACEHOLDER = re.compile(r"(item|series|line) \d+")
_RELATIONS = ("equal", "proportional", "linear", "squared")
_UNITS = (100, 1e-3, 1e-6, 1e-9, 1e3)


@dataclass(frozen=True)
class Match:
    """`relation` is how the field compares with the column: equal, proportional, linear, squared
    (the column is its square) or renamed (category by category).
    """

    path: FieldPath
    name: str | None
    cells: list[Cell]
    relation: str = "equal"


def matched(cells: list[Cell], records: list[Record], span: float, on_axis: bool) -> Match | None:
    shared = (path for path in records[0] if all(path in record for record in records))
    fields = [
        Match(path, r.name_of(path, records[0]), [record[path] for record in records])
        for path in sorted(shared, key=r.closeness_to_source)
    ]
    if isinstance(cells[0], str):
        return _match_labels([str(cell) for cell in cells], fields)
    if not isinstance(cells[0], datetime):
        fields = [_as_years(field) if r.is_date(field.cells[0]) else field for field in fields]
    match = _match_values(cells, fields, span, ("equal",) if on_axis else _RELATIONS)
    match = match or (_match_in_other_units(cells, fields, span) if on_axis else None)
    if match or not np.nanmin(signs := np.sign(r.numbers(cells))) < 0:
        return match
    # The two sides of a pyramid have no signs in the data.
    signed = [
        Match(
            (*f.path[:-1], "<signed>"),
            f"signed_{f.name or 'value'}",
            (r.numbers(f.cells) * signs).tolist(),
        )
        for f in fields
    ]
    return _match_values(cells, signed, span, ("equal",) if on_axis else ("proportional",))


def _as_years(field: Match) -> Match:
    """The only number that a date can stand for. The date itself is then kept beside it."""
    years: list[Cell] = []
    for seconds in map(r.numeric, field.cells):
        year = moment(seconds * 1000).year if seconds is not None else 1970
        start, end = make_date(year, 1, 1), make_date(year + 1, 1, 1)
        passed = ((seconds or 0) * 1000 - start) / (end - start)
        years.append(None if seconds is None else round(year + passed, 3))
    return Match((*field.path[:-1], "<year>"), None, years)


def _match_in_other_units(cells: list[Cell], fields: list[Match], span: float) -> Match | None:
    """An axis may be labelled in percent or in millions. The values then are as well."""
    for factor in _UNITS if isinstance(cells[0], float) else ():
        scaled = [
            Match((*f.path[:-1], "<scaled>"), None, [float(f"{v * factor:.12g}") for v in values])
            for f in fields
            for values in [r.numbers(f.cells)]
        ]
        if match := _match_values(cells, scaled, span, ("equal",)):
            return match
    return None


def _match_labels(labels: list[str], fields: list[Match]) -> Match | None:
    for field in fields:
        if list(map(r.spelt, field.cells)) == labels:
            return replace(field, cells=list(labels))
    for field in fields:
        pairs = set(zip(labels, field.cells, strict=True))
        alike = len(pairs) == len(set(labels)) == len(set(field.cells))
        if alike and all(
            isinstance(cell, str) and _stands_for(label, cell) for label, cell in pairs
        ):
            return replace(field, relation="renamed")
    return None


def _stands_for(label: str, text: str) -> bool:
    cut = label.endswith(("…", "...")) and text.startswith(label.rstrip(".… "))
    return cut or bool(_PLACEHOLDER.fullmatch(label))


def _match_values(
    cells: list[Cell], fields: list[Match], span: float, relations: Sequence[str]
) -> Match | None:
    seen = r.numbers(cells)
    dated = isinstance(cells[0], datetime)
    candidates = []
    for field in fields:
        values = r.numbers(field.cells)
        if not np.isnan(values).any():
            exact: list[Cell] = [
                datetime.fromtimestamp(v, UTC) if dated and abs(v) < 6e10 else v
                for v in values.tolist()
            ]
            candidates.append((replace(field, cells=exact), values))
    for relation in ("equal",) if dated else relations:
        errors = [_error(seen, values, relation) for _, values in candidates]
        best = min(errors, default=np.inf)
        if best <= TOLERANCE * span:
            first = next(i for i, error in enumerate(errors) if error <= best + 1e-9 * span)
            return replace(candidates[first][0], relation=relation)
    return None


def _error(seen: np.ndarray, values: np.ndarray, relation: str) -> float:
    """The worst disagreement. Too few distinct values would fit anything."""
    if relation == "equal":
        return float(np.abs(seen - values).max())
    if len(set(values.tolist())) < (2 if relation == "proportional" else 4):
        return np.inf
    unit = values / np.abs(values).max()
    terms = {"proportional": [unit], "linear": [unit, unit**0], "squared": [unit**2]}[relation]
    basis = np.column_stack(terms)
    fit = np.linalg.lstsq(basis, seen)[0]
    # Values that fall as the marks rise are pixels, which run down the page.
    return float(np.abs(basis @ fit - seen).max()) if fit[0] > 0 else np.inf
