"""Each panel in Chromium."""

import copy
import io
import json
import re

from PIL import Image, ImageDraw
from playwright.sync_api import expect
from pytest import approx

import transpile
from benchmarks.picture_documents import DOCUMENTS
from transpile.core.resources import GALLERY

BARS = """chart "Fruit <b>sold</b>" {
  size: [500, 300]
  margin: 50
  data fruit: "fruit.csv"

  frame {
    width: 50%
    rect { x ~ name; y ~ sold; fill: "#4c78a8" }
  }
}
"""
FRUIT = "name,sold\nFig,3\nPear,5\nPlum,4\n"
PATIENT = {"timeout": 120_000}


def test_the_text_the_form_and_the_picture_stay_in_step(start, folder):
    (folder / "fruit.csv").write_text(FRUIT)
    studio = start(BARS)
    page, good = studio.page, studio.picture
    assert page.locator("#editor .ace_keyword").first.inner_text() == "chart"

    page.mouse.click(*studio.on_screen(150, 200))
    assert studio.node("chart/frame/rect").get_attribute("aria-selected") == "true"
    page.evaluate("() => { const e = ace.edit('editor'); e.focus(); e.gotoLine(8, 29); }")
    page.keyboard.type("s")
    studio.settle()
    assert "did you mean sold" in page.locator("#problems").inner_text()
    expect(page.locator("#editor .squiggle.error")).to_have_count(1, **PATIENT)
    assert studio.picture == good and page.locator("#stale").is_visible()
    assert studio.control("#form", "y").input_value() == "solds"
    studio.shot("error")
    page.keyboard.press("Control+z")
    studio.settle()
    assert studio.text == BARS and page.locator("#stale").is_hidden()

    studio.set("#form", "fill", "name +")
    assert page.locator("#form .refusal:visible").count() == 1 and studio.text == BARS
    studio.set("#form", "fill", "tomato")
    assert 'fill: "tomato"' in studio.text and b"tomato" in studio.picture
    page.keyboard.press("Control+z")
    studio.settle()
    assert studio.text == BARS and studio.control("#form", "fill").input_value() == '"#4c78a8"'

    # The plot is 400 by 200 pixels, and the frame takes its left half.
    studio.drag((150, 60), (190, 60))
    studio.drag("bottom right", (390, 200))
    written = re.findall(r"(x|y|width|height): ([\d.]+)%", studio.text)
    assert {name: round(float(share)) for name, share in written} == {
        "x": 10,
        "width": 75,
        "height": 75,
    }
    studio.shot("frame")

    studio.choose("Add", "circle")
    assert len(studio.shapes("circle")) == 1
    studio.press("Remove")
    assert studio.shapes("circle") == []

    studio.set("#data", "sold, row 2", "lots")
    assert "not a number" in page.locator(".toast.error").inner_text()
    assert studio.control("#data", "sold, row 2").input_value() == "5"
    assert (folder / "mine.viz").read_text() == BARS


def test_each_target_has_its_picture_and_its_code(start, folder):
    (folder / "fruit.csv").write_text(FRUIT)
    studio = start(BARS)
    studio.press("Altair", "tab")
    assert b"mark-rect" in studio.picture
    assert "Fruit <b>sold</b>" in ["".join(text.itertext()) for text in studio.shapes("text")]
    name, content = studio.download("Vega-Lite")
    assert name == "mine.vl.json" and len(json.loads(content)["datasets"]["fruit"]) == 3
    studio.press("matplotlib", "tab")
    picture = Image.open(io.BytesIO(studio.download("Picture")[1])).convert("RGB")
    assert picture.size == (1000, 600) and picture.getpixel((300, 400)) == (0x4C, 0x78, 0xA8)
    studio.press("Code", "tab")
    studio.press("Copy the code")
    code = transpile.compile(folder / "mine.viz", "matplotlib").unwrap()
    assert studio.page.evaluate("navigator.clipboard.readText()") == code
    assert studio.page.evaluate("ace.edit('code').getValue()") == code
    studio.shot("code")
    studio.press("Native", "checkbox")
    code = transpile.compile(folder / "mine.viz", "matplotlib", native=True).unwrap()
    assert "ax.bar(" in code and studio.page.evaluate("ace.edit('code').getValue()") == code
    studio.press("Altair", "tab")
    assert json.loads(studio.download("Vega-Lite")[1])["encoding"]["x"]["field"] == "name"
    studio.press("Picture", "tab")
    assert b"mark-rect" in studio.picture
    assert studio.page.locator("#result .overlay").is_hidden()
    studio.shot("native")


def test_changes_on_disk_are_noticed(start, folder):
    (folder / "fruit.csv").write_text(FRUIT)
    studio, file = start(BARS), folder / "mine.viz"
    page = studio.page
    (folder / "fruit.csv").write_text(FRUIT + "Yam,1\n")
    expect(page.locator("#data tbody tr")).to_have_count(4, **PATIENT)
    file.write_text(BARS.replace("Fruit", "Food"))
    expect(studio.node("chart")).to_contain_text("Food", **PATIENT)

    studio.set("#form", "margin", "60")
    file.write_text(BARS.replace("Fruit", "Fare"))
    expect(page.locator("#banner")).to_contain_text("has changed on disk", **PATIENT)
    studio.shot("changed")
    page.keyboard.press("Control+s")
    studio.press("Cancel")
    assert "Fare" in file.read_text()

    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    studio.settle()
    page.keyboard.press("Control+s")
    studio.press("Overwrite")
    assert file.read_text() == BARS.replace("Fruit", "Food").replace("50\n", "60\n")
    assert page.locator("#file-status").inner_text() == "Saved"


def test_documents_and_drawings_open_without_a_model(start, folder, tmp_path, browser):
    (folder / "fruit.csv").write_text(FRUIT)
    studio = start(BARS)
    page = studio.page
    studio.press("Dialogue", "tab")
    assert "VIZC_MODEL" in page.locator("#dialogue").inner_text()
    document = (GALLERY / "revis" / "harvest.json").read_text()
    drop = """(text) => {
      const dataTransfer = new DataTransfer();
      dataTransfer.items.add(new File([text], "crop.json"));
      document.getElementById("source").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    page.evaluate(drop, '{\n"mark": "bar"\n"width": 1}')
    expect(page.get_by_text("line 3: this is not valid JSON")).to_be_visible()
    page.evaluate(drop, document)
    studio.settle()
    assert studio.text == transpile.compile(document, "viz").unwrap()
    assert page.get_by_label("File name").input_value() == "crop.viz"

    code = transpile.compile(
        'chart { data t: "fruit.csv"; rect { x ~ name; y ~ sold } }', folder=folder
    )
    (tmp_path / "bars.svg").write_text(browser.svg(code.unwrap()))
    studio.give("Open", tmp_path / "bars.svg")
    studio.press("Data", "tab")
    cells = [cell.input_value() for cell in page.locator("#data input").all()]
    assert cells == ["Fig", "3", "Pear", "5", "Plum", "4"]
    studio.node("chart/rect").hover()
    assert studio.lit("#source") == studio.lit("#result")
    studio.shot("drawing")

    Image.new("RGB", (40, 30), "teal").save(tmp_path / "photo.png")
    studio.give("Open", tmp_path / "photo.png")
    assert "VIZC_MODEL" in page.locator("dialog").inner_text()
    studio.shot("no-model")


def test_a_pictures_words_and_values_are_offered_first(start, model, tmp_path):
    Image.new("RGB", (400, 200), "teal").save(tmp_path / "rents.png")
    spec = 'chart "Rents" { data rows: "chart.csv"; rect { x ~ Town; y ~ Rent } }'
    chart = {"columns": ["Town", "Rent"], "rows": [["Ayr", 6], ["Bude", 9]], "spec": spec}
    model.say({"chart": chart}, {"differences": [], "chart": None})
    studio = start("chart {}")
    with studio.page.expect_file_chooser() as chooser:
        studio.page.get_by_role("button", name="Drop a chart here").click()
    chooser.value.set_files(tmp_path / "rents.png")
    studio.page.locator("dialog button.primary").click()
    studio.page.get_by_text("a model's estimates").wait_for()
    studio.settle()
    studio.shot("estimates")
    assert re.search(r'// The values are estimates.*\n  data rows: "rents.csv"', studio.text)
    assert len(studio.shapes("rect")) == 2


def test_a_picture_goes_to_the_model_only_when_the_user_says_so(start, model, tmp_path):
    # On the square around this picture, the bars' box is 20 to 70 across and 30 to 60 up.
    picture = Image.new("RGB", (400, 200), "white")
    ImageDraw.Draw(picture).rectangle([80, 60, 280, 180], "teal")
    picture.save(tmp_path / "bars.png")
    document = copy.deepcopy(DOCUMENTS["shares"])
    document["coordinate_system"] = {"x1": 20, "x2": 70, "y1": 30, "y2": 60}
    model.see(document)
    studio = start("chart {}")
    with studio.page.expect_file_chooser() as chooser:
        studio.page.get_by_role("button", name="Drop a chart here").click()
    chooser.value.set_files(tmp_path / "bars.png")
    send = studio.page.locator("dialog").get_by_role("button", name="Design only")
    send.wait_for()
    assert model.requests == []
    send.click()
    studio.settle()
    assert model.requests[0].pictures and len(studio.shapes("rect")) >= 15

    studio.node("chart").hover()
    studio.shot("picture")
    shown = studio.page.locator("#source img").bounding_box()
    lit = studio.page.locator("#source .light .outline").bounding_box()
    corner = [(lit[axis] - shown[axis]) * 400 / shown["width"] for axis in "xy"]
    size = [lit[side] * 400 / shown["width"] for side in ("width", "height")]
    assert [*corner, *size] == approx([80, 60, 200, 120], abs=12)
