"""Marks in the page's own space: as Vega-Lite's marks where they can be, and else as paths."""

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, lift, present, times
from transpile.ir.expr import NO_PAINT, ONE, TRUE, ZERO, Expr
from transpile.ir.nodes import IDENTITY, Transform
from transpile.ir.passes import paths, series
from transpile.ir.passes.builder import Rows
from transpile.ir.passes.flatten import Leaf, Place, settle
from transpile.ir.passes.placement import Placement
from transpile.targets.vegalite.nodes import Picture


def placed(rows: Rows, mark: m.Mark, place: Place) -> tuple[m.Mark, Placement]:
    """The mark without its transform, and where that and those around it put it."""
    if isinstance(mark, m.Series):
        mark = series.styled_by_first_row(rows, mark, place.keys)
    placement = settle(rows, place.placement).then(mark.transform)
    if isinstance(mark, m.Text) or mark.paint.stroke != NO_PAINT:
        # Vega would still stroke what is scaled to nothing.
        sizes = placement.scale_x, placement.scale_y
        rows.then(t.Filter(test=all_of(call("ne", size, 0) for size in sizes)))
    return mark.replace(transform=IDENTITY, table=None), placement


def as_shape(rows: Rows, mark: m.Mark, placement: Placement) -> paths.Shape:
    rows.then(t.Filter(test=all_of(map(present, paths.factors(placement)))))
    if isinstance(mark, m.Series):
        data = series.trace(rows, mark, placement.vector)
        common = {
            name: getattr(mark, name) for name in ("name", "role", "span", "paint", "tooltip")
        }
        return paths.Shape(**common, x=placement.x, y=placement.y, data=data)
    mark = _keep_drawn(rows, mark)
    return paths.to_shape(mark, placement)


def page_path(leaf: Leaf, rows: Rows) -> tuple[m.Mark, Expr]:
    """The path text of each instance in page pixels. The rows lose those that are not drawn."""
    assert isinstance(leaf.node, m.Mark)
    mark, placement = placed(rows, leaf.node, leaf.place)
    rows.then(t.Filter(test=all_of(map(present, paths.factors(placement)))))
    if isinstance(mark, m.Series):
        return mark, series.trace(rows, mark, placement.point)
    mark = _keep_drawn(rows, mark)
    return mark, paths.outline(mark, placement.point)


def _keep_drawn(rows: Rows, mark: m.Mark) -> m.Mark:
    if isinstance(mark, m.Arc):  # Its outline mentions each of these dozens of times.
        ends = {name: getattr(mark, name) for name in ("angle", "angle2", "radius", "radius2")}
        varying = {name: end for name, end in ends.items() if rows.builder.reads(end)}
        mark = mark.replace(**{name: rows.let(name, end) for name, end in varying.items()})
    if (test := all_of([*map(present, paths.geometry(mark)), paths.has_area(mark)])) != TRUE:
        rows.then(t.Filter(test=test))
    return mark


def on_page(rows: Rows, mark: m.Mark, placement: Placement) -> m.Mark:
    size = call("abs", placement.scale_x)
    match mark:
        case m.Text():
            return _text(mark, placement)
        case m.Image():
            url = rows.builder.value(mark.asset, lift(asset_url(rows, mark)))
            return _moved(Picture(**{**vars(mark), "asset": ""}, url=url), placement)
        case m.Rule():
            return _moved(mark, placement)
        case m.Rect() if mark.corners:
            if placement.upright and placement.scale_x == placement.scale_y == ONE:
                return _moved(mark, placement)
        case m.Rect() if placement.upright and (placement.uniform or mark.corner_radius == ZERO):
            return _moved(mark, placement).replace(corner_radius=times(mark.corner_radius, size))
        case m.Circle() if placement.uniform:
            return _moved(mark, placement).replace(r=mark.r * size)
        case m.Arc() if placement.uniform:
            turn = placement.rotate + call("if", call("lt", placement.scale_x, 0), 180, 0)
            angles = {"angle": mark.angle + turn, "angle2": mark.angle2 + turn}
            radii = {"radius": times(mark.radius, size), "radius2": times(mark.radius2, size)}
            return _moved(mark, placement).replace(**angles, **radii)
        case m.Series() if _vega_draws(mark, placement):
            return _moved(mark, placement)
    return as_shape(rows, mark, placement)


def asset_url(rows: Rows, image: m.Image) -> str:
    url: str = vars(rows.builder.definitions[image.asset])["url"]
    return url


def _moved(mark: m.Mark, placement: Placement) -> m.Mark:
    moved: dict[str, Expr] = {}
    for x, y in (("x", "y"), ("x2", "y2")):
        if hasattr(mark, x):
            moved[x], moved[y] = placement.point(getattr(mark, x), getattr(mark, y))
    return mark.replace(**moved)


def _vega_draws(mark: m.Series, placement: Placement) -> bool:
    any_way_round = mark.closed or mark.curve in ("linear", "cardinal")
    if isinstance(mark, m.Area):
        level = mark.x == mark.x2 if mark.along == "x" else mark.y == mark.y2
        stairs = mark.curve in m.STEP_SHARES and mark.along == "x"
        known = any_way_round or mark.curve == "monotone" or stairs
        return level and known and placement.upright and not mark.closed
    return any_way_round or (placement.upright and mark.along == "x" and mark.curve != "bump")


def _text(mark: m.Text, placement: Placement) -> m.Text:
    """The anchor goes into the transform, and x and y become offsets from it."""
    size = call("abs", placement.scale_y)
    if size != ONE:  # Vega would round the baseline's shift after scaling.
        mark = mark.replace(y=mark.y + mark.shift, baseline="alphabetic")
    x, y = placement.point(mark.x, mark.y)
    turn = placement.rotate + call("if", call("lt", placement.scale_y, 0), 180, 0)
    anchor = Transform(x=x, y=y, rotate=turn)
    return mark.replace(x=ZERO, y=ZERO, font_size=mark.font_size * size, transform=anchor)
