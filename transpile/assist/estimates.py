"""The questions of `--read data`, whose answers are a spec and the table that it draws."""

import csv
import io
import json
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from PIL import Image

from transpile import api
from transpile.assist import strict
from transpile.assist.asking import Question, Unusable, prompt
from transpile.assist.endpoint import printable
from transpile.core.diagnostics import Diagnostic
from transpile.core.files import write_file
from transpile.core.recursion import deep_stack
from transpile.data.write import guard_cell
from transpile.extract.result import DATA_FILE, SPEC_FILE
from transpile.frontends.viz import parse
from transpile.spec.guide import guide
from transpile.spec.printer import print_spec
from transpile.spec.tree import Block, Data, Node, Spec, String
from transpile.spec.walk import rewrite, source_tables

NOTICE = "The values are estimates, read from a picture by a model. Check them before use."
_MOST_ROWS, _MOST_COLUMNS, _MOST_DIFFERENCES = 2_000, 40, 12
_LONGEST_SIDE = 900
"""Of the chart that is asked for. Larger pictures are mostly screenshots at twice the size."""
_ABOUT_FILES = ("outside-root", "no-file", "path")


@dataclass(frozen=True)
class Estimate:
    """`answer` is as the model gave it, and `code` is the chart in D3."""

    answer: dict[str, Any]
    viz: str
    csv: str
    code: str
    warnings: tuple[str, ...]


@dataclass(frozen=True)
class Revision:
    differences: list[str]
    estimate: Estimate | None


def estimate_question(png: bytes) -> Question[Estimate | None]:
    def read(answer: dict[str, Any]) -> Estimate | None:
        return _estimate(chart) if (chart := answer.get("chart")) else None

    schema = strict.record(chart=_chart_schema())
    task = prompt("estimate_task", size=_size(png))
    return Question("chart", _rules(), task, schema, read, (png,))


def revision_question(estimate: Estimate, pictures: tuple[bytes, bytes]) -> Question[Revision]:
    def read(answer: dict[str, Any]) -> Revision:
        chart = answer.get("chart")
        return Revision(list(map(printable, answer["differences"])), chart and _estimate(chart))

    differences = strict.several(strict.TEXT, 0, _MOST_DIFFERENCES)
    schema = strict.record(differences=differences, chart=_chart_schema())
    earlier = json.dumps(estimate.answer, ensure_ascii=False)
    task = prompt("revision_task", earlier=earlier, warnings=estimate.warnings)
    return Question("comparison", _rules(), task, schema, read, pictures)


def _rules() -> str:
    return prompt("estimate", guide=guide(), file=DATA_FILE, most_rows=_MOST_ROWS)


def _size(png: bytes) -> list[int]:
    size = Image.open(io.BytesIO(png)).size
    return [round(side * min(1, _LONGEST_SIDE / max(size))) for side in size]


def _chart_schema() -> strict.Schema:
    cell = strict.either(strict.TEXT, strict.NUMBER, strict.NULL)
    chart = strict.record(
        columns=strict.several(strict.TEXT, 1, _MOST_COLUMNS),
        rows=strict.several(strict.several(cell), 1, _MOST_ROWS),
        spec=strict.TEXT,
    )
    return strict.optional(chart)


def _estimate(answer: dict[str, Any]) -> Estimate:
    if problems := list(_problems(answer)):
        raise Unusable(*problems)
    text, table = answer["spec"] + "\n", io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(
        [guard_cell(cell) if isinstance(cell, str) else cell for cell in row]
        for row in (answer["columns"], *answer["rows"])
    )
    # The spec is tried where its table is the only file, so it can depend on no other.
    with TemporaryDirectory() as folder:
        write_file(Path(folder, DATA_FILE), table.getvalue())
        write_file(Path(folder, SPEC_FILE), text)
        result = api.compile(Path(folder, SPEC_FILE), "d3", root=folder)

    def told(found: Diagnostic) -> str:
        message = found.message.replace(folder, ".")
        if found.code in _ABOUT_FILES:
            message = f'the spec may read no file but "{DATA_FILE}"'
        name = Path(found.span.file).name
        return f"{message} (at line {found.span.line} of {name})"

    if not result.ok:
        raise Unusable(*map(told, result.errors))
    with deep_stack():
        viz = print_spec(_marked(parse(text, SPEC_FILE)))
    return Estimate(answer, viz, table.getvalue(), result.code, tuple(map(told, result.warnings)))


def _problems(answer: dict[str, Any]) -> Iterator[str]:
    columns, rows = answer["columns"], answer["rows"]
    if len({name.strip() for name in columns} - {""}) < len(columns):
        yield "each column needs a name of its own (at $.chart.columns)"
    for number, row in enumerate(rows):
        if len(row) != len(columns):
            yield f"give one cell for each of {len(columns)} columns (at $.chart.rows[{number}])"
    cells = (cell for row in rows for cell in row if isinstance(cell, str))
    letters = set("".join([answer["spec"], *columns, *cells])) - set("\n\t")
    if any(unicodedata.category(letter) in ("Cc", "Cs") for letter in letters):
        yield "leave out control characters and halves of surrogate pairs"


def _marked(spec: Spec) -> Spec:
    """With the notice above the table."""
    tables = [one for one in source_tables(spec).values() if one.source == String(DATA_FILE)]
    if not tables or not any(isinstance(item, Block) for item in spec.items):
        raise Unusable(f'the chart must draw the rows, from `data rows: "{DATA_FILE}"`')

    def noticed(node: Node) -> Data | None:
        first = tables[0]
        return replace(first, comments=(*first.comments, NOTICE)) if node is first else None

    return rewrite(spec, noticed)
