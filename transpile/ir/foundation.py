"""What lies under the IR's models: pydantic's class, or in the `vizc` command a bare one.

The compiler uses nothing of pydantic's, which is there for the programs that are handed a model.
The command hands out none, and pydantic would take a third of its time.
"""

from dataclasses import FrozenInstanceError
from typing import TYPE_CHECKING, Annotated, Any, TypeVar

from transpile.core import process

T = TypeVar("T")
PRIVATE = "private"
"""Marks a field that is left out when its model is written as JSON."""

if TYPE_CHECKING or not process.is_command:
    from pydantic import BaseModel, ConfigDict, Field, SkipValidation

    Bulky = Annotated[SkipValidation[T], Field(repr=False)]
    Private = Annotated[SkipValidation[T], Field(repr=False, exclude=True), PRIVATE]

    class Foundation(BaseModel):
        model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

        def _refuse(self, given: dict[str, Any]) -> None:
            """Pydantic raises, and says what is wrong."""
            BaseModel.__init__(self, **given)

        if not TYPE_CHECKING:

            def __getattr__(self, name):
                """Pydantic leaves the slot `memo` empty, and `Model` those of pydantic."""
                if name == "memo":
                    value = {}
                elif name == "__pydantic_fields_set__":
                    fields = type(self).model_fields
                    value = {field for field, cell in self if cell != fields[field].default}
                elif name in ("__pydantic_extra__", "__pydantic_private__"):
                    value = None
                else:
                    raise AttributeError(name, name=name, obj=self)
                object.__setattr__(self, name, value)
                return value

else:
    Bulky = Annotated[T, "bulky"]
    Private = Annotated[T, PRIVATE]

    class Foundation:
        def _refuse(self, given):
            raise TypeError(f"{type(self).__name__} cannot be made of {', '.join(given)}")

        def __setattr__(self, name, value):
            raise FrozenInstanceError(f"cannot change the field {name!r}")

        def __repr__(self):
            return f"{type(self).__name__}({vars(self)})"
