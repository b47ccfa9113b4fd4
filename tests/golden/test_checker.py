import io
import json
from dataclasses import replace

import pytest
from PIL import Image

from tests.support.golden_charts import write_chart
from transpile import api
from transpile.golden.checker import Checker
from transpile.golden.store import Store
from transpile.render.renderer import Renderer
from transpile.targets import matplotlib


@pytest.fixture
def spec(tmp_path):
    return write_chart(tmp_path / "chart.viz")


@pytest.fixture
def checker(tmp_path, vizc_renderer):
    return Checker(Store(tmp_path / "golden"), vizc_renderer, ["d3"])


def approve(checker, spec):
    return replace(checker, update=True).check(spec)


def statuses(outcomes):
    return {outcome.check: outcome.status for outcome in outcomes}


def test_a_picture_that_another_rasteriser_made_still_passes(checker, spec):
    approve(checker, spec)
    picture, _ = checker.store.files(spec, "d3")
    with Renderer(scale=4) as renderer:
        large = Image.open(io.BytesIO(renderer.render(api.compile(spec).code, "d3")))
    smoothed = large.convert("RGB").reduce(4)
    assert smoothed.tobytes() != Image.open(picture).convert("RGB").tobytes()
    smoothed.save(picture)
    assert statuses(checker.check(spec)) == {"d3": "passed"}


def test_other_versions_are_named_only_when_a_check_fails(checker, spec):
    approve(checker, spec)
    _, file = checker.store.files(spec, "d3")
    record = json.loads(file.read_text())
    assert record["versions"].keys() == {"vizc", "Chromium", "D3", "DejaVu Sans"}
    now, record["versions"]["Chromium"] = record["versions"]["Chromium"], "99.0"
    file.write_text(json.dumps(record))
    [outcome] = approve(checker, spec)
    assert (outcome.status, outcome.notes) == ("passed", ())
    [outcome] = checker.check(write_chart(spec, '"130"', '"138"'))
    assert outcome.notes == (f"approved with Chromium 99.0, drawn with {now}",)


@pytest.mark.parametrize("damaged", [0, 1])
def test_a_damaged_file_fails_until_it_is_approved_again(damaged, checker, spec):
    approve(checker, spec)
    file = checker.store.files(spec, "d3")[damaged]
    content = file.read_bytes()
    file.write_bytes(content[: len(content) // 2])
    [outcome] = checker.check(spec)
    assert outcome.failed and f"cannot read {file}" in outcome.findings[0]
    approve(checker, spec)
    assert file.read_bytes() == content


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [('"130"', '"138"', "label 130 became 138"), ("people: 130", "people: 120", "rect for Feb")],
)
@pytest.mark.parametrize("declared", [False, True])
def test_targets_must_agree_unless_one_declares_a_gap(
    declared, old, new, words, checker, spec, monkeypatch
):
    wrong, emit = api.build(write_chart(spec.with_name("wrong.viz"), old, new)), matplotlib.emit

    def emit_wrongly(chart, report):
        if declared:
            report.warn("gap", "this is only roughly drawn", chart.span)
        return emit(wrong, report)

    monkeypatch.setattr(matplotlib, "emit", emit_wrongly)
    outcomes = approve(replace(checker, targets=["d3", "matplotlib"]), spec)
    if declared:
        assert statuses(outcomes) == {"d3": "approved", "matplotlib": "approved"}
        assert "only roughly drawn" in outcomes[1].notes[0]
    else:
        assert statuses(outcomes)["d3 vs matplotlib"] == "disagrees"
        assert words in str(outcomes[-1])


def test_code_that_fails_is_reported_and_never_approved(checker, spec, monkeypatch):
    monkeypatch.setattr(matplotlib, "emit", lambda chart, report: "def chart(): 1 / 0")
    outcomes = approve(replace(checker, targets=["matplotlib", "d3"]), spec)
    assert statuses(outcomes) == {"matplotlib": "error", "d3": "approved"}
    assert "ZeroDivisionError" in str(outcomes[0])
    assert not checker.store.files(spec, "matplotlib")[0].exists()
