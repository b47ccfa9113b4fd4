"""Four libraries draw seeded rows; extraction must name the kind and give the rows back."""

import pytest

from tests.support import foreign_charts as foreign
from transpile.api import build
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.extract import extract


@pytest.fixture
def read(tmp_path, browser):
    def run(markup, **options):
        (file := tmp_path / "chart.svg").write_text(markup, encoding="utf-8")
        return extract(file, browser=browser, **{"compare": False, **options})

    return run


@pytest.mark.parametrize(("library", "name"), foreign.CASES)
def test_the_kind_and_the_rows_are_recovered(read, browser, library, name):
    chart = foreign.seeded(name)
    foreign.assert_recovers(read(foreign.draw(library, chart, browser)), chart)


def bars(axes):
    axes.bar(["Ayr", "Bude", "Cork"], [12, 30, 21], color="#aa3300")
    axes.set_ylabel("Boats")


def values(found):
    return [cell for row in found.rows for cell in row.values() if not isinstance(cell, str)]


def test_the_spec_is_live_and_redraws_its_source(read, tmp_path):
    found = read(foreign.figure_svg(bars), compare=True)
    assert found.closeness > 0.9 and found.warnings == ()
    (tmp_path / "chart.csv").write_text(found.csv() + "Deal,60\n")
    shapes = evaluate(build(found.viz(), folder=tmp_path)).shapes
    heights = [shape.box.height for shape in shapes if shape.paint.fill[:7] == "#aa3300"]
    assert [60 * h / heights[-1] for h in heights] == pytest.approx([12, 30, 21, 60], abs=0.1)


@pytest.mark.parametrize("listed", [[], ["Ayr", "Bude"]])
def test_dashes_have_a_legend_only_if_the_source_has(read, tmp_path, listed):
    def lines(axes):
        axes.plot([1, 2, 3, 4], [2, 5, 3, 6], "k-", [1, 2, 3, 4], [1, 2, 1.5, 4], "k--")
        if listed:
            axes.legend(listed)

    found = read(foreign.figure_svg(lines))
    (tmp_path / "chart.csv").write_text(found.csv())
    shapes = evaluate(build(found.viz(), folder=tmp_path)).shapes
    assert "dash ~" in found.viz()
    assert [shape.text for shape in shapes if shape.role == "legend" and shape.text] == listed


def test_transformed_groups_and_scripts_change_nothing(read):
    head, _, rest = foreign.figure_svg(bars).partition("<defs>")
    script = "<script>document.querySelector('g').remove()</script>"
    moved = '<g transform="translate(40 20) scale(.8 .7)"><defs>'
    found = read(head + moved + rest.replace("</svg>", f"</g>{script}</svg>"))
    assert values(found) == pytest.approx([12, 30, 21], abs=0.1)


def test_outlined_labels_are_named_in_a_warning(read):
    found = read(foreign.figure_svg(bars, **{"svg.fonttype": "path"}))
    assert any("outlines" in warning for warning in found.warnings)
    assert [v / values(found)[1] for v in values(found)] == pytest.approx([0.4, 1, 0.7], abs=0.01)


def test_what_is_no_chart_is_declined(read):
    words = '<text x="9" y="20">Dear reader</text><text x="9" y="40">Goodbye</text>'
    with pytest.raises(CompileError, match="not a chart"):
        read(f'<svg xmlns="http://www.w3.org/2000/svg" width="200" height="80">{words}</svg>')
