"""What the templates get. Every string is Python code, in which users' text is quoted already."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import field

from transpile.core.classes import dataclass

Keywords = Mapping[str, str | None]
"""Keyword arguments of matplotlib's. One that is None is left out."""


@dataclass(frozen=True)
class Loop:
    names: str
    over: str


@dataclass(frozen=True)
class Mark:
    """`kind` names its macro. `setup` and `finish` surround the `loop`; `inside` opens it."""

    kind: str
    ax: str
    at: Keywords
    style: Keywords
    setup: Sequence[str] = ()
    loop: Loop | None = None
    inside: Sequence[str] = ()
    finish: Sequence[str] = ()


@dataclass(frozen=True)
class Scale:
    """`kind` names its macro. It sets up an `axis` of `ax`, or else defines `name`."""

    kind: str
    ax: str = ""
    axis: str = ""
    name: str = ""
    domain: str = ""
    range: str = ""
    options: Keywords = field(default_factory=dict)


@dataclass(frozen=True)
class Axis:
    """`name` is x or y. `side` is given only if it is not the usual one."""

    ax: str
    name: str
    spine: str
    hidden: bool = False
    side: str | None = None
    setup: Sequence[str] = ()
    ticks: str | None = None
    labels: str | None = None
    locator: str | None = None
    formatter: str | None = None
    minor_formatter: str | None = None
    grid: bool | None = None
    title: str | None = None
    tick_style: Keywords = field(default_factory=dict)
    label_style: Keywords = field(default_factory=dict)
    grid_style: Keywords = field(default_factory=dict)
    title_style: Keywords = field(default_factory=dict)
    spine_style: Keywords = field(default_factory=dict)


@dataclass(frozen=True)
class Legend:
    """Of the labelled artists; or, in a `loop`, of stand-ins from the macro that `handle` names.

    One that is `named` is used later, and one that is `kept` must outlive the next on its Axes.
    """

    parent: str
    title: str | None
    style: Keywords
    handle: str | None = None
    handle_style: Keywords = field(default_factory=dict)
    loop: Loop | None = None
    setup: Sequence[str] = ()
    title_color: str | None = None
    named: bool = False
    kept: bool = False
    kind: str = "legend"


@dataclass(frozen=True)
class Colorbar:
    parent: str
    axes: str
    norm: str
    cmap: str
    title: str | None
    style: Keywords
    tick_style: Keywords
    title_style: Keywords
    named: bool = False
    kind: str = "colorbar"


@dataclass(frozen=True)
class Heading:
    """`kind` names its macro. One that is attached to another artist has a `place`."""

    kind: str
    parent: str
    text: str
    style: Keywords = field(default_factory=dict)
    place: str = ""
    named: bool = False


Guide = Legend | Colorbar | Heading


@dataclass(frozen=True)
class Panel:
    """One Axes. `scales` come before the marks and `limits` after. A twin is `made_by` a call."""

    ax: str
    subplot: Keywords
    setup: Sequence[str]
    scales: Sequence[Scale]
    marks: Sequence[Mark]
    limits: Sequence[Scale]
    axes: Sequence[Axis]
    properties: Keywords
    guides: Sequence[Guide] = ()
    twins: Sequence[Panel] = ()
    made_by: str = ""
    kind: str = "panel"


@dataclass(frozen=True)
class Facets:
    """The array `name` has a place for each `cell`. Those from `spare` on stay empty."""

    parent: str
    name: str
    shape: str
    options: Keywords
    setup: Sequence[str]
    loop: Loop
    cell: Figure
    spare: str | None
    finish: Sequence[str]
    kind: str = "facets"


@dataclass(frozen=True)
class Mosaic:
    """`cells` have a variable, a place and what is drawn there. Without `names`, on subfigures."""

    parent: str
    name: str
    names: str | None
    shape: str
    options: Keywords
    cells: Sequence[tuple[str, str, Figure]]
    kind: str = "mosaic"


Figure = Panel | Facets | Mosaic


@dataclass(frozen=True)
class Page:
    figure: Figure
    setup: Sequence[str]
    guides: Sequence[Guide]
    finish: Sequence[str]
