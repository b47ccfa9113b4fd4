"""Replaces values that were read from a picture with the bound ones that they agree with."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transpile.extract.bound import records as r
from transpile.extract.bound.guides import label_options
from transpile.extract.bound.matching import TOLERANCE, Match, matched
from transpile.extract.bound.records import FieldPath, Record
from transpile.extract.bound.ticks import page_scales
from transpile.extract.result import Cell, Extraction, Mapping, Row
from transpile.extract.shapes import Drawing
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.walk import rewrite, walk

_DOUBTS = re.compile(r"relative|share of the largest|no legend|numbered")
_MOST_EXTRAS = 30


def refined(found: Extraction, drawing: Drawing) -> tuple[Extraction, float]:
    """Also gives the share of the drawn columns that the bound data explains."""
    found, records = _with_page_dates(found, drawing), _records(found)
    drawn = list(dict.fromkeys(m.field for m in found.mappings))
    if not any(records):
        warning = "no data is bound to the marks, so their values are read from the picture"
        return replace(found, warnings=(*found.warnings, warning)), 0
    found = _with_own_labels(found, drawing)
    rows = [dict(row) for row in found.rows]
    matches: dict[str, Match] = {}
    inexact, on_axes = [], _on_axes(found)
    for column in found.rows[0]:
        for places in _layers(found, records):
            places = [i for i in places if rows[i][column] is not None]
            cells, some = [rows[i][column] for i in places], [records[i] for i in places]
            if match := places and matched(cells, some, _span(column, found), column in on_axes):
                matches.setdefault(column, match)
                for i, cell in zip(places, match.cells, strict=True):
                    rows[i][column] = cell
            elif places and column in drawn and not isinstance(cells[0], str):
                inexact.append(column)
    names = _names(list(found.rows[0]), matches)
    extras = _extras(records, matches, set(names.values()))
    rows = [
        {names[column]: cell for column, cell in row.items()}
        | {name: record.get(path) for name, path in extras.items()}
        for row, record in zip(rows, records, strict=True)
    ]
    values = {
        old[column]: new[names[column]]
        for column, match in matches.items()
        for old, new in zip(found.rows, rows, strict=True)
        if match.relation == "renamed"
    }
    relations = {column: match.relation for column, match in matches.items()}
    mappings = tuple(_mapping(m, names, values, relations, rows) for m in found.mappings)
    warnings = [w for w in found.warnings if inexact or not _DOUBTS.search(w)]
    warnings += [
        f"`{names[column]}` is not in the bound data, so it is read from the picture"
        for column in dict.fromkeys(inexact)
    ]
    spec = _respelt(found, names, values, relations)
    exact = replace(found, spec=spec, rows=rows, mappings=mappings, warnings=tuple(warnings))
    return exact, sum(column in matches for column in drawn) / max(len(drawn), 1)


def _on_axes(found: Extraction) -> set[str]:
    """The columns that were read through the labels of an axis."""
    blocks = (node for node in walk(found.spec.items) if isinstance(node, s.Block))
    shown = {subject_word(block) for block in blocks if block.kind == "axis" and not block.hidden}
    return {m.field for m in found.mappings if m.channel.removesuffix("2") in shown}


def _with_page_dates(found: Extraction, drawing: Drawing) -> Extraction:
    """The ticks of a time axis know their dates, and so how the page writes them."""
    timed = {m.channel for m in found.mappings if m.kind == "time"}
    scales = (s for s in page_scales(drawing) if s and s.kind == "time" and s.channel in timed)
    options = {scale.channel: label_options(scale) for scale in scales}

    def relabelled(node: s.Node) -> s.Node | None:
        if not (isinstance(node, s.Block) and node.kind == "axis" and not node.hidden):
            return None
        if not (own := options.get(subject_word(node) or "")):
            return node
        kept = (i for i in node.items if getattr(i, "name", "") not in ("format", "label"))
        return replace(node, items=(*kept, *own))

    return replace(found, spec=rewrite(found.spec, relabelled))


def _with_own_labels(found: Extraction, drawing: Drawing) -> Extraction:
    """A label belongs to the mark that has its datum, whichever is nearer."""
    texts = defaultdict(list)
    for text in filter(r.is_bound, drawing.texts):
        texts[text.datum["id"]].append(text.text)
    placed = {m.field for m in found.mappings if m.kind != "text"}
    rows = [dict(row) for row in found.rows]
    for column in {m.field for m in found.mappings} - placed:
        for row, source in zip(rows, found.sources, strict=False):
            own = texts[source.shape.datum["id"]] if r.is_bound(source.shape) else []
            if len(set(own)) == 1 and source.vertex is None and not isinstance(row[column], float):
                row[column] = own[0]
    return replace(found, rows=rows)


def _records(found: Extraction) -> list[Record]:
    """One for each row."""
    records: list[Record] = [{} for _ in found.rows]
    series = defaultdict(list)
    for place, source in enumerate(found.sources):
        if source.vertex is None:
            records[place] = r.record_of(source.shape.datum)
        else:
            series[source.shape].append(place)
    positions = [m.field for m in found.mappings if m.channel in ("x", "y")]
    for shape, places in series.items():
        rows, points = [found.rows[i] for i in places], r.points_of(shape.datum)
        for place, point in zip(places, _paired(rows, points, positions), strict=False):
            records[place] = point
    return records


def _paired(rows: list[Row], points: list[Record], positions: list[str]) -> list[Record]:
    """The point that each vertex stands for: by a field that tells them apart, or in order."""
    for column in dict.fromkeys(positions):
        wanted = [r.numeric(row[column]) for row in rows]
        if None in wanted or len(set(wanted)) < len(wanted) or len(wanted) < 2:
            continue
        targets = np.array(wanted, float)
        for path in points[0] if points else ():
            values = np.array([r.numeric(point.get(path)) for point in points], float)
            order = np.argsort(values)
            middles = (values[order][1:] + values[order][:-1]) / 2
            nearest = order[np.searchsorted(middles, targets)]
            close = np.abs(values[nearest] - targets).max() <= TOLERANCE * np.ptp(targets)
            if close and len(set(nearest)) == len(rows):
                return [points[i] for i in nearest]
    return points if len(points) == len(rows) else []


def _layers(found: Extraction, records: list[Record]) -> list[list[int]]:
    """Layers may draw different fields through one column."""
    layers = defaultdict(list)
    first = next(iter(found.rows[0]))
    for place, row in enumerate(found.rows):
        layers[row[first] if first.startswith("layer") else None].append(place)
    return list(layers.values())


def _span(column: str, found: Extraction) -> float:
    ends = [r.numeric(end) for m in found.mappings if m.field == column for end in m.domain]
    ends += [r.numeric(row[column]) for row in found.rows]
    known = [end for end in ends if end is not None]
    return (max(known) - min(known) or abs(known[0])) if known else 0


def _names(columns: list[str], matches: dict[str, Match]) -> dict[str, str]:
    names: dict[str, str] = {}
    for column in sorted(columns, key=lambda c: not (c in matches and matches[c].name)):
        name = (matches[column].name if column in matches else None) or column
        while name in names.values():
            name += "_"
        names[column] = name
    return names


def _extras(
    records: Sequence[Record], matches: dict[str, Match], taken: set[str]
) -> dict[str, FieldPath]:
    """Fields that lie beside the drawn ones, and are not drawn."""
    paths = [match.path for match in matches.values()]
    homes = {path[:-1] for path in paths if path and path[-1] not in (r.CHOSEN, r.SPAN)}
    homes -= {path[:-1] for path in paths if path and path[-1] == r.CHOSEN}
    extras: dict[str, FieldPath] = {}
    for path in records[0]:
        name = r.name_of(path, records[0])
        is_beside = path not in paths and path[:-1] in homes and r.OUTER not in path
        if name and name not in taken and is_beside and all(path in other for other in records):
            extras.setdefault(name, path)
    return dict(list(extras.items())[:_MOST_EXTRAS])


def _mapping(
    old: Mapping,
    names: dict[str, str],
    values: dict[Cell, Cell],
    relations: dict[str, str],
    rows: list[Row],
) -> Mapping:
    new = replace(old, field=names[old.field], domain=tuple(values.get(v, v) for v in old.domain))
    if relations.get(old.field, "equal") in ("equal", "renamed") or old.kind == "text":
        return new
    cells = [cell for row in rows if isinstance(cell := row[new.field], float)]
    kind = "linear" if relations[old.field] == "squared" else old.kind
    return replace(new, kind=kind, domain=(min(cells), max(cells)), range=())


def _respelt(
    found: Extraction, names: dict[str, str], values: dict[Cell, Cell], relations: dict[str, str]
) -> s.Spec:
    """With the page's names; and without the options of scales whose values have other units."""
    rescaled = {c for c, relation in relations.items() if relation not in ("equal", "renamed")}
    channels = {m.channel for m in found.mappings if m.field in rescaled}

    def in_units(items: Sequence[s.Item]) -> tuple[s.Item, ...]:
        bound = ("domain", "ticks", "format", "label")
        return tuple(item for item in items if getattr(item, "name", "") not in bound)

    def in_expression(node: s.Node) -> s.Node | None:
        if isinstance(node, s.Name) and node.name in names:
            return s.Name(names[node.name])
        if isinstance(node, s.String) and node.value in values:
            return build.lift(str(values[node.value]))
        return None

    def change(node: s.Node) -> s.Node | None:
        if isinstance(node, s.Data):
            kept = (replace(o, name=names.get(o.name, o.name)) for o in node.overrides)
            return replace(node, overrides=tuple(kept))
        if isinstance(node, s.Block) and node.kind in ("scale", "axis", "legend"):
            items = in_units(node.items) if subject_word(node) in channels else node.items
            return replace(node, items=tuple(rewrite(item, change) for item in items))
        if not isinstance(node, s.Property):
            return None
        if node.name in ("label", "title"):
            return node
        column = node.value.name if isinstance(node.value, s.Name) and node.encoded else ""
        options = in_units(node.options) if column in rescaled else node.options
        if relations.get(column) == "squared":
            options = (*options, build.setting("type", build.name("linear")))
        return rewrite(replace(node, options=options), in_expression)  # type: ignore[arg-type]

    return rewrite(found.spec, change)
