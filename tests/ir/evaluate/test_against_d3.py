"""The evaluator gives D3's own answers to seeded random questions."""

import random

import numpy as np
import pytest

from transpile.core.dates import format_date
from transpile.core.numbers import format_number
from transpile.evaluate import outlines, ticks
from transpile.evaluate.pack import pack

SPECIFIER_PARTS = (
    ("", "", "", "<", "^", "=", "*^", "0="),
    ("", "", "+", "(", " "),
    ("", "", "$", "#"),
    ("", "", "0"),
    ("", "", "3", "8", "12"),
    ("", ","),
    ("", ".0", ".1", ".3", ".25"),
    ("", "~"),
    ("", *"%bcdefgnoprsXx"),
)
CURVES = {
    "MonotoneX": ("monotone", "x"),
    "MonotoneY": ("monotone", "y"),
    "Cardinal": ("cardinal", "x"),
    "BumpY": ("bump", "y"),
}


@pytest.fixture
def rng():
    return random.Random(1)


@pytest.fixture
def ask(browser):
    def answers(function, questions):
        script = f"(module, all) => all.map((question) => ({function})(...question))"
        return browser.run("", script, questions)

    return answers


def test_number_formats(ask, rng):
    def number():
        halves = rng.randint(-2000, 2000) / rng.choice([1, 2, 8, 1000])
        return rng.choice([0.0, 999.9999, halves, rng.uniform(-1, 1) * 10 ** rng.randint(-30, 30)])

    questions = [(number(), "".join(map(rng.choice, SPECIFIER_PARTS))) for _ in range(3000)]
    assert [format_number(*q) for q in questions] == ask("(n, s) => d3.format(s)(n)", questions)


def test_date_formats(ask, rng):
    directives = [
        f"%{pad}{letter}" for pad in ("", *"-_0") for letter in "aAbBcdefgGHIjLmMpqQsSuUVwWxXyYZ%"
    ]
    questions = [(rng.randint(-3 * 10**12, 4 * 10**12), text) for text in directives * 10]
    assert [format_date(*q) for q in questions] == ask("(t, s) => d3.utcFormat(s)(t)", questions)


def spans(rng, start, length):
    starts = (start() for _ in range(800))
    return [
        (low, low + length(), rng.choice([1, 2, 5, 10, rng.uniform(0.5, 12)])) for low in starts
    ]


def test_linear_ticks_and_nice(ask, rng):
    questions = spans(rng, lambda: rng.randint(-90, 90) / 10, lambda: 10 ** rng.uniform(-3, 6))
    assert [ticks.linear_ticks(*q) for q in questions] == ask("d3.ticks", questions)
    niced = ask("(a, b, n) => d3.scaleLinear([a, b], [0, 1]).nice(n).domain()", questions)
    assert [list(ticks.nice(*q)) for q in questions] == niced


def test_log_ticks(ask, rng):
    questions = spans(rng, lambda: 10 ** rng.randint(-4, 3), lambda: 10 ** rng.uniform(-1, 8))
    answers = ask("(a, b, n) => d3.scaleLog([a, b], [0, 1]).ticks(n)", questions)
    assert [pytest.approx(ticks.log_ticks(*q), rel=1e-14) for q in questions] == answers


def test_time_ticks(ask, rng):
    questions = spans(
        rng, lambda: rng.randint(-(10**12), 10**12), lambda: int(10 ** rng.uniform(0.5, 12.6))
    )
    answers = ask("(a, b, n) => d3.scaleUtc([a, b], [0, 1]).ticks(n).map(Number)", questions)
    assert [ticks.time_ticks(*q) for q in questions] == answers


def test_packing(ask, rng):
    questions = [
        [rng.choice([5, rng.uniform(1, 30)]) for _ in range(n % 30 + 1)] for n in range(90)
    ]
    script = "(...radii) => d3.packSiblings(radii.map((r) => ({ r }))).map((c) => [c.x, c.y])"
    for radii, centres in zip(questions, ask(script, questions), strict=True):
        np.testing.assert_allclose(pack(radii), centres, atol=1e-5)


@pytest.mark.parametrize("name", CURVES)
def test_curves(name, ask, rng):
    grid = [(x, y) for x in range(6) for y in range(6)]
    questions = [rng.sample(grid, rng.randint(2, 6)) for _ in range(200)]
    script = rf"(...p) => d3.line().curve(d3.curve{name})(p).match(/-?[\d.]+/g).map(Number)"
    for points, numbers in zip(questions, ask(script, questions), strict=True):
        pieces = outlines.line(points, *CURVES[name], closed=False)
        drawn = [number for piece in pieces for point in piece.points for number in point]
        assert drawn == pytest.approx(numbers, abs=1e-3), points
