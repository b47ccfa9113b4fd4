"""`view_data`: the marks as they were last drawn, read back as sizes, positions and styles."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from transpile.frontends.revis.design import Design, Node
from transpile.frontends.revis.regions import Pair, Region
from transpile.frontends.revis.tables import Table
from transpile.frontends.revis.tracks import Track

Stored = Sequence[Mapping[str, Any]]
_KEYS = {"x": ("x", 1), "y": ("y", 1), "angle": ("a", 100 / 360), "radius": ("r", 100)}
_TOLERANCE = 0.05


def _section(design: Design, key: str) -> Any:
    return (design.document.view_data or {}).get(key) if design.stored else None


def _objects(value: Any) -> Iterator[dict[str, Any]]:
    """The objects in lists that are nested to any depth."""
    if isinstance(value, dict):
        yield value
    elif isinstance(value, list):
        for member in value:
            yield from _objects(member)


def stored_marks(node: Node, design: Design, instance: tuple[int, ...]) -> list[dict[str, Any]]:
    marks = _section(design, "marks")
    return list(_objects(marks.get(node.runtime_id(instance)))) if isinstance(marks, dict) else []


def stored_rows(node: Node, table: Table, design: Design) -> Stored:
    """One mark a row of the table, or none at all."""
    marks = [m for one in table.instances for m in stored_marks(node, design, one.numbers)]
    if marks and len(marks) != len(table.slots):
        message = f"`view_data` has {len(marks)} marks for `{node.id}`, not {len(table.slots)}"
        design.places.warn(("view_data", "marks"), f"{message}; they are made anew")
        return []
    return marks


def _pair(stored: Mapping[str, Any], axis: str) -> Pair | None:
    try:
        low, high = sorted(float(stored[f"{_KEYS[axis][0]}{end}"]) for end in (1, 2))
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
    return (low, high) if abs(low) + abs(high) < 10_000 else None


def restored(track: Track, marks: Stored, design: Design) -> Track:
    pairs, unit = [_pair(mark, track.axis) for mark in marks], _KEYS[track.axis][1]
    intervals = [(pair[0] * unit, pair[1] * unit) for pair in pairs if pair]
    return _matching(track, intervals, design)


def restored_instances(track: Track, node: Node, region: Region, design: Design) -> Track:
    """Stored boxes are absolute, so only those of an outermost template say where it lies."""
    if node.templates or track.axis == "radius":
        return track
    boxes = dict(_boxes(_section(design, "containers")))
    (start, end), unit = region.ends(track.axis), 1 if region.polar else 10
    ids = (node.runtime_id((number,)) for number in range(len(track.sizes)))
    pairs = [_pair(boxes.get(name, {}), track.axis) for name in ids]
    local = [[100 * (v * unit - start) / (end - start or 1) for v in p] for p in pairs if p]
    return _matching(track, [(low, high) for low, high in local], design)


def _boxes(value: Any) -> Iterator[tuple[str, Mapping[str, Any]]]:
    for part in _objects(value):
        if isinstance(box := part.get("coordinate_system"), dict):
            yield str(part.get("container_id")), box
        yield from _boxes(list(part.values()))


def _matching(track: Track, intervals: Sequence[Pair], design: Design) -> Track:
    """The rule is kept as far as it explains the intervals. Then a seed may draw them anew."""

    def explains(candidate: Track) -> bool:
        pairs = zip(candidate.intervals, intervals, strict=True)
        return all(abs(a[end] - b[end]) < _TOLERANCE for a, b in pairs for end in (0, 1))

    if len(intervals) != len(track.sizes) or explains(track):
        return track
    resized = track.with_sizes([round(high - low, 3) for low, high in intervals])
    resized = replace(resized, sized=resized.sized or track.drawn_sizes)
    positions = [round(low + track.anchor * (high - low), 3) for low, high in intervals]
    if not track.drawn_positions and not explains(resized):
        return resized.with_positions(positions)
    if design.source.seed is not None:
        return track if track.drawn_sizes or not resized.sized else resized
    return replace(resized, positions=positions) if track.drawn_positions else resized
