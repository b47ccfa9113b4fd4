"""What the templates are given. Every text in here is JavaScript, with users' words quoted."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.printer import one_line


class Options(dict[str, str]):
    """Code by the option's name. It prints as the inside of an object literal."""

    @classmethod
    def of(cls, values: Mapping[str, js.Like]) -> Options:
        return cls({name: one_line(js.lift(value)) for name, value in values.items()})

    def __str__(self) -> str:
        return ", ".join(name if name == code else f"{name}: {code}" for name, code in self.items())


@dataclass(frozen=True)
class Each:
    """`values.map((parameters) => …)`"""

    values: str
    parameters: str


@dataclass(frozen=True)
class Grouping:
    """`kind` and `axis` spell one of Plot's transforms, such as `groupX` or `bin`."""

    kind: str
    axis: str
    reducers: Options


@dataclass(frozen=True)
class Mark:
    """`kind` names its macro. It `stacks` along "X" or "Y" only if Plot's mark would not.

    A frame's title is of `only_first` row. With `each`, there is a mark for each of some values.
    """

    kind: str
    axis: str
    rows: str
    options: Options
    grouping: Grouping | None = None
    stacks: str = ""
    only_first: bool = False
    each: Each | None = None


@dataclass(frozen=True)
class Scale:
    """`key` is Plot's name for it. `guide` has the options of its axis, or of its `legend`."""

    key: str
    options: Options
    guide: Options
    legend: bool = False


@dataclass(frozen=True)
class Plot:
    """`options` are its size and margins."""

    options: Options
    scales: tuple[Scale, ...]
    marks: tuple[Mark, ...]
    each: None = None


@dataclass(frozen=True)
class Cells:
    """Facets that are plots of their own."""

    each: Each
    parts: tuple[Plot | Cells, ...]


@dataclass(frozen=True)
class Legend:
    """One that Plot.plot does not draw: of `r`, or of a second `color` scale."""

    key: str
    arguments: tuple[str, ...]
    options: Options = field(default_factory=Options)


@dataclass(frozen=True)
class Figure:
    """One `plot`, or else `subplots`, which find the scales they have in `common` by name.

    `styles` are CSS properties by selector.
    """

    headings: Options
    options: Options
    plot: Plot | None
    subplots: tuple[Plot | Cells, ...]
    common: Mapping[str, Scale]
    swatch_title: str
    legends: tuple[Legend, ...]
    styles: Mapping[str, Options]

    @property
    def is_finished(self) -> bool:
        """Whether Plot.plot leaves nothing to add."""
        return not (self.swatch_title or self.legends or self.styles)


@dataclass(frozen=True)
class Function:
    """`statements` prepare the rows. `sections` follow the function: helpers, then rows."""

    title: str
    data: str
    options: tuple[str, ...]
    statements: str
    sections: tuple[str, ...]
    uses_d3: bool
