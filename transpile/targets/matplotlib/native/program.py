"""The statements that come before any drawing, and the names in them."""

from collections.abc import Hashable, Mapping
from functools import cached_property

from transpile.core.diagnostics import Span
from transpile.core.text import longest_line, text_width, wrap
from transpile.ir import view as v
from transpile.ir.build import lift, number_of, text_of
from transpile.ir.expr import Column, Const, Expr, Var
from transpile.ir.schema import schemas
from transpile.ir.walk import found, mentions
from transpile.targets.native import Plan
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Binding, Code
from transpile.targets.python.frames import Frames

POINTS = 0.72
"""In a pixel, at matplotlib's usual 100 dots an inch."""
FONT_SIZE = 14
"""matplotlib's usual one, in pixels."""

SURPLUS = 1.05
"""By which `text_width` errs on the safe side."""
_IMPORTS = """
import math
import textwrap
from itertools import cycle, product
import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    BoundaryNorm, CenteredNorm, FuncNorm, LinearSegmentedColormap, ListedColormap, LogNorm,
    Normalize, PowerNorm, SymLogNorm, to_rgba, to_rgba_array,
)
from matplotlib.lines import Line2D
from matplotlib.markers import MarkerStyle
from matplotlib.patches import Patch
from matplotlib.patheffects import withStroke
from matplotlib.ticker import (
    EngFormatter, FuncFormatter, LogLocator, MaxNLocator, NullFormatter, PercentFormatter,
)
"""


def number(value: float, digits: int = 3) -> str:
    return literal(round(float(value), digits))


def keywords(**values: object) -> str:
    return "".join(f", {name}={value}" for name, value in values.items() if value is not None)


def source(code: Code | None) -> str | None:
    return None if code is None else code.text


def given(values: Mapping[str, str | None]) -> dict[str, str | None]:
    return {name: value for name, value in values.items() if value is not None}


def in_points(pixels: Code, factor: float = POINTS) -> Code:
    try:
        return Code(number(float(pixels.text) * factor, 1))
    except ValueError:
        text = f"{number(factor)} * {pixels.at(Binding.UNARY)}"
        return Code(text, pixels.vector, Binding.PRODUCT)


class Locals:
    """`local.rows` is "rows", unless a table or a param has that name."""

    def __init__(self, frames: Frames) -> None:
        self._frames, self._names = frames, dict[Hashable, str]()

    def __getattr__(self, name: str) -> str:
        if name.startswith(("_", "jinja")):
            raise AttributeError(name)
        return self(name, name)

    def __call__(self, key: Hashable, *preferred: str) -> str:
        if key not in self._names:
            self._names[key] = self._frames.names.fresh(*preferred)
        return self._names[key]


class Program:
    """Its statements run in this order: `tidying`, `domains`, `arranging`."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.view = plan, plan.view
        self.frames = Frames(plan, ["ax"], ["matplotlib/native"], _IMPORTS)
        self.local = Locals(self.frames)
        self.schemas = schemas(plan.view.definitions)
        self.tidying: list[str] = []
        self.tidied: dict[object, str] = {}
        self.domains: list[str] = []
        self.arranging: list[str] = []
        self.finishing: list[str] = []
        self.size = plan.view.page.size
        self.shares_axes = False
        self.wrapped: dict[str, int] = {}
        """The letters in a line of a legend's labels, by the name of its scale."""
        self.whole_titles: dict[str, str] = {}

    def scale_of(self, encoding: v.Encoding | None) -> v.ScaleDef | None:
        return self.view.scale(encoding.scale) if encoding and encoding.scale else None

    def lacks(self, what: str, span: Span) -> None:
        self.plan.gap(f"native matplotlib leaves out {what}", span)

    def code(self, expr: Expr, table: str | None = None) -> Code:
        """One value. Its aggregates cover the `table`, or else the chart's."""
        table = table or self.view.root.table
        reads = table and mentions(expr, Column, v.Reduce)
        return self.frames.single(expr, self.frames.variable(table) if table and reads else "")

    def option(self, expr: Expr, scale: v.ScaleDef) -> Code:
        uses = self.plan.uses(scale)
        return self.code(expr, uses[0][0].source.table if uses else None)

    def estimate(self, expr: Expr, otherwise: float = 0.0) -> float:
        """Under the default options."""
        if (known := number_of(expr)) is not None:
            return known
        if mentions(expr, Column, v.Reduce, v.Whole):
            return otherwise
        return float(self.plan.evaluator.value(expr) or 0.0)

    def text(self, expr: Expr, code: Code | None = None) -> str:
        """Words for matplotlib, which would take those between two `$` for mathematics."""
        if (words := text_of(expr)) is not None:
            return quote(words.replace("$", r"\$") if self.has_dollars(expr) else words)
        code = self.code(expr) if code is None else code
        return self.escaped(code) if self.has_dollars(expr) else code.text

    def fitted(self, expr: Expr, room: float, size: float) -> str:
        """In lines of at most `room` pixels."""
        whole = self.text(expr)
        words = (
            text_of(expr) if mentions(expr, Column, v.Reduce) else self.plan.evaluator.value(expr)
        )
        if not words or (width := size * text_width(words) / SURPLUS) <= room:
            return whole
        letters = max(6, int(longest_line(words) * room / width))
        if text_of(expr) is None:
            return f"textwrap.fill({whole}, {letters})"
        lines = self.text(lift(wrap(words, letters)))
        self.whole_titles[lines] = whole
        return lines

    def escaped(self, words: Code) -> str:
        return f'{words.atom}.replace("$", r"\\$")'

    def has_dollars(self, expr: Expr) -> bool:
        parts = [*found(Const, expr), *(var for var in found(Var, expr) if var.type == "text")]
        words = "".join(str(self.plan.evaluator.value(part)) for part in parts)
        in_rows = any(column.name in self._columns_with_dollars for column in found(Column, expr))
        # A cell that ends in a backslash would be taken to escape the dollar after it.
        after_text = any(column.type == "text" for column in found(Column, expr))
        return in_rows or words.count("$") > (0 if after_text else 1) or "\\$" in words

    @cached_property
    def _columns_with_dollars(self) -> set[str]:
        names = {marks.source.table for marks in self.plan.marks} | {self.view.root.table}
        return {
            column
            for name in filter(None, names)
            for column, kind in self.schemas[name].items()
            if kind == "text" and any("$" in cell for cell in self.cells(name, column))
        }

    def cells(self, table: str, column: str) -> list[str]:
        rows = self.plan.evaluator.table(table)
        return list(self.plan.evaluator.cells(Column(name=column, type="text"), rows))

    def font(self, font: v.FontDef) -> dict[str, str | None]:
        """As a Text takes it."""
        weight = {True: '"bold"', False: '"normal"', None: None}[font.bold]
        return given(
            {
                "size": number(font.size * POINTS, 1) if font.size else None,
                "color": self.code(font.fill).text if font.fill else None,
                "weight": weight,
                "family": self.family(font.fonts),
            }
        )

    def family(self, fonts: tuple[str, ...] | None) -> str | None:
        if not fonts:
            return None
        return quote(fonts[0]) if len(fonts) == 1 else f"[{', '.join(map(quote, fonts))}]"
