"""Charts as people really draw them: further kinds, odd axes, and clutter around the marks."""

from datetime import UTC, datetime

import numpy as np
import pytest

from tests.support.foreign_charts import figure_svg
from transpile.api import build
from transpile.evaluate import evaluate
from transpile.extract import extract

TOWNS = ["Ayr", "Bude", "Cork", "Deal", "Ely"]
BOATS = [12, 30, 21, 7, 16]


@pytest.fixture
def read(tmp_path, browser):
    """Takes markup, or a function that draws on matplotlib's axes."""

    def run(chart):
        markup = chart if isinstance(chart, str) else figure_svg(chart)
        (file := tmp_path / "chart.svg").write_text(markup, encoding="utf-8")
        return extract(file, browser=browser, compare=False)

    return run


def column(found, name, **where):
    return [row[name] for row in found.rows if all(row[k] == v for k, v in where.items())]


def about(values, within=0.06):
    return pytest.approx(list(values), abs=within)


def labels(found, folder):
    (folder / "chart.csv").write_text(found.csv(), encoding="utf-8")
    return evaluate(build(found.viz(), folder=folder)).labels


def bars(ticks=((0, "0"), (10, "10"), (20, "20"), (30, "30")), fill="#36c", more=""):
    """Five bars at 6 px a boat, with no axis lines."""
    parts = [
        f'<text x="52" y="{244 - 6 * at}" text-anchor="end">{text}</text>' for at, text in ticks
    ]
    for n, (town, boats) in enumerate(zip(TOWNS, BOATS, strict=True)):
        parts.append(
            f'<rect x="{70 + 60 * n}" y="{240 - 6 * boats}" width="40" height="{6 * boats}" fill="{fill}"/>'
        )
        parts.append(f'<text x="{90 + 60 * n}" y="258" text-anchor="middle">{town}</text>')
    return f'<svg xmlns="http://www.w3.org/2000/svg" width="400" height="300" font-size="11">{"".join(parts)}{more}</svg>'


@pytest.mark.parametrize(
    ("ticks", "factor"),
    [
        ([(0, "0"), (7.5, "8"), (15, "15"), (22.5, "23"), (30, "30")], 1),
        ([(0, "0 ha"), (10, "10 million ha"), (20, "20 million ha"), (30, "30 million ha")], 1e6),
        ([(0, "0"), (10, "10"), (20, "20"), (30, "30%")], 1),
        ([(0, "0"), (5, "5"), (10, "10"), (15, "15"), (20, "20"), (25, "2…")], 1),
        ([(0, "$ 0.0 M"), (10.2, "$ 10.0 M"), (19.8, "$ 20.0 M"), (30, "$ 30.0 M")], 1e6),
    ],
    ids=["rounded", "words", "one unit", "cut", "by hand"],
)
def test_an_axis_is_read_through_imperfect_labels(read, ticks, factor):
    found = read(bars(ticks))
    assert column(found, "category") == TOWNS
    assert [value / factor for value in column(found, "value")] == about(BOATS, 0.4)


def written(values, halo=""):
    return "".join(
        f'<text x="{90 + 60 * n}" y="{235 - 6 * boats}" text-anchor="middle">{halo.format(value)}{value}</text>'
        for n, (boats, value) in enumerate(zip(BOATS, values, strict=True))
    )


@pytest.mark.parametrize(
    "more",
    [
        written(BOATS),
        written(BOATS) * 2,
        written(BOATS, '<tspan stroke="white" stroke-width="2">{}</tspan>'),
    ],
    ids=["once", "doubled", "halo"],
)
def test_values_written_at_the_marks_stand_in_for_an_axis(read, more):
    found = read(bars((), more=more))
    assert (column(found, "value"), found.warnings) == (BOATS, ())


def test_what_is_made_up_is_marked_in_the_header_and_the_spec(read):
    found = read(bars(()))
    assert column(found, "relative_value") == about((boats / 30 for boats in BOATS), 0.01)
    assert "only relative" in found.viz() and any("only relative" in w for w in found.warnings)
    found = read(lambda axes: axes.plot([1, 2, 3], [2, 5, 3], [1, 2, 3], [1, 2, 4]))
    assert "made up" in found.viz() and any("made up" in w for w in found.warnings)


@pytest.mark.parametrize(
    "paint",
    [
        '<linearGradient id="p"><stop stop-color="#036"/><stop offset="1" stop-color="#6cf"/></linearGradient>',
        '<pattern id="p" width="6" height="6" patternUnits="userSpaceOnUse"><path d="M0 6L6 0" stroke="#a30" stroke-width="2"/></pattern>',
    ],
    ids=["gradient", "pattern"],
)
def test_paints_menus_logos_frames_and_hover_shapes_change_no_row(read, paint):
    hover = "".join(
        f'<rect x="{60 + 60 * n}" y="50" width="60" height="190" opacity="0"/>' for n in range(5)
    )
    frame = '<rect x="1" y="1" width="398" height="298" fill="none" stroke="#999"/>'
    menu = '<path d="M372 12h14M372 17h14M372 22h14" stroke="#666" stroke-width="3"/>'
    logo = '<circle cx="384" cy="284" r="8" fill="#e03"/>'
    found = read(bars(fill="url(#p)", more=paint + hover + frame + menu + logo))
    assert found.kind == "bar" and column(found, "value") == about(BOATS)


def test_headings_of_several_lines_and_notes_come_back_as_such(read):
    heading = "".join(
        f'<text x="60" y="{y}" font-size="15">{line}</text>'
        for y, line in ((18, "Boats in"), (36, "five towns"))
    )
    note = '<text x="255" y="85">Storms<tspan x="255" dy="13">in May</tspan></text>'
    spec = read(bars(more=heading + note)).viz()
    assert r'chart "Boats in\nfive towns"' in spec and r'"Storms\nin May"' in spec


def test_a_drawing_with_no_size_is_read_whole(read):
    markup = bars().replace(' width="400" height="300"', "")
    assert column(read(markup), "value") == about(BOATS)


def test_months_in_even_steps_are_names(read):
    months = ["Jan", "Feb", "Mar", "Apr", "May"]
    found = read(lambda axes: axes.plot(months, BOATS))
    assert column(found, "category") == months


def test_names_at_the_ends_of_lines_are_no_second_axis(read):
    def draw(axes):
        for name, level in zip(TOWNS[:3], (10, 20, 30), strict=True):
            axes.plot([1, 2, 3], [level + 4, level - 3, level])
            axes.text(3.03, level, name, va="center")
        axes.set_xlim(1, 3.4)

    assert column(read(draw), "value", series="Bude") == about([24, 17, 20])


@pytest.mark.parametrize("coloured", [True, False])
def test_a_second_axis_measures_its_own_marks(read, coloured):
    def draw(axes):
        axes.bar(TOWNS, BOATS)
        axes.set_ylabel("Boats")
        twin = axes.twinx()
        twin.plot(TOWNS, [700, 100, 400, 900, 250], color="#cc3300")
        twin.set_ylabel("Tonnes", color="#cc3300" if coloured else "black")

    found = read(draw)
    assert column(found, "boats", layer="bar") == about(BOATS)
    assert column(found, "tonnes", layer="line") == about([700, 100, 400, 900, 250], 2)
    assert any("second y axis" in warning for warning in found.warnings) != coloured


@pytest.mark.parametrize("shape", [(1, 2), (2, 1), (2, 2)])
@pytest.mark.parametrize("shared", [True, False])
def test_small_multiples_keep_their_names_and_scales(read, shape, shared):
    def draw(axes):
        figure = axes.figure
        axes.remove()
        figure.set_layout_engine("constrained")
        for n, panel in enumerate(figure.subplots(*shape, sharex=shared, sharey=shared).flat, 1):
            panel.plot([1, 2, 3, 4], [n * boats for boats in BOATS[:4]])
            panel.set_title(TOWNS[n])

    found = read(draw)
    for n in range(1, shape[0] * shape[1] + 1):
        assert column(found, "value", panel=TOWNS[n]) == about((n * b for b in BOATS[:4]), 0.5)


def test_a_clipped_line_keeps_its_values_and_its_clip(read):
    def draw(axes):
        axes.plot([1, 2, 3, 4], [2, 8.1, 3, 5])
        axes.set_ylim(0, 8)

    found = read(draw)
    assert column(found, "value") == about([2, 8.1, 3, 5], 0.02) and "clip: true" in found.viz()
    assert any("beyond the plot" in warning for warning in found.warnings)


def test_markers_that_differ_by_series_add_no_rows(read):
    def draw(axes):
        for n, marker in enumerate("o^s"):
            axes.plot([1, 2, 3], [n + 1, n + 3, n + 2], marker=marker, label=TOWNS[n])
        axes.legend()

    found = read(draw)
    assert found.kind == "line" and column(found, "value", series="Cork") == about([3, 5, 4])
    assert "range: [circle, triangle, square]" in found.viz()


@pytest.mark.parametrize("orientation", ["vertical", "horizontal"])
def test_a_box_plot_gives_its_five_numbers(read, orientation):
    keys = ("whislo", "q1", "med", "q3", "whishi")
    fives = [(1, 3, 4, 7, 9), (2, 5, 8, 9, 13), (4, 6, 7, 10, 11)]
    boxes = [
        dict(zip(keys, five, strict=True), label=t) for five, t in zip(fives, TOWNS, strict=False)
    ]
    found = read(lambda axes: axes.bxp(boxes, showfliers=False, orientation=orientation))
    assert found.kind == "box"
    for town, five in zip(TOWNS, fives, strict=False):
        numbers = [
            column(found, key, category=town)[0] for key in ("low", "q1", "median", "q3", "high")
        ]
        assert numbers == about(five)


def test_a_dumbbell_plot_has_a_row_for_each_dot(read):
    later = [20, 24, 35, 15, 28]

    def draw(axes):
        axes.hlines(TOWNS, BOATS, later, color="grey")
        for values, year in ((BOATS, "Then"), (later, "Now")):
            axes.scatter(values, TOWNS, label=year, zorder=3)
        axes.legend(loc="upper right")

    found = read(draw)
    assert found.kind == "dumbbell" and column(found, "value", series="Now")[::-1] == about(later)


def test_dots_in_piles_are_counted(read):
    def draw(axes):
        for score, count in enumerate([1, 3, 4, 2], 5):
            axes.scatter([score] * count, range(count), 200, color="teal")
        axes.set_yticks([])

    assert column(read(draw), "count", x=7) == [1, 2, 3, 4]


def test_a_diverging_stack_gives_the_length_of_each_part(read):
    parts = {"No": [20, 35, 10], "Unsure": [30, 10, 24], "Yes": [50, 55, 66]}

    def draw(axes):
        start = -np.array(parts["No"]) - np.array(parts["Unsure"]) / 2
        for name, sizes in parts.items():
            axes.barh(TOWNS[:3], sizes, left=start, label=name)
            start = start + sizes
        axes.legend(loc="upper left")

    found = read(draw)
    assert found.kind == "stacked-bar"
    assert column(found, "value", series="Unsure")[::-1] == about(parts["Unsure"], 0.2)


def test_a_waterfall_gives_its_changes(read, tmp_path):
    changes, ends = [40, 25, -15, -20, 30], [40, 65, 50, 30, 30]

    def draw(axes):
        axes.bar(
            TOWNS, changes, 0.6, [0, 40, 65, 50, 0], color=["grey", "green", "red", "red", "grey"]
        )
        axes.hlines(ends[:4], np.arange(4) + 0.3, np.arange(4) + 0.7, color="black")

    found = read(draw)
    assert found.kind == "waterfall" and column(found, "change") == about(changes, 0.2)
    assert set(TOWNS) <= set(labels(found, tmp_path))


def test_a_gantt_chart_gives_its_dates(read):
    starts, ends = (
        [datetime(2024, 3, day, tzinfo=UTC) for day in days] for days in ((4, 8, 15), (11, 20, 27))
    )

    def draw(axes):
        axes.barh(TOWNS[:3], [b - a for a, b in zip(starts, ends, strict=True)], left=starts)
        axes.figure.autofmt_xdate()

    found = read(draw)
    assert (found.kind, column(found, "start")[::-1], column(found, "end")[::-1]) == (
        "gantt",
        starts,
        ends,
    )


def test_a_stream_gives_the_depth_of_each_layer(read):
    layers = [[2, 6, 3, 8], [5, 1, 7, 2], [1, 4, 9, 3]]

    def draw(axes):
        axes.stackplot([1, 2, 3, 4], layers, labels=TOWNS[:3], baseline="wiggle")
        axes.legend(loc="upper left")

    found = read(draw)
    assert found.kind == "stream" and column(found, "value", series="Bude") == about(layers[1])


def test_overlapping_densities_are_not_stacked(read):
    x = np.linspace(0, 10, 60)

    def draw(axes):
        for middle, town in ((4, "Ayr"), (6, "Bude")):
            axes.fill_between(x, np.exp(-((x - middle) ** 2)), alpha=0.5, label=town)
        axes.legend()

    assert column(read(draw), "value", series="Bude") == about(np.exp(-((x - 6) ** 2)), 0.005)


def test_words_beside_a_bump_chart_name_its_lines(read):
    ranks = {"Ayr": [1, 2, 3, 3], "Bude": [2, 1, 1, 2], "Cork": [3, 3, 2, 1]}

    def draw(axes):
        for places in ranks.values():
            axes.plot([2020, 2021, 2022, 2023], places)
        axes.set(
            yticks=[1, 2, 3], yticklabels=list(ranks), xticks=range(2020, 2024), ylim=(3.3, 0.7)
        )

    found = read(draw)
    assert found.kind == "bump" and column(found, "rank", series="Bude") == ranks["Bude"]


def test_a_heat_map_with_no_labels_is_no_artwork(read):
    def draw(axes):
        axes.pcolor(np.arange(30).reshape(5, 6) * 7 % 11, cmap="Blues")
        axes.set_axis_off()

    found = read(draw)
    assert found.kind == "heatmap" and len(found.rows) == 30
