"""Marks stand where Vega puts them, in its colours."""

import json
import random

import pytest
import vl_convert

import transpile
from tests.support.ink import scene_inks
from tests.support.vega_scene import differences, without_guides
from transpile.api import build
from transpile.evaluate import evaluate
from transpile.render.ink import gaps
from transpile.render.svg_ink import svg_inks

_chance = random.Random(8)
ROWS = [
    {
        "town": town,
        "crop": crop,
        "day": f"{2021 + turn % 2}-{1 + (5 * turn + len(town)) % 12:02}-{3 + turn:02}",
        "turn": turn + 1,
        "tons": _chance.randint(5, 95),
        "change": _chance.randint(-40, 60) + 0.5,
    }
    for town in ("Wick", "Alnmouth", "Perth")
    for crop in ("rye", "barley", "oats")
    for turn in range(5)
]


def number(name, **more):
    return {"field": name, "type": "quantitative", **more}


def name(field, **more):
    return {"field": field, "type": "nominal", **more}


def unit(mark, *transform, **encoding):
    return {"mark": mark, "encoding": encoding} | ({"transform": [*transform]} if transform else {})


TOWN, CROP, TURN, TONS = name("town"), name("crop"), number("turn"), number("tons")
CHANGE, TOTAL, COUNT = number("change"), number("tons", aggregate="sum"), {"aggregate": "count"}
MEAN = number("tons", aggregate="mean")
DOTS, BARS = unit("circle", x=TONS, y=CHANGE), unit("bar", x=TOWN, y=TOTAL)
ONE_SERIES = {"filter": "datum.town == 'Wick' && datum.crop === 'rye'"}


def dots(*transform, x="tons", y="change"):
    return unit("circle", *transform, x=number(x), y=number(y))


DOCUMENTS = {
    "stacked": unit("bar", x=TOWN, y=TOTAL, color=CROP),
    "normalized": unit("bar", y=TOWN, x=TOTAL | {"stack": "normalize"}, color=CROP),
    "mixed signs": unit("bar", x=TOWN, y=CHANGE | {"aggregate": "min"}, color=CROP),
    "stack order": unit("bar", x=TOWN, y=TOTAL, color=CROP, order=TOTAL),
    "grouped": unit("bar", x=TOWN, xOffset=CROP, y=MEAN, color=CROP),
    "sorted by a channel": unit("bar", y=name("town", sort="-x"), x=TOTAL),
    "sorted by a list": unit("bar", x=name("town", sort=["Perth", "Wick"]), y=TOTAL),
    "unsorted": unit("bar", x=name("town", sort=None), y=TOTAL) | {"width": {"step": 45}},
    "histogram": unit("bar", x=number("tons", bin=True), y=COUNT),
    "stepped bins": unit("bar", x=number("change", bin={"step": 25}), y=COUNT, color=TOWN),
    "months": unit("bar", x={"field": "day", "timeUnit": "month", "type": "ordinal"}, y=TOTAL),
    "quarters": unit("line", x={"field": "day", "timeUnit": "yearquarter"}, y=MEAN),
    "ranges": unit("bar", y=TOWN, x=MEAN, x2={"field": "tons", "aggregate": "max"}),
    "lines": unit({"type": "line", "point": True}, x=TURN, y=MEAN, color=TOWN),
    "dates": unit("line", ONE_SERIES, x={"field": "day", "type": "temporal"}, y=TONS),
    "stream": unit("area", x=TURN, y=TOTAL | {"stack": "center"}, color=CROP),
    "bubbles": unit("circle", x=TONS, y=CHANGE, size=TURN, color=TOWN),
    "points": unit("point", x=number("tons", scale={"type": "log"}), y=CHANGE, color=TURN),
    "fixed domain": unit("circle", x=number("tons", scale={"domain": [-50, 200]}), y=TOWN),
    "ticks": unit("tick", x=TONS, y=CROP),
    "heatmap": unit("rect", x=TOWN, y=CROP, color=MEAN),
    "scheme": unit("rect", x=TOWN, y=CROP, color=MEAN | {"scale": {"scheme": "magma"}}),
    "text": unit("text", x=TOWN, y=CROP, text=MEAN | {"format": ".1f"}),
    "donut": unit({"type": "arc", "innerRadius": 40}, theta=TOTAL, color=CROP),
    "box plot": unit("boxplot", x=TOWN, y=CHANGE),
    "error bars": unit({"type": "errorbar", "extent": "stdev", "ticks": True}, y=CROP, x=TONS),
    "error band": unit({"type": "errorband", "extent": "iqr"}, x=TURN, y=TONS),
    "condition": unit(
        "circle",
        x=TONS,
        y=CHANGE,
        color={"condition": {"test": "datum.change < 0", "value": "red"}, "value": "teal"},
    ),
    "datum": {"layer": [DOTS, unit("rule", y={"datum": 75})]},
    "own scales": {
        "layer": [BARS, unit("circle", x=TOWN, y=MEAN, color={"value": "red"})],
        "resolve": {"scale": {"y": "independent"}},
    },
    "binned under unbinned": {
        "layer": [unit("bar", x=number("change", bin={"step": 7}), y=COUNT), dots(x="tons")]
    },
    "box plots along numbers": unit({"type": "boxplot", "extent": 9}, x=TURN, y=TONS),
    "an empty layer": {
        "layer": [
            dots({"filter": "datum.tons < 0"}, x="turn", y="tons"),
            unit("bar", x=TURN, y=MEAN),
        ]
    },
    "only filtered layers": {
        "layer": [
            unit("bar", {"filter": test}, x=TURN, y=MEAN)
            for test in ("datum.tons < 0", "datum.turn < 4")
        ]
    },
    "columns": unit("bar", x=TOWN, y=TOTAL, column=CROP),
    "wrapped": {"facet": TOWN, "columns": 2, "spec": BARS | {"encoding": {"x": CROP, "y": TOTAL}}},
    "concat": {"vconcat": [BARS, unit("bar", x=CROP, y=MEAN)]},
    "repeat": {
        "repeat": {"column": ["tons", "turn"]},
        "spec": unit("bar", x=TOWN, y=number({"repeat": "column"}, aggregate="sum")),
    },
    "calculate": dots({"calculate": "datum.tons > 50 ? pow(datum.turn, 2) : -1", "as": "z"}, y="z"),
    "filter": dots({"filter": {"and": [{"field": "tons", "range": [20, 70]}, "datum.turn % 2"]}}),
    "window": dots(
        {"window": [{"op": "sum", "field": "tons", "as": "z"}], "groupby": ["town"]}, y="z"
    ),
    "joinaggregate": dots(
        {"joinaggregate": [{"op": "median", "field": "tons", "as": "z"}], "groupby": ["crop"]},
        y="z",
    ),
    "fold": unit("tick", {"fold": ["tons", "change"]}, x=number("value"), y=name("key")),
    "pivot": dots({"pivot": "crop", "value": "tons", "groupby": ["town"]}, x="rye", y="oats"),
    "lookup": dots(
        {
            "lookup": "crop",
            "from": {
                "data": {"values": [{"id": "rye", "price": 3}, {"id": "oats", "price": 8}]},
                "key": "id",
                "fields": ["price"],
            },
        },
        y="price",
    ),
    "impute": dots(
        ONE_SERIES, {"impute": "tons", "key": "turn", "keyvals": [8, 9], "value": 12}, y="turn"
    ),
    "density": dots(
        {"density": "tons", "bandwidth": 8, "extent": [0, 100], "steps": 20}, x="value", y="density"
    ),
    "regression": unit("line", {"regression": "change", "on": "tons"}, x=TONS, y=CHANGE),
    "quantile": dots({"quantile": "tons", "step": 0.1}, x="prob", y="value"),
    "param": dots({"filter": "datum.tons > least"}) | {"params": [{"name": "least", "value": 40}]},
}


def document(key):
    return {"data": {"values": ROWS}, **DOCUMENTS[key]}


@pytest.mark.parametrize("key", DOCUMENTS)
def test_the_marks_are_those_that_vega_draws(key):
    assert differences(without_guides(document(key))) == ([], [])


@pytest.mark.parametrize("key", DOCUMENTS)
def test_printed_as_viz_it_draws_the_same_with_its_guides(key):
    def drawn(source):
        return [(s.kind, s.text, s.box, s.paint) for s in evaluate(build(source)).shapes]

    text = json.dumps(document(key))
    assert drawn(transpile.compile(text, "viz").unwrap()) == drawn(text)


@pytest.mark.parametrize("mark", ["bar", "circle", "boxplot"])
@pytest.mark.parametrize("invalid", ["filter", "break-paths-show-domains"])
@pytest.mark.parametrize("nowhere", [None, "unknown"])
def test_rows_without_a_place_count_in_a_domain_only_if_asked(mark, invalid, nowhere):
    rows = [{"turn": turn, "tons": 9 * turn + more} for turn in (1, 2, 4) for more in (0, 5)]
    rows += [{"turn": nowhere, "tons": 200}]
    x = number("turn", scale={"domain": [0, 5]})
    given = unit(mark, x=x, y=TONS) | {"data": {"values": rows}}
    given["config"] = {"mark": {"invalid": invalid}}
    assert differences(without_guides(given)) == ([], [])


@pytest.mark.parametrize("kind", ["line", "area"])
@pytest.mark.parametrize(
    ("steps", "x", "y"),
    [("step-before", TURN, TOTAL), ("step-after", TOTAL, TURN), ("step-after", TOTAL, TOWN)],
)
def test_stairs_turn_where_vegas_do(kind, steps, x, y):
    given = unit({"type": kind, "interpolate": steps}, x=x, y=y) | {"data": {"values": ROWS}}
    given = without_guides(given)
    theirs = svg_inks(vl_convert.vegalite_to_svg(given))[1][-1]
    ours = list(scene_inks(evaluate(build(json.dumps(given)))))[-1]
    assert gaps(theirs.runs[0] - theirs.box[:2], [ours.runs[0] - ours.box[:2]]).max() < 1


def test_the_comparison_notices_another_picture():
    ours, theirs = (without_guides(document(key)) for key in ("stacked", "stack order"))
    assert all(differences(ours, for_vega=theirs))
