"""Sets views side by side, and in facets."""

from collections import Counter
from collections.abc import Iterator

from transpile.frontends import terms as t
from transpile.frontends.vegalite.canvas import given_sizes
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.facets import FacetWriter, PlainFacetWriter, titled
from transpile.frontends.vegalite.guides import text_of
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.paths import prepare_path
from transpile.frontends.vegalite.plots import Box, PlotWriter
from transpile.frontends.vegalite.positions import set_reaches
from transpile.frontends.vegalite.scales import Scales
from transpile.frontends.vegalite.selects import Selects
from transpile.frontends.vegalite.tables import Tables
from transpile.frontends.vegalite.views import Concat, Facets, Plot, View
from transpile.spec import build as b
from transpile.spec import tree as s

_SPACING = 20
_TITLE_ROOM = 22


def title_of(view: JsonNode) -> JsonNode:
    title = view["title"]
    return title["text"] if title.is_object and "expr" not in title else title


def _plots(view: View) -> Iterator[Plot]:
    if isinstance(view, Plot):
        yield view
    else:
        for child in [view.child] if isinstance(view, Facets) else view.children:
            yield from _plots(child)


class Layout:
    def __init__(self, root: View, tables: Tables, config: Config) -> None:
        self.root, self.tables, self.config = root, tables, config
        self.layers = {
            id(p): [EncodedUnit(u, config, p.units) for u in p.units] for p in _plots(root)
        }
        everything = [layer for layers in self.layers.values() for layer in layers]
        for layer in everything:
            prepare_path(layer)
            set_reaches(layer)
        self.scales = Scales(everything, tables)
        self.selects = Selects(self.layers.values(), self.scales, tables)
        self.sizes = [size for plot in _plots(root) for size in given_sizes(plot.parts, config)]

    def box(self, view: View) -> Box:
        if isinstance(view, Plot):
            layers = self.layers[id(view)]
            writer = PlotWriter(view, layers, self.scales, self.tables, self.config, self.selects)
            box = writer.box(crowd=view is not self.root)
        elif isinstance(view, Facets):
            facets = PlainFacetWriter if self.config.plain else FacetWriter
            box = facets(view, self.box(view.child), self.tables, self.config).box()
        else:
            box = self._concat(view)
        if view is self.root or not (title := title_of(view.part)):
            return box
        if self.config.plain:
            box.items = titled(box.items, title.locate(b.lift(text_of(title))))
        else:
            place = b.settings(x=b.percent(50), y=-box.rooms["top"] - 12, text=text_of(title))
            style = b.settings(font_size=13, font_weight=b.name("bold"), fill="black")
            box.items.append(title.locate(b.block("text", *place, *style)))
        box.rooms["top"] += _TITLE_ROOM
        return box

    def _concat(self, view: Concat) -> Box:
        boxes = [self.box(child) for child in view.children]
        if not boxes:
            raise view.part.refusal("there are no views in this")
        columns = min(view.columns or len(boxes), len(boxes))
        rows = [boxes[start : start + columns] for start in range(0, len(boxes), columns)]
        across = [[row[n] for row in rows if n < len(row)] for n in range(columns)]
        spacing = view.options["spacing"]
        gaps = [
            (spacing[k] if spacing.is_object else spacing).number(_SPACING)
            for k in ("column", "row")
        ]
        if view.options["bounds"].value == "flush":
            view.options["bounds"].warn("views keep room for their guides")
        lefts, width = _starts(across, "width", ("left", "right"), gaps[0], view.even)
        tops, height = _starts(rows, "height", ("top", "bottom"), gaps[1], view.even)
        items: list[s.Item] = []
        arranged = self.config.plain and not self._differ_in_size(view, boxes)
        if arranged:
            layout = b.name("column" if columns == 1 else "row")
            grid = b.call("grid", columns=columns)
            items.append(b.setting("layout", grid if 1 < columns < len(boxes) else layout))
        for place, box in enumerate(boxes):
            corner = {"x": lefts[place % columns], "y": tops[place // columns]}
            moved = {key: value for key, value in corner.items() if b.constant(value) != 0}
            size = () if arranged else b.settings(**moved, width=box.width, height=box.height)
            items.append(view.part.locate(b.block("frame", *size, *box.items)))
        edges = {"left": across[0], "right": across[-1], "top": rows[0], "bottom": rows[-1]}
        rooms = Counter(
            {side: max(box.rooms[side] for box in edge) for side, edge in edges.items()}
        )
        return Box(width, height, items, rooms)

    def _differ_in_size(self, view: Concat, boxes: list[Box]) -> bool:
        """By sizes that the document gives, so that equal cells will not do."""
        given = any(given_sizes(plot.parts, self.config) for plot in _plots(view))
        sizes = {(b.constant(box.width), b.constant(box.height)) for box in boxes}
        return given and len(sizes) > 1 and all(None not in size for size in sizes)


def _starts(
    lines: list[list[Box]], side: str, ends: tuple[str, str], gap: float, even: bool
) -> tuple[list[s.Expr], s.Expr]:
    """Where each row or column starts, and how far they all reach."""
    everything = [box for line in lines for box in line]
    starts: list[s.Expr] = []
    reached: s.Expr = b.number(0)
    for place, line in enumerate(lines):
        if place:
            after = max(box.rooms[ends[1]] for box in lines[place - 1])
            reached = b.plus(reached, gap + after + max(box.rooms[ends[0]] for box in line))
        starts.append(reached)
        measured = everything if even and place + 1 < len(lines) else line
        reached = b.plus(reached, t.folded("max", (getattr(box, side) for box in measured)))
    return starts, reached
