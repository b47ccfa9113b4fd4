"""What is asked of a design, and the pool of fields from which its channels are filled."""

import dataclasses
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from transpile.api import resolve
from transpile.core.diagnostics import CompileError, Report, error
from transpile.ir.tables import Input
from transpile.ir.view import View
from transpile.restyle.fields import Field, NewTable
from transpile.spec import tree as s

Place = tuple[str | None, str]
"""A part, or None for any, and a channel."""
Kind = Literal["quantity", "category", "date", "key"]
"""A `date` is any quantity that rows follow one another along; a `key` is that or a category."""

_FEW = 12
_MEASURED = re.compile(
    r"%|\b(age|average|depth|height|(horse)?power|index|length|mass|mean|median|per|percent|price"
    r"|rank|rate|rating|ratio|score|speed|temp|temperature|weight|width)\b",
    re.IGNORECASE,
)
"""Whole numbers by these names are no counts."""


@dataclass(frozen=True)
class Request:
    """`spec` and `inputs` are the design's. If `table.ranked`, its fields are those that the user
    named, overrides included, and all are to be shown. `tables` has further ones, by part.
    """

    spec: s.Spec
    inputs: Mapping[str, Input]
    table: NewTable
    report: Report
    overrides: Mapping[Place, Field] = dataclasses.field(default_factory=dict)
    tables: Mapping[str, NewTable] = dataclasses.field(default_factory=dict)
    title: str | None = None

    @cached_property
    def view(self) -> View:
        return resolve(self.spec, self.inputs, Report())

    def warn(self, code: str, message: str) -> None:
        self.report.warn(code, message, self.table.span)

    def refusal(self, message: str) -> CompileError:
        return error("restyle", message, self.table.span)


@dataclass(frozen=True)
class Outcome:
    """`places` has, by a field's name, each `channel` or `part.channel` that shows it.

    `open_places` are all that `--fields` may name, filled or not.
    """

    spec: s.Spec
    places: Mapping[str, Sequence[str]]
    open_places: Sequence[str] = ()


def place_name(part: str | None, channel: str) -> str:
    return f"{part}.{channel}" if part else channel


def is_place(place: str, part: str | None, channel: str) -> bool:
    return place == place_name(part, channel) if part else place.rpartition(".")[2] == channel


class Pool:
    """Hands out each field once, and remembers where it went."""

    def __init__(self, table: NewTable, overrides: Mapping[Place, Field] | None = None) -> None:
        self.table, self.overrides = table, overrides or {}
        reserved = {field.name for field in self.overrides.values()}
        self.left = [field for field in table.fields if field.name not in reserved]
        self.places: dict[str, list[str]] = {}
        self.asked: list[str] = []

    def take(
        self,
        kind: Kind,
        channel: str,
        part: str | None = None,
        *,
        optional: bool = False,
        about: int | None = None,
    ) -> Field | None:
        """The override for this place, or else the next field of that kind.

        An `optional` place gets no stand-in of another kind, and no guess with many values.
        `about` is how many categories the design has there, which guides a guess.
        """
        field = self.override(channel, part)
        if field and kind == "quantity" and not field.column.is_ordered:
            message = f"`{place_name(part, channel)}` needs a quantity, and `{field.name}` is text"
            raise error("restyle", message, self.table.span)
        field = field or next(iter(self.candidates(kind, optional=optional, about=about)), None)
        return self.put(field, channel, part) if field else None

    def override(self, channel: str, part: str | None = None) -> Field | None:
        """What the user chose for a place, which from now on counts as one that exists."""
        self.asked.append(place_name(part, channel))
        return self.overrides.get((part, channel)) or self.overrides.get((None, channel))

    def put(self, field: Field, channel: str, part: str | None = None) -> Field:
        """Notes that a field is shown there, perhaps besides other places."""
        self.left = [other for other in self.left if other.name != field.name]
        self.asked.append(place := place_name(part, channel))
        if place not in self.places.setdefault(field.name, []):
            self.places[field.name].append(place)
        return field

    def candidates(
        self, kind: Kind, *, optional: bool = False, about: int | None = None
    ) -> list[Field]:
        """The fields left that could serve, the best first. Nothing is taken."""
        fitting = [f for f in self.left if _misfit(f, kind) < (2 if optional else 3)]
        if self.table.ranked:
            return sorted(fitting, key=lambda field: _misfit(field, kind))
        if optional and kind != "quantity":
            fitting = [f for f in fitting if len(f.column.values) <= max(_FEW, about or 0)]
        return sorted(fitting, key=lambda field: _unlikeliness(field, kind, about))

    def outcome(self, spec: s.Spec) -> Outcome:
        return Outcome(spec, self.places, tuple(dict.fromkeys(self.asked)))


def _misfit(field: Field, kind: Kind) -> int:
    """0 is a fit, 1 will do, 2 is a last resort and 3 cannot serve."""
    column = field.column
    is_time = field.quantitative and column.is_time and not field.reducer
    if kind == "quantity":
        return 3 if not field.quantitative or column.type == "date" else 2 * is_time
    is_step = is_time or (field.quantitative and field.is_key and not field.reducer)
    if kind == "date":
        return 0 if is_time else 1 if is_step else 2 if field.quantitative else 3
    if not field.quantitative or (kind == "key" and is_time):
        return 0
    return 1 if is_step else 3


def _unlikeliness(field: Field, kind: Kind, about: int | None) -> tuple[float, ...]:
    count = len(field.column.values)
    if kind == "quantity":
        return _misfit(field, kind), field.is_key
    crowded = kind != "date" and not field.column.is_time and count > 4 * max(_FEW, about or 0)
    distance = max(count / about, about / count) // 2 if about else 0
    return count < 2, _misfit(field, kind) + 2 * crowded, distance


def repeats(keys: Iterable[Field]) -> bool:
    """Whether several rows have the same values of these, and so fall on one mark."""
    rows = list(zip(*(key.column.cells for key in keys), strict=True))
    return not rows or len(set(rows)) < len(rows)


def reducer_of(field: Field, *, piled: bool, shares: bool = False) -> str:
    """How to combine rows that fall on one mark: counts add up, and measurements do not.

    A `piled` mark has the amount as its length or area; with `shares` it is part of a whole.
    """
    if field.reducer or field.column.type != "number":
        return field.reducer or "first"
    is_tally = field.column.decimals == 0 and field.column.extent[0] >= 0
    is_tally = is_tally and not _MEASURED.search(field.name.replace("_", " "))
    return "sum" if shares or (piled and is_tally) else "mean"


def check_places(request: Request, open_places: Sequence[str]) -> None:
    """Every override must name a place that the design has."""
    for part, channel in request.overrides:
        if not any(is_place(place, part, channel) for place in open_places):
            listed = ", ".join(f"`{place}`" for place in dict.fromkeys(open_places))
            raise request.refusal(
                f"this design has no `{place_name(part, channel)}`, only {listed}"
            )
