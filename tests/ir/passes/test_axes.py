import pytest

from tests.support.hand_built import chart, fixed_scale, table
from transpile.evaluate import evaluate
from transpile.ir.build import call, column, items, lift
from transpile.ir.nodes import Axis, Frame, Pen, TextStyle, Transform
from transpile.ir.passes.axes import draw_axes
from transpile.ir.scales import Extent, Part, Scale
from transpile.ir.walk import all_nodes

KEY = column("key", "text")
STYLE = TextStyle(size=10, fill=lift("black"))
BLACK = Pen(color=lift("black"))
LINEAR = fixed_scale("s", "linear", [0, 10], [0, 100])
# The copies' own `value` must not be taken for a tick's.
COPIES = table("copies", key=["a", "b"], left=[0, 200], value=[4, 20])


def axis(side="bottom", **fields):
    defaults = {"count": lift(2), "label": call("format_number", column("value"), "d")}
    colours = {"line": BLACK, "tick": BLACK, "grid": Pen(color=lift("grey"))}
    styles = {"label_style": STYLE, "title_style": STYLE, "title_offset": lift(30)}
    return Axis(name="axis", scale="s", side=side, **{**defaults, **colours, **styles, **fields})


def frame(*children, **fields):
    return Frame(
        name="frame", **{"width": lift(100), "height": lift(60), **fields}, children=children
    )


def repeated(*children, **fields):
    transform = Transform(x=column("left"))
    return frame(*children, table="copies", keys=(KEY,), transform=transform, **fields)


def labels(drawn):
    return [(shape.text, shape.geometry["x"]) for shape in drawn.of("axis_labels")]


@pytest.mark.parametrize(
    ("side", "tick", "label", "title"),
    [
        ("bottom", (50, 60, 50, 65), (50, 76, "center"), (50, 90, 0)),
        ("top", (50, -5, 50, 0), (50, -10, "center"), (50, -30, 0)),
        ("left", (-5, 50, 0, 50), (-8, 53, "right"), (-30, 30, -90)),
        ("right", (100, 50, 105, 50), (108, 53, "left"), (130, 30, 90)),
    ],
)
def test_each_side(side, tick, label, title):
    drawn = evaluate(chart(LINEAR, frame(axis(side, title=lift("Title")))))
    assert drawn.labels == ["0", "5", "10", "Title"]
    assert drawn.shapes[0].role == "grid"
    assert drawn.of("axis_ticks")[1].box == tick
    five = drawn.of("axis_labels")[1]
    assert (five.geometry["x"], five.geometry["y"], five.details["align"]) == label
    assert tuple(map(drawn.shapes[-1].geometry.get, ("x", "y", "rotate"))) == pytest.approx(title)


def test_bands_are_labelled_at_their_centres_and_thinned():
    thinned = axis(count=None, every=lift(2), label=column("value", "text"))
    bands = fixed_scale("s", "band", "vwxyz", [0, 100])
    drawn = evaluate(chart([COPIES, *bands], repeated(thinned)))
    assert labels(drawn) == list(zip("vxzvxz", [10, 50, 90, 210, 250, 290], strict=True))


def test_only_labelled_copies_have_ticks_but_all_have_a_grid():
    drawn = evaluate(chart([COPIES, *LINEAR], repeated(axis(labelled=call("eq", KEY, "b")))))
    assert labels(drawn) == [("0", 200), ("5", 250), ("10", 300)]
    assert [len(drawn.of(f"axis_{part}")) for part in ("grid", "line", "ticks")] == [6, 2, 3]


def test_given_values():
    drawn = evaluate(chart([COPIES, *LINEAR], repeated(axis(values=items([7])))))
    assert labels(drawn) == [("7", 70), ("7", 270)]


@pytest.mark.parametrize(
    ("height", "expected"),
    [(lift(60), [60, 60]), (column("left") + 1, [1, 201]), (column("value"), [4, 20])],
)
def test_copies_with_scales_of_their_own(height, expected):
    parts = (Part(table="copies", value=column("value")),)
    ends = (lift(0), lift(100))
    definitions = [
        COPIES,
        Extent(name="d", kind="number", keys=(KEY,), parts=parts, include=(lift(0),)),
        Scale(name="s", kind="linear", domain="d", range=ends, copies="copies", keys=(KEY,)),
    ]
    drawn = evaluate(chart(definitions, repeated(axis(), height=height)))
    assert labels(drawn) == [("0", 0), ("2", 50), ("4", 100), ("0", 200), ("10", 250), ("20", 300)]
    assert [shape.box.height for shape in drawn.of("axis_grid")[::3]] == expected


def test_other_frames_keep_their_axes():
    original = chart(LINEAR, frame(axis()))
    assert draw_axes(original, lambda frame: False) == original
    assert not any(isinstance(node, Axis) for node in all_nodes(draw_axes(original).children))
