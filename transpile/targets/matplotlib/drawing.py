"""The drawing tree. Copies are drawn all at once where their order allows, else in a loop."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Column
from transpile.ir.nodes import IDENTITY, Axis, Box, Chart, Composite, Frame, Group, Node, Transform
from transpile.ir.scales import Scale
from transpile.ir.walk import all_nodes, children_of
from transpile.targets.matplotlib.axes import AxisWriter, fits_axes, limits
from transpile.targets.matplotlib.code import Body, Rows
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.matplotlib.guides import draw_guide
from transpile.targets.matplotlib.marks import MarkWriter, placement
from transpile.targets.python import quote
from transpile.targets.python.code import invoke, names_of

GAPS = {"stretched text": "text that is mirrored, or stretched one way, is scaled evenly instead"}


def real_frames(chart: Chart) -> set[str]:
    """The frames that become Axes: upright, unclipped, and not glyphs without any axis."""
    scales = {d.name: d for d in chart.definitions if isinstance(d, Scale)}

    def search(nodes: tuple[Node, ...], repeated: bool) -> Iterator[str]:
        for node in nodes:
            if not isinstance(node, Group) or not _only_moves(node.transform):
                continue
            many = repeated or node.table is not None
            has_axis = any(isinstance(child, Axis) for child in node.children)
            if isinstance(node, Frame) and fits_axes(node, scales) and (has_axis or not many):
                yield node.name
            elif node.clip is None:
                yield from search(node.children, many)

    return set(search(chart.children, False))


def _only_moves(transform: Transform) -> bool:
    return transform.replace(x=ZERO, y=ZERO) == IDENTITY


def _distorts(transform: Transform) -> bool:
    return transform.scale_x != transform.scale_y


@dataclass(frozen=True)
class Place:
    """Where nodes are drawn: in one copy, or in all those that are the rows of a DataFrame.

    In that case `space` holds a matrix for each row, and `apart` says that their order is free.
    """

    canvas: str = "page"
    rows: Rows = Rows()
    keys: tuple[Column, ...] = ()
    space: str | None = None
    apart: bool = True
    turned: bool = False
    distorted: bool = False
    clipped: bool = False
    on_axes: bool = False


class Drawing:
    def __init__(self, body: Body, real: set[str]) -> None:
        self.body, self.real = body, real

    def nodes(self, nodes: tuple[Node, ...], place: Place) -> None:
        shown = [node for node in nodes if _paints(node)]
        with self._one_copy(place, len(shown) > 1 and not place.apart) as place:
            for position, node in enumerate(shown):
                if isinstance(node, Group):
                    self._group(node, place)
                elif isinstance(node, Composite):
                    with self._one_copy(place) as inside:
                        self._composite(node, inside)
                elif isinstance(node, m.Mark):
                    self._mark(node, place, shown[position + 1 : position + 2])

    def _print(self, place: Place) -> Printer:
        return Printer(self.body, place.rows)

    def _bind(self, code: str, *preferences: str) -> str:
        name = self.body.names.fresh(*preferences)
        self.body.add(f"{name} = {code}")
        return name

    # Copies

    @contextmanager
    def _one_copy(
        self, place: Place, needed: bool = True, preferred: str = "item"
    ) -> Iterator[Place]:
        if not (needed and place.rows.vector):
            yield place
            return
        row, records = (
            self.body.names.fresh(preferred, "item"),
            f'{place.rows.name}.to_dict("records")',
        )
        header = f"for {row} in {records}:"
        if place.space:
            header = f"for {row}, matrix in zip({records}, {place.space}, strict=True):"
        with self.body.block(header):
            canvas = place.canvas
            if place.space:
                canvas = self._bind(f"transformed({canvas}, matrix)", f"{row}_canvas")
            rows = Rows(row, copy=row, keys=place.keys)
            yield replace(place, canvas=canvas, rows=rows, space=None, apart=True)
        self.body.blank()

    def _instances(self, node: Node, place: Place) -> Place:
        """The rows of a node's table that belong to the copies in `place`."""
        assert node.table is not None
        table, keys, space = self.body.variable(node.table), names_of(place.keys), place.space
        is_group = isinstance(node, Group)
        if place.rows.vector or place.keys:
            name = self.body.names.fresh(f"{node.name}_rows") if is_group else "rows"
            if place.rows.vector:
                found = f"by_copy({table}, {place.rows.name}, {keys})"
                self.body.add(f"{name}, {'copy' if space else '_'} = {found}")
                space = space and f"{space}[copy]"
                if space and is_group:
                    space = self._bind(space, f"{node.name}_origins")
            else:
                self.body.add(f"{name} = rows_of({table}, {place.rows.name}, {keys})")
            table = name
        return replace(place, rows=replace(place.rows, name=table, vector=True), space=space)

    # Groups

    def _group(self, group: Group, place: Place) -> None:
        self.body.blank()
        if group.table:
            apart = group.apart and place.apart
            place = replace(self._instances(group, place), keys=group.keys, apart=apart)
        interleaved = sum(map(_paints, group.children)) > 1 and not place.apart
        single = interleaved or any(map(self._needs_one_copy, all_nodes([group])))
        with self._one_copy(place, single, group.name) as place:
            place = self._transformed(group, place)
            if group.name in self.real:
                assert isinstance(group, Frame)
                self._axes(group, place)
            else:
                self._contents(group, group.children, place)
        self.body.blank()

    def _needs_one_copy(self, node: Node) -> bool:
        is_clip = isinstance(node, Group) and node.clip is not None
        return is_clip or isinstance(node, Composite) or node.name in self.real

    def _transformed(self, group: Group, place: Place) -> Place:
        transform, print = group.transform, self._print(place)
        if (matrices := placement(print, transform)) is None:
            return place
        turned = place.turned or not _only_moves(transform)
        place = replace(place, turned=turned, distorted=place.distorted or _distorts(transform))
        if matrices.vector or place.space:
            code = f"{place.space} @ {matrices}" if place.space else matrices.text
            return replace(place, space=self._bind(code, f"{group.name}_space"))
        code = f"transformed({place.canvas}, {matrices})"
        if _only_moves(transform):
            code = f"{place.canvas}.moved({print(transform.x)}, {print(transform.y)})"
        return replace(place, canvas=self._bind(code, group.name, f"{group.name}_canvas"))

    def _axes(self, frame: Frame, place: Place) -> None:
        print, names = self._print(place), self.body.names
        ax, canvas = names.fresh("ax"), names.fresh("inside", f"inside_{frame.name}")
        options = limits(print, frame)
        code = invoke("add_axes", place.canvas, print(frame.width), print(frame.height), **options)
        marks = tuple(child for child in frame.children if _paints(child))
        # Trailing titles and legends stay where they are if the limits are changed.
        count = max((i + 1 for i, mark in enumerate(marks) if mark.role == "data"), default=0)
        is_log = '"log"' in options.values()
        styled = is_log or any(isinstance(child, Axis) for child in frame.children)
        self.body.add(f"{ax if styled else '_'}, {canvas if count else '_'} = {code}")
        if is_log:
            self.body.add(f"{ax}.minorticks_off()")
        for child in frame.children:
            if isinstance(child, Axis):
                AxisWriter(print, ax, child, frame).write()
        self.body.blank()
        self._contents(frame, marks[:count], replace(place, canvas=canvas, on_axes=True))
        self._contents(frame, marks[count:], place)

    def _contents(self, group: Group, children: tuple[Node, ...], place: Place) -> None:
        if group.clip is not None and children:
            place = self._clipped(place, self._box(group.clip, place), children, group.name)
        self.nodes(children, place)

    def _box(self, box: Box, place: Place) -> str:
        return invoke("rect_paths", *map(self._print(place), (box.x, box.y, box.x2, box.y2)))

    def _clipped(self, place: Place, paths: str, nodes: tuple[Node, ...], preferred: str) -> Place:
        """An artist has just one clip path, which Agg does not apply to text."""
        if not place.clipped and not _has_text(nodes):
            canvas = self._bind(f"clipped({place.canvas}, {paths})", f"{preferred}_window")
            return replace(place, canvas=canvas, clipped=True)
        canvas, mask = (self.body.names.fresh(f"{preferred}_{part}") for part in ("window", "mask"))
        self.body.add(f'{canvas}, {mask} = combine({place.canvas}, "in")')
        self.body.add(f'{mask}.add(PathCollection({paths}, fc="black", lw=0))')
        return replace(place, canvas=canvas, clipped=False)

    # Composites

    def _composite(self, node: Composite, place: Place) -> None:
        self.body.blank()
        isolated = not any(_blend(part) for part in all_nodes(children_of(node)))
        if node.blend == "normal" and isolated and node.operator == "over":
            self.nodes(children_of(node), place)
        elif node.blend == "normal" and isolated and (stencil := _stencil(node)):
            if node.operator == "atop":
                self.nodes(node.backdrop, place)
            paths = MarkWriter(self._print(place), stencil, None, ()).shapes()
            paths = f"outside({paths})" if node.operator == "out" else paths
            self.nodes(node.source, self._clipped(place, paths, node.source, node.name))
        else:
            source, backdrop = map(self.body.names.fresh, ("source", "backdrop"))
            code = invoke("combine", place.canvas, quote(node.operator), blend=_blend(node))
            self.body.add(f"{source}, {backdrop} = {code}")
            self.nodes(node.backdrop, replace(place, canvas=backdrop, clipped=False))
            self.nodes(node.source, replace(place, canvas=source, clipped=False))

    # Marks

    def _mark(self, mark: m.Mark, place: Place, following: list[Node]) -> None:
        if place.rows.vector or mark.table:
            self.body.blank()
        many = place.keys if place.rows.vector else ()
        place = self._instances(mark, place) if mark.table else place
        if isinstance(mark, m.Text) and (place.distorted or _distorts(mark.transform)):
            message = "matplotlib cannot stretch or mirror text; it is scaled evenly instead"
            self.body.report.warn("gap", message, mark.span)
        canvas = place.canvas
        if blend := _blend(mark):
            canvas = self._bind(f"blended({canvas}, {blend})", f"{mark.name}_layer")
        # Outlined letters are saved as paths, so some other text has to carry the words.
        is_halo = any(
            isinstance(n, m.Text) and n.text == getattr(mark, "text", 0) for n in following
        )
        writer = MarkWriter(self._print(place), mark, place.space, many)
        if place.turned or place.space or not draw_guide(writer, canvas):
            writer.draw(canvas, turned=place.turned, hidden_text=not is_halo, on_axes=place.on_axes)


def _paints(node: Node) -> bool:
    if isinstance(node, m.Series):
        return node.table is not None
    if isinstance(node, Group):
        return any(isinstance(child, Axis) or _paints(child) for child in node.children)
    return not isinstance(node, Axis)


def _has_text(nodes: tuple[Node, ...]) -> bool:
    return any(isinstance(node, m.Text) for node in all_nodes(nodes))


def _blend(node: Node) -> str | None:
    mode = node.paint.blend if isinstance(node, m.Mark) else getattr(node, "blend", "normal")
    return None if mode == "normal" else "blend_" + mode.replace("-", "_")


def _stencil(node: Composite) -> m.Mark | None:
    """The backdrop, if it is one opaque shape, to which clipping is exact."""
    if node.operator == "xor" or len(node.backdrop) != 1:
        return None
    mark = node.backdrop[0]
    simple = isinstance(mark, m.Rect | m.Circle)
    if not (simple or (isinstance(mark, m.Path | m.Arc) and node.operator != "out")):
        return None
    assert isinstance(mark, m.Mark)
    paint, fill = mark.paint, text_of(mark.paint.fill) or "none"
    translucent = fill in ("none", "transparent") or (fill[0] == "#" and len(fill) in (5, 9))
    unstroked = paint.stroke == NO_PAINT or number_of(paint.stroke_width) == 0
    opaque = paint.fill_opacity == ONE and not translucent
    return mark if opaque and unstroked and mark.table is None else None
