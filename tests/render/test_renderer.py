import io
import json
import sys
from xml.etree import ElementTree

import pytest
from PIL import Image

from tests.support.golden_charts import write_chart
from transpile import api
from transpile.cli import main
from transpile.core.diagnostics import CompileError
from transpile.core.libraries import D3
from transpile.render.renderer import NEEDS, Renderer

BAR_BLUE = (0x4E, 0x79, 0xA7)
FAILING_VEGA_LITE = {
    "data": {"values": [{}]},
    "transform": [{"calculate": "datum.a.b", "as": "c"}],
    "mark": "point",
}


@pytest.fixture
def spec(tmp_path):
    return write_chart(tmp_path / "chart.viz")


@pytest.mark.parametrize("target", NEEDS)
def test_every_form_holds_the_chart_and_is_repeatable(target, spec, vizc_renderer):
    code = api.compile(spec, target).unwrap()
    png, svg, pdf = (vizc_renderer.render(code, target, form) for form in ("png", "svg", "pdf"))
    image = Image.open(io.BytesIO(png)).convert("RGB")
    assert (image.size, image.getpixel((90, 170))) == ((360, 240), BAR_BLUE)
    root = ElementTree.fromstring(svg)
    assert (root.get("width"), root.get("height")) == ("360", "240")
    assert b"Visitors" in svg
    assert pdf.startswith(b"%PDF") and b"CreationDate" not in pdf
    assert vizc_renderer.render(code, target, "svg") == svg


@pytest.mark.parametrize("target", ["d3", "matplotlib"])
def test_the_command_scales_the_picture(target, spec):
    file = spec.with_suffix(".PNG")
    assert main(["render", str(spec), "-t", target, "--scale", "2.5", "-o", str(file)]) == 0
    image = Image.open(file).convert("RGB")
    assert (image.size, image.getpixel((225, 425))) == ((900, 600), BAR_BLUE)


def test_targets_share_a_page_in_either_order(spec, vizc_renderer):
    d3, vega_lite = (api.compile(spec, target).unwrap() for target in ("d3", "vega-lite"))
    with Renderer() as fresh:
        fresh.render(vega_lite, "vega-lite")
        assert fresh.render(d3, "d3") == vizc_renderer.render(d3, "d3")
        assert fresh.versions("d3")["D3"] == D3.version


def test_the_users_matplotlib_settings_do_not_matter(spec, vizc_renderer):
    import matplotlib

    code = api.compile(spec, "matplotlib").unwrap()
    plain = vizc_renderer.render(code, "matplotlib")
    with matplotlib.rc_context({"savefig.bbox": "tight", "font.weight": "bold"}):
        assert vizc_renderer.render(code, "matplotlib") == plain


@pytest.mark.parametrize(
    ("target", "code", "cause"),
    [
        ("d3", "export default () => absent;", "absent is not defined"),
        ("vega-lite", json.dumps(FAILING_VEGA_LITE), "reading 'b'"),
        ("altair", "def chart(): return {}['a']", "KeyError: 'a'"),
        ("matplotlib", "def chart(", "SyntaxError"),
    ],
)
def test_a_script_error_gives_its_cause(target, code, cause, vizc_renderer):
    with pytest.raises(CompileError, match=cause):
        vizc_renderer.render(code, target)


def test_a_character_that_the_font_lacks_is_a_located_warning(spec, capsys):
    write_chart(spec, "Visitors", "\U000f0000")
    assert main(["render", str(spec), "-t", "matplotlib", "-o", f"{spec}.png"]) == 0
    [line] = [line for line in capsys.readouterr().err.splitlines() if "warning" in line]
    assert line.startswith(f"{spec}:") and '"DejaVu Sans" lacks the characters U+F0000' in line


@pytest.mark.skipif(sys.platform == "win32", reason="there is no alarm signal")
def test_endless_python_is_stopped():
    with Renderer(timeout=0.1) as renderer, pytest.raises(CompileError, match="still running"):
        renderer.render("import time\nwhile True: time.sleep(1)", "matplotlib")


def test_a_missing_extra_names_its_command_and_leaves_the_output(spec, monkeypatch, capsys):
    file = spec.with_suffix(".png")
    file.write_text("kept")
    monkeypatch.setitem(sys.modules, "playwright", None)
    assert main(["render", str(spec), "-o", str(file)]) == 1
    assert "pip install 'vizc[render]'" in capsys.readouterr().err
    assert file.read_text() == "kept"


@pytest.mark.parametrize("words", ["-o a.gif", "-o a.png --scale 0", "-o a.png -t ir", ""])
def test_bad_usage(words, spec):
    with pytest.raises(SystemExit, match="2"):
        main(["render", str(spec), *words.split()])
