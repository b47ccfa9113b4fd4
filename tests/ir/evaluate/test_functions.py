import math
from datetime import UTC, datetime

import pytest

from transpile.core.dates import format_date, read_date
from transpile.core.numbers import format_number, number_text
from transpile.evaluate import Evaluator
from transpile.ir.build import column, expand, items, lift
from transpile.ir.expr import Call, Const
from transpile.ir.functions import FUNCTIONS


def utc(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp() * 1000


def unfolded(function, *args):
    def operand(arg):
        return Const(value=None) if arg is None else items(arg) if type(arg) is list else lift(arg)

    return Call(function=function, args=tuple(map(operand, args)), type=result_type(function))


def result_type(function):
    return FUNCTIONS[function][0] or "number"


THURSDAY = utc(2024, 2, 29, 13, 5, 9) + 42
CASES = [
    ("add", 1, 2, 3),
    ("add", 1, None, None),
    ("sub", 1, 2, -1),
    ("mul", 1e200, 1e200, None),
    ("div", 1, 0, None),
    ("ratio", 3, 2, 1.5),
    ("neg", 2, -2),
    ("mod", -1, 3, 2),
    ("mod", 1, -3, -2),
    ("mod", 1, 0, None),
    ("rem", 7, 3, 1),
    ("pow", 2, 10, 1024),
    ("pow", -8, 0.5, None),
    ("sqrt", -1, None),
    ("exp", 1000, None),
    ("log", 0, None),
    ("log", math.e, 1),
    ("log10", 1000, 3),
    ("abs", -2, 2),
    ("sign", -0.1, -1),
    ("floor", -1.5, -2),
    ("ceil", -1.5, -1),
    ("round", 2.5, 3),
    ("round", -2.5, -2),
    ("sin", math.pi / 6, 0.5),
    ("cos", math.pi / 3, 0.5),
    ("tan", math.pi / 4, 1),
    ("asin", 2, None),
    ("acos", -1, math.pi),
    ("atan2", 1, 0, math.pi / 2),
    ("radians", 180, math.pi),
    ("min", 3, 1, 2, 1),
    ("max", 3, None, None),
    ("random", None, None),
    ("eq", None, None, False),
    ("ne", None, None, True),
    ("ne", 1, 1, False),
    ("lt", "Z", "a", True),
    ("le", None, 1, False),
    ("gt", 2, 1, True),
    ("ge", 1, 1, True),
    ("and", True, False, False),
    ("or", True, False, True),
    ("not", True, False),
    ("in", "b", ["a", "b"], True),
    ("in", None, [1], False),
    ("missing", None, True),
    ("if", False, None, 2, 2),
    ("coalesce", 0, 5, 0),
    ("coalesce", None, 5, 5),
    ("pick", [4, 5], 1.9, 5),
    ("pick", [4, 5], -0.5, None),
    ("concat", "a", "b", "c", "abc"),
    ("upper", "é", "É"),
    ("lower", "AB", "ab"),
    ("trim", " a b\t", "a b"),
    ("length", "né", 2),
    ("slice", "abcde", 1, -1, "bcd"),
    ("contains", "a.b", ".", True),
    ("starts_with", "abc", "b", False),
    ("ends_with", "abc", "bc", True),
    ("replace", "a.b.c", ".", "$&", "a$&b$&c"),
    ("shorten", "abcdef", 4, "abc…"),
    ("shorten", "abcd", 4, "abcd"),
    ("to_number", " -1.5e2 ", -150),
    ("to_number", "1_000", None),
    ("to_number", "inf", None),
    ("format_duration", 93_840_400, "26:04:00"),
    ("number_key", -0.1 - 0.2, "-0.3"),
    ("format_number", None, "d", "(missing)"),
    ("format_date", None, "%Y", "(missing)"),
    ("text_width", "mil\nA", 1.59),
    ("longest_line", "a\nbcd", 3),
    ("count_lines", "a\nb", 2),
    ("wrap", "one two three", 7, "one two\nthree"),
    ("wrap", "well-known unbreakable", 5, "well-\nknown\nunbreakable"),
    ("wrap", "北海道札幌", 3, "北海道\n札幌"),
    ("abridge", "Department 12", 7, "Dep… 12"),
    ("most_lines", ["a b c", "d"], 1, 3),
    ("join_lines", ["a", "b"], "a\nb"),
    ("line_at", "a\nb", 1, "b"),
    ("size", [4, 5], 2),
    ("is_dark", "navy", True),
    ("is_dark", "#ffffe0", False),
    ("first", [4, 5], 4),
    ("last", [4, 5], 5),
    ("first_from", [1, 5, 15], 2, 5),
    ("first_from", [1, 5, 15], 99, 15),
    ("year", THURSDAY, 2024),
    ("month", THURSDAY, 2),
    ("day", THURSDAY, 29),
    ("weekday", THURSDAY, 4),
    ("hour", THURSDAY, 13),
    ("minute", THURSDAY, 5),
    ("second", THURSDAY, 9),
    ("millis", THURSDAY, THURSDAY),
    ("from_millis", 1e300, None),
    ("make_date", 2023, 14, 30, utc(2024, 3, 1)),
    ("floor_date", THURSDAY, "week", utc(2024, 2, 25)),
    ("floor_date", THURSDAY, "quarter", utc(2024, 1, 1)),
    ("floor_date", -1, "day", utc(1969, 12, 31)),
    ("next_date", utc(2024, 12, 1), "month", utc(2025, 1, 1)),
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case[0])
def test_function(case):
    *call, expected = case
    close = pytest.approx(expected, rel=1e-14) if type(expected) in (int, float) else expected
    assert Evaluator([]).value(unfolded(*call)) == close


def test_every_function_has_a_case():
    assert {case[0] for case in CASES} == set(FUNCTIONS)


@pytest.mark.parametrize("call", [("random", 7, 3, 123456), ("shorten", "abcdef", 0)])
def test_functions_agree_with_their_definitions(call):
    evaluator = Evaluator([])
    assert evaluator.value(unfolded(*call)) == evaluator.value(expand(unfolded(*call)))


def test_shared_subtrees_are_computed_once():
    doubled = column("a")
    for _ in range(60):
        doubled = Call(function="add", args=(doubled, doubled))
    assert Evaluator([]).value(doubled, {"a": 1.0}) == 2**60


@pytest.mark.parametrize(
    ("number", "specifier", "text"),
    [
        (1234567.891, ",.2f", "1,234,567.89"),
        (-3, "d", "−3"),
        (2.5, ".0f", "3"),
        (1.005, ".2f", "1.00"),
        (-0.001, ".1f", "0.0"),
        (-0.001, "+.1f", "−0.0"),
        (-5, "($.2f", "($5.00)"),
        (0.1 + 0.2, "", "0.3"),
        (1e-7, "", "1e-7"),
        (0.256, ".1%", "25.6%"),
        (0.256, ".1p", "30%"),
        (1500, "~s", "1.5k"),
        (999_999, ".3s", "1.00M"),
        (0.000042, ".2s", "42µ"),
        (12345, ".2e", "1.23e+4"),
        (12345, ".2g", "1.2e+4"),
        (12345, ".2r", "12000"),
        (255, "#X", "0xFF"),
        (5, "b", "101"),
        (42, "*^6d", "**42**"),
        (1234, "08,d", "0,001,234"),
    ],
)
def test_number_formats(number, specifier, text):
    assert format_number(number, specifier) == text


def test_numbers_read_as_in_javascript():
    texts = [number_text(n) for n in (3.0, -0.5, 1e21, 1e-6, 1.5e-7)]
    assert texts == ["3", "-0.5", "1e+21", "0.000001", "1.5e-7"]


@pytest.mark.parametrize(
    ("specifier", "text"),
    [
        ("%a %-d %B %Y", "Thu 29 February 2024"),
        ("%I:%M:%S.%L %p", "01:05:09.042 PM"),
        ("%_m|%-m|%y|%j|Q%q", " 2|2|24|060|Q1"),
        ("%U %W %V %u %Z 100%%", "08 09 09 4 +0000 100%"),
        ("%c", "2/29/2024, 1:05:09 PM"),
    ],
)
def test_date_formats(specifier, text):
    assert format_date(THURSDAY, specifier) == text


@pytest.mark.parametrize(
    ("text", "specifier", "expected"),
    [
        ("2024-03", None, utc(2024, 3, 1)),
        ("2024-03-05 10:30", None, utc(2024, 3, 5, 10, 30)),
        ("2024-03-05T10:30:00+02:00", None, utc(2024, 3, 5, 8, 30)),
        ("Mar 5 2024", "%b %-d %Y", utc(2024, 3, 5)),
        ("2024-03-05", "%b %d %Y", utc(2024, 3, 5)),
        ("2024-13-01", None, None),
        ("soon", None, None),
    ],
)
def test_reading_dates(text, specifier, expected):
    assert read_date(text, specifier) == expected
