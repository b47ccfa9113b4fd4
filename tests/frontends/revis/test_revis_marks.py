"""Marks, links, styles, nesting and the format's extensions."""

import math
import statistics

import pytest

import transpile
from tests.support import revis as r
from tests.support.revis import Drawing, bars, even, fixed, free, leaf, structure, unmatched

RED, GREEN, BLUE, GRAY = "#ff0000", "#00ff00", "#0000ff", "gray"
PALETTE = [RED, GREEN, BLUE]


def test_a_line_runs_through_low_corners():
    heights = [[10, 40, 20], [90, 60, 70]]
    rules = {"x": even(4, 0, 45), "y": free(6, heights, "min")}
    drawing = Drawing(leaf("line", structure(2, "y", 3, "x"), link="group_type", **rules))
    for line, row in zip(drawing.shapes, heights, strict=True):
        assert not unmatched(drawing.corners(line), [(450 * j, 10 * y) for j, y in enumerate(row)])


def test_areas_stack_across_groups_at_each_item():
    rules = {"x": even(0, 0, 100), "y": r.stacked([[10, 30], [20, 5]])}
    drawing = Drawing(leaf("area", structure(2, "y", 2, "x"), link="group_type", **rules))
    lower, upper = map(drawing.corners, drawing.shapes)
    assert not unmatched(lower, [(0, 0), (0, 100), (1000, 300), (1000, 0)])
    assert not unmatched(upper, [(0, 100), (0, 300), (1000, 350), (1000, 300)])


def test_a_polar_area_is_a_polygon_through_high_corners():
    rules = {"angle": even(0, 0, 25), "radius": fixed([100, 50, 80, 20])}
    drawing = Drawing(leaf("area", structure(4, "angle"), r.ring(0, 0.4), "group_type", **rules))
    wanted = [(500, 700), (600, 500), (500, 340), (460, 500)]
    assert not unmatched(drawing.corners(drawing.shapes[0]), wanted)


def test_rules_polygons_text_and_sizeless_circles():
    words = {"text": ["<a>", "b"]}
    drawing = Drawing(
        leaf("line", 1, x=fixed(30, 10), y=fixed(20, 50)),
        leaf("polygon", 1, x=fixed(9, 70), y=fixed(9, 20), styles={"radius": 20, "sides": 4}),
        leaf("circle", 1, x=fixed(0, 30), y=fixed(0, 40)),
        leaf("text", 2, x=even(0, 20, 50), y=fixed(0, 90), styles=words),
    )
    wanted = [(100, 500, 400, 700), (680, 180, 720, 220), (290, 390, 310, 410)]
    assert not unmatched(drawing.boxes()[:3], wanted)
    labels = [
        (s.text, *drawing.point(s.geometry["x"], s.geometry["y"])) for s in drawing.of("text")
    ]
    assert labels == [("<a>", 200, pytest.approx(900, abs=0.1)), ("b", 700, labels[0][2])]


def test_a_polar_child_is_inscribed_in_its_instance():
    pie = leaf("arc", 1, r.ring(), angle=fixed(), radius=fixed())
    drawing = Drawing(r.template(2, pie, x=even(40, 0, 60), y=fixed(20)))
    assert not unmatched(drawing.boxes(), [(100, 0, 300, 200), (700, 0, 900, 200)])


def test_nested_templates_lie_in_the_instances_around_them():
    inner = r.template(2, leaf("rectangle", 1, x=fixed(), y=fixed()), x=fixed(), y=even(30, 0, 70))
    drawing = Drawing(r.template(2, inner, x=even(40, 0, 60), y=fixed(50)))
    wanted = [(x, y, x + 400, y + 150) for x in (0, 600) for y in (0, 350)]
    assert not unmatched(drawing.boxes(), wanted)


def test_each_instance_has_rows_of_its_own():
    inside = leaf("rectangle", 4, x=even(20, 0, 25), y=fixed((10, 90)))
    rows = transpile.tables(r.document(r.template(2, inside, x=even(40, 0, 60), y=fixed())))
    values = [row["value"] for row in rows.rows("bars")]
    assert list(rows.rows("bars")[0]) == ["panel", "item", "value"] and values[:4] != values[4:]


def linked(marks=None, **layout):
    nodes = leaf("circle", 4, x=free(2, [10, 30, 60, 90]), y=free(2, [20, 80, 50, 10]))
    return nodes, leaf("line", 1, link="node_link_type", marks=marks, **layout)


def test_listed_links_join_their_marks():
    drawing = Drawing(*linked(link_values=[["id_0-0__0", "id_0-0__2"]]))
    assert not unmatched(drawing.corners(drawing.shapes[0]), [(100, 200), (600, 500)])


def test_links_join_the_facing_sides_of_instances():
    panels = r.template(2, bars(), x=even(30, 0, 70), y=even(40, 0, 60))
    link = leaf(
        "line", 1, link="node_link_type", link_values=[["container_0-0a", "container_0-1a"]]
    )
    drawing = Drawing(panels, link)
    assert not unmatched(drawing.corners(drawing.shapes[0]), [(300, 200), (700, 800)])


@pytest.mark.parametrize(
    "marks, count, ends",
    [
        ({"link_number": 9}, 9, 4),
        ({"is_fully_connected": True}, 6, 4),
        ({"node_use_once": 1}, 2, 4),
    ],
)
def test_drawn_links(marks, count, ends):
    rows = transpile.tables(r.document(*linked(marks, source=["0-0"], target=["0-0"]))).rows(
        "links"
    )
    assert len(rows) == count and all(row["source"] != row["target"] for row in rows)
    assert len({row[end] for row in rows for end in ("source", "target")}) == ends


@pytest.mark.parametrize(
    "style, fills",
    [
        (RED, [RED] * 4),
        ({"scale": "fix", "fix": "FF0000"}, [RED] * 4),
        ([RED, GREEN], [RED, GREEN] * 2),
        ({"scale": "ordinal_primary", "options": PALETTE}, [RED, RED, GREEN, GREEN]),
        ({"scale": "ordinal_secondary", "ref": "house"}, [BLUE, RED] * 2),
        ({"scale": "ordinal_primary", "options": [RED]}, [RED, RED, GRAY, GRAY]),
        ({"scale": "ordinal_instance", "options": PALETTE}, [RED] * 4),
        (None, [GRAY] * 4),
    ],
)
def test_style_scales(style, fills):
    rules = {"x": even(40, 0, 50), "y": fixed(50), "styles": {"fill": style}}
    groups = leaf("rectangle", structure(2, "x", 2, "x"), **rules)
    assert Drawing(groups, keys={"color_scales": {"house": [BLUE, RED]}}).fills == fills


def test_random_styles_keep_to_their_options():
    styles = {
        "fill": {"scale": "categorical", "options": PALETTE},
        "opacity": {"scale": "linear", "linear": [0.2, 0.6]},
    }
    drawing = Drawing(leaf("rectangle", 9, x=even(8, 0, 10), y=fixed(), styles=styles))
    opacities = [shape.paint.fill_opacity for shape in drawing.shapes]
    assert set(drawing.fills) == set(PALETTE)
    assert (min(opacities), max(opacities)) == pytest.approx((0.2, 0.6))


@pytest.mark.parametrize("scale", ["ordinal_instance", "categorical_instance"])
def test_users_of_a_palette_agree_within_an_instance(scale):
    styles = {"fill": {"scale": scale, "ref": "house"}}
    halves = [leaf("rectangle", 1, x=fixed(50, at), y=fixed(), styles=styles) for at in (0, 50)]
    panels = r.template(3, *halves, x=even(30, 0, 35), y=fixed())
    fills = Drawing(panels, keys={"color_scales": {"house": PALETTE}}).fills
    assert fills[::2] == fills[1::2] and set(fills) == set(PALETTE)


def test_generated_mode_prefers_generators():
    field = {"values": [50, 10, 90], "generator": {"type": "sequence", "start": 20, "step": 30}}
    dots = leaf("circle", 3, x=even(2, 10, 30, "middle"), y=free(2))
    dots["spec"]["data_ref"] = {"source": "s", "y": "level"}
    for mode, heights in (("reference", (500, 100, 900)), ("generated", (200, 500, 800))):
        keys = {"data_sources": {"s": {"count": 3, "fields": {"level": field}}}, "data_mode": mode}
        wanted = list(zip((100, 400, 700), heights, strict=True))
        assert not unmatched(Drawing(dots, keys=keys).centres(), wanted)


def test_a_mixture_has_its_centre_spread_correlation_and_outliers():
    cluster = {"center": [30, 60], "spread": [5, 8], "correlation": -0.8}
    more = {"position_generator": {"clusters": [cluster], "outliers": [[95, 5]]}}
    *cloud, outlier = Drawing(leaf("circle", 301, x=free(1), y=free(1), more=more)).centres()
    xs, ys = zip(*cloud, strict=True)
    assert math.dist(outlier, (950, 50)) < 0.5
    assert (statistics.mean(xs), statistics.mean(ys)) == pytest.approx((300, 600), abs=15)
    assert (statistics.stdev(xs), statistics.stdev(ys)) == pytest.approx((50, 80), rel=0.15)
    assert statistics.correlation(xs, ys) == pytest.approx(-0.8, abs=0.08)


def test_view_data_overrides_the_rules():
    marks = [
        {"x1": 5, "x2": 25, "y1": 0, "y2": 99, "props": {"fill": RED}},
        {"x1": 40, "x2": 45, "y1": 10, "y2": 12, "props": {"fill": BLUE}},
    ]
    two = leaf("rectangle", 2, x=even(20, 5, 30), y=fixed((20, 40)), styles={"fill": GREEN})
    drawing = Drawing(two, keys={"view_data": {"marks": {"0-0": marks}}, "history": [1]})
    assert not unmatched(drawing.boxes(), [(50, 0, 250, 990), (400, 100, 450, 120)])
    assert drawing.fills == [RED, BLUE]


def test_a_seed_changes_the_values_and_nothing_else():
    text = r.document(leaf("rectangle", 8, x=even(10, 0, 12), y=fixed((10, 90))))
    first, again, other = (transpile.tables(text, seed=seed).rows("bars") for seed in (1, 1, 2))
    assert first == again != other
    assert [row["item"] for row in other] == [f"Item {n}" for n in range(1, 9)]
    assert all(10 <= row["value"] <= 90 for row in other)
