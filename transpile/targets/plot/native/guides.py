"""Axes and legends, as far as the spec gives them."""

from dataclasses import field

from transpile.core.classes import dataclass
from transpile.core.dates import names_a_year
from transpile.ir import view as v
from transpile.ir.build import call, text_of
from transpile.ir.expr import Call, Column, Const, Expr
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.syntax import ROW, Js
from transpile.targets.plot.native import parts
from transpile.targets.plot.native.code import Code, Reader
from transpile.targets.plot.native.domains import Domains
from transpile.targets.plot.native.holes import hole_title
from transpile.targets.plot.native.paint import css_fonts
from transpile.targets.plot.native.scales import Settings

_TITLE_ENDS = {"x": "right", "y": "top"}
_USUAL_SIDES = {"x": "bottom", "y": "left"}


def title_of(domains: Domains, scale: v.ScaleDef, guide: v.Guide) -> Js | None:
    if guide.title is None:
        return hole_title(domains.code, scale) or (js.lift(scale.title) if scale.title else None)
    return None if text_of(guide.title) == "" else domains.given(scale, guide.title)


def tick_text(code: Code, scale: v.ScaleDef, guide: v.Guide) -> Expr | None:
    """Of the column `value`; None where Plot's own way will do."""
    value, locale = Column(name="value", type=scale.field.type), code.view.page.locale
    if guide.label or value.type not in ("number", "date"):
        return guide.label
    pattern = guide.format
    if pattern is None and scale.durations:
        return call("format_duration", value)
    if pattern is None and value.type == "date":
        pattern = "%x" if locale and locale.for_dates() else None
    elif pattern is None and scale.stack == "normalize":
        pattern = ".0%"
    elif pattern is None and _is_year(scale.field):
        pattern = "d"
    elif pattern is None and locale and locale.for_numbers():
        pattern = ","
    return call(f"format_{value.type}", value, pattern) if pattern else None


def _is_year(value: Expr) -> bool:
    if isinstance(value, v.Reduce) and value.reducer in ("min", "max", "first", "last"):
        return value.value is not None and _is_year(value.value)
    return isinstance(value, Column | v.GroupKey) and names_a_year(value.name)


def tick_format(code: Code, text: Expr, *, as_function: bool = False) -> Js:
    label = Reader(code.module, bound={"value": ROW}, span=code.span)
    match text:
        case Call(function="format_number" | "format_date", args=(Column(), Const() as pattern)):
            # Plot gives a pattern without a type too few digits: 7,000 becomes 7e+3.
            is_typeless = text.function == "format_number" and str(pattern.value).endswith(",")
            if not (as_function or is_typeless or code.view.page.locale):
                return label(pattern)
    return code.module.as_format(label(text), ROW) or js.Arrow("d", label(text))


def css_of(code: Code, font: v.FontDef) -> Settings:
    given: Settings = {
        "fontSize": font.size and f"{font.size:g}px",
        "color": code.read(font.fill) if font.fill else None,
        "fontWeight": None if font.bold is None else "bold" if font.bold else "normal",
        "fontFamily": font.fonts and css_fonts(font.fonts),
    }
    return {name: value for name, value in given.items() if value is not None}


def _lettering(code: Code, font: v.FontDef) -> Settings:
    names = {"color": "fill"}
    options = {names.get(name, name): value for name, value in css_of(code, font).items()}
    return options | ({"fontSize": font.size} if font.size else {})


def _pen(code: Code, pen: v.PenDef) -> Settings:
    options: Settings = {"stroke": code.read(pen.color)} if pen.color else {}
    options |= {} if pen.width is None else {"strokeWidth": pen.width}
    return options | ({"strokeDasharray": pen.dash} if pen.dash else {})


@dataclass
class Axis:
    """`key` is the scale's in Plot. `ticks` go to its options, unless a `style` needs a mark."""

    key: str
    side: str
    label: Js | None = None
    hidden: bool = False
    options: Settings = field(default_factory=dict)
    ticks: Settings = field(default_factory=dict)
    style: Settings = field(default_factory=dict)
    lines: list[parts.Mark] = field(default_factory=list)

    def guide(self) -> Settings:
        if self.hidden:
            return self.options | {"axis": None}
        if self.style:
            return self.options
        return self.options | self.ticks | self._side("axis")

    def marks(self) -> list[parts.Mark]:
        if self.hidden or not self.style:
            return self.lines
        options = parts.Options.of(self._side("anchor") | self.ticks | self.style)
        return [*self.lines, parts.Mark("axis", self.key.title(), "", options)]

    def _side(self, name: str) -> Settings:
        return {} if self.side == _USUAL_SIDES.get(self.key) else {name: self.side}


def axis_of(domains: Domains, scale: v.ScaleDef, key: str, inferred: str | None) -> Axis:
    """`inferred` is the title that Plot would find by itself."""
    code, guide, channel = domains.code, scale.axis or v.AxisDef(hidden=True), key[-1]
    axis = Axis(key, guide.side or _USUAL_SIDES[channel], hidden=guide.hidden)
    if guide.hidden:
        return axis
    axis.label = title_of(domains, scale, guide)
    if inferred is None or axis.label != js.lift(inferred):
        axis.options["label"] = axis.label
    if guide.title_at and axis.label:
        axis.ticks["labelAnchor"] = _TITLE_ENDS[channel] if guide.title_at == "end" else "center"
    if guide.tick_values is not None:
        axis.ticks["ticks"] = [domains.given(scale, tick) for tick in guide.tick_values]
    elif guide.tick_count and not scale.discrete:
        axis.ticks["ticks"] = domains.given(scale, guide.tick_count)
    if text := tick_text(code, scale, guide):
        axis.ticks["tickFormat"] = tick_format(code, text)
    if guide.rotate:
        axis.ticks["tickRotate"] = guide.rotate
    if (guide.line if guide.tick_marks is None else guide.tick_marks) is False:
        axis.ticks["tickSize"] = 0
    pen, grid_pen = _pen(code, guide.line_pen), _pen(code, guide.grid_pen)
    axis.style = _lettering(code, guide.label_font) | pen
    if guide.title_font != v.FontDef() and axis.label:
        code.plan.gap("native Plot writes an axis's title as it does the labels", scale.span)
    if guide.line or pen and guide.line is None:
        axis.lines.append(
            parts.Mark("frame", "", "", parts.Options.of({"anchor": axis.side} | pen))
        )
    styled_grid = guide.grid is None and grid_pen and scale.from_zero
    if key == channel and (guide.grid or styled_grid):
        if grid_pen or axis.style:
            grid_pen |= {"strokeOpacity": 1} if "stroke" in grid_pen else {}
            grid_pen |= {name: value for name, value in axis.ticks.items() if name == "ticks"}
            axis.lines.insert(0, parts.Mark("grid", key.upper(), "", parts.Options.of(grid_pen)))
        else:
            axis.options["grid"] = True
    return axis


def has_legend(scale: v.ScaleDef) -> bool:
    return scale.legend is not None and not scale.legend.hidden


def legend_options(domains: Domains, scale: v.ScaleDef) -> Settings:
    code, guide = domains.code, scale.legend
    assert guide
    options: Settings = {}
    if not scale.discrete:
        options["label"] = title_of(domains, scale, guide)
        options |= {"ticks": guide.tick_count} if guide.tick_count else {}
        options |= {"width": guide.length} if guide.length else {}
    elif guide.swatch_size:
        options |= dict(zip(("swatchWidth", "swatchHeight"), guide.swatch_size, strict=True))
    if text := tick_text(code, scale, guide):
        options["tickFormat"] = tick_format(code, text)
    if style := css_of(code, guide.label_font):
        options["style"] = js.record(style)
    if guide.position not in (None, "top") or guide.swatch not in (None, "square"):
        code.plan.gap("native Plot has its own swatches, above the plot", scale.span)
    return options
