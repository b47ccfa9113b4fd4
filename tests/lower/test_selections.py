"""`select`, `selected` and `zoom`: their errors, and what targets without a pointer draw."""

import pytest

import transpile

DATA = 'data t: [{day: "Mon", bread: "Rye", n: 4, m: 1}, {day: "Tue", bread: "Oat", n: 6, m: 2}]'
BARS = "rect { x ~ day; y ~ sum(n); fill ~ bread }"


def chart(body):
    return f"chart {{\n{DATA}\n{body}\n}}"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("rect { x ~ day; y ~ n; where: selected(pik) }\nselect pick {}", "did you mean `pick`"),
        (f"select {{}}\n{BARS}", "needs a name"),
        (f"select width {{}}\n{BARS}", "already a selection or an option"),
        (f"select a {{ on: tap }}\n{BARS}", "`on`"),
        (f"select a {{ along: x }}\n{BARS}", "`along` needs `on: brush`"),
        (f"select a {{ by: dya }}\n{BARS}", "unknown column `dya`"),
        (f"select a {{ by: sum(n) }}\n{BARS}", "values that each row has"),
        (f"select a {{ by: m }}\n{BARS}", "nothing sets `select a`"),
        (f"select a {{ on: legend; by: day }}\n{BARS}", "no legend lists"),
        (f"select a {{ on: brush; along: y }}\n{BARS}", "not of an aggregate"),
        (f"zoom: x\n{BARS}", "numbers or dates"),
        (
            "circle { from: u; x ~ k; where: selected(a) }\nselect a { by: day; from: t }\n"
            "data u: [{k: 1}]",
            "these rows lack",
        ),
    ],
)
def test_a_fault_is_named_at_its_line(body, words):
    (error,) = transpile.check(chart(body)).errors
    assert words in error.message and error.span.line == 3


@pytest.mark.parametrize("native", [False, True])
def test_a_static_target_draws_the_chart_at_rest_without_a_word(native):
    def code(body):
        return transpile.compile(chart(body), "matplotlib", native=native, strict=True).unwrap()

    live = """select a { on: brush }; zoom: y
      circle { where: selected(a); x ~ m; y ~ n; opacity: if(selected(a), 0.5, 0.1) }"""
    assert code(live) == code("circle { x ~ m; y ~ n; opacity: 0.5 }")


@pytest.mark.parametrize("target", ["altair", "vega-lite", "plot"])
def test_a_target_in_a_browser_says_what_it_leaves_out(target):
    (warning,) = transpile.compile(chart(f"select a {{}}\n{BARS}"), target).diagnostics
    assert (warning.code, warning.span.line) == ("not-interactive", 3)


def test_rows_that_wait_for_a_choice_are_no_cause_for_a_warning():
    body = f"select a {{}}\n{BARS}\ntext {{ where: not selected(a); x ~ day; y ~ n; text: n }}"
    assert transpile.check(chart(body)).diagnostics == ()


def test_the_new_words_are_still_names():
    spec = """glyph select { circle { r: 3 } }
      chart { data t: [{zoom: 1, selected: 2}]; select() { x ~ max(zoom); y ~ max(selected) } }"""
    assert transpile.check(spec).diagnostics == ()
