import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from tests.support.golden_charts import write_chart
from transpile.golden import checker as checking
from transpile.golden.batch import check_each
from transpile.golden.checker import Checker
from transpile.golden.ci import junit_xml
from transpile.golden.outcome import Outcome
from transpile.golden.overview import tally
from transpile.golden.store import Store
from transpile.render.png import decode

SPEC = Path("chart.viz")
PICTURE, RECORD = (Path(f"golden/chart.viz.d3.{suffix}") for suffix in ("png", "json"))
CHART = """chart { data d: "rows.csv"; circle { x ~ a; y ~ a }
  image { src: "dot.png"; x: 9; y: 9; width: 20; height: 20 } }"""


def paint(colour):
    from PIL import Image

    Image.new("RGB", (2, 2), colour).save("dot.png")


def edit(file, old, new):
    assert old in Path(file).read_bytes()
    Path(file).write_bytes(Path(file).read_bytes().replace(old, new))


@pytest.fixture
def checker(tmp_path, monkeypatch, vizc_renderer):
    """Skips the unchanged, in a project with one approved chart."""
    (tmp_path / "project").mkdir()
    monkeypatch.chdir(tmp_path / "project")
    SPEC.write_text(CHART)
    Path("rows.csv").write_text("a\n1\n2\n")
    paint("red")
    made = Checker(Store(Path("golden")), vizc_renderer, ["d3"])
    assert [o.status for o in replace(made, update=True).check(SPEC)] == ["approved"]
    return replace(made, only_changed=True)


def test_an_unchanged_chart_is_skipped_in_any_checkout(checker, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(".", tmp_path / "elsewhere"))
    edit(SPEC, b"chart {", b"// A remark.\nchart {")
    edit(RECORD, b"\n", b"\r\n")
    (outcomes,) = check_each(replace(checker, store=Store(Path("golden"))), [SPEC], 2)
    assert tally(outcomes) == "1 check of 1 spec: 1 skipped-unchanged"
    assert not outcomes[0].failed and "<skipped" in junit_xml(outcomes)


@pytest.mark.parametrize(
    "change",
    [
        lambda: edit("rows.csv", b"2", b"3"),
        lambda: edit(SPEC, b"x: 9", b"x: 10"),
        lambda: edit(SPEC, b"circle {", b"circle"),
        lambda: paint("blue"),
        PICTURE.unlink,
        RECORD.unlink,
        lambda: edit(PICTURE, b"IDAT", b"IDAX"),
        lambda: edit(RECORD, b'"marks"', b'"marx"'),
    ],
)
def test_no_change_to_a_file_is_skipped(checker, change):
    assert checker.skip(SPEC)
    change()
    assert not checker.skip(SPEC)


def test_other_options_or_versions_are_not_skipped(checker, monkeypatch):
    Path("own").mkdir()
    options = {"tolerance": 5, "targets": ["d3", "plot"], "native": True, "templates": Path("own")}
    for name, value in options.items():
        assert not replace(checker, **{name: value}).skip(SPEC), name
    monkeypatch.setitem(checker.renderer.versions("d3"), "Chromium", "1")
    assert not checker.skip(SPEC)


def test_a_chart_that_passes_is_sealed_again_only_when_asked(checker):
    checker = replace(checker, tolerance=19)
    replace(checker, update=True, only_changed=False).check(SPEC)
    checker.check(SPEC)
    assert not checker.skip(SPEC)
    assert [o.status for o in replace(checker, update=True).check(SPEC)] == ["passed"]
    assert checker.skip(SPEC) and not checker.check(SPEC)[0].failed


def test_approved_targets_that_disagree_are_not_skipped(checker, monkeypatch):
    monkeypatch.setattr(checking, "agreement", lambda *_: Outcome(SPEC, "a vs b", "disagrees"))
    both = replace(checker, targets=["d3", "matplotlib"], update=True)
    assert [o.status for o in both.check(SPEC)] == ["passed", "approved", "disagrees"]
    assert not both.skip(SPEC)


def test_jobs_find_the_same_in_the_same_order(checker):
    Path("broken.viz").write_text("chart {")
    specs = [write_chart(Path("new.viz")), SPEC, Path("broken.viz")]
    alone, shared = ([o for each in check_each(checker, specs, n) for o in each] for n in (1, 2))
    assert [o.status for o in shared] == ["missing", "skipped-unchanged", "error"]
    assert list(map(str, shared)) == list(map(str, alone))
    assert (decode(shared[0].actual) == decode(alone[0].actual)).all()
