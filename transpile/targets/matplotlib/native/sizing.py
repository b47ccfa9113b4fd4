"""How large the figure is, where the spec does not say."""

import math

from transpile.targets import native as n
from transpile.targets.matplotlib.native.domains import Domains
from transpile.targets.matplotlib.native.shapes import of_rows

Size = tuple[float, float]

_LEAST_PLOT = (130, 90)
_CATEGORY = (12, 16)
_AROUND = (180, 80)
_LARGEST = 1400
_MOST_NAMES = 80


def figure_size(domains: Domains) -> Size:
    """The usual one, or more if panels or names would have too little room in it."""
    page = domains.program.view.page
    if page.sized:
        return page.size
    needed = _needed(domains, domains.program.plan.figure)
    width, height = (
        max(usual, min(_LARGEST, math.ceil((least + around) / 20) * 20))
        for usual, least, around in zip(page.size, needed, _AROUND, strict=True)
    )
    return width, height


def _needed(domains: Domains, figure: n.Figure) -> Size:
    if isinstance(figure, n.Overlay):
        return _needed(domains, figure.plots[0])
    if isinstance(figure, n.Grid):
        sizes = [_needed(domains, cell.figure) for cell in figure.cells]
        width, height = (max(side) + 50 for side in zip(*sizes, strict=True))
        return width * len(figure.widths), height * len(figure.heights)
    if isinstance(figure, n.Facets):
        width, height = _needed(domains, figure.cell)
        for split in figure.splits:
            columns, rows = _shape(domains, split)
            width, height = width * columns, (height + 10) * rows
        return width, height
    names = {"x": 0, "y": 0}
    for scale in map(domains.program.view.scale, figure.panel.scales):
        if scale.discrete and scale.field.type == "text" and scale.axis and not scale.axis.hidden:
            count = len(domains.seen(scale))
            names[scale.channel] = count if count <= _MOST_NAMES else 0
    width, height = (
        max(least, names[axis] * each)
        for axis, least, each in zip("xy", _LEAST_PLOT, _CATEGORY, strict=True)
    )
    return width, height


def _shape(domains: Domains, split: n.Split) -> tuple[int, int]:
    own = (shapes for shapes in domains.layers if split.by in shapes.within.keys)
    shapes = next(own, None)
    count = len(set(domains.sample(shapes, split.by))) if shapes and of_rows(split.by) else 1
    wanted = domains.program.estimate(split.columns) if split.columns else math.ceil(count**0.5)
    columns = max(1, {"row": count, "column": 1}.get(split.layout, int(wanted)))
    return columns, math.ceil(count / columns)
