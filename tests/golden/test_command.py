import shutil
import sys
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import pytest

from tests.support.golden_charts import write_chart
from transpile.cli import golden as command
from transpile.cli import main
from transpile.frontends import dialects
from transpile.golden.discovery import find_specs
from transpile.golden.store import Store

A, B = Path("charts/a/chart.viz"), Path("charts/b/chart.viz")


@pytest.fixture
def golden(tmp_path, monkeypatch, capsys, vizc_renderer):
    """Runs the command in a project with two different charts of one name."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)
    monkeypatch.setattr(command, "Renderer", lambda timeout: nullcontext(vizc_renderer))
    write_chart(A)
    write_chart(B, "people: 90", "people: 20")

    def run(words):
        status = main(["golden", "--target", "d3", *words.split()])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


def stamps():
    return {file.as_posix(): file.stat().st_mtime_ns for file in Path("golden").rglob("*.*")}


def test_missing_then_approved_then_only_the_change_is_rewritten(golden):
    run = golden("charts")
    assert (run.status, run.err.count(": missing"), stamps()) == (1, 2, {})
    assert golden("charts --update").status == 0
    assert golden("charts").err == "2 checks of 2 specs: 2 passed\n"
    before = stamps()
    write_chart(A, '"130"', '"138"')
    assert "label 130 became 138" in golden("charts --update").err
    assert {name for name, stamp in stamps().items() if stamp != before[name]} == {
        "golden/charts/a/chart.viz.d3.png",
        "golden/charts/a/chart.viz.d3.json",
    }


def test_approved_files_are_found_from_anywhere_and_after_a_move(golden, monkeypatch):
    assert golden(f"{A} --golden tests/approved --update").status == 0
    for folder in ("charts", "tests"):
        shutil.move(folder, f"elsewhere/{folder}")
    monkeypatch.chdir("elsewhere/charts/a")
    run = golden(". --golden ../../tests/approved")
    assert run.err == "1 check of 1 spec: 1 passed\n"


def test_orphans_are_listed_but_specs_left_out_of_a_run_are_not(golden):
    golden("charts --update")
    assert "orphan" not in golden(str(A)).err
    B.unlink()
    run = golden("charts")
    assert run.status == 0
    assert f"{Path('golden/charts/b/chart.viz.d3.png')}: orphan" in run.err


def test_shards_share_out_the_specs(golden):
    runs = [golden(f"charts --shard {i}/3") for i in (1, 2, 3)]
    assert [[spec for spec in (A, B) if f"{spec} [" in r.err] for r in runs] == [[A], [B], []]
    assert runs[2].status == 0


@pytest.mark.parametrize("words", ["--shard 0/2", "--shard 3/2", "--shard 1", "--tolerance nan"])
def test_bad_usage(words, golden):
    with pytest.raises(SystemExit, match="2"):
        golden(f"charts {words}")


def test_no_charts_and_a_newer_format_are_errors(golden):
    assert "cannot find" in golden("chart").err
    Path("golden").mkdir()
    assert "found no charts" in golden("golden").err
    Path("golden/vizc-golden.json").write_text('{"format": 3}')
    run = golden("charts --update")
    assert (run.status, len(stamps())) == (1, 1)
    assert "have format 3" in run.err


def test_junit_and_annotations(golden, monkeypatch, tmp_path):
    golden("charts --update")
    write_chart(A, '"130"', '"<5%"')
    write_chart(Path("charts/c,d.viz"), "y ~ goal", "y ~ gaol")
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    monkeypatch.setenv("GITHUB_WORKSPACE", str(tmp_path))
    changed, broken = golden(f"{tmp_path} --junit out/junit.xml").out.splitlines()
    assert changed.startswith("::error file=charts/a/chart.viz,line=17,title=vizc golden%3A d3")
    assert "::line 17: `text {" in changed and "%0Alabel 130 became <5%25" in changed
    assert broken.startswith("::error file=charts/c%2Cd.viz,line=15,")
    suite = ElementTree.parse("out/junit.xml").find("testsuite")
    assert [suite.get(name) for name in ("tests", "failures", "errors")] == ["3", "1", "1"]
    assert suite.find("testcase/failure").get("message").startswith("line 17: ")
    assert "label 130 became <5%" in suite.find("testcase/failure").text


def test_a_terminal_gets_a_progress_bar(golden, monkeypatch):
    assert "0/2" not in golden("charts").err
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "0/2" in golden("charts").err


def test_specs_are_found_by_their_content(tmp_path, monkeypatch):
    dialect = SimpleNamespace(recognises=lambda value: "toy" in value)
    monkeypatch.setitem(sys.modules, "toy_dialect", dialect)
    monkeypatch.setattr(dialects, "DIALECTS", {"toy": "toy_dialect"})
    files = {
        "chart.viz": "chart {}",
        "chart.json": '{"toy": 1}',
        "broken.viz": "chart {",
        "was_a_chart.json": "{",
        "golden/was_a_chart.json.d3.json": '{"toy": 1}',
        "theme.viz": "theme dark {}",
        "rows.json": '[{"a": 1}]',
        "rows.csv": "a\n1",
        "not_json.json": "{",
        ".hidden/chart.viz": "chart {}",
        "node_modules/chart.viz": "chart {}",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    paths = [tmp_path, tmp_path / "chart.viz", tmp_path / "rows.csv"]
    found = [spec.name for spec in find_specs(paths, Store(tmp_path / "golden"))]
    assert found == ["broken.viz", "chart.json", "chart.viz", "was_a_chart.json"]


@pytest.mark.parametrize("name", [f"{A}.d3.png", f"{A}.d3.json", "vizc-golden.json"])
def test_a_git_lfs_pointer_is_named_with_its_remedy(name, golden):
    golden(f"{A} --update")
    pointer = f"version https://git-lfs.github.com/spec/v1\noid sha256:{'0' * 64}\nsize 9\n"
    Path("golden", name).write_text(pointer)
    run = golden(str(A))
    assert run.status == 1 and "--update" not in run.err
    assert "is a Git LFS pointer" in run.err and "`git lfs pull`" in run.err
