"""Notes, wrapped text, labels that keep apart, and violins."""

import math
import random
from itertools import combinations

import pytest

from tests.support import generated
from tests.support.ink import differences
from tests.support.scenes import boxes, draw, messages, near, spec
from transpile import api
from transpile.evaluate import evaluate

XY = "x ~ a { domain: [0, 400] }; y ~ b { domain: [0, 300] }"
ROW = '{k: "A", a: 100, b: 200}'
SCATTER = f"text {{ {XY}; dy: -10; text: k; avoid: true }}"
ENDS = f"text {{ {XY}; where: a == max(a); dx: 14; align: left; text: k; avoid: true }}"
PIE = """coord: polar; radius_range: [0, 60%]
text { angle ~ b; stack: zero; radius: 115%; text: k; avoid: true }"""
NOTE = f'note "At " + k {{ {XY}; where: b == max(b); dx: 40; dy: -30; wrap: 60 }}'


def crowd(seed, count=14):
    chance = random.Random(seed)
    places = [(chance.uniform(170, 230), chance.uniform(120, 180)) for _ in range(count)]
    return [{"k": f"Town {i}", "a": a, "b": b} for i, (a, b) in enumerate(places)]


def meet(a, b):
    return a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]


def distance(point, box):
    x, y = point
    return math.hypot(max(box[0] - x, 0, x - box[2]), max(box[1] - y, 0, y - box[3]))


def apart(scene):
    return not any(meet(a, b) for a, b in combinations(boxes(scene, "text"), 2))


def test_a_note_points_from_its_text_to_its_point():
    scene = draw(f'note "Peak" {{ {XY}; dx: 40 }}', ROW)
    (left, top, _, bottom), arrow = boxes(scene, "text")[0], boxes(scene, "path")
    assert (left, (top + bottom) / 2) == pytest.approx((140, 100), abs=1)
    assert arrow == near([(104, 97, 136, 103)])


@pytest.mark.parametrize("offset", ["dx: 90", "dx: -90", "dy: -60", "dy: 90"])
def test_margins_take_a_note_in(offset):
    body = f'note "Quite a long remark" {{ x ~ a; y ~ b; {offset}; wrap: 70 }}'
    rows = "{a: 0, b: 0}, {a: 10, b: 10}"
    for left, top, right, bottom in boxes(draw(body, rows, head="size: [500, 400]"), "text"):
        assert 0 <= left < right <= 500 and 0 <= top < bottom <= 400


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("note { x: 1 }", "needs its text"),
        ('note "a" { text: "b" }', "given twice"),
        ("text { text: k; avoid: both }", "`true`"),
        ("area { x ~ a; x2 ~ b; y ~ b; width: 3 }", "takes one of"),
    ],
)
def test_mistakes_are_named(body, message):
    assert message in messages(body, ROW)[0]


def test_note_is_still_free_as_a_name():
    scene = draw(
        "note note { x: 9 }; note()", '{note: "n"}', before='glyph note { text { text: "g" } }'
    )
    assert scene.labels == ["n", "g"]


def test_text_breaks_where_told_and_wraps_at_a_width():
    scene = draw('text { text: "a\\nb" }; text { text: "north east south west"; wrap: 70 }')
    assert scene.labels == ["a", "b", "north east", "south west"]


@pytest.mark.parametrize("seed", range(5))
def test_scattered_labels_clear_each_other_and_the_points_and_can_be_traced(seed):
    rows = crowd(seed)
    scene = draw(SCATTER, ROW, data=rows)
    points, labels = [(row["a"], 300 - row["b"]) for row in rows], boxes(scene, "text")
    assert apart(scene) and all(distance(p, box) > 3 for p in points for box in labels)
    for point, label in zip(points, labels, strict=True):
        leaders = (line for line in boxes(scene, "rule") if distance(point, line) < 3.1)
        reach = (label[0] - 5, label[1] - 5, label[2] + 5, label[3] + 5)
        assert distance(point, label) < 14 or any(meet(line, reach) for line in leaders)


def test_labels_with_room_stay_and_have_no_leader_and_no_warning():
    rows = ROW + ', {k: "B", a: 300, b: 100}'
    assert boxes(draw(SCATTER, rows)) == boxes(draw(SCATTER.replace("true", "false"), rows))
    assert messages(SCATTER, rows) == []


def test_labels_keep_off_bubbles_that_have_a_legend():
    body = f"circle {{ {XY}; r ~ b }}; text {{ {XY}; r ~ b; fill ~ a; text: k; avoid: true }}"
    scene = draw(body, ROW, head="size: [400, 300]")
    assert not meet(boxes(scene, "circle")[0], boxes(scene, "text")[0])


def test_the_ends_of_lines_keep_their_column_and_their_order():
    rows = [{**row, "a": 300} for row in crowd(0)]
    scene = draw(ENDS, ROW, data=rows)
    assert apart(scene) and {box[0] for box in boxes(scene, "text")} == {314}
    assert scene.labels == [row["k"] for row in sorted(rows, key=lambda row: -row["b"])]


def test_small_slices_are_named_outside_the_pie():
    rows = [{"k": f"Slice {i}", "a": 0, "b": b} for i, b in enumerate([1, 1, 90, 1, 1, 1, 1])]
    scene = draw(PIE, ROW, data=rows)
    assert apart(scene) and len(boxes(scene, "rule")) >= 4
    assert all(distance((200, 150), box) > 90 for box in boxes(scene, "text"))


def test_the_widest_violin_fills_its_band():
    rows = '{k: "p", y: 0, w: 1}, {k: "p", y: 1, w: 4}, {k: "q", y: 0, w: 2}, {k: "q", y: 1, w: 0}'
    scene = draw("area { x ~ k { padding: 0 }; y ~ y; width ~ w }", rows)
    assert boxes(scene) == near([(0, 0, 200, 300), (250, 0, 350, 300)])


def test_generated_code_places_labels_for_other_rows(browser):
    source, rows = spec(f"{SCATTER}\n{NOTE}", ROW), crowd(1)
    scene = evaluate(api.build(source), rows)
    d3 = generated.D3(api.compile(source, "d3").unwrap(), browser)
    for run in (d3, generated.Matplotlib(api.compile(source, "matplotlib").unwrap())):
        assert not differences(scene, run.inks(rows, {})[1])


def test_vega_lite_follows_other_rows_round_a_pie_and_warns_of_scattered_labels():
    source, rows = spec(PIE, ROW), [
        {**row, "b": 1 + 90 * (i == 3)} for i, row in enumerate(crowd(2))
    ]
    run = generated.VegaLite(api.compile(source, "vega-lite", strict=True).unwrap(), "t")
    assert not differences(evaluate(api.build(source), rows), run.inks(rows, {})[1])
    found = api.compile(spec(SCATTER, ROW), "vega-lite").diagnostics
    assert [warning.code for warning in found] == ["target-gap"]
