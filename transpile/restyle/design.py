"""A chart taken apart: its base table, its scales, and the places that columns fill."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property

from transpile.api import lay_out, resolve
from transpile.core.diagnostics import Report, Span, error
from transpile.evaluate import Evaluator
from transpile.ir.scales import Scale
from transpile.ir.tables import Input
from transpile.ir.view import POSITIONS, Layer, ScaleDef
from transpile.restyle.columns import Column, read_columns, tables_of
from transpile.restyle.edits import Edits, own
from transpile.restyle.uses import Mention, Reading, Use, is_aggregate, is_mirror
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import nested_items
from transpile.spec.walk import walk

_LENGTHS = ("width", "height", "scale_x", "scale_y", "repeat", "dx", "dy")
_AREAS = ("r", "scale", "font_size", "stroke_width", "weight")
_OPACITIES = ("opacity", "fill_opacity", "stroke_opacity")
_SHAPES = ("shape", "src", "d", "dash", "sides", "rotate", "corner_radius", "text", "title")
_FILLS = ("fill", "tint")
LINEAR_ORDER = (POSITIONS, _LENGTHS, _AREAS, _FILLS, ("stroke",), _OPACITIES, (*_SHAPES, "order"))
CATEGORICAL_ORDER = (
    *((*POSITIONS, "each"), (*_FILLS, "dodge"), ("stroke", "series")),
    *(_SHAPES, _OPACITIES, _LENGTHS, _AREAS),
)
"""Channels from the most effective down, for quantities and for categories."""
WORDS = ("text", "title", "subtitle", "caption", "alt")
_GROUPINGS = ("each", "dodge", "series")


@dataclass(eq=False)
class ScaleUse:
    """The encodings that go through one scale of the View, and that `scale` once laid out."""

    definition: ScaleDef
    uses: list[Use]
    scale: Scale | None
    domain: tuple[float, ...]
    """The ends of a continuous one."""

    @property
    def channel(self) -> str:
        return self.definition.channel

    @property
    def discrete(self) -> bool:
        return self.definition.discrete

    @property
    def is_relative(self) -> bool:
        """Whether its values are shares, whatever the data."""
        return self.definition.stack == "normalize"

    @property
    def guide(self) -> str:
        return "axis" if self.channel in POSITIONS else "legend"

    def option(self, kind: str, name: str) -> s.Expr | None:
        found = [item for use in self.uses for item in use.written(kind) if item.name == name]
        return found[-1].value if found else None


@dataclass(frozen=True)
class Showing:
    """One way in which a column is shown. Rank 1 is the most effective."""

    use: Use
    mention: Mention
    linear: bool
    rank: int


@dataclass(eq=False)
class Slot:
    """A column of the base table, as a place for another. Its best channel comes first."""

    column: Column
    channels: list[Showing]

    @property
    def name(self) -> str:
        return self.column.name

    @property
    def linear(self) -> bool:
        return any(channel.linear for channel in self.channels)

    @property
    def rank(self) -> int:
        return self.channels[0].rank

    @property
    def shown_as(self) -> list[str]:
        return list(dict.fromkeys(channel.use.channel for channel in self.channels))

    @property
    def is_position(self) -> bool:
        return any(c.use.encoded and c.use.channel in POSITIONS for c in self.channels)

    @property
    def is_binned(self) -> bool:
        return any(c.mention.is_binned for c in self.channels)

    @cached_property
    def is_along(self) -> bool:
        """Whether lines, areas or bars follow one another along it."""
        bars = [c.use for c in self.channels if c.linear and c.use.kind == "rect" and c.rank == 1]
        starts = [use for use in bars if use.channel in POSITIONS]
        if self.column.type == "date" and starts:
            return len(bars) > len(starts) or f"{starts[0].channel}2" not in starts[0].block
        return any(c.linear and _runs_along(c.use) for c in self.channels)

    @cached_property
    def is_amount(self) -> bool:
        """Whether it must be a number: it is added up, or is the length or the size of a shape."""
        measured = any(c.linear and _measures(c) for c in self.channels)
        return measured and self.column.type == "number" and not self.is_along

    @property
    def is_key(self) -> bool:
        return self.is_along or not (self.linear or self.column.type == "number" and self.rank > 3)


def _runs_along(use: Use) -> bool:
    layer = use.block
    if not (use.encoded and use.channel in POSITIONS and isinstance(layer, Layer)):
        return False
    binned = use.kind == "rect" and any(found.is_binned for found in use.mentions)
    return binned or (layer.runs == use.channel and "order" not in layer)


def _measures(showing: Showing) -> bool:
    use, mention, layer = showing.use, showing.mention, showing.use.block
    if not use.encoded or use.scale_channel not in POSITIONS:
        return True
    computed = mention.origin.derived or any(not isinstance(e, s.Call) for e in mention.within)
    rises = isinstance(layer, Layer) and (
        layer.rises == use.channel or (layer.runs is not None and "order" not in layer)
    )
    spans = use.kind != "rule" and f"{use.scale_channel}2" in layer
    return bool(mention.reducer) or computed or rises or spans


@dataclass(frozen=True)
class _Tag(Span):
    """Items may share a span, so a number tells which a part of the View has come from."""

    number: int = 0


def _tagged(spec: s.Spec) -> s.Spec:
    edits = Edits()
    for number, item in enumerate(nested_items(spec.items)):
        span = Span(spec.file) if item.span == Span() else item.span
        edits.put(item, replace(item, span=replace(_Tag(*astuple(span)), number=number)))
    return edits.applied(spec)


class Design:
    """With `whole`, the base table is the one that is drawn; else the one that its steps start
    from, so that they count as part of the design.
    """

    def __init__(self, spec: s.Spec, inputs: Mapping[str, Input], *, whole: bool = False) -> None:
        self.spec = spec = _tagged(spec)
        self.inputs, self.tables = inputs, tables_of(spec)
        self.view = resolve(spec, inputs, Report())
        self.chart = lay_out(self.view, spec, Report())
        self.evaluator = Evaluator(self.chart)
        self.base, self.cut = self._choose_base(whole)
        self.columns = self._columns(self.base, self.cut)
        self.combined = {} if whole else self._combinations()
        self.reading = Reading(spec, self.view, self.base, self.cut, self.columns, self.combined)
        self.uses = self.reading.uses
        self.scales = self._scales()
        self.slots = self._slots()

    def _columns(self, table: str, cut: int) -> dict[str, Column]:
        return read_columns(self.spec, self.inputs, table, self.tables[table].steps[:cut])

    def _choose_base(self, whole: bool) -> tuple[str, int]:
        """That of the table which feeds the most channels."""
        if not self.tables:
            raise error("restyle", "this chart draws no table", Span(self.spec.file))

        def weight(base: tuple[str, int]) -> int:
            uses = Reading(self.spec, self.view, *base, self._columns(*base)).uses
            return sum(1 + use.encoded for use in uses if use.is_drawn and use.mentions)

        drawn = [table for _, table in Reading(self.spec, self.view, "", 0, ()).marks if table]
        bases = list(dict.fromkeys(self._base_of(name, whole) for name in drawn or self.tables))
        return bases[0] if len(bases) == 1 else max(bases[:20], key=weight)

    def _base_of(self, table: str, whole: bool) -> tuple[str, int]:
        data = self.tables[table]
        functions = [step.function for step in data.steps]
        if whole:
            return table, [*functions, "stack"].index("stack")
        root = self._root(table)
        reshaping = [
            place
            for place, step in enumerate(data.steps, 1)
            if step.function == "fold"
            or (step.function == "join" and self._root(step.arguments[0].value) != root)
        ]
        if reshaping or not isinstance(data.source, s.Name):
            return table, max(reshaping, default=0)
        return self._base_of(data.source.name, whole)

    def _root(self, table: str | s.Expr) -> str:
        name = table if isinstance(table, str) else getattr(table, "name", "")
        source = self.tables[name].source if name in self.tables else None
        return self._root(source) if isinstance(source, s.Name) else name

    def _combinations(self) -> dict[int, s.Argument]:
        """Columns that are put together from several others count as columns in their own right."""
        found = {}
        steps = self.tables[self.base].steps
        for place, step in enumerate(steps[self.cut :], self.cut + 1):
            if step.function not in ("where", "derive", "sort"):
                break
            for argument in step.arguments if step.function == "derive" else ():
                nodes = list(walk([argument.value]))
                names = {n.name for n in nodes if isinstance(n, s.Name)} & self.columns.keys()
                is_rule = is_mirror(argument.value) or any(map(is_aggregate, nodes))
                if argument.name and len(names) > 1 and not is_rule:
                    unfiltered = [st for st in steps[self.cut : place] if st.function == "derive"]
                    kept = (*steps[: self.cut], *unfiltered)
                    columns = read_columns(self.spec, self.inputs, self.base, kept)
                    self.columns[argument.name] = columns[argument.name]
                    found[id(argument)] = argument
        return found

    def _scales(self) -> list[ScaleUse]:
        """Those that several uses of a glyph make are written once, and so count as one."""
        laid_out = {d.span: d for d in reversed(self.chart.definitions) if isinstance(d, Scale)}
        groups: dict[Span, ScaleUse] = {}
        for use, found in ((u, self.view.scale(u.scale)) for u in self.uses if u.scale):
            if found.span not in groups:
                scale = laid_out.get(found.span)
                groups[found.span] = ScaleUse(found, [], scale, self._ends(scale))
            groups[found.span].uses.append(use)
        return list(groups.values())

    def _ends(self, scale: Scale | None) -> tuple[float, ...]:
        if scale is None or scale.discrete or scale.kind == "threshold":
            return ()
        if scale.keys:
            ends = [end for both in self.evaluator.domains(scale.domain).values() for end in both]
        else:
            ends = [self.evaluator.scale(scale.name).fact(end) for end in ("start", "end")]
        known = [end for end in ends if end is not None]
        return (min(known), max(known)) if known else ()

    def scale_of(self, use: Use) -> ScaleUse:
        return next(group for group in self.scales if use in group.uses)

    def is_histogram(self, end: Use) -> bool:
        """Whether an `x2` or `y2` closes bars that follow one another at even steps."""
        mark = end.holders[-1]
        start = own(mark, end.scale_channel) if isinstance(mark, s.Block) else None
        names = [getattr(item, "name", "") for item in (start and start.value, end.value)]
        if end.kind != "rect" or not end.encoded or not all(map(self.columns.get, names)):
            return False
        starts, ends = (self.columns[name] for name in names)
        pairs = zip(starts.cells, ends.cells, strict=True)
        widths = [b - a for a, b in pairs if starts.is_ordered and None not in (a, b)]
        return len(widths) > 2 and max(widths) - min(widths) <= 0.05 * max(widths)

    def _slots(self) -> list[Slot]:
        found: dict[str, list[Showing]] = {}
        for use in self.uses:
            if not use.is_drawn or use.kind in (*catalog.SETTINGS, "style", "chart"):
                continue
            for mention in use.mentions:
                for name in mention.origin.columns:
                    if channel := self._channel(use, mention, self.columns[name]):
                        found.setdefault(name, []).append(channel)

        def merit(channel: Showing) -> tuple[int, bool, bool, bool]:
            name = channel.use.channel
            return channel.rank, not channel.linear, name in ("each", "x2", "y2"), name != "x"

        slots = (Slot(self.columns[name], sorted(some, key=merit)) for name, some in found.items())
        return sorted(slots, key=lambda slot: merit(slot.channels[0]))

    def _channel(self, use: Use, mention: Mention, column: Column) -> Showing | None:
        name = use.scale_channel
        if name in WORDS or name in _GROUPINGS:
            linear = False
        elif use.encoded:
            linear = column.is_ordered and not self.scale_of(use).discrete
        elif mention.reducer == "distinct":  # It makes room for the categories.
            return None
        elif column.type == "number" or mention.reducer == "count":
            linear = column.type == "number"
        else:
            return None
        order = LINEAR_ORDER if linear else CATEGORICAL_ORDER
        rank = next((rank for rank, names in enumerate(order, 1) if name in names), None)
        if rank is None:
            return None
        return Showing(use, mention, linear, 7 if name in WORDS and column.is_ordered else rank)
