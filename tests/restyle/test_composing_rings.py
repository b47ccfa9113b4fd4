"""Round designs and networks take a table, and their marks stand where the rows say."""

import math

import pytest

from tests.support.designs import (
    COLOURS,
    DIVIDED,
    EVEN,
    FREE,
    FULL,
    PILED,
    POINTS,
    RISING,
    box,
    container,
    design,
    leaf,
    links,
    ring,
    structure,
)
from transpile.core.diagnostics import CompileError

SALES = """fruit,shop,units
Pears,East,10
Figs,East,20
Pears,West,5
Pears,West,15
Figs,West,40
Plums,East,24
Plums,West,6
"""
TOWNS = """town,shire,east,north,id
Ash,Up,0,0,7
Brill,Down,10,5,3
Cole,Up,40,20,9
Dew,Down,25,19,1
"""
ROADS = "source,target,lorries\nAsh,Cole,8\nBrill,Dew,2\nAsh,Dew,5\n"
SLICES = leaf("arc", structure("angle"), angle=DIVIDED, radius=FULL)
COLUMNS = leaf("arc", structure("angle"), angle=EVEN, radius=RISING)
RADAR = leaf("area", structure("radius", "angle"), "group_type", angle=POINTS, radius=RISING)
DOTS = leaf("circle", structure(["x", "y"], number=12), x=FREE, y=FREE)
NETWORK = design((box(), links("0-1", "0-1")), (box(), DOTS))


def sweep(arc):
    return pytest.approx((arc.geometry["angle"], arc.geometry["angle2"]))


def depth(arc):
    return abs(arc.geometry["radius2"] - arc.geometry["radius"])


def point(shape, end=""):
    return shape.geometry[f"x{end}"], shape.geometry[f"y{end}"]


def bearing(centre, place):
    return math.degrees(math.atan2(place[0] - centre[0], centre[1] - place[1])) % 360


def test_a_donut_has_one_named_slice_for_each_category(draw):
    chart = draw(design((ring(0.5), SLICES)), SALES, "units,fruit")
    arcs = chart.marks("arc")
    assert [sweep(arc) for arc in arcs] == [(0, 90), (90, 270), (270, 360)]
    assert [arc.paint.fill for arc in arcs] == COLOURS[:3]
    assert depth(arcs[0]) == pytest.approx(arcs[0].geometry["radius2"] / 2)
    assert 0 < bearing(point(arcs[0]), point(chart.texts["Pears"])) < 90
    assert 270 < bearing(point(arcs[0]), point(chart.texts["Plums"])) < 360
    assert point(chart.texts["60"])[1] > point(chart.texts["Figs"])[1] > point(arcs[0])[1]
    assert not chart.doubts + chart.warnings


def test_slices_of_numbers_run_in_order_and_keep_their_labels(draw):
    chart = draw(design((ring(), SLICES)), "doors\n4\n4\n2\n4\n4\n4\n2\n4\n", "doors")
    arcs = sorted(chart.marks("arc"), key=lambda arc: arc.geometry["angle"])
    assert [sweep(arc) for arc in arcs] == [(0, 90), (90, 360)]
    assert 0 < bearing(point(arcs[0]), point(chart.texts["doors 2"])) < 90


def test_radial_bars_end_at_their_values_on_the_axis(draw):
    bars = leaf("arc", structure("radius"), angle=RISING, radius=EVEN)
    chart = draw(design((ring(0.4), bars)), SALES, "units,fruit")
    spokes = {s.row["value"]: s for s in chart.shapes if (s.kind, s.role) == ("rule", "grid")}
    pears, figs, _ = chart.marks("arc")
    assert sweep(pears) == (0, bearing(point(pears), point(spokes[30], "2")))
    assert sweep(figs) == (0, bearing(point(figs), point(spokes[60], "2")))
    height = point(figs)[1] - chart.texts["Figs"].box.top
    assert figs.geometry["radius"] < height < figs.geometry["radius2"]


def test_radial_columns_pile_up_by_a_second_category(draw):
    piles = leaf("arc", structure("angle", "radius"), angle=EVEN, radius=PILED)
    arcs = draw(design((ring(0.3), piles)), SALES, "units,fruit,shop").marks("arc")
    found = {(arc.row["fruit"], arc.row["shop"]): arc for arc in arcs}
    unit = depth(found["Pears", "East"]) / 10
    assert sorted(depth(arc) / unit for arc in arcs) == pytest.approx([6, 10, 20, 20, 24, 40])
    east, west = (found["Figs", shop].geometry for shop in ("East", "West"))
    assert west["radius"] == pytest.approx(east["radius2"])


def reaches(chart):
    """For each outline, its corners as shares of the outermost ring of the grid."""
    rings = [s for s in chart.shapes if (s.kind, s.role) == ("circle", "grid")]
    rim = max(rings, key=lambda shape: shape.geometry["r"])
    corners = ([p.points[-1] for p in line.outline if p.points] for line in chart.marks("line"))
    return [[math.dist(point(rim), p) / rim.geometry["r"] for p in own[:3]] for own in corners]


def test_a_radar_starts_at_zero_and_takes_means(draw):
    east, west = reaches(draw(design((ring(), RADAR)), SALES, "units,fruit,shop"))
    assert east == pytest.approx([10 / 40, 20 / 40, 24 / 40])
    assert west == pytest.approx([10 / 40, 40 / 40, 6 / 40])


def test_measures_of_different_units_each_have_a_spoke_of_their_own(draw):
    cars = "make,kg,litres,secs\nAnt,900,1,12\nAnt,1100,2,14\nBull,2000,6,6.5\n"
    chart = draw(design((ring(), RADAR)), cars, "kg,litres,secs,make")
    ant, bull = reaches(chart)
    assert (ant, bull) == (pytest.approx([0.5, 0.25, 1]), pytest.approx([1, 1, 0.5]))
    assert "100% = 2,000" in chart.texts
    assert set(chart.result.channels) == {"kg", "litres", "secs", "make"}
    assert not chart.doubts


def test_an_outer_donut_divides_the_slices_of_the_inner_one(draw):
    nested = design((ring(0.7), SLICES), (ring(0.3, 0.7), SLICES))
    arcs = draw(nested, SALES, "units,shop,fruit").marks("arc")
    found = {(arc.row["shop"], arc.row.get("fruit")): sweep(arc) for arc in arcs}
    assert (found["East", None], found["West", None]) == ((0, 162), (162, 360))
    assert (found["East", "Plums"], found["West", "Pears"]) == ((90, 162), (162, 222))


def test_rings_share_their_angles_and_their_order(draw):
    clock = design((ring(0.9), SLICES), (ring(0.2, 0.8), COLUMNS))
    arcs = draw(clock, TOWNS + "Ash,Up,5,0,7\n", "sum(east),shire,town").marks("arc")
    rim, bars = ({arc.row["town"]: arc for arc in some} for some in (arcs[:4], arcs[4:]))
    quarters = {"Brill": (0, 90), "Dew": (90, 180), "Ash": (180, 270), "Cole": (270, 360)}
    assert len(arcs) == 8
    assert {town: sweep(arc) for town, arc in rim.items()} == quarters
    assert {town: sweep(arc) for town, arc in bars.items()} == quarters
    assert rim["Ash"].paint.fill == rim["Cole"].paint.fill != rim["Dew"].paint.fill
    assert depth(bars["Cole"]) == pytest.approx(8 * depth(bars["Ash"]))


def test_dots_stand_in_the_middle_of_their_part_of_a_ring(draw):
    dots = leaf("circle", structure(["angle", "radius"], number=12), angle=FREE, radius=FREE)
    chart = draw(design((ring(0.9), SLICES), (ring(0, 0.7), dots)), TOWNS, "east,town,shire")
    centre = point(chart.marks("arc")[0])
    found = {dot.row["town"]: bearing(centre, point(dot)) for dot in chart.marks("circle")}
    assert [found[town] for town in ("Brill", "Dew", "Cole")] == pytest.approx([45, 135, 315])


def test_each_small_pie_is_a_whole(draw):
    pies = container("0", box(), container("0-a", box(), container("0-a-0", ring())))
    copies = {"data_structure": structure("x"), "layout_specification": {"x": EVEN, "y": FULL}}
    pies |= {
        "data_specification": {"0-a-0": SLICES},
        "template_data_specification": {"0-a": copies},
    }
    chart = draw(pies, SALES, "units,shop,fruit")
    east = {arc.row["fruit"]: arc for arc in chart.marks("arc") if arc.row["shop"] == "East"}
    assert [sweep(east[fruit]) for fruit in ("Pears", "Plums")] == [(0, 120), (0, 288)]
    assert point(chart.texts["Plums"])[0] == pytest.approx(point(east["Plums"])[0])


def joined(chart, name):
    """The names of the nodes at the two ends of each link."""
    nodes = chart.marks("circle")

    def at(place):
        return next(node.row[name] for node in nodes if math.dist(point(node), place) < 0.01)

    return [(at(point(link)), at(point(link, "2"))) for link in chart.marks("rule")]


def test_two_quantities_place_the_nodes_and_a_second_table_links_them(draw):
    chart = draw(NETWORK, TOWNS, "east,north,town", links=ROADS)
    ash, brill, cole, _ = map(point, chart.marks("circle"))
    assert brill == pytest.approx([a + (c - a) / 4 for a, c in zip(ash, cole, strict=True)])
    assert joined(chart, "town") == [("Ash", "Cole"), ("Brill", "Dew"), ("Ash", "Dew")]
    widths = [link.paint.stroke_width for link in chart.marks("rule")]
    assert widths[2] == pytest.approx((widths[0] + widths[1]) / 2)


def test_links_may_know_the_nodes_by_a_column_that_is_not_shown(draw):
    chart = draw(NETWORK, TOWNS, "town,shire", links="from,to\n7,1\n3,9\n")
    assert joined(chart, "town") == [("Ash", "Dew"), ("Brill", "Cole")]


def test_a_list_of_edges_makes_a_ring_of_nodes(draw):
    chart = draw(NETWORK, ROADS, "source,target,lorries")
    places = [point(node) for node in chart.marks("circle")]
    centre = [sum(along) / 4 for along in zip(*places, strict=True)]
    assert sorted((bearing(centre, p) + 1) % 90 for p in places) == pytest.approx([1] * 4)
    assert joined(chart, "node") == [("Ash", "Cole"), ("Brill", "Dew"), ("Ash", "Dew")]


def test_two_kinds_of_node_face_each_other(draw):
    dots = leaf("circle", structure("y"), x=FULL, y=EVEN)
    sides = design((box(), links("0-1", "0-2")), (box(0, 5), dots), (box(95), dots))
    chart = draw(sides, SALES, "shop,fruit,units")

    assert len(chart.marks("circle")) == 5 and len(chart.marks("rule")) == 6
    assert point(chart.texts["East"])[0] < point(chart.texts["Figs"])[0] - 300


def test_links_that_nothing_feeds_are_left_out_and_strangers_are_refused(draw):
    chart = draw(NETWORK, TOWNS, "east,north,shire")
    assert "`--data links=FILE`" in chart.warnings[0] and not chart.marks("rule")
    with pytest.raises(CompileError, match="no column of this table has the names"):
        draw(NETWORK, TOWNS, "town", links="from,to\nRome,Oslo\n")


def test_many_names_run_along_their_spokes_and_none_is_upside_down(draw):
    table = "name,size\n" + "".join(f"Person number {n},{n * n}\n" for n in range(40))
    chart = draw(design((ring(0.3), COLUMNS)), table, "size,name")
    turns = [chart.texts[f"Person number {n}"].matrix.rotation for n in (0, 10, 20, 39)]
    assert turns == pytest.approx([-85.5, 4.5, -85.5, 85.5])
    assert not chart.doubts
