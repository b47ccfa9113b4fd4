"""Artwork is drawn with known repeats; the inferred spec must find them and redraw each shape."""

import random

import numpy as np
import pytest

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
