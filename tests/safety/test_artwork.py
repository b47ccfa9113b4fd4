"""Nothing of an SVG file but its picture reaches the output."""

import base64
import re

import pytest

import transpile

SCRIPTS = """<script>marker()</script>
<a href="javascript:marker()"><rect width="4" height="4" onclick="marker()"/></a>"""
EXTRAS = {
    "plain shapes": '<script>marker()</script><rect id="marker" width="9" height="9" onload="marker()"/>',
    "pixels": SCRIPTS + "<foreignObject><p>marker</p></foreignObject>",
}


def svg(inside, prologue=""):
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9" onload="marker()">'
    return f'{prologue}{opening}<circle cx="4" cy="4" r="4"/>{inside}</svg>'


def compiled(folder, markup, target="d3"):
    (folder / "art.svg").write_text(markup)
    return transpile.compile('chart { image { src: "art.svg"; width: 40 } }', target, folder=folder)


@pytest.mark.parametrize("kind", EXTRAS)
@pytest.mark.parametrize("target", ["d3", "matplotlib", "altair", "vega-lite"])
def test_no_script_is_embedded(tmp_path, kind, target):
    code = compiled(tmp_path, svg(EXTRAS[kind]), target).unwrap()
    assert "marker" not in code
    for content in re.findall(r"base64,([\w+/]{12})", code):
        assert base64.b64decode(content).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("markup", "words"),
    [
        (svg('<image href="other.png"/>'), "refers to `other.png`"),
        (svg('<image href="data:image/svg+xml,a"/>'), "refers to"),
        (svg("&a;", '<!DOCTYPE svg [<!ENTITY a "b">]>'), "entities"),
        (svg("<g>" * 9000 + "</g>" * 9000), "limit"),
        (svg("").replace("0 0 9 9", "0 0 nan 9"), "not a readable"),
        (svg('<rect width="1e308" height="9" transform="scale(9)"/>'), "not a readable"),
        (svg('<rect width="9" height="9" stroke="red" stroke-width="1e999"/>'), "not a readable"),
        (svg('<path d="z t 1 1 a 1 1 0 0 0 5 5"/>'), "not a readable"),
    ],
    ids=["file", "svg", "entity", "depth", "size", "corner", "stroke", "no start"],
)
def test_what_cannot_be_embedded_is_refused(tmp_path, markup, words):
    assert words in compiled(tmp_path, markup).errors[0].message
