"""`change_mark`, `remove_block` and `add_step`."""

import pytest

from tests.support.scenes import boxes
from transpile.api import build
from transpile.edit import edit
from transpile.evaluate import evaluate
from transpile.frontends.viz import parse

ROWS = [("a", "p", 2001, 1), ("a", "q", 2001, 2), ("b", "p", 2002, 3), ("b", "q", 2002, 4)]
TABLE = (
    "data t: [" + ", ".join(f'{{k: "{k}", g: "{g}", yr: {y}, n: {n}}}' for k, g, y, n in ROWS) + "]"
)


def chart(body, steps=""):
    return f"chart {{ {TABLE} {steps}; {body} }}"


def change(target, mark, **params):
    return {"op": "change_mark", "target": target, "mark": mark, "params": params}


# fmt: off
CHANGES = [
    ("rect { x ~ k; y ~ n; fill ~ g }", "line", "line { x ~ k; y ~ n; stroke ~ g }", "no longer stack"),
    ("rect { x ~ k; y ~ n; fill ~ g }", "area", "area { x ~ k; y ~ n; fill ~ g }", ""),
    ("rect { x ~ k; y ~ n; fill ~ g; dodge: g }", "line", "line { x ~ k; y ~ n; stroke ~ g }", ""),
    ("rect { x ~ k; y ~ n; dodge: g }", "line", "line { x ~ k; y ~ n; series: g }", ""),
    ("rect { x ~ k; y ~ n; fill ~ g; dodge: g }", "area", "area { x ~ k; y ~ n; fill ~ g; stack: none; opacity: 0.6 }", ""),
    ("rect { x ~ k; y ~ n }", "circle", "circle { x ~ k; y ~ sum(n) }", ""),
    ("rect { x ~ k; y ~ max(n); fill ~ k }", "line", "line { x ~ k; y ~ max(n) }", "loses `fill`"),
    ('rect { x ~ k; y ~ max(n); fill: if(k == "a", "red", "grey") }', "area", "area { x ~ k; y ~ max(n) }", "loses `fill`"),
    ('rect { x ~ k; y ~ max(n); stroke: "white"; gap: 1 }', "line", "line { x ~ k; y ~ max(n) }", "loses `stroke`, `gap`"),
    ("rect { y ~ yr; x ~ max(n) }", "line", "line { y ~ yr { type: band }; x ~ max(n) }", ""),
    ("rect { x ~ k; y ~ max(n); fill ~ min(n) }", "line", "line { x ~ k; y ~ max(n) }", "loses `fill`"),
    ("rect { x ~ g; y ~ n; fill ~ yr { type: sequential }; dodge: yr }", "line", "line { x ~ g; y ~ n; stroke ~ yr { type: sequential }; series: yr }", ""),
    ("rect { x ~ k; y ~ n; dodge: g }; text { x ~ k; y ~ n; dodge: g; text: n }", "line", "line { x ~ k; y ~ n; series: g }; text { x ~ k; y ~ n; dodge: g; text: n }", "still has `dodge`"),
    ("line { x ~ k; y ~ n; stroke ~ g }", "rect", "rect { x ~ k; y ~ n; fill ~ g }", "now stack"),
    ('line { x ~ k; y ~ max(n); stroke: "red"; stroke_width: 3; curve: step }', "circle", 'circle { x ~ k; y ~ max(n); fill: "red" }', "loses `stroke_width`, `curve`"),
    ("circle { x ~ k; y ~ n; fill: none; stroke ~ g }", "line", "line { x ~ k; y ~ n; stroke ~ g }", ""),
    ("circle { x ~ k { type: point }; y ~ max(n) }", "rect", "rect { x ~ k { type: point }; y ~ max(n) }", "no width"),
    ("circle { x: 9; y: 9; r: 4 }", "rect", "rect { x: 9; y: 9; width: 8; height: 8 }", ""),
    ("rect { y ~ k; x ~ max(n) }", "text", "text { y ~ k; x ~ max(n); text: max(n) }", ""),
    ("legend fill: none; area { x ~ k; y ~ n; fill ~ g }", "line", "legend stroke: none; line { x ~ k; y ~ n; stroke ~ g }", "no longer stack"),
    ("legend fill: none; rect { x ~ k; y ~ n; fill ~ g; dodge: g }; circle { x ~ k; y ~ n; fill ~ g }", "line", "legend fill: none; legend stroke: none; line { x ~ k; y ~ n; stroke ~ g }; circle { x ~ k; y ~ n; fill ~ g }", ""),
]
# fmt: on


@pytest.mark.parametrize("before, mark, after, warning", CHANGES)
def test_channels_are_carried_over(before, mark, after, warning):
    target = next(word for word in before.split() if word in ("rect", "line", "area", "circle"))
    result = edit(chart(before), [change(target, mark)])
    assert parse(result.unwrap()) == parse(chart(after))
    assert [warning in found.message for found in result.warnings] == [True] * bool(warning)


def test_bars_become_a_pie_and_come_back():
    pie = edit(
        chart("rect { y ~ k; x ~ sum(n) { nice: false } }"), [change("rect", "arc")]
    ).unwrap()
    assert parse(pie) == parse(
        f"chart {{ coord: polar; {TABLE}; arc {{ angle ~ sum(n); fill ~ k }} }}"
    )
    bars = evaluate(build(edit(pie, [change("arc", "rect")]).unwrap()))
    a, b = (bottom - top for _, top, _, bottom in boxes(bars))
    assert a / b == pytest.approx(3 / 7, abs=0.001)


def test_shares_are_not_turned_into_amounts():
    shares = chart("rect { x ~ k; y ~ n; fill ~ g; stack: normalize }")
    assert "into shares" in edit(shares, [change("rect", "line")]).errors[0].message
    assert "stack: normalize" in edit(shares, [change("rect", "area")]).unwrap()


def test_the_rows_that_are_given_decide_whether_to_sum():
    rows = [{"k": "a", "n": 1}, {"k": "b", "n": 2}]
    result = edit(chart("rect { x ~ k; y ~ n }"), [change("rect", "line", curve="step")], data=rows)
    assert "sum" not in result.unwrap() and "curve: step" in result.code


def test_a_removed_block_takes_its_links_and_leaves_its_tables():
    ports = "group { data u: t | top(1); circle as port { key: n; x ~ n; y ~ n } }"
    rest = "link { source: port[n]; target: port[1] }; rule { from: u; y ~ n }"
    result = edit(chart(f"{ports}; {rest}"), [{"op": "remove_block", "target": "group"}])
    assert parse(result.unwrap()) == parse(chart("data u: t | top(1); rule { from: u; y ~ n }"))
    assert "links to" in result.warnings[0].message


def test_steps_are_added_in_order_or_make_a_new_table():
    operations = [
        {"op": "add_step", "step": "sort(-n)"},
        {"op": "add_step", "step": "| top(1)", "table": "t", "into": "best"},
        {"op": "modify_params", "target": "rule", "params": {"from": "best"}},
    ]
    result = edit(chart("rule { y ~ n }", "| where(n < 4)"), operations)
    body = "data best: t | top(1); rule { y ~ n; from: best }"
    assert parse(result.unwrap()) == parse(chart(body, "| where(n < 4) | sort(-n)"))


@pytest.mark.parametrize(
    "operation, key, message",
    [
        (change("rect", "cirle"), "mark", "did you mean `circle`"),
        (change("chart", "line"), "target", "no mark"),
        (change("rect", "link"), "mark", "no positions"),
        (change("rect", "arc"), "mark", "would displace `chart/rule`"),
        ({"op": "remove_block", "target": "chart"}, "target", "needs its chart"),
        ({"op": "add_step", "step": "n > 1"}, "step", "one call"),
        ({"op": "add_step", "step": "srot(n)"}, "step", "did you mean `sort`"),
        ({"op": "add_step", "step": "sort(price)"}, "step", "`price`"),
        ({"op": "add_step", "step": "top(1)", "table": "u"}, "table", "no table is called"),
        ({"op": "add_step", "step": "top(1)", "into": "t"}, "into", "already called"),
    ],
)
def test_mistakes_are_located(operation, key, message):
    (found,) = edit(chart("rect { x ~ k; y ~ n }; rule { y ~ 2 }"), [operation]).errors
    assert message in found.message and found.span.path.endswith(key)
