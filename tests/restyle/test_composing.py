"""Designs along x and y take a table, and their marks stand at their values on the axes drawn."""

import pytest

from tests.support.designs import (
    COLOURS,
    EVEN,
    FREE,
    FULL,
    PILED,
    POINTS,
    RISING,
    box,
    container,
    design,
    leaf,
    structure,
)
from transpile.core.diagnostics import CompileError
from transpile.spec.printer import print_spec

SALES = """fruit,shop,units
Pears,East,10
Figs,East,20
Pears,West,5
Pears,West,15
Figs,West,40
Plums,East,24
Plums,West,6
"""
YEARS = "year,rain\n" + "".join(f"{year},{year % 7}.5\n" for year in range(1900, 1960))
BARS = leaf("rectangle", structure("x"), x=EVEN, y=RISING)
STACKS = leaf("rectangle", structure("x", "y"), x=EVEN, y=PILED)
CELLS = leaf("rectangle", structure("x", "y"), x=EVEN, y=EVEN)
DOTS = leaf("circle", structure(["x", "y"], number=60), x=FREE, y=FREE)
LINE = leaf("line", structure("x"), "group_type", x=POINTS, y={**FREE, "size_range": [0, 0]})


def reader(chart, axis):
    """From a pixel to a value, by the ticks of that axis alone."""
    ticks = [shape for shape in chart.shapes if shape.node == f"{axis}_axis_ticks"]
    (near, low), *_, (far, high) = ((tick.geometry[axis], tick.row["value"]) for tick in ticks)
    return lambda pixel: round(low + (pixel - near) * (high - low) / (far - near), 1)


def ends(chart, bar):
    read = reader(chart, "y")
    return read(bar.box.bottom), read(bar.box.top)


def middle(shape):
    return pytest.approx((shape.box.left + shape.box.right) / 2, abs=1)


def test_rows_on_one_bar_are_summed_and_the_spec_has_the_users_names(draw):
    chart = draw(design((box(), BARS)), SALES, "units,fruit")
    found = {bar.row["fruit"]: bar for bar in chart.marks("rect")}
    assert [ends(chart, bar) for bar in found.values()] == [(0, 30), (0, 60), (0, 30)]
    assert all(point == middle(chart.texts[f]) for f, point in _centres(found).items())
    text = print_spec(chart.result.spec)
    assert "sum(units)" in text and not {"group", "item", "value", "margin:"} & {*text.split()}
    assert not chart.doubts + chart.warnings


def _centres(shapes):
    return {name: (shape.box.left + shape.box.right) / 2 for name, shape in shapes.items()}


def test_a_second_category_stacks_in_the_designs_colours(draw):
    chart = draw(design((box(), STACKS)), SALES, "units,fruit,shop")
    figs = [bar for bar in chart.marks("rect") if bar.row["fruit"] == "Figs"]
    assert [ends(chart, bar) for bar in figs] == [(0, 20), (20, 60)]
    assert [bar.paint.fill for bar in figs] == COLOURS[:2]
    assert {"East", "West"} <= chart.texts.keys()


def test_an_override_moves_a_field_and_an_unknown_place_is_refused(draw):
    chart = draw(design((box(), STACKS)), SALES, "units,x=shop,fruit")
    assert chart.result.channels["shop"] == ["x"]
    west = [bar for bar in chart.marks("rect") if bar.row["shop"] == "West"]
    assert max(ends(chart, bar)[1] for bar in west) == 66
    with pytest.raises(CompileError, match="has no `angle`"):
        draw(design((box(), STACKS)), SALES, "units,angle=shop")


def test_a_marginal_total_stands_over_its_own_column(draw):
    parts = (box(top=75), CELLS), (box(bottom=80), BARS)
    chart = draw(design(*parts), SALES, "fruit,shop,units")
    cells = {r.row["fruit"]: r for r in chart.marks("rect") if "shop" in r.row}
    totals = {r.row["fruit"]: r for r in chart.marks("rect") if "shop" not in r.row}
    assert _centres(totals) == pytest.approx(_centres(cells), abs=0.5)
    heights = {fruit: bar.box.bottom - bar.box.top for fruit, bar in totals.items()}
    assert heights["Figs"] == pytest.approx(2 * heights["Pears"])


def test_a_band_from_a_second_table_lies_on_the_lines_scale(draw):
    bands = leaf("rectangle", structure("x", number=2), x={**FREE, "size_range": [5, 15]}, y=FULL)
    document = design((box(), bands), (box(), LINE))
    chart = draw(document, YEARS, "year,rain", bars="start,end\n1914,1918\n1939,1945\n")
    read = reader(chart, "x")
    spans = [(read(band.box.left), read(band.box.right)) for band in chart.marks("rect")]
    assert spans == [(1914, 1918), (1939, 1945)]
    assert {"year", "1920"} <= chart.texts.keys()

    alone = draw(document, YEARS, "year,rain")
    assert not alone.marks("rect") and "`bars` is left out" in alone.warnings[0]


def test_a_line_through_dots_is_their_mean(draw):
    table = "dose,growth\n" + "".join(f"{d},{d * g}.5\n" for d in (1, 2, 3) for g in (1, 2, 6))
    chart = draw(design((box(), DOTS), (box(), LINE)), table, "x=dose,y=growth")
    (line,), read = chart.marks("line"), reader(chart, "y")
    assert len(chart.marks("circle")) == 9
    assert [read(piece.points[-1][1]) for piece in line.outline] == [3.5, 6.5, 9.5]


@pytest.mark.parametrize(
    ("table", "fields"),
    [(SALES, "units,fruit,shop"), ("fruit,East,West\nPears,9.5,7.5\nFigs,20.25,40.5\n", "")],
)
def test_a_pyramid_is_split_by_a_category_or_two_measures_on_one_scale(draw, table, fields):
    leftward = {**RISING, "anchor": "max", "anchor_start": 100}
    left, right = (leaf("rectangle", structure("y"), y=EVEN, x=x) for x in (leftward, RISING))
    chart = draw(design((box(0, 50), left), (box(50), right)), table, fields)
    east, west = (bar.box for bar in chart.marks("rect") if bar.row["fruit"] == "Figs")
    assert east.right == pytest.approx(west.left, abs=0.5)
    assert west.right - west.left == pytest.approx(2 * (east.right - east.left), abs=0.5)


def copies(inner):
    root = container("0", box(), container("0-a", box(), *(container(k, r) for k, r, _ in inner)))
    template = {"data_structure": structure("x"), "layout_specification": {"x": EVEN, "y": FULL}}
    return root | {
        "data_specification": {name: spec for name, _, spec in inner},
        "template_data_specification": {"0-a": template},
    }


@pytest.mark.parametrize("count", [2, 7])
def test_one_column_makes_the_panels_however_many(draw, count):
    rows = "".join(f"Town {n},{kind},{n + 1}\n" for n in range(count) for kind in "ab")
    document = copies([("0-a-0", box(), BARS)])
    chart = draw(document, "town,kind,beds\n" + rows, "beds,kind,town")
    heights = [
        bar.box.bottom - bar.box.top for bar in chart.marks("rect") if bar.row["kind"] == "a"
    ]
    assert [height / heights[0] for height in heights] == pytest.approx(range(1, count + 1))
    assert {f"Town {n}" for n in range(count)} <= chart.texts.keys()


def test_a_box_plot_has_the_quartiles_of_the_rows(draw):
    one, floating = structure("y", number=1), {**FREE, "size_range": [30, 60]}
    whisker = leaf("line", one, x={**FULL, "anchor_start": 50, "size_range": [0, 0]}, y=floating)
    body = leaf("rectangle", one, x=FULL, y=floating)
    rows = "".join(f"{name},{k * n}\n" for name, k in (("A", 10), ("B", 20)) for n in range(1, 6))
    document = copies([("0-a-0", box(), whisker), ("0-a-1", box(), body)])
    chart = draw(document, "kind,mass\n" + rows, "kind,mass")
    assert [ends(chart, bar) for bar in chart.marks("rect")[:2]] == [(20, 40), (40, 80)]


def test_parallel_measures_each_have_their_own_scale(draw):
    lines = leaf("line", structure("y", "x", number=20), "group_type", x=POINTS, y=FREE)
    table = "kg,litres,secs\n900.5,1.1,12.2\n1450.5,2.1,14.2\n2000.5,6.1,6.2\n"
    chart = draw(design((box(), lines)), table, "kg,litres,secs")
    light, mid, heavy = ([p.points[-1][1] for p in line.outline] for line in chart.marks("line"))
    assert light[0] == pytest.approx(light[1]) == heavy[2]
    shares = [(light[0] - y) / (light[0] - heavy[0]) for y in mid]
    assert shares == pytest.approx([0.5, 0.2, 1])


def test_a_scatter_matrix_has_a_row_a_column_and_a_scale_for_each_measure(draw):
    document = copies([("0-a-0", box(), DOTS)])
    grid = {"data_structure": structure("x", "y"), "layout_specification": {"x": EVEN, "y": EVEN}}
    table = "kg,litres,secs\n1000.5,1.1,12.2\n1450.5,2.1,14.2\n2000.5,6.1,6.2\n"
    chart = draw(document | {"template_data_specification": {"0-a": grid}}, table, "kg,litres,secs")
    assert len(chart.marks("circle")) == 3 * 3 * 3
    titles = sorted(shape.text for shape in chart.shapes if shape.text in ("kg", "litres", "secs"))
    assert titles == ["kg", "kg", "litres", "litres", "secs", "secs"]
    assert {"2,000", "6", "10"} <= chart.texts.keys() and not chart.doubts
