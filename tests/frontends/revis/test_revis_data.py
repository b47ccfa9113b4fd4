"""The user's own rows: other counts, categories and units, and the guides that label them."""

import itertools
from pathlib import Path

import pytest
from matplotlib.path import Path as Outline

import transpile
from tests.support import revis as r
from tests.support.revis import Drawing, bars, even, fixed, free, leaf, structure, unmatched
from transpile.api import build
from transpile.cli import main
from transpile.evaluate import evaluate

GALLERY = Path(__file__).parents[3] / "golden" / "revis"
COLORS = {"fill": {"scale": "ordinal_primary", "options": ["#ff0000", "#0000ff"]}}


def rows(**columns):
    return [dict(zip(columns, cells, strict=True)) for cells in zip(*columns.values(), strict=True)]


@pytest.mark.parametrize("when", ["compiling", "running"])
@pytest.mark.parametrize("count", [2, 7])
def test_other_bars_fill_the_same_room(count, when):
    mine = {"bars": rows(item="abcdefg"[:count], value=[3e6 * (n + 1) for n in range(count)])}
    drawing = Drawing(bars(), **{"data" if when == "compiling" else "rows": mine})
    step = 800 / (count - 1 / 3)
    wanted = [
        (50 + n * step, 0, 50 + (n + 2 / 3) * step, 800 * (n + 1) / count) for n in range(count)
    ]
    assert not unmatched(drawing.boxes(), wanted)


def test_negative_values_hang_from_a_baseline_in_the_same_room():
    drawing = Drawing(bars(), data=rows(item="ab", value=[-1, 3]))
    assert not unmatched([box[1::2] for box in drawing.boxes()], [(0, 200), (200, 800)])


def test_dots_stay_on_their_line_over_uneven_dates():
    rules = {"x": even(0, 10, 20, "middle"), "y": free()}
    parts = leaf("line", 5, link="group_type", **rules), leaf("circle", 5, **rules)
    mine = rows(Day=["2024-01-01", "2024-01-02", "2024-01-05"], Revenue=[2e6, 9e6, 4e6])
    drawing = Drawing(*parts, data=mine, columns={"item": "Day", "value": "Revenue"})
    wanted = [(100, 0), (300, 1000), (900, 2000 / 7)]
    assert not unmatched(drawing.corners(drawing.shapes[0]), wanted)
    assert not unmatched(drawing.centres("circle"), wanted)


def test_instances_follow_the_rows():
    panels = r.template(2, bars(), x=even(50, 0, 50), y=fixed())
    mine = rows(panel="abcd", item="xxxx", value=[1, 2, 3, 4])
    boxes = Drawing(panels, data=mine).boxes()
    assert [(box[0] // 250, round(box[3])) for box in boxes] == [
        (n, 200 * n + 200) for n in range(4)
    ]


def test_mirrored_bars_have_one_scale_and_one_set_of_rows():
    def half(within, rule):
        return leaf("rectangle", structure(2, "y"), within, x=rule, y=r.stacked(1, fills=True))

    left = half(r.box(x2=50), fixed([40, 80], 100, "max"))
    right = half(r.box(x1=50), fixed([100, 30]))
    designed = [
        (300, 0, 500, 500),
        (100, 500, 500, 1000),
        (500, 0, 1000, 500),
        (500, 500, 650, 1e3),
    ]
    assert not unmatched(Drawing(left, right).boxes(), designed)
    mine = {"bars": rows(item="ab", value=[1, 2]), "bars_2": rows(item="b", value=[10])}
    wanted = [(450, 0, 500, 500), (400, 500, 500, 1000), (500, 500, 1000, 1000)]
    assert not unmatched(Drawing(left, right, data=mine).boxes(), wanted)


def test_more_categories_get_colours_of_their_own():
    fills = Drawing(bars([1, 2], styles=COLORS), data=rows(item="abcdefgh", value=[1] * 8)).fills
    assert fills[:2] == ["#ff0000", "#0000ff"] and len(set(fills)) == 8


def test_leaves_with_one_palette_give_a_category_one_colour():
    halves = (bars([1, 2], within=at, styles=COLORS) for at in (r.box(x2=50), r.box(x1=50)))
    mine = {"bars": rows(item="ab", value=[1, 2]), "bars_2": rows(item="ba", value=[1, 2])}
    assert Drawing(*halves, data=mine).fills == ["#ff0000", "#0000ff", "#0000ff", "#ff0000"]


def test_the_written_tables_can_be_filled_in_and_given_back(tmp_path, capsys):
    document, table = str(GALLERY / "harvest.json"), tmp_path / "bars.csv"
    assert main(["data", document, "-o", str(tmp_path)]) == 0
    assert table.read_text().splitlines()[0] == "group,item,value"
    table.write_text("group,item,Tonnes\n2023,Quince,1200\n2024,Quince,900\n")
    assert main([document, "--data", str(table), "--map", "value=Tonnes", "--strict"]) == 0
    assert "Quince" in capsys.readouterr().out


def test_guides_name_the_users_categories_and_units():
    mine = rows(item=["North", "South"], value=[200, 800])
    text = r.document(bars([20, 80], styles=COLORS))
    assert evaluate(build(text, data=mine)).labels == []
    labels = evaluate(build(text, data=mine, guides=True)).labels
    assert labels.count("North") == 2 and "0" in labels


def test_the_document_can_turn_an_axis_off():
    text = r.document(bars(), coordinate_guides={"0-0": {"x": False}})
    labels = evaluate(build(text, guides=True)).labels
    assert "80" in labels and "Item 1" not in labels


@pytest.mark.parametrize("rule", [free(8), even(8, 10, 20, "middle")], ids=["free", "even"])
def test_guides_leave_dots_where_they_are_and_do_not_touch_them(rule):
    dots = leaf("circle", 5, x=rule, y=free(8), styles={"fill": ["red", "blue"]})
    plain, guided = Drawing(dots), Drawing(dots, guides=True)
    assert not unmatched(guided.boxes(), plain.boxes())
    labels = [shape.box for shape in guided.scene.shapes if shape.text]
    assert labels and not any(dot.box.within(label) for dot in guided.shapes for label in labels)


@pytest.mark.parametrize("file", sorted(GALLERY.glob("*.json")), ids=lambda file: file.stem)
def test_labels_are_on_the_page_and_apart(file):
    assert transpile.check(file, guides=True).diagnostics == ()
    scene = evaluate(build(file, guides=True))
    labels = [shape.box for shape in scene.shapes if shape.text]
    assert all(0 <= b.left <= b.right <= scene.width and b.top >= 0 for b in labels)
    # The boxes of slanted labels overlap, so it is their own outlines that must not.
    outlines = [Outline([p.points[0] for p in s.outline[:4]] * 2) for s in scene.shapes if s.text]
    assert labels and not any(a.intersects_path(b) for a, b in itertools.combinations(outlines, 2))


def test_an_axis_belongs_to_the_leaf_that_covers_most_of_it():
    highlight = leaf("rectangle", 2, x=free([5, 9], [40, 50], "min"), y=fixed())
    line = leaf("line", 3, link="group_type", x=free(0, [0, 30, 100]), y=free(0, [50, 60, 70]))
    labels = evaluate(build(r.document(highlight, line), guides=True)).labels
    assert {"0", "100"} <= set(labels)
