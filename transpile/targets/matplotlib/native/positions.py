"""How the values of a position become coordinates of an Axes."""

from collections.abc import Mapping
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import Expr
from transpile.targets.python.code import Binding, Code

BAND = 0.8
"""The share of its band that a bar fills, for matplotlib as for vizc."""


@dataclass(frozen=True)
class Place:
    """Where a figure is drawn: on the Axes `ax`, or else on the (sub)figure `parent`.

    `size` is in pixels, with the axes. `cell` has the variables of the facets around it. Axes that
    are `joined` find each other by the name of their scale, as they lie in several subfigures.
    """

    ax: str
    parent: str
    size: tuple[float, float]
    cell: Mapping[Expr, Code] = field(default_factory=dict)
    joined: bool = False
    labelled: tuple[float, float] = (1, 1)
    """The share of the room for axes that each Axes has to give."""


@dataclass(frozen=True)
class Position:
    """Without a `scale`, the Axes runs from 0 to 1, over about `pixels`.

    Categories lie at 0, 1, 2… in the order of the Index `categories`; if they are `named`,
    matplotlib knows that order. An angle is multiplied by `unit`, after `start` is added.
    """

    channel: str
    scale: v.ScaleDef | None
    pixels: float
    categories: str = ""
    count: int = 1
    named: bool = False
    unit: str = ""
    start: str = ""
    full_circle: bool = False
    turn: str = ""
    ends: str = ""
    offset: float = 0.0
    radii: tuple[float, float] = (0.0, 1.0)

    @property
    def axis(self) -> str:
        return "x" if self.channel in ("x", "angle") else "y"

    @property
    def band(self) -> float:
        padding = self.scale and self.scale.type == "band" and self.scale.padding
        return 1 - (number_of(padding[0]) or 0) if padding else BAND

    def place(self, value: Code, *, numeric: bool = False, counted: bool = False) -> Code:
        """If it is to be `numeric`, it is no name. One that is `counted` is a category's number."""
        if self.categories and not counted and (numeric or not self.named):
            method = "get_indexer" if value.vector else "get_loc"
            value = Code(f"{self.categories}.{method}({value})", value.vector)
        if self.start:
            value = Code(f"{value.at(Binding.SUM)} {self.start}", value.vector, Binding.SUM)
        value = self.extent(value)
        turned = f"{value} + np.radians({self.offset:g})"
        return Code(turned, value.vector, Binding.SUM) if self.offset else value

    def extent(self, length: Code) -> Code:
        if not self.unit or length.text in ("0", "1"):
            return Code(self.unit) if self.unit and length.text == "1" else length
        return Code(f"{length.at(Binding.PRODUCT)} * {self.unit}", length.vector, Binding.PRODUCT)
