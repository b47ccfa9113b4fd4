"""Artwork is drawn with known repeats; the inferred spec must find them and redraw each shape."""

import random

import numpy as np
import pytest

from transpile.api import build
from transpile.edit import edit
from transpile.evaluate import evaluate
from transpile.extract.artwork import infer_glyph
from transpile.extract.chromium import resolve
from transpile.extract.closeness import compile_extraction

PETAL = "M0,0 C-14,-16 -12,-44 0,-60 C12,-44 14,-16 0,0 Z"
LEAF = "M0,0 C10,-20 30,-24 44,-30 C40,-8 22,4 0,0 Z"


def path(transform, d=PETAL, fill="#e76f51"):
    return f'<path transform="{transform}" d="{d}" fill="{fill}"/>'


def dot(x, y, r=6):
    return f'<circle cx="{x}" cy="{y}" r="{r}" fill="#264653"/>'


def flower(x, y, size=1, fill="#e76f51"):
    petals = "".join(path(f"rotate({72 * i})", fill=fill) for i in range(5))
    stem = '<rect x="-2" width="4" height="90" fill="green"/>'
    return f'<g transform="translate({x},{y}) scale({size})">{stem}{petals}{dot(0, 0)}</g>'


def drawn(browser, *parts):
    size = 'xmlns="http://www.w3.org/2000/svg" width="420" height="300"'
    return resolve(f"<svg {size}>{''.join(parts)}</svg>", browser)


def outlines(drawing):
    return [(shape.paint.fill, np.array(shape.box)) for shape in drawing.shapes]


def inferred(browser, *parts):
    """Checks that the spec draws the same shapes in the same places."""
    source = drawn(browser, *parts)
    found = infer_glyph(source)
    redrawn = outlines(resolve(browser.svg(compile_extraction(found).unwrap()), browser))
    assert len(redrawn) == len(source.shapes)
    for fill, box in outlines(source):
        assert any(fill == other and np.abs(box - at).max() < 0.6 for other, at in redrawn)
    return found


def column(found, name):
    return [row[name] for row in found.rows]


def test_three_equal_petals_are_a_ring_without_data(browser):
    found = inferred(browser, *(path(f"translate(200,150) rotate({a})") for a in (0, 240, 120)))
    assert (found.kind, found.rows) == ("glyph", [])
    assert "repeat 3" in found.viz() and "layout: ring\n" in found.viz()


def test_a_fan_keeps_its_step_and_its_sizes_and_colours_become_rows(browser):
    petals = zip((-30, 0, 30), (1, 1.5, 0.8), ("#ff0000", "#00aa00", "#0000ff"), strict=True)
    found = inferred(
        browser, *(path(f"translate(200,200) rotate({a}) scale({k})", fill=c) for a, k, c in petals)
    )
    assert "ring(start: -30, step: 30)" in found.viz()
    assert column(found, "size") == [1, 1.5, 0.8]
    assert column(found, "fill") == ["#ff0000", "#00aa00", "#0000ff"]


@pytest.mark.parametrize("seed", range(3))
def test_petals_stretched_from_a_base_off_the_centre(browser, seed):
    rng = random.Random(seed)
    count, start = rng.randint(4, 7), rng.uniform(0, 50)
    lengths = [1, *(round(rng.uniform(0.5, 1.6), 2) for _ in range(count - 1))]
    moves = (
        f"translate(210,150) rotate({start + 360 * i / count}) translate(0,-20) scale(1,{length})"
        for i, length in enumerate(lengths)
    )
    found = inferred(browser, *map(path, moves))
    assert found.rows == [{"length": length} for length in lengths]


def test_uneven_angles_are_data(browser):
    found = inferred(browser, *(path(f"translate(200,150) rotate({a})") for a in (0, 50, 170)))
    assert column(found, "angle") == [0, 50, 170]


def test_a_row_of_bars_grows_from_its_baseline(browser):
    heights = (40, 100, 60, 20)
    bars = (
        f'<rect x="{30 + 50 * i}" y="{200 - h}" width="30" height="{h}"/>'
        for i, h in enumerate(heights)
    )
    found = inferred(browser, *bars)
    assert column(found, "length") == [h / 40 for h in heights]
    assert "x: 45 + 50 * index()" in found.viz()


def test_repeats_nest(browser):
    garden = (flower(80, 100), flower(200, 100, 0.8, "#2a9d8f"), flower(320, 100, 0.6))
    found = inferred(browser, *garden)
    assert column(found, "size") == [1, 0.8, 0.6]
    assert "repeat 5" in found.viz() and found.viz().count("path {") == 2


def test_a_grid_is_a_row_of_rows_and_circles_can_lie_on_a_ring(browser):
    grid = [dot(20 + 20 * i, 20 + 25 * j) for j in range(3) for i in range(4)]
    ring = [dot(280 + 70 * np.cos(a), 150 + 70 * np.sin(a), 9) for a in np.arange(8) * np.pi / 4]
    viz = inferred(browser, *grid, path("translate(60,250)", LEAF), *ring).viz()
    assert all(f"repeat {count} " in viz for count in (3, 4, 8))


def test_two_repeats_share_one_table(browser):
    fan = (path(f"translate(100,150) rotate({40 * i}) scale({1 + i / 4})") for i in range(3))
    row = (path(f"translate({240 + 50 * i},150) scale({1 - i / 4})", LEAF) for i in range(3))
    assert column(inferred(browser, *fan, *row), "size") == [1, 1.25, 1.5, 1, 0.75, 0.5]


def test_a_mirrored_pair(browser):
    pair = path("translate(200,150)", LEAF), path("translate(200,150) scale(-1,1)", LEAF)
    assert column(inferred(browser, *pair), "breadth") == [1, -1]


def plant(x, height, petals, label=""):
    stem = f'<path d="M{x} 280v{-height}" stroke="green" fill="none"/>'
    moves = (
        f"translate({x},{280 - height}) rotate({360 * i / len(petals)}) scale({size})"
        for i, size in enumerate(petals)
    )
    words = f'<text x="{x + 4}" y="276">{label}</text>' if label else ""
    return stem + "".join(map(path, moves)) + words


def test_plants_of_different_heights_are_one_glyph_with_a_row_each(browser):
    heights = (100, 100, 100, 170, 130)
    found = inferred(browser, *(plant(50 + 80 * i, h, [0.5] * 4) for i, h in enumerate(heights)))
    assert found.rows == [{"height": height} for height in heights]
    assert found.viz().count("glyph ") == 1


def test_the_number_of_petals_can_be_data(browser):
    found = inferred(browser, *(plant(70 + 130 * i, 120, [1] * n) for i, n in enumerate((5, 3, 8))))
    assert found.rows == [{"copies": 5}, {"copies": 3}, {"copies": 8}]


def test_petals_share_one_measure_across_named_flowers(browser):
    sizes = {"Ayr": [1, 0.5, 0.8], "Bude": [0.6, 1.2, 0.9], "Cork": [0.7, 0.7, 0.7]}
    plants = (
        plant(70 + 130 * i, 90 + 30 * i * i, sizes[name], name) for i, name in enumerate(sizes)
    )
    found = inferred(browser, *plants)
    expected = [(name, size) for name in sizes for size in sizes[name]]
    assert [(row["name"], row["size"]) for row in found.rows] == expected


def test_a_motif_keeps_its_measure_from_one_repeat_to_another(browser):
    fan = [
        path(f"translate(100,150) rotate({40 * i}) scale({k})") for i, k in enumerate((1, 2, 1.2))
    ]
    row = [path(f"translate({240 + 50 * i},150) scale({k})") for i, k in enumerate((0.5, 1.5, 0.8))]
    assert column(inferred(browser, *fan, *row), "size") == [1, 2, 1.2, 0.5, 1.5, 0.8]


def test_ragged_rows_of_icons_are_counted(browser):
    counts = (5, 9, 3, 7)
    icons = (dot(30 + 20 * i, 40 + 30 * j) for j, n in enumerate(counts) for i in range(n))
    assert column(inferred(browser, *icons), "copies") == list(counts)


def barbs(widths):
    """From the tip down to y = 120."""
    places = zip(widths, range(120 - 25 * (len(widths) - 1), 121, 25), strict=True)
    return [
        f'<path d="M{210 - w} {y - w}l{w} {w}l{w} {-w}" fill="none" stroke="blue"/>'
        for w, y in places
    ]


def edited(found, folder, *operations):
    (folder / "chart.viz").write_text(found.viz())
    (folder / "chart.csv").write_text(found.csv())
    code = edit(folder / "chart.viz", operations).unwrap()
    return [shape.box for shape in evaluate(build(code, folder=folder)).shapes]


def count_of(target, count):
    return {"op": "modify_params", "target": target, "params": {"repeat_count": count}}


@pytest.mark.parametrize("centre", [{}, {"x": 210, "y": 170}])
def test_a_branch_turns_about_the_root_of_its_stem(browser, tmp_path, centre):
    stem = {"x": 210, "y": 150, "x2": 210, "y2": 40, "stroke": "blue"}
    boxes = edited(
        inferred(browser, *barbs([10, 15, 20])),
        tmp_path,
        {"op": "create_basic", "id": "stem", "mark": "rule", "params": stem},
        {"op": "create_compositor", "id": "branch", "children": ["row", "stem"]},
        {
            "op": "create_repeater",
            "id": "flake",
            "target": "branch",
            "coordinate": "polar",
            "count": 4,
            "params": centre,
        },
    )
    middles = np.array([complex(*box.centre) for box in boxes]) - complex(210, centre.get("y", 150))
    assert [box.centre[1] for box in boxes[:4]] == pytest.approx([110, 87.5, 65, 95], abs=0.1)
    assert middles[4:] == pytest.approx(1j * middles[:-4], abs=0.1)


@pytest.mark.parametrize(
    ("widths", "expected"),
    [([10, 15, 20], [40, 35, 30, 25, 20]), ([10, 12, 20], [40, 32, 24, 22, 20])],
)
def test_more_copies_of_a_branch_fill_the_same_length(browser, tmp_path, widths, expected):
    boxes = edited(inferred(browser, *barbs(widths)), tmp_path, count_of("row", 5))
    assert [box.width for box in boxes] == pytest.approx(expected, abs=0.1)
    assert [box.bottom for box in boxes] == pytest.approx([120, 107.5, 95, 82.5, 70], abs=0.1)


def test_rows_in_a_file_can_be_counted_anew_and_spaced_from_their_start(browser, tmp_path):
    found = inferred(
        browser, *(plant(50 + 80 * i, h, [0.5] * 3) for i, h in enumerate((90, 150, 120)))
    )
    spacing = {"op": "modify_params", "target": "row", "params": {"interval_x": 60}}
    stems = edited(found, tmp_path, count_of("row", 4), spacing)[::4]
    assert [(box.left, box.height) for box in stems] == [
        (50, 90),
        (110, 150),
        (170, 120),
        (230, 90),
    ]


@pytest.mark.parametrize(
    "parts",
    [
        [path("translate(100,100)"), path("translate(200,100)", LEAF), dot(50, 50)],
        [dot(50, 50, 30), dot(90, 170, 12)],
        [dot(50, 50), dot(90, 170), dot(300, 60), dot(310, 200)],
        [path(f"translate({100 * i},150) skewX({15 * i})") for i in (1, 2, 3)],
        [f'{dot(40 * i, 50)}<text x="{40 * i}" y="80">{i}0</text>' for i in range(1, 6)],
    ],
    ids=["unlike", "any two circles", "scattered", "sheared", "numbered"],
)
def test_what_has_no_structure_is_declined(browser, parts):
    assert infer_glyph(drawn(browser, *parts)) is None
