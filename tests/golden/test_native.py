from contextlib import nullcontext
from pathlib import Path

import pytest

from transpile.cli import golden as command
from transpile.cli import main
from transpile.golden.discovery import find_specs, orphans
from transpile.golden.store import Store

CHART = """chart "Loaves" {
  size: [320, 200]
  data sales: [{day: "Sat", loaves: 41}, {day: "Fri", loaves: 25}]
  rect { x ~ day; y ~ loaves }
}"""
# Every bar is half as long as it should be.
HALVED = """import matplotlib.figure
def chart():
    figure = matplotlib.figure.Figure((3.2, 2))
    figure.subplots().set_title("Loaves").axes.bar(["Sat", "Fri"], [20.5, 12.5])
    return figure
"""
SPEC = Path("charts/bars.viz")


@pytest.fixture
def golden(tmp_path, monkeypatch, capsys, vizc_renderer):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("GITHUB_ACTIONS", raising=False)
    monkeypatch.setattr(command, "Renderer", lambda timeout: nullcontext(vizc_renderer))
    SPEC.parent.mkdir()
    SPEC.write_text(CHART)
    return lambda words: (main(["golden", "charts", *words.split()]), capsys.readouterr().err)


def approved():
    return sorted(file.name.split(".")[2] for file in Path("golden").rglob("*.png"))


def test_native_pictures_are_approved_beside_the_exact_ones(golden):
    assert golden("-t d3 -t matplotlib --update")[0] == 0
    status, said = golden("-t d3 -t matplotlib --native")
    assert status == 1 and "[matplotlib-native]: missing" in said and "[d3]" not in said
    assert golden("-t matplotlib -t vega-lite -t plot --native --update")[0] == 0
    natives = ["matplotlib-native", "plot-native", "vega-lite-native"]
    assert approved() == ["d3", "matplotlib", *natives]
    assert golden("-t d3 -t matplotlib --native") == (0, "3 checks of 1 spec: 3 passed\n")
    store = Store(Path("golden"))
    assert (find_specs([Path()], store), orphans(store)) == ([SPEC], [])
    SPEC.write_text(CHART.replace("25", "30"))
    status, said = golden("-t plot --native")
    assert status == 1 and "[plot-native]: changed" in said and "disagrees" not in said
    SPEC.unlink()
    assert len(orphans(store)) == 10


def test_a_template_that_changes_the_values_cannot_be_approved(golden):
    template = Path("house/matplotlib/native/chart.jinja")
    template.parent.mkdir(parents=True)
    template.write_text(HALVED)
    status, said = golden("-t matplotlib --native --templates house --update --report report")
    assert status == 1 and "[spec vs matplotlib-native]: disagrees" in said
    assert "Sat: 41 is drawn as 20.5" in said
    assert "Sat: 41 is drawn as 20.5" in Path("report/index.html").read_text()


def test_a_chart_that_falls_back_is_checked_as_exact_code(golden):
    SPEC.write_text("chart { size: [90, 40]; repeat 2 { layout: row; circle { r: 5 } } }")
    status, said = golden("-t d3 -t matplotlib --native --update")
    assert (status, approved()) == (0, ["d3", "matplotlib"])
    assert "native matplotlib cannot draw a `repeat`" in said and "3 checks" in said


def test_the_fixture_takes_the_style(vizc_golden, tmp_path):
    (tmp_path / "bars.viz").write_text(CHART)
    with pytest.raises(pytest.fail.Exception, match=r"\[vega-lite-native\]: missing"):
        vizc_golden(tmp_path / "bars.viz", targets=["vega-lite"], native=True)
