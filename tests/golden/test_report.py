import io
from pathlib import Path

import pytest
from PIL import Image

from transpile.golden.outcome import Cause, Outcome
from transpile.golden.report import write_report

HOSTILE = "label </li><script>document.title = 'run'</script> became x"


def png(colour):
    file = io.BytesIO()
    Image.new("RGB", (400, 200), colour).save(file, "png")
    return file.getvalue()


@pytest.fixture
def page(browser, tmp_path):
    red, blue = png("red"), png("blue")
    outcomes = [
        Outcome(Path("a.viz"), "d3", "passed", actual=red),
        Outcome(Path("b.viz"), "d3", "changed", (HOSTILE,), expected=red, actual=blue),
        Outcome(Path("c.viz"), "altair", "missing", ("there is none",), actual=blue),
    ]
    file = write_report(tmp_path, outcomes, [Path("gone.viz.d3.png")], 20)
    assert list(tmp_path.iterdir()) == [file]
    page, faults = browser.context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda request: request.url == file.as_uri() or faults.append(request.url))
    page.goto(file.as_uri())
    yield page
    page.close()
    assert faults == []


def test_failures_come_first_with_their_words_and_pictures(page):
    assert page.title().startswith("1 of 3 charts changed, 1 without an approved picture")
    assert page.locator("h2").all_inner_texts() == ["Failed", "Orphans", "Passed"]
    assert page.locator(".case.changed li").inner_text() == HOSTILE
    captions = page.locator(".changed figcaption").all_inner_texts()
    assert captions == ["Expected", "Actual", "Difference"]
    assert page.evaluate("[...document.images].every((image) => image.naturalWidth === 400)")
    page.get_by_role("searchbox").fill("ALTAIR")
    assert page.locator("h3:visible").all_inner_texts() == ["missing c.viz altair"]


def test_the_slider_uncovers_either_picture(page):
    def colour_at(x):
        shot = Image.open(io.BytesIO(page.locator(".stage").screenshot()))
        return shot.convert("RGB").getpixel((x, 30))

    page.get_by_role("button", name="Slider").click()
    assert (colour_at(150), colour_at(250)) == ((255, 0, 0), (0, 0, 255))
    page.get_by_role("slider").click(position={"x": 350, "y": 100})
    assert colour_at(250) == (255, 0, 0)
    page.keyboard.press("Home")
    assert colour_at(150) == (0, 0, 255)


def test_the_page_opens_with_a_line_for_each_chart_and_one_card_for_all_targets(browser, tmp_path):
    cause, red, blue = Cause("Sat, <Rye>: 41 became 61"), png("red"), png("blue")
    outcomes = [
        Outcome(Path(name), target, "changed", ("x",), expected=red, actual=blue, causes=(cause,))
        for name in ("a.viz", "b.viz")
        for target in ("d3", "altair")
    ]
    with browser.context.new_page() as page:
        page.goto(write_report(tmp_path, outcomes, [], 20).as_uri())
        assert page.locator("h1").inner_text().startswith("2 of 2 charts changed")
        assert page.locator("#overview .lead").all_inner_texts() == [cause.message] * 2
        page.get_by_role("link", name="b.viz").click()
        card = page.locator(":target")
        assert card.locator("h3").inner_text() == "changed b.viz d3, altair"
        assert card.inner_text().count(cause.message) == 1
        assert card.locator("img:visible").count() == 3
        card.get_by_text("The same in altair").click()
        assert card.locator("img:visible").count() == 6
