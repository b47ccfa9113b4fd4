"""Random layout rules against the format's own arithmetic, worked out here in its own terms."""

import os
import random

import pytest

from tests.support import revis as r
from tests.support.revis import Drawing, even, fixed, free, leaf, stacked, structure, unmatched

SEEDS = range(int(os.environ.get("VIZC_FUZZ", "60")))
SHARES = {"min": 0, "middle": 0.5, "max": 1}


def interval(rule, index, sizes, position=None):
    size = sizes[index]
    if not rule.get("stacking"):
        if position is None:
            position = rule["anchor_start"] + index * rule.get("anchor_interval", 0)
        low = position - SHARES[rule["anchor"]] * size
        return low, low + size
    before, total = sum(sizes[:index]), sum(sizes)
    if rule["subdividing"]:
        return 100 * before / total, 100 * (before + size) / total
    low = {"min": before, "max": 100 - before - size, "middle": (100 - total) / 2 + before}
    return low[rule["stacking_direction"]], low[rule["stacking_direction"]] + size


def random_rule(chance, counts, flat):
    """With a value for each item wherever the format would draw one at random."""

    def values(low, high):
        rows = [[chance.randint(low, high) for _ in range(count)] for count in counts]
        return rows[0] if flat else rows

    size = chance.choice([chance.randint(4, 18), values(3, 18)])
    anchor = chance.choice(list(SHARES))
    return chance.choice(
        [
            fixed(size, chance.randint(20, 80), anchor),
            even(size, chance.randint(18, 25), chance.randint(8, 14), anchor),
            even(size, 80, -chance.randint(8, 14), anchor),
            free(size, values(20, 80), anchor),
            stacked(size, anchor),
            stacked(size, anchor, fills=True),
        ]
    )


def random_layout(chance, axes):
    """A data structure, a rule for each axis, and each item's interval on both."""
    groups = chance.randint(1, 4)
    counts = chance.choice(
        [[chance.randint(1, 5)] * groups, [chance.randint(1, 5) for _ in range(groups)]]
    )
    flat = chance.random() < 0.4
    counts = counts[:1] if flat else counts
    outer, inner = chance.sample(axes, 2)
    data = structure(counts[0], inner) if flat else structure(groups, outer, counts, inner)
    rules = {axis: random_rule(chance, counts, flat) for axis in axes}

    def along(axis, group, item):
        rule = rules[axis]
        sizes, positions = (
            [given] if flat and given else given
            for given in (rule.get("data_values"), rule.get("anchor_values"))
        )
        sizes = sizes or [[rule["size_range"][0]] * count for count in counts]
        position = positions[group][item] if positions else None
        if flat or axis == inner:
            return interval(rule, item, sizes[group], position)
        by_group = [row[0] if rule.get("stacking") else sizes[group][item] for row in sizes]
        return interval(rule, group, by_group, position)

    places = [(group, item) for group, count in enumerate(counts) for item in range(count)]
    return data, rules, [[along(axis, *place) for axis in axes] for place in places]


def in_box(intervals, left=100, bottom=200, width=800, height=500):
    return [
        (left + x1 * width / 100, bottom + y1 * height / 100)
        + (left + x2 * width / 100, bottom + y2 * height / 100)
        for (x1, x2), (y1, y2) in intervals
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_rectangles_lie_where_their_rules_put_them(seed):
    data, rules, intervals = random_layout(random.Random(seed), ["x", "y"])
    drawing = Drawing(leaf("rectangle", data, r.box(10, 20, 90, 70), **rules))
    assert unmatched(drawing.boxes(), in_box(intervals)) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_circles_lie_in_the_middle_of_their_boxes(seed):
    data, rules, intervals = random_layout(random.Random(f"circles {seed}"), ["x", "y"])
    drawing = Drawing(leaf("circle", data, r.box(10, 20, 90, 70), **rules))
    centres = [((x1 + x2) / 2, (y1 + y2) / 2) for x1, y1, x2, y2 in in_box(intervals)]
    assert unmatched(drawing.centres(), centres) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_arcs_take_their_share_of_a_sector(seed):
    chance = random.Random(f"arcs {seed}")
    data, rules, intervals = random_layout(chance, ["angle", "radius"])
    start, sweep = chance.choice([(0, 360), (30, 200)])
    drawing = Drawing(leaf("arc", data, r.ring(0.2, 0.6, start, start + sweep, 40, 60), **rules))
    found = [
        (*drawing.point(g["x"], g["y"]), *sorted((g["angle"], g["angle2"])))
        + tuple(sorted((g["radius"], g["radius2"])))
        for g in (shape.geometry for shape in drawing.shapes)
    ]
    wanted = [
        (400, 600, *(start + a * sweep / 100 for a in angles), *(100 + 2 * t for t in radii))
        for angles, radii in intervals
    ]
    assert unmatched(found, wanted) == []


@pytest.mark.parametrize("seed", SEEDS)
def test_what_a_template_holds_takes_the_box_of_each_instance(seed):
    data, rules, intervals = random_layout(random.Random(f"templates {seed}"), ["x", "y"])
    half = leaf("rectangle", 1, r.box(1, 2, 3, 4), x=fixed(50, 50), y=fixed())
    drawing = Drawing(r.template(data, half, within=r.box(10, 20, 90, 70), **rules))
    wanted = [((x1 + x2) / 2, y1, x2, y2) for x1, y1, x2, y2 in in_box(intervals)]
    assert unmatched(drawing.boxes(), wanted) == []


def test_equal_dimensions_apply_one_rule_twice():
    grouped = structure(3, "x", 3, "x")
    heights = [[10, 20, 30], [40, 50, 60], [70, 80, 90]]
    drawing = Drawing(leaf("rectangle", grouped, x=even(30, 17.5, 33, "middle"), y=fixed(heights)))
    wanted = [
        (left := 25 + 330 * i + 3 * (2.5 + 33 * j), 0, left + 90, 10 * heights[i][j])
        for i in range(3)
        for j in range(3)
    ]
    assert unmatched(drawing.boxes(), wanted) == []
