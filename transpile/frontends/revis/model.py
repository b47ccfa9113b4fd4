"""The ReVis format. The models read the spellings of the paper as well as those of real files."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AliasChoices,
    BeforeValidator,
    ConfigDict,
    Field,
    WithJsonSchema,
)

from transpile.frontends.documents import JsonObject

MAX_MARKS = 50_000
_FAR = 10_000


def _spelled(choices: Any, **synonyms: str) -> BeforeValidator:
    """Reads a word whatever its case and punctuation."""

    def folded(word: str) -> str:
        return re.sub(r"[\W_]", "", word.lower())

    known = {folded(word): word for word in get_args(choices)} | synonyms
    return BeforeValidator(lambda v: known.get(folded(v), v) if isinstance(v, str) else v)


def _also(*names: str) -> Any:
    return Field(default=None, validation_alias=AliasChoices(*names))


_Axis = Literal["x", "y", "angle", "radius"]
_Coordinate = Literal["cartesian", "polar"]
_Mark = Literal["rectangle", "circle", "arc", "line", "area", "band", "text", "polygon", "image"]
_Link = Literal["no_link", "group_type", "node_link_type"]
_Data = Literal["1D_LIST", "2D_MATRIX", "2D_LIST"]
_Anchor = Literal["min", "middle", "max", "stacking_decided"]
_Spread = Literal["fixed_value", "uniform_interval", "flexible"]
_Scale = Literal[
    "fix",
    "linear",
    "ordinal_primary",
    "ordinal_secondary",
    "categorical",
    "ordinal_instance",
    "categorical_instance",
]

AxisName = Annotated[_Axis, _spelled(_Axis, redius="radius", theta="angle", r="radius")]
MarkType = Annotated[_Mark, _spelled(_Mark, rect="rectangle", bar="rectangle", point="circle")]
LinkType = Annotated[
    _Link, _spelled(_Link, nodelink="node_link_type", group="group_type", none="no_link")
]
Anchor = Annotated[_Anchor, _spelled(_Anchor, center="middle", start="min", end="max")]
Spread = Annotated[_Spread, _spelled(_Spread, fixed="fixed_value", uniform="uniform_interval")]
Number = Annotated[float, Field(ge=-_FAR, le=_FAR, allow_inf_nan=False)]
Size = Annotated[float, Field(ge=0, le=_FAR, allow_inf_nan=False)]
Count = Annotated[int, Field(ge=0, le=MAX_MARKS)]
Edge = Annotated[Number, WithJsonSchema({"type": ["number", "string"]})]
Pair = Annotated[list[Number], Field(min_length=2, max_length=2)]
Scalar = bool | Number | str


class CoordinateSystem(JsonObject):
    """A box in percent of the canvas with y upwards, or a ring sector; never relative."""

    x1: Edge | None = None
    y1: Edge | None = None
    x2: Edge | None = None
    y2: Edge | None = None
    cx: Edge | None = None
    cy: Edge | None = None
    r1: Edge | None = Field(default=None, description="1 is half the canvas")
    r2: Edge | None = None
    a1: Edge | None = Field(default=None, description="Degrees clockwise from twelve o'clock")
    a2: Edge | None = None


class Container(JsonObject):
    """A node of the tree. A leaf holds marks of one type; a template has a letter in its id."""

    container_id: str
    description: str | None = None
    coordinate: Annotated[_Coordinate, _spelled(_Coordinate)] | None = None
    coordinate_system: CoordinateSystem | None = None
    if_leaf: bool | None = None
    mark_type: str | None = None
    components: list["Container"] | None = None


class Dimension(JsonObject):
    """How many there are, and the axis that they run along."""

    number: Count | list[Count] = Field(description="In a 2D_LIST's secondary, one count a group")
    dimension: AxisName | list[AxisName] | None = None
    explanation: str | None = None


class DataSize(JsonObject):
    primary: Dimension
    secondary: Dimension | None = None


class DataStructure(JsonObject):
    data_type: Annotated[_Data, _spelled(_Data)] | None = None
    data_size: DataSize


class AxisRule(JsonObject):
    """Gives each item an interval along one axis, in units from 0 to 100 of its container."""

    stacking: bool | None = None
    stacking_direction: Anchor | None = None
    subdividing: bool | None = Field(default=None, description="A stack fills the whole axis")
    flatten: bool | None = _also("2d_flatten", "2D_flatten")
    size_uniform: bool | None = None
    size_range: Annotated[list[Number], Field(max_length=2)] | Number | None = None
    anchor: Anchor | None = None
    anchor_distribute: Spread | None = _also("anchor_distribute", "anchor_distribution")
    anchor_start: Number | None = None
    anchor_interval: Number | None = None
    item_gap: float | None = Field(
        default=None,
        ge=0,
        lt=100,
        description="Items share their group's interval evenly, and leave this percentage empty",
    )
    data_values: list[Size] | list[list[Size]] | None = Field(default=None, description="Sizes")
    anchor_values: list[Number] | list[list[Number]] | None = Field(
        default=None, description="Positions"
    )


class LinkEnd(JsonObject):
    container_id: str
    linked_object: Literal["container", "mark"] | None = None
    side: Literal["left", "right", "top", "bottom", "center"] | None = None


class Layout(JsonObject):
    x: AxisRule | None = None
    y: AxisRule | None = None
    angle: AxisRule | None = None
    radius: AxisRule | None = _also("radius", "redius")
    source: list[LinkEnd | str] | LinkEnd | str | None = None
    target: list[LinkEnd | str] | LinkEnd | str | None = None
    link_values: list[Annotated[list[str], Field(min_length=2, max_length=2)]] | None = None


class MarkSpecification(JsonObject):
    mark_type: MarkType | None = None
    is_link_mark: bool | None = None
    link_mark_type: LinkType | None = None
    group_link_direction: str | None = None
    link_number: Count | None = None
    is_width_encoded_data: bool | None = None
    node_use_once: bool | None = None
    is_fully_connected: bool | None = None
    is_bipartite: bool | None = None


class StyleScale(JsonObject):
    scale: Annotated[_Scale, _spelled(_Scale, fixed="fix", ordinal="ordinal_primary")] | None = None
    fix: Scalar | None = None
    linear: list[Scalar] | None = None
    options: list[Scalar | None] | None = None
    ref: str | None = Field(default=None, description="A palette in `color_scales`")


Style = StyleScale | list[Scalar | None] | Scalar | None


class Cluster(JsonObject):
    weight: Size = 1
    center: Pair
    spread: Pair | Size = 10
    correlation: Annotated[float, Field(ge=-1, le=1)] = 0


class PositionGenerator(JsonObject):
    type: Literal["gaussian_mixture"] = "gaussian_mixture"
    seed: int | str = 0
    background_weight: Size = 0
    clusters: list[Cluster] = []
    outliers: list[Pair | dict[Literal["x", "y"], Number]] = []


class DataRef(JsonObject):
    """Binds positions (`x`) and sizes (`x_size`) to the fields of a data source."""

    source: str
    x: str | None = None
    y: str | None = None
    angle: str | None = None
    radius: str | None = None
    x_size: str | None = None
    y_size: str | None = None
    angle_size: str | None = None
    radius_size: str | None = None


class TemplateSpec(JsonObject):
    """How many instances a template has, and where they lie in its box."""

    container_id: str | None = None
    data_structure: DataStructure
    layout_specification: Layout | None = None


class LeafSpec(JsonObject):
    """The marks of one leaf."""

    container_id: str | None = None
    mark_specification: MarkSpecification | None = None
    data_structure: DataStructure | None = None
    layout_specification: Layout | None = None
    non_layout_specification: dict[str, Style] | None = None
    data_ref: DataRef | None = None
    position_generator: PositionGenerator | None = None
    instance_position_generators: list[PositionGenerator] | None = None


class FieldGenerator(JsonObject):
    type: Literal["uniform", "sequence", "jitter"]
    min: Number = 0
    max: Number = 100
    start: Number = 0
    step: Number = 1
    amount: Size = 0


class SourceField(JsonObject):
    values: list[Number] | None = None
    generator: FieldGenerator | None = None


class DataSource(JsonObject):
    count: Count | None = None
    fields: dict[str, SourceField]


class Guide(JsonObject):
    visible: bool | None = None
    x: bool | None = None
    y: bool | None = None
    angle: bool | None = None
    radius: bool | None = None
    grid: bool | None = None


class Metadata(JsonObject):
    generation_seed: str | None = None


class Document(Container):
    """A ReVis document: the root container, with the specifications of all that it holds."""

    model_config = ConfigDict(title="ReVis document")

    data_specification: dict[str, LeafSpec | None]
    template_data_specification: dict[str, TemplateSpec | None] | None = None
    color_scales: dict[str, list[str]] | None = None
    data_sources: dict[str, DataSource] | None = None
    data_mode: Literal["reference", "generated"] | None = None
    coordinate_guides: dict[str, Guide | None] | None = None
    metadata: Metadata | None = None
    view_data: dict[str, Any] | None = Field(
        default=None, description="Marks as they were last drawn"
    )


PARTS: dict[str, type[JsonObject]] = {
    "document": Document,
    "tree": Container,
    "template": TemplateSpec,
    "leaf": LeafSpec,
}


def json_schema(part: str = "document") -> dict[str, Any]:
    """The JSON Schema of a `document`, or of its `tree`, a `template` spec or a `leaf` spec."""
    schema = PARTS[part].model_json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema}
