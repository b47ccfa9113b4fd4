"""The shape of a GDSL document. `schemas/gdsl.schema.json` is generated from it."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from transpile.frontends.documents import JsonObject

LARGEST = 1e9
_PAPER_TYPES = {"basic": "single", "repeater": "repeat", "compositor": "combine"}


def _word(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, dict) else value


Word = BeforeValidator(_word)
Amount = Annotated[float, Field(ge=-LARGEST, le=LARGEST, allow_inf_nan=False)]
Side = Literal["top", "bottom", "left", "right", "first", "last", "furthest", "center"]
Direction = Literal["right", "left", "up", "down"]
Arrangement = Literal["uniform", "stacked", "flexible"]


class Lenient(JsonObject):
    model_config = ConfigDict(frozen=True)


class Point(Lenient):
    """Pixels, with y downwards. A pair `[x, y]` is read as well."""

    x: Amount = 0
    y: Amount = 0

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, value: Any) -> Any:
        is_pair = isinstance(value, list) and len(value) == 2
        return {"x": value[0], "y": value[1]} if is_pair else value


class Origin(Point):
    """A unit's pivot, which is moved to its parent's origin."""

    rotate: Amount = Field(default=0, description="The unit is turned back by this many degrees")


class Segment(Lenient):
    """One command of an SVG path."""

    type: str = Field(pattern="^[MmLlHhVvCcSsQqTtAaZz]$")
    values: list[Amount] = []


class UnitSource(Lenient):
    """An element, whose other keys are SVG attributes, or the parameters of a repeat."""

    type: str = Field(default="", description="RECT, CIRCLE, TEXT, IMAGE, SVG or PATH")
    path_d: str = Field(default="", description="A PATH's outline")
    path_data: list[Segment] = Field(default=[], description="A PATH's outline; beats `path_d`")
    url: str = Field(default="", description="An IMAGE's data URL, or its file")
    code: str = Field(default="", description="An SVG's markup")

    coordinate_system: Annotated[Literal["cartesian", "polar"], Word] | None = None
    repeat_count: Amount | None = None
    repeat_rule: Annotated[Literal["even", "non_uniform_scale"] | Arrangement, Word] = "even"
    arrangement: Annotated[Arrangement, Word] | None = None
    interval_x: Amount = 0
    interval_y: Amount = 0
    x_offset: Amount = 0
    theta: Amount = Field(default=0, description="Clockwise degrees between instances")
    theta_offset: Amount = 0
    r_base: Amount = 0
    relative_base: Point | None = Field(
        default=None, description="An instance's place before it turns"
    )
    direction: Annotated[Direction, Word] | None = Field(default=None, description="Of a stack")
    gap: Amount = Field(default=0, description="Between the instances of a stack")
    scale_begin: Amount = 0
    scale_interval: Amount = 0
    scale_center: bool = False


class Attachment(Lenient):
    point: int | Annotated[Side, Word] = Field(
        default="center", description="A vertex of the target"
    )
    distance: Point = Point()


class Relation(Lenient):
    """Moves the pivot of the source to a point of the target."""

    source_id: str = ""
    target_id: str = ""
    stick_to: Attachment = Attachment()
    type: str = Field(default="", description="Only in the older dialect")


class Unit(Lenient):
    """A basic container, a repeater or a compositor."""

    type: (
        Annotated[Literal["single", "repeat", "combine", "basic", "repeater", "compositor"], Word]
        | None
    ) = None
    id: str = ""
    description: str = ""
    source: UnitSource = UnitSource()
    origin_point: Origin = Origin()
    units: Annotated[list["Unit"], BeforeValidator(_listed)] = []
    relation: Annotated[list[Relation], BeforeValidator(_listed)] = []
    data_function: dict[str, str | Amount | None] = Field(
        default={}, description="Attribute: expression"
    )
    encoded_data: Any = None
    repeat_count: Amount | None = Field(default=None, description="Beats the one in `source`")

    @property
    def kind(self) -> str:
        """Without a `type`, the other keys tell."""
        if self.type:
            return _PAPER_TYPES.get(self.type, self.type)
        if self.count is not None or self.source.type == "repeat":
            return "repeat"
        return "single" if self.source.type and not self.units else "combine"

    @property
    def count(self) -> float | None:
        return self.source.repeat_count if self.repeat_count is None else self.repeat_count


class Envelope(Lenient):
    """A root unit with what it needs around it."""

    dsl: Unit
    defs_string: str = Field(
        default="", description="SVG markup for <defs>: patterns and gradients"
    )
    background_color: str = ""


def json_schema() -> dict[str, Any]:
    from pydantic import TypeAdapter

    return {"title": "GlyphWeaver document", **TypeAdapter(Envelope | Unit).json_schema()}
