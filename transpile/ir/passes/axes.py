"""Axes as ordinary marks, for wherever a library's own axes do not reach."""

from collections.abc import Callable, Iterator

from transpile.core.classes import dataclass
from transpile.ir import tables as t
from transpile.ir.base import Model
from transpile.ir.build import call, column, lift, number_of
from transpile.ir.expr import NO_PAINT, ONE, TRUE, ZERO, Column, Expr, Scaled, ScaleInfo, Var
from transpile.ir.marks import (
    Baseline,
    Paint,
    Position,
    Rule,
    Text,
    drawn_with,
    may_break,
)
from transpile.ir.names import Names
from transpile.ir.nodes import (
    LABEL_PADDING,
    TICK_SIZE,
    TICK_SLACK,
    Axis,
    AxisExtras,
    Chart,
    Composite,
    Frame,
    Group,
    Node,
    Pen,
    TextStyle,
    Transform,
)
from transpile.ir.scales import Scale
from transpile.ir.schema import schemas, tick_type
from transpile.ir.walk import all_nodes, columns_in, rewrite, substitute

_INDEX = column("index")
_TITLE_TURNS = {"left": -90, "right": 90}


def draw_long_titles(chart: Chart) -> Chart:
    """Takes the titles that may have several lines off their axes, as Text marks."""

    def change(part: Model) -> Model:
        if not isinstance(part, Frame):
            return part
        axes = [child for child in part.children if isinstance(child, Axis)]
        long = [axis for axis in axes if axis.title and may_break(axis.title)]
        titles = [title_mark(axis, part, f"{axis.name}_title") for axis in long]
        bare = [axis.replace(title=None) if axis in long else axis for axis in axes]
        return (
            part.replace(children=(*bare, *titles, *part.children[len(axes) :])) if long else part
        )

    return rewrite(chart, change, lambda part: isinstance(part, Expr))


def title_mark(axis: Axis, frame: Frame, name: str) -> Text:
    assert axis.title is not None
    style, offset = axis.title_style, axis.title_offset
    x, y = {
        "top": (frame.width / 2, -offset),
        "bottom": (frame.width / 2, frame.height + offset),
        "left": (-offset, frame.height / 2),
        "right": (frame.width + offset, frame.height / 2),
    }[axis.side]
    title = _text(axis, name, axis.title, style, x, y).replace(baseline="alphabetic")
    if axis.side not in _TITLE_TURNS:
        return title
    turned = Transform(x=x, y=y, rotate=lift(_TITLE_TURNS[axis.side]))
    return title.replace(x=ZERO, y=ZERO, transform=turned)


def _text(axis: Axis, name: str, text: Expr, style: TextStyle, x: Expr, y: Expr) -> Text:
    return Text(
        name=name,
        role=axis.role,
        span=axis.span,
        paint=Paint(fill=style.fill),
        x=x,
        y=y,
        text=text,
        font_size=lift(style.size),
        bold=style.bold,
        fonts=style.fonts,
    )


def has_extras(frame: Frame) -> bool:
    return any(isinstance(child, Axis) and child.extras for child in frame.children)


def draw_axes(chart: Chart, wanted: Callable[[Frame], bool] = lambda frame: True) -> Chart:
    """Replaces the Axis nodes of the wanted frames by Rule and Text marks. All grids come first."""
    tables = _TickTables(chart)
    names = Names(node.name for node in all_nodes(chart.children))

    def visit(nodes: tuple[Node, ...], copies: _Copies) -> tuple[Node, ...]:
        return tuple(redraw(node, copies) for node in nodes)

    def redraw(node: Node, copies: _Copies) -> Node:
        if isinstance(node, Composite):
            source, backdrop = visit(node.source, copies), visit(node.backdrop, copies)
            return node.replace(source=source, backdrop=backdrop)
        if not isinstance(node, Group):
            return node
        copies = _Copies(node.table, node.keys) if node.table else copies
        children = visit(node.children, copies)
        if isinstance(node, Frame) and wanted(node):
            axes = [child for child in children if isinstance(child, Axis)]
            under: list[Node] = []
            over: list[Node] = []
            for axis in axes:
                drawn = over if axis.extras and axis.extras.in_front else under
                drawn += _AxisMarks(axis, node, copies, tables, names).marks()
                drawn.sort(key=lambda mark: mark.role != "grid")
            children = (*under, *(c for c in children if not isinstance(c, Axis)), *over)
        return node.replace(children=children)

    children = visit(chart.children, _Copies())
    return chart.replace(definitions=(*chart.definitions, *tables.added), children=children)


@dataclass(frozen=True)
class _Copies:
    """The table with one row for each copy of a frame."""

    table: str | None = None
    keys: tuple[Column, ...] = ()


@dataclass(frozen=True)
class _TickRows:
    """The makings of a table with a row for each tick of each copy, which stands at `value`."""

    source: t.Source
    steps: tuple[t.Step, ...]
    value: Column


class _TickTables:
    def __init__(self, chart: Chart) -> None:
        self.scales = {d.name: d for d in chart.definitions if isinstance(d, Scale)}
        self.schemas = schemas(chart.definitions)
        self.names = Names(definition.name for definition in chart.definitions)
        self.added: list[t.Definition] = []

    def define(self, axis: Axis, preferred: str, source: t.Source, *steps: t.Step) -> str:
        """Adds a table, unless an equal one was added before."""
        for known in self.added:
            if isinstance(known, t.Table) and (known.source, known.steps) == (source, steps):
                return known.name
        name = self.names.fresh(f"{axis.scale}_{preferred}", f"{axis.name}_{preferred}")
        self.added.append(t.Table(name=name, span=axis.span, source=source, steps=steps))
        return name

    def rows(self, axis: Axis, frame: Frame, copies: _Copies) -> _TickRows:
        scale = self.scales[axis.scale]
        value = column("value", tick_type(scale))
        wanted = columns_in(
            (frame.width, frame.height, axis.labelled, axis.every, axis.values, axis.count)
        )
        wanted += [c for c in columns_in(axis.label) if c.name != value.name]
        read = [c for c in dict.fromkeys(wanted) if c not in copies.keys]
        if not copies.keys and not read:
            copies = _Copies()
        columns = Names(self.schemas[copies.table] if copies.table else ())
        if axis.values is not None:
            return _given_ticks(axis.values, scale, copies, columns)
        ticks = t.Ticks(scale=scale.name, count=None if scale.discrete else axis.count)
        if copies.table is None:
            return _TickRows(ticks, _thinning(axis, _INDEX), value)
        one_scale_a_copy = scale.copies == copies.table and set(scale.keys) == set(copies.keys)
        if one_scale_a_copy and not {c.name for c in read} & {value.name, _INDEX.name}:
            take = tuple((c.name, c) for c in read)
            join = [t.Join(table=copies.table, on=_pairs(copies.keys), take=take)] if read else []
            return _TickRows(ticks, (*join, *_thinning(axis, _INDEX)), value)
        return self._repeated_ticks(axis, ticks, copies.table, columns)

    def _repeated_ticks(self, axis: Axis, ticks: t.Ticks, copies: str, columns: Names) -> _TickRows:
        """Copies that share a scale each get its ticks, by number."""
        scale = self.scales[axis.scale]
        values = self.define(axis, "tick_values", ticks)
        index = column(columns.fresh("tick_index"))
        value = column(columns.fresh("tick"), tick_type(scale))
        counting, count = self._tick_count(axis, values, columns)
        on = (*_pairs(scale.keys), (index, _INDEX))
        steps = (
            *counting,
            t.Expand(count=count, name=index.name),
            *_thinning(axis, index),
            t.Join(table=values, on=on, take=((value.name, column("value", value.type)),)),
        )
        return _TickRows(t.From(table=copies), steps, value)

    def _tick_count(self, axis: Axis, values: str, columns: Names) -> tuple[list[t.Step], Expr]:
        scale = self.scales[axis.scale]
        if scale.discrete:
            return [], ScaleInfo(scale=scale.name, fact="count")
        measure = t.Measure(name="tick_count", reducer="count")
        if not scale.keys:
            name = self.names.fresh(f"{scale.name}_tick_count")
            self.added.append(t.Summary(name=name, span=axis.span, table=values, measure=measure))
            return [], Var(name=name)
        counted = t.Aggregate(keys=scale.keys, measures=(measure,))
        counts = self.define(axis, "tick_counts", t.From(table=values), counted)
        count = column(columns.fresh(measure.name))
        take = ((count.name, column(measure.name)),)
        return [t.Join(table=counts, on=_pairs(scale.keys), take=take)], count


def _given_ticks(values: Expr, scale: Scale, copies: _Copies, columns: Names) -> _TickRows:
    index = column(columns.fresh("tick_index"))
    value = column(columns.fresh("tick"), tick_type(scale))
    steps = (
        t.Expand(count=call("size", values), name=index.name),
        t.Derive(name=value.name, value=call("pick", values, index, kind=value.type)),
    )
    return _TickRows(t.From(table=copies.table) if copies.table else t.Single(), steps, value)


def _of_tick(expr: Expr, value: Column) -> Expr:
    return substitute(expr, {column("value", value.type): value})


def _pairs(keys: tuple[Column, ...]) -> tuple[tuple[Column, Column], ...]:
    return tuple((key, key) for key in keys)


def _thinning(axis: Axis, index: Column) -> tuple[t.Step, ...]:
    if axis.every == ONE:
        return ()
    return (t.Filter(test=call("eq", call("rem", index, axis.every), 0)),)


@dataclass(frozen=True)
class _AxisMarks:
    axis: Axis
    frame: Frame
    copies: _Copies
    tables: _TickTables
    names: Names

    def marks(self) -> Iterator[Node]:
        axis = self.axis
        if axis.line:
            start, end = self._point(ZERO, 0), self._point(self._length, 0)
            yield self._rule("line", None, axis.line, start, end)
        if axis.has_ticks:
            yield from self._tick_marks(self.tables.rows(axis, self.frame, self.copies))
        if axis.title is not None:
            yield title_mark(axis, self.frame, self.names.fresh(f"{axis.name}_title"))

    def _tick_marks(self, rows: _TickRows) -> Iterator[Node]:
        axis, position = self.axis, self._position(rows.value)
        along = position.start + (position.band or ZERO) / 2
        if axis.values is not None:
            within = call("gt", along, -TICK_SLACK), call("lt", along, self._length + TICK_SLACK)
            rows = _TickRows(
                rows.source, (*rows.steps, t.Filter(test=call("and", *within))), rows.value
            )
        extras, places = self._extras, self._places(position, along)
        positions = () if axis.extras else (position,)
        labelled = () if axis.labelled == TRUE else (t.Filter(test=axis.labelled),)
        if axis.grid:
            table = self.tables.define(axis, "ticks", rows.source, *rows.steps)
            pen = self._pen(axis.grid, extras.grid_color, rows.value)
            for at in places:
                ends = self._oriented(at, ZERO), self._oriented(at, self._depth)
                yield self._rule("grid", table, pen, *ends).replace(
                    role="grid", positions=positions
                )
            if labelled:
                table = self.tables.define(axis, "labels", t.From(table=table), *labelled)
        else:
            table = self.tables.define(axis, "ticks", rows.source, *rows.steps, *labelled)
        if axis.tick:
            pen = self._pen(axis.tick, extras.tick_color, rows.value)
            for at in places:
                ends = self._point(at, 0), self._point(at, TICK_SIZE)
                yield self._rule("ticks", table, pen, *ends).replace(positions=positions)
        if extras.label_color:
            seen = t.Filter(test=call("ne", _of_tick(extras.label_color, rows.value), NO_PAINT))
            table = self.tables.define(axis, "seen", t.From(table=table), seen)
        labels, angle = self._labels(table, rows.value, along), axis.angle
        if (known := number_of(angle)) is not None:
            yield self._turned(labels, known) if known else labels.replace(positions=positions)
            return
        # An angle that is worked out is never positive.
        level, turned = (
            self.tables.define(axis, name, t.From(table=table), t.Filter(test=call(test, angle, 0)))
            for name, test in (("level", "eq"), ("turned", "ne"))
        )
        yield labels.replace(table=level, positions=positions)
        name = self.names.fresh(f"{axis.name}_turned")
        yield self._turned(labels, -1).replace(name=name, table=turned)

    @property
    def _extras(self) -> AxisExtras:
        return self.axis.extras or AxisExtras()

    def _places(self, position: Position, middle: Expr) -> list[Expr]:
        """Of a tick's mark and its grid line."""
        at, step = self._extras.ticks_at, ScaleInfo(scale=self.axis.scale, fact="step")
        if position.band is None or at in (None, "middle"):
            return [middle]
        if at == "edges":
            return [middle - step / 2, middle + step / 2]
        return [position.start if at == "start" else position.start + position.band]

    @staticmethod
    def _pen(pen: Pen, color: Expr | None, value: Column) -> Pen:
        return pen.replace(color=_of_tick(color, value)) if color else pen

    def _turned(self, labels: Text, sign: float) -> Text:
        usual = "right" if (sign < 0) == (self.axis.side == "bottom") else "left"
        align = self._extras.label_align or usual
        turn = Transform(x=labels.x, y=labels.y, rotate=self.axis.angle)
        return labels.replace(x=ZERO, y=ZERO, transform=turn, align=align, baseline="middle")

    @property
    def _horizontal(self) -> bool:
        return self.axis.side in ("top", "bottom")

    @property
    def _length(self) -> Expr:
        return self.frame.width if self._horizontal else self.frame.height

    @property
    def _depth(self) -> Expr:
        return self.frame.height if self._horizontal else self.frame.width

    def _oriented(self, along: Expr, across: Expr) -> tuple[Expr, Expr]:
        return (along, across) if self._horizontal else (across, along)

    def _point(self, along: Expr, outwards: Expr | float) -> tuple[Expr, Expr]:
        near = self.axis.side in ("top", "left")
        return self._oriented(along, lift(-outwards) if near else self._depth + outwards)

    def _position(self, value: Expr) -> Position:
        scale = self.tables.scales[self.axis.scale]
        width = ScaleInfo(scale=scale.name, fact="bandwidth") if scale.padding_inner < 1 else ZERO
        place, band = Scaled(scale=scale.name, value=value), width if scale.kind == "band" else None
        return Position(channel="x" if self._horizontal else "y", start=place, end=place, band=band)

    def _rule(
        self,
        part: str,
        table: str | None,
        pen: Pen,
        start: tuple[Expr, Expr],
        end: tuple[Expr, Expr],
    ) -> Rule:
        return Rule(
            name=self.names.fresh(f"{self.axis.name}_{part}"),
            role=self.axis.role,
            span=self.axis.span,
            table=table,
            paint=drawn_with(pen),
            x=start[0],
            y=start[1],
            x2=end[0],
            y2=end[1],
        )

    def _labels(self, table: str, value: Column, along: Expr) -> Text:
        axis, extras = self.axis, self._extras
        style, text = axis.label_style, _of_tick(axis.label, value)
        if extras.label_color:
            style = style.replace(fill=_of_tick(extras.label_color, value))
        offset = TICK_SIZE + LABEL_PADDING if extras.label_offset is None else extras.label_offset
        x, y = self._point(along + extras.label_shift if extras.label_shift else along, offset)
        usual = {"left": "right", "right": "left"}.get(axis.side, "center")
        baselines: dict[str, Baseline] = {"top": "bottom", "bottom": "top"}
        name = self.names.fresh(f"{axis.name}_labels")
        return _text(axis, name, text, style, x, y).replace(
            table=table,
            align=extras.label_align or usual,
            baseline=baselines.get(axis.side, "middle"),
        )
