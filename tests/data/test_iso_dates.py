from datetime import UTC, datetime

import pytest

import transpile
from transpile.core.dates import parse_iso, read_date
from transpile.data.dates import read_formatted


def at(*parts):
    return datetime(*parts, tzinfo=UTC).timestamp() * 1000


FORMS = {
    "2024": at(2024, 1, 1),
    "2024-03": at(2024, 3, 1),
    "2024-03-05": at(2024, 3, 5),
    "20240305": at(2024, 3, 5),
    "2024-W10-2": at(2024, 3, 5),
    "2024-03-05T10": at(2024, 3, 5, 10),
    "2024-03-05 10:30": at(2024, 3, 5, 10, 30),
    "20240305T1030Z": at(2024, 3, 5, 10, 30),
    "2024-03-05T10:30:15.25+01:00": at(2024, 3, 5, 9, 30, 15) + 250,
}


def column(tmp_path, text, override=""):
    (tmp_path / "t.csv").write_text(f"d,n\n{text},1\n")
    spec = f'chart {{ data t: "t.csv" {override}\n circle {{ x ~ d; y ~ n }} }}'
    source = transpile.tables(spec, folder=tmp_path).inputs["t"]
    return source.fields[0].type, source.cells[0][0]


@pytest.mark.parametrize("text", FORMS)
def test_every_form_is_parsed(text):
    assert parse_iso(text) == FORMS[text]


@pytest.mark.parametrize("text", ["", "soon", "24", "202403", "2024-13", "2024-02-30", "0000"])
def test_other_text_is_no_date(text):
    assert parse_iso(text) is None


@pytest.mark.parametrize(
    ("text", "kind"),
    [("2024", "number"), ("20240305", "number"), ("2024-03-05T10", "text"), ("2024-03", "date")],
)
def test_only_what_can_be_nothing_else_is_inferred_to_be_a_date(tmp_path, text, kind):
    assert column(tmp_path, text)[0] == kind


@pytest.mark.parametrize("text", ["2024", "20240305", "2024-03-05T10"])
def test_a_declared_date_is_the_same_moment(tmp_path, text):
    assert column(tmp_path, text, "{ d: date }") == ("date", FORMS[text])


@pytest.mark.parametrize(("text", "millis"), [("2024", FORMS["2024"]), ("20240305", None)])
def test_a_cell_that_misses_its_format_is_read_alike_when_compiling_and_running(text, millis):
    assert read_formatted(text, "%d/%m/%Y") == read_date(text, "%d/%m/%Y") == millis


def test_counted_dates_are_whole_milliseconds_within_the_calendar():
    assert read_formatted("1.001", "%s") == 1001
    assert read_formatted("1e30", "%Q") is None
