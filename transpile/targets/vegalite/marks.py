"""Flat marks as Vega-Lite layers."""

import math

from transpile.ir import marks as m
from transpile.ir.build import all_of, call, lift, number_of, present, text_of, when
from transpile.ir.expr import NO_PAINT, ONE, TRUE, ZERO, Call, Column, Expr, Scaled, Var
from transpile.ir.passes.paths import Shape, geometry, has_area
from transpile.ir.tables import Param
from transpile.ir.walk import columns_in
from transpile.targets.vegalite.flow import Unit
from transpile.targets.vegalite.nodes import Clipped, Picture, Stacked
from transpile.targets.vegalite.positions import offset_of, span_of
from transpile.targets.vegalite.program import Program
from transpile.targets.vegalite.scales import Use
from transpile.targets.vegalite.syntax import (
    MISREAD,
    Json,
    fields_in,
    literal,
    plain,
    quote,
    safe_key,
)

_NO_KEYS = MISREAD | {"then"}
# The schema refuses constants outside these.
_BOUNDS = {
    **dict.fromkeys(("angle", "theta", "theta2"), (0, 360)),
    **dict.fromkeys(("radius", "radius2", "fontSize", "strokeWidth"), (0, math.inf)),
    **dict.fromkeys(("opacity", "fillOpacity", "strokeOpacity"), (0, 1)),
}
_CORNERS = [f"cornerRadius{c}" for c in ("TopLeft", "TopRight", "BottomRight", "BottomLeft")]


def draw(program: Program, node: m.Mark | Clipped) -> Unit:
    layer = _Drawing(program, node).layer()
    if isinstance(node, Clipped):
        layer.mark["clip"] = {"expr": f"pathShape({program.constants.code(node.path)})"}
    return layer


class _Drawing:
    def __init__(self, program: Program, node: m.Mark | Clipped) -> None:
        self.program, self.rows = program, program.table(node.table)
        self.mark = node if isinstance(node, m.Mark) else node.mark
        self.stack = next((p for p in self.mark.positions if isinstance(p, Stacked)), None)
        self.props: Json = {"type": None}
        self.encoding: Json = {}
        self.encoded: list[tuple[str, Json, Expr]] = []
        self.checked_by_vega: set[Expr] = set()

    def layer(self) -> Unit:
        mark, rows = self.mark, self.rows
        kind = self._shape()
        self._paint()
        self._tooltip()
        if self.stack:
            self._pile_up(self.stack)
        elif isinstance(mark, m.Series):
            self._order_series(mark)
        else:
            self._leave_out_undrawn()
            self._order()
        scales = self.program.scales
        for scale, encoding, value in self.encoded:
            traced = scales.traced(scales.find(scale).domain, value, rows)
            use = Use(encoding, rows, traced, bool(self.checked_by_vega))
            scales.uses[scale].append(use)
        if mark.role != "data" and not isinstance(mark, m.Text):
            self.props["aria"] = False
        self.props["type"] = kind
        is_series = isinstance(mark, m.Series) and mark.name.startswith("point")
        title = "border" if self._is_border() else kind if is_series else mark.name
        return Unit(rows.stage, self.props, self.encoding, title.rstrip("0123456789") or title)

    def _set(self, **values: Expr) -> None:
        for name, value in values.items():
            setting = self.program.setting(value, self.rows)
            low, high = _BOUNDS.get(name, (-math.inf, math.inf))
            if isinstance(setting, int | float) and not low <= setting <= high:
                setting = {"expr": literal(setting)}
            self.props[name] = setting

    def _set_unless(self, usual: Expr, **values: Expr) -> None:
        self._set(**{name: value for name, value in values.items() if value != usual})

    # Geometry

    def _shape(self) -> str:
        match mark := self.mark:
            case m.Rect() | m.Rule() | m.Area():
                self._span("x", mark.x, mark.x2)
                self._span("y", mark.y, mark.y2)
            case m.Image():
                self._set(x=mark.x, y=mark.y, x2=mark.x2, y2=mark.y2)
            case m.Arc():
                self._set_unless(self._size("width") / 2, x=mark.x)
                self._set_unless(self._size("height") / 2, y=mark.y)
            case m.Text():
                self._point("x", mark.transform.x)
                self._point("y", mark.transform.y)
            case m.Circle() | m.Line() | Shape():
                self._point("x", mark.x)
                self._point("y", mark.y)
        return self._details()

    def _details(self) -> str:
        match mark := self.mark:
            case m.Rect() if mark.corners:
                self._set_unless(ZERO, **dict(zip(_CORNERS, mark.corners, strict=True)))
            case m.Rect():
                self._set_unless(ZERO, cornerRadius=mark.corner_radius)
                if self._is_bar(mark):
                    return "bar"
            case m.Circle():
                self._set(size=call("pow", 2 * mark.r, 2), opacity=ONE)
                if self._is_hollow():
                    return "point"
            case m.Arc() if self.stack:
                self._set_unless(ZERO, innerRadius=mark.radius)
                self._set(outerRadius=mark.radius2)
            case m.Arc():
                self._set(theta=call("radians", mark.angle), theta2=call("radians", mark.angle2))
                self._set(radius=mark.radius, radius2=mark.radius2)
            case m.Text():
                self._text(mark)
            case m.Series():
                self._curve(mark)
            case Picture():
                self._set(url=mark.url)
                self.props["aspect"] = False
                return "image"
            case Shape():
                flipped = when(call("lt", mark.size, 0), 180, 0)
                self._set(shape=mark.data, size=4 * call("pow", mark.size, 2), opacity=ONE)
                self._set_unless(ZERO, angle=mark.angle + flipped)
                return "point"
        return type(mark).__name__.lower()

    def _size(self, option: str) -> Expr:
        params = (d for d in self.program.definitions.values() if isinstance(d, Param))
        return next(Var(name=param.name) for param in params if param.option == option)

    def _spans_the_plot(self, channel: str, start: Expr, end: Expr) -> bool:
        """As a rect does that is given no position."""
        return (start, end) == (ZERO, self._size("width" if channel == "x" else "height"))

    def _is_border(self) -> bool:
        mark = self.mark
        return isinstance(mark, m.Rect) and all(
            self._spans_the_plot(*side) for side in (("x", mark.x, mark.x2), ("y", mark.y, mark.y2))
        )

    def _is_bar(self, mark: m.Rect) -> bool:
        """Both sides are encoded, and one is a length."""
        kinds = [self.encoding.get(channel, {}).get("type") for channel in "xy"]
        return bool(self.stack) or (
            all(kinds) and kinds != ["nominal"] * 2 and mark.corner_radius == ZERO
        )

    def _encode(self, channel: str, scaled: Scaled, offset: float = 0) -> None:
        scale, value = self.program.scales.find(scaled.scale), scaled.value
        if channel.endswith("2") and (number := number_of(value)) is not None:
            self.encoding[channel] = {"datum": plain(number)}
            return
        encoding: Json = {"field": self.rows.field(value, f"{channel}_value")}
        if not channel.endswith("2"):
            encoding["type"] = self.program.scales.field_type(scale.name)
            self.encoded.append((scale.name, encoding, value))
        is_stackable = isinstance(self.mark, m.Area) and channel == self.mark.along
        if is_stackable and encoding["type"] == "quantitative" and not self.stack:
            encoding["stack"] = None
        if not scale.discrete and channel in ("x", "y"):
            self.checked_by_vega.update(self.rows.causes_of_missing(value))
        self.encoding[channel] = encoding
        if offset:
            self.props[f"{channel}Offset"] = plain(offset)

    def _place(self, channel: str, position: Expr) -> None:
        if isinstance(self.mark, m.Rule | m.Series):
            self.encoding[channel] = {"value": self.program.setting(position, self.rows)}
        else:
            self._set(**{channel: position})

    def _point(self, channel: str, pixel: Expr) -> None:
        position = self.mark.position(channel)
        if position and (offset := offset_of(position, pixel)) is not None:
            self._encode(channel, position.start, offset)
        else:
            self._place(channel, pixel)

    def _span(self, channel: str, start: Expr, end: Expr) -> None:
        mark = self.mark
        along = isinstance(mark, m.Area) and channel == mark.along
        level = isinstance(mark, m.Rule) and start == end and (channel == "y" or mark.y != mark.y2)
        if self.stack and self.stack.channel == channel:
            self._encode_amount(self.stack)
        elif isinstance(mark, m.Rect) and self._spans_the_plot(channel, start, end):
            return
        elif along or (level and offset_of(mark.position(channel), start) is not None):
            self._point(channel, start)
        elif position := span_of(mark, channel):
            self._encode_span(channel, position)
        else:
            self.rows.share(start, end)
            self._place(channel, start)
            self._place(f"{channel}2", end)

    def _encode_span(self, channel: str, position: m.Position) -> None:
        start, end = position.start, position.end
        if position.fills and number_of(start.value) is not None:
            start, end = end, start
        self._encode(channel, start)
        if position.dodge:
            self._encode(f"{channel}Offset", position.dodge)
        elif position.band is None:
            self._encode(f"{channel}2", end)
        if position.inset != ZERO:
            inset = call("sign", end - start) * position.inset
            self.rows.field(inset, "inset")
            self._set(**{f"{channel}Offset": inset, f"{channel}2Offset": -inset})

    def _encode_amount(self, stack: Stacked) -> None:
        amount = self._or_zero(stack.start.value)
        self.rows.field(amount, "amount")
        self._encode(stack.channel, stack.start.replace(value=amount))

    def _text(self, mark: m.Text) -> None:
        if isinstance(mark.text, Column):
            self.encoding["text"] = {"field": self.rows.field(mark.text), "type": "nominal"}
        else:
            self._set(text=mark.text)
        self._set_unless(ZERO, dx=mark.x, dy=mark.y)
        self._set_unless(ZERO, angle=mark.transform.rotate)
        self._set_unless(lift(11), fontSize=mark.font_size)
        styles = {
            "font": ", ".join(mark.fonts or ()),
            "fontWeight": mark.bold and "bold",
            "fontStyle": mark.italic and "italic",
            "align": mark.align != "center" and mark.align,
            "baseline": mark.baseline != "middle" and mark.baseline,
        }
        self.props |= {name: style for name, style in styles.items() if style}

    def _curve(self, mark: m.Series) -> None:
        if mark.closed:
            self.props["interpolate"] = (
                f"{'cardinal' if mark.curve == 'cardinal' else 'linear'}-closed"
            )
        elif mark.curve != "linear":
            self.props["interpolate"] = mark.curve.replace("_", "-")
        if isinstance(mark, m.Area) or mark.along == "y":
            self.props["orient"] = "vertical" if mark.along == "x" else "horizontal"

    def _leave_out_undrawn(self) -> None:
        mark, rows = self.mark, self.rows
        if self._is_border():
            return
        move = mark.transform
        numbers = [*geometry(mark), move.x, move.y, move.rotate]
        gaps = [cause for number in numbers for cause in rows.causes_of_missing(number)]
        tests = [present(cause) for cause in gaps if cause not in self.checked_by_vega]
        outlined = mark.paint.stroke != NO_PAINT and not self.stack
        if outlined or isinstance(mark, m.Circle) and _may_be_negative(mark.r):
            tests.append(has_area(mark))
        if (test := all_of(tests)) != TRUE:
            rows.filter(rows.code(test))

    # Paint

    def _is_hollow(self) -> bool:
        """Whether the stroke is the paint that Vega-Lite calls color."""
        if isinstance(self.mark, Shape | m.Circle):
            return self.mark.paint.fill == NO_PAINT
        return isinstance(self.mark, m.Rule | m.Line)

    def _paint(self) -> None:
        mark, paint = self.mark, self.mark.paint
        if paint.blend != "normal":
            self.props["blend"] = paint.blend
        if isinstance(mark, Picture):
            self._set_unless(ONE, opacity=self._or_zero(paint.fill_opacity))
            return
        stroked = self._is_hollow()
        fill = NO_PAINT if stroked and not getattr(mark, "closed", False) else paint.fill
        if isinstance(mark, Shape):
            self.props["filled"] = not stroked
        self._colour("fill", fill, main=not stroked)
        self._colour("stroke", paint.stroke, main=stroked)
        if fill != NO_PAINT:
            self._set_unless(ONE, fillOpacity=self._or_zero(paint.fill_opacity))
        if paint.stroke != NO_PAINT:
            self._stroke(paint)

    def _stroke(self, paint: m.Paint) -> None:
        self._set(strokeWidth=self._or_zero(paint.stroke_width))
        self._set_unless(ONE, strokeOpacity=self._or_zero(paint.stroke_opacity))
        if paint.dash is not None:
            self._set(strokeDash=paint.dash)
        if isinstance(self.mark, Shape) and self.mark.cap is not None:
            self._set(strokeCap=self.mark.cap)
        elif paint.cap != "butt":
            self.props["strokeCap"] = paint.cap
        if not isinstance(self.mark, m.Rect | m.Rule | m.Circle):
            self.props["strokeJoin"] = "round"

    def _or_zero(self, value: Expr) -> Expr:
        return call("coalesce", value, 0) if self.rows.may_be_missing(value) else value

    def _colour(self, name: str, colour: Expr, main: bool) -> None:
        if colour == NO_PAINT:
            self.props |= {name: None} if main else {}
        elif isinstance(colour, Scaled) and main and self._encodes(colour):
            self._encode("color", colour)
        else:
            self._set(**{name: _transparent_for_none(colour)})

    def _encodes(self, colour: Scaled) -> bool:
        """Vega-Lite would leave out the rows that have no colour."""
        is_shared = self.program.scales.shared.get(colour.scale) == "color"
        return is_shared and self.mark.role == "data" and not self.rows.may_be_missing(colour.value)

    def _tooltip(self) -> None:
        captions = [caption for caption, _ in self.mark.tooltip]
        if any(not c.isprintable() or "\\" in c or c in _NO_KEYS for c in captions):
            # Vega-Lite pastes titles into an expression, in which these would not be plain keys.
            keys = [quote(c + " " * (c in _NO_KEYS)) for c in captions]
            texts = [self.rows.code(text) for _, text in self.mark.tooltip]
            pairs = ", ".join(f"{key}: {text}" for key, text in zip(keys, texts, strict=True))
            self.props["tooltip"] = {"expr": f"{{{pairs}}}"}
        elif captions:
            self.encoding["tooltip"] = [self._tip(*entry) for entry in self.mark.tooltip]

    def _tip(self, caption: str, text: Expr) -> Json:
        tip: Json = {"type": "nominal"}
        if isinstance(text, Call) and text.function == "format_number":
            value, pattern = text.args[0], text_of(text.args[1])
            if pattern and not self.rows.may_be_missing(value):
                text, tip = value, {"type": "quantitative", "format": pattern}
        field = self.rows.field(text, f"{caption} text")
        return {"field": field, **tip, **({} if caption == field else {"title": caption})}

    # Order

    def _pile_up(self, stack: Stacked) -> None:
        mark, rows, channel = self.mark, self.rows, stack.channel
        if channel == "theta":
            self._encode_amount(stack)
        if isinstance(mark, m.Series):
            self._tell_series_apart(mark)
        else:
            self._leave_out_undrawn()
        if rows.order or {"color", "detail"} & self.encoding.keys():
            self._encode_order()
        across = self.encoding.get(other := {"x": "y", "y": "x"}.get(channel, ""), {})
        if across.get("type") != "nominal":
            self.encoding[channel]["stack"] = "zero"
            if across:
                self.props["orient"] = "vertical" if channel == "y" else "horizontal"
        elif f"{other}Offset" not in self.encoding:
            field = across["field"]
            rest = [self.props, [e for e in self.encoding.values() if e is not across]]
            is_shown = field in fields_in(rest) - fields_in(self.encoding.get("tooltip"))
            across["field"] = rows.assign(rows.fresh(field) if is_shown else field, safe_key(field))

    def _order(self) -> None:
        paint = self.mark.paint
        varied = columns_in(paint) or NO_PAINT not in (paint.fill, paint.stroke)
        if self.rows.order and (varied or isinstance(self.mark, Picture)):
            self._encode_order()

    def _encode_order(self) -> None:
        """Vega-Lite drops an order of several fields."""
        keys = self.rows.order
        is_simple = len(keys) == 1 and (self.stack or not keys[0].descending)
        field = keys[0].field if is_simple else self.rows.position()
        self.encoding["order"] = {"field": field, "type": "ordinal"}
        self.encoding["order"] |= {"sort": "descending"} if is_simple and keys[0].descending else {}

    def _tell_series_apart(self, mark: m.Series) -> None:
        rows, colour = self.rows, self.encoding.get("color", {})
        grouped = colour.get("field") if colour.get("type") == "nominal" else None
        fields = [f for f in dict.fromkeys(map(rows.field, mark.series)) if f != grouped]
        if fields:
            details = [{"field": field, "type": "nominal"} for field in fields]
            self.encoding["detail"] = details[0] if len(details) == 1 else details

    def _order_series(self, mark: m.Series) -> None:
        rows = self.rows
        self._tell_series_apart(mark)
        if self._runs_along_its_axis(mark):
            return
        if rows.order:
            rows.put_in_order(fields_in([self.props, self.encoding]))
        self.props["order"] = False

    def _runs_along_its_axis(self, mark: m.Series) -> bool:
        """Whether Vega-Lite's own order is right: series as they first appear, points by place."""
        order, series = self.rows.order, [column.name for column in mark.series]
        leading = [key.appearance for key in order[:-1]]
        if not order or order[-1].descending or (columns_in(mark.paint) and leading != series):
            return False
        along = mark.position("x") if mark.along == "x" else None
        if along is None or along.band or offset_of(along, mark.x) is None:
            return False
        return all(name in series for name in leading) and along.start.value == order[-1].value


def _may_be_negative(radius: Expr) -> bool:
    return (number_of(radius) or -1) < 0


def _transparent_for_none(colour: Expr) -> Expr:
    """A canvas does not know the colour `none`."""
    if isinstance(colour, Call) and colour.function == "if":
        return when(colour.args[0], *map(_transparent_for_none, colour.args[1:]))
    return lift("transparent") if colour == NO_PAINT else colour
