"""A layer's frame, with a row for each shape: tidied, then sorted, stacked and dodged."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import call
from transpile.ir.expr import Call, Column, Expr
from transpile.ir.names import Names
from transpile.ir.walk import found, mentions, outermost, swap
from transpile.targets.matplotlib.native.program import Program
from transpile.targets.native import Marks, NotNative, Source
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Code, invoke, is_keyword_safe, listed
from transpile.targets.python.frames import Tidy
from transpile.targets.python.frames.expressions import METHODS

OrderOf = Callable[[Expr], str | None]
"""Gives the Index that has the order of a field's values, if they are categories."""

_NOUNS = {"rect": "bars", "circle": "dots", "symbol": "dots", "arc": "slices", "text": "labels"}


@dataclass(frozen=True)
class Within:
    """The facets around a block: what they split by, and the rows that they start from."""

    keys: tuple[Expr, ...] = ()
    table: str | None = None
    filters: tuple[tuple[Expr, tuple[Expr, ...]], ...] = ()
    """Each test, and the keys of the cells that its aggregates cover."""

    def narrowed(self, source: Source, program: Program) -> "Within":
        inherited = () if source.own_table or source.table != self.table else self.filters
        columns = program.schemas.get(source.table or "", {})
        keys = tuple(k for k in self.keys if all(c.name in columns for c in found(Column, k)))
        return Within(keys, source.table, (*inherited, *((test, keys) for test in source.filters)))


def of_rows(expr: object) -> bool:
    return mentions(expr, Column, v.Reduce, v.RowNumber)


def firsts(expr: Expr, keys: Sequence[Expr] = ()) -> Expr:
    """With the first cell of its group in place of each bare column."""

    def first(part: Expr) -> Expr | None:
        if part in keys or isinstance(part, v.Reduce):
            return part
        bare = isinstance(part, Column | v.GroupKey) and not found(v.Reduce, part)
        return v.Reduce(reducer="first", value=part, type=part.type) if bare else None

    return swap(expr, first)


def summary(source: Source, *fields: Expr) -> Marks:
    """Stands for a table of these fields."""
    encodings = tuple(v.Encoding(channel="value", field=field) for field in fields)
    return Marks(v.Layer(mark=v.MarkDef(kind="total"), encodings=encodings), source)


class Shapes:
    """`name` is empty for a layer that reads no rows. It is drawn once.

    Along the channel that it rises in, a shape has a `length`, and in a pile a `base`.
    """

    def __init__(self, program: Program, marks: Marks, within: Within) -> None:
        self.program, self.marks, self.layer = program, marks, marks.layer
        if mentions(marks.fields, v.CopyIndex, v.CopyCount):
            raise NotNative("`index()` or `copies()`", self.layer.span)
        self.within = within.narrowed(marks.source, program)
        self.base: Expr | None = None
        self.shift: Expr | None = None
        self.slots, self.grouped = "", True
        self.along: tuple[Expr, OrderOf] | None = None
        rising = self.field(self.layer.rises or "")
        self.length = rising
        self.name, self.columns = "", dict[Expr, str]()
        if not of_rows(tuple(found.field for found in self.layer.encodings)):
            return
        self.marks = replace(marks, layer=self.layer.replace(tooltip=self._tips()))
        kind = self.layer.mark.kind
        self._own = program.frames.names.fresh(self.layer.name or _NOUNS.get(kind, f"{kind}s"))
        lines, rows = self._filtered()
        bins = [e.field for e in self.layer.encodings if isinstance(e.field, v.Bin) and e.scale]
        ends = [self.bin_end(bin) for bin in bins if bin.step is None]
        keys = [*self.within.keys, *ends]
        tidy = program.frames.tidy(
            self.marks, rows, keys=keys, stored=self._stored(), name=self._own
        )
        self.name, self.columns = tidy.name, dict(tidy.columns)
        self._writable = bool(marks.aggregates and marks.keys)
        self._tidy_once([*lines, *tidy.lines])
        table = program.schemas.get(marks.source.table or "", {})
        self._taken = Names([*table, *self.columns.values()])

    def _tips(self) -> tuple[v.Encoding, ...]:
        """They are not drawn, but may still divide the rows."""
        tips = self.layer.tooltip
        return tips if self.marks.aggregates else ()

    def bin_end(self, bin: v.Bin) -> Expr:
        return v.BinEnd(name=f"{bin.name}_end", value=bin, type=bin.type)

    def field(self, channel: str) -> Expr | None:
        encoding = self.layer.encoding(channel)
        return encoding.field if encoding else None

    def scale(self, channel: str) -> v.ScaleDef | None:
        return self.program.scale_of(self.layer.encoding(channel))

    def _stored(self) -> list[Expr]:
        """What the rows are grouped or sorted by needs a column."""
        layer, wanted = self.layer, [*self.within.keys, *self.layer.series]
        for encoding in layer.encodings:
            scale, channel = self.program.scale_of(encoding), encoding.channel
            piled = layer.stack and channel in (layer.rises, v.OTHER_AXIS.get(layer.rises or ""))
            if channel in ("order", "stack_order", "z"):
                wanted.append(_unsigned(encoding.field)[0])
            elif (
                piled
                or channel in ("dodge", "shape", layer.runs, "dash")
                or scale
                and scale.discrete
            ):
                wanted.append(encoding.field)
        return [field for field in dict.fromkeys(wanted) if of_rows(field)]

    def _filtered(self) -> tuple[list[str], str]:
        steps: list[str] = []
        frames, table = self.program.frames, self.marks.source.table
        rows = frames.variable(table) if table else "pd.DataFrame(index=[0])"
        for test, keys in self.within.filters:
            if keys and (parts := outermost([test], v.Reduce)):
                by = listed(frames.code(key, rows) for key in keys)
                known = {part: self._in_cells(part, rows, by) for part in parts}
                lines = [f"{self._own} = {rows}[{frames.code(test, rows, known)}]"]
                rows = self._own
            else:
                lines, rows = frames.filtered(Source(table, (test,)), rows, self._own)
            steps += lines
        return steps, rows

    def _tidy_once(self, lines: list[str]) -> None:
        """A layer that will leave its frame as it is takes that of an earlier one."""
        placed = {e.field for e in self.layer.encodings if e.scale and e.channel not in v.COLORS}
        key = (*(re.sub(rf"\b{self._own}\b", "", line) for line in lines), frozenset(placed))
        plain = not (self.stacks or "dodge" in self.layer or "z" in self.layer)
        if lines and plain and key in self.program.tidied:
            self.name, self._writable = self.program.tidied[key], False
            return
        self.program.tidying += lines
        if plain:
            self.program.tidied[key] = self.name

    def _in_cells(self, part: Expr, rows: str, by: str) -> Code:
        assert isinstance(part, v.Reduce)
        values = self.program.frames.code(part.value, rows).atom if part.value else rows
        share = [] if part.p is None else [literal(part.p)]
        method = quote(METHODS.get(part.reducer, part.reducer))
        return Code(invoke(f"{values}.groupby({by}).transform", method, *share), True)

    def code(self, field: Expr, rows: str = "", known: dict[Expr, Code] | None = None) -> Code:
        tidy = Tidy((), self.name, self.columns, self.program.frames.context)
        printer = tidy.printer(rows or None)
        return replace(printer, known={**printer.known, **(known or {})})(field)

    def column(self, field: Expr) -> str:
        return quote(
            field.name
            if field not in self.columns and isinstance(field, Column)
            else self.columns[field]
        )

    # Steps

    def become(self, code: str, *, writable: bool = True) -> None:
        self.program.arranging.append(f"{self._own} = {code}")
        self.name, self._writable = self._own, writable

    def add(self, preferred: str, code: str, kind: str = "number") -> Column:
        name = self._taken.fresh(preferred)
        if self._writable or not is_keyword_safe(name):
            self.program.arranging.append(f"{self.name}[{quote(name)}] = {code}")
        else:
            self.become(f"{self.name}.assign({name}={code})")
        self._writable = True
        return Column.from_fields({"name": name, "type": kind})

    def number_rows(self) -> None:
        """Before they are sorted or drawn in groups."""
        if mentions(self.marks.fields, v.RowNumber):
            by = listed(map(self.column, self.within.keys))
            places = (
                f"{self.name}.groupby({by}, dropna=False).cumcount()"
                if self.within.keys
                else f"np.arange(len({self.name}))"
            )
            self.columns[v.RowNumber()] = self.add("row", places).name

    def keep(self, test: str) -> None:
        self.become(f"{self.name}[{test}]", writable=False)

    def sort(self, field: Expr | None, order_of: OrderOf) -> None:
        if field is not None and of_rows(field):
            self.become(self.sorted(self.name, field, order_of, stable=True))

    def sorted(self, rows: str, field: Expr, order_of: OrderOf, *, stable: bool) -> str:
        field, descending = _unsigned(field)
        order, kind = order_of(field), '"stable"' if stable else None
        options = {
            "ascending": False if descending else None,
            "key": order and f"{order}.get_indexer",
        }
        return invoke(f"{rows}.sort_values", self.column(field), **options, kind=kind)

    @property
    def piles(self) -> list[Expr]:
        """What the shapes of one pile have in common."""
        across = self.field(v.OTHER_AXIS.get(self.layer.rises or "", ""))
        parts = (*self.within.keys, across, self.field("dodge"))
        return [part for part in dict.fromkeys(parts) if part is not None and of_rows(part)]

    @property
    def stacks(self) -> bool:
        """Whether a pile can have several shapes."""
        layer, keys = self.layer, self.marks.keys
        if not (self.name and layer.stack and self.length and self.length.type == "number"):
            return False
        if layer.mark.kind == "area":
            return any(of_rows(part) and part not in self.piles for part in layer.series)
        placed = outermost(self.piles, v.GroupKey, Column)
        apart = (key in placed or isinstance(key, v.BinEnd) for key in keys)
        return not (self.marks.aggregates and all(apart))

    def fill_gaps(self) -> None:
        """A series that lacks a place counts as 0 there."""
        assert self.length
        name, amount = self.name, self.column(self.length)
        styles = [e.field for e in self.layer.encodings if e.channel.strip("2") not in v.POSITIONS]
        parts = [*self.within.keys, *self.layer.series]
        series = list(dict.fromkeys(self.column(part) for part in parts if of_rows(part)))
        extra = [self.column(p) for p in self.columns if any(p in found(Expr, s) for s in styles)]
        places = [self.column(part) for part in self.piles]
        wanted = [column for column in dict.fromkeys([*series, *extra]) if column != amount]
        subset = listed(series) if wanted != series else ""
        how = None if self.within.keys else '"cross"'
        grid = self.program.local.grid
        lines = self.program.arranging
        lines.append(f"{grid} = {name}[{listed(wanted)}].drop_duplicates({subset})")
        merged = invoke(f"{grid}.merge", f"{name}[{listed(places)}].drop_duplicates()", how=how)
        lines.append(f"{grid} = {merged}")
        known = listed(dict.fromkeys([*series, *places, amount]))
        rows = f"{name}[{known}]" if subset or not self.marks.aggregates else name
        self.become(f'{grid}.merge({rows}, how="left").fillna({{{amount}: 0}})')

    def stack(self) -> None:
        """Positive and negative values pile up separately."""
        assert self.length
        mode, lines, local = self.layer.stack, self.program.arranging, self.program.local
        if not self.stacks:
            if mode == "normalize":
                self.length = call("sign", self.length)
            self.base = -self.length / 2 if mode == "center" else None
            return

        def total(values: str) -> str:
            by = [self.code(part).text for part in self.piles]
            grouped = f'{values}.groupby({by[0] if len(by) == 1 else listed(by)}).transform("sum")'
            return grouped if by else f"{values}.sum()"

        if mode == "normalize":
            values = self.code(self.length).atom
            lines.append(f"{local.totals} = {total(f'{values}.abs()')}")
            self.length = self.add("share", f"({values} / {local.totals}).fillna(0)")
        values = self.code(self.length).atom
        by = listed([*map(self.column, self.piles), f"{values} < 0"])
        across = self.scale(v.OTHER_AXIS.get(self.layer.rises or "", ""))
        if across and across.discrete and across.field.type in ("number", "date"):
            by += ", dropna=False"
        base = f"{self.name}.groupby({by})[{self.column(self.length)}].cumsum() - {values}"
        if mode == "center" or len(base) > 64:
            lines.append(f"{local.piles} = {self.name}.groupby({by})")
            base = f"{local.piles}[{self.column(self.length)}].cumsum() - {values}"
        self.base = self.add("base", base)
        if mode == "center":
            lines.append(f"{self.code(self.base)} -= {total(values)} / 2")

    def dodge(self, slots: str) -> None:
        """`shift` is from the middle of the band, as a share of it."""
        field = self.field("dodge")
        assert field
        place = f"{slots}.get_indexer({self.code(field)})"
        self.slots, self.shift = slots, self.add("shift", f"({place} + 0.5) / len({slots}) - 0.5")

    @property
    def top(self) -> Expr:
        assert self.length
        return self.length if self.base is None else self.base + self.length


def _unsigned(field: Expr) -> tuple[Expr, bool]:
    negated = isinstance(field, Call) and field.function == "neg"
    return (field.args[0], True) if isinstance(field, Call) and negated else (field, False)
