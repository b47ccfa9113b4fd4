"""A template's design with other rows."""

from pathlib import Path

import pytest

import transpile
from tests.support.foreign_charts import figure_svg
from transpile.api import build
from transpile.cli import main
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.restyle import restyle

GALLERY = Path(__file__).parents[2] / "golden"
OLD = '[{k: "a", g: "p", u: 3, v: 50, w: 2}, {k: "b", g: "q", u: 7, v: 80, w: 9}]'
BARS = 'rect { x ~ k; y ~ v; fill: "#aa3300" }'
DOTS = "circle { x ~ u; y ~ v }"
BUBBLES = "circle { x ~ u; y ~ v; r ~ w }"
PORTS = "port,boats,depth\nAyr,1010,4.5\nBude,1040,2.5\nCork,1020,9.5\n"


@pytest.fixture
def styled(tmp_path):
    def run(body, table, *fields, **options):
        (file := tmp_path / "new.csv").write_text(table)
        return restyle(f"chart {{ data old: {OLD}; {body} }}", file, fields, **options)

    return run


def marks(found, kind):
    return [s for s in evaluate(build(found.spec)).shapes if s.role == "data" and s.kind == kind]


def labels(found, node):
    return [s.text for s in evaluate(build(found.spec)).shapes if s.node.startswith(node)]


def warns(found, words):
    return any(words in warning.message for warning in found.warnings)


def test_the_design_stays_and_the_rows_change(styled):
    found = styled(BARS, PORTS, "depth", "port")
    bars = marks(found, "rect")
    assert [bar.box.height / bars[1].box.height for bar in bars] == pytest.approx([1.8, 1, 3.8])
    assert {bar.paint.fill[:7] for bar in bars} == {"#aa3300"}
    assert labels(found, "x_axis_label") == ["Ayr", "Bude", "Cork"]
    assert labels(found, "y_axis_label") == ["0", "2", "4", "6", "8", "10"]
    assert found.warnings == ()


def test_the_most_important_field_takes_the_most_effective_channel(styled):
    body = "circle { x ~ u; y ~ k; r ~ w }"
    assert styled(body, PORTS, "boats", "depth", "port").channels["boats"] == ["x"]
    assert styled(body, PORTS, "depth", "boats", "port").channels["boats"] == ["r"]


def test_redundant_channels_follow_their_field(styled):
    found = styled("rect { x ~ k; y ~ v; fill ~ k }", PORTS, "boats", "port")
    assert found.channels == {"port": ["x", "fill"], "boats": ["y"]}


@pytest.mark.parametrize(("domain", "has_zero"), [("[0, 100]", True), ("[40, 90]", False)])
def test_an_axis_has_zero_if_the_template_has(styled, domain, has_zero):
    found = styled(f"circle {{ x ~ k; y ~ v {{ domain: {domain} }} }}", PORTS, "boats", "port")
    assert ("0" in labels(found, "y_axis_label")) == has_zero


def test_what_does_not_match_is_drawn_with_a_warning(styled):
    assert warns(styled(BARS, PORTS, "boats", "port", "depth"), "`depth`, so it is not drawn")
    assert warns(styled(BUBBLES, PORTS, "boats", "depth"), "no field is left for `r`")
    two_colours = 'rect { x ~ k; y ~ v; fill ~ k { range: ["red", "blue"] } }'
    assert warns(found := styled(two_colours, PORTS, "boats", "port"), "3 categories")
    assert len({bar.paint.fill for bar in marks(found, "rect")}) == 3
    repeated = "step,level\n1,2.5\n2,3.5\n2,9.5\n3,1.5\n"
    assert warns(styled("line { x ~ u; y ~ v }", repeated, "level", "step"), "double back")


MEASURED = "mass,wing,kind,year\n" + "".join(
    f"{n * n % 37}.5,{n * 7 % 41}.{n % 9},{'abc'[n % 3]},{2000 + n // 3}\n" for n in range(30)
)


@pytest.mark.parametrize("body", [BARS, "coord: polar; arc { angle ~ v; fill ~ k }"])
def test_a_category_is_preferred_to_a_measurement_where_one_is_wanted(styled, body):
    assert set(styled(body, MEASURED, "mass", "wing", "kind").channels) == {"mass", "kind"}


def test_a_measurement_as_categories_is_a_last_resort(styled):
    assert warns(styled(BARS, MEASURED, "mass", "wing"), "`wing` is drawn as a category")


def test_a_year_is_no_amount(styled):
    assert styled(BUBBLES, MEASURED, "mass", "year", "kind").channels["mass"] == ["r"]


def test_scattered_dots_are_never_averaged(styled):
    assert len(marks(styled(DOTS, MEASURED, "mass", "kind"), "circle")) == 30


@pytest.mark.parametrize("look", ["", "swatch: circle; swatch_size: [9, 9]"])
def test_the_chart_grows_until_its_legend_is_complete(styled, look):
    table = "name,a,b\n" + "".join(f"n{n},{n * n % 17}.5,{n * 7 % 13}.5\n" for n in range(12))
    body = f"size: [400, 180]; legend fill {{ {look} }}; circle {{ x ~ u; y ~ v; fill ~ k }}"
    assert len(labels(styled(body, table, "a", "b", "name"), "legend_label")) == 12


@pytest.mark.parametrize("look", ["", "margin: [10, 10, 30, 40]", "axis x { rotate: -30 }"])
def test_long_names_stay_whole(styled, look):
    names = [f"Northumberland{n}" for n in range(20)]
    table = "port,boats\n" + "".join(f"{name},{n}.5\n" for n, name in enumerate(names))
    found = styled(f"size: [400, 300]; {BARS}; {look}", table, "boats", "port")
    assert labels(found, ("x_axis_label", "x_axis_turned")) == names
    assert transpile.check(found.spec).diagnostics == ()


def test_a_chart_as_the_source_ranks_its_own_fields():
    source = f"chart {{ data t: {OLD}; circle {{ x ~ k; y ~ w; r ~ v }} }}"
    found = restyle(f"chart {{ data old: {OLD}; {BARS} }}", source)
    assert found.channels == {"k": ["x"], "w": ["y"]}


def test_an_unknown_field_is_refused_with_a_hint(styled):
    with pytest.raises(CompileError, match="did you mean `boats`"):
        styled(BARS, PORTS, "boat")


@pytest.mark.parametrize(
    "name", ["charts/lines", "charts/donuts", "pictorial/pencils", "pictorial/isotype"]
)
def test_charts_of_the_gallery_are_templates(name):
    found = restyle(GALLERY / f"{name}.viz", GALLERY / "data/bakery.csv", ["loaves", "day"])
    assert "loaves" in found.channels
    assert "Sat" in {shape.text for shape in evaluate(build(found.spec)).shapes}


def test_the_command_restyles_a_picture_into_a_spec(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("old.svg").write_text(figure_svg(lambda axes: axes.barh(list("abc"), [3, 8, 5])))
    Path("ports.csv").write_text(PORTS)
    arguments = "restyle old.svg --data ports.csv --fields depth,port -t viz -o out/new.viz"
    assert main(arguments.split()) == 0
    assert transpile.check("out/new.viz").diagnostics == ()
    bars = [s for s in evaluate(build("out/new.viz")).shapes if s.paint.fill[:7] == "#1f77b4"]
    assert sorted(b.box.width / bars[1].box.width for b in bars) == pytest.approx([1, 1.8, 3.8])
