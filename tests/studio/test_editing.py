"""What the tree, the form and a drag do to the text, and where blocks are in the picture."""

import pytest
from pytest import approx

from transpile import api
from transpile.evaluate import evaluate
from transpile.studio.starters import STARTERS

NETWORK = """chart {
  data towns: [{town: "a", n: 1}, {town: "b", n: 2}]
  // The map.
  group as map {
    data roads: [{start: "a", end: "b"}]
    circle as dot { x: 100 * n; y: 50; key: town }
    link { from: roads; source: dot[start]; target: dot[end] }
    rect as sign { width: 9; height: 9 }
    snap sign.left to dot.right
    repeat 2 as pair { text { x: 20 * index(pair); text: "p" } }
  }
}"""


def shapes(text):
    scene = evaluate(api.build(text))
    return [(s.kind, *map(round, s.box)) for s in scene.shapes if s.role == "data"]


def framed(properties):
    return f"chart {{ size: [400, 200]; margin: 0; frame {{ {properties} }} }}"


def box_of(client, draft):
    frame = client("regions", draft=draft)["blocks"]["chart/frame"]["frames"][0]
    return [*frame["matrix"][4:], frame["width"], frame["height"]]


def test_a_duplicate_draws_the_same_under_names_of_its_own(client):
    edited = client("duplicate", draft=NETWORK, path="chart/map")
    text = edited["draft"]["text"]
    assert edited["selected"] == "chart/map2" and shapes(text) == shapes(NETWORK) * 2
    assert "dot2[start]" in text and "snap sign2.left to dot2.right" in text
    assert text.count("data roads") == 1 and text.count("// The map.") == 2


def test_removing_and_renaming_leave_nothing_dangling(client):
    removed = client("remove", draft=NETWORK, path="chart/map/dot")
    assert [shape[0] for shape in shapes(removed["draft"]["text"])] == ["rect", "text", "text"]
    assert "data roads" in client("remove", draft=NETWORK, path="chart/map")["draft"]["text"]
    renamed = client("set_name", draft=NETWORK, path="chart/map/dot", text="place")
    assert renamed["selected"] == "chart/map/place"
    assert shapes(renamed["draft"]["text"]) == shapes(NETWORK)
    assert "already" in client.refusal("set_name", draft=NETWORK, path="chart/map", text="dot")
    assert "needs its chart" in client.refusal("remove", draft=NETWORK, path="chart")
    assert "any more" in client.refusal("duplicate", draft=NETWORK, path="chart/gone")


@pytest.mark.parametrize("holder", ["frame {}", "frame { coord: polar }", "repeat 2 {}"])
def test_every_starter_compiles_wherever_it_is_added(client, holder):
    draft, path = f"chart {{ {holder} }}", f"chart/{holder.split()[0]}"
    for starter in STARTERS:
        edited = client("add", draft=draft, path=path, starter=starter)
        assert edited["selected"].startswith(f"{path}/{starter.split()[-1]}")
        draft = edited["draft"]
    assert client("preview", draft=draft, target="d3")["diagnostics"] == []


@pytest.mark.parametrize("container", ["frame", "polar frame", "group", "each", "repeat"])
def test_a_mark_in_a_new_container_is_in_the_middle(client, container):
    added = client(
        "add", draft="chart { size: [400, 200]; margin: 0 }", path="chart", starter=container
    )
    draft = client("add", draft=added["draft"], path=added["selected"], starter="circle")["draft"]
    centres = [((x + x2) / 2, (y + y2) / 2) for _, x, y, x2, y2 in shapes(draft["text"])]
    assert [sum(axis) / len(centres) for axis in zip(*centres, strict=True)] == approx([200, 100])


def test_the_form_writes_what_the_outline_reads(client):
    draft = """glyph pip(size: 2) { circle { r: size } }
    chart { data t: [{k: "a", v: 1}]; param n: 1; axis x: none; repeat 2 { pip(3) }
      rect { x ~ k; y ~ v { nice: false } // Mine
    } }"""
    for call, path, arguments in [
        ("set_property", "chart/rect", {"name": "y", "text": "v * 2", "encoded": True}),
        ("set_option", "chart/rect", {"name": "y", "option": "domain", "text": "[0, 9]"}),
        ("set_property", "chart/rect", {"name": "x", "text": " "}),
        ("set_property", "chart/axis x", {"name": "grid", "text": "true"}),
        ("set_subject", "chart/repeat", {"text": "n + 1"}),
        ("set_param", "chart", {"name": "n", "text": "4"}),
        ("set_param", "chart/repeat/pip", {"name": "size", "text": "5"}),
    ]:
        draft = client(call, draft=draft, path=path, **arguments)["draft"]
    nodes = {node["path"]: node for node in client("preview", draft=draft, target="d3")["nodes"]}
    y = nodes["chart/rect"]["properties"].pop("y")
    options = {name: option["value"] for name, option in y["options"].items()}
    assert (y["value"], options) == ("v * 2", {"nice": "false", "domain": "[0, 9]"})
    assert nodes["chart/rect"]["properties"] == {} and "// Mine" in draft["text"]
    assert nodes["chart/repeat/pip"]["params"] == {"size": "5"}
    assert [shape[0] for shape in shapes(draft["text"])].count("circle") == 5
    assert client.refusal("set_property", draft=draft, path="chart/rect", name="x", text="1 +")
    assert client.refusal("set_property", draft=draft, path="chart", name="x", text="1 } rect {")


@pytest.mark.parametrize(
    "properties, written",
    [
        ("", "x: 10%; width: 80%"),
        ("x: 25%; width: 50%", "x: 35%; width: 30%"),
        ("x: 25%", "x: 35%; width: 55%"),
        ("x: 20; width: 100", "x: 60; width: 20"),
        ("x: 25%; width: 100", "x: 25% + 40; width: 20"),
        ("x: 50% - 10; width: 50% - 10", "x: 50% + 30; width: 50% - 90"),
    ],
)
def test_a_dragged_frame_ends_up_where_it_was_left(client, properties, written):
    x, y, width, height = box_of(client, framed(properties))
    drag = {"size": [width, height], "move": [40, 20], "grow": [-80, 0]}
    draft = client("drag", draft=framed(properties), path="chart/frame", drag=drag)["draft"]
    assert box_of(client, draft) == approx([x + 40, y + 20, width - 80, height])
    assert written in draft["text"]


def test_rings_keep_their_units_and_encoded_frames_their_place(client):
    drag = {"size": [400, 200], "radii": [25, 80]}
    for before, after in [("[0, 100%]", "[25%, 80%]"), ("[10, 90]", "[25, 80]")]:
        ring = framed(f"coord: polar; radius_range: {before}")
        assert after in client("drag", draft=ring, path="chart/frame", drag=drag)["draft"]["text"]
    drag = {"size": [9, 9], "move": [1, 0]}
    assert "data" in client.refusal("drag", draft=framed("x ~ 1"), path="chart/frame", drag=drag)


def test_a_block_is_found_in_the_picture_by_what_it_draws(client):
    regions = client(
        "regions",
        draft="""glyph pip() { rect { x: 0; x2: 4; y: 0; y2: 2 } }
        chart { margin: 0
          frame { x: 10; pip() }
          repeat 2 { y: 50 + 10 * index(); group { x: 30; pip() } }
        }""",
    )

    def corners(path):
        traced = "".join(regions["marks"][place]["d"] for place in regions["blocks"][path]["marks"])
        return [piece.partition("L")[0] for piece in traced.split("M")[1:]]

    assert corners("chart/frame/pip") == corners("chart/frame") == ["10.0,0.0"]
    assert corners("chart/repeat/group") == ["30.0,50.0", "30.0,60.0"]
    assert corners("pip/rect") == corners("chart") == ["10.0,0.0", "30.0,50.0", "30.0,60.0"]
