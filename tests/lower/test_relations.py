"""Marks that must agree with one another: labels, ticks, legends and matched angles."""

import pytest

from tests.support.scenes import boxes, centres, draw, labels, messages, near

# The second pile lists its parts in another order than the first, and neither is alphabetical.
PILES = """{k: "p", c: "z", v: 1}, {k: "p", c: "a", v: 3},
           {k: "q", c: "a", v: 2}, {k: "q", c: "z", v: 6}"""


@pytest.mark.parametrize(
    ("bar", "label"),
    [
        ("y ~ v", "y ~ v"),
        ("y ~ v", "y ~ v; order: c"),
        ("y ~ v; order: c", "y ~ v; order: c"),
        ("y ~ sum(v)", "y ~ sum(v); order: c"),
    ],
)
def test_stacked_labels_sit_on_their_own_bars(bar, label):
    scene = draw(
        f"rect {{ x ~ k; {bar}; fill ~ c }}; text {{ x ~ k; {label}; stack: zero; text: k }}", PILES
    )
    bars = [pytest.approx(centre, abs=0.5) for centre in sorted(centres(scene, "rect"))]
    assert sorted(centres(scene, "text")) == bars


@pytest.mark.parametrize("angle", ["90", "turn", "max(turn)"])
@pytest.mark.parametrize("around", ["group", "each k"])
def test_match_takes_an_angle_however_it_is_given(around, angle):
    body = f"""{around} {{
      x: 100; y: 100
      rule as arm {{ y2: -reach; rotate: {angle} }}
      rect as flag {{ width: 40; height: 10 }}
      match flag.rotate to arm.rotate
    }}"""
    scene = draw(body, '{k: "a", reach: 50, turn: 90}')
    assert boxes(scene, "rect") == near([(95, 80, 105, 120)])


def test_a_table_that_is_defined_later_is_not_called_unknown():
    body = "data a: t | join(b, on: k == n); data b: [{n: 1}]; circle { x: k }"
    assert messages(body, "{k: 1}") == [
        "`b` is not defined yet; move its `data` line above this one"
    ]


def test_listed_ticks_past_the_ends_of_the_axis_are_left_out():
    body = "circle { x ~ v { domain: [0, 95] } }; axis x { ticks: [-5, 0, 50, 95, 100] }"
    scene = draw(body, "{v: 1}", head="margin: 60")
    assert labels(scene, "x_axis_label") == ["0", "50", "95"]


@pytest.mark.parametrize(("paint", "height"), [("shape: band; fill ~ k", 11), ("stroke ~ k", 0)])
def test_the_legend_of_a_link_shows_its_form(paint, height):
    body = f"""rect as box {{ key: k; x: v; y: 50; width: 10; height: 20 }}
    link {{ source: box[k]; target: box["b"]; {paint} }}"""
    scene = draw(body, '{k: "a", v: 20}, {k: "b", v: 90}', head="")
    assert {s.box.height for s in scene.shapes if s.node.startswith("legend_swatch")} == {height}


def test_entries_of_a_legend_in_a_row_are_as_wide_as_their_labels():
    rows = '{k: "a"}, {k: "a longer name"}, {k: "b"}, {k: "c"}'
    scene = draw("circle { fill ~ k }; legend fill { position: top }", rows, head="")
    swatches, names = (
        [shape.box for shape in scene.shapes if shape.node.startswith(node)]
        for node in ("legend_swatch", "legend_label")
    )
    gaps = [swatch.left - name.right for name, swatch in zip(names[:-1], swatches[1:], strict=True)]
    assert gaps == [pytest.approx(17.5, abs=1.5)] * 3


@pytest.mark.parametrize("channel", ["fill", "shape"])
def test_a_legend_of_colours_and_shapes_takes_the_settings_of_either(channel):
    body = f'symbol {{ fill ~ k; shape ~ k }}; legend {channel} {{ title: "Kind"; position: left }}'
    scene = draw(body, '{k: "a"}, {k: "b"}', head="")
    assert labels(scene, "legend_title") == ["Kind"]
    assert all(shape.box.right < 100 for shape in scene.shapes if shape.role == "legend")


@pytest.mark.parametrize("holder", ["combine atop", "group"])
def test_a_snap_reaches_a_named_part(holder):
    parts = "rect as level { width: 40; height: 20 }; circle { r: 30 }"
    body = f"circle as dot {{ r: 2 }}; {holder} {{ x: 100; y: 50; scale: 2; {parts} }}"
    assert centres(draw(f"{body}; snap dot.center to level.top_right"))[0] == (140, 30)
    assert "part of another block" in messages(f"{body}; snap level.top to dot.top")[0]
    assert "several parts" in messages(f"{body}; group {{ {parts} }}; snap dot.top to level.top")[0]


ENDS = """
each k as s { x: 10; y: 20; circle { r: 3 } }
each k as t { x: 40; y: 60; rect { width: 4; height: 50; anchor: bottom } }
"""


def test_a_link_may_end_at_an_origin():
    link = "link { source: s[k]; target: t[k]; target_side: origin }"
    assert boxes(draw(ENDS + link, '{k: "a"}'), "rule") == [(10, 20, 40, 60)]


def test_a_picture_is_stretched_between_the_ends_of_a_link(tmp_path):
    wedge = '<svg viewBox="0 0 8 2"><path d="M0 0L8 1L0 2Z"/></svg>'
    (tmp_path / "wedge.svg").write_text(wedge)
    ends = "source: s[k]; target: t[k]; target_side: origin"
    link = f'link {{ {ends}; src: "wedge.svg"; width: 10 }}'
    # Its base lies 5 to either side of the source, square to a slope of 4 in 3.
    assert boxes(draw(ENDS + link, '{k: "a"}', folder=tmp_path), "path") == near([(6, 17, 40, 60)])
    assert "`src:`" in messages(f"{ENDS}link {{ {ends}; shape: picture }}", '{k: "a"}')[0]
