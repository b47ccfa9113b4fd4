"""A folder of format 1, as a user has committed it, goes on working.

`format1/golden` was written by the release. Never approve it again: if it stops passing, so do
users' folders. Its charts have fixed sizes and no guides, so no new default may move them.
"""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from transpile.cli import main

CHARTS, TARGETS = ["bars.viz", "dots.viz", "words.viz"], ["d3", "altair", "matplotlib"]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(Path(__file__).parent / "format1", tmp_path / "project"))
    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)


def approved():
    return {file: file.read_bytes() for file in Path("golden").rglob("*") if file.is_file()}


def replace(name, old, new):
    text = Path(name).read_text()
    assert old in text
    Path(name).write_text(text.replace(old, new))


def test_the_folder_opens_whole_and_passes(capsys):
    before = approved()
    assert len(before) == 1 + 2 * len(CHARTS) * len(TARGETS)
    assert main(["golden", "charts", "--junit", "junit.xml"]) == 0
    assert "orphan" not in capsys.readouterr().err
    cases = list(ElementTree.parse("junit.xml").iter("testcase"))
    checked = {(Path(case.get("classname")).name, case.get("name")) for case in cases}
    assert checked >= {(chart, target) for chart in CHARTS for target in TARGETS}
    assert approved() == before


def test_approving_again_touches_nothing():
    before = approved()
    assert main(["golden", "charts", "-t", "matplotlib", "--update"]) == 0
    assert approved() == before


def change_the_spec():
    replace("charts/bars.viz", "tall: 30", "tall: 15")


def change_the_picture():
    Image.new("RGB", (80, 60), "white").save("golden/charts/bars.viz.matplotlib.png")


def change_the_record():
    shutil.copy("golden/charts/dots.viz.matplotlib.json", "golden/charts/bars.viz.matplotlib.json")


@pytest.mark.parametrize("plant", [change_the_spec, change_the_picture, change_the_record])
def test_a_planted_change_fails(plant, capsys):
    plant()
    assert main(["golden", "charts", "-t", "matplotlib"]) == 1
    messages = capsys.readouterr().err
    assert "charts/bars.viz [matplotlib]: changed" in messages and "dots.viz" not in messages
