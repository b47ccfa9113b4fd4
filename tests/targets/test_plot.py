"""The Plot target's calling convention, idiom and refusals. Its pictures are in tests/parity."""

import pytest
from PIL import Image

from transpile.api import build
from transpile.core.diagnostics import CompileError, Report
from transpile.targets import plot

DATA = 'data stock: [{item: "nails", n: 5, shop: "a"}, {item: "bolts", n: 2, shop: "b"}]'
BARS = "rect { x ~ item; y ~ n; tooltip: [item, n] }"
TOOLTIPS = """(module, [data, options]) => {
  const svg = module.default(data ?? undefined, options ?? undefined);
  return [svg.tagName, svg.getAttribute("width"), ...Array.from(svg.querySelectorAll("title"),
    (title) => title.textContent)];
}"""
REFUSED = {
    "arcs": "frame { coord: polar; arc { angle ~ n } }",
    "several frames": f"frame {{ {BARS} }}; frame {{ {BARS} }}",
    "a position scale for each copy": (
        "each shop { layout: row; frame { circle { x ~ n { share: none } } } }"
    ),
    "copies that are not facets": "each item { x ~ n; circle { r: 3 } }",
    "combine": f"{BARS}; combine in {{ circle {{ r: 9 }}; circle {{ r: 5 }} }}",
    "bitmaps": 'image { src: "tile.png"; x ~ n }',
    "turned or scaled shapes": "rect { x ~ n; width: 9; height: 9; rotate: 30 }",
    "clips": f"{BARS}; frame {{ width: 50; clip: true; circle {{ r: 90 }} }}",
    "dashes or corners that vary": "rule { x ~ n; dash ~ item }",
}


def chart_of(body):
    return build(f"chart {{ param least: 0; {DATA}\n{body} }}")


def code_of(body):
    return plot.emit(chart_of(body), Report())


def test_it_is_called_as_the_d3_module_is(browser):
    code = code_of(f"where: n >= least; {BARS}")
    given = [{"stock": [{"item": "pins", "n": "1200"}]}, {"width": "500"}]
    assert browser.run(code, TOOLTIPS, given) == ["svg", "500", "item: pins\nn: 1,200"]
    assert browser.run(code, TOOLTIPS, [None, {"least": 3}]) == ["svg", "640", "item: nails\nn: 5"]
    with pytest.raises(CompileError, match='no column "n"'):
        browser.draw(code, [{"item": "pins"}])


@pytest.mark.parametrize(
    ("body", "call"),
    [
        (BARS, "Plot.barY("),
        ("rect { y ~ item; x ~ n }", "Plot.barX("),
        ("rect { x ~ item; y ~ shop; fill ~ n }", "Plot.cell("),
        ("circle { x ~ n; y ~ item }", "Plot.dot("),
        ("line { x ~ item; y ~ n }", "Plot.line("),
        ("area { x ~ item; y ~ n }", "Plot.areaY("),
        ("rule { y ~ n }", "Plot.ruleY("),
        (f"each shop {{ layout: row; frame {{ {BARS} }} }}", 'fx: "shop"'),
    ],
)
def test_marks_are_plots_own_and_on_its_scales(body, call):
    code = code_of(f"legend fill: none; axis x {{ title: none }}; axis y {{ title: none }}; {body}")
    assert call in code
    assert "inPixels" not in code


@pytest.mark.parametrize("feature", REFUSED)
def test_a_refusal_names_the_feature_and_its_line(feature, tmp_path):
    Image.new("RGB", (4, 4), "blue").save(tmp_path / "tile.png")
    (tmp_path / "chart.viz").write_text(f"chart {{ {DATA}\n{REFUSED[feature]} }}")
    chart = build(tmp_path / "chart.viz")
    with pytest.raises(CompileError) as refusal:
        plot.emit(chart, Report())
    (found,) = refusal.value.diagnostics
    assert (f"cannot draw {feature}:" in found.message, found.span.line) == (True, 2)


def test_every_declared_gap_is_refused():
    with pytest.raises(CompileError, match="charts without an x or y scale"):
        code_of("circle { r: 9 }")
    assert {*REFUSED, "charts without an x or y scale"} == set(plot.GAPS)


def test_a_sketch_draws_once_its_holes_are_filled(browser):
    code = plot.sketch(chart_of(BARS))
    assert "nails" not in code
    for column, header in (("item", "Part"), ("n", "On hand")):
        code = code.replace(f'{column}: "{plot.HOLE}"', f'{column}: "{header}"')
    rows = [{"Part": "pins", "On hand": 3}]
    assert browser.run(code, TOOLTIPS, [rows, None])[2:] == ["item: pins\nn: 3"]
