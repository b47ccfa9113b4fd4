"""Time zones, durations and far dates, on rows that the compiler never saw."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.every_target import RUNNERS, written
from transpile import api

TIMES = """chart {
  timezone: "America/New_York"
  data t: [{i: 1, at: "2025-07-01T02:00Z", took: "26:04:00"}]
  text { y: 20 * i; text: format(at, "%Y-%m-%d %H:%M") + " " + took }
  text { y: 300; text: sum(took) }
}"""
CASES = [
    ("2025-03-09T06:59Z", "26:04:00", "2025-03-09 01:59 26:04:00"),
    ("2025-03-09T16:00:00+09:00", "0:01:20.5", "2025-03-09 03:00 00:01:20.5"),
    ("2025-11-02T05:59Z", "-00:10:00", "2025-11-02 01:59 −00:10:00"),
    ("2025-11-02T06:00Z", 10_000, "2025-11-02 01:00 00:00:10"),
    ("2025-04-12T08:00", None, "2025-04-12 08:00 (missing)"),
    ("1600-04-12", "soon", "1600-04-12 00:00 (missing)"),
    (1_000_000_000_000, "1:59:59.6", "2001-09-08 21:46 02:00:00"),
    (None, "00:00:00", "(missing) 00:00:00"),
]


@pytest.mark.parametrize("runner", [name for name in RUNNERS if name != "plot"])
def test_given_rows(runner, request):
    rows = [{"i": i, "at": at, "took": took} for i, (at, took, _) in enumerate(CASES, 1)]
    assert written(TIMES, runner, request, rows) == [*(case[2] for case in CASES), "27:55:30"]


@pytest.mark.parametrize("runner", ["evaluate", "d3", "matplotlib", "vega-lite"])
@pytest.mark.parametrize("cell", ['"2025-07-01T02:00Z"}]', '1751335200}] { at: date("%s") }'])
def test_embedded_rows_move_once(runner, cell, request):
    spec = f"""chart {{ timezone: "Asia/Tokyo"; data t: [{{at: {cell}
      text {{ where: at == "2025-07-01T04:00+02:00"; text: format(at, "%d %H:%M") }} }}"""
    assert written(spec, runner, request) == ["01 11:00"]


@pytest.mark.parametrize("runner", ["evaluate", "matplotlib"])
def test_python_values(runner, request):
    moments = datetime(2025, 1, 1, 3, tzinfo=UTC), datetime(2025, 1, 1, 3)
    rows = [{"i": 1, "at": at, "took": timedelta(days=1)} for at in moments]
    expected = ["2024-12-31 22:00 24:00:00", "2025-01-01 03:00 24:00:00", "48:00:00"]
    assert written(TIMES, runner, request, rows) == expected


def test_written_tables_read_back_the_same():
    assert api.tables(TIMES).csv("t") == "i,at,took\n1,2025-06-30T22:00:00,26:04:00\n"


@pytest.mark.parametrize(
    ("setting", "at", "words"),
    [
        ("", "08:00+09:00", "is drawn on 2025-04-11"),
        ("", "10:00+09:00", None),
        ('timezone: "UTC"', "08:00+09:00", None),
        ('timezone: "Tokyo"', "08:00", "did you mean `Asia/Tokyo`"),
        ("timezone: 9", "08:00", "in quotes"),
    ],
)
def test_diagnostics(setting, at, words):
    spec = f'chart {{ {setting}\n data t: [{{at: "2025-04-12T{at}"}}]; text {{ text: at }} }}'
    found = api.check(spec).diagnostics
    assert [(d.code, words in d.message) for d in found] == [("timezone", True)] * bool(words)


def _with_jobs(steps, marks):
    rows = '{k: "a", n: 2, took: "01:30:00"}, {k: "b", n: 3, took: "00:30:00"}'
    return f"chart {{ data t: [{rows}] {steps}\n {marks} }}"


@pytest.mark.parametrize(
    ("steps", "text", "expected"),
    [
        ("| group(all: sum(took))", "all / 4", "00:30:00"),
        ('| derive(took: took / "00:01:00")', "max(took)", "90"),
        ("", "max(took) / sum(took)", "0.75"),
        ('| where(took > "01:00:00")', 'took + "00:00:05"', "01:30:05"),
        ("", "count(took)", "2"),
    ],
)
def test_what_is_still_a_duration(steps, text, expected, request):
    spec = _with_jobs(steps, f"text {{ text: {text} }}")
    assert written(spec, "evaluate", request) == [expected]


@pytest.mark.parametrize(
    ("marks", "is_duration"),
    [
        ("rect { x ~ k; y ~ took; fill ~ k }", True),
        ("circle { x ~ took; y ~ n }", True),
        ("rect { x ~ took; y ~ n }", False),
        ("rect { y ~ took; x ~ count() }", False),
        ("rect { x ~ took; y ~ k; fill ~ n }", False),
        ("line { x ~ took { type: point }; y ~ n }", False),
        ("text { text: slice(took, 0, 2) }", False),
    ],
)
def test_times_used_as_categories_stay_text(marks, is_duration):
    field = api.tables(_with_jobs("", marks)).inputs["t"].fields[-1]
    assert (field.duration, field.type) == (is_duration, "number" if is_duration else "text")


@pytest.mark.parametrize("first", [True, False])
def test_quoted_text_on_a_scale_of_dates(first):
    marks = ['rule { x ~ "2020-03-01" }', "line { x ~ day; y ~ n }"][:: 1 if first else -1]
    rows = '[{day: "2020-01-01", n: 5}, {day: "2021-01-01", n: 9}]'
    spec = f"chart {{ data t: {rows}; {'; '.join(marks)} }}"
    explicit = spec.replace('"2020-03-01"', 'date("2020-03-01")')
    assert api.compile(spec).unwrap() == api.compile(explicit).unwrap()


@pytest.mark.parametrize("runner", ["evaluate", "d3", "matplotlib", "vega-lite"])
@pytest.mark.parametrize(("took", "minutes"), [("13:02:00", 180), ("00:20:00", 5)])
def test_an_axis_of_stacked_durations_has_round_ticks(runner, took, minutes, request):
    spec = _with_jobs("", "axis y { ticks: 7 }; rect { x ~ k; y ~ sum(took); fill ~ text(n) }")
    rows = [{"k": "a", "n": n, "took": took} for n in (1, 2)]
    ticks = [text for text in written(spec, runner, request, rows) if ":" in text]
    assert sorted(ticks) == [f"{i * minutes // 60:02}:{i * minutes % 60:02}:00" for i in range(9)]
