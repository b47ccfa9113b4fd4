"""Pies, radars and polar areas that others drew come back with their names and values."""

import io
import math

import pytest

from transpile.api import build
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.extract import extract
from transpile.restyle import restyle
from transpile.spec.printer import print_spec

NAMES = ["Alder", "Birch", "Cedar", "Damson", "Elm"]
AMOUNTS = [15, 30, 45, 10, 4]
SHARES = {name: amount / sum(AMOUNTS) for name, amount in zip(NAMES, AMOUNTS, strict=True)}
COLOURS = ["#c0392b", "#2980b9", "#27ae60", "#f39c12", "#8e44ad"]
SPOKES = [2 * math.pi * n / 5 for n in range(5)]


@pytest.fixture
def read(tmp_path, browser):
    def run(markup, alike=0.85):
        (file := tmp_path / "chart.svg").write_text(markup, encoding="utf-8")
        found = extract(file, browser=browser, compare=bool(alike))
        assert not alike or found.closeness > alike
        return found

    return run


def figure(paint, polar=False, columns=1):
    import matplotlib as mpl
    from matplotlib.figure import Figure

    with mpl.rc_context({"svg.fonttype": "none"}):
        whole = Figure((5.5, 4))
        paint(whole.subplots(1, columns, subplot_kw={"polar": polar}))
        whole.savefig(markup := io.StringIO(), format="svg")
    return markup.getvalue()


def svg(*parts):
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="500" height="400">{"".join(parts)}</svg>'
    )


def at(degrees, radius):
    turn = math.radians(degrees)
    return round(250 + radius * math.sin(turn), 2), round(200 - radius * math.cos(turn), 2)


def points(corners):
    return " ".join(f"{x},{y}" for x, y in corners)


def wedge(start, end, radius, colour):
    """As a polygon of short lines."""
    rim = [at(start + (end - start) * n / 40, radius) for n in range(41)]
    return f'<polygon points="{points([at(0, 0), *rim])}" fill="{colour}"/>'


def text(place, words, anchor="middle"):
    x, y = place
    return f'<text x="{x}" y="{y + 4}" font-size="11" text-anchor="{anchor}">{words}</text>'


def spans():
    ends = [360 * sum(AMOUNTS[:n]) / sum(AMOUNTS) for n in range(6)]
    return list(zip(ends, ends[1:], strict=False))


def column(found, name, *keys):
    keys = keys or ("category",)
    return {"/".join(row[key] for key in keys): row[name] for row in found.rows}


def kind_of(read, markup):
    try:
        return read(markup, alike=0).kind
    except CompileError:
        return "declined"


def drawn_texts(found, tmp_path, csv=None):
    (tmp_path / "chart.csv").write_text(csv or found.csv())
    return {shape.text for shape in evaluate(build(found.viz(), folder=tmp_path)).shapes}


@pytest.mark.parametrize(
    "options",
    [
        {"explode": [0, 0.15, 0, 0, 0], "shadow": True, "startangle": 90},
        {"explode": [0.1] * 5, "rotatelabels": True},
        {"wedgeprops": {"width": 0.4}, "counterclock": False},
    ],
)
def test_slices_are_named_and_measured_however_they_stand(read, options):
    found = read(figure(lambda axes: axes.pie(AMOUNTS, labels=NAMES, autopct="%.1f%%", **options)))
    assert found.kind == "pie" and found.warnings == ()
    assert column(found, "share") == pytest.approx(SHARES, abs=0.001)


def test_gaps_and_rounded_corners_take_nothing_from_the_shares(read):
    import vl_convert

    spec = {
        "data": {"values": [{"tree": n, "v": v} for n, v in zip(NAMES, AMOUNTS, strict=True)]},
        "mark": {"type": "arc", "innerRadius": 60, "cornerRadius": 8, "padAngle": 0.04},
        "encoding": {
            "theta": {"field": "v", "type": "quantitative"},
            "color": {"field": "tree"},
            "order": {"field": "v", "sort": "descending"},
        },
    }
    found = read(vl_convert.vegalite_to_svg(spec))
    assert column(found, "share", "tree") == pytest.approx(SHARES, abs=0.002)


def test_dashed_circles_are_slices_and_the_track_is_the_rest(read):
    ring = '<circle cx="250" cy="200" r="120" fill="none" stroke-width="40" pathLength="100"'
    dashes = [
        f'{ring} stroke="{colour}" stroke-dasharray="{size} {100 - size}" stroke-dashoffset="{by}"/>'
        for colour, size, by in zip(COLOURS, (40, 20, 25), (25, 85, 65), strict=False)
    ]
    found = read(svg(f'{ring} stroke="#cccccc"/>', *dashes))
    assert [row["share"] for row in found.rows] == pytest.approx([0.4, 0.2, 0.25, 0.15], abs=0.005)
    assert any("numbered" in warning for warning in found.warnings)


def test_amounts_at_the_ends_of_leader_lines_are_the_values(read, tmp_path):
    parts = []
    for (start, end), name, amount, colour in zip(spans(), NAMES, AMOUNTS, COLOURS, strict=True):
        middle = (start + end) / 2
        bend, side = at(middle, 125), 1 if middle < 180 else -1
        line = points([at(middle, 100), bend, (250 + side * 135, bend[1])])
        words = f"{name}: {100 * amount:,} kg"
        parts += [
            wedge(start, end, 100, colour),
            f'<polyline points="{line}" fill="none" stroke="grey"/>',
            text((250 + side * 140, bend[1]), words, "start" if side > 0 else "end"),
        ]
    lid = '<circle cx="250" cy="200" r="55" fill="white"/>'
    found = read(svg(*parts, lid, text(at(0, 0), "Timber")))
    assert column(found, "value") == {n: 100 * a for n, a in zip(NAMES, AMOUNTS, strict=True)}
    edited = found.csv().replace("4500", "7000")
    assert {"Cedar: 7,000 kg", "Timber"} <= drawn_texts(found, tmp_path, edited)


def test_percentages_stay_percentages_in_a_restyled_pie(tmp_path):
    (source := tmp_path / "pie.svg").write_text(
        figure(lambda a: a.pie(AMOUNTS, labels=NAMES, autopct="%.0f%%"))
    )
    (rows := tmp_path / "rows.csv").write_text("port,boats\nAyr,300\nBude,100\n")
    spec = print_spec(restyle(source, rows).spec)
    assert {"75%", "25%"} <= {shape.text for shape in evaluate(build(spec, folder=tmp_path)).shapes}


def test_figures_that_disagree_with_the_slices_are_not_believed(read):
    wrong = iter(["40%", "10%", "20%", "25%", "5%"])
    found = read(
        figure(lambda axes: axes.pie(AMOUNTS, labels=NAMES, autopct=lambda _: next(wrong)))
    )
    assert column(found, "share") == pytest.approx(SHARES, abs=0.001)
    assert column(found, "label")["Alder"] == "40%"
    assert any("do not agree" in warning for warning in found.warnings)


def test_years_name_equal_slices(read):
    years = ["2019", "2020", "2021", "2022"]
    found = read(figure(lambda axes: axes.pie([1] * 4, labels=years)), alike=0)
    assert column(found, "share") == dict.fromkeys(years, 0.25)


def test_nested_rings_and_pies_side_by_side_each_add_up_to_one(read):
    def pies(axes):
        axes[0].pie([1, 2, 3], labels=NAMES[:3])
        axes[1].pie([5, 3], labels=NAMES[3:], wedgeprops={"width": 0.3})
        axes[1].pie([1, 1, 2], radius=0.7, startangle=40, wedgeprops={"width": 0.3})

    shares = column(read(figure(pies, columns=2)), "share")
    named = [shares.pop(name) for name in NAMES]
    assert named == pytest.approx([1 / 6, 2 / 6, 3 / 6, 5 / 8, 3 / 8], abs=0.001)
    assert sorted(shares.values()) == pytest.approx([0.25, 0.25, 0.5], abs=0.001)


def test_a_radar_is_read_through_its_radial_labels(read):
    scores = {"North": [30, 42, 20, 50, 15], "South": [25, 25, 25, 25, 25]}

    def radar(axes):
        for name, values in scores.items():
            axes.plot([*SPOKES, 0], [*values, values[0]], marker="o", label=name)
            axes.fill(SPOKES, values, alpha=0.2)
        axes.set_xticks(SPOKES, NAMES)
        axes.set(ylim=(10, 50), yticks=[20, 30, 40, 50])
        axes.legend(loc=(1.1, 0.9))

    found = read(figure(radar, polar=True), alike=0.8)
    wanted = {f"{s}/{n}": v for s in scores for n, v in zip(NAMES, scores[s], strict=True)}
    assert found.kind == "radar"
    assert column(found, "value", "series", "category") == pytest.approx(wanted, abs=0.1)


@pytest.mark.parametrize("written", [True, False])
def test_a_radar_without_ticks_has_written_values_or_relative_ones(read, written):
    def polygon(radii, paint):
        return f'<polygon points="{points(at(72 * n, r) for n, r in enumerate(radii))}" {paint}/>'

    grid = [polygon([radius] * 5, 'fill="none" stroke="#ccc"') for radius in (50, 100, 150)]
    shape = polygon([3 * a for a in AMOUNTS], 'fill="teal" fill-opacity=".4" stroke="teal"')
    names = [text(at(72 * n, 175), name) for n, name in enumerate(NAMES)]
    figures = [text(at(72 * n, 3 * a), a) for n, a in enumerate(AMOUNTS)] * written
    found = read(svg(*grid, shape, *names, *figures), alike=0.8)
    values = column(found, "value" if written else "relative_value")
    assert [values[name] for name in NAMES] == [a if written else a / 50 for a in AMOUNTS]
    assert any("relative" in warning for warning in found.warnings) != written


@pytest.mark.parametrize("stacked", [True, False])
def test_a_rose_has_a_row_for_each_part_of_each_petal(read, stacked):
    calm, gale = [3, 5, 2, 1, 6], [1, 2, 4, 3, 1]

    def rose(axes):
        aside, width = (0, 1) if stacked else (0.2, 0.4)
        axes.bar([a - aside for a in SPOKES], calm, width, label="Calm")
        axes.bar([a + aside for a in SPOKES], gale, width, calm if stacked else 0, label="Gale")
        axes.set_xticks(SPOKES, NAMES)
        axes.legend(loc=(1.1, 0.9))

    found = read(figure(rose, polar=True))
    wanted = [f"{series}/{name}" for series in ("Calm", "Gale") for name in NAMES]
    values = column(found, "value", "series", "category")
    assert found.kind == "polar-area"
    assert [values[key] for key in wanted] == pytest.approx(calm + gale, abs=0.02)


def test_a_rose_by_area_is_known_by_the_spacing_of_its_labels(read):
    rings = [
        f'<circle cx="250" cy="200" r="{24 * v**0.5}" fill="none" stroke="#ccc"/>'
        + text((250 - 3.5 * len(str(v)), 194 - 24 * v**0.5), v, "start")
        for v in (5, 20, 50)
    ]
    petals = [wedge(72 * n, 72 * n + 72, 24 * a**0.5, "teal") for n, a in enumerate(AMOUNTS)]
    names = [text(at(72 * n + 36, 190), name) for n, name in enumerate(NAMES)]
    values = column(read(svg(*petals, *rings, *names)), "value")
    assert [values[name] for name in NAMES] == pytest.approx(AMOUNTS, abs=0.1)


def test_names_that_were_saved_letter_by_letter_are_whole(read):
    petals = [wedge(72 * n, 72 * n + 72, 3 * a + 10, "teal") for n, a in enumerate(AMOUNTS)]
    letters = [
        f'<g transform="rotate({72 * n + 30 + 2 * place} 250 200)">{text(at(0, 170), letter)}</g>'
        for n, name in enumerate(NAMES)
        for place, letter in enumerate(name)
    ]
    found = read(svg(*petals, *letters), alike=0)
    assert [row["category"] for row in found.rows] == NAMES


def test_sectors_of_different_widths_keep_their_angles(read):
    found = read(figure(lambda a: a.bar([0, 1, 3, 5], [4, 9, 2, 7], [0.3, 0.8, 1.2, 0.5]), True))
    rows = sorted((row["value"], row["degrees_wide"]) for row in found.rows)
    wanted = [(2, 68.8), (4, 17.2), (7, 28.6), (9, 45.8)]
    assert rows == [pytest.approx(row, abs=0.1) for row in wanted]


def test_a_round_logo_does_not_make_bars_a_pie(read):
    def bars(axes):
        axes.bar(NAMES, AMOUNTS)
        axes.inset_axes((0.88, 0.85, 0.12, 0.15)).pie([1, 2, 3])

    assert kind_of(read, figure(bars)) in ("bar", "declined")


def test_a_star_in_a_circle_is_no_radar(read):
    star = points(at(36 * n, 60 if n % 2 else 150) for n in range(10))
    ring = '<circle cx="250" cy="200" r="150" fill="none" stroke="black"/>'
    assert kind_of(read, svg(ring, f'<polygon points="{star}" fill="gold"/>')) in (
        "glyph",
        "declined",
    )
