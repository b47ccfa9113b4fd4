"""Warnings for real rows in a design that came with made-up ones."""

from collections.abc import Collection, Mapping

from transpile.core.diagnostics import Report
from transpile.ir.tables import Input
from transpile.spec.tree import Data

_TIMES_LARGER = 20


def warn_of_made_up(
    tables: Mapping[str, Data], inputs: Mapping[str, Input], real: Collection[str], report: Report
) -> None:
    for name, data in tables.items():
        if not (real and data.made_up):
            continue
        if name not in real:
            message = f"the rows of `{name}` are still made up; give yours with --data {name}=FILE"
            report.warn("made-up", message, data.span)
            continue
        for other in (other for other in data.made_up.rivals if other in real):
            message = f"`{name}` and `{other}` lie along one axis, but each has a scale of its own"
            report.warn("scales", f"{message}; `vizc restyle` puts them on one", data.span)
        if data.made_up.series and (pair := _unlike(inputs[name], *data.made_up.series)):
            message = f"`{pair[0]}` and `{pair[1]}` share one scale, though far apart in size"
            advice = "given a column for each measure, `vizc restyle` scales each by itself"
            report.warn("scales", f"{message}; {advice}", data.span)


def _unlike(table: Input, along: str, value: str) -> tuple[str, str] | None:
    """The names along a line whose values are least and greatest, if these are of other orders."""
    cells = {(f.name, f.type): cells for f, cells in zip(table.fields, table.cells, strict=True)}
    peaks: dict[str, float] = {}
    pairs = zip(cells.get((along, "text"), ()), cells.get((value, "number"), ()), strict=False)
    for name, amount in pairs:
        if isinstance(name, str) and isinstance(amount, float | int) and amount:
            peaks[name] = max(peaks.get(name, 0), abs(amount))
    names = sorted(peaks, key=peaks.__getitem__)
    is_apart = names and peaks[names[-1]] >= _TIMES_LARGER * peaks[names[0]]
    return (names[0], names[-1]) if is_apart else None
