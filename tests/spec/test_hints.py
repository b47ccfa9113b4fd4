"""A newcomer's first guesses are answered with what to write."""

import pytest

import transpile


@pytest.mark.parametrize(
    ("written", "advice"),
    [
        ("bar { x ~ day }", "did you mean `rect`?"),
        ("scatter { x ~ day }", "did you mean `circle`?"),
        ('rect { color: "red" }', "did you mean `fill`?"),
        ("line { colour ~ day }", "did you mean `stroke`?"),
        ("circle { size ~ x }", "did you mean `r`?"),
        ('rect { x ~ day; y ~ "Units sold" }', "`Units sold` in backticks"),
        ('rect { x ~ day; y ~ sum("Units sold") }', "`Units sold` in backticks"),
        ('rect { x ~ day; y ~ x; fill ~ "day" }', "`day` in backticks"),
        ('data: "x.csv"', 'as in `data sales: "sales.csv"`'),
        ("rect { x ~ bin(x, 2); y ~ count() }", "`step:`"),
    ],
)
def test_advice(written, advice):
    spec = f'chart {{\ndata t: [{{day: "Mon", `Units sold`: 3, x: 2}}]\n{written}\n}}'
    (found,) = transpile.check(spec).diagnostics
    assert advice in found.message and found.span.line == 3


def test_a_line_may_be_named_after_the_column_that_it_shows():
    spec = 'chart { data t: [{a: 1, b: 2}, {a: 2, b: 3}]; line { x ~ a; y ~ b; stroke ~ "b" } }'
    assert transpile.check(spec).diagnostics == ()
