"""Describes a chart that has no `alt`. It names no cell, as the code may be given other rows."""

from collections.abc import Iterable

from transpile.ir import view as v
from transpile.ir.build import text_of
from transpile.ir.expr import Column
from transpile.ir.walk import found

_ROLES = {
    "x": "on the horizontal axis",
    "y": "on the vertical axis",
    "angle": "as angle",
    "radius": "as distance from the centre",
    "shape": "as shape",
    "dash": "as line style",
    "rotate": "as rotation",
    **dict.fromkeys(v.COLORS, "as colour"),
    **dict.fromkeys(("r", "width", "height", "font_size", "scale"), "as size"),
    **dict.fromkeys(("opacity", "fill_opacity"), "as opacity"),
}
_ANNOTATIONS = ("text", "note", "rule")
_PICTORIAL = "pictorial chart"
_MOST_NAMED = 3


def describe(view: v.View) -> str:
    blocks = list(v.all_blocks(view.root))
    roles: dict[str, list[str]] = {role: [] for role in _ROLES.values()}
    for scale in view.scales:
        if scale.channel in _ROLES and (title := _title(scale)):
            roles[_ROLES[scale.channel]].append(title)
    shown = [f"{_listed(names, _MOST_NAMED)} {role}" for role, names in roles.items() if names]
    kinds = _listed(_kinds(view, blocks), _MOST_NAMED)
    opening = kinds[0].upper() + kinds[1:] + _copies(blocks)
    return f"{opening}. It shows {_listed(shown)}." if shown else f"{opening}."


def _title(scale: v.ScaleDef) -> str:
    guide = scale.axis or scale.legend
    given = text_of(guide.title) if guide and guide.title else None
    return " ".join((given or scale.title).split())


def _listed(words: Iterable[str], most: int | None = None) -> str:
    named = list(dict.fromkeys(words))
    *first, last = named if most is None or len(named) <= most else [*named[:most], "others"]
    return f"{', '.join(first)} and {last}" if first else last


def _kinds(view: v.View, blocks: list[v.Block]) -> list[str]:
    layers = [block for block in blocks if isinstance(block, v.Layer)]
    if not any(block.table for block in blocks):
        return ["drawing"]
    if any(isinstance(block, v.Repeat | v.Combine) for block in blocks):
        return [_PICTORIAL]
    main = [layer for layer in layers if layer.mark.kind not in _ANNOTATIONS] or layers
    kinds = [_kind(layer, view) for layer in main]
    if _PICTORIAL in kinds and any(isinstance(block, v.GlyphUse) for block in blocks):
        return [_PICTORIAL]
    kinds = [kind for kind in kinds if kind != _PICTORIAL] or kinds or ["chart"]
    joined = {"line chart", "radar chart"} & set(kinds)
    return [kind for kind in kinds if not (joined and kind in ("scatter plot", "dot plot"))]


def _kind(layer: v.Layer, view: v.View) -> str:
    scales = {e.channel: view.scale(e.scale) for e in layer.encodings if e.scale}
    places = [scales[channel] for channel in v.POSITIONS if channel in scales]
    kind = layer.mark.kind
    if isinstance(layer, v.Link):
        return "diagram of links"
    if not places or kind in ("image", "path"):
        return _PICTORIAL
    colors = (scales[c].field for c in v.COLORS if c in scales and scales[c].discrete)
    parted = any(field not in [place.field for place in places] for field in colors)
    stacked = "stacked " if layer.stack and parted and not layer.dodges else ""
    if kind in ("line", "area"):
        return "radar chart" if layer.polar else f"{stacked}{kind} chart"
    if kind in ("rect", "arc") and layer.polar:
        return "radial bar chart" if "radius" in scales else "pie chart"
    if kind == "rect" and layer.rises:
        bars = "histogram" if any(place.binned for place in places) else "bar chart"
        return f"grouped {bars}" if layer.dodges else stacked + bars
    if kind == "rect":
        cells = (
            "fill" in scales and len(places) == 2 and all(p.discrete or p.binned for p in places)
        )
        return "heatmap" if cells else "range chart" if "x2" in layer or "y2" in layer else "chart"
    if kind in _ANNOTATIONS:
        return "chart of lines" if kind == "rule" else "chart of labels"
    return "dot plot" if len(places) < 2 or any(p.discrete for p in places) else "scatter plot"


def _copies(blocks: list[v.Block]) -> str:
    """What its panels or its figures stand for."""
    split = [block for block in blocks if isinstance(block, v.Each)]
    if not split:
        return ""
    framed = any(isinstance(inner, v.Panel) for inner in v.all_blocks(split[0]))
    unit = "panel" if framed else "figure"
    names = [column.name for block in split if block.by for column in found(Column, block.by)]
    return f", with a {unit} for each {_listed(names or ['row'], _MOST_NAMED)}"
