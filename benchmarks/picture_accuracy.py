"""How much of a chart the model in VIZC_MODEL reads correctly from its picture.

python -m benchmarks.picture_accuracy [--read data] [--out DIR] [--refine] [NAME or ReVis FILE]...
"""

import argparse
import json
import math
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from benchmarks import picture_tables
from benchmarks.picture_documents import DOCUMENTS, Json
from benchmarks.picture_tables import TABLES, Check, Known
from transpile import api
from transpile.assist import Route, read_setup, reading_of
from transpile.assist.endpoint import UNREACHABLE
from transpile.assist.steps import Reading
from transpile.core.diagnostics import CompileError, Report
from transpile.core.files import write_file
from transpile.core.jsontext import load_json
from transpile.frontends.revis import model as m
from transpile.render.renderer import Renderer

Attributes = dict[str, Any]

_COUNTABLE, _ROUGHLY = 20, 0.2


def leaves(document: Json) -> list[Attributes]:
    """For each leaf, those of its attributes that show in a picture."""
    parsed = m.Document.model_validate(document)

    def below(container: m.Container, copies: int) -> Iterator[Attributes]:
        if template := (parsed.template_data_specification or {}).get(container.container_id):
            copies *= _total(template.data_structure.data_size)
        for child in container.components or ():
            yield from below(child, copies)
        if leaf := parsed.data_specification.get(container.container_id):
            yield {"copies": copies, **_attributes(leaf)}

    return list(below(parsed, 1))


def _total(size: m.DataSize) -> int:
    groups, items = size.primary.number, size.secondary.number if size.secondary else 1
    return sum(items) if isinstance(items, list) else items * _one(groups)


def _one(value: Any) -> Any:
    return value[0] if isinstance(value, list) else value


def _attributes(leaf: m.LeafSpec) -> Attributes:
    mark, layout = leaf.mark_specification or m.MarkSpecification(), leaf.layout_specification
    found: Attributes = {"mark type": mark.mark_type, "link type": mark.link_mark_type or "no_link"}
    styles = leaf.non_layout_specification or {}
    color = styles.get("stroke" if mark.mark_type == "line" else "fill", styles.get("stroke"))
    found["colour scale"] = color.scale if isinstance(color, m.StyleScale) else "fix"
    if mark.link_mark_type == "node_link_type" or not leaf.data_structure:
        return found | {
            "count": len(getattr(layout, "link_values", None) or ()) or mark.link_number
        }
    size = leaf.data_structure.data_size
    found |= {"grouped": size.secondary is not None, "count": _total(size)}
    if size.secondary:
        found["groups"] = _one(size.primary.number)
        found["item axis"] = _one(size.secondary.dimension)
    for axis in ("x", "y", "angle", "radius"):
        if rule := getattr(layout, axis, None):
            facts = _of_rule(rule, is_sized=mark.mark_type != "circle")
            found |= {f"{name} of {axis}": value for name, value in facts.items()}
    return found


def _of_rule(rule: m.AxisRule, *, is_sized: bool) -> Attributes:
    """An anchor shows only when sizes vary, and a direction only when a stack leaves room."""
    sizes = rule.size_range if isinstance(rule.size_range, list) else [rule.size_range]
    varies = len(set(sizes)) > 1
    found: Attributes = {"stacking": bool(rule.stacking)} | ({"sizing": varies} if is_sized else {})
    if rule.stacking:
        direction = {} if rule.subdividing else {"direction": rule.stacking_direction or "min"}
        return found | {"subdividing": bool(rule.subdividing)} | direction
    shows_anchor = varies and rule.anchor_distribute != "flexible"
    anchor = {"anchor": rule.anchor} if shows_anchor else {}
    return found | {"spacing": rule.anchor_distribute} | anchor


def holds(check: Check) -> bool:
    name, true, given = check
    if name == "count" and given is not None and (true or 0) > _COUNTABLE:
        return math.isclose(true, given, abs_tol=_ROUGHLY * true)
    return bool(true == given)


def compare(truth: Json, reading: Json | None) -> list[Check]:
    """Leaves are paired, most alike first. All attributes of one without a partner are wrong."""
    wanted, found = leaves(truth), leaves(reading) if reading else []

    def checks(one: Attributes, other: Attributes) -> list[Check]:
        return [(name, value, other.get(name)) for name, value in one.items()]

    def likeness(pair: tuple[Attributes, Attributes]) -> float:
        return sum(map(holds, checks(*pair))) / len(pair[0])

    result: list[Check] = [("leaves", len(wanted), len(found))]
    while wanted and found:
        one, other = max(((a, b) for a in wanted for b in found), key=likeness)
        wanted.remove(one)
        found.remove(other)
        result += checks(one, other)
    return result + [check for one in wanted for check in checks(one, {})]


def _readings(
    codes: dict[str, str], out: Path, read: Route, refine: bool
) -> Iterator[tuple[str, Reading | None]]:
    """A chart that the model fails to read scores nothing. A failing server ends the run."""
    read_setup()
    with Renderer() as renderer:
        for name, code in codes.items():
            write_file(out / name / "picture.png", renderer.render(code, "d3"))
    for name in codes:
        print(f"reading: {name}", file=sys.stderr)
        report, reading = Report(), None
        with report.recover():
            reading = reading_of(out / name / "picture.png", out / name, read=read, refine=refine)
        if any(found.code == UNREACHABLE for found in report.diagnostics):
            report.raise_errors()
        for found in report.diagnostics:
            print(f"  {found.message}", file=sys.stderr)
        yield name, reading


def measure(documents: dict[str, Json], out: Path, *, refine: bool) -> dict[str, list[Check]]:
    codes = {
        name: api.compile(json.dumps(document), "d3", guides=True).unwrap()
        for name, document in documents.items()
    }
    return {
        name: compare(documents[name], reading.document if reading else None)
        for name, reading in _readings(codes, out, "design", refine)
    }


def measure_data(charts: dict[str, Known], out: Path, *, refine: bool) -> dict[str, list[Check]]:
    codes = {name: api.compile(one.spec, data=one.table).unwrap() for name, one in charts.items()}
    results = {}
    for name, reading in _readings(codes, out, "data", refine):
        table = reading.document if reading else {"columns": [], "rows": []}
        words = _words(reading.spec) if reading else []
        results[name] = picture_tables.compare(charts[name], words, table["columns"], table["rows"])
    return results


def _words(spec: Path) -> list[str]:
    with Renderer() as renderer:
        svg = ElementTree.fromstring(renderer.render(api.compile(spec).unwrap(), "d3", "svg"))
    return [" ".join(" ".join(text.itertext()).split()) for text in svg.iterfind(".//{*}text")]


def summary(results: dict[str, list[Check]]) -> str:
    def share(checks: list[Check]) -> str:
        right = sum(map(holds, checks))
        return f"{right:>4} of {len(checks):<4} {right / len(checks):>6.1%}"

    every = [check for checks in results.values() for check in checks]
    kinds = Counter(check[0].partition(" of ")[0] for check in every)
    by_kind = {kind: [c for c in every if c[0].partition(" of ")[0] == kind] for kind in kinds}
    tables = (results, by_kind, {"all": every})
    return "\n\n".join("\n".join(f"{k:<16}{share(v)}" for k, v in t.items()) for t in tables)


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.picture_accuracy", description=__doc__)
    names = f"of: {', '.join(DOCUMENTS)}; or ReVis files; for data, of: {', '.join(TABLES)}"
    parser.add_argument("charts", nargs="*", help=names)
    parser.add_argument("--read", choices=("data", "design"), default="design")
    parser.add_argument("--out", type=Path, default=Path("build/accuracy"), metavar="DIR")
    parser.add_argument("--refine", action="store_true", help="with the last pass")
    arguments = parser.parse_args(words)
    charts, out, is_data = arguments.charts, arguments.out, arguments.read == "data"
    for chart in charts:
        if not (chart in TABLES if is_data else chart in DOCUMENTS or Path(chart).is_file()):
            parser.error(
                f"`{chart}` is no chart of the benchmark{'' if is_data else ' and no file'}"
            )
    try:
        if is_data:
            known = {name: TABLES[name] for name in charts or TABLES}
            results = measure_data(known, out, refine=arguments.refine)
        else:
            documents = {
                Path(chart).stem: DOCUMENTS.get(chart) or load_json(Path(chart).read_text(), chart)
                for chart in charts or DOCUMENTS
            }
            results = measure(documents, out, refine=arguments.refine)
    except CompileError as failure:
        print(failure, file=sys.stderr)
        return 1
    misses = {name: [c for c in checks if not holds(c)] for name, checks in results.items()}
    write_file(arguments.out / "misses.json", json.dumps(misses, indent=1) + "\n")
    print(f"{read_setup().model}{', refined' * arguments.refine}\n\n{summary(results)}")
    if not is_data:
        blind = [c for document in documents.values() for c in compare(document, DOCUMENTS["bars"])]
        print(f"Answering `bars` to every picture would score {sum(map(holds, blind))}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
