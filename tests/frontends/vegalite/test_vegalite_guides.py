"""The looks and places that documents give to axes, legends, headers and titles."""

import json

import pytest

import transpile
from transpile.api import build
from transpile.evaluate import evaluate

ROWS = [{"k": k, "v": v, "g": g} for k, v, g in zip("abca", (-10, 20, 30, 5), "pppq", strict=True)]
X, Y = {"field": "k"}, {"field": "v", "type": "quantitative"}


def drawn(x=None, y=None, mark="bar", title=None, resolve=None, **more):
    encoding = {"x": X | {"axis": {"labelAngle": 0, **(x or {})}}, "y": Y | {"axis": y or {}}}
    chart = {"data": {"values": ROWS}, "width": 150, "height": 200, "mark": mark}
    chart |= {key: value for key, value in (("title", title), ("resolve", resolve)) if value}
    source = json.dumps(chart | {"encoding": encoding | more})
    assert transpile.check(source).diagnostics == ()
    return evaluate(build(source)).shapes


def texts(shapes, words):
    return [shape for shape in shapes if shape.kind == "text" and shape.text == words]


def bars(shapes):
    return [s for s in shapes if s.kind == "rect" and s.role == "data" and s.box.width < 50]


def test_a_colour_may_depend_on_the_tick():
    red_at_zero = {"condition": {"test": "datum.value === 0", "value": "red"}, "value": "blue"}
    only_b = {
        "condition": {"test": {"field": "value", "equal": "b"}, "value": "red"},
        "value": None,
    }
    shapes = drawn({"labelColor": only_b}, {"gridColor": red_at_zero})
    (zero,) = (s for s in shapes if s.role == "grid" and s.paint.stroke == "red")
    assert zero.box.top == pytest.approx(bars(shapes)[0].box.top, abs=0.6)
    assert [len(texts(shapes, key)) for key in "abc"] == [0, 1, 0]


def test_grid_lines_run_between_bands_and_over_the_marks():
    shapes = drawn({"grid": True, "tickBand": "extent", "zindex": 1}, {"grid": False})
    lines = [shape for shape in shapes if shape.role == "grid"]
    places = sorted({round(line.box.left - lines[0].box.left) for line in lines})
    assert places == [0, 50, 100, 150]
    assert shapes.index(lines[0]) > shapes.index(bars(shapes)[-1])


def test_labels_move_by_their_padding_and_offset():
    def place(**axis):
        shapes = drawn(axis)
        label, bar = texts(shapes, "b")[0].box, bars(shapes)[1].box
        return label.left - bar.left, label.top - bar.bottom

    (x, y), moved = place(labelPadding=2), place(labelPadding=12, labelOffset=7)
    assert moved == pytest.approx((x + 7, y + 10))


def test_each_axis_has_its_own_colours_and_a_title_its_limit():
    shapes = drawn({"titleColor": "red"}, {"title": "A very long title indeed", "titleLimit": 60})
    (cut,) = (shape for shape in shapes if (shape.text or "").endswith("…"))
    assert (texts(shapes, "k")[0].paint.fill, cut.paint.fill) == ("red", "black")
    assert cut.text.startswith("A very") and cut.box.height <= 60


def test_a_header_may_stand_below_and_uneven_cells_label_their_axis_once():
    column = {"field": "g", "header": {"orient": "bottom", "labelExpr": "upper(datum.value)"}}
    shapes = drawn(column=column, resolve={"scale": {"x": "independent"}})
    assert texts(shapes, "P")[0].box.top > texts(shapes, "a")[0].box.bottom
    assert len(texts(shapes, "20")) == 1
    assert (
        len(texts(drawn(column={"field": "g"}, resolve={"axis": {"y": "independent"}}), "20")) == 2
    )


def test_a_legend_may_run_across_or_have_a_place_of_its_own():
    across = drawn(color={"field": "g", "legend": {"direction": "horizontal", "title": None}})
    assert texts(across, "p")[0].box.top == texts(across, "q")[0].box.top
    legend = {"orient": "none", "legendX": 200, "legendY": 90, "title": None}
    shapes = drawn(color={"field": "g", "legend": legend})
    plot = next(
        s.box for s in shapes if s.kind == "rect" and s.box.width >= 150 and s.role == "data"
    )
    swatch = next(s.box for s in shapes if s.kind == "rect" and s.role == "legend")
    assert (swatch.left - plot.left, swatch.top - plot.top) == pytest.approx((200, 90), abs=4)


def test_a_title_may_be_centred_on_the_plot_and_keep_its_distance():
    def title_and_bar(**options):
        shapes = drawn(title={"text": "T", **options})
        return texts(shapes, "T")[0].box, bars(shapes)[1].box

    (near, bar), (far, lower) = title_and_bar(), title_and_bar(frame="group", offset=34)
    assert far.left + far.width / 2 == pytest.approx(lower.left + lower.width / 2, abs=0.5)
    assert (lower.top - far.bottom) - (bar.top - near.bottom) == pytest.approx(30)


def test_only_the_end_of_a_stack_is_rounded():
    shapes = drawn(mark={"type": "bar", "cornerRadiusEnd": 4}, x=None, color={"field": "g"})
    radii = {(bar.row["k"], bar.row["v"]): bar.geometry["corner_radius"] for bar in bars(shapes)}
    assert radii == {("a", -10): 0, ("a", 5): 4, ("b", 20): 4, ("c", 30): 4}


@pytest.mark.parametrize(
    ("mark", "more", "labels"),
    [
        ("line", {"type": "temporal"}, {"2019", "July", "2020", "2021"}),
        ("bar", {"timeUnit": "month"}, {"Jan", "Feb", "Mar", "Nov", "Dec"}),
    ],
)
def test_dates_have_vegas_words(mark, more, labels):
    rows = [{"d": f"{2019 + n // 12}-{n % 12 + 1:02}-01", "v": n} for n in range(30)]
    encoding = {"x": {"field": "d", **more}, "y": Y}
    source = json.dumps({"data": {"values": rows}, "mark": mark, "encoding": encoding})
    assert labels <= set(evaluate(build(source)).labels)


def test_a_low_plot_has_room_for_its_title_and_its_legend():
    long = {"field": "k", "title": "a_title_of_one_very_long_word"}
    for more in ({"y": long}, {"color": {"field": "k"}}):
        chart = {
            "data": {"values": ROWS},
            "height": 20,
            "mark": "tick",
            "encoding": {"x": Y} | more,
        }
        found = transpile.check(json.dumps(chart)).warnings
        assert [w.message for w in found if "runs off" in w.message or "legend" in w.message] == []


def test_categories_that_join_a_domain_come_first():
    shapes = drawn(color={"field": "k", "sort": None, "scale": {"domain": {"unionWith": ["c"]}}})
    entries = (shape for shape in shapes if shape.role == "legend" and shape.text in tuple("abc"))
    assert [shape.text for shape in entries] == ["c", "a", "b"]
