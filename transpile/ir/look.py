"""How a chart looks where its spec is silent."""

from transpile.core import colors
from transpile.ir.nodes import LABEL_PADDING, TICK_SIZE, TextStyle

HEADING_STYLES = {
    "title": TextStyle(size=16, fill="#222222", bold=True),
    "subtitle": TextStyle(size=12, fill=colors.MUTED),
    "caption": TextStyle(size=10, fill=colors.MUTED),
}
LABEL_STYLE = TextStyle(size=11, fill="#555555")
TITLE_STYLE = TextStyle(size=11, fill=colors.INK)
LABEL_OFFSET = TICK_SIZE + LABEL_PADDING
LEGEND_GAP = 16
