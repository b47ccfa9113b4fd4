"""Native Plot: how it is called, what it draws of rows it has not seen, and its figures."""

import json
import re

import pytest

import transpile
from transpile.core.diagnostics import CompileError
from transpile.render.svg_ink import svg_inks
from transpile.targets.plot.native.tidy import tidy

ROWS = '[{shop: "Z", kind: "tea", n: 1, t: 1}, {shop: "A", kind: "jam", n: 2, t: 2}]'
OTHERS = [
    {"shop": "Q", "kind": "oil", "n": "4", "t": "1"},
    {"shop": "B", "kind": "fig", "n": "6", "t": "1"},
    {"shop": "Q", "kind": "fig", "n": "-2", "t": "2"},
    {"shop": "B", "kind": "oil", "n": "1", "t": "3"},
    {"shop": "B", "kind": "oil", "n": "2", "t": "3"},
]
STACKED = "rect { x ~ shop; y ~ sum(n); fill ~ kind }"

BARS = """(module, [data, options]) => {
  const figure = module.default(data ?? undefined, options);
  const [x, y, color] = ["x", "y", "color"].map((key) => figure.scale(key));
  return Array.from(figure.querySelectorAll("[aria-label=bar] rect"), (bar) => {
    const [left, top, height] = ["x", "y", "height"].map((name) => +bar.getAttribute(name));
    return [
      x.domain.findIndex((d) => x.apply(d) === left),
      color.domain.find((d) => color.apply(d) === bar.getAttribute("fill")),
      ...[top + height, top].map((end) => Math.round(y.invert(end)) + 0),
    ];
  });
}"""
DOMAIN = "(module, [data, key]) => module.default(data).scale(key).domain"
TEXTS = """(module) => {
  const figure = module.default();
  document.body.replaceChildren(figure);
  const page = figure.getBoundingClientRect();
  return Array.from(figure.querySelectorAll("text"), (text) => {
    const { left, right, top } = text.getBoundingClientRect();
    return [text.textContent, left >= page.left && right <= page.right && top < page.bottom - 8];
  });
}"""


def native(marks, rows=ROWS, **options):
    spec = f"chart {{ data sales: {rows}\n{marks} }}"
    result = transpile.compile(spec, target="plot", native=True, **options)
    assert result.native, result.diagnostics
    return result.code


def test_a_stacked_bar_is_plots_own_and_follows_other_rows(browser):
    code = native(STACKED)
    assert re.search(r'Plot.barY\(\s*sales,\s*Plot.groupX\({ y: "sum" }', code)
    columns = {name: [row[name] for row in OTHERS] for name in OTHERS[0]}
    wanted = [[0, "fig", -2, 0], [0, "oil", 0, 4], [1, "fig", 3, 9], [1, "oil", 0, 3]]
    for data in (OTHERS, columns, {"sales": OTHERS, "more": []}, {"sales": columns}):
        assert sorted(browser.run(code, BARS, [data, {"height": 900}])) == wanted


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ({"other": OTHERS}, {}, 'no table "other", only "sales"'),
        ({"other": []}, {}, 'no column "shop"; they have "other"'),
        ([{"shop": "Q", "kind": "oil"}], {}, '"sales" have no column "n"'),
        (None, {"widht": 3}, 'TypeError.*no option "widht"'),
    ],
)
def test_wrong_arguments_are_errors(browser, data, options, message):
    with pytest.raises(CompileError, match=message):
        browser.run(native(STACKED), BARS, [data, options])


@pytest.mark.parametrize(
    ("marks", "key", "domain"),
    [
        ("rect { y ~ shop { sort: -sum(n) }; x ~ sum(n) }", "y", ["B", "Q"]),
        ("rect { where: n < 4; x ~ kind; y ~ n }", "x", ["oil", "fig"]),
        ("rect { x ~ bin(n, step: 5); y ~ count() }", "x", [-5, 10]),
        ("rect { x ~ bin(n, most: 4, closed: true); y ~ count() }", "x", [-2, 6]),
        ("area { where: n > 0; x ~ t; y ~ sum(n); fill ~ kind; stack: center }", "y", [-5, 5]),
        ("rect { x ~ t; y ~ n; fill ~ kind; stack: normalize }", "y", [-1, 1]),
        ("circle { x ~ shop; y ~ max(n) - min(n) }", "y", [5, 6]),
        ("rect { x ~ shop; y ~ sum(n); dodge: kind; fill ~ kind }", "fx", ["Q", "B"]),
    ],
)
def test_domains_follow_other_rows(browser, marks, key, domain):
    assert browser.run(native(marks), DOMAIN, [OTHERS, key]) == domain


def test_a_band_has_an_area_for_each_colour(browser):
    code = native("area { x ~ t; y ~ n; y2 ~ n + 1; fill ~ kind }")
    count = "(m, rows) => m.default(rows).querySelectorAll('[aria-label=area] path').length"
    assert browser.run(code, count, OTHERS) == 2


def test_a_line_runs_in_order_past_a_missing_date(browser):
    code = native("line { x ~ day; y ~ n }", '[{day: "2024-01-01", n: 1}]')
    days = ["2024-03-01", "", "2024-01-01", "2024-02-01"]
    path = "(m, data) => m.default(data).querySelector('[aria-label=line] path').getAttribute('d')"
    drawn = browser.run(code, path, {"day": days, "n": [3, 9, 1, 2]})
    places = [float(x) for x in re.findall(r"[ML]([\d.]+),", drawn)]
    assert len(places) == 3 and places == sorted(places)


def test_a_text_may_stand_in_the_middle_of_the_frame(browser):
    code = native('circle { x ~ t; y ~ n }\ntext { x: 50%; y: 50%; text: "Draft" }')
    assert ["Draft", True] in browser.run(code, TEXTS)


def test_names_of_colours_stay_columns_and_categories(browser):
    rows = '[{gold: "red", n: 1}, {gold: "blue", n: 2}]'
    code = native('rect { x ~ gold; y ~ sum(n); fill ~ gold { range: ["tan", "teal"] } }', rows)
    assert browser.run(code, BARS, [None, {}]) == [[0, "red", 0, 1], [1, "blue", 0, 2]]


@pytest.mark.parametrize("marks", ["rect { x ~ name; y ~ n }", "rect { y ~ name; x ~ n }"])
def test_long_names_and_large_numbers_stay_whole_and_on_the_page(browser, marks):
    names = [f'Department "{n}", (of `works`) ${{x}}' for n in range(9)]
    rows = ", ".join(f"{{name: {json.dumps(name)}, n: 52000000}}" for name in names)
    texts = dict(browser.run(native(marks, f"[{rows}]"), TEXTS))
    assert all(texts.values()) and set(names) <= set(texts)


def test_a_figure_is_drawn_whole(browser):
    markup = browser.svg(native(f'title: "Jars & <b>tins"; caption: "Made up"\n{STACKED}'))
    size, inks = svg_inks(markup)
    assert size == pytest.approx(browser.size()) and size[1] > 450
    assert {"Jars & <b>tins", "Made up", "tea", "jam", "Z"} <= {ink.text for ink in inks}


def test_a_macro_can_be_overridden(browser, tmp_path):
    (folder := tmp_path / "plot" / "native").mkdir(parents=True)
    call = "Plot.barY({{ mark.rows }}, {{ transforms.options(mark, 'rx: 7') }})"
    (folder / "marks.jinja").write_text(f"{{% macro bar(mark) %}}{call}{{% endmacro %}}")
    assert 'rx="7"' in browser.svg(native(STACKED, templates=tmp_path))


def test_tidying_leaves_quoted_text_alone():
    texts = ['"a,, (b"', "'[\"'", '`x,, ${f("}`", `,, )`)} ]`']
    assert tidy(f"f({{ ,\n {',, '.join(texts)}, }});") == f"  f({{ {', '.join(texts)} }});"
