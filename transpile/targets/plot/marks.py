"""Marks as calls of Plot's mark functions."""

from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.ir import marks as m
from transpile.ir.build import call, column, difference, number_of
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Column, Expr, Scaled
from transpile.ir.walk import columns_in
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.interaction import tooltip_text
from transpile.targets.d3.module import Module, cell_key
from transpile.targets.d3.scales import rows_by_copy
from transpile.targets.d3.shapes import curve_of, font_family, is_stroked, shape_of
from transpile.targets.d3.syntax import ROW, Js
from transpile.targets.plot.facets import Facets
from transpile.targets.plot.gaps import refusal
from transpile.targets.plot.geometry import Geometry, OnScales, Points, in_pixels
from transpile.targets.plot.plan import PlacedMark, Plan
from transpile.targets.plot.scales import PLOT

Options = dict[str, js.Like]

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_CURVES = {"monotone": "monotone-{}", "bump": "bump-{}", "cardinal": "cardinal"}
# Plot's defaults for a stroke's width and cap, where they are not SVG's.
_STROKES = {"dot": (1.5, "butt"), "line": (1.5, "round"), "area": (1, "round"), "text": (3, "butt")}


def beyond_the_root(module: Module, options: Options) -> Options:
    """A text's options without those that it inherits from the plot's style."""
    root = {"fontSize": module.text_style.get("font-size"), "fill": module.text_style.get("fill")}
    return {
        name: value
        for name, value in options.items()
        if root.get(name) is None or js.lift(value) != root[name]
    }


def in_lines(module: Module, text: Expr, rise: float) -> Options:
    """Plot's own lines would be parts of one element, and spaced in its own way."""
    return {"render": module.helper("inLines")(rise)} if m.may_break(text) else {}


@dataclass(frozen=True)
class Call:
    """`scaled` is false for a mark that takes pixels of the page."""

    code: Js
    scaled: bool


class MarkWriter:
    def __init__(
        self, module: Module, plan: Plan, facets: Facets, roles: dict[str, str], placed: PlacedMark
    ) -> None:
        self.module, self.plan, self.facets, self.roles = module, plan, facets, roles
        self.placed, self.mark = placed, placed.mark
        self.translate = Translator(module, placed.table)
        self.scaled = False

    def write(self) -> Call:
        geometry = self._geometry()
        options: Options = {name: self._place(value) for name, value in geometry.channels.items()}
        options |= {"frameAnchor": geometry.anchor} if geometry.anchor else {}
        options |= self._lengths(geometry.pixels)
        options |= self._details(geometry) | self._paint(geometry.constructor)
        options |= {"clip": True} if self.placed.clipped else {}
        if isinstance(self.mark, m.Text) and not is_stroked(self.mark):
            options = beyond_the_root(self.module, options)
        shared = self.facets.channels() if self.scaled and self.placed.faceted else None
        rows = self._rows(options)
        return Call(PLOT.call(geometry.constructor, rows, js.record(options, shared)), self.scaled)

    def _rows(self, options: Options) -> js.Like:
        """A lone text or rule has its one value as its data."""
        if self.placed.table:
            return self.module.name_of(self.placed.table)
        if isinstance(self.mark, m.Text):
            del options["text"]
            return [self.module.brief(self.translate(self.mark.text), self.mark.name)]
        return [js.record({})]

    def _geometry(self) -> Geometry:
        placed, points = self.placed, self._points()
        is_title = self.plan.copies is None and self.mark.role == "title"
        in_frame = placed.framed or placed.clipped or is_title
        if in_frame and (found := OnScales(self.module, self.plan, self.mark).geometry(points)):
            self.scaled = True
            return found
        if placed.faceted:
            if placed.clipped:
                raise refusal("clips", self.mark.span)
            shifts = {f" cell {axis}": self.facets.shift(axis) for axis in self.plan.cells}
            self.translate = replace(self.translate, bound=shifts)
            dx, dy = (column(f" cell {a}") if a in self.plan.cells else ZERO for a in "xy")
            points = [(x + dx, y + dy) for x, y in points]
        return in_pixels(self.mark, points)

    def _points(self) -> Points:
        mark, placement = self.mark, self.placed.placement
        sized = (placement.scale_x, placement.scale_y) != (ONE, ONE)
        turned = placement.rotate != ZERO and isinstance(mark, m.Rect)
        if placement.sheared or turned or (sized and isinstance(mark, m.Text | m.Circle)):
            raise refusal("turned or scaled shapes", mark.span)
        match mark:
            case m.Area():
                points = [(mark.x2, mark.y2), (mark.x, mark.y)]
            case m.Rect() | m.Rule():
                points = [(mark.x, mark.y), (mark.x2, mark.y2)]
            case m.Text():
                points = [(mark.x, mark.y + mark.shift)]
            case m.Circle() | m.Line():
                points = [(mark.x, mark.y)]
            case _:
                points = [(ZERO, ZERO)]
        moved = (placement.point(x, y) for x, y in points)
        return [(difference(x, ZERO), difference(y, ZERO)) for x, y in moved]

    def _place(self, value: Expr) -> Js:
        return self._channel(value) if self.scaled else js.of_row(self.translate.pixels(value))

    def _lengths(self, lengths: dict[str, Expr]) -> Options:
        return {name: self.translate.pixels(v) for name, v in lengths.items() if v != ZERO}

    def _channel(self, value: Expr, translate: Translator | None = None) -> Js:
        """Plot takes a column by its name, and a constant text only from a function."""
        code = (translate or self.translate)(value)
        if isinstance(value, Column) and code == ROW.dot(cell_key(value.name)):
            return js.lift(cell_key(value.name))
        return js.of_row(code) if value.type == "number" else js.callback(code)

    def _styled(self, value: Expr, role: str = "") -> Js:
        """A constant, or a channel that goes through the scale in this role or through none."""
        translate = self._first_row() if self._varies_in_series(value) else self.translate
        if self.scaled and isinstance(value, Scaled) and self.roles.get(role) == value.scale:
            # Named, because Plot would take categories such as "orange" for colours.
            channel = self._channel(value.value, translate)
            plain = role == "r" and self.plan.varies(value)
            return channel if plain else js.record({"value": channel, "scale": role})
        code = translate(value)
        if role == "color" or not js.mentions(code):
            return js.of_row(code)
        return self.module.helper("unscaled")(js.callback(code))

    def _varies_in_series(self, value: object) -> bool:
        """Plot would cut a series wherever its paint changes."""
        return isinstance(self.mark, m.Series) and not {*columns_in(value)} <= {
            *self._series_keys()
        }

    def _series_keys(self) -> tuple[Column, ...]:
        assert isinstance(self.mark, m.Series)
        copies = self.plan.copies
        return (*(copies.keys if copies and self.placed.faceted else ()), *self.mark.series)

    def _first_row(self) -> Translator:
        if self.placed.table is None:
            return self.translate
        rows = rows_by_copy(self.module, self.placed.table, self._series_keys())(ROW)
        return replace(self.translate, row=rows.at(0))

    def _constant(self, value: Expr) -> Js:
        if self.plan.varies(value):
            raise refusal("dashes or corners that vary", self.mark.span)
        return self.translate(value)

    def _details(self, geometry: Geometry) -> Options:
        mark, placement = self.mark, self.placed.placement
        turn: Options = {}
        if placement.rotate != ZERO:
            turn["rotate"] = js.of_row(self.translate(placement.rotate))
        match mark:
            case m.Rect() if mark.corners:
                radii = self._constant(mark.corner_radius)
                return {"render": self.module.helper("withCorners")(radii)}
            case m.Rect() if mark.corner_radius != ZERO:
                return {"r": self._constant(mark.corner_radius)}
            case m.Circle():
                kept: Options = {"sort": None} if self.plan.varies(mark.r) else {}
                return {"r": self._styled(mark.r, "r"), **kept}
            case m.Path():
                return {"symbol": self._symbol(mark), **turn}
            case m.Text():
                return self._text(mark, geometry.anchor) | turn
            case m.Series():
                return self._series(mark)
        return {}

    def _symbol(self, mark: m.Path) -> Js:
        placement = self.placed.placement
        factors = [] if placement.scale_x == placement.scale_y == ONE else [placement.scale_x]
        factors += [] if placement.uniform else [placement.scale_y]
        outline = shape_of(mark, self.translate).attributes["d"]
        symbol = self.module.helper("symbolOf")(outline, *map(self.translate, factors))
        return self.module.helper("unscaled")(js.callback(symbol))

    def _text(self, mark: m.Text, anchor: str) -> Options:
        options: Options = {"text": self._channel(mark.text)}
        implied = next((side for side in ("left", "right") if anchor.endswith(side)), "center")
        if mark.align != implied:
            options["textAnchor"] = _ANCHORS[mark.align]
        options |= {"lineAnchor": "bottom", "fontSize": js.of_row(self.translate(mark.font_size))}
        options |= {"fontFamily": font_family(mark.fonts)} if mark.fonts else {}
        options |= {"fontWeight": "bold"} if mark.bold else {}
        options |= in_lines(self.module, mark.text, mark.rise)
        return options | ({"fontStyle": "italic"} if mark.italic else {})

    def _series(self, mark: m.Series) -> Options:
        keys = mark.series if self.scaled else self._series_keys()
        options: Options = {"z": self._channel(keys[0]) if keys else None}
        if len(keys) > 1:
            together = js.Name("JSON").call("stringify", [self.translate(key) for key in keys])
            options["z"] = js.callback(together)
        if mark.closed:
            options["curve"] = "cardinal-closed" if mark.curve == "cardinal" else "linear-closed"
        elif mark.curve in m.STEP_SHARES:
            named = mark.curve.replace("_", "-")
            options["curve"] = curve_of(mark, self.translate) if mark.along == "y" else named
        elif mark.curve in _CURVES:
            options["curve"] = _CURVES[mark.curve].format(mark.along)
        return options

    def _paint(self, constructor: str) -> Options:
        mark, paint, options = self.mark, self.mark.paint, Options()
        hollow = isinstance(mark, m.Rule) or (isinstance(mark, m.Line) and not mark.closed)
        if not hollow:
            options["fill"] = self._styled(paint.fill, "color")
            options |= self._amount("fillOpacity", paint.fill_opacity, 1)
        if is_stroked(mark):
            options |= self._stroke(constructor.rstrip("XY"))
        elif hollow or (constructor == "dot" and paint.fill == NO_PAINT):
            options["stroke"] = "none"
        if paint.blend != "normal":
            options["mixBlendMode"] = paint.blend
        whole = self._varies_in_series(tuple(text for _, text in mark.tooltip))
        if tooltip := tooltip_text(mark, self._first_row() if whole else self.translate):
            options["title"] = js.callback(tooltip)
        return options

    def _stroke(self, family: str) -> Options:
        paint = self.mark.paint
        usual_width, usual_cap = _STROKES.get(family, (1, "butt"))
        options: Options = {"stroke": self._styled(paint.stroke, "color")}
        options |= self._amount("strokeOpacity", paint.stroke_opacity, 1)
        options |= self._amount("strokeWidth", paint.stroke_width, usual_width)
        if paint.dash and (dash := self._constant(paint.dash)) != js.lift([]):
            options["strokeDasharray"] = dash
        if paint.cap != usual_cap:
            options["strokeLinecap"] = paint.cap
        if isinstance(self.mark, m.Path):
            options["strokeLinejoin"] = "round"
        if family == "text" and paint.fill != NO_PAINT:
            options["paintOrder"] = "normal"
        return options

    def _amount(self, name: str, value: Expr, usual: float) -> Options:
        if number_of(value) == usual:
            return {}
        known = value if self.translate.is_present(value) else call("coalesce", value, 0)
        return {name: self._styled(known)}
