"""Less usual documents are drawn as Vega draws them, or get a warning where they differ."""

import json

import pytest

from tests.frontends.vegalite.test_vegalite_pictures import (
    BARS,
    CHANGE,
    COUNT,
    CROP,
    MEAN,
    ROWS,
    TONS,
    TOTAL,
    TOWN,
    TURN,
    name,
    number,
    unit,
)
from tests.support.vega_scene import differences, without_guides
from transpile.api import build
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate


def scaled(channel, **scale):
    return channel | {"scale": scale}


def rows(*values, **more):
    return {"data": {"values": list(values)}, **more}


def invalid(mode):
    return {"config": {"mark": {"invalid": mode}}}


def dots(**encoding):
    return unit("circle", **{"x": TONS, "y": CHANGE} | encoding)


def grouped(offset=CROP, **encoding):
    return unit("bar", x=TOWN, xOffset=offset, y=MEAN, **encoding) | {"width": 300}


def pie(**encoding):
    return unit("arc", **{"theta": TOTAL, "color": TOWN} | encoding)


A, B, C, KEY, GRADE = number("a"), number("b"), number("c"), name("key"), name("grade")
CROPS = ["oats", "rye", "barley"]
LISTED = scaled(CROP, domain=CROPS)
GRADED = rows(*(row | {"grade": {"Perth": 5, "Alnmouth": 8}.get(row["town"])} for row in ROWS))
HOLES = rows(
    *(
        dict(zip("abc", row, strict=True))
        for row in [
            (-1, None, 1),
            (1, 10, 2),
            (2, 25, None),
            (3, None, 4),
            (4, 30, 5),
            (5, 18, 3),
            (None, 70, 2),
            (9, None, 3),
        ]
    )
)
NESTED = rows(
    {"key": "a", "o": {"v": 3}}, {"key": "b"}, {"key": "c", "o": None}, {"key": "d", "o": {"v": 8}}
)
GREY_NULLS = {"condition": {"test": "datum.b === null", "value": "grey"}, "value": "red"}

ALIKE = {
    "dots offset by a quantity": dots(y=TOWN, yOffset=CHANGE),
    "bars offset by a quantity": grouped(TURN),
    "sized bars offset by a quantity": grouped(TURN, size={"value": 4}),
    "a line offset by a quantity": unit("line", y=TOWN, x=TURN, yOffset=MEAN, detail=TOWN),
    "a quantity as the only offset": unit("circle", x=TONS, yOffset=TURN) | {"height": 80},
    "an offset beside a colour domain": grouped(color=LISTED),
    "an offset beside another field's domain": grouped(name("turn"), color=LISTED),
    "an offset in layers of which one has colours": unit(
        "boxplot", x=TOWN, xOffset=CROP, y=TONS, color=LISTED
    ),
    "an unsorted offset": grouped(CROP | {"sort": None}, color=CROP),
    "a padded offset": grouped(scaled(CROP, domain=CROPS, padding=0.3)),
    "clamped dots": dots(x=scaled(TONS, domain=[30, 60], clamp=True)),
    "clamped stacks": unit(
        "bar", x=TOWN, y=scaled(TOTAL, domain=[100, 600], clamp=True), color=CROP
    ),
    "sizes beyond a domain from zero": dots(size=scaled(TONS, domain=[0, 40])),
    "sizes of either sign": dots(size=CHANGE),
    "sizes of categories": dots(size=CROP | {"type": "ordinal"}),
    "a scheme in classes": dots(color=scaled(TONS, type="quantize", scheme="greens")),
    "three colours at three values": dots(
        color=scaled(CHANGE, domain=[-40, 0, 61], range=["red", "grey", "blue"])
    ),
    "a rose": pie(theta=TOWN, radius=TOTAL, color=CROP),
    "a radius with a range": pie(theta=TOWN, radius=scaled(MEAN, range=[30, 90])),
    "rings": pie(radius=TOWN, color=CROP),
    "half a pie": pie(theta=scaled(TOTAL, rangeMax=3.14)),
    "a trail that tapers": unit(
        "trail", x=TURN, y=MEAN, size=scaled(MEAN, range=[1, 25], zero=False), color=TOWN
    ),
    "a trail over categories": unit("trail", x=TOWN, y=MEAN),
    "a trail over sorted categories": unit("trail", x=TOWN | {"sort": "-y"}, y=MEAN),
    "a trail over bins": unit("trail", x=number("tons", bin=True), y=COUNT),
    "a trail with gaps": unit("trail", x=A, y=B) | HOLES,
    "null among numbered categories": unit("bar", x=GRADE, y=TOTAL) | GRADED,
    "facets over a null": unit("bar", x=CROP, y=TOTAL, column=GRADE) | GRADED,
    "facets down to a null": unit("bar", x=CROP, y=TOTAL, row=GRADE | {"sort": "descending"})
    | GRADED,
    "facets in a listed order": unit("bar", x=TOWN, y=TONS, column=CROP | {"sort": ["oats"]}),
    "facets that are not sorted": unit("bar", x=TOWN, y=TOTAL, column=CROP | {"sort": None}),
    "a facet with only nulls": unit(
        "bar", x=CROP, y=number("grade"), column=TOWN | {"sort": ["Perth", "Wick"]}
    )
    | GRADED,
    "a tested null": unit("circle", x=A, y=B, color=GREY_NULLS) | HOLES | invalid(None),
    "a null on two channels": unit("circle", x=A, y=B, color=C, size=C) | HOLES | invalid("show"),
    "a null below a domain": unit("circle", x=A, y=scaled(B, domain=[5, 80]))
    | HOLES
    | invalid("show"),
    "a null as the least": unit("circle", x=A, y=B)
    | HOLES
    | {"config": {"scale": {"invalid": {"y": "zero-or-min"}}}},
    "a mode on the mark": unit({"type": "point", "invalid": "break-paths-show-domains"}, x=A, y=B)
    | HOLES,
    "breaks out of the domains": unit("line", x=A, y=B)
    | HOLES
    | invalid("break-paths-filter-domains"),
    "a test for an object": unit("bar", {"filter": "isValid(datum.o)"}, x=KEY, y=COUNT) | NESTED,
    "a member of some rows": unit(
        "bar", {"calculate": "datum.o ? datum.o.v : 1", "as": "a"}, x=KEY, y=A
    )
    | NESTED,
    "a member of no row": unit("bar", x=KEY, y=number("o.v"), color=name("o.w")) | NESTED,
    "a rug": {"layer": [dots(), unit("tick", x=TONS, y={"value": 300})]},
    "bars on points": unit("bar", x=scaled(TOWN, type="point"), y=TOTAL) | {"width": {"step": 40}},
    "much padding": unit("circle", x=scaled(TOWN, padding=2), y=MEAN),
    "two fields on one axis": {"layer": [BARS, unit("bar", x=CROP, y=MEAN)]},
    "a wrapped concat": {"concat": [BARS, unit("bar", x=name("turn"), y=MEAN), BARS], "columns": 2},
}

# Each has the place of its warning.
WARNED = {
    "encoding.yOffset": unit("area", y=TOWN, x=TURN, yOffset=MEAN, color=TOWN),
    "encoding.xOffset": grouped(scaled(CROP, padding=0.4)),
    "encoding.size.scale.domain": dots(size=scaled(TONS, domain=[30, 60])),
    "encoding.size": unit("trail", x=TOWN, y=MEAN, size=MEAN),
    "encoding.color": unit("trail", x=TURN, y=TOTAL, color=MEAN),
    "encoding.column.sort": unit("bar", x=TOWN, y=TOTAL, column=CROP | {"sort": CROPS}),
    "encoding.x": pie(x=CROP),
    "encoding.theta": pie(theta=TOTAL | {"stack": True}, radius=MEAN),
    "encoding.x2": unit("bar", x=TOWN, x2={"field": "crop"}, y=name("turn")),
    "encoding.y": unit("bar", x=TOWN, y=CHANGE | {"stack": "normalize"}, color=CROP),
    "encoding.color.field": ALIKE["a member of no row"],
    "config.scale.invalid.y": unit("circle", x=A, y=B)
    | HOLES
    | {"config": {"scale": {"invalid": {"y": {"value": 9}}}}},
}


def whole(document):
    return without_guides({"data": {"values": ROWS}} | document)


@pytest.mark.parametrize("key", ALIKE)
def test_the_marks_are_those_that_vega_draws(key):
    assert differences(whole(ALIKE[key])) == ([], [])


@pytest.mark.parametrize("place", WARNED)
def test_what_differs_has_a_warning_at_its_place(place):
    report = Report()
    build(json.dumps(whole(WARNED[place])), report)
    assert any(f"(at $.{place})" in str(warning) for warning in report.diagnostics)


def test_a_trail_widens_evenly_between_two_rows():
    given = unit("trail", x=A, y=B, size=scaled(C, range=[0, 30]))
    given |= rows({"a": 0, "b": 1, "c": 0}, {"a": 10, "b": 1, "c": 6})
    pieces = [s for s in evaluate(build(json.dumps(whole(given)))).shapes if s.kind == "rule"]
    left = min(piece.geometry["x"] for piece in pieces)
    assert len(pieces) > 10
    for piece in pieces:  # 30 px of width over the plot's 300.
        assert piece.paint.stroke_width == pytest.approx((piece.geometry["x"] - left) / 10)
