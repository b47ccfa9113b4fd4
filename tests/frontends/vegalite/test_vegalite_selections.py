"""Selection params as `select`, `selected(…)` and `zoom`."""

import json
import re

import altair as alt
import pytest

import transpile
from transpile.api import build
from transpile.evaluate import evaluate

ROWS = [
    {"a": a, "b": a * a % 7, "c": "xyz"[a % 3], "d": f"2020-{a:02}-03"} for a in range(1, 10)
]  # fmt: skip
BASE = alt.Chart(alt.Data(values=ROWS))
DOTS = BASE.mark_circle().encode(x="a:Q", y="b:Q")
BARS = BASE.mark_bar().encode(x="c:N", y="count()")
BRUSH = alt.selection_interval(name="brush")
SPAN = alt.selection_interval(name="span", encodings=["x"])
HOVER = alt.selection_point(name="near", on="pointerover", empty=False)
LEGEND = alt.selection_point(name="kind", fields=["c"], bind="legend")


def faded(selection):
    return alt.condition(selection, alt.value(1), alt.value(0.2))


def written(chart, **options):
    source = json.dumps(chart.to_dict(validate=False))
    assert transpile.check(source, **options).diagnostics == ()
    return re.sub(r"\s+", " ", transpile.compile(source, "viz", **options).unwrap())


def shapes(chart, kind):
    return [s for s in evaluate(build(chart)).shapes if s.kind == kind and s.role == "data"]


@pytest.mark.parametrize("native", [False, True])
@pytest.mark.parametrize(
    ("chart", "parts"),
    [
        (
            BARS.transform_filter(BRUSH) | DOTS.add_params(BRUSH),
            ["select brush { on: brush; along: both; by: [a, b]; from: rows }", "where(selected(brush))"],
        ),
        (
            BARS.encode(opacity=faded(HOVER)).add_params(HOVER),
            ["on: hover; by: c;", "if(selected(near, empty: false), 1, 0.2)"],
        ),
        (
            DOTS.encode(color="c:N", opacity=faded(LEGEND)).add_params(LEGEND),
            ["select kind { on: legend; by: c;", "if(selected(kind), 1, 0.2)"],
        ),
        (DOTS.interactive(), ["zoom: both"]),
        (BARS.interactive(), ["zoom: y"]),
        (
            DOTS.encode(x=alt.X("a:Q", scale=alt.Scale(domain=SPAN))) & DOTS.add_params(SPAN),
            ["where(selected(span, empty: false))", "max(a, from: span_rows)", "clip: true"],
        ),
    ],
)  # fmt: skip
def test_the_common_patterns_are_read_whole(chart, parts, native):
    text = written(chart, native=native)
    assert [part for part in parts if part not in text] == []


def test_a_brushed_colour_keeps_every_row_in_its_scale():
    color = alt.condition(BRUSH, "c:N", alt.value("grey"))
    chart = DOTS.encode(color=color).add_params(BRUSH)
    assert "opacity: if(selected(brush), 0.7, 0)" in written(chart)
    assert len(shapes(chart, "circle")) == len(ROWS)


def test_rows_get_the_time_unit_that_they_are_tested_by():
    months = BASE.mark_bar().encode(x="month(d):O", y="sum(a):Q").add_params(SPAN)
    text = written(months + BASE.mark_rule().encode(y="mean(a):Q").transform_filter(SPAN))
    assert "| derive(month_d: date(2012, month(d), 1)) | where(selected(span))" in text


def test_each_repeated_view_has_a_brush_of_its_own():
    brush = alt.selection_interval(name="brush", encodings=["x"], resolve="intersect")
    counts = BASE.mark_bar().encode(alt.X(alt.repeat(), type="quantitative", bin=True), y="count()")
    both = alt.layer(counts.add_params(brush), counts.transform_filter(brush))
    assert "where(selected(brush) and selected(brush2))" in written(both.repeat(["a", "b"]))


def test_with_empty_false_nothing_is_selected_at_rest():
    chart = DOTS.add_params(HOVER) + DOTS.mark_rule().transform_filter(HOVER)
    assert transpile.check(chart).diagnostics == ()
    assert (len(shapes(chart, "circle")), len(shapes(chart, "rule"))) == (len(ROWS), 0)


@pytest.mark.parametrize(
    ("chart", "words"),
    [
        (DOTS.encode(opacity=faded(LEGEND)).add_params(LEGEND), "no legend"),
        (BASE.mark_arc().encode(theta="a:Q", opacity=faded(BRUSH)).add_params(BRUSH), "a brush needs"),
        (DOTS.add_params(BRUSH) | BARS.encode(opacity=faded(BRUSH)), "these rows lack `a`"),
        (DOTS.add_params(alt.selection_point(nearest=True)), "nearest"),
        (DOTS.add_params(alt.selection_point(fields=["c"], value="x")), "nothing chosen"),
        (DOTS.add_params(alt.selection_point(fields=["c"], bind=alt.binding_radio(options=["x"]))), "widgets"),
        (DOTS.interactive().facet("c:N").resolve_scale(y="independent"), "all facets share"),
    ],
)  # fmt: skip
def test_what_cannot_be_said_is_drawn_with_a_located_warning(chart, words):
    result = transpile.check(json.dumps(chart.to_dict(validate=False), indent=1))
    assert result.ok and [words in found.message for found in result.warnings] == [True]
    assert result.warnings[0].span.line > 1


def test_a_drag_in_one_view_chooses_its_rows_and_shows_each_dot_once(browser):
    dots = DOTS.encode(color=alt.condition(SPAN, "c:N", alt.value("grey"))).add_params(SPAN)
    code = transpile.compile(dots | BARS.transform_filter(SPAN), "d3").unwrap()
    browser.run(code, "(module) => document.body.replaceChildren(module.default())", None)
    page = browser.page
    fourth, fifth = (page.locator("circle").nth(n).bounding_box() for n in (3, 4))
    page.mouse.move(fourth["x"] - 8, 60)
    page.mouse.down()
    page.mouse.move(fifth["x"] + 14, 60, steps=3)
    page.mouse.up()
    chosen = page.evaluate("document.querySelector('svg').value.span.map((d) => d.a)")
    seen = page.locator("circle:not([opacity='0'], [fill-opacity='0'])")
    assert (chosen, seen.count() - 3) == ([4, 5], len(ROWS))  # The legend has three.
