"""Axes, legends and headings. None stands for what the spec leaves open."""

from transpile.core.diagnostics import Span
from transpile.ir.base import Model
from transpile.ir.expr import Expr
from transpile.ir.nodes import AxisExtras, Pen, Side, TextStyle
from transpile.ir.selections import Pick
from transpile.ir.tables import Location


class FontDef(Model):
    size: float | None = None
    fill: Expr | None = None
    bold: bool | None = None
    fonts: tuple[str, ...] | None = None

    def over(self, usual: TextStyle) -> TextStyle:
        return usual.replace(**{name: value for name, value in self if value is not None})


class PenDef(Model):
    color: Expr | None = None
    width: float | None = None
    dash: tuple[float, ...] | None = None

    def over(self, usual: Pen) -> Pen:
        return usual.replace(**{name: value for name, value in self if value is not None})


class Heading(Model):
    text: Expr
    font: FontDef = FontDef()
    align: str | None = None
    dx: float = 0.0
    dy: float = 0.0
    gap: float = 0.0
    over_plot: bool = False
    span: Location = Span()


class Guide(Model):
    """`title` stands in for the scale's, and is empty for none.

    `label` is a text, which reads the column `value`; `format` is a d3 format. At most one is set.
    A guide is `customised` if the spec gives it any property.
    """

    hidden: bool = False
    customised: bool = False
    title: Expr | None = None
    format: str | None = None
    label: Expr | None = None
    label_font: FontDef = FontDef()
    title_font: FontDef = FontDef()
    room: float | None = None


class AxisDef(Guide):
    """A hidden axis still has a `tick_count`, to which its scale rounds."""

    side: Side | None = None
    tick_count: Expr | None = None
    tick_values: tuple[Expr, ...] | None = None
    rotate: float | None = None
    grid: bool | None = None
    line: bool | None = None
    tick_marks: bool | None = None
    title_at: str | None = None
    title_offset: float | None = None
    line_pen: PenDef = PenDef()
    grid_pen: PenDef = PenDef()
    tick_color: Expr | None = None
    in_every_cell: bool | None = None
    extras: AxisExtras | None = None


class LegendDef(Guide):
    """A click on an entry sets the selections of its `picks`."""

    picks: tuple[Pick, ...] = ()
    position: str | None = None
    direction: str | None = None
    swatch: str | None = None
    swatch_size: tuple[float, float] | None = None
    swatch_color: Expr | None = None
    label_gap: float | None = None
    step: float | None = None
    length: float | None = None
    tick_count: int | None = None
    dx: float = 0.0
    dy: float = 0.0
