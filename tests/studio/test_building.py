"""Making a chart from a table without the language, and edits that arrive late."""

import threading

from pytest import approx

from tests.support.model_server import edits, off_topic
from transpile import api
from transpile.evaluate import evaluate

TABLE = """data t: [
  {Region: "North", `Units sold`: 10, gold: 1}, {Region: "South", `Units sold`: 30, gold: 2},
  {Region: "North", `Units sold`: 5, gold: 4}]"""
EMPTY = f"chart {{ {TABLE} }}"
TWO = "chart { rect { width: 10; height: 10 }; rect { x: 50; width: 20; height: 20 } }"


def boxes(text):
    return [shape.box for shape in evaluate(api.build(text)).shapes if shape.role == "data"]


def test_typed_text_means_what_a_newcomer_would_mean(client):
    draft = f"chart {{ param year: 1; {TABLE}; rect {{ dx: gold; stroke ~ Region }}; text {{}} }}"
    for path, name, text, written in [
        ("chart/rect", "fill", "Region", "fill ~ Region"),
        ("chart/rect", "fill", "gold", "fill ~ gold"),
        ("chart/rect", "stroke", "#f00", 'stroke: "#f00"'),
        ("chart/rect", "stroke", "none", "stroke: none"),
        ("chart/rect", "y", "Units sold", "y ~ `Units sold`"),
        ("chart/rect", "y", "sum(gold)", "y ~ sum(gold)"),
        ("chart/rect", "y", "50%", "y: 50%"),
        ("chart/rect", "dx", "Units sold", "dx: `Units sold`"),
        ("chart/text", "text", "Region", "text: Region"),
        ("chart/text", "text", "Hello", 'text: "Hello"'),
        ("chart", "subtitle", "Region", 'subtitle: "Region"'),
        ("chart", "subtitle", "2020-2024", 'subtitle: "2020-2024"'),
        ("chart", "subtitle", "Sales (net)", 'subtitle: "Sales (net)"'),
        ("chart", "subtitle", "Sales // net", 'subtitle: "Sales // net"'),
        ("chart", "subtitle", "None of it", 'subtitle: "None of it"'),
        ("chart", "subtitle", 'A "good" year', r'subtitle: "A \"good\" year"'),
        ("chart", "subtitle", '"Up to " + year', 'subtitle: "Up to " + year'),
    ]:
        edited = client("set_property", draft=draft, path=path, name=name, text=text)
        assert written in edited["draft"]["text"]


def test_every_offer_compiles_and_follows_the_table_that_the_block_reads(client):
    draft = f"""chart {{ {TABLE}; data u: t | group(Region, total: sum(gold))
      circle {{ from: u; x ~ Region; y ~ total }}; line {{ x ~ missing }} }}"""
    offered = client("offers", draft=draft, path="chart/circle", name="r")
    assert [one["text"] for one in offered] == ["total", "count()", "sum(total)", "mean(total)"]
    draft = 'chart { data t: [{on: "2024-01-05", n: 1}, {on: "2024-03-01", n: 3}]; rect { y ~ count() } }'
    for offer in client("offers", draft=draft, path="chart/rect", name="x"):
        how = {"name": "x", "text": offer["text"], "encoded": True}
        assert boxes(client("set_property", draft=draft, path="chart/rect", **how)["draft"]["text"])


def test_add_offers_series_and_guides_or_says_what_they_need(client):
    for starter, need in [("line", "table"), ("x axis", "`x`"), ("legend", "`fill`")]:
        assert need in client.refusal("add", draft="chart {}", path="chart", starter=starter)
    draft = client("add", draft=EMPTY, path="chart", starter="area")["draft"]
    draft = client("set_property", draft=draft, path="chart/area", name="fill", text="Region")
    for starter, path in [
        ("line", "line"),
        *[("y axis", "axis y")] * 2,
        ("legend", "legend fill"),
        ("note", "note"),
    ]:
        draft = client("add", draft=draft["draft"], path="chart", starter=starter)
        assert draft["selected"] == f"chart/{path}"
    assert api.check(draft["draft"]["text"]).ok


def test_years_are_not_added_up(client):
    draft = 'chart { data t: [{k: "a", year: 2020, n: 1}, {k: "b", year: 2020, n: 2}] }'
    draft = client("add", draft=draft, path="chart", starter="line")["draft"]
    assert "line { x ~ year; y ~ sum(n) }" in draft["text"]
    offered = client("offers", draft=draft, path="chart/line", name="y")
    assert [one["text"] for one in offered if "Sum" in one["label"]] == ["sum(n)"]


def test_row_numbers_are_not_added_up(client):
    rows = ", ".join(f"{{row: {n}, v: {n * n}}}" for n in range(12))
    draft = f"chart {{ data t: [{rows}]; circle {{ x ~ row; y ~ v }} }}"
    offered = client("offers", draft=draft, path="chart/circle", name="y")
    assert [one["text"] for one in offered if "Sum" in one["label"]] == ["sum(v)"]


def test_a_late_answer_follows_its_block_or_is_refused(client):
    first, second = "rect { width: 1 }", "rect { width: 2 }"
    asked = {"text": f"chart {{ {first}; {second} }}"}
    late = {"op": "modify_params", "target": "chart/rect[0]", "params": {"fill": "red"}}
    for blocks, target in [
        (f"{second}; {first}", "chart/rect[1]"),
        (f"group {{ {first} }}; {second}", "chart/group/rect"),
        (f"rect {{ width: 9 }}; {second}", "chart/rect[0]"),
        (second, None),
        (f"{second}; rect {{ width: 9 }}", None),
    ]:
        request = {"asked": asked, "draft": f"chart {{ {blocks} }}", "operations": [late]}
        if target:
            assert client("retarget", **request) == [{**late, "target": target}]
        else:
            assert "ask again" in client.refusal("retarget", **request)


def choose_column(studio, channel, item):
    studio.choose(f"Choose a column for {channel}", item)


def test_bars_a_line_and_a_scatter_plot_from_menus(start):
    studio = start(EMPTY)
    studio.set("#form", "heading", "Sales (net)")
    assert studio.control("#form", "heading").input_value() == "Sales (net)"
    studio.choose("Add", "rect")
    choose_column(studio, "x", "Region")
    choose_column(studio, "y", "Sum of Units sold")
    north, south = boxes(studio.text)
    assert south.height == approx(2 * north.height) and south[3] == approx(north[3])
    studio.choose("Add", "y axis")
    studio.set("#form", "title", "Units, in all")
    assert {"Sales (net)", "Units, in all"} <= {
        "".join(t.itertext()) for t in studio.shapes("text")
    }

    studio.select("chart/rect")
    studio.choose("Add", "line")
    assert boxes(studio.text)[2].height == approx(north.height)
    studio.choose("Add", "circle")
    choose_column(studio, "x", "Region")
    choose_column(studio, "y", "gold")
    assert [box.width for box in boxes(studio.text)[3:]] == approx([8] * 3, abs=0.1)


def test_edits_reach_only_the_block_that_they_were_meant_for(start):
    studio = start(f"chart {{ group {{ scale: 2; group {{ x: 20; y: 20; {TWO[8:-2]} }} }} }}")
    page, inner = studio.page, "chart/group/group"
    studio.select(f"{inner}/rect[0]")
    studio.control("#form", "width").fill("14")
    studio.select(f"{inner}/rect[1]")
    assert [box.width for box in boxes(studio.text)] == [28, 40]
    assert studio.control("#form", "width").input_value() == "20"
    studio.control("#form", "name").fill("big")
    studio.select(f"{inner}/rect[0]")
    assert studio.node(f"{inner}/rect").get_attribute("aria-selected") == "true"

    before = boxes(studio.text)[1]
    x, y = before[0] + 10, before[1] + 10
    studio.drag((x, y), (x + 60, y + 40))
    assert boxes(studio.text)[1][:2] == approx((before[0] + 60, before[1] + 40), abs=2)

    studio.select(f"{inner}/big")
    page.get_by_role("button", name="Add", exact=True).dblclick(delay=200)
    page.keyboard.press("Escape")
    page.get_by_role("button", name="Remove").dblclick(delay=200)
    studio.settle()
    assert [box.width for box in boxes(studio.text)] == [28]
    assert page.get_by_role("treeitem").count() == 4


def test_the_dialogue_survives_slow_models_refusals_and_saving(start, model, folder):
    (folder / "t.csv").write_text("k,v\na,1\na,2\nb,3\n")
    studio = start(TWO.replace("{", '{ data t: "t.csv";', 1))
    page, answer = studio.page, threading.Event()

    def say(sentence):
        studio.control("#say", "Say what to change").fill(sentence)
        page.keyboard.press("Enter")
        return page.get_by_role("button", name="Cancel")

    studio.press("Dialogue", "tab")
    asked = threading.Event()
    model.say(lambda request: asked.set() or model.stall(request))
    cancel = say("Hang")
    assert asked.wait(120)
    cancel.click()
    studio.settle()
    assert "Cancelled" in page.locator(".turn .status").inner_text()

    red = edits({"op": "modify_params", "target": "chart/rect[1]", "params": {"fill": "red"}})
    model.say(lambda request: answer.wait(120) and red)
    say("Make the big one red").wait_for()
    studio.node("chart/rect[0]").click()
    page.get_by_role("button", name="Duplicate").click()
    studio.node("chart/rect[2]").wait_for()
    answer.set()
    studio.settle()
    fills = [shape.paint.fill for shape in evaluate(api.build(folder_spec(studio, folder))).shapes]
    assert fills[0] == fills[1] != fills[2]

    studio.choose("Operation", "Repeat")
    studio.set(".turn:last-child", "copies", "by")
    assert len(boxes(folder_spec(studio, folder))) == 2 + 3
    studio.set(".turn:last-child", "column", "k")
    assert len(boxes(folder_spec(studio, folder))) == 2 + 2

    studio.choose("Operation", "Change")
    studio.press("Data", "tab")
    studio.set("#data", "v, row 1", "7")
    studio.press("Save")
    studio.press("Dialogue", "tab")
    repeat = page.locator('[data-op="create_repeater"]')
    repeat.get_by_role("button", name="Take back").click()
    studio.settle()
    assert "a later operation would fail" in page.locator(".turn .refusal").inner_text()
    assert repeat.count() == 1 and "each k" in studio.text


def test_cards_redraw_filter_and_remove(start, model):
    studio = start(f"chart {{ {TABLE}; rect {{ x ~ Region; y ~ gold }}; rule {{ y ~ 2 }} }}")
    studio.press("Dialogue", "tab")
    model.say(off_topic(None, "The table has no prices."))
    studio.set("#say", "Say what to change", "Colour by price")
    assert "The table has no prices." in studio.page.locator(".turn .status").inner_text()

    model.say(edits({"op": "change_mark", "target": "rect", "mark": "line"}))
    studio.set("#say", "Say what to change", "Make it a line chart")
    assert "line {" in studio.text and "rect" not in studio.text
    studio.set(".turn:last-child", "mark", "circle")
    studio.choose("Operation", "Remove")
    studio.set(".turn:last-child", "target", "chart/rule")
    assert len(boxes(studio.text)) == 2 and "rule" not in studio.text

    studio.choose("Operation", "Step")
    studio.set(".turn:last-child", "step", 'where(Region == "North")')
    studio.choose("Operation", "Redraw")
    assert len(boxes(studio.text)) == 1 and "rect {" in studio.text
    studio.shot("reshaping")


def folder_spec(studio, folder):
    (folder / "seen.viz").write_text(studio.text)
    return folder / "seen.viz"
