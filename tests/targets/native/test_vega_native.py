"""Native Vega-Lite and Altair: Vega draws them, and its scene is compared with sums done here."""

import json

import altair as alt
import pytest
import vl_convert

from transpile import api

ROWS = [
    {"month": "Mar", "fruit": "Pears", "units": 3, "day": "2024-03-01"},
    {"month": "Jan", "fruit": "Apples", "units": 5, "day": "2024-01-01"},
    {"month": "Jan", "fruit": "Pears", "units": 2, "day": "2024-01-01"},
    {"month": "Mar", "fruit": "Apples", "units": 5, "day": "2024-03-01"},
]
OTHER = [
    {"month": "May", "fruit": "Plums", "units": 4, "day": "2024-05-01"},
    {"month": "Apr", "fruit": "Figs", "units": 6, "day": "2024-04-01"},
    {"month": "Apr", "fruit": "Plums", "units": 1, "day": "2024-04-01"},
    {"month": "May", "fruit": "Figs", "units": None, "day": "2024-05-01"},
    {"month": "May", "fruit": "Figs", "units": 10, "day": "2024-05-01"},
]
STACKED = "rect { x ~ month; y ~ sum(units); fill ~ fruit }"
both = pytest.mark.parametrize("target", ["vega-lite", "altair"])


@pytest.fixture
def code(tmp_path):
    def compiled(body, target, rows=ROWS, steps="", **options):
        (tmp_path / "sales.json").write_text(json.dumps(rows))
        (tmp_path / "chart.viz").write_text(
            f'chart {{\ndata sales: "sales.json"{steps}\n{body}\n}}'
        )
        result = api.compile(tmp_path / "chart.viz", target, native=True, **options)
        assert result.native, result.diagnostics
        return result.code

    return compiled


def function(code):
    names = {}
    exec(code, names)
    return names["chart"]


def document(code, target, rows=None):
    if target == "altair":
        return function(code)(rows).to_dict()
    spec = json.loads(code)
    return spec | {"datasets": {"sales": rows}} if rows else spec


def drawn(spec, kind, role="mark"):
    def items(mark):
        if (mark["marktype"], mark.get("role")) == (kind, role):
            yield from mark["items"]
        for group in mark["items"] if mark["marktype"] == "group" else ():
            for inner in group.get("items", ()):
                yield from items(inner)

    return list(items(vl_convert.vegalite_to_scenegraph(spec)["scenegraph"]))


def texts(spec, role="mark"):
    return [item["text"] for item in drawn(spec, "text", role)]


@both
def test_other_rows_pile_up_in_their_own_order(code, target):
    spec = document(code(STACKED, target), target, OTHER)
    bars = sorted(drawn(spec, "rect"), key=lambda bar: (bar["x"], -bar["y"]))
    unit = bars[0]["height"] / 4
    assert [round(bar["height"] / unit, 6) for bar in bars] == [4, 10, 1, 6]
    assert texts(spec, "legend-label") == ["Plums", "Figs"]


@both
def test_a_filter_keeps_the_order_of_the_whole_table(code, target):
    body = 'rect { where: fruit == "Apples"; x ~ month; y ~ units }'
    assert texts(document(code(body, target), target), "axis-label")[:2] == ["Mar", "Jan"]


@both
def test_a_missing_number_is_not_zero(code, target):
    body = "text { where: units < 5; x ~ month; y ~ fruit; text: units + 1 }"
    assert sorted(texts(document(code(body, target), target, OTHER))) == ["2", "5"]


@both
def test_steps_follow_a_sort(code, target):
    steps = " | sort(-units) | top(3) | window(total: sum(units))"
    spec = document(
        code("text { x ~ total; y ~ fruit; text: total }", target, steps=steps), target, OTHER
    )
    assert sorted(texts(spec)) == ["10", "16", "20"]


@both
def test_any_quantile_and_the_last_bin(code, target):
    body = "text { x ~ bin(units, step: 10); y ~ count(); text: quantile(units, 0.1) }"
    assert sorted(texts(document(code(body, target), target, OTHER))) == ["1.6", "10"]


@both
@pytest.mark.parametrize("name", ["a.b[0]", "sum(x)", 'it\'s \\ "so":Q'])
def test_odd_column_names_stay_names(code, target, name):
    rows = [{name: "</script>", "n": 1}, {name: "$5-$10", "n": 2}]
    body = f"rect {{ x ~ `{name}`; y ~ sum(n); fill ~ `{name}` }}"
    spec = document(code(body, target, rows), target)
    assert texts(spec, "legend-label") == ["</script>", "$5-$10"]
    assert texts(spec, "legend-title") == [name]


@both
def test_categories_outside_a_domain_are_still_drawn(code, target):
    options = 'domain: ["Pears"]; range: ["red"]; unknown: "tan"'
    body = f"circle {{ x ~ month; y ~ units; fill ~ fruit {{ {options} }} }}"
    dots = drawn(document(code(body, target), target), "symbol")
    assert [dot["fill"] for dot in dots] == ["red", "tan", "red", "tan"]


@both
@pytest.mark.parametrize(("along", "side"), [("x", "height"), ("y", "width")])
def test_bars_with_two_ends_across_still_rise(code, target, along, side):
    other = {"x": "y", "y": "x"}[along]
    body = f"rect {{ {along} ~ day; {along}2 ~ date(2024, month(day), 20); {other} ~ sum(units) }}"
    march, january = (bar[side] for bar in drawn(document(code(body, target), target), "rect"))
    assert march / january == pytest.approx(8 / 7)


@both
def test_crossed_facets_keep_their_places_around_an_empty_cell(code, target):
    cell = "frame { title: month + fruit; text { x ~ units; y: 50%; text: month + fruit } }"
    body = f"each month {{ layout: column; each fruit {{ layout: row; {cell} }} }}"
    spec = document(code(body, target), target, ROWS[:3])
    cells = sorted(drawn(spec, "group", "scope"), key=lambda cell: (cell["y"], cell["x"]))
    words = [
        [item["text"] for m in cell["items"] for item in m["items"] if "text" in item]
        for cell in cells
    ]
    assert words == [["MarPears"], [], ["JanPears"], ["JanApples"]]


@both
def test_named_lines_take_given_colours(code, target):
    line = 'line {{ x ~ day; y ~ {0}(units); stroke ~ "{0}" {{ share: "of" }} }}\n'
    body = 'scale stroke { range: ["red", "tan"] }\n' + line.format("sum") + line.format("max")
    spec = document(code(body, target), target)
    assert list(dict.fromkeys(point["stroke"] for point in drawn(spec, "line"))) == ["red", "tan"]


@both
def test_a_regression_is_a_transform(code, target):
    rows = [{"a": a, "b": 2 * a + 1} for a in (1, 2, 4)]
    body, steps = "text { x ~ a; y ~ b; text: round(b) }", " | regression(b, on: a)"
    spec = document(code(body, target, rows, steps), target)
    assert texts(spec) == ["3", "9"] and "regression" in spec["transform"][0]


def test_a_document_says_no_more_than_it_must(code):
    spec = json.loads(code("line { x ~ day; y ~ mean(units) { zero: true } }", "vega-lite"))
    assert spec["mark"] == "line"
    assert spec["encoding"] == {
        "x": {"field": "day", "type": "temporal", "scale": {"type": "utc"}},
        "y": {"aggregate": "mean", "field": "units"},
    }


def test_altair_combines_whatever_the_page(code):
    page = 'background: "#111"; locale: "de-DE"; font: "serif"; param least: 3\n'
    label = "text { where: units > least; x ~ month; y ~ sum(units); text: sum(units) / 4 }"
    chart = function(code(f"{page}{STACKED}\n{label}", "altair"))
    facets = function(code(f"{page}each fruit {{ layout: row; frame {{ {label} }} }}", "altair"))
    spec = (chart().interactive() | facets(least=2)).to_dict()
    assert sorted(texts(spec)) == ["0,75", "1,25", "1,25", "1,25", "1,25"]
    assert 'fill="#111"' in vl_convert.vegalite_to_svg(spec)


def test_altair_takes_layers_and_facets_by_columns_that_it_does_not_read(code):
    chart = function(code("circle { x ~ month; y ~ units }", "altair"))()
    labels = chart.mark_text().encode(text="fruit:N")
    spec = (chart.add_params(alt.selection_point(fields=["fruit"])) + labels).facet("day:N")
    assert sorted(texts(spec.to_dict())) == ["Apples", "Apples", "Pears", "Pears"]


@pytest.mark.parametrize(
    ("target", "folder", "macro"),
    [
        ("altair", "altair", '.axis({{ python.keywords(axis.options, grid="False") }})'),
        ("vega-lite", "vegalite", '{ {{ json.members(axis.options, grid="false") }} }'),
    ],
)
def test_a_house_style_replaces_a_macro(code, tmp_path, target, folder, macro):
    own = tmp_path / "house" / folder / "native"
    own.mkdir(parents=True)
    (own / "guides.jinja").write_text("{% macro axis(axis) %}" + macro + "{% endmacro %}")
    assert drawn(document(code(STACKED, target), target), "rule", "axis-grid")
    styled = code(STACKED, target, templates=tmp_path / "house")
    assert not drawn(document(styled, target), "rule", "axis-grid")


@pytest.mark.parametrize("mode", ["normalize", "center"])
def test_altair_refuses_signs_that_vega_would_ignore(mode, code):
    chart = function(code(STACKED.replace("}", f"; stack: {mode} }}"), "altair"))
    assert chart(OTHER).to_dict()["encoding"]["y"]["stack"] == mode
    with pytest.raises(ValueError, match="units below zero"):
        chart([{**OTHER[0], "units": -1}])
