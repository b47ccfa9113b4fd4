import pytest

from transpile import api

ROWS = 'data t: [{day: "Mon", bread: "Rye", n: 4, m: 1}, {day: "Tue", bread: "Spelt", n: 6, m: 2}]'
BARS = "rect { x ~ day; y ~ sum(n); fill ~ bread }"


def compiled(body):
    result = api.compile(f"chart {{\n{ROWS}\n{body}\n}}")
    result.unwrap()
    return result


@pytest.mark.parametrize(
    ("body", "opening"),
    [
        ("rect { x ~ day; y ~ n; fill ~ day }", "Bar chart."),
        ("rect { x ~ day; y ~ n; dodge: bread }", "Grouped bar chart."),
        ("rect { x ~ bin(n); y ~ count() }", "Histogram."),
        ("rect { x ~ day; y ~ bread; fill ~ n }", "Heatmap."),
        ("rect { angle ~ n; fill ~ day }", "Pie chart."),
        ("line { x ~ m; y ~ n }; circle { x ~ m; y ~ n }", "Line chart."),
        (
            "each bread { layout: row; frame { circle { x ~ m; y ~ n } } }",
            "Scatter plot, with a panel for each bread.",
        ),
        (
            "each day { layout: row; repeat n { layout: column; circle { r: 4 } } }",
            "Pictorial chart, with a figure for each day.",
        ),
    ],
)
def test_it_names_the_kind_of_chart_and_no_cell(body, opening):
    text = compiled(body).view.description
    assert text.startswith(opening)
    assert not any(cell in text for cell in ("Mon", "Rye", "4", "6"))


def test_d3_writes_it_as_desc(browser):
    browser.draw(compiled(BARS).code)
    assert browser.page.text_content("svg > desc") == (
        "Stacked bar chart. It shows day on the horizontal axis, sum of n on the vertical axis"
        " and bread as colour."
    )


@pytest.mark.parametrize(("alt", "expected"), [("none", None), ('""', None), ('"Mine"', "Mine")])
def test_alt_takes_its_place(alt, expected):
    written = compiled(f"alt: {alt}; {BARS}").chart.alt
    assert (written and written.value) == expected
