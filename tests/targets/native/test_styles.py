"""Choosing between the two styles, and overriding their templates."""

import re
from pathlib import Path

import pytest

import transpile
from transpile.targets import NATIVE_TARGETS

ROOT = Path(__file__).parents[3]
DATA = 'data t: [{k: "a", v: 1}, {k: "b", v: 2}]'
BARS = f"chart {{ {DATA}; rect {{ x ~ k; y ~ v }} }}"


def override(folder, name, text):
    (folder / name).parent.mkdir(parents=True, exist_ok=True)
    (folder / name).write_text(text)


@pytest.mark.parametrize(
    ("block", "named"),
    [
        ("repeat 3 { circle { x ~ v } }", "a `repeat`"),
        ('path { x ~ v; d: "M0 0H9V9Z" }', "a `path`"),
        ("each k { x ~ k; circle { r ~ v } }", "an `each` with its own `x`"),
        ("each k { layout: pack; circle { r ~ v } }", "an `each` with the layout `pack`"),
    ],
)
def test_a_pictorial_block_is_named_and_gets_the_exact_code(block, named):
    spec = f"chart {{\n{DATA}\n{block}\n}}"
    result = transpile.compile(spec, "matplotlib", native=True)
    (warning,) = result.diagnostics
    assert (warning.code, warning.span.line) == ("not-native", 3) and named in warning.message
    assert result.code == transpile.compile(spec, "matplotlib").code and not result.native
    assert not transpile.compile(spec, "matplotlib", native=True, strict=True).ok


def test_a_document_that_falls_back_keeps_its_own_look():
    document = '{"data": {"values": [{"a": 1}]}, "mark": {"type": "point", "shape": "M0 0H1V1Z"}, "encoding": {"x": {"field": "a", "type": "quantitative"}}}'
    result = transpile.compile(document, "altair", native=True)
    assert [found.code for found in result.diagnostics] == ["not-native"]
    assert result.code == transpile.compile(document, "altair").code


def test_d3_has_one_form():
    assert transpile.compile(BARS, native=True) == transpile.compile(BARS)


@pytest.mark.parametrize("target", sorted(set(NATIVE_TARGETS) - {"vega-lite"}))
def test_exact_code_mentions_the_other_style(target):
    assert "--native" in transpile.compile(BARS, target).code[:200]


def test_the_readme_shows_what_its_spec_compiles_to():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    spec, shown = (
        re.search(rf"```{name}\n(.*?)```", readme, re.S)[1] for name in ("viz", "python")
    )
    assert (
        shown
        in transpile.compile(spec, "altair", native=True, folder=ROOT / "golden" / "data").code
    )


def test_the_manuals_house_style_adds_to_the_usual_macro(tmp_path):
    manual = (ROOT / "docs" / "native.md").read_text(encoding="utf-8")
    override(
        tmp_path, "matplotlib/native/marks.jinja", re.search(r"```jinja\n(.*?)```", manual, re.S)[1]
    )
    module = {}
    exec(transpile.compile(BARS, "matplotlib", native=True, templates=tmp_path).unwrap(), module)
    (ax,) = module["chart"]().axes
    assert [bar.get_height() for bar in ax.patches] == [1, 2]
    assert [label.get_text() for label in ax.texts] == ["1", "2"]


@pytest.mark.parametrize("fault", ["{{ mark.nothing }}", "{% if %}", "{{ 1 / 0 }}"])
def test_a_failing_template_is_an_error_at_its_line(fault, tmp_path):
    override(
        tmp_path,
        "matplotlib/native/marks.jinja",
        f"{{% macro bar(mark) %}}\n{fault}\n{{% endmacro %}}",
    )
    (found,) = transpile.compile(BARS, "matplotlib", native=True, templates=tmp_path).errors
    assert (found.code, Path(found.span.file).name, found.span.line) == (
        "template",
        "marks.jinja",
        2,
    )


def test_a_template_that_writes_no_python_is_an_error(tmp_path):
    override(tmp_path, "matplotlib/native/marks.jinja", "{% macro bar(mark) %}((({% endmacro %}")
    (found,) = transpile.compile(BARS, "matplotlib", native=True, templates=tmp_path).errors
    assert found.code == "template"


def test_a_misnamed_template_is_not_passed_over(tmp_path):
    override(tmp_path, "altair/native/mark.jinja", "")
    (found,) = transpile.compile(BARS, "altair", native=True, templates=tmp_path).warnings
    assert "did you mean `altair/native/marks.jinja`" in found.message
