import pytest

from tests.support.scenes import messages, spec
from transpile.api import check

ROWS = '{name: "a", units: 1, day: "2024-01-01"}'


@pytest.mark.parametrize(
    ("body", "culprit", "words"),
    [
        ("rct { }", "rct", "did you mean `rect`"),
        ("rect { widht: 1 }", "widht", "did you mean `width`"),
        ("rect { curve: step }", "curve", "belongs in `line`"),
        ("rect { x: 1; x: 2 }", "x: 2", "twice"),
        ("text { text ~ name }", "text ~", "no scale"),
        ("rect { x ~ unit }", "unit", "did you mean `units`"),
        ("rect { x: name }", "x: name", "write `x ~`"),
        ("rect { fill: units }", "units", "write `~`"),
        ("rect { fill: red }", "red", "in quotes"),
        ('rect { fill: "stealblue" }', '"steal', "`steelblue`"),
        ('rect { fill ~ name { scheme: "virids" } }', '"virids', "`viridis`"),
        ("rect { y ~ avg(units) }", "avg", "`mean`"),
        ("rect { y ~ sum(mean(units)) }", "sum", "another aggregate"),
        ("rect { y ~ sum(units, 2) }", "sum", "1 argument"),
        ("rect { y ~ name { type: log } }", "log", "needs a number"),
        ("rect { y ~ units { type: log; domain: [0, 9] } }", "[0", "above zero"),
        ("rect { where: name > 1 }", "1 }", "is a number, but `name` is text"),
        ('rect { where: day > "soon" }', '"soon', "not a date"),
        ('text { text: format(units, "%Y") }', '"%Y', "not a number format"),
        ("line { x ~ day; y ~ units; curve: smooth }", "smooth", "`monotone`"),
        ("circle { x ~ name }; circle { x ~ day }", "day", "categories"),
        ("circle { x: index() }", "index", "`each`"),
        ("circle { from: sales }", "sales", "unknown table"),
        ("circle { dodge: name }", "dodge", "band"),
        ('path { d: "M0,0 Lx" }', '"M0', "not an SVG path"),
        ('image { src: "gone.png" }', '"gone', "no file"),
        ("each name { layout: gird }", "gird", "`grid`"),
        ("circle as a {}; snap a.top to b.top", "b.top", "named `b`"),
        ("link { source: a[name]; target: a[name] }", "a[name];", "nothing is named"),
        ("data r: t | group(name, n: units + sum(units))", "group", "`units` must be grouped"),
        ("data r: t | sorted(name)", "sorted", "`sort`"),
        ("axis z { }", "z {", "no `axis z`"),
        ("flower()", "flower", "unknown glyph"),
        ("theme: house", "house", "unknown theme"),
    ],
)
def test_errors_point_at_their_cause(body, culprit, words):
    text = spec(body, ROWS)
    found = check(text).errors[0]
    assert words in found.message
    assert text.splitlines()[found.span.line - 1][found.span.column - 1 :].startswith(culprit)


def test_one_run_reports_every_mark_and_channel():
    assert len(messages("rect { x ~ a; y ~ b + c; colour: 1 }\ncircle { r: d }", ROWS)) == 5


def test_a_broken_table_is_reported_once():
    assert len(messages("data r: t | where(nope > 1)\ncircle { from: r; x ~ units }", ROWS)) == 1


def test_glyphs_that_multiply_are_refused_before_they_are_written_out():
    glyphs = "glyph g0() { circle {} }\n" + "".join(
        f"glyph g{n + 1}() {{ g{n}(); g{n}() }}\n" for n in range(30)
    )
    assert "limit" in messages("g30()", before=glyphs)[0]


def test_a_repeat_count_from_rows_is_limited():
    assert "limit" in messages("repeat units * 1e9 { circle {} }", ROWS)[0]
