"""Drives the studio: over HTTP as its page does, and in Chromium as a user does.

With VIZC_STUDIO_SHOTS set to a folder, the browser tests leave screenshots there.
"""

import base64
import json
import os
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from xml.etree import ElementTree


class Client:
    def __init__(self, address):
        self.address = urlsplit(address)

    def request(self, path, body=None, headers=None):
        """A path with no leading slash follows the token. Gives the status, body and headers."""
        connection = HTTPConnection(self.address.netloc)
        try:
            path = path if path.startswith("/") else self.address.path + path
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def _call(self, call, arguments, expected):
        if isinstance(arguments.get("draft"), str):
            arguments["draft"] = {"text": arguments["draft"]}
        status, body, _ = self.request(f"call/{call}", json.dumps(arguments))
        assert status == expected, body
        return json.loads(body)

    def __call__(self, call, /, **arguments):
        return self._call(call, arguments, 200)

    def refusal(self, call, /, **arguments):
        return self._call(call, arguments, 422)["diagnostics"][0]["message"]

    def upload(self, name, content):
        return {"name": name, "digest": json.loads(self.request("upload", content)[1])}


class Studio:
    """Each action waits until the page has caught up with it."""

    def __init__(self, page):
        self.page = page

    def settle(self):
        self.page.wait_for_selector("body:not([data-busy])", state="attached")

    def shot(self, name):
        if folder := os.environ.get("VIZC_STUDIO_SHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"))

    def press(self, name, role="button"):
        self.page.get_by_role(role, name=name, exact=True).click()
        self.settle()

    def press_and_ask(self, name):
        """For a button whose work waits on a question."""
        self.page.get_by_role("button", name=name, exact=True).click()
        self.page.wait_for_selector("dialog.question")

    def choose(self, button, item):
        self.press(button)
        self.page.locator(".menu button", has_text=item).first.click()
        self.settle()

    def node(self, path):
        return self.page.locator(f'#tree [data-path="{path}"]')

    def select(self, path):
        self.node(path).click()
        self.settle()

    def control(self, within, label):
        return self.page.locator(within).locator(f'[aria-label="{label}"]').last

    def set(self, within, label, value):
        control = self.control(within, label)
        kind = control.evaluate("control => control.type")
        if kind == "select-one":
            control.select_option(value)
        else:
            control.fill(value)
            if kind != "color":
                self.page.keyboard.press("Enter")
        self.settle()

    def give(self, button, file):
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).click()
        chooser.value.set_files(file)
        self.settle()

    def download(self, item):
        with self.page.expect_download() as download:
            self.choose("Download", item)
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def on_screen(self, x, y):
        """From pixels of the chart."""
        script = "(svg, [x, y]) => new DOMPoint(x, y).matrixTransform(svg.getScreenCTM()).toJSON()"
        point = self.page.locator("#result .overlay").evaluate(script, [x, y])
        return point["x"], point["y"]

    def drag(self, start, *points):
        """From a grip of that name, or from a point, through points of the chart."""
        mouse = self.page.mouse
        if isinstance(start, str):
            self.page.locator(f'[data-grip="{start}"]').hover()
        else:
            mouse.move(*self.on_screen(*start))
        mouse.down()
        for point in points:
            mouse.move(*self.on_screen(*point))
        mouse.up()
        self.settle()

    def lit(self, panel):
        """The box around what is outlined, in pixels of the chart."""
        box = self.page.locator(f"{panel} .light .outline").evaluate(
            "(group) => { const { x, y, width, height } = group.getBBox(); return [x, y, x + width, y + height]; }"
        )
        return tuple(map(round, box))

    @property
    def text(self):
        return self.page.evaluate("ace.edit('editor').getValue()")

    @property
    def picture(self):
        """The file that the result shows."""
        source = self.page.locator("#result .picture img").get_attribute("src")
        return base64.b64decode(source.partition(",")[2])

    def shapes(self, tag):
        return list(ElementTree.fromstring(self.picture).iterfind(f".//{{*}}{tag}"))
