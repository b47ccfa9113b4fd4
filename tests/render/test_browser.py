import io
import subprocess
import sys

import pytest
from PIL import Image

from transpile.core.diagnostics import CompileError
from transpile.render import browser as browser_module

SQUARE = """
import * as d3 from "d3";
export default (data = [{ fill: "red" }], { width = 30 } = {}) => {
  const svg = d3.create("svg").attr("width", width).attr("height", 20);
  svg.append("rect").attr("width", 10).attr("height", 10).attr("fill", data[0].fill);
  return svg.node();
};
"""


def test_data_and_options_reach_the_picture(browser):
    png = browser.png(SQUARE, [{"fill": "blue", "n": float("nan")}], {"width": 2500})
    image = Image.open(io.BytesIO(png)).convert("RGB")
    assert image.size == (2500, 20)
    assert (image.getpixel((5, 5)), image.getpixel((15, 5))) == ((0, 0, 255), (255, 255, 255))


def test_markup_stands_alone_and_can_be_shown_again(browser):
    markup = browser.svg(SQUARE)
    assert markup.startswith('<svg xmlns="http://www.w3.org/2000/svg"')
    drawn = browser.screenshot()
    browser.show(markup)
    assert browser.screenshot() == drawn
    assert browser.pdf().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("code", "cause"),
    [("export default () => nothing;", "nothing is not defined"), ("let 1;", "SyntaxError")],
)
def test_a_script_error_gives_its_cause(browser, code, cause):
    with pytest.raises(CompileError, match=cause):
        browser.draw(code)


def test_an_endless_script_is_stopped_and_the_browser_goes_on(browser, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(CompileError, match="still running"):
        patch.setattr(browser, "timeout", 0.3)
        browser.draw("for (;;);")
    assert "<rect" in browser.svg(SQUARE)


def test_a_missing_extra_gets_its_install_command(monkeypatch):
    monkeypatch.setattr(browser_module, "find_spec", lambda name: None)
    with pytest.raises(CompileError, match=r"pip install 'vizc\[render\]'"):
        browser_module.Browser()


def test_a_missing_browser_gets_its_install_command(browser, tmp_path, monkeypatch):
    """In a process of its own, as one thread can hold only one Playwright."""
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PLAYWRIGHT_BROWSERS_PATH", str(tmp_path))
    monkeypatch.delenv("VIZC_CHROMIUM", raising=False)
    script = "from transpile.render.browser import Browser; Browser()"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "python -m playwright install chromium" in run.stderr
