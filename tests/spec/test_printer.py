import re

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.support.random_specs import expressions, specs
from transpile.core.diagnostics import CompileError, Span
from transpile.frontends.viz import parse, parse_expression
from transpile.spec.print_expressions import print_expression
from transpile.spec.printer import print_spec
from transpile.spec.tree import Block, Name, Number, Property, Spec

quick = settings(
    max_examples=120, derandomize=True, deadline=None, suppress_health_check=list(HealthCheck)
)

TIDY = """\
// About the chart.

import "house.viz" // the style

glyph dot(size, tone: "red") {
  circle { r: size; fill: tone }
}

chart "Title" { // after the brace
  size: [1e3, .5]
  data t: [
    // first
    {k: "a", v: 1}, // one

    {k: "b", v: -2},
    // no more
  ]
  data u: t // the source
    // only some
    | where(k not in ["a"]) // not a
    | sort(-v)

  rect {
    x ~ k { padding: 0 }
    // before the closing brace
  }
  dot(2, tone ~ k) as first { x: 50% }
  snap first.top to other.vertex(2) { only: x }
  axis x: none
}
// The end.
"""


def fmt(text):
    return print_spec(parse(text))


def test_tidy_text_is_left_alone():
    assert fmt(TIDY) == TIDY


def test_layout_is_made_regular():
    text = "\n\nchart{\n\n\tsize:[ 1,2, ];;rect\n{x~a\ny:((b))}\n\n\n\nline{}\n\n}"
    assert fmt(text) == "chart {\n  size: [1, 2]\n  rect { x ~ a; y: b }\n\n  line {}\n}\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(a * b) + (c)", "a * b + c"),
        ("a - (b - c)", "a - (b - c)"),
        ("(a or b) and (not (c < d))", "(a or b) and not c < d"),
        ("(a < b) == c", "(a < b) == c"),
        ("-(a[0]) * (-b)[1]", "-a[0] * (-b)[1]"),
    ],
)
def test_only_needed_parentheses_stay(text, expected):
    assert print_expression(parse_expression(text, Span())) == expected


def test_long_values_wrap_at_100():
    terms = [f"column_{i}" for i in range(30)]
    text = f"""chart {{ text {{
      text: {" + ".join(terms)}
      dash: {list(range(90))}
      x ~ if({" and ".join(terms)}, f({", ".join(terms)}), 1) > 2 {{ zero: true }}
    }} }}"""
    assert max(map(len, fmt(text).splitlines())) <= 100
    assert parse(fmt(text)) == parse(text)
    assert fmt(fmt(text)) == fmt(text)


def test_a_spec_built_in_code_gets_paragraphs_and_safe_comments():
    mark = Block("rect", items=(Property("x", Name("a b"), True),))
    group = Block("group", items=(mark,), comments=("Two\nlines",))
    chart = Block("chart", items=(Property("seed", Number(1)), group, mark))
    assert print_spec(Spec((chart,))) == (
        "chart {\n  seed: 1\n\n  // Two\n  // lines\n"
        "  group {\n    rect { x ~ `a b` }\n  }\n\n  rect { x ~ `a b` }\n}\n"
    )


@quick
@given(expressions)
def test_expressions_round_trip(expression):
    assert parse_expression(print_expression(expression), Span()) == expression


@quick
@given(specs)
def test_specs_round_trip(spec):
    text = print_spec(spec)
    assert parse(text) == spec
    assert fmt(text) == text


GAPS = re.split(r"(?<=[\s,(\[{])|(?=[)\]}])", re.sub("//.*", "", TIDY))


@quick
@given(
    st.dictionaries(
        st.integers(0, len(GAPS) - 1), st.sampled_from(["{}\n", "\n{}\n\n"]), max_size=4
    )
)
def test_comments_anywhere_are_kept(inserts):
    text = "".join(inserts.get(i, "").format(f"// note {i}.") + part for i, part in enumerate(GAPS))
    try:
        once = fmt(text)
    except CompileError:
        return  # The line break ended an item early.
    assert all(once.count(f"// note {i}.") == 1 for i in inserts)
    assert parse(once) == parse(text)
    assert fmt(once) == once
