"""A chart that is broken or blank fails, where passing it over would look like success."""

import json

import pytest

from tests.support.golden_charts import write_chart
from transpile.golden.checker import Checker
from transpile.golden.discovery import find_specs
from transpile.golden.store import Store
from transpile.targets import matplotlib

CHART = json.dumps(
    {"data": {"values": [{"a": 1}]}, "mark": "bar", "encoding": {"y": {"field": "a"}}}, indent=1
)


@pytest.fixture
def checker(tmp_path, vizc_renderer):
    return Checker(Store(tmp_path / "golden"), vizc_renderer, ["matplotlib"], update=True)


@pytest.mark.parametrize(
    ("old", "new", "line"),
    [
        ('"bar",', '"bar"', 10),
        (" },", " }", 9),
        (" },", " ,", 15),
        ('"mark"', "'mark'", 9),
        ('"mark"', "mark", 9),
        ('"bar"', '"bar', 9),
        ("  ]", "", 8),
    ],
)
def test_a_json_chart_with_a_slip_is_an_error_with_its_line(old, new, line, checker, tmp_path):
    (tmp_path / "chart.json").write_text(CHART.replace(old, new))
    [spec] = find_specs([tmp_path], checker.store)
    [outcome] = checker.check(spec)
    assert (outcome.status, outcome.errors[0].span.line) == ("error", line)


@pytest.mark.parametrize(
    "text",
    [
        '[{"mark": 5} {"mark": 6}]',
        '{"mark": 5}\n{"mark": 6}\n',
        '{"rows": [{"mark": 5} {"mark": 6}]}',
        '{"name": "site" "about": "our mark: a bar"}',
        "",
    ],
)
def test_other_json_is_no_chart_even_when_broken(text, checker, tmp_path):
    (tmp_path / "other.json").write_text(text)
    assert find_specs([tmp_path], checker.store) == []


@pytest.mark.parametrize(
    "text",
    [
        "chart {}",
        'chart "Title" {}',
        'chart { data d: [{a: "x", b: 1}]; rect { where: b > 1; x ~ a; y ~ b } }',
        "chart { circle { x: 9; y: 9; opacity: 0 } }",
    ],
)
def test_a_chart_without_marks_is_not_approved(text, checker, tmp_path):
    (spec := tmp_path / "chart.viz").write_text(text)
    [outcome] = checker.check(spec)
    assert outcome.status == "error" and "cannot be approved" in outcome.findings[0]
    assert not checker.store.has(spec)


def test_code_that_draws_an_empty_page_is_not_approved(checker, tmp_path, monkeypatch):
    code = "from matplotlib.figure import Figure\ndef chart(): return Figure((5, 10 / 3), 72)"
    monkeypatch.setattr(matplotlib, "emit", lambda chart, report: code)
    [outcome] = checker.check(spec := write_chart(tmp_path / "chart.viz"))
    assert "matplotlib drew an empty page" in outcome.findings[0] and not checker.store.has(spec)
