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
from transpile.targets.d3.module import Module
from transpile.targets.d3.selections import Attributes, with_attributes
from transpile.targets.d3.shapes import font_family
from transpile.targets.d3.syntax import D3, Js, lift

SVG = js.Name("svg")


def write_root(module: Module) -> None:
    chart, translate = module.chart, Translator(module)
    params = {d.option: module.name_of(d.name) for d in chart.definitions if isinstance(d, Param)}
    size: Attributes = {"width": params["width"], "height": params["height"]}
    fitting = {
        "viewBox": lift([0, 0, *size.values()]),
        "style": lift("max-width: 100%; height: auto"),
    }
    label = {"role": lift("img"), "aria-label": lift(chart.title or "Chart")}
    page = SVG.call("attr", "font-family", font_family(chart.fonts))
    if chart.background != NO_PAINT:
        page = page.call("style", "background-color", translate(chart.background))
    module.body.append(js.Assign(SVG.text, with_attributes(D3.call("create", "svg"), size)))
    module.body += [with_attributes(SVG, fitting), with_attributes(SVG, label), page]
    module.text_style = usual_text_style(module)
    if module.text_style:
        module.body.append(with_attributes(SVG, module.text_style))
    if chart.alt is not None:
        module.body.append(SVG.call("append", "desc").call("text", translate(chart.alt)))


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
