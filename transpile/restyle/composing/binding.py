"""Gives the fields of a table to the channels of a cartesian design, in the user's order."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import IntEnum
from functools import reduce

from transpile.restyle.columns import Column
from transpile.restyle.composing.parts import Part
from transpile.restyle.composing.writing import category_count, column
from transpile.restyle.fields import Field, NewTable
from transpile.restyle.request import Kind, Pool, Request, reducer_of, repeats
from transpile.spec import build as b
from transpile.spec import tree as s

FEW = 12
_ALIKE = 12
"""Measures whose sizes differ by more than this factor cannot share an axis."""
_SPELLINGS = {"color": ("color", "fill", "stroke"), "size": ("size", "r")}


class Nature(IntEnum):
    """From what surely tells rows apart to what surely measures them."""

    NAME = 0
    TIME = 1
    CODE = 2
    STEP = 3
    MEASURE = 4


def nature_of(field: Field) -> Nature:
    cells = field.column
    if not field.quantitative:
        return Nature.NAME
    if cells.type == "date" or (cells.is_time and not field.reducer):
        return Nature.TIME
    if field.reducer or not field.is_key or 2 * len(cells.values) > len(cells.present):
        return Nature.MEASURE
    return Nature.CODE if len(cells.values) <= FEW else Nature.STEP


class Binder:
    """Also collects what the bound fields need: data `steps`, further `tables`, and the `amounts`
    and `keys` that a title names. `held` keys are kept back from optional channels, for panels.
    """

    def __init__(self, request: Request, *, named: bool) -> None:
        self.request, self.named = request, named
        self.pool = Pool(request.table, request.overrides)
        self.ranked = request.table.ranked
        self.natures = {field.name: nature_of(field) for field in request.table.fields}
        self.held = 0
        self.steps: list[s.Call] = []
        self.tables: list[s.Data] = []
        self.amounts: list[Field] = []
        self.keys: list[Field] = []
        self.needed: list[Field] = []
        self.folded: list[Field] = []
        self.fold_key: Field | None = None
        self.fold_value: Field | None = None
        self._columns = {*self.natures, *request.table.columns}

    def left(self, *natures: Nature) -> list[Field]:
        return [field for field in self.pool.left if self.natures[field.name] in natures]

    @property
    def keys_left(self) -> list[Field]:
        return self.left(Nature.NAME, Nature.TIME, Nature.CODE, Nature.STEP)

    @property
    def measures_left(self) -> list[Field]:
        return self.left(Nature.MEASURE)

    def expect(self, keys: int) -> None:
        """Where no field is plainly a measure, a number that is not needed as a key is one."""
        numbers = self.left(Nature.CODE, Nature.STEP)
        chosen = [field for field in self.request.overrides.values() if not field.quantitative]
        if numbers and not self.measures_left and len(self.keys_left) + len(chosen) > keys:
            self.natures[numbers[0].name] = Nature.MEASURE

    def chosen(self, part: Part | None, channel: str) -> Field | None:
        """What the user has put there."""
        name = self._name(part)
        spelled = self._spelling(part, channel)
        own = self.request.overrides.get((part.name, spelled)) if part else None
        return self.pool.override(spelled, name) or own

    def key(
        self,
        part: Part | None,
        channel: str,
        *,
        ordered: bool = False,
        most: int | None = None,
        about: int | None = None,
    ) -> Field | None:
        """With `most` categories, the channel is optional. An `ordered` one prefers times."""
        fitting = self.keys_left
        if not self.ranked:
            kind: Kind = "key" if most is None else "category"
            likely = self.pool.candidates(kind, optional=most is not None, about=about)
            fitting = [f for f in likely if f in fitting and category_count(f) > 1]
        if most is not None:
            spare = len(fitting) > self.held
            fitting = [field for field in fitting if spare and category_count(field) <= most]
        if ordered:
            fitting.sort(key=lambda f: (self.natures[f.name] != Nature.TIME, not f.quantitative))
        field = self.chosen(part, channel) or next(iter(fitting), None)
        return field and self.show(field, part, channel, self.keys)

    def measure(
        self, part: Part | None, channel: str, *, weakest: Nature = Nature.MEASURE
    ) -> Field | None:
        """Numbers that could be keys serve too, down to the `weakest`."""
        natures = [nature for nature in Nature if nature >= weakest]
        fitting = [field for field in self.left(*natures) if field.column.type == "number"]
        plain = Nature.STEP if self.ranked else Nature.MEASURE
        fitting.sort(key=lambda field: -min(self.natures[field.name], plain))
        field = self.chosen(part, channel) or next(iter(fitting), None)
        if field and not field.column.is_ordered:
            raise self.request.refusal(f"`{channel}` needs a quantity, and `{field.name}` is text")
        return field and self.show(field, part, channel, self.amounts)

    def show(
        self, field: Field, part: Part | None, channel: str, among: list[Field] | None = None
    ) -> Field:
        """Notes where it went, and that the title has it `among` its amounts or its keys."""
        name, channel = self._name(part), self._spelling(part, channel)
        if part and (part.name, channel) in self.request.overrides:
            name = part.name
        if field is self.fold_key or field is self.fold_value:
            self.pool.left = [other for other in self.pool.left if other is not field]
            fields = self.folded if field is self.fold_value else []
        else:
            fields = [field]
        for own in fields:
            self.pool.put(own, channel, name)
        if among is not None:
            among += [own for own in fields if own not in (*self.amounts, *self.keys)]
        return field

    def _name(self, part: Part | None) -> str | None:
        return part.name if part and self.named else None

    def _spelling(self, part: Part | None, channel: str) -> str:
        given = {c for name, c in self.request.overrides if name in (None, part and part.name)}
        return next((word for word in _SPELLINGS.get(channel, ()) if word in given), channel)

    def own_table(self, part: Part) -> NewTable | None:
        """The one that the user has given for this part alone."""
        self.pool.asked.append(f"{part.name}.x")
        table = self.request.tables.get(part.name) or self.request.tables.get(part.label)
        if table is None:
            return None
        taken = [data.name for data in (self.request.table.data, *self.tables)]
        data = replace(table.data, name=unused(table.data.name, taken))
        self.tables.append(data)
        return replace(table, data=data)

    def fresh(self, wish: str) -> str:
        """A name for a new column."""
        self._columns.add(name := unused(wish, self._columns))
        return name

    def fold(self, measures: Sequence[Field]) -> tuple[Field, Field]:
        """Several measures become one, and a key that says which."""
        key, value = self.fresh("measure"), self.fresh("value")
        names = [measure.name for measure in measures]
        cells = [cell for measure in measures for cell in measure.column.cells]
        self.folded = list(measures)
        self.fold_key = Field(Column(key, "text", names), False, "")
        self.fold_value = Field(Column(value, "number", cells), True, "", measures[0].reducer)
        self.natures |= {key: Nature.NAME, value: Nature.MEASURE}
        others = [field for field in self.pool.left if field not in measures]
        self.pool.left = [*others, self.fold_key, self.fold_value]
        self.steps.append(fold_step(measures, key, value))
        return self.fold_key, self.fold_value

    @property
    def folds_unlike(self) -> bool:
        return bool(self.folded) and not are_alike(self.folded)

    def repeats(self, keys: Iterable[Field | None]) -> bool:
        own = [key for key in keys if key and key is not self.fold_key]
        return repeats(own) and self.request.table.size > 1

    def amount(self, field: Field | None, crowded: bool, role: str) -> s.Expr:
        """A mark's value, on an axis with this role. It is `crowded` if rows share a mark."""
        if field is None:
            return b.call("count")
        if not (crowded or field.reducer):
            return column(field)
        reducer = reducer_of(field, piled=role == "length", shares=role in ("stack", "share"))
        return b.call(reducer, column(field))

    def need(self, *fields: Field | None) -> None:
        """Rows without these cannot be placed."""
        for field in fields:
            gaps = field and field.column.is_ordered and None in field.column.cells
            if field and gaps and field not in self.needed:
                self.needed.append(field)

    def data(self) -> list[s.Data]:
        own, steps = self.request.table.data, list(self.steps)
        for late in (False, True):
            fields = [field for field in self.needed if (field is self.fold_value) == late]
            tests: list[s.Expr] = [s.Unary("not", b.call("missing", column(f))) for f in fields]
            if tests:
                test = reduce(lambda left, right: b.binary("and", left, right), tests)
                folds = [i for i, step in enumerate(steps) if step.function == "fold"]
                steps.insert(folds[0] + 1 if late else 0, b.call("where", test))
        return [replace(own, steps=(*own.steps, *steps)), *self.tables]


def fold_step(measures: Sequence[Field], key: str, value: str) -> s.Call:
    names = {word: name for word, name in (("key", key), ("value", value)) if name != word}
    return b.call("fold", [column(measure) for measure in measures], **names)


def are_alike(measures: Sequence[Field]) -> bool:
    sizes = [measure.column.magnitude or 1 for measure in measures]
    return max(sizes) <= _ALIKE * min(sizes)


def unused(wish: str, taken: Iterable[str]) -> str:
    known = set(taken)
    names = (wish, *(f"{wish}_{number}" for number in range(2, len(known) + 3)))
    return next(name for name in names if name not in known)
