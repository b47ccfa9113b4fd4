"""What all IR models share."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, Self

from pydantic import BaseModel, ConfigDict

from transpile.core.diagnostics import Span

ValueType = Literal["number", "text", "bool", "date", "list", "record"]

MISSING_TEXT = "(missing)"
"""Text is never null: an empty cell is read as this, so it is a category like any other."""

LEAVES = frozenset({str, float, int, bool, type(None), Span})
_set = object.__setattr__


class Model(BaseModel):
    """Models never change, so `memo` can keep what is worked out from one, such as its hash."""

    __slots__ = ("memo",)
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    if TYPE_CHECKING:

        @property
        def memo(self) -> dict[str, Any]: ...

    else:

        def __getattr__(self, name):
            if name != "memo":
                return super().__getattr__(name)
            _set(self, "memo", {})
            return self.memo

    def replace(self, **changes: Any) -> Self:
        """As `model_copy`, at a third of its cost."""
        copy = object.__new__(type(self))
        _set(copy, "__dict__", self.__dict__ | changes)
        _set(copy, "__pydantic_fields_set__", self.__pydantic_fields_set__ | changes.keys())
        _set(copy, "__pydantic_extra__", None)
        _set(copy, "__pydantic_private__", None)
        _set(copy, "memo", {})
        return copy

    def inner_models(self) -> "Sequence[Model]":
        """The models directly in this one."""
        memo = self.memo
        parts: list[Model] | None = memo.get("parts")
        if parts is None:
            parts = memo["parts"] = models_in(self.__dict__.values())
        return parts

    def __eq__(self, other: object) -> bool:
        return self is other or (type(self) is type(other) and self.__dict__ == other.__dict__)

    def __hash__(self) -> int:
        memo = self.memo
        known: int | None = memo.get("hash")
        if known is None:
            known = memo["hash"] = hash(tuple(self.__dict__.values()))
        return known


def models_in(values: Iterable[object]) -> list[Model]:
    """Those among the values, and in the tuples among them."""
    found: list[Model] = []
    for value in values:
        if type(value) in LEAVES:
            continue
        if isinstance(value, tuple):
            found += models_in(value)
        elif isinstance(value, Model):
            found.append(value)
    return found
