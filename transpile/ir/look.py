"""How a chart looks where its spec is silent."""

from collections.abc import Callable

from transpile.core import colors
from transpile.ir.build import call, lift, when
from transpile.ir.expr import Expr
from transpile.ir.nodes import LABEL_PADDING, TICK_SIZE, Pen, TextStyle

LABEL_OFFSET = TICK_SIZE + LABEL_PADDING
LEGEND_GAP = 16

# On a light page and on a dark one, where grids are translucent so as to take its hue.
_INKS = {
    "title_ink": ("#222222", "#f5f5f5"),
    "ink": (colors.INK, "#e8e8e8"),
    "label_ink": ("#555555", "#d0d0d0"),
    "muted_ink": (colors.MUTED, "#bdbdbd"),
    "line_ink": (colors.AXIS_LINE, "#a0a0a0"),
    "grid_ink": (colors.GRID, "#ffffff26"),
    "ring_ink": ("#dddddd", "#ffffff33"),
}


class Look:
    """The default inks and styles on a page. `named` may give an expression a variable."""

    def __init__(
        self, background: Expr, named: Callable[[str, Expr], Expr] = lambda name, value: value
    ) -> None:
        dark = named("dark_page", call("is_dark", background))
        inks = {name: named(name, when(dark, pair[1], pair[0])) for name, pair in _INKS.items()}
        self.ink, self.muted = inks["ink"], inks["muted_ink"]
        self.headings = {
            "title": TextStyle(size=16, fill=inks["title_ink"], bold=True),
            "subtitle": TextStyle(size=12, fill=self.muted),
            "caption": TextStyle(size=10, fill=self.muted),
        }
        self.frame_title = TextStyle(size=12, fill=self.ink, bold=True)
        self.axis_label = TextStyle(size=11, fill=inks["label_ink"])
        self.axis_title = self.legend_label = TextStyle(size=11, fill=self.ink)
        self.legend_title = TextStyle(size=11, fill=self.ink, bold=True)
        self.line = Pen(color=inks["line_ink"])
        self.grid = Pen(color=inks["grid_ink"])
        self.polar_grid = Pen(color=inks["ring_ink"])


ON_WHITE = Look(lift("white"))
