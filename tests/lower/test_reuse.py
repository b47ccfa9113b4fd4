"""What a process has compiled before never shows in what it compiles next."""

import json
import random
import re
from pathlib import Path

import pytest

import transpile
from transpile.frontends.viz import parser
from transpile.ir.skeletons import taken_apart
from transpile.ir.tables import Input
from transpile.ir.walk import descendants
from transpile.lower.layout import driver, reuse
from transpile.targets import d3

GALLERY = sorted((Path(__file__).parents[2] / "golden").glob("*/*.viz"))
BARS = (
    'chart { param tone: "teal"\n data t: "t.csv"\n rect { x ~ a; y ~ b; fill ~ a; stroke: tone } }'
)
ROWS = [{"a": "rye", "b": 3}, {"a": "oats", "b": 5}]


TITLES = [
    "Rye",
    "title",
    'Say "rye" </script> */ ${a} \\ 100%',
    "Loaves of every kind that were sold over the counter of the bakery in each week of the year",
    "Two\nlines",
    "שלום",
    "a\0b",
]


def as_if_first(source, target="ir", **options):
    parser._spec_in.cache_clear()
    reuse._KEPT.clear()
    d3._program.cache_clear()
    return transpile.compile(source, target, **options)


def assert_same(result, expected):
    """Charts differ if their spans do."""
    assert result.ok and result == expected and result.chart == expected.chart


def headed(title, subtitle="Oats", caption="Spelt", more=""):
    title, subtitle, caption = (
        json.dumps(t, ensure_ascii=False) for t in (title, subtitle, caption)
    )
    return BARS.replace(
        "chart {", f"chart {title} {{ subtitle: {subtitle}; caption: {caption}; {more}\n"
    )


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


@pytest.mark.parametrize("spec", GALLERY, ids=lambda spec: spec.stem)
def test_a_new_title_on_other_lines(spec):
    text = spec.read_text(encoding="utf-8")
    edited = "// New.\n" + re.sub(r'(?m)^chart "', 'chart "Our ', text).replace("\n  ", "\n\n ")
    expected = as_if_first(edited, "d3", folder=spec.parent)
    as_if_first(text, "d3", folder=spec.parent)
    result = transpile.compile(edited, "d3", folder=spec.parent)
    assert result == expected and result.chart == expected.chart


@pytest.mark.parametrize(
    "more", ["", "size: [300, 300]", "margin: 30", "style title { over: plot }", "size: auto"]
)
def test_any_headings_after_any_others(more):
    chance = random.Random(0)
    texts = [headed(*chance.choices(TITLES, k=3), more) for _ in range(12)]
    texts += [headed(title, more=more) for title in TITLES]
    expected = [as_if_first(text, "d3", data=ROWS) for text in texts]
    for text, first in zip(texts, expected, strict=True):
        assert_same(transpile.compile(text, data=ROWS), first)


@pytest.mark.parametrize("typed", [False, True])
@pytest.mark.parametrize("title", TITLES)
def test_code_from_a_skeleton_is_that_of_the_whole_chart(title, typed):
    result = transpile.compile(headed(title, title, title), data=ROWS, typescript=typed)
    assert not any(type(part).__name__ == "Blank" for part in descendants(result.chart))
    assert d3.emit(result.chart.replace(), None, typed=typed) == result.code


def test_a_new_heading_is_audited():
    texts = [
        headed("Rye", caption=caption, more="style caption { dx: 500 }")
        for caption in ("I", "W" * 20)
    ]
    short, long = (transpile.check(text, data=ROWS).warnings for text in texts)
    assert not short and "W" * 20 in long[0].message


@pytest.mark.parametrize(
    "old, new",
    [
        (headed("Rye"), headed("Rye")),
        (headed("Rye"), "\n// Sales\n" + headed("Rye").replace("; ", "\n")),
        (headed("Rye"), headed("Corn", "Wheat", "Barley")),
        (headed(TITLES[3]), headed(TITLES[3] + " but one")),
    ],
)
def test_new_rows_spacing_and_headings_are_not_laid_out_or_translated_again(old, new, monkeypatch):
    rows = [{"a": "corn", "b": 4}, *ROWS]
    expected = as_if_first(new, "d3", data=rows)
    as_if_first(old, "d3", data=ROWS)
    monkeypatch.setattr(driver.Root, "draw", lambda *_: pytest.fail("it was laid out again"))
    monkeypatch.setattr(d3, "draw", lambda *_: pytest.fail("it was translated again"))
    assert_same(transpile.compile(new, data=rows), expected)


def test_no_rows_and_few_layouts_are_kept():
    skeleton, _ = taken_apart(as_if_first(BARS, data=ROWS).chart)
    (kept,) = reuse._KEPT.values()
    assert kept.skeleton.chart is skeleton
    sources = [getattr(d, "source", None) for d in skeleton.definitions + kept.skeleton.definitions]
    assert {source.size for source in sources if isinstance(source, Input)} == {0}
    for width in range(300, 320):
        transpile.check(BARS, data=ROWS, params={"width": width})
    assert len(reuse._KEPT) <= 16
