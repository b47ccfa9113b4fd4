"""Warnings about the rows: true, counted and located, and absent from right charts."""

import pytest

from tests.support.scenes import spec
from transpile.api import check

ROWS = """
{k: "a", c: "p", x: 1, v: 0, w: 4, size: "12 kg"},
{k: "b", c: "p", x: 2, v: 5, w: none, size: "7 kg"},
{k: "c", c: "q", x: 3, v: 50, w: none, size: "30 kg"},
{k: "c", c: "q", x: 4, v: 70, w: 2, size: "9 kg"},
{k: "d", c: "q", x: 5, v: 9, w: 3, size: "8 kg"},
""".replace("\n", " ")
DOTS = "circle as dot { x ~ x; y ~ v; key: k }"


def warnings(body):
    return check(spec(body, ROWS, head="")).diagnostics


@pytest.mark.parametrize(
    ("body", "code", "words"),
    [
        ('circle { where: k == "A"; x ~ x }', "no-rows", "test of `k`"),
        ("circle { x ~ x; y ~ w }", "left-out", "2 of 5 rows are left out"),
        ("circle { x ~ x; y ~ x / v }", "left-out", "1 of 5 rows is left out"),
        ("rect { x ~ bin(w); y ~ count() }", "left-out", "2 of 5 rows"),
        ("each { x ~ x; y ~ w; circle { r: 2 } }", "left-out", "from `w`"),
        ("line { x ~ w; y ~ v }", "left-out", "2 of 5 rows"),
        ("text { x ~ x; y ~ w; text: k; avoid: y }", "left-out", "2 of 5 rows"),
        (f"link {{ source: dot[k]; target: dot[c] }}; {DOTS}", "left-out", "5 of 5 rows"),
        ("line { x ~ x; y ~ w }", "lone-point", "1 of 5 rows"),
        ("line { x ~ x; y ~ v; stroke ~ v }", "mixed-series", "`v` changes along this line"),
        ("area { x ~ x; y ~ v; fill ~ x }", "mixed-series", "one area for each value"),
        ("line { x ~ x; y ~ v; stroke ~ k; series: c }", "mixed-series", "`k` changes"),
        ("circle { x ~ x; y ~ v { type: log } }", "log-scale", "1 of 5 rows"),
        ("rect { x ~ k; y ~ sum(v - 9) { type: log } }", "log-scale", "from `v`"),
        ("circle { x ~ x; y ~ v { domain: [0, 10] } }", "outside-domain", "2 of 5 rows"),
        ("rect { x ~ k; y ~ v { domain: [0, 100] } }", "outside-domain", "reaches 120"),
        ('circle { x ~ k { domain: ["a", "b", "c"] } }', "outside-domain", 'has "d"'),
        ('circle { x ~ x; fill ~ c { domain: ["p", "Q"] } }', "outside-domain", "3 of 5 rows"),
        ("rect { x ~ k; y ~ size }", "text-as-length", "`size` is text"),
        ("rect { x ~ size; y ~ k; fill ~ c }", "text-as-length", "`size` is text"),
        ("rect { x ~ k; height ~ size; width: 9 }", "text-as-length", "`size` is text"),
        ("rect { x ~ k; y ~ c; fill ~ v }", "hidden-rows", "1 of 5 rows"),
        ("text { x ~ k; y ~ c; text: v }", "hidden-rows", "`mean(v)`"),
        ('circle { x ~ x; fill ~ k { range: ["red", "blue"] } }', "too-many-categories", "4 cat"),
        ("symbol { x ~ x; shape ~ k { range: [star, cross] } }", "too-many-categories", "2 shapes"),
    ],
)
def test_a_fault_is_named_once(body, code, words):
    (warning,) = warnings(body)
    assert (warning.severity, warning.code) == ("warning", code)
    assert words in warning.message and warning.span.source_line == body


@pytest.mark.parametrize(
    "body",
    [
        "circle { where: w > 0; x ~ x; y ~ w }",
        "circle { x ~ x; y ~ coalesce(w, 0) }",
        "circle { x ~ x; y ~ if(v > 9, v, none) }",
        "data u: t | derive(before: previous(v)); rule { from: u; x ~ x; y ~ v; y2 ~ before }",
        "rect { x ~ k; y ~ sum(w) }",
        "line { x ~ x; y ~ w; cap: round }",
        "line { x ~ x; y ~ v; stroke ~ c }",
        'line { x ~ x; y ~ v; stroke ~ if(c == "p", 1, 2); series: c }',
        "each c { line { x ~ x; y ~ v; stroke ~ c; series: 1 } }",
        "line { x ~ x; y ~ w }; circle { x ~ x; y ~ v }",
        "each c { circle { where: v > 9; x ~ x } }",
        "rect { x ~ k; y ~ v + 1 { type: log }; fill ~ c }",
        "clip: true; circle { x ~ x; y ~ v { domain: [0, 10] } }",
        "rect { x ~ x { type: linear; domain: [1, 5] }; y ~ v + 1 { domain: [1, 71] } }",
        'circle { x ~ x; fill ~ c { domain: ["p"]; unknown: "silver" } }',
        "rect { x ~ k; y ~ c; fill ~ mean(v) }",
        "rect { x ~ k; y ~ size; fill ~ v }",
        "rect { x ~ k; y ~ c; fill ~ v; dodge: x }",
        "rect { x ~ k; y ~ c; fill ~ c }",
    ],
)
def test_a_right_chart_gets_no_warning(body):
    assert warnings(body) == ()
