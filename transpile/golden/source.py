"""What a chart is drawn from, as its record keeps it, and the causes of a change found there."""

import csv
import io
import os
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from transpile import api
from transpile.core.diagnostics import Report
from transpile.evaluate import Scene, evaluate
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import load_spec, read_text
from transpile.golden.outcome import Cause
from transpile.golden.row_changes import row_changes
from transpile.golden.shown_rows import Row, Shown, shown_rows
from transpile.golden.spec_changes import Line, checksum, kept_lines, line_changes
from transpile.golden.wording import counted, joined
from transpile.ir.nodes import Asset, Chart
from transpile.ir.tables import Input, Table
from transpile.ir.view import View

MOST_ROWS = 2000
"""Records are committed, so of a longer table they keep only a checksum for each column."""

_MOST_TOLD = 5
_OWN = "spec"


@dataclass(frozen=True)
class Source:
    spec: Path
    chart: Chart
    view: View
    scene: Scene

    @cached_property
    def stored(self) -> dict[str, Any]:
        """Each line and row is one text, so that a record diffs as its sources do."""
        return {
            "text": {name: [text for _, text in lines] for name, lines in self._texts.items()},
            "images": self._images,
            "inputs": self._inputs,
            "shown": [
                {
                    "table": shown.label,
                    "total": shown.is_total,
                    "keys": shown.keys,
                    "rows": list(map(_csv_line, (shown.columns, *shown.rows))),
                }
                for shown in self._shown
            ],
        }

    def causes(self, approved: dict[str, Any]) -> tuple[Cause, ...]:
        """If no cell was touched, other values only follow from the edit to the spec."""
        try:
            edits = _first(list(self._edits(approved["text"])), "edit")
            if approved["images"] != self._images and not edits:
                edits = [Cause("an image file changed")]
            touched = dict(self._touched(approved["inputs"]))
            if not (touched or edits):
                return ()
            values = list(self._values(list(map(_read_shown, approved["shown"])), touched))
        except (KeyError, TypeError, ValueError, AttributeError, IndexError, csv.Error):
            return ()  # An earlier release wrote the record, or a merge has damaged this part.
        told = _first([Cause(message) for message in dict.fromkeys(values)], "change")
        return (*told, *edits) if touched else (*edits, *told)

    @cached_property
    def _texts(self) -> dict[str, list[Line]]:
        text = read_text(self.spec).text
        files = inline_imports(load_spec(self.spec, Report())).imported if "import" in text else ()
        names = {Path(os.path.relpath(file, self.spec.parent)).as_posix(): file for file in files}
        imported = {name: kept_lines(read_text(Path(names[name])).text) for name in sorted(names)}
        return imported | {_OWN: kept_lines(text)}

    @cached_property
    def _images(self) -> str:
        return checksum("".join(d.url for d in self.chart.definitions if isinstance(d, Asset)))

    @cached_property
    def _inputs(self) -> dict[str, Any]:
        sources = (d.source for d in self.chart.definitions if isinstance(d, Table))
        return {
            source.label: {
                "rows": source.size,
                "columns": {
                    field.header: checksum(repr(cells))
                    for field, cells in zip(source.fields, source.cells, strict=True)
                },
            }
            for source in sources
            if isinstance(source, Input)
        }

    @cached_property
    def _shown(self) -> list[Shown]:
        return shown_rows(self.chart, self.view, MOST_ROWS)

    def _edits(self, approved: dict[str, list[str]]) -> Iterator[Cause]:
        for name in sorted(self._texts.keys() & approved, key=lambda name: (name != _OWN, name)):
            for line, message in line_changes(approved[name], self._texts[name]):
                yield Cause(message, line) if name == _OWN else Cause(f"{name}, {message}")

    def _touched(self, approved: dict[str, Any]) -> Iterator[tuple[str, str]]:
        """The tables whose cells have changed, and as much as their checksums tell."""
        for label, now in self._inputs.items():
            then = approved.get(label, now)
            columns = [
                c for c, sum_ in now["columns"].items() if then["columns"].get(c, sum_) != sum_
            ]
            if then["rows"] != now["rows"]:
                yield label, f"{label}: {counted(then['rows'], 'row')} became {now['rows']}"
            elif columns:
                yield label, f"{label}: values of {joined(columns)} changed"

    def _values(self, approved: list[Shown], touched: dict[str, str]) -> Iterator[str]:
        untold = dict(touched)
        for new in self._shown:
            if alike := [old for old in approved if _grouping(old) == _grouping(new)]:
                old = max(alike, key=lambda old: len({*old.columns} & {*new.columns}))
                for message in row_changes(old, new):
                    untold.pop(new.label, None)
                    yield message
        yield from untold.values()


def read_source(spec: Path) -> Source:
    """Raises CompileError."""
    result = api.compile(spec, "view", embed=False, fallbacks=True)
    result.unwrap()
    assert result.chart and result.view
    return Source(spec, result.chart, result.view, evaluate(result.chart))


def _grouping(shown: Shown) -> tuple[object, ...]:
    """Totals by other keys cannot be compared."""
    return shown.label, shown.is_total, shown.is_total and {*shown.columns[: shown.keys]}


def _first(causes: list[Cause], noun: str) -> list[Cause]:
    rest = len(causes) - _MOST_TOLD
    return causes if rest < 2 else [*causes[:_MOST_TOLD], Cause(f"and {rest} more {noun}s")]


def _csv_line(row: Row) -> str:
    line = io.StringIO()
    csv.writer(line).writerow(row)
    return line.getvalue().removesuffix("\r\n")


def _read_shown(stored: Any) -> Shown:
    columns, *rows = map(tuple, csv.reader(stored["rows"]))
    return Shown(stored["table"], stored["total"], columns, stored["keys"], rows)
