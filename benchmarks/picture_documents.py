"""The ReVis documents whose pictures the accuracy benchmark shows to a model."""

from typing import Any

Json = dict[str, Any]

COLORS = ["#2b6a99", "#e08a3c", "#4f9d69", "#b5485d", "#7d68a8"]
WIDE = {"x1": 0, "y1": 0, "x2": 64, "y2": 40}


def ring(inner: float, outer: float) -> Json:
    return {"cx": 50, "cy": 50, "r1": inner, "r2": outer, "a1": 0, "a2": 360}


def spaced(start: float, step: float, size: float) -> Json:
    spread = {"anchor_distribute": "uniform_interval", "anchor_interval": step}
    return {"anchor": "middle", **spread, "anchor_start": start, "size_range": [size, size]}


def based(least: float, most: float, anchor: str = "min") -> Json:
    spread = {"anchor_distribute": "fixed_value", "anchor_start": 100 * (anchor == "max")}
    return {"anchor": anchor, **spread, "size_range": [least, most]}


def free(least: float, most: float) -> Json:
    return {"anchor": "middle", "anchor_distribute": "flexible", "size_range": [least, most]}


def stacked(least: float, most: float, direction: str = "min", whole: bool = False) -> Json:
    stack = {"stacking": True, "stacking_direction": direction, "subdividing": whole}
    return {**stack, "size_range": [least, most]}


def paint(scale: str = "fix", count: int = 1, key: str = "fill") -> Json:
    values = {"fix": {"fix": COLORS[0]}, "linear": {"linear": ["#e8f1f8", "#123c5c"]}}
    return {key: {"scale": scale, **values.get(scale, {"options": COLORS[:count]})}}


def layout(*levels: tuple[int, str], **rules: Json) -> Json:
    sizes = [{"number": number, "dimension": axis} for number, axis in levels]
    structure = {
        "data_type": "2D_MATRIX" if levels[1:] else "1D_LIST",
        "data_size": dict(zip(("primary", "secondary"), sizes, strict=False)),
    }
    return {"data_structure": structure, "layout_specification": rules}


def marks(kind: str, styles: Json, *levels: tuple[int, str], **rules: Json) -> Json:
    link = "group_type" if kind in ("line", "area") else "no_link"
    solid = dict.fromkeys(("opacity", "fill-opacity"), {"scale": "fix", "fix": 1})
    return {
        "mark_specification": {"mark_type": kind, "link_mark_type": link},
        **layout(*levels, **rules),
        "non_layout_specification": styles | solid,
    }


def container(name: str, frame: Json, *inside: Json) -> Json:
    coordinate = "polar" if "r2" in frame else "cartesian"
    head = {"container_id": name, "coordinate": coordinate, "coordinate_system": frame}
    return head | ({"components": list(inside)} if inside else {"if_leaf": True})


def basic(leaf: Json, frame: Json = WIDE) -> Json:
    return {**container("0", frame), "data_specification": {"0": leaf}}


def repeated(frame: Json, unit: Json, template: Json, leaf: Json) -> Json:
    return {
        **container("0", frame, container("0-a", frame, container("0-a-0", unit))),
        "data_specification": {"0-a-0": leaf},
        "template_data_specification": {"0-a": template},
    }


def _bars(count: int, styles: Json) -> Json:
    step = 100 / count
    x = spaced(step / 2, step, 0.7 * step)
    return marks("rectangle", styles, (count, "x"), x=x, y=based(20, 100))


def _slices(count: int) -> Json:
    rules = {"angle": stacked(10, 40, whole=True), "radius": based(100, 100)}
    return marks("arc", paint("ordinal_primary", count), (count, "angle"), **rules)


def _network() -> Json:
    ends = [{"container_id": "0-0", "linked_object": "mark"}]
    links = {
        "mark_specification": {
            "mark_type": "line",
            "link_mark_type": "node_link_type",
            "is_link_mark": True,
            "link_number": 9,
        },
        "layout_specification": {"source": ends, "target": ends},
        "non_layout_specification": paint(key="stroke"),
    }
    nodes = marks("circle", paint(), (8, "x"), x=free(4, 4), y=free(6, 6))
    tree = container("0", WIDE, container("0-0", WIDE), container("0-1", WIDE))
    return {**tree, "data_specification": {"0-0": nodes, "0-1": links}}


def _marginal() -> Json:
    below, above = {**WIDE, "y2": 30}, {**WIDE, "y1": 32}
    dots = marks("circle", paint(), (24, "x"), x=free(2, 2), y=free(4, 4))
    tree = container("0", WIDE, container("0-0", below), container("0-1", above))
    return {**tree, "data_specification": {"0-0": dots, "0-1": _bars(10, paint())}}


_BY_ITEM, _BY_GROUP = paint("ordinal_secondary", 3), paint("ordinal_primary", 3)
_COLUMNS, _POINTS = spaced(10, 20, 14), spaced(0, 12.5, 0)

DOCUMENTS: dict[str, Json] = {
    "bars": basic(_bars(7, paint())),
    "bars_leftwards": basic(
        marks("rectangle", paint(), (5, "y"), x=based(20, 100, "max"), y=_COLUMNS)
    ),
    "stacked_bars": basic(
        marks("rectangle", _BY_ITEM, (5, "x"), (3, "y"), x=_COLUMNS, y=stacked(8, 33))
    ),
    "shares": basic(
        marks("rectangle", _BY_ITEM, (5, "y"), (3, "x"), x=stacked(8, 33, whole=True), y=_COLUMNS)
    ),
    "grouped_bars": basic(
        marks(
            "rectangle",
            _BY_ITEM,
            (3, "x"),
            (3, "x"),
            x=spaced(17, 33, 24) | {"item_gap": 0},
            y=based(20, 100),
        )
    ),
    "heatmap": basic(
        marks(
            "rectangle",
            paint("linear"),
            (8, "x"),
            (5, "y"),
            x=spaced(6.25, 12.5, 12),
            y=spaced(10, 20, 19),
        )
    ),
    "bubbles": basic(marks("circle", paint(), (15, "x"), x=free(2, 9), y=free(15, 15))),
    "lines": basic(
        marks(
            "line",
            paint("ordinal_primary", 3, "stroke"),
            (3, "y"),
            (9, "x"),
            x=_POINTS,
            y=free(0, 0),
        )
    ),
    "stream": basic(
        marks("area", _BY_GROUP, (3, "y"), (9, "x"), x=_POINTS, y=stacked(8, 32, "middle"))
    ),
    "donut": basic(_slices(5), ring(0.25, 0.45)),
    "rose": basic(
        marks("arc", paint(), (12, "angle"), angle=spaced(4.167, 8.333, 7), radius=based(30, 100)),
        ring(0.08, 0.45),
    ),
    "marginal": _marginal(),
    "network": _network(),
    "panels": repeated(
        WIDE,
        WIDE,
        layout((3, "x"), (2, "y"), x=spaced(14, 36, 28), y=spaced(22, 56, 44)),
        _bars(4, paint()),
    ),
    "donuts": repeated(
        {**WIDE, "y2": 18},
        ring(0.1, 0.18),
        layout((3, "x"), x=spaced(14.0625, 35.9375, 28.125), y=based(100, 100)),
        _slices(4),
    ),
    "rings": repeated(
        ring(0.15, 0.45),
        ring(0.15, 0.45),
        layout((3, "radius"), angle=based(100, 100), radius=spaced(13, 37, 26)),
        _slices(4),
    ),
}
