"""What text in a file means: doubts are told, and each override that is offered works."""

import re
from datetime import UTC, datetime

import pytest

import transpile

BARS = "rect { x ~ k; y ~ v }"


def day(*parts):
    return datetime(*parts, tzinfo=UTC)


@pytest.fixture
def read(tmp_path):
    def read(cells, override="", marks=BARS, gap=","):
        lines = [f"k{gap}n{gap}v", *(f'r{i}{gap}{i}{gap}"{cell}"' for i, cell in enumerate(cells))]
        (tmp_path / "t.csv").write_text("\n".join(lines), encoding="utf-8")
        braces = f"{{ v: {override} }}" if override else ""
        tables = transpile.tables(f'chart {{ data t: "t.csv" {braces}\n{marks} }}', folder=tmp_path)
        values = None if tables.errors else [row["v"] for row in tables.rows("t")]
        return values, " ".join(found.message for found in tables.diagnostics)

    return read


def offers(message):
    return re.findall(r"`\{ v: (.*?) \}`", message)


@pytest.mark.parametrize(
    ("cells", "gap", "first", "second"),
    [
        (["2.500 €", "75 €"], ",", [2.5, 75], [2500, 75]),
        (["1.234", "5.678"], "\t", [1.234, 5.678], [1234, 5678]),
        (["1.230", "87"], ",", [1.23, 87], [1230, 87]),
        (["23-11-05"], ",", [day(2005, 11, 23)], [day(2023, 11, 5)]),
        (["23/11/05 14:30"], ",", [day(2005, 11, 23, 14, 30)], [day(2023, 11, 5, 14, 30)]),
        (["2001-02", "2002-03"], ",", ["2001-02", "2002-03"], [day(2001, 2, 1), day(2002, 3, 1)]),
        (["2010-11"], ",", [day(2010, 11, 1)], ["2010-11"]),
        (["5/21/55"], ",", [day(2055, 5, 21)], [day(1955, 5, 21)]),
        (["12.5*", "7", "8 p", "9"], ",", [12.5, 7, 8, 9], ["12.5*", "7", "8 p", "9"]),
    ],
)
def test_two_readings_are_a_warning_and_both_overrides_work(read, cells, gap, first, second):
    values, message = read(cells, gap=gap)
    assert values == first and f"`{cells[0]}` in row 1" in message
    assert [read(cells, fix, gap=gap) for fix in offers(message)] == [(first, ""), (second, "")]


def test_three_orders_are_all_offered(read):
    values, message = read(["03-04-05"])
    assert values is None
    days = [read(["03-04-05"], fix)[0][0] for fix in offers(message)]
    assert days == [day(2005, 3, 4), day(2005, 4, 3), day(2003, 4, 5)]


def test_a_bare_override_does_not_settle_a_comma_in_silence(read):
    values, message = read(["1,234"], "number")
    assert values == [1234] and "could be 1.234" in message


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234", "5.678", "2"], [1.234, 5.678, 2]),
        (["$3.459", "$3.500", "$4"], [3.459, 3.5, 4]),
        (["2011-12", "2012-13"], ["2011-12", "2012-13"]),
        (["2010-11", "2010-12"], [day(2010, 11, 1), day(2010, 12, 1)]),
        (["14/3/24"], [day(2024, 3, 14)]),
        ([f"{d:02}/03/24" for d in range(1, 29)], [day(2024, 3, d) for d in range(1, 29)]),
        (["1", ":", ": c", "[x]", "<NA>", "…"], [1, None, None, None, None, None]),
        (["4 kg", "1,200.5kg", "0", ""], [4, 1200.5, 0, None]),
        (["-3,5 °C", "4 °C"], [-3.5, 4]),
        (["1 day", "2 days"], [1, 2]),
        (["80 m²", "95 m²"], [80, 95]),
        ([f"10{end}" for end in "acdfghjk"], [f"10{end}" for end in "acdfghjk"]),
        (["1 Mar", "2 Mar"], ["1 Mar", "2 Mar"]),
        (["1980s", "1990s"], ["1980s", "1990s"]),
        (["2024Q2", "2024Q3"], ["2024Q2", "2024Q3"]),
    ],
)
def test_one_reading_needs_no_word(read, cells, expected):
    assert read(cells) == (expected, "")


@pytest.mark.parametrize(
    ("cells", "expected", "words"),
    [
        (["1.2k", "3 M", "950"], [1200, 3e6, 950], "1.2 × 1,000"),
        (["$1.1m", "$2m"], [1.1e6, 2e6], "1.1 × 1,000,000"),
        (["300 K", "280 K"], [300, 280], "not as 300 × 1,000"),
        (["2 kg", "500 g"], ["2 kg", "500 g"], "another unit"),
        (["2 kg", "3 kg", "500"], ["2 kg", "3 kg", "500"], 'number(unit: "kg")'),
        (["$5", "€5"], [5, 5], "another unit"),
    ],
)
def test_multipliers_and_mixed_units_are_never_dropped_in_silence(read, cells, expected, words):
    values, message = read(cells)
    assert values == expected and words in message


def test_arithmetic_refuses_mixed_units(read):
    summed = "rect { y ~ sum(v) }"
    assert read(["2 kg", "3 kg"], marks=summed) == ([2, 3], "")
    values, message = read(["2 kg", "3 kg", "500 g"], marks=summed)
    assert values is None and "`500 g` in row 3" in message


@pytest.mark.parametrize(
    "marks",
    [
        "rect { x ~ v; y ~ n }",
        "circle { x ~ n; y ~ v }",
        "circle { x ~ k; fill ~ v }",
        'circle { x ~ k; y ~ v; opacity: if(v == "8 GB", 1, 0.5) }',
    ],
)
def test_labels_keep_their_units(read, marks):
    assert read(["8 GB", "16 GB"], marks=marks) == (["8 GB", "16 GB"], "")


@pytest.mark.parametrize(
    ("override", "fitting", "stray"),
    [
        ("number", "1", "many"),
        ("number", "2 kg", "500 g"),
        ('number(decimal: ",")', "1,5", "1.5"),
        ('number(unit: "kg")', "2", "5 lb"),
        ("date", "2024-01-02", "soon"),
        ('date("%d.%m.%Y")', "2.1.2024", "2/1/2024"),
        ("duration", "1:00:00", "long"),
        ("boolean", "yes", "maybe"),
    ],
)
def test_lost_cells_are_counted(read, override, fitting, stray):
    values, message = read([fitting, stray, fitting, "", stray, fitting], override)
    assert values.count(None) == 3
    assert f"`{stray}` in row 2" in message and "2 of 5" in message


PERIODS = {
    day(2024, 4, 1): "2024Q2|Q2 2024|2024-Q2|2024 q2|2Q24|Q2-24|2024M04|2024-M04|2024m4|202404|"
    "2024 APR|April 2024|2024年4月|2024-W14|2024W14|2024-04-01/2024-04-07|avril 2024|"
    "1er avr. 2024|1 de abril de 2024|1 апреля 2024 г.|1711929600|1711929600000",
    day(2024, 7, 1): "2024-H2|2024S2|1. Juli 2024",
    day(2019, 12, 30): "2020-W01",
}


@pytest.mark.parametrize(
    ("text", "start"), [(text, at) for at, texts in PERIODS.items() for text in texts.split("|")]
)
def test_a_period_is_its_first_day_where_a_date_is_needed(read, text, start):
    assert read([text], "date") == ([start], "")


@pytest.mark.parametrize(
    "marks", ["line { x ~ year(v) }", "line { x ~ v { type: time } }", "scale x { type: time }"]
)
@pytest.mark.parametrize("text", ["2024Q2", "Apr 2024", "1711929600"])
def test_the_spec_shows_that_a_date_is_needed(read, marks, text):
    assert read([text], marks=f"{marks}\nline {{ x ~ v }}") == ([day(2024, 4, 1)], "")


@pytest.mark.parametrize("cells", [["202404011230"], ["1711929600", "1711929600000"], ["2021-W53"]])
def test_what_only_looks_like_a_count_or_a_week_is_refused(read, cells):
    assert read(cells, "date")[0] is None


def test_a_spec_that_makes_its_own_dates_gets_the_numbers():
    spec = 'chart { data t: "absent.csv" | derive(v: date(v * 1000)); line { x ~ year(v) } }'
    assert transpile.tables(spec, data=[{"v": 1711929600}]).rows("t") == [{"v": 1711929600}]


def test_a_month_with_two_digits_may_be_a_day(read):
    values, message = read(["Mar-24"], "date")
    assert values == [day(2024, 3, 1)] and read(["Mar-24"], offers(message)[0]) == (values, "")


@pytest.mark.parametrize("cell", [1711929600, 1711929600000, 20240401, 202404])
def test_generated_code_reads_counts_as_the_compiler_did(cell):
    spec = 'chart { data t: "absent.csv" { v: date }; circle { x ~ v } }'
    (field,) = transpile.tables(spec, data=[{"v": cell}]).inputs["t"].fields
    from_code = transpile.core.dates.read_date(str(cell), field.date_format)
    assert from_code == day(2024, 4, 1).timestamp() * 1000


@pytest.mark.parametrize("cells", [["3.1", "3.10"], ["3.9", "3.10", "3.11"]])
def test_codes_keep_their_zeros_as_categories(read, cells):
    assert read(cells, marks="rect { x ~ v; y ~ n }") == (cells, "")
    assert read(cells, marks="rect { x ~ n; y ~ v }") == ([*map(float, cells)], "")


def test_padded_numbers_stay_numbers_as_categories(read):
    assert read(["0.50", "0.25"], marks="rect { x ~ v; y ~ n }") == ([0.5, 0.25], "")


@pytest.mark.parametrize(
    "marks", ["line { x ~ n; stroke ~ v }", "rect { x ~ v; y ~ n; opacity: if(v > 3, 1, 0.5) }"]
)
def test_codes_that_must_stay_numbers_merge_with_a_warning(read, marks):
    values, message = read(["3.1", "3.10"], marks=marks)
    assert values == [3.1, 3.1] and offers(message) == ["text"]
