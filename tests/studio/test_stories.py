"""The whole loop, twice, as a user goes through it."""

import math

from pytest import approx

import transpile
from tests.support.model_server import edits, off_topic

SWEEPS = """() => Array.from(document.querySelectorAll("svg path"), (path) => {
  const { x, y, width, height } = path.getBoundingClientRect();
  return { fill: getComputedStyle(path).fill, left: x, right: x + width, top: y, bottom: y + height };
})"""
ENDS = """() => Array.from(document.querySelectorAll("svg line"), (line) =>
  [0, line.getTotalLength()].map((at) => {
    const { x, y } = line.getPointAtLength(at).matrixTransform(line.getScreenCTM());
    return [x, y];
  }))"""
TEAL, ORANGE = "rgb(42, 157, 143)", "rgb(231, 111, 81)"


def test_halving_two_rings_of_a_polar_composite(start, folder, tmp_path, browser):
    studio = start()
    studio.press("Day clock")
    shifts, visitors, copy = (f"chart/frame[{n}]" for n in range(3))
    assert studio.node(shifts).locator(".badge").inner_text() == "polar"
    assert studio.node("chart").locator(".badge").inner_text() == "cartesian"

    # The picture is 472 pixels square, and its outer ring has a radius of 220.
    studio.select(shifts)
    assert studio.lit("#result") == studio.lit("#source") == (16, 16, 456, 456)
    studio.drag("end angle", (26, 236), (236, 446))
    assert studio.control("#form", "angle_range").input_value() == "[0, 180]"
    studio.select(visitors)
    studio.set("#form", "angle_range", "[0, 180]")
    assert studio.text.count("angle_range: [0, 180]") == 2

    studio.press("Duplicate")
    assert studio.node(copy).get_attribute("aria-selected") == "true"
    studio.set("#form", "angle_range", "[180, 360]")
    studio.select(f"{copy}/arc")
    studio.set("#form", "Pick fill", "#e76f51")
    studio.node(copy).hover()
    assert studio.lit("#result") == (56, 56, 236, 416)
    assert studio.lit("#source") == (56, 56, 416, 416)

    counts = [3, 9, 5, 12, 7, 10]
    rows = "".join(f"{hour}:00,{count}\n" for hour, count in enumerate(counts, 9))
    (tmp_path / "door.csv").write_text("hour,visitors\n" + rows)
    studio.give("Upload", tmp_path / "door.csv")
    assert studio.control("dialog", "Column for value").input_value() == "visitors"
    studio.shot("upload")
    studio.press("Use this data")
    studio.set("#data", "visitors, row 1", "6")
    studio.select(copy)
    studio.shot("rings")
    assert list(folder.iterdir()) == []

    name, code = studio.download("D3 code")
    assert name == "day_clock.js"
    browser.draw(code.decode())
    sweeps = browser.page.evaluate(SWEEPS)
    right = [sweep for sweep in sweeps if sweep["fill"] != ORANGE]
    left = [sweep for sweep in sweeps if sweep["fill"] == ORANGE]
    assert (len(left), [sweep["fill"] for sweep in right].count(TEAL), len(right)) == (6, 6, 10)
    assert min(sweep["left"] for sweep in right) > 235 and max(s["right"] for s in left) < 237
    # The fourth bar is the longest, and starts 2.8° below three o'clock; the first has half its value.
    bars = [sweep for sweep in right if sweep["fill"] == TEAL]
    assert bars[3]["right"] - 236 == approx(180 * math.cos(math.radians(2.8)), abs=1)
    assert 236 - bars[0]["top"] == approx((50 + 130 / 2) * math.cos(math.radians(2.8)), abs=1)

    studio.press("Save")
    assert (folder / "door.csv").read_text() == "hour,visitors\n" + rows.replace(",3", ",6")
    assert transpile.compile(folder / "day_clock.viz").unwrap() == code.decode()


def test_building_a_snowflake_by_operations(start, model, tmp_path, browser):
    studio = start()
    studio.press("Blank glyph")
    studio.press("Dialogue", "tab")
    studio.shot("dialogue-empty")

    def say(sentence, reply):
        model.say(reply)
        studio.set("#say", "Say what to change", sentence)
        assert sentence in model.requests[-1].text

    def rule(name, **params):
        paint = {"stroke": "#7cc4ff", "stroke_width": 3, "cap": "round"}
        return {"op": "create_basic", "id": name, "mark": "rule", "params": params | paint}

    def repeat(name, target, coordinate, count, **params):
        how = {"coordinate": coordinate, "count": count, "params": params}
        return {"op": "create_repeater", "id": name, "target": target, **how}

    say("Draw a stem", edits(rule("stem", y2=-100)))
    twig = {"d": "M-18,-12 L0,0 L18,-12", "y": -36, "fill": "none", "stroke": "#7cc4ff"}
    say(
        "Put three pairs of twigs along it, and call the whole a branch",
        edits(
            {"op": "create_basic", "id": "twig", "mark": "path", "params": twig},
            {"op": "modify_params", "target": "twig", "params": {"stroke_width": 3}},
            repeat("twigs", "twig", "cartesian", 3, interval_y=-22),
            {"op": "create_compositor", "id": "branch", "children": ["stem", "twigs"]},
        ),
    )
    say("Rotate and copy the branch five times", edits(repeat("flake", "branch", "polar", 5)))
    assert (len(studio.shapes("line")), len(studio.shapes("path"))) == (5, 15)

    before = studio.text
    say("What is the capital of Peru?", off_topic("Add a hexagon at the centre"))
    assert studio.text == before
    assert studio.page.locator(".suggestion").inner_text() == "Add a hexagon at the centre"

    studio.choose("Operation", "Create")
    studio.set(".turn:last-child", "r", "14")
    studio.set(".turn:last-child", "Add a property", "stroke")
    # Adjusting an earlier operation keeps the later ones.
    studio.set(".turn:nth-child(3)", "count", "6")
    studio.set(".turn:nth-child(1)", "Pick stroke", "#1d6fb8")
    studio.set('[data-op="modify_params"]', "target", "stem")
    assert studio.text.count("stroke_width") == 1
    studio.press("Undo")
    studio.press("Redo")
    studio.set('[data-op="modify_params"]', "target", "twig")
    assert "repeat 6 as flake" in studio.text and "r: 14" in studio.text
    studio.page.locator("#turns").evaluate("turns => turns.scrollTo(0, 60)")
    studio.shot("dialogue")

    (tmp_path / "snow.csv").write_text("station,depth\nFell,80\nTarn,40\nDale,60\n")
    studio.press("Data", "tab")
    studio.give("Upload", tmp_path / "snow.csv")
    studio.press("Use this data")
    studio.press("Dialogue", "tab")
    assert studio.control(".turn:nth-child(3)", "count").is_disabled()
    studio.choose("Operation", "Group")
    studio.set(".turn:last-child", "id", "crystal")
    stations = {"op": "create_repeater", "id": "stations", "target": "crystal", "by": "station"}
    say("One for each station, in a row", edits({**stations, "coordinate": "cartesian"}))
    assert "depth (number" in model.requests[-1].text
    studio.select("chart/stations/crystal")
    studio.choose("Operation", "Bind")
    studio.set(".turn:last-child", "expression", "dept / 80")
    assert "did you mean depth" in studio.page.locator(".turn .refusal").inner_text()
    studio.set(".turn:last-child", "expression", "depth / 80")
    studio.shot("snowflakes")

    code = studio.download("D3 code")[1].decode()
    others = [{"station": "Moor", "depth": 15}, {"station": "Crag", "depth": 45}]
    for data, shares in [(None, [1, 0.5, 0.75]), (others, [1, 3])]:
        browser.draw(code, data)
        stems = [(x2 - x, y2 - y) for (x, y), (x2, y2) in browser.page.evaluate(ENDS)]
        lengths = [math.hypot(*stem) / math.hypot(*stems[0]) for stem in stems]
        turns = [round(math.degrees(math.atan2(x, -y))) % 360 for x, y in stems]
        assert lengths == approx([share for share in shares for _ in range(6)], 1e-3)
        assert turns == [0, 60, 120, 180, 240, 300] * len(shares)
