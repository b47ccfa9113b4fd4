"""The React component in a Vite app, and the `html` page, in a window that changes."""

import subprocess

import pytest
from playwright.sync_api import expect

import transpile
from tests.support import npm


def spec(body):
    rows = "[{id: 0, n: 1}, {id: 1, n: 5}, {id: 2, n: 9}]"
    return f"chart {{ size: [400, 200]; margin: [20, 50, 30, 50]; data t: {rows}\n{body} }}"


DOTS = "circle { x ~ id { domain: [-1, 3] }; y ~ n; r: 6; opacity: if(selected(pick), 1, 0.2) }"
CHARTS = {
    "Clicked.tsx": spec("select pick { on: click; by: id }\n" + DOTS),
    "Brushed.tsx": spec("select pick { on: brush; along: x }\n" + DOTS),
    "Zoomed.jsx": spec("zoom: x\ncircle { x ~ id; y ~ n; tooltip: [n] }"),
}
APP = """
import { useState } from "react";
import Brushed from "./Brushed";
import Clicked from "./Clicked";
import Zoomed from "./Zoomed";

export default function App() {
  const [told, setTold] = useState([]);
  const [{ gone, ...props }, setProps] = useState({});
  globalThis.setProps = setProps;
  const tell = (value) => setTold((before) => [...before, value.pick.map((d) => d.id).join("+")]);
  const rows = [0, 1, 2].map((id) => ({ id, n: 1 + 4 * id }));
  // The brushed chart's rows change each time that it tells of a selection.
  const changing = rows.map((d) => ({ ...d, version: told.length }));
  return (
    <>
      <Clicked className="clicked" data={rows} onSelect={tell} {...props} />
      <Brushed className="brushed" data={changing} onSelect={tell} />
      {gone || <Zoomed className="zoomed" />}
      <output>{told.join(" ")}</output>
    </>
  );
}
"""
FILES = {
    "App.jsx": APP,
    "index.html": '<body style="margin: 0"><div id="root"><!--app--></div>'
    '<script type="module" src="/client.jsx"></script>',
    "client.jsx": """
        import { StrictMode } from "react";
        import { hydrateRoot } from "react-dom/client";
        import App from "./App";
        hydrateRoot(document.getElementById("root"), <StrictMode><App /></StrictMode>);""",
    "server.jsx": """
        import { renderToString } from "react-dom/server";
        import App from "./App";
        process.stdout.write(renderToString(<App />));""",
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = npm.project(tmp_path_factory.mktemp("app"))
    for name, text in CHARTS.items():
        code = transpile.compile(text, "react", destination=name).unwrap()
        (folder / name).write_text(code, encoding="utf-8")
    for name, text in FILES.items():
        (folder / name).write_text(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NODE_ENV", "development")  # Or StrictMode would do nothing.
        for arguments in (["--minify", "false"], ["--ssr", "server.jsx", "--outDir", "server"]):
            done = npm.run(folder, "vite", "build", *arguments)
            assert done.returncode == 0, done.stderr
    markup = subprocess.check_output(["node", folder / "server/server.js"], text=True)
    index = folder / "dist/index.html"
    index.write_text(index.read_text().replace("<!--app-->", markup))
    return folder / "dist"


@pytest.fixture
def page(browser):
    with browser.context.new_page() as page:
        faults = []
        page.on("pageerror", lambda error: faults.append(error.message))
        page.on("console", lambda m: m.type in ("error", "warning") and faults.append(m.text))
        page.set_viewport_size({"width": 500, "height": 700})
        yield page
        assert faults == []


@pytest.fixture
def app(page, site):
    def serve(route):
        route.fulfill(path=site / route.request.url.removeprefix("http://app.test/"))

    page.route("**/*", serve)
    page.goto("http://app.test/index.html")
    expect(page.locator("svg")).to_have_count(3)
    return page


def resize(page, width, drawn=None, svg="svg"):
    page.set_viewport_size({"width": width, "height": 700})
    expect(page.locator(svg).first).to_have_attribute("width", str(drawn or width))


def lit(page, holder):
    script = "(dots) => dots.map((dot) => dot.getAttribute('fill-opacity') === '1')"
    return page.locator(f"{holder} .circle circle").evaluate_all(script)


def test_a_server_keeps_the_charts_places(site):
    assert (site / "index.html").read_text().count("min-height:200px") == 3


def test_a_click_is_told_once_and_outlasts_a_render_and_a_resize(app):
    app.evaluate("window.first = document.querySelector('.clicked svg')")
    app.locator(".clicked circle").nth(1).click()
    expect(app.locator("output")).to_have_text("1")
    assert app.evaluate("first.isConnected")
    resize(app, 700)
    assert lit(app, ".clicked") == [False, True, False]
    assert app.evaluate("document.activeElement === document.querySelector('.clicked svg')")
    expect(app.locator("output")).to_have_text("1")


def test_props_change_the_chart_and_its_selection(app):
    app.locator(".clicked circle").nth(1).click()
    app.evaluate("setProps({ width: 450 })")
    expect(app.locator(".clicked svg")).to_have_attribute("width", "450")
    assert lit(app, ".clicked") == [False, True, False]
    app.evaluate("setProps({ pick: [2], data: [2, 0].map((id) => ({ id, n: 1 })) })")
    expect(app.locator(".clicked circle")).to_have_count(2)
    assert lit(app, ".clicked") == [True, False]


def test_a_brush_goes_on_while_its_rows_change_and_outlasts_a_resize(app):
    # The dots are at x = 150, 250 and 350, in the second chart from the top.
    app.mouse.move(100, 300)
    app.mouse.down()
    app.mouse.move(200, 300, steps=3)
    expect(app.locator("output")).to_have_text("0")
    app.mouse.move(300, 300, steps=3)
    app.mouse.up()
    expect(app.locator("output")).to_have_text("0 0+1")
    resize(app, 900, svg=".brushed svg")
    assert lit(app, ".brushed") == [True, True, False]
    assert float(app.locator(".brush").get_attribute("width")) == pytest.approx(400)


def test_a_zoom_outlasts_a_resize_and_a_tooltip_goes_with_its_chart(app):
    state = "document.querySelector('.zoomed svg').state.zoom_x"
    app.locator(".zoomed .circle circle").nth(1).hover()
    app.mouse.wheel(0, -500)
    app.wait_for_function(f"{state}.length")
    resize(app, 700, svg=".zoomed svg")
    assert app.evaluate(state) == pytest.approx([0.5, 1.5], abs=0.02)
    app.locator(".zoomed .circle circle").nth(1).hover()
    expect(app.get_by_role("tooltip")).to_have_text("n: 5")
    app.evaluate("setProps({ gone: true })")
    expect(app.get_by_role("tooltip")).to_have_count(0)


def opened(page, folder, text, **options):
    code = transpile.compile(text, "html", **options).unwrap()
    (folder / "chart.html").write_text(code, encoding="utf-8")
    page.goto((folder / "chart.html").as_uri())


def test_a_page_follows_its_window_within_limits_and_keeps_a_selection(page, tmp_path):
    opened(page, tmp_path, CHARTS["Clicked.tsx"])
    page.locator("circle").first.click()
    for window, drawn in [(748, 700), (1500, 800), (398, 350), (200, 320)]:
        resize(page, window, drawn)
        assert page.locator("svg").bounding_box()["width"] == min(drawn, window - 48)
    assert lit(page, "body") == [True, False, False]


@pytest.mark.parametrize("setting", ["size: auto", "size: [400, 200]", "fit: content"])
def test_a_drawing_with_a_size_of_its_own_keeps_it(setting, page, tmp_path):
    drawing = f"chart {{ {setting}; rect {{ x: 0; y: 0; width: 390; height: 90 }} }}"
    opened(page, tmp_path, drawing)
    own = page.evaluate("document.querySelector('svg').getAttribute('viewBox')")
    for width in (1400, 340):
        page.set_viewport_size({"width": width, "height": 700})
        page.evaluate(
            "async () => { for (const _ of 'abc') await new Promise(requestAnimationFrame) }"
        )
        assert page.evaluate("document.querySelector('svg').getAttribute('viewBox')") == own


def test_frames_side_by_side_keep_the_room_between_them(page, tmp_path):
    dots = "circle { x ~ id; y ~ n }"
    opened(page, tmp_path, spec(f"frame {{ width: 40%; {dots} }}\nframe {{ x: 60%; {dots} }}"))
    resize(page, 748, 700)
    resize(page, 380, 400)


def test_a_page_without_rows_says_what_is_wrong_and_then_draws(page, tmp_path):
    opened(page, tmp_path, CHARTS["Clicked.tsx"], embed=False)
    for text, dots in [("id,n\n1,2", 1), ("id\n1", 0), ("id,n\n1,2\n2,3", 2)]:
        file = {"name": f"{dots}.csv", "mimeType": "text/csv", "buffer": text.encode()}
        page.locator("input").set_input_files(file)
        expect(page.locator("circle")).to_have_count(dots)
        assert ('no column "n"' in page.locator("output").text_content()) == (dots == 0)


def test_a_chart_leaves_a_page_its_classes_and_its_shortcuts(page, tmp_path):
    opened(page, tmp_path, CHARTS["Clicked.tsx"])
    page.evaluate("document.body.className = 'interactive'")
    page.locator("circle").first.click()
    page.locator("svg").click(position={"x": 5, "y": 5})
    assert lit(page, "body") == [True, True, True]
    press = """(svg, altKey) => svg.dispatchEvent(
      new KeyboardEvent("keydown", { key: "ArrowLeft", altKey, cancelable: true }))"""
    assert [page.locator("svg").evaluate(press, alt) for alt in (True, False)] == [True, False]
