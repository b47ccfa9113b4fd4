import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from transpile.core.diagnostics import CompileError, Span
from transpile.frontends.viz import parse, parse_expression
from transpile.spec.tree import (
    Argument,
    Binary,
    Block,
    Call,
    Constraint,
    Data,
    Glyph,
    Index,
    ListOf,
    Name,
    Number,
    Property,
    Record,
    String,
    Unary,
    Use,
)

KEYWORDS = "data scale axis each to as style text in and or not snap param import glyph"
A, B, C = Name("a"), Name("b"), Name("c")


def item(text):
    (only,) = parse(text).items
    return only


def errors(text):
    with pytest.raises(CompileError) as caught:
        parse(text, "t.viz")
    return caught.value.diagnostics


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a + b * c", Binary("+", A, Binary("*", B, C))),
        ("a - b - c", Binary("-", Binary("-", A, B), C)),
        ("not a == b or c", Binary("or", Unary("not", Binary("==", A, B)), C)),
        ("a not in [b]", Unary("not", Binary("in", A, ListOf((B,))))),
        ("-a[b]", Unary("-", Index(A, B))),
        ("100% + -.5e1", Binary("+", Number(100, True), Number(-5))),
        ("f(a, n: b,)", Call("f", (Argument(None, A), Argument("n", B)))),
        ('"a\\"\\n\\u00e9 // b"', String('a"\né // b')),
        ("`Mass (g)` + मूल्य", Binary("+", Name("Mass (g)", True), Name("मूल्य"))),
        (
            '[{a: a, `b`: b, "c": c,},]',
            ListOf((Record(tuple(Argument(n.name, n) for n in (A, B, C))),)),
        ),
    ],
)
def test_expressions(text, expected):
    assert parse_expression(text, Span()) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("scale ~ a", Property("scale", A, True)),
        ("scale a { b: c }", Block("scale", A, None, (Property("b", C),))),
        ("each {}", Block("each")),
        ("each as b {}", Block("each", None, "b")),
        ("each (a + b) * c as b {}", Block("each", Binary("*", Binary("+", A, B), C), "b")),
        ("combine in\n{\n}", Block("combine", Name("in"))),
        ("axis a: none", Block("axis", A, hidden=True)),
        ("glyph g(a, b: c) {}", Glyph("g", (("a", None), ("b", C)))),
        ("g(a ~ b) as c", Use("g", (Argument("a", B, True),), "c")),
        ("snap a.b to c.f(a)", Constraint("snap", A, B, C, Call("f", (Argument(None, A),)))),
        ("data t: a { b: c }\n\n // why\n | f()", Data("t", A, (Property("b", C),), (Call("f"),))),
    ],
)
def test_items(text, expected):
    assert item(text) == expected


@pytest.mark.parametrize("word", KEYWORDS.split())
def test_only_three_words_are_reserved(word):
    name = Name(word)
    assert item(f"{word} ~ {word}") == Property(word, name, True)
    assert item(f"each {word} {{}}") == Block("each", name)
    assert item(f"x: 2 * {word}").value == Binary("*", Number(2), name)
    assert item(f"snap {word}.{word} to {word}.a") == Constraint("snap", name, name, name, A)


def test_positions_survive_a_byte_order_mark_crlf_and_tabs():
    chart = parse("\ufeffchart {\r\n\ty ~ sum(größe) + 1\r\n}\r\n", "t.viz").items[0]
    call = chart.items[0].value.left
    assert call.span == Span("t.viz", 2, 6, 10, "\ty ~ sum(größe) + 1")
    assert (call.arguments[0].value.span.column, chart.span.column) == (10, 1)


def test_an_embedded_expression_reports_at_the_given_place():
    span = Span("c.json", 7, 3, path="marks[0].x")
    assert parse_expression("a +\n b", span).right.span == span
    for text in ("a +", "", "a; b", "(a", "a b"):
        with pytest.raises(CompileError) as caught:
            parse_expression(text, span)
        assert [found.span for found in caught.value.diagnostics] == [span]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("rect { y ~ }", (1, 12), "expected a value after `~`, found `}`"),
        ("text: “Hi”", (1, 7), "smart quotes"),
        ("text: 'Hi'", (1, 7), "double quotes"),
        ('rect { text: "Hi }', (1, 14), "no closing quote"),
        ('src: "C:\\art"', (1, 6), "unknown escape"),
        ("fill: #fff", (1, 7), '"#fff"'),
        ("x = 1", (1, 3), "`:`"),
        ("x: 10px", (1, 6), "no unit"),
        ("x ~ wing.mm", (1, 9), "backticks"),
        ("x: 1e999", (1, 4), "too large"),
        ("x: a { b: c }", (1, 2), "`x ~`"),
        ("x ~ a { rect {} }", (1, 9), "options"),
        ("snap a to b.c", (1, 8), "expected `.`"),
        ("chart {\n  rect {\n    y ~ sum(a\n  }\n}", (3, 12), "`(` is not closed"),
        ("chart {\n  rect {\n    y ~ a\n}", (2, 8), "`{` is not closed"),
        ("chart {}\n}", (2, 1), "nothing for it to close"),
    ],
)
def test_errors_say_where_and_why(text, place, words):
    (found,) = errors(text)
    assert (found.span.line, found.span.column) == place
    assert words in found.message


def test_one_run_reports_every_wrong_item():
    text = "chart {\n rect { x ~; y: 1 }\n a b c { d }\n fine: 1\n line { y ~ * }\n} z"
    assert [found.span.line for found in errors(text)] == [2, 3, 5, 6]


@pytest.mark.parametrize(
    "text",
    [
        "x: " + "+".join("a" * 3000),
        "x: " + "(" * 3000 + "1" + ")" * 3000,
        "x: " + "-" * 3000 + "a",
        "x: a" + "[0]" * 3000,
        "x: " + "[" * 200 + "]" * 200,
        "group {" * 3000 + "}" * 3000,
        " " * 10_000_001,
        ";" * 600_001,
    ],
    ids=["chain", "parentheses", "signs", "indices", "lists", "blocks", "size", "tokens"],
)
def test_limits(text):
    assert "limit" in errors(text)[0].message


SIGNS = '{ } ( ) [ ] : ~ , . | ; + - * / == " ` \\ “ 1 50% "s" // none'
FRAGMENTS = [*SIGNS.split(), *KEYWORDS.split(), "\n", "\r", "\0"]


@settings(max_examples=500, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(FRAGMENTS), max_size=14).map(" ".join) | st.text(max_size=20))
def test_any_text_parses_or_is_refused_with_a_place(text):
    for read in (parse, lambda text: parse_expression(text, Span())):
        try:
            read(text)
        except CompileError as failure:
            assert failure.diagnostics
            assert all(d.span.column <= len(d.span.source_line) + 1 for d in failure.diagnostics)
