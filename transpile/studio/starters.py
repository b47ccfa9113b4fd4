"""What the Add menu offers, and where each new block goes."""

from transpile.edit import Target, nodes
from transpile.edit.columns import columns_at, tables_in
from transpile.frontends.viz import parse
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.studio.outline import is_polar, layout_of
from transpile.studio.workspace import refusal

_MIDDLE = "x: 50%; y: 50%; "
STARTERS = {
    "frame": "frame { x: 25%; y: 25%; width: 50%; height: 50% }",
    "polar frame": "frame { coord: polar; radius_range: [50%, 100%] }",
    "group": f"group {{ {_MIDDLE}}}",
    "each": "each { layout: row }",
    "repeat": f"repeat 6 {{ {_MIDDLE}layout: ring(radius: 60) }}",
    "rect": f"rect {{ {_MIDDLE}width: 80; height: 50 }}",
    "circle": f"circle {{ {_MIDDLE}r: 20 }}",
    "symbol": f"symbol {{ {_MIDDLE}shape: star; r: 20 }}",
    "polygon": f"polygon {{ {_MIDDLE}sides: 6; r: 30 }}",
    "arc": "arc { angle: 0; angle2: 120; radius: 60%; radius2: 100% }",
    "rule": "rule { x: 25%; y: 50%; x2: 75%; y2: 50% }",
    "path": f'path {{ {_MIDDLE}d: "M-30,20 L0,-30 L30,20 Z" }}',
    "text": f'text {{ {_MIDDLE}text: "Text"; font_size: 16 }}',
    "note": f'note "Note" {{ {_MIDDLE}}}',
}
"""Blocks that draw something, or at least compile, wherever they are added."""
_SERIES = ("line", "area")
GUIDES = ("x axis", "y axis", "legend")
MENU = tuple(dict.fromkeys(("rect", "circle", *_SERIES, "text", "note", *GUIDES, *STARTERS)))


def drawing(spec: s.Spec, parent: Target, starter: str) -> s.Item:
    if starter in _SERIES:
        return _series(spec, parent, starter)
    if starter not in STARTERS:
        raise refusal(f"there is no `{starter}` to add")
    text = STARTERS[starter]
    has_cells = layout_of(parent) in ("row", "column", "grid")
    if is_polar(parent) or not (has_cells or parent.kind in ("chart", "frame")):
        text = text.replace(_MIDDLE, "")  # There the origin is the middle already.
    return parse(text).items[0]


def _series(spec: s.Spec, parent: Target, kind: str) -> s.Block:
    """It needs rows to be seen, so it starts with a neighbour's positions, or likely columns."""
    across, up = ("angle", "radius") if is_polar(parent) else ("x", "y")
    for other in nodes(spec):
        found = [other.properties.get(name) for name in (across, up)]
        encoded = [b.encoding(item.name, item.value) for item in found if item and item.encoded]
        is_beside = other.route[:-1] == parent.route and "from" not in other.properties
        if is_beside and len(encoded) == 2:
            return b.block(kind, *encoded)
    columns = columns_at(tables_in(spec), parent)
    numbers = [column for column in columns if column.type == "number"]
    if not numbers or len(columns) < 2:
        raise refusal(
            f"`{kind}` needs a table with two columns, one of numbers; upload one in Data"
        )
    numbers = [column for column in numbers if column.is_amount] or numbers
    others = [column for column in columns if column != numbers[-1]]
    times = (c for c in others if c.type == "date" or (c.type == "number" and not c.is_amount))
    along = next(times, others[0])
    value = b.name(next(column for column in numbers if column != along).name)
    amount = b.call("sum", value) if along.repeats else value
    return b.block(kind, b.encoding(across, b.name(along.name)), b.encoding(up, amount))


def frame_of(target: Target) -> Target | None:
    return next((t for t in target.lineage() if t.kind in ("frame", "chart")), None)


def guide(spec: s.Spec, frame: Target, selected: Target, starter: str) -> s.Block:
    """For a channel that is encoded in the frame, and by the selected block if it has one."""
    kind = starter.split()[-1]
    channels = catalog.GUIDED_CHANNELS[kind]
    if kind == "axis":
        channels = channels[GUIDES.index(starter) :: 2]
    inside = [t for t in nodes(spec) if t.route[: len(frame.route)] == frame.route]
    for block in (selected, *inside):
        for name in channels:
            if name in block.properties and block.properties[name].encoded:
                return b.block(kind, subject=b.name(name))
    raise refusal(f"choose a column for a mark's `{channels[0]}` first; the {kind} explains it")


def placeholders(target: Target, encoded: set[str]) -> list[str]:
    """The sizes that only made a new mark visible, once the data gives it a place."""
    if target.kind not in STARTERS or target.kind not in catalog.MARKS:
        return []
    sizes = ["angle2"] if "angle" in encoded else []
    if {"x", "y"} <= encoded or {"angle", "radius"} <= encoded:
        sizes += ["width", "height", "r", "font_size", "x2", "y2", "radius2"]
    start = nodes(parse(STARTERS[target.kind]))[0].properties
    return [name for name in sizes if name in start and start[name] == target.properties.get(name)]
