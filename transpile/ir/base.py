"""What all IR models share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from inspect import get_annotations
from operator import is_
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar, get_args

from transpile.core.diagnostics import Span
from transpile.ir.foundation import PRIVATE, Foundation

ValueType = Literal["number", "text", "bool", "date", "list", "record"]

MISSING_TEXT = "(missing)"
"""Text is never null: an empty cell is read as this, so it is a category like any other."""

LEAVES = frozenset({str, float, int, bool, type(None), Span})
_REQUIRED = object()
_DEFAULTS: dict[type, dict[str, Any]] = {}


class Model(Foundation):
    """Models never change, so `memo` can keep what is worked out from one, such as its hash.

    Calling a class does not validate, as building the validators takes longer than a small compile.
    mypy checks those calls, and so does a test; `model_validate` is as in pydantic.
    """

    __slots__ = ("memo",)

    if TYPE_CHECKING:

        @property
        def memo(self) -> dict[str, Any]: ...

    else:

        def __init_subclass__(cls):
            own = {name: vars(cls).get(name, _REQUIRED) for name in get_annotations(cls)}
            _DEFAULTS[cls] = _DEFAULTS.get(cls.__base__, {}) | own

        def __init__(self, /, **given):
            defaults, required, floats = _fields_of(type(self))
            cells = defaults | given
            if len(cells) > len(defaults) or not required <= given.keys():
                self._refuse(given)
            for name in floats:
                cells[name] = _as_floats(cells[name])
            _set_cells(self, cells)
            _set_memo(self, {})

        __init__.__pydantic_base_init__ = True

        def __iter__(self):
            return iter(self.__dict__.items())

        def __reduce__(self):
            return _holding, (type(self), dict(self.__dict__))

    def replace(self, **changes: Any) -> Self:
        """As `model_copy`, at a fraction of its cost."""
        return _holding(type(self), self.__dict__ | changes)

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


M = TypeVar("M", bound=Model)
# Quicker than `object.__setattr__`, which a frozen class would otherwise need.
_set_memo = vars(Model)["memo"].__set__
_set_cells = next(
    vars(kind)["__dict__"] for kind in Model.__mro__ if "__dict__" in vars(kind)
).__set__


def _holding(kind: type[M], cells: dict[str, Any]) -> M:
    model = object.__new__(kind)
    _set_cells(model, cells)
    _set_memo(model, {})
    return model


@cache
def _annotations(kind: type[Model]) -> dict[str, Any]:
    inherited = (get_annotations(base) for base in reversed(kind.__mro__) if base in _DEFAULTS)
    return {name: hint for hints in inherited for name, hint in hints.items()}


@cache
def _fields_of(kind: type[Model]) -> tuple[dict[str, Any], set[str], list[str]]:
    """All defaults in order, the names that have none, and those that hold floats."""
    defaults, hints = _DEFAULTS[kind], _annotations(kind).items()
    return (
        defaults,
        {name for name, default in defaults.items() if default is _REQUIRED},
        [name for name, hint in hints if not hasattr(hint, "__metadata__") and _floats(hint)],
    )


@cache
def public_fields(kind: type[Model]) -> list[str]:
    hints = _annotations(kind).items()
    return [name for name, hint in hints if PRIVATE not in getattr(hint, "__metadata__", ())]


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
