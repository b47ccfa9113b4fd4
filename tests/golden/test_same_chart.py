"""Code written by hand passes as the same chart, and each fault planted in it is named."""

import json
import re
from functools import cache

import pytest

import transpile
from tests.support.same_chart import faults

ROWS = [
    {"day": day, "bread": bread, "loaves": loaves, "hour": hour}
    for hour, (day, bread, loaves) in enumerate(
        [("Sat", "Rye", 41), ("Sat", "Corn", 10), ("Fri", "Rye", 25), ("Fri", "Corn", 30)], 1
    )
]
COLOURS = '{ range: ["#ff0000", "#0000ff"] }'
MARKS = {
    "stack": "rect { x ~ day; y ~ sum(loaves); fill ~ bread }",
    "dodge": f"rect {{ x ~ day; y ~ loaves; dodge: bread; fill ~ bread {COLOURS} }}",
    "lines": "line { x ~ hour; y ~ loaves { type: log }; stroke ~ bread }",
    "area": "area { x ~ hour; y ~ loaves; opacity: 0.5 }",
    "labels": "circle { x ~ hour; y ~ loaves }; text { x ~ hour; y ~ loaves; dy: -9; text: bread }",
    "bubbles": """axis x { title: "Hour" }
      circle { x ~ hour { domain: [0, 9] }; y ~ loaves; r ~ loaves }""",
    "cells": "rect { x ~ day; y ~ bread; fill ~ loaves }",
    "pie": "coord: polar; arc { angle ~ sum(loaves); fill ~ bread }",
    "facets": "each day { layout: row; frame { rect { x ~ bread; y ~ loaves } } }",
}

MATPLOTLIB = {
    "stack": """ax.bar(["Sat", "Fri"], [41, 25], label="Rye")
    ax.bar(["Sat", "Fri"], [10, 30], bottom=[41, 25], label="Corn"); ax.legend()""",
    "dodge": """ax.bar([-0.2, 0.8], [41, 25], 0.4, color="red")
    ax.bar([0.2, 1.2], [10, 30], 0.4, color="blue"); ax.set_xticks([0, 1], ["Sat", "Fri"])""",
    "lines": """ax.plot([1, 3], [41, 25]); ax.plot([2, 4], [10, 30]); ax.set_yscale("log")""",
    "area": "ax.fill_between([1, 2, 3, 4], [41, 10, 25, 30], alpha=0.5)",
    "labels": """ax.scatter([1, 2, 3, 4], [41, 10, 25, 30])
    for x, y, text in zip([1, 2, 3, 4], (41, 10, 25, 30), ["Rye", "Corn"] * 2):
        ax.annotate(text, (x, y), (0, 9), textcoords="offset points")""",
    "bubbles": """ax.scatter([1, 2, 3, 4], [41, 10, 25, 30], s=[410, 100, 250, 300])
    ax.set(xlim=(0, 9), xlabel="Hour")""",
    "cells": """ax.pcolormesh([0, 1], [0, 1], [[41, 25], [10, 30]]); ax.invert_yaxis()
    ax.set_xticks([0, 1], ["Sat", "Fri"]); ax.set_yticks([0, 1], ["Rye", "Corn"])""",
    "pie": "ax.pie([66, 40], startangle=90, counterclock=False)",
    "facets": """ax.remove(); left, right = figure.subplots(1, 2)
    left.bar(["Rye", "Corn"], [41, 10]); right.bar(["Rye", "Corn"], [25, 30])""",
}
DAY, BREAD = ({"field": name, "sort": None} for name in ("day", "bread"))
HOUR, LOAVES = ({"field": name, "type": "quantitative"} for name in ("hour", "loaves"))
ORDER = {"field": "bread", "sort": "descending"}
RED_BLUE = {"scale": {"range": ["red", "blue"]}}
VEGA_LITE = {
    "stack": ("bar", {"x": DAY, "y": LOAVES, "color": BREAD, "order": ORDER}),
    "dodge": ("bar", {"x": DAY, "y": LOAVES, "xOffset": BREAD, "color": BREAD | RED_BLUE}),
    "lines": ("line", {"x": HOUR, "y": LOAVES | {"scale": {"type": "log"}}, "color": BREAD}),
    "cells": ("rect", {"x": DAY, "y": BREAD, "color": LOAVES}),
    "pie": ("arc", {"theta": LOAVES | {"aggregate": "sum"}, "color": BREAD, "order": ORDER}),
    "facets": ("bar", {"x": BREAD, "y": LOAVES, "column": DAY | {"sort": "descending"}}),
}
DAYS, BREADS = '{ domain: ["Sat", "Fri"] }', '{ domain: ["Rye", "Corn"] }'
PLOT = {
    "stack": f'x: {DAYS}, marks: [Plot.barY(rows, {{ x: "day", y: "loaves", fill: "bread" }})]',
    "dodge": f"""fx: {DAYS}, x: {BREADS}, color: {{ range: ["blue", "red"] }},
      marks: [Plot.barY(rows, {{ fx: "day", x: "bread", y: "loaves", fill: "bread" }})]""",
    "area": 'marks: [Plot.areaY(rows, { x: "hour", y: "loaves", opacity: 0.5 })]',
    "labels": """marks: [Plot.dot(rows, { x: "hour", y: "loaves" }),
      Plot.text(rows, { x: "hour", y: "loaves", text: "bread", dy: -9 })]""",
    "facets": f"""fx: {DAYS}, x: {BREADS},
      marks: [Plot.barY(rows, {{ fx: "day", x: "bread", y: "loaves" }})]""",
}
WRITTEN = {"matplotlib": MATPLOTLIB, "vega-lite": VEGA_LITE, "plot": PLOT}


def code_of(target, name):
    written = WRITTEN[target][name]
    if target == "vega-lite":
        return json.dumps({"data": {"values": ROWS}, "mark": written[0], "encoding": written[1]})
    if target == "plot":
        head = f'import * as Plot from "@observablehq/plot";\nconst rows = {json.dumps(ROWS)};'
        return f"{head}\nexport default () => Plot.plot({{ {written} }});"
    head = "from matplotlib.figure import Figure\ndef chart(data):\n    figure = Figure()"
    return f"{head}\n    ax = figure.subplots()\n    {written}\n    return figure"


@cache
def compiled(name):
    rows = re.sub(r'"(\w+)":', r"\1:", json.dumps(ROWS))
    return transpile.compile(f"chart {{ data sales: {rows}; {MARKS[name]} }}", "view")


@pytest.mark.parametrize("target, name", [(t, name) for t in WRITTEN for name in WRITTEN[t]])
def test_the_same_chart_passes(target, name, browser):
    assert faults(compiled(name), target, browser, code=code_of(target, name)) == []


PLANTED = [
    ("matplotlib", "stack", "[10, 30]", "[20, 30]", "Sat, Corn: 10 is drawn as 20"),
    ("matplotlib", "stack", "bottom=[41, 25], ", "", "Sat, Corn: 41 to 51 is drawn as 0 to 10"),
    ("matplotlib", "stack", '"Sat", "Fri"', '"Fri", "Sat"', "has Fri, Sat in place of Sat, Fri"),
    ("matplotlib", "stack", 'label="Corn"', 'color="C0"', "Rye and Corn are both #1f77b4"),
    ("matplotlib", "stack", 'label="Corn"', 'color=["C1", "C2"]', "#2ca02c here and #ff7f0e else"),
    ("matplotlib", "stack", "legend()", 'legend(["Corn", "Rye"])', "Sat, Rye is #1f77b4 in place"),
    ("matplotlib", "stack", "legend()", "set_ylim(0, 45)", "Sat, Corn: 51 is off the axis"),
    ("matplotlib", "stack", "legend()", "axhline(7)", "7) is extra"),
    ("matplotlib", "stack", "legend()", "invert_yaxis()", "the y axis runs the wrong way"),
    ("matplotlib", "dodge", '"blue"', '"navy"', "Sat, Corn is #000080 in place of #0000ff"),
    ("matplotlib", "dodge", "[-0.2, 0.8]", "[0.2, 0.8]", "Sat, Rye: Sat -0.2"),
    ("matplotlib", "lines", "[10, 30]", "[10, 33]", "Corn: (4, 30) is not drawn"),
    ("matplotlib", "lines", '"log"', '"linear"', "the y axis is not a log scale"),
    ("matplotlib", "area", "25, 30]", "25, 30], 2", "area: (4, 0) is not drawn"),
    ("matplotlib", "area", "0.5", "0.9", "area has the opacity 0.9 in place of 0.5"),
    ("matplotlib", "labels", "[41, 10, 25", "[41, 12, 25", "circle: 10 is drawn as 12"),
    ("matplotlib", "labels", '"Corn"]', '"Oat"]', '"Corn" is written as "Oat"'),
    ("matplotlib", "bubbles", "410", "41", "at (1, 41) is no larger than that at (4, 30)"),
    ("matplotlib", "bubbles", "(0, 9)", "(0, 5)", "the x axis ends at 5 in place of 9"),
    ("matplotlib", "bubbles", "Hour", "hour", 'the title "Hour" is not written'),
    ("matplotlib", "cells", "[10, 30]", "[30, 10]", "Sat, Corn is #"),
    ("matplotlib", "pie", "[66, 40]", "[40, 40]", "Rye: 0.0° to 224.2° is drawn as 0.0° to 180.0°"),
    ("matplotlib", "facets", "left, right", "right, left", "Sat: Rye: 41 is drawn as 25"),
    ("vega-lite", "stack", '"loaves": 41', '"loaves": 61', "Sat, Rye: 41 is drawn as 61"),
    ("vega-lite", "stack", "descending", "ascending", "Sat, Rye: 0 to 41 is drawn as 10 to 51"),
    ("vega-lite", "dodge", '"red", "blue"', '"blue", "red"', "is #0000ff in place of #ff0000"),
    ("vega-lite", "cells", '"loaves": 25', '"loaves": 35', "Fri, Rye is #"),
    ("vega-lite", "pie", "descending", "ascending", "Rye: 0.0° to 224.2° is drawn as 135.8°"),
    ("vega-lite", "facets", "descending", "ascending", "Sat: Rye: 41 is drawn as 25"),
    ("plot", "stack", '"loaves": 41', '"loaves": 61', "Sat, Rye: 41 is drawn as 61"),
    ("plot", "dodge", '"Sat", "Fri"', '"Fri", "Sat"', "has Fri, Sat in place of Sat, Fri"),
    ("plot", "labels", "Plot.dot(rows", "Plot.dot(rows.slice(1)", "circle: (1, 41) is not drawn"),
    ("plot", "facets", 'fx: "day", ', "", "in place of 2"),
]


@pytest.mark.parametrize("target, name, right, wrong, finding", PLANTED)
def test_a_planted_fault_is_named(target, name, right, wrong, finding, browser):
    code = code_of(target, name)
    assert right in code
    found = faults(compiled(name), target, browser, code=code.replace(right, wrong))
    assert any(finding in sentence for sentence in found), found
