"""Each small change to a chart fails its check, and the failure says what it was."""

import pytest

from tests.support.golden_charts import write_chart
from transpile.golden.checker import Checker
from transpile.golden.store import Store

# The plot is 168 px high for 200 people, so 10 people are 8.4 px.
PLANTED = {
    "digit": ('"130"', '"138"', "label 130 became 138"),
    "lost dot": ("r: 1;", 'r: 1; where: month != "Feb";', "1 circle fewer: for Feb"),
    "extra dot": (
        "  text {",
        "  circle { x: 5; y: 5; r: 1 }\n  text {",
        "1 circle more: at (53, 37)",
    ),
    "shorter bar": ("people: 130", "people: 120", "rect for Feb is 8.4 px shorter"),
    "swapped colours": (
        '"#f28e2c", "#4e79a7"',
        '"#4e79a7", "#f28e2c"',
        "colours #4e79a7 and #f28e2c swapped in 4 rects",
    ),
    "2 px shift": ("r: 1;", "r: 1; dx: 2;", "4 circles moved 2 px right"),
    "missing grid": ("grid: true", "grid: false", "5 gridlines fewer"),
    "slight tint": ("#f28e2c", "#f2962c", "rect for Mar changed fill from #f28e2c to #f2962c"),
    "opacity": ("r: 1;", "r: 1; opacity: 0.8;", "4 circles changed fill from #222222 to #222222cc"),
    "inner vertex": ("goal: 170", "goal: 167", "changed shape"),
    "stroke width": (
        "stroke_width: 1",
        "stroke_width: 1.25",
        "changed stroke width from 1 to 1.25",
    ),
    "dashes": ("stroke_width: 1", "dash: [9, 1]; stroke_width: 1", "changed dash from none to 9 1"),
    "larger dots": ("r: 1;", "r: 1.5;", "4 circles are 1 px larger across"),
    "font size": ("font_size: 11", "font_size: 12", "label 130 changed font size from 11 to 12"),
    "moved label": ("y: 150;", "y: 149;", "label 130 moved 1 px up"),
    "lost title": ('title: "people"', "title: none", "1 label fewer: people"),
    "renamed category": ('"Apr"', '"Aug"', "label Apr became Aug"),
    "background": ("#ffffff", "#fafafa", "background #ffffff became #fafafa"),
    "size": ("[360, 240]", "[362, 240]", "size 360x240 became 362x240"),
}
IN_EVERY_TARGET = ("digit", "lost dot", "shorter bar", "missing grid")
CASES = [("d3", kind) for kind in PLANTED] + [
    (target, kind) for target in ("altair", "matplotlib") for kind in IN_EVERY_TARGET
]


@pytest.fixture(scope="module")
def project(tmp_path_factory, vizc_renderer):
    folder = tmp_path_factory.mktemp("planted")
    checker = Checker(Store(folder / "golden"), vizc_renderer, update=True)
    outcomes = checker.check(write_chart(folder / "chart.viz"))
    assert [outcome.status for outcome in outcomes] == ["approved"] * 3 + ["passed"] * 2
    return folder


def check(project, renderer, target, old, new):
    spec = write_chart(project / "chart.viz", old, new)
    [outcome] = Checker(Store(project / "golden"), renderer, [target]).check(spec)
    return outcome


@pytest.mark.parametrize(("target", "kind"), CASES)
def test_a_planted_change_fails_and_is_named(target, kind, project, vizc_renderer):
    old, new, words = PLANTED[kind]
    outcome = check(project, vizc_renderer, target, old, new)
    assert outcome.status == "changed", outcome
    assert words in str(outcome)


def test_a_small_change_gives_one_finding(project, vizc_renderer):
    outcome = check(project, vizc_renderer, "d3", '"130"', '"138"')
    assert outcome.findings == ("label 130 became 138",)


@pytest.mark.parametrize(
    ("old", "new"),
    [("  rect {", "  // Bars.\n  rect as bars {"), ("goal", "aim"), ('"#000000"', '"black"')],
)
def test_an_edit_that_draws_the_same_passes(old, new, project, vizc_renderer):
    assert check(project, vizc_renderer, "d3", old, new).status == "passed"
