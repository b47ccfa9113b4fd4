"""The <svg> element: its size, its accessible name, and the text style that all inherit."""

from collections import Counter
from collections.abc import Iterator

from transpile.ir.expr import NO_PAINT, Const, Var
from transpile.ir.marks import Text
from transpile.ir.nodes import Axis
from transpile.ir.tables import Param
from transpile.ir.walk import all_nodes
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.guides import options, unusual
from transpile.targets.d3.module import LABEL, Module
from transpile.targets.d3.places import Attributes
from transpile.targets.d3.shapes import font_family
from transpile.targets.d3.syntax import Js, lift

SVG = js.Name("svg")

# What `createSvg` does unless it is told otherwise.
_USUAL_PAGE = {"font": lift("DejaVu Sans, Verdana, sans-serif"), "background": lift("white")}
_ROOT_TEXT = {"font-size": lift(11), "fill": lift("#333333"), "text-anchor": lift("middle")}


def write_root(module: Module) -> None:
    chart, translate = module.chart, Translator(module)
    params = {d.option: module.name_of(d.name) for d in chart.definitions if isinstance(d, Param)}
    paper = lift(None) if chart.background == NO_PAINT else translate(chart.background)
    style = unusual({"font": lift(font_family(chart.fonts)), "background": paper}, _USUAL_PAGE)
    if chart.alt is not None:
        alt, is_fixed = translate(chart.alt), isinstance(chart.alt, Const)
        style["description"] = module.constant(alt, "description") if is_fixed else alt
    svg = module.helper("createSvg")(params["width"], params["height"], LABEL, *options(style))
    module.body.append(js.Assign(SVG.text, svg))
    module.text_style = _ROOT_TEXT


def usual_text_style(module: Module) -> Attributes:
    """Of each attribute, the value that most texts have, if several do."""
    style: Attributes = {}
    for (name, value), count in Counter(_text_attributes(module)).most_common():
        if count > 1:
            style.setdefault(name, value)
    return style


def _text_attributes(module: Module) -> Iterator[tuple[str, Js]]:
    translate = Translator(module)
    centred = ("text-anchor", lift("middle"))
    for node in all_nodes(module.chart.children):
        if isinstance(node, Axis) and node.title is not None:
            font = node.title_style
            yield from (("font-size", lift(font.size)), ("fill", translate(font.fill)), centred)
        elif isinstance(node, Text):
            own = {"font-size": node.font_size, "fill": node.paint.fill}
            yield from (
                (name, translate(v)) for name, v in own.items() if isinstance(v, Const | Var)
            )
            yield from [centred] if node.align == "center" else []
