"""What all IR models share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from operator import is_
from typing import TYPE_CHECKING, Any, Literal, Self, get_args

from pydantic import BaseModel, ConfigDict

from transpile.core.diagnostics import Span

ValueType = Literal["number", "text", "bool", "date", "list", "record"]

MISSING_TEXT = "(missing)"
"""Text is never null: an empty cell is read as this, so it is a category like any other."""

LEAVES = frozenset({str, float, int, bool, type(None), Span})
_set = object.__setattr__


class Model(BaseModel):
    """Models never change, so `memo` can keep what is worked out from one, such as its hash.

    Calling a class does not validate, as building the validators takes longer than a small compile.
    mypy checks those calls, and so does a test; `model_validate` is as in pydantic.
    """

    __slots__ = ("memo",)
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    if TYPE_CHECKING:

        @property
        def memo(self) -> dict[str, Any]: ...

    else:

        def __init__(self, /, **given):
            defaults, required, floats = _fields_of(type(self))
            cells = defaults | given
            if len(cells) > len(defaults) or not required <= given.keys():
                super().__init__(**given)  # Pydantic raises, and says what is wrong.
            for name in floats:
                cells[name] = _as_floats(cells[name])
            _fill(self, cells, set(given))

        __init__.__pydantic_base_init__ = True

        def __getattr__(self, name):
            if name != "memo":  # No model has the private or extra fields that pydantic seeks.
                raise AttributeError(name, name=name, obj=self)
            _set(self, "memo", {})
            return self.memo

    def replace(self, **changes: Any) -> Self:
        """As `model_copy`, at a third of its cost."""
        copy = object.__new__(type(self))
        _fill(copy, self.__dict__ | changes, self.__pydantic_fields_set__ | changes.keys())
        return copy

    @classmethod
    def from_fields(cls, fields: Mapping[str, Any]) -> Self:
        return cls(**fields)

    def inner_models(self) -> "Sequence[Model]":
        """The models directly in this one."""
        memo = self.memo
        parts: list[Model] | None = memo.get("parts")
        if parts is None:
            parts = memo["parts"] = models_in(self.__dict__.values())
        return parts

    def with_inner_models(self, parts: "list[Model]") -> Self:
        """A copy that has these in the places of `inner_models`."""
        remaining = iter(parts)
        changes = {
            name: new
            for name, old in self.__dict__.items()
            if type(old) not in LEAVES and (new := _refilled(old, remaining)) is not old
        }
        copy = self.replace(**changes)
        copy.memo["parts"] = parts
        return copy

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and self.__dict__ == other.__dict__)

    def __hash__(self) -> int:
        memo = self.memo
        known: int | None = memo.get("hash")
        if known is None:
            known = memo["hash"] = hash(tuple(self.__dict__.values()))
        return known


def _fill(model: Model, cells: dict[str, Any], given: set[str]) -> None:
    _set(model, "__dict__", cells)
    _set(model, "__pydantic_fields_set__", given)
    _set(model, "__pydantic_extra__", None)
    _set(model, "__pydantic_private__", None)
    _set(model, "memo", {})


@cache
def _fields_of(kind: type[Model]) -> tuple[dict[str, Any], set[str], list[str]]:
    """All defaults in order, the names that have none, and those that hold floats."""
    fields = kind.model_fields
    return (
        {name: about.get_default(call_default_factory=True) for name, about in fields.items()},
        {name for name, about in fields.items() if about.is_required()},
        [
            name
            for name, about in fields.items()
            if not about.metadata and _floats(about.annotation)
        ],
    )


def _floats(annotation: object) -> bool:
    return annotation is float or any(map(_floats, get_args(annotation)))


def _as_floats(value: object) -> object:
    if type(value) is tuple:
        return tuple(map(_as_floats, value))
    return float(value) if type(value) is int else value


def models_in(values: Iterable[object]) -> list[Model]:
    """Those among the values, and in the tuples among them."""
    found: list[Model] = []
    for value in values:
        if type(value) in LEAVES:
            continue
        if isinstance(value, tuple):
            found += value and models_in(value)
        elif isinstance(value, Model):
            found.append(value)
    return found


def _refilled(value: object, parts: Iterator[Model]) -> object:
    if isinstance(value, tuple):
        items = tuple([_refilled(item, parts) for item in value])
        return value if all(map(is_, items, value)) else items
    return next(parts) if isinstance(value, Model) else value
