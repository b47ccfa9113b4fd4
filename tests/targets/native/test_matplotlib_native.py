"""Native matplotlib code is run, and its artists are compared with values worked out by hand."""

import matplotlib as mpl
import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from transpile import api

SALES = """[
  {month: "Feb", fruit: "Pears", shop: "N", units: 3, day: "2024-01-01", size: 1},
  {month: "Jan", fruit: "Figs", shop: "N", units: 2, day: "2024-02-01", size: 2},
  {month: "Feb", fruit: "Figs", shop: "S", units: 1, day: "2024-01-01", size: 2},
  {month: "Jan", fruit: "Pears", shop: "S", units: 6, day: "2024-03-01", size: 1},
]"""
BARS = "rect { x ~ month; y ~ sum(units); fill ~ fruit }"


def compiled(body, **options):
    return api.compile(
        f"chart {{\ndata sales: {SALES}\n{body}\n}}", "matplotlib", native=True, **options
    )


def chart_of(body, **options):
    result, module = compiled(body, **options), {}
    exec(result.unwrap(), module)
    assert result.native
    return module["chart"]


def drawn(body, data=None, **options):
    ax = Figure().subplots()
    assert chart_of(body, **options)(data, ax=ax) is ax.figure
    return ax


def spans(ax):
    return {
        group.get_label(): [(bar.get_center()[0], bar.get_y(), bar.get_height()) for bar in group]
        for group in ax.containers
    }


def test_positive_and_negative_values_pile_up_apart():
    rows = {"month": ["a"] * 4, "fruit": list("wxyz"), "units": ["2", "-3", "4", "-1"]}
    expected = {"w": [(0, 0, 2)], "x": [(0, 0, -3)], "y": [(0, 2, 4)], "z": [(0, -3, -1)]}
    assert spans(drawn(BARS, rows)) == expected


def test_shares_fill_the_axis_with_the_first_colour_at_the_base():
    ax = drawn(BARS.replace("}", "; stack: normalize }"))
    assert np.allclose(spans(ax)["Pears"], [(0, 0, 0.75), (1, 0, 0.75)])
    assert np.allclose(sorted(spans(ax)["Figs"]), [(0, 0.75, 0.25), (1, 0.75, 0.25)])


def test_a_stacked_area_counts_an_absent_row_as_zero():
    figs = drawn("area { x ~ day; y ~ units; fill ~ fruit }").collections[1]
    heights = {}
    for x, y in figs.get_paths()[0].vertices:
        heights.setdefault(x, set()).add(y)
    assert [heights[x] for x in sorted(heights)] == [{3, 4}, {0, 2}, {6}]


def test_each_category_is_labelled_once_and_takes_the_users_colours():
    body = """line { x ~ day; y ~ units; stroke ~ fruit; series: [fruit, shop] }
    circle { x ~ day; y ~ units; fill ~ fruit }"""
    with mpl.rc_context({"axes.prop_cycle": mpl.cycler(color=["#111111", "#222222"])}):
        handles, labels = drawn(body).get_legend_handles_labels()
        assert [to_hex(line.get_color()) for line in handles] == ["#111111", "#222222"]
    assert labels == ["Pears", "Figs"]


@pytest.mark.parametrize("mark", ["line", "area", "circle", "rect"])
def test_a_row_with_no_date_is_left_out(mark):
    rows = {"day": [None, "2024-01-01", "2024-01-02"], "units": [9, 1, 2]}
    assert drawn(f"{mark} {{ x ~ day; y ~ units }}", rows).dataLim.y1 == 2


def test_a_missing_number_is_a_category():
    rows = {"units": [1, 2], "size": [5, None]}
    ax = drawn("circle { x ~ units; y ~ units; fill ~ size { type: ordinal } }", rows)
    assert [dots.get_offsets().tolist() for dots in ax.collections] == [[[1, 1]], [[2, 2]]]


def test_dollars_stay_text_but_the_users_own_are_mathematics():
    rows = [{"month": "$5^^$6", "fruit": "$a__b$", "units": 1}]
    body = f'title: "$^^ and $"\n{BARS}\ntext {{ x ~ month; y ~ units; text: fruit }}'
    ax = Figure().subplots()
    chart_of(body, data=rows)(ax=ax)
    ax.figure.draw_without_rendering()
    ax.set_xlabel("$^^$")
    with pytest.raises(ValueError, match="superscript|Expected"):
        ax.figure.draw_without_rendering()


def test_facets_draw_on_a_subfigure_and_refuse_one_axes():
    chart = chart_of(f"each shop {{ layout: row\nframe {{ title: shop\n{BARS} }} }}")
    part = Figure().subfigures(1, 2)[0]
    assert chart(ax=part) is part
    assert [(ax.get_title(), spans(ax)["Pears"]) for ax in part.axes] == [
        ("N", [(0, 0, 3)]),
        ("S", [(1, 0, 6)]),
    ]
    with pytest.raises(TypeError, match="figure or a subfigure"):
        chart(ax=part.axes[0])


@pytest.mark.parametrize("mark", ["rule {", "rect { height: 1;"])
def test_rules_at_one_level_each_have_their_own_ends(mark):
    ax = drawn(f"{mark} y ~ 5; x ~ size; x2 ~ units }}")
    ends = [segment.tolist() for segment in ax.collections[0].get_segments()]
    assert ends == [[[a, 5], [b, 5]] for a, b in ((1, 3), (2, 2), (2, 1), (1, 6))]


def test_a_dual_axis_shares_its_categories():
    across = 'x ~ format(day, "%b")'
    bars = drawn(
        f"frame {{ rect {{ {across}; y ~ units }} }}\nframe {{ line {{ {across}; y ~ size }} }}"
    )
    assert bars.get_shared_x_axes().joined(*bars.figure.axes)


def test_inks_follow_a_background_that_is_a_param():
    chart = chart_of(f'param paper: "white"\nbackground: paper\n{BARS}')
    figure = chart(paper="black")
    plt.close(figure)
    assert to_hex(figure.axes[0].get_xticklabels()[0].get_color()) == "#e8e8e8"


def test_params_keep_names_that_the_code_also_wants():
    chart = chart_of(
        'param rows: 1\nparam style: "red"\n'
        + "rect { x ~ month; y ~ sum(units) * rows; fill ~ fruit; stroke: style }"
    )
    ax = Figure().subplots()
    chart(ax=ax, rows=10, style="blue")
    assert spans(ax)["Pears"] == [(0, 0, 30), (1, 0, 60)]
    assert {to_hex(bar.get_edgecolor()) for bar in ax.patches} == {"#0000ff"}


def test_a_monotone_curve_meets_its_points_and_stays_between_them():
    rows = {"size": [0, 1, 2, 3], "units": [0, 0, 10, 10]}
    x, y = drawn("line { x ~ size; y ~ units; curve: monotone }", rows).lines[0].get_data()
    assert np.allclose(np.interp([0, 1, 1.5, 2, 3], x, y), [0, 0, 5, 10, 10])
    assert np.all(np.diff(y) >= -1e-9) and np.interp(1.2, x, y) < 1.5


@pytest.mark.filterwarnings("ignore:No artists with labels")
@pytest.mark.parametrize(
    "body",
    [
        "rect { x ~ month; y ~ units; fill ~ fruit; dodge: fruit }\nrule { y ~ mean(units) }",
        "rect { x ~ month; y ~ fruit; fill ~ units }",
        "rect { x ~ day; y ~ units { type: log } }",
        "area { x ~ day; y ~ units; fill ~ fruit; curve: monotone }",
        "circle { x ~ size; y ~ units; r ~ units; fill ~ size }",
        "coord: polar\narc { angle ~ sum(units); fill ~ fruit }",
        "each shop { layout: grid\nframe { rect { x ~ bin(units); y ~ count() } } }",
    ],
)
def test_no_rows_draw_no_marks(body):
    figure = chart_of(body)([])
    plt.close(figure)
    figure.draw_without_rendering()
    assert not figure.axes[0].patches and not figure.axes[0].lines


def test_a_house_style_changes_one_macro(tmp_path):
    folder = tmp_path / "matplotlib" / "native"
    folder.mkdir(parents=True)
    (folder / "marks.jinja").write_text("""{% macro bar(mark) %}
        {{- mark.ax }}.bar({{ mark.at.place }}, {{ mark.at.length }}, hatch="/")
        {% endmacro %}""")
    ax = drawn("rect { x ~ month; y ~ sum(units) }", templates=tmp_path)
    assert [(bar.get_height(), bar.get_hatch()) for bar in ax.patches] == [(4, "/"), (8, "/")]


def test_what_is_left_out_is_a_warning():
    result = compiled(BARS.replace("}", "; corner_radius: 3 }"))
    assert result.native and "corner_radius" in result.warnings[0].message
