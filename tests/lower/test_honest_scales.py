"""Lengths and places that say what the rows say."""

import math

import pytest

from tests.support.scenes import boxes, centres, draw, labels, near


@pytest.mark.parametrize(("least", "floor"), [(3, 1), (10, 1), (10.1, 1), (20, 10), (0.04, 0.01)])
def test_log_bars_rise_from_below_the_shortest(least, floor):
    rows = f'{{k: "a", v: {least}}}, {{k: "b", v: 100}}'
    short, _ = boxes(draw("rect { x ~ k; y ~ v { type: log } }", rows))
    share = math.log(least / floor) / math.log(100 / floor)
    assert short[3] - short[1] == pytest.approx(300 * share, abs=0.02)


@pytest.mark.parametrize(("option", "radius"), [("", 50), ("{ zero: false }", 0)])
def test_a_radar_starts_at_zero(option, radius):
    rows = '{k: "a", v: 1}, {k: "b", v: 2}, {k: "c", v: 3}'
    body = f"line {{ angle ~ k; radius ~ v {option} }}; circle {{ angle ~ k; radius ~ v }}"
    scene = draw(f"coord: polar; scale radius {{ nice: false }}; {body}", rows)
    assert centres(scene, "circle")[:1] == near([(200, 150 - radius)])


@pytest.mark.parametrize("y", ["0.1 * v + 0.2 * v", "0.3 * v - 0.1 - 0.2 + (v - 1) * -0.6"])
def test_rounding_error_adds_no_tick(y):
    scene = draw(f"circle {{ x: 0; y ~ {y} }}", "{v: 0}, {v: 1}", head="size: [400, 400]")
    ticks = [float(label) for label in labels(scene, "y_axis_label")]
    assert (min(ticks), max(ticks)) == (0, 0.3)


DAYS = ", ".join(f'{{d: "2024-{m}-01", n: {m}, k: "a", v: {m - 9}}}' for m in (12, 10, 11))


@pytest.mark.parametrize(
    "channels",
    [
        "x ~ month(d); y ~ k; fill ~ mean(v)",
        "x ~ month(d); y ~ k; fill ~ v",
        "x ~ month(d); y ~ year(d); fill ~ v",
        "x ~ n; y ~ k; fill ~ mean(v)",
    ],
)
def test_cells_do_not_stack(channels):
    scene = draw(f"scale x {{ padding: 0 }}; scale y {{ padding: 0 }}; rect {{ {channels} }}", DAYS)
    assert sorted(boxes(scene)) == near(
        [(i * 400 / 3, 0, (i + 1) * 400 / 3, 300) for i in range(3)]
    )


def test_bars_lie_across_a_date_part():
    scene = draw("rect { x ~ v { nice: false }; y ~ month(d) }", DAYS)
    assert sorted((box[0], box[2]) for box in boxes(scene)) == near(
        [(0, 133.33), (0, 266.67), (0, 400)]
    )


def test_names_as_colours_share_a_legend():
    marks = 'rect { x ~ k; y ~ v; fill ~ "Plan" }; circle { x ~ k; y ~ v; fill ~ "Done" }'
    scene = draw(marks, '{k: "a", v: 1}', head="size: [400, 300]")
    assert len({shape.paint.fill for shape in scene.shapes if shape.role == "data"}) == 2
    assert [s.text for s in scene.shapes if s.role == "legend" and s.text] == ["Plan", "Done"]


def test_a_stack_may_be_coloured_by_its_own_amounts():
    rows = '{k: "a", c: "p", v: 1}, {k: "a", c: "q", v: 3}'
    body = 'rect { x ~ k; y ~ sum(v); tooltip: c; fill ~ if(sum(v) > 2, "high", "low") }'
    assert [(box[1], box[3]) for box in boxes(draw(body, rows))] == near([(225, 300), (0, 225)])


def test_a_mark_behind_is_painted_before_the_grid():
    inner = "circle { x ~ v; y ~ v }; rect { x ~ 1; x2 ~ 2; behind: true }"
    scene = draw(f"group {{ dx: 5; {inner} }}", "{v: 1}, {v: 3}", head="size: [400, 300]")
    order = [shape.kind if shape.role == "data" else shape.role for shape in scene.shapes]
    assert order.index("rect") < order.index("grid") < order.index("circle")
    assert boxes(scene, "rect")[0][0] == pytest.approx(centres(scene, "circle")[0][0], abs=0.02)


@pytest.mark.parametrize(("cap", "runs"), [("butt", 1), ("round", 2)])
def test_a_lone_point_shows_its_cap(cap, runs):
    rows = "{x: 1, y: 1}, {x: 2, y: 2}, {x: 3, y: none}, {x: 4, y: 3}"
    (line,) = draw(f"line {{ x ~ x; y ~ y; cap: {cap} }}", rows).shapes
    assert [piece.command for piece in line.outline].count("M") == runs
