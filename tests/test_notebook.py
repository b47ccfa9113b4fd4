"""`show`, `%%viz` and `load`. The first two run in a real kernel."""

import base64
import inspect
import io
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from jupyter_client.manager import start_new_kernel
from PIL import Image

import transpile

ROOT = Path(__file__).parents[1]
BARS = 'chart { size: [300, 200]; rect { x ~ town; y ~ rent; fill: "#ff0000" } }'
RENTS = {"town": ["Ayr", "Bude"], "rent": [300, 900]}


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    """Runs a cell, and gives its outputs by their type."""
    folder = tmp_path_factory.mktemp("kernel")
    env = {**os.environ, "PYTHONPATH": str(ROOT), "IPYTHONDIR": str(folder)}
    env.pop("MPLBACKEND", None)
    manager, client = start_new_kernel(cwd=folder, env=env)

    def run(cell):
        outputs = {}

        def keep(message):
            if message["msg_type"] not in ("status", "execute_input"):
                outputs.setdefault(message["msg_type"], []).append(message["content"])

        client.execute_interactive(cell, output_hook=keep, timeout=120, stop_on_error=False)
        return outputs

    try:
        run(f"import pandas, transpile\nrents = pandas.DataFrame({RENTS})\n%load_ext transpile")
        yield run
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def red_heights(shown):
    picture = Image.open(io.BytesIO(base64.b64decode(shown["data"]["image/png"]))).convert("RGB")
    pixels, rows = picture.load(), range(picture.height)
    heights = (sum(pixels[x, y] == (255, 0, 0) for y in rows) for x in range(picture.width))
    return sorted(set(heights) - {0})


@pytest.mark.parametrize(
    "cell",
    [
        f"transpile.show({BARS!r}, data=rents, native=True)",
        f"transpile.show({BARS!r}, data=rents)",
        f"%%viz rents\n{BARS}",
        "%%viz rents\n" + BARS.replace("rect {", "data all: rents | top(2); rect { from: all;"),
        "%%viz rents\n" + BARS.replace("rect", 'data old: "gone.csv"; rect'),
        "%%viz b=rents\n" + BARS.replace("rect {", "data a: [{n: 1}]; data b: []; rect { from: b;"),
    ],
)
def test_one_picture_shows_the_frames_rows(run, cell):
    outputs = run(cell)
    assert list(outputs) == ["display_data"], outputs
    (shown,) = outputs["display_data"]
    heights = red_heights(shown)
    assert heights[-1] / heights[0] == pytest.approx(3, rel=0.05)
    assert shown["metadata"]["image/png"]["width"] == 300


def test_the_users_own_plots_still_show(run):
    run(f"%%viz rents --native\n{BARS}")
    assert len(run("import matplotlib.pyplot as plt\nplt.plot([1, 2]);")["display_data"]) == 1


def test_a_live_chart_draws_with_no_network(run, browser):
    (shown,) = run(f"%%viz rents --target d3\n{BARS}")["display_data"]
    with browser.context.browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(shown["data"]["text/html"])
        bars = page.frame_locator("iframe").locator("rect[fill='#ff0000'], [fill='#ff0000'] rect")
        low, high = (bars.nth(n).bounding_box()["height"] for n in range(2))
    assert high / low == pytest.approx(3, rel=0.01)


def test_messages_point_into_the_cell(run):
    (failure,) = run("%%viz rents\nchart {\n  rect { x ~ twon; y ~ rent }\n}")["error"]
    head, line, carets = failure["traceback"]
    assert ":3:14: error:" in head and "`town`" in head
    assert line[carets.index("^") :].startswith("twon")
    warned = run("%%viz rents\nchart { rect { x ~ town; y ~ rent; where: rent < 0 } }")
    assert "warning:" in warned["stream"][0]["text"] and warned["display_data"]
    said = "".join(part["text"] for part in run(f"%%viz rnets\n{BARS}")["stream"])
    assert "did you mean `rents`" in said and "usage: %%viz" in said


def test_load_gives_the_function():
    chart = transpile.load(BARS, "matplotlib", native=True, data=RENTS)
    figure = chart({"town": ["Cork"], "rent": [7]})
    assert [bar.get_height() for bar in figure.axes[0].patches] == [7]
    assert inspect.getsource(chart).startswith("def chart(")
    assert transpile.load(BARS, "altair", native=True, data=RENTS)().mark.type == "bar"
    with pytest.warns(UserWarning, match="warning:"):
        transpile.load(BARS.replace("fill", "where: rent < 0; fill"), data=RENTS)
    with pytest.raises(transpile.CompileError, match="`twon`"):
        transpile.load(BARS.replace("town", "twon"), data=RENTS)
    with pytest.raises(ValueError, match="not `d3`"):
        transpile.load(BARS, "d3")


def test_a_plain_compile_imports_none_of_this():
    code = "import sys, transpile; transpile.compile('chart { circle {} }').unwrap(); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert "transpile.api" in done.stdout
    assert not re.search("notebook|IPython|pandas", done.stdout)
