"""The operations as data. `schemas/operations.schema.json` is generated from these models."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, cast, get_args

from pydantic import BaseModel, ConfigDict, Field, StrictBool, TypeAdapter, model_validator

from transpile.core.diagnostics import Report, suggest
from transpile.core.jsontext import load_json
from transpile.frontends.documents import JsonPath, Places
from transpile.frontends.gdsl.model import Arrangement, Origin, Relation, UnitSource

Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Scalar = StrictBool | Number | str | None
Address = Annotated[str, Field(min_length=1, description="A name, a document's id or a path")]
NewName = Annotated[str, Field(min_length=1, description="The name of the new block")]


class _Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)


class Expression(_Model):
    """A value that is computed, such as `50%`, `ring(step: 20)` or `10 * index()`."""

    expression: str


class Offset(_Model):
    x: Number = 0
    y: Number = 0


Value = Scalar | Expression | Offset | list[Scalar | Expression]
Params = dict[str, Value]


class CreateBasic(_Model):
    """Adds one element: a GlyphWeaver `source`, or a `mark` of .viz with its `params`."""

    op: Literal["create_basic"] = "create_basic"
    id: NewName
    source: UnitSource | None = None
    origin_point: Origin = Origin()
    mark: str | None = Field(default=None, description="rect, circle, text, path, rule and so on")
    params: Params = {}
    parent: Address = "chart"
    description: str = ""

    @model_validator(mode="after")
    def _one_form(self) -> "CreateBasic":
        if (self.source is None) == (self.mark is None):
            raise ValueError("give either `source` or `mark`")
        return self


class CreateRepeater(_Model):
    """Wraps the target in copies of it: `count` of them, or one for each value of a column."""

    op: Literal["create_repeater"] = "create_repeater"
    id: NewName
    target: Address
    coordinate: Literal["cartesian", "polar"] = "cartesian"
    count: Annotated[int, Field(ge=0, le=1_000_000)] | None = None
    by: str | None = Field(
        default=None, description="A column, in place of `count`; empty for each row"
    )
    arrangement: Arrangement = "uniform"
    params: Params = Field(
        default={}, description="Such as `theta`, `r_base`, `interval_x` or `gap`"
    )
    description: str = ""

    @model_validator(mode="after")
    def _one_form(self) -> "CreateRepeater":
        if (self.count is None) == (self.by is None):
            raise ValueError("give either `count` or `by`")
        if (self.coordinate, self.arrangement) == ("polar", "stacked"):
            raise ValueError("only a cartesian repeater can be stacked")
        return self


class CreateCompositor(_Model):
    """Gathers siblings in a group, in this paint order, and sticks them to each other."""

    op: Literal["create_compositor"] = "create_compositor"
    id: NewName
    children: list[Address] = Field(min_length=1)
    relations: list[Relation] = []
    description: str = ""


class ModifyParams(_Model):
    """Sets properties of the target, in place of any encoding. A null removes one."""

    op: Literal["modify_params"] = "modify_params"
    target: Address
    params: Params = Field(min_length=1)


class EncodeData(_Model):
    """Drives an attribute by a list with one value a copy, by an expression, or by both."""

    op: Literal["encode_data"] = "encode_data"
    target: Address
    attribute: str
    data: Annotated[list[Scalar], Field(min_length=1)] | None = None
    expression: str | None = Field(
        default=None, description="In .viz or GDSL; `value` is the datum"
    )
    scale: StrictBool | Params | None = Field(
        default=None, description="Scale options, true for the usual scale, or false for none"
    )

    @model_validator(mode="after")
    def _has_values(self) -> "EncodeData":
        if self.data is None and self.expression is None:
            raise ValueError("give `data` or an `expression`")
        return self


class RemoveBlock(_Model):
    """Removes the target, and the links and constraints that name it. Its tables stay."""

    op: Literal["remove_block"] = "remove_block"
    target: Address


class ChangeMark(_Model):
    """Draws the target as another type of mark, carrying its channels over."""

    op: Literal["change_mark"] = "change_mark"
    target: Address
    mark: str = Field(description="rect, line, area, circle, arc and so on")
    params: Params = Field(default={}, description="Properties to set on the new mark")


class AddStep(_Model):
    """Adds a step after those that a table has."""

    op: Literal["add_step"] = "add_step"
    step: str = Field(min_length=1, description="Such as `where(price > 10)` or `top(5)`")
    table: str | None = Field(default=None, description="By default, the first")
    into: str | None = Field(
        default=None, description="A new table for the result, so that `table` stays as it is"
    )


_Any = (
    CreateBasic
    | CreateRepeater
    | CreateCompositor
    | ModifyParams
    | EncodeData
    | RemoveBlock
    | ChangeMark
    | AddStep
)
Operation = Annotated[_Any, Field(discriminator="op")]
_MODELS: dict[str, type[_Any]] = {
    model.model_fields["op"].default: model for model in get_args(_Any)
}


@dataclass(frozen=True)
class Script:
    """Operations with the text that they were read from, and the place of each in it."""

    operations: tuple[Operation, ...]
    paths: tuple[JsonPath, ...]
    text: str
    file: str

    @staticmethod
    def of(operations: Sequence[Operation | Mapping[str, Any]]) -> "Script":
        """Messages about operations made in Python point into their JSON, one a line."""
        given = [operations] if isinstance(operations, Mapping | BaseModel) else operations
        text = "[" + ",\n".join(map(_as_json, given)) + "]"
        if not all(isinstance(one, BaseModel) for one in given):
            return read_operations(text)
        paths = tuple((number,) for number in range(len(given)))
        return Script(cast(tuple[Operation, ...], tuple(given)), paths, text, "<operations>")


def _as_json(operation: object) -> str:
    if isinstance(operation, BaseModel):
        operation = operation.model_dump(include={"op", *operation.model_fields_set})
    return json.dumps(operation, default=_plain)


def _plain(value: Any) -> object:
    """Arrays become lists; dates and paths, text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)


def read_operations(text: str, file: str = "<operations>") -> Script:
    """From JSON: a list, one operation, or `{"operations": [...]}`. Raises CompileError."""
    value, report = load_json(text, file), Report()
    places = Places(text, file, report)
    root: JsonPath = ()
    if isinstance(value, dict) and "op" not in value and "operations" in value:
        value, root = value["operations"], ("operations",)
    listed = value if isinstance(value, list) else [value]
    paths = [(*root, n) for n in range(len(listed))] if isinstance(value, list) else [root]
    operations = []
    for given, path in zip(listed, paths, strict=True):
        name = given.get("op") if isinstance(given, dict) else None
        with report.recover():
            if not isinstance(name, str) or name not in _MODELS:
                problem = "an operation is an object with an `op`"
                problem = f"there is no operation `{name}`" if name else problem
                raise places.refusal((*path, "op"), problem + suggest(str(name), _MODELS))
            operations.append(places.validate(_MODELS[name], given, path))
    report.raise_errors()
    return Script(tuple(operations), tuple(paths), text, file)


def json_schema() -> dict[str, Any]:
    schema = TypeAdapter(list[Operation]).json_schema()
    for model in _MODELS.values():
        schema["$defs"][model.__name__]["required"].insert(0, "op")
    return {"title": "vizc edit operations", **schema}
