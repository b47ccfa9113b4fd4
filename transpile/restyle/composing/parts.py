"""What a design is made of, whatever rows it shows."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

Role = Literal["category", "length", "stack", "share", "free", "run", "span", "fixed"]
AMOUNTS = ("length", "stack", "share")
LENGTHS = {"x": "width", "y": "height"}
OTHER = {"x": "y", "y": "x", "angle": "radius", "radius": "angle"}


class Box(NamedTuple):
    """In the design's pixels, with y running down."""

    x: tuple[float, float]
    y: tuple[float, float]

    def ends(self, axis: str) -> tuple[float, float]:
        return self.x if axis == "x" else self.y

    def length(self, axis: str) -> float:
        low, high = self.ends(axis)
        return high - low

    def overlap(self, other: "Box", axis: str) -> float:
        """The share of the shorter of the two that they have in common."""
        (a, b), (c, d) = self.ends(axis), other.ends(axis)
        shorter = min(b - a, d - c)
        common = min(b, d) - max(a, c)
        return max(0, common / shorter) if shorter > 1e-6 else float(common >= -1e-6)

    @property
    def area(self) -> float:
        return self.length("x") * self.length("y")

    @staticmethod
    def around(boxes: "list[Box]") -> "Box":
        across, down = ([end for box in boxes for end in box.ends(axis)] for axis in "xy")
        return Box((min(across), max(across)), (min(down), max(down)))


@dataclass(frozen=True)
class Axis:
    """What one axis does to a part's marks.

    They stand at even steps (`category`), rise from zero (`length`), pile up (`stack`, or `share`
    to fill the axis), each have a position (`free`) or two (`span`), are joined along it (`run`),
    or all have one place (`fixed`). `key` is the design's column that tells the `count` steps
    apart. `gap` is the share of a step left empty, and `dodge` the key that divides a step.
    """

    role: Role
    key: str | None = None
    count: int = 1
    gap: float = 0
    reverse: bool = False
    centred: bool = False
    dodge: str | None = None
    dodge_gap: float = 0


@dataclass(frozen=True)
class Varying:
    """A property that differs from mark to mark: along a `ramp`, or else by the design's `key`."""

    key: str | None
    outputs: tuple[str | float, ...]
    ramp: bool = False
    count: int = 1


@dataclass(frozen=True, eq=False)
class Template:
    """Copies of the parts within it, told apart by the design's `keys`.

    `box` holds them all, and `cell` is one of them, from (0, 0). A polar one has no `axes`.
    """

    keys: tuple[str, ...]
    count: int
    box: Box
    cell: Box
    axes: Mapping[str, Axis]
    name: str | None = None
    outer: "Template | None" = None


@dataclass(frozen=True, eq=False)
class Part:
    """A leaf of the design. `mark` is one of the language's, and `count` its rows in one copy.

    In a template, `box` lies in the `cell`. A polar part's box is the square of its whole figure,
    in which it covers `angles` (degrees) and `radii` (shares of the rim). `look` has the properties
    that all its marks have alike. `series` is the number of its lines or areas. A link has the
    `ends` that it joins, which are the `alias` of a part or the `name` of a template.
    """

    name: str
    mark: str
    box: Box
    axes: Mapping[str, Axis]
    count: int = 1
    template: Template | None = None
    angles: tuple[float, float] | None = None
    radii: tuple[float, float] = (0, 1)
    look: Mapping[str, str | float] = field(default_factory=dict)
    varying: Mapping[str, Varying] = field(default_factory=dict)
    curve: str | None = None
    closed: bool = False
    series: int = 1
    alias: str | None = None
    ends: tuple[str, str] | None = None
    shape: str | None = None
    label: str = ""
    """Its id in the document."""

    @property
    def polar(self) -> bool:
        return self.angles is not None

    @property
    def colour(self) -> Varying | None:
        return self.varying.get("fill") or self.varying.get("stroke")

    @property
    def is_decoration(self) -> bool:
        """A backdrop, a baseline or a hub: one mark that stands for no value."""
        return self.mark != "link" and all(axis.role == "fixed" for axis in self.axes.values())

    def axis_with(self, *roles: str) -> str | None:
        return next((name for name, axis in self.axes.items() if axis.role in roles), None)
