"""Documents that Vega-Lite itself draws otherwise than their authors mean."""

import json

from transpile import api
from transpile.evaluate import evaluate

V = {"field": "v", "type": "quantitative"}


def document(rows, mark, encoding, **more):
    return json.dumps({"data": {"values": rows}, "mark": mark, "encoding": encoding, **more})


def test_whole_numbers_that_are_temporal_are_years():
    rows = [{"year": 2019 + i, "v": i} for i in range(3)]
    spec = document(rows, "line", {"x": {"field": "year", "type": "temporal"}, "y": V})
    assert {"2019", "2020", "2021"} <= set(evaluate(api.build(spec)).labels)


def test_a_null_that_a_line_draws_as_zero_is_a_warning():
    rows = [{"x": x, "v": v} for x, v in enumerate([1, None, 2])]
    spec = document(rows, {"type": "line", "invalid": None}, {"x": V | {"field": "x"}, "y": V})
    assert ["drawn as 0" in found.message for found in api.check(spec).warnings] == [True]


def test_a_stack_follows_the_sort_of_its_colours():
    rows = [{"k": k, "v": v} for v, k in enumerate("abc", 1)]
    spec = document(rows, "bar", {"y": V, "color": {"field": "k", "sort": ["a", "c", "b"]}})
    bars = [shape for shape in evaluate(api.build(spec)).shapes if shape.role == "data"]
    spans = sorted(sorted((bar.geometry["y"], bar.geometry["y2"])) for bar in bars)
    heights = [
        bottom - top for top, bottom in spans if (top, bottom) != (spans[0][0], spans[-1][1])
    ]
    assert [round(height / heights[0]) for height in heights] == [1, 3, 2]


def test_a_title_keeps_its_lines_and_times_of_day_stay_text():
    encoding = {"x": {"field": "at"}, "y": V}
    spec = document([{"at": "08:30:00", "v": 1}], "point", encoding, title=["One", "two"])
    assert '"One\\ntwo"' in api.compile(spec, "viz").unwrap()
    assert api.tables(spec).rows("rows")[0]["at"] == "08:30:00"
