"""What a process has compiled before never shows in what it compiles next."""

from pathlib import Path

import pytest

import transpile
from transpile.frontends.viz import parser
from transpile.ir.tables import Input
from transpile.lower.layout import driver, reuse

GALLERY = sorted((Path(__file__).parents[2] / "golden").glob("*/*.viz"))
BARS = (
    'chart { param tone: "teal"\n data t: "t.csv"\n rect { x ~ a; y ~ b; fill ~ a; stroke: tone } }'
)
ROWS = [{"a": "rye", "b": 3}, {"a": "oats", "b": 5}]


def as_if_first(source, **options):
    parser._spec_in.cache_clear()
    reuse._KEPT.clear()
    return transpile.compile(source, "ir", **options)


@pytest.mark.parametrize("spec", GALLERY, ids=lambda spec: spec.stem)
def test_fewer_rows_after_all_of_them(spec):
    tables = transpile.tables(spec)
    whole = {name: tables.rows(name) for name in tables.inputs}
    fewer = {name: rows[len(rows) // 2 :] for name, rows in whole.items()}
    expected = as_if_first(spec, data=fewer)
    as_if_first(spec, data=whole)
    assert transpile.compile(spec, "ir", data=fewer) == expected


@pytest.mark.parametrize(
    "change",
    [
        {"data": [{"a": "a much longer name than before", "b": 12_345_678}]},
        {"data": [{"a": 1, "b": 2}, {"a": 3, "b": 4}]},
        {"data": [{"a": f"crop {n}", "b": n} for n in range(30)]},
        {"data": [{"a": "rye"}]},
        {"params": {"tone": "red"}},
        {"params": {"width": 300}},
    ],
)
def test_other_options(change):
    options = {"data": ROWS} | change
    first = as_if_first(BARS, data=ROWS)
    assert first != transpile.compile(BARS, "ir", **options) == as_if_first(BARS, **options)


@pytest.mark.parametrize("change", [{"debug": True}, {"seed": 5}])
def test_other_settings(change):
    dots = "chart { group { layout: stack(right); circle { r: 2 + 9 * random() }; circle {} } }"
    first = as_if_first(dots)
    assert first != transpile.compile(dots, "ir", **change) == as_if_first(dots, **change)


def test_a_warning_is_given_again_and_at_its_new_line():
    cramped = BARS.replace("chart {", "chart { margin: 20\n")
    texts = [cramped, cramped, "\n\n" + cramped]
    lines = [transpile.check(text, data=ROWS).warnings[0].span.line for text in texts]
    assert lines == [4, 4, 6]


def test_a_changed_image_is_read_again(tmp_path):
    for colour in ("#112233", "#445566"):
        square = f'<rect width="9" height="9" fill="{colour}"/>'
        (tmp_path / "a.svg").write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9">{square}</svg>'
        )
        assert colour in transpile.compile('chart { image { src: "a.svg" } }', folder=tmp_path).code


def test_new_rows_are_not_laid_out_again(monkeypatch):
    as_if_first(BARS, data=ROWS)
    monkeypatch.setattr(driver.Root, "draw", lambda *_: pytest.fail("it was laid out again"))
    assert '"corn"' in transpile.compile(BARS, data=[{"a": "corn", "b": 4}, *ROWS]).unwrap()


def test_no_rows_and_few_layouts_are_kept():
    as_if_first(BARS, data=ROWS)
    held = [part for (view, _), done in reuse._KEPT.items() for part in (view, done.chart)]
    sources = [getattr(d, "source", None) for part in held for d in part.definitions]
    assert {source.size for source in sources if isinstance(source, Input)} == {0}
    for width in range(300, 320):
        transpile.check(BARS, data=ROWS, params={"width": width})
    assert len(reuse._KEPT) <= 16
