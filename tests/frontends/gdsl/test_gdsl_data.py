import pytest

import transpile
from tests.support.gdsl import Drawing, box, combine, document, draw, messages, repeat, single

BAR = box("bar", {"width": "value"})


def test_short_data_is_padded_and_surplus_is_dropped():
    assert draw(repeat("r", 3, BAR, data=[4, 7])).widths == [4, 7, 4]
    assert draw(repeat("r", 1, BAR, data={"sub_array": [4, 7]})).widths == [4]


def test_a_compositor_hands_out_by_position_and_beats_the_repeats_own():
    by_key = combine(
        BAR, repeat("r", 2, BAR, data=[9, 9]), encoded_data={"combine_0": 3, "combine_1": [5, 6]}
    )
    assert draw(by_key).widths == [3, 5, 6]
    assert draw(repeat("r", 2, combine(BAR, BAR), data=[[1, 2], [3, 4]])).widths == [1, 2, 3, 4]


def nested():
    inner = repeat("petals", 2, BAR, data={"value": "parent.scores"}, functions={"x": "value.gap"})
    label = single("label", "TEXT", {"text_content": "value.name"})
    rows = [{"name": "a", "gap": 20, "scores": [1, 2]}, {"name": "b", "gap": 30, "scores": [3, 4]}]
    return document(repeat("flowers", 2, inner, label, data=rows))


def test_nested_data_is_one_tidy_table():
    tables = transpile.tables(nested())
    assert list(tables.inputs) == ["petals"]
    assert tables.csv("petals").split() == [
        "flower,gap,value,name",
        *("1,20,1,a", "1,20,2,a", "2,30,3,b", "2,30,4,b"),
    ]


def test_other_rows_change_every_count():
    cells = [("Oslo", 5), ("Rome", 6), ("Rome", 7), ("Rome", 8), ("Bern", 9)]
    rows = [{"flower": city, "name": city, "gap": 50, "value": n} for city, n in cells]
    for drawing in (Drawing(nested(), data=rows), Drawing(nested(), rows)):
        assert drawing.texts == ["Oslo", "Rome", "Bern"]
        bars = [
            box for box, shape in zip(drawing.boxes, drawing.shapes, strict=True) if not shape.text
        ]
        assert bars == [
            (0, 0, 5, 10),
            (0, 0, 6, 10),
            (50, 0, 57, 10),
            (100, 0, 108, 10),
            (0, 0, 9, 10),
        ]


def test_sibling_and_independent_repeats_keep_their_own_rows():
    left, right = (repeat(key, 2, BAR, data={"value": f"parent.{key}"}) for key in "ab")
    shared = repeat("same", 2, BAR, data=[50, 60], functions={"x": "value.step"})
    rows = [{"a": [1, 2], "b": [3, 4], "step": 1}, {"a": [5, 6], "b": [7, 8], "step": 2}]
    drawing = draw(repeat("r", 2, left, right, shared, repeat("own", 1, BAR, data=[99]), data=rows))
    assert drawing.widths == [1, 2, 3, 4, 50, 60, 99, 5, 6, 7, 8, 50, 60, 99]
    assert drawing.boxes[12] == (2, 0, 62, 10)


def test_a_full_ring_stays_full_with_more_rows():
    ring = repeat("r", 3, BAR, data=[10, 10, 10], coordinate_system="polar", theta=120)
    boxes = Drawing(document(ring), [{"value": 10}] * 4).boxes
    assert boxes == [(0, 0, 10, 10), (-10, 0, 0, 10), (-10, -10, 0, 0), (0, -10, 10, 0)]


def test_an_instance_without_a_datum_keeps_the_constant():
    assert draw(
        repeat("r", 2, box(functions={"width": "value.w"}), data=[{"w": 3}, {}])
    ).widths == [3, 10]
    ((severity, path, _),) = messages(BAR)
    assert (severity, path) == ("warning", "$.dsl.units[1].data_function.width")


def test_text_stays_text():
    words = ["06075", "2020-01-02", "</script>"]
    assert (
        draw(repeat("r", 3, single("t", "TEXT", {"text_content": "value"}), data=words)).texts
        == words
    )


@pytest.mark.parametrize(
    "expression, expected",
    [
        ("2 + 3 * value.n - -1", [9, 18]),
        ("2 ** 3 ** index", [2, 8]),
        ("value['n'] % 3 + total_count", [4, 4]),
        ("value.n > 2 && !value.off ? 7 : value.n === 2 ? 8 : 9", [8, 7]),
        ("Math.max(1, value.n, 3) + Math.floor(Math.PI)", [6, 8]),
        ("[[1, 2], [3, 4]][index][1]", [2, 4]),
        ("value.list[index] + value.list[0] + value.list.length", [14, 17]),
        ("value.absent || 6", [6, 6]),
        ("value.digits * 2", [14, 16]),
        ("'3px' * value.n", [6, 15]),
        ("'no number' * value.n || 4", [4, 4]),
        ("currentData.n + interval_x + scale_begin + index * scale_interval", [21, 26]),
    ],
)
def test_expressions(expression, expected):
    rows = [
        {"n": 2, "off": True, "list": [6, 0], "digits": "7"},
        {"n": 5, "off": False, "list": [7, 8], "digits": "8"},
    ]
    rule = {"repeat_rule": "non_uniform_scale", "scale_center": True, "scale_interval": 2}
    row = repeat("r", 2, box(functions={"width": expression}), data=rows, interval_x=20, **rule)
    assert draw(row).widths == expected


def test_text_expressions():
    label = single(
        "t", "TEXT", {"text_content": "'n\\u00b0' + (index + 1) + \": \" + value.toFixed(1)"}
    )
    assert draw(repeat("r", 1, label, data=[2])).texts == ["n°1: 2.0"]


@pytest.mark.parametrize(
    "expression", ["value + ''", "String(value)", "value.toString()", "index ? 'no' : value"]
)
def test_a_number_becomes_text_as_in_javascript(expression):
    label = single("t", "TEXT", {"text_content": expression})
    assert draw(repeat("r", 1, label, data=[12345.5])).texts == ["12345.5"]


def test_random_differs_between_instances_and_follows_the_seed():
    text = document(repeat("r", 5, box(functions={"width": "1 + Math.random()"})))
    widths = Drawing(text).widths
    assert len(set(widths)) == 5 and all(1 <= width < 2 for width in widths)
    assert widths == Drawing(text).widths != Drawing(text, seed=3).widths


@pytest.mark.parametrize(
    "code",
    [
        "alert(1)",
        "__import__('os')",
        "x = 1",
        "(() => 1)()",
        "1; 2",
        "`${1}`",
        "Math.constructor",
        "index",
        "1 +",
        "[1]",
        "1e999",
    ],
)
def test_code_is_refused_at_its_key(code):
    ((severity, path, _),) = messages(box(functions={"width": code}))
    assert (severity, path) == ("error", "$.dsl.units[1].data_function.width")
