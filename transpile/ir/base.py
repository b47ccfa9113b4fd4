"""What all IR models share."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict

ValueType = Literal["number", "text", "bool", "date", "list"]

MISSING_TEXT = "(missing)"
"""Text is never null: an empty cell is read as this, so it is a category like any other."""


class Model(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)

    def replace(self, **changes: Any) -> Self:
        return self.model_copy(update=changes)
