"""The children of one block: laid out in the order that their constraints and links require."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cached_property

from transpile.core.diagnostics import CompileError, Span, TooComplex, error
from transpile.ir import view as v
from transpile.ir.build import call, difference, lift
from transpile.ir.expr import ZERO, Expr
from transpile.ir.nodes import Node, Transform
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.blocks import debug, layouts
from transpile.lower.layout.blocks.extents import Drawn, together, vertex, wrapped
from transpile.lower.layout.blocks.layouts import Layout
from transpile.lower.layout.boxes import Extent, Point, Ports
from transpile.lower.layout.copies import name_value
from transpile.lower.layout.margins import Room
from transpile.lower.layout.marks.positions import anchor_shares
from transpile.lower.layout.scope import Scope

LayOut = Callable[[v.Block, Scope, Mapping[str, Expr]], Drawn]

MAX_WAITING = 200


class Siblings:
    def __init__(self, block: v.Container, scope: Scope, layout: Layout, lay_out: LayOut) -> None:
        self.scope, self.layout, self.lay_out = scope, layout, lay_out
        self.children, self.constraints = block.children, block.constraints
        self.laid_out = [
            i for i, child in enumerate(self.children) if not isinstance(child, v.Link)
        ]
        self.names = {child.name: i for i, child in enumerate(self.children) if child.name}
        self._done: dict[tuple[str, int], Drawn] = {}
        self._waiting: list[tuple[str, int]] = []
        self._asking: list[Span] = []
        self._markers: list[Drawn] = []

    def each_drawn(self) -> list[Drawn]:
        report = self.scope.context.report
        drawn = []
        for place in range(len(self.children)):
            if report.full:
                break
            with report.recover():
                drawn.append(self.placed(place))
        return drawn

    def all(self) -> Drawn:
        parts = self.each_drawn()
        whole = together(self.scope, parts)
        return replace(whole, nodes=(*whole.nodes, *self.debug_nodes()))

    def debug_nodes(self) -> tuple[Node, ...]:
        if not self.scope.context.debug:
            return ()
        shown = (
            range(len(self.children))
            if self.layout.kind in ("stack", "pack")
            else self.names.values()
        )
        done = (self._done.get(("placed", place)) for place in shown)
        boxes = [debug.extent_box(self.scope, drawn) for drawn in done if drawn]
        return together(self.scope, [*boxes, *self._markers]).nodes

    def _once(self, stage: str, place: int, compute: Callable[[int], Drawn]) -> Drawn:
        key = (stage, place)
        if key in self._waiting:
            loop = [self.children[i] for _, i in self._waiting[self._waiting.index(key) :]]
            names = " → ".join(dict.fromkeys(c.name or "(unnamed)" for c in loop))
            span = self._asking[-1] if self._asking else loop[0].span
            raise error(
                "cycle", f"these depend on each other in a cycle: {names} → {loop[0].name}", span
            )
        if key not in self._done:
            self._waiting.append(key)
            try:
                self._done[key] = compute(place)
            finally:
                self._waiting.pop()
        return self._done[key]

    def _target(self, constraint: v.Constraint) -> Drawn:
        if len(self._asking) >= MAX_WAITING:
            raise TooComplex(
                f"this waits for a chain of later blocks past the limit of {MAX_WAITING}; "
                "write each block before those that snap to it"
            )
        self._asking.append(constraint.span)
        try:
            name = constraint.target.block
            if name in self.names:
                return self.placed(self.names[name])
            holders = (i for i, child in enumerate(self.children) if name in child.part_names())
            if name not in (parts := self.placed(next(holders)).parts):
                raise CompileError(())
            return parts[name]()
        finally:
            self._asking.pop()

    def _about(self, kind: str, place: int) -> list[v.Constraint]:
        name = self.children[place].name
        return [c for c in self.constraints if c.kind == kind and c.subject.block == name]

    def drawn(self, place: int) -> Drawn:
        return self._once("drawn", place, self._draw)

    def placed(self, place: int) -> Drawn:
        return self._once("placed", place, self._place)

    def _draw(self, place: int) -> Drawn:
        child, scope = self.children[place], self.scope
        shifted = bool(self._about("snap", place)) or (
            self.layout.kind != "none" and place in self.laid_out
        )
        scope = scope.but(find_ports=None if shifted else lambda name: self._ports(name, place))
        if self.layout.has_cells and place in self.laid_out:
            cell = self._cell(place)
            scope = scope.but(box=cell.size, moved=False, centre=None, room=self._room(cell))
        elif shifted:
            scope = scope.but(moved=True, centre=None)
        matched = self._matches(place)
        direct = isinstance(child, v.Panel) or (
            isinstance(child, v.Layer) and child.mark.kind in ("rect", "image")
        )
        drawn = self.lay_out(
            child, scope, matched if direct else {k: v for k, v in matched.items() if k == "rotate"}
        )
        return drawn if direct else self._resized(drawn, child, matched)

    def _cell(self, place: int) -> layouts.Cell:
        index, count = lift(self.laid_out.index(place)), lift(len(self.laid_out))
        return layouts.cell_of(self.layout, self.scope, index, count)

    def _room(self, cell: layouts.Cell) -> dict[str, Room]:
        gap = Room(lift(self.scope.program.estimate(self.layout.gap)), None)
        return {
            side: room if cell.edges[side] == lift(True) else gap
            for side, room in self.scope.room.items()
        }

    def _ports(self, name: str, asker: int) -> Ports | None:
        for place, child in enumerate(self.children):
            if place != asker and any(block.name == name for block in v.all_blocks(child)):
                if name not in (ports := self.placed(place).ports):
                    raise CompileError(())
                return ports[name]()
        return self.scope.find_ports(name) if self.scope.find_ports else None

    def _matches(self, place: int) -> dict[str, Expr]:
        matched: dict[str, Expr] = {}
        for constraint in self._about("match", place):
            ours, theirs = constraint.subject.what, constraint.target.what
            target = self._target(constraint)
            value = (
                target.rotate
                if theirs == "rotate"
                else getattr(_extent(target, constraint.target), theirs)
            )
            for offset in constraint.offset:
                value = value + copy_value(offset, self.scope)
            matched.setdefault(ours, value)
        return matched

    def _resized(self, drawn: Drawn, child: v.Block, matched: Mapping[str, Expr]) -> Drawn:
        """What has no width or height of its own is scaled about its origin; evenly, for one."""
        wanted = [name for name in ("width", "height") if name in matched]
        own = any(e.channel in ("scale", "r") and not e.styled for e in child.encodings)
        if not wanted or own or (extent := drawn.extent()) is None:
            return drawn
        factors = [
            name_value(self.scope, "fit", matched[name] / getattr(extent, name)) for name in wanted
        ]
        (x, y), across, down = drawn.origin, factors[0], factors[-1]
        shift = [
            ZERO if at == ZERO else at * (1 - factor) for at, factor in ((x, across), (y, down))
        ]
        return wrapped(
            self.scope, drawn, Transform(x=shift[0], y=shift[1], scale_x=across, scale_y=down)
        )

    def _place(self, place: int) -> Drawn:
        drawn, child = self.drawn(place), self.children[place]
        transform = self._laid_out(place, drawn) if place in self.laid_out else Transform()
        if transform.rotate != ZERO:
            drawn, transform = wrapped(self.scope, drawn, transform), Transform()
        free = [axis for axis in "xy" if axis not in drawn.pinned]
        for constraint in self._about("snap", place):
            axes = [a for a in constraint.axes if a in free]
            if not axes:
                message = (
                    f"this moves nothing: `{child.name}` is already placed by a channel or a snap"
                )
                self.scope.context.report.warn("idle-snap", message, constraint.span)
            shift = self._snap(constraint, drawn)
            transform = transform.replace(**{axis: shift["xy".index(axis)] for axis in axes})
            free = [axis for axis in free if axis not in axes]
        placed = wrapped(self.scope, drawn, transform, f"placed_{child.name or 'part'}")
        own = {child.name: lambda: placed} if child.name else {}
        return replace(placed, parts={**placed.parts, **own})

    def _snap(self, constraint: v.Constraint, drawn: Drawn) -> Point:
        here = self._point(drawn, constraint.subject)
        x, y = self._point(self._target(constraint), constraint.target)
        if constraint.offset:
            dx, dy = (
                copy_value(e, self.scope, a) for e, a in zip(constraint.offset, "xy", strict=True)
            )
            x, y = x + dx, y + dy
        if self.scope.context.debug:
            self._markers.append(debug.snap_point(self.scope, (x, y)))
        return difference(x, here[0]), difference(y, here[1])

    def _point(self, drawn: Drawn, handle: v.Handle) -> Point:
        if handle.what == "origin":
            return drawn.origin
        if handle.vertex is None:
            return _extent(drawn, handle).at(*anchor_shares(handle.what))
        if (found := vertex(self.scope, drawn, handle.vertex)) is None:
            raise error("no-vertex", f"`{handle.block}` has no such vertex", handle.what_span)
        return found

    def _laid_out(self, place: int, drawn: Drawn) -> Transform:
        layout, number = self.layout, self.laid_out.index(place)
        if layout.has_cells:
            x, y = self._cell(place).corner
            return Transform(x=x, y=y)
        if layout.kind == "ring":
            return layouts.on_ring(layout, self.scope, lift(number), lift(len(self.laid_out)))
        if layout.kind == "pack":
            return self._packing[number]
        if (
            layout.kind != "stack"
            or "xy"[layout.axis] in drawn.pinned
            or (own := drawn.extent()) is None
        ):
            return Transform()
        edge: Expr | None = None
        for earlier in reversed(self.laid_out[:number]):
            if extent := self.placed(earlier).extent():
                leaves = layout.edges(extent)[1] + layout.sign * layout.gap
                edge = leaves if edge is None else call("coalesce", edge, leaves)
                if extent.sure:
                    break
        else:
            edge = edge and call("coalesce", edge, layout.edges(own)[0])
        if edge is None:
            return Transform()
        return layout.along(name_value(self.scope, "shift", difference(edge, layout.edges(own)[0])))

    @cached_property
    def _packing(self) -> list[Transform]:
        nothing = Extent(ZERO, ZERO, ZERO, ZERO)
        extents = [self.drawn(place).extent() or nothing for place in self.laid_out]
        return layouts.packed_children(self.layout, self.scope, extents)


def _extent(drawn: Drawn, handle: v.Handle) -> Extent:
    if (extent := drawn.extent()) is None:
        raise error(
            "no-extent", f"`{handle.block}` draws nothing, so it has no extent", handle.span
        )
    return extent
