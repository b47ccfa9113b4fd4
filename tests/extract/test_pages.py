"""Pages draw known rows with D3; extraction must give those rows back exactly."""

import json
import threading
from dataclasses import replace
from datetime import UTC, datetime
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from transpile.core.diagnostics import CompileError
from transpile.extract import extract
from transpile.extract.closeness import compared, compile_extraction
from transpile.extract.pages import read_page
from transpile.restyle.holes import with_holes

FRUIT = [
    {"fruit": "Apple", "kilos": 1234.567, "farm": "North"},
    {"fruit": "Pear", "kilos": 310.001, "farm": "South"},
    {"fruit": "Plum", "kilos": 877.25, "farm": "North"},
    {"fruit": "Fig", "kilos": 502.125, "farm": "South"},
]
SETUP = """
const svg = d3.select("body").append("svg").attr("width", 400).attr("height", 260);
const axes = (x, y) => {
  svg.append("g").attr("transform", "translate(0,220)").call(d3.axisBottom(x).ticks(4));
  svg.append("g").attr("transform", "translate(50,0)").call(d3.axisLeft(y).ticks(4));
};
const join = (tag, data) => svg.append("g").selectAll(tag).data(data).join(tag);
"""
BARS = """
const x = d3.scaleBand(rows.map((d) => d.fruit), [50, 380]).padding(0.2);
const y = d3.scaleLinear([0, 1400], [220, 20]);
axes(x, y);
const bars = join("rect", rows).attr("x", (d) => x(d.fruit)).attr("width", x.bandwidth());
const grow = (b) => b.attr("y", (d) => y(d.kilos)).attr("height", (d) => 220 - y(d.kilos));
"""


@pytest.fixture
def read(tmp_path, browser):
    def run(script, rows=FRUIT, head='<script src="d3.min.js"></script>', tag="script", **options):
        page = tmp_path / "page.html"
        page.write_text(f"{head}<body><{tag}>const rows = {json.dumps(rows)};{script}</script>")
        return extract(page, browser=browser, **{"compare": False, **options})

    return run


def test_bars_give_their_rows_after_a_transition_with_d3_from_a_cdn(read):
    head = '<script src="https://cdn.example/npm/d3@7"></script>'
    found = read(SETUP + BARS + "grow(bars.transition().duration(300))", head=head, compare=True)
    assert (found.kind, found.rows, found.warnings) == ("bar", FRUIT, ())
    kinds = {(m.channel, m.field, m.kind) for m in found.mappings}
    assert kinds == {("x", "fruit", "categorical"), ("y", "kilos", "linear")}
    assert found.closeness > 0.9


def test_a_module_that_loads_a_csv_beside_it(read, tmp_path):
    lines = "".join(f"{row['fruit']},{row['kilos']}\n" for row in FRUIT)
    (tmp_path / "my fruit.csv").write_text("fruit,kilos\n" + lines)
    load = 'rows.push(...(await d3.csv("my fruit.csv")));'
    script = 'import * as d3 from "https://cdn.example/npm/d3@7/+esm";' + load + SETUP + BARS
    found = read(script + "grow(bars)", rows=[], head="", tag='script type="module"')
    assert found.rows == [{"fruit": row["fruit"], "kilos": row["kilos"]} for row in FRUIT]


def test_a_stack_of_wide_rows_gives_long_ones_with_the_names_of_the_series(read):
    wide = [{"town": "Ayr", "tea": 0.1, "jam": 0.7}, {"town": "Rye", "tea": 0.35, "jam": 0.2}]
    script = """
    const x = d3.scaleBand(["Ayr", "Rye"], [50, 380]).padding(0.2);
    const y = d3.scaleLinear([0, 1], [220, 20]);
    axes(x, y);
    join("g", d3.stack().keys(["tea", "jam"])(rows)).attr("fill", (d, i) => d3.schemeDark2[i])
      .selectAll("rect").data((d) => d).join("rect").attr("x", (d) => x(d.data.town))
      .attr("width", x.bandwidth()).attr("y", (d) => y(d[1])).attr("height", (d) => y(d[0]) - y(d[1]))
    """
    found = read(SETUP + script, wide)
    cells = {(row["town"], row["series"], row["value"]) for row in found.rows}
    assert cells == {(row["town"], key, row[key]) for row in wide for key in ("tea", "jam")}
    assert len(found.rows[0]) == 3 and compile_extraction(found).ok


def test_curved_lines_over_dates(read):
    rows = [
        {"site": site, "day": f"2024-0{month}-01", "level": round(base + month**1.37, 4)}
        for site, base in (("weir", 1), ("ford", 6))
        for month in range(1, 7)
    ]
    script = """
    rows.forEach((d) => (d.day = new Date(d.day)));
    const x = d3.scaleUtc(d3.extent(rows, (d) => d.day), [50, 380]);
    const y = d3.scaleLinear([0, 20], [220, 20]);
    axes(x, y);
    const line = d3.line((d) => x(d.day), (d) => y(d.level)).curve(d3.curveMonotoneX);
    join("path", d3.groups(rows, (d) => d.site).map(([name, values]) => ({ name, values })))
      .attr("fill", "none").attr("stroke", (d, i) => d3.schemeDark2[i]).attr("d", (d) => line(d.values))
    """
    dated = [{**r, "day": datetime.fromisoformat(r["day"]).replace(tzinfo=UTC)} for r in rows]
    assert read(SETUP + script, rows).rows == dated


def test_a_pie_gives_amounts_and_not_shares(read):
    script = """join("path", d3.pie().sort(null).value((d) => d.kilos)(rows))
      .attr("transform", "translate(200,130)").attr("fill", (d, i) => d3.schemeDark2[i])
      .attr("d", d3.arc().innerRadius(0).outerRadius(100))"""
    found = read(SETUP + script, compare=True)
    assert (found.kind, found.rows) == ("pie", FRUIT)
    assert found.closeness > 0.95


def test_without_axes_every_kind_of_mapping_is_found_from_the_data(read):
    script = """
    const g = join("g", rows).attr("transform", (d, i) => `translate(10,${20 + 30 * i})`);
    g.append("rect").attr("height", 24).attr("width", (d) => d.kilos / 5)
      .attr("fill", (d) => (d.farm == "North" ? "teal" : "orange"));
    g.append("text").attr("x", (d) => d.kilos / 5 + 4).attr("y", 16).text((d) => `(${d.fruit})`);
    """
    found = read(SETUP + script, compare=True)
    assert (found.kind, found.rows) == ("bar", FRUIT)
    assert {(m.mark, m.channel, m.field, m.kind) for m in found.mappings} >= {
        ("rect", "width", "kilos", "linear"),
        ("rect", "y", "", "order"),
        ("rect", "fill", "farm", "categorical"),
        ("text", "text", "fruit", "text"),
    }
    assert found.closeness > 0.95


def test_one_of_several_charts_is_picked(read):
    half = "rows.forEach((d) => (d.kilos /= 2));"
    own = "rows.splice(0, 4, ...rows.map((d) => ({ ...d })));"
    script = f"{{{SETUP}{BARS}grow(bars)}}{own}{half}{{{SETUP}{BARS}grow(bars)}}"
    first = read(script)
    assert first.rows == FRUIT and "first of the page's 2 charts" in first.warnings[0]
    assert [row["kilos"] for row in read(script, chart=2).rows] == [r["kilos"] / 2 for r in FRUIT]
    with pytest.raises(CompileError, match="--chart 3: this page has charts 1 to 2"):
        read(script, chart=3)


def test_a_page_reaches_no_server_and_no_file_outside_its_folder(tmp_path, browser):
    asked = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    server = HTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, daemon=True).start()
    host = f"127.0.0.1:{server.server_port}"
    (tmp_path / "rows.json").write_text(json.dumps(FRUIT))
    (folder := tmp_path / "site").mkdir()
    (folder / "link.json").symlink_to(tmp_path / "rows.json")
    (page := folder / "page.html").write_text(
        f"""<script src="d3.js"></script><body><img src="http://{host}/logo.png"><script>
        new WebSocket("ws://{host}/live");
        Promise.any(["http://{host}/rows.json", "../rows.json", "link.json"].map((u) => d3.json(u)))
          .then((rows) => {{ {SETUP}{BARS}grow(bars) }})</script>"""
    )
    try:
        with pytest.raises(CompileError, match=r"draws no SVG chart.*`link.json` is not in"):
            extract(page, browser=browser)
    finally:
        server.shutdown()
        server.server_close()
    assert asked == []


def test_holes_make_a_program_for_any_columns(read, browser):
    code = with_holes(read(SETUP + BARS + "grow(bars)"))
    assert '{ fruit: "??", kilos: "??" }' in code and "Apple" not in code
    assert "Plot.barY(table" in code and code.count("\n") < 45
    with pytest.raises(CompileError, match=r'no column "\?\?"'):
        browser.draw(code, FRUIT)
    code = code.replace('fruit: "??"', 'fruit: "pet"').replace('kilos: "??"', 'kilos: "age"')
    browser.draw(code, [{"pet": "Cat", "age": 4}, {"pet": "Dog", "age": 8}])
    bars = "[...document.querySelectorAll('[aria-label=bar] rect')].map((r) => r.getBBox().height)"
    short, tall = browser.page.evaluate(bars)
    assert short > 80 and tall == pytest.approx(2 * short, abs=1)


def test_holes_for_dates_write_thousands_in_full(read, browser):
    script = """
    const days = rows.map((d, i) => ({ day: new Date(Date.UTC(2024, i, 1)), kilos: d.kilos }));
    const x = d3.scaleUtc(d3.extent(days, (d) => d.day), [50, 380]);
    const y = d3.scaleLinear([0, 1400], [220, 20]);
    axes(x, y);
    svg.append("path").datum(days).attr("d", d3.area((d) => x(d.day), 220, (d) => y(d.kilos)));
    """
    code = with_holes(read(SETUP + script))
    code = code.replace('day: "??"', 'day: "When"').replace('kilos: "??"', 'kilos: "Sold"')
    browser.draw(code, [{"When": "2001", "Sold": "500"}, {"When": "2005-01-01", "Sold": "3000"}])
    labels = browser.page.evaluate("[...d3.selectAll('text')].map((text) => text.textContent)")
    assert {"2003", "3,000"} <= set(labels)


def test_other_tick_labels_lower_the_closeness(read, browser, tmp_path):
    found = read(SETUP + BARS + "grow(bars)")
    source = read_page(tmp_path / "page.html", browser).picture
    assert compared(found, source, browser).closeness > 0.95
    texts = [replace(t, text=t.text + "0" * t.text[0].isdigit()) for t in found.labels]
    other = compared(replace(found, labels=tuple(texts)), source, browser)
    assert other.closeness < 0.8 and "3 of the 7 labels differ" in other.warnings[0]
