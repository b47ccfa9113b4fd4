"""Pages in the idioms of D3's gallery bind layouts, pixels and groups rather than plain rows."""

import json
from datetime import UTC, datetime

import pytest

import transpile
from transpile.extract import extract
from transpile.restyle import restyle

SALES = [
    {"shop": shop, "day": f"{year}-01-01", "sold": sold}
    for shop, counts in (("Ash", (31.5, 12, 44.25, 20)), ("Elm", (8, 27.125, 15, 39)))
    for year, sold in enumerate(counts, 2001)
]
DATED = [{**row, "day": datetime.fromisoformat(row["day"]).replace(tzinfo=UTC)} for row in SALES]
SETUP = """
rows.forEach((d) => d.day && (d.day = new Date(d.day)));
const svg = d3.select("body").append("svg").attr("width", 400).attr("height", 260);
const [across, up] = [[50, 380], [220, 20]];
const bottom = (axis) => svg.append("g").attr("transform", "translate(0,220)").call(axis);
const left = (axis) => svg.append("g").attr("transform", "translate(50,0)").call(axis);
const join = (tag, data) => svg.append("g").selectAll(tag).data(data).join(tag);
"""
OVER_TIME = """
const x = d3.scaleUtc(d3.extent(rows, (d) => d.day), across), y = d3.scaleLinear([0, 60], up);
bottom(d3.axisBottom(x).ticks(3));
left(d3.axisLeft(y).ticks(3)).append("text").attr("y", 12).attr("fill", "black").text("Sold");
"""
WITHOUT_SCALES = """
svg.selectAll("g").each(function () { delete this.__axis; });
svg.selectAll(".tick, .tick *").datum(null);
"""
"""As if the axes were drawn by hand, which leaves only their labels to go by."""
BOTH_WAYS = pytest.mark.parametrize("last", ["", WITHOUT_SCALES], ids=["d3 axes", "own axes"])


@pytest.fixture
def page(tmp_path):
    def write(script, rows=SALES):
        file = tmp_path / "page.html"
        head = '<script src="d3.js"></script><body>'
        file.write_text(f"{head}<script>const rows = {json.dumps(rows)};{SETUP}{script}</script>")
        return file

    return write


def cells(rows, *columns):
    return [tuple(row[column] for column in columns) for row in rows]


@BOTH_WAYS
def test_a_stack_over_an_index_by_date_keeps_its_dates(page, browser, last):
    script = """
    const series = d3.stack().keys(["Ash", "Elm"]).value(([, day], key) => day.get(key).sold)(
      d3.index(rows, (d) => d.day, (d) => d.shop));
    join("path", series).attr("fill", (d, i) => d3.schemeDark2[i])
      .attr("d", d3.area((d) => x(d.data[0]), (d) => y(d[0]), (d) => y(d[1])));
    """
    found = extract(page(OVER_TIME + script + last), browser=browser)
    assert cells(found.rows, "shop", "day", "sold") == cells(DATED, "shop", "day", "sold")
    assert found.kind == "area" and found.closeness > 0.95


@BOTH_WAYS
def test_points_that_are_bound_as_pixels_come_back_as_values(page, browser, last):
    script = """
    const points = rows.map((d) => [x(d.day), y(d.sold), d.shop]);
    join("path", d3.group(points, (d) => d[2]).values())
      .attr("fill", "none").attr("stroke", "teal").attr("d", d3.line());
    """
    found = extract(page(OVER_TIME + script + last), browser=browser, compare=False)
    wanted = [row["sold"] for row in SALES]
    assert [row["sold"] for row in found.rows] == (
        pytest.approx(wanted, abs=0.3) if last else wanted
    )
    assert any("read from the picture" in warning for warning in found.warnings) == bool(last)


@BOTH_WAYS
def test_a_label_belongs_to_its_row_and_not_to_the_nearest_dot(page, browser, last):
    rows = [{"name": f"No. {n}", "a": 10 + 9 * n, "b": 30 + n % 2} for n in range(5)]
    script = """
    const x = d3.scaleLinear([0, 100], across), y = d3.scaleLinear([0, 60], up);
    bottom(d3.axisBottom(x)), left(d3.axisLeft(y));
    join("circle", rows).attr("cx", (d) => x(d.a)).attr("cy", (d) => y(d.b)).attr("r", 3);
    join("text", rows).attr("x", (d) => x(d.a) + 11).attr("y", (d) => y(d.b) + 3)
      .attr("font-size", 9).text((d) => d.name.toUpperCase());
    """
    found = extract(page(script + last, rows), browser=browser, compare=False)
    assert cells(found.rows, "a", "label") == [(row["a"], row["name"].upper()) for row in rows]


@BOTH_WAYS
def test_ticks_in_other_units_are_written_as_they_were(page, browser, last):
    rows = [{"letter": "E", "share": 0.127}, {"letter": "T", "share": 0.09056}]
    script = """
    const x = d3.scaleBand(["E", "T"], across).padding(0.1), y = d3.scaleLinear([0, 0.14], up);
    bottom(d3.axisBottom(x)), left(d3.axisLeft(y).ticks(6).tickFormat((d) => (d * 100).toFixed()));
    join("rect", rows).attr("x", (d) => x(d.letter)).attr("width", x.bandwidth())
      .attr("y", (d) => y(d.share)).attr("height", (d) => y(0) - y(d.share));
    """
    found = extract(page(script + last, rows), browser=browser)
    assert cells(found.rows, "letter", "share") == cells(rows, "letter", "share")
    assert ">12<" in browser.markup() and ">0.12<" not in browser.markup()


def test_a_dot_plot_of_nested_groups_is_restyled_with_its_ranges(page, browser, tmp_path):
    script = """
    const x = d3.scaleLinear([0, 50], across), y = d3.scalePoint(["Ash", "Elm"], [20, 220]).padding(1);
    bottom(d3.axisBottom(x));
    const g = join("g", d3.group(rows, (d) => d.shop)).attr("transform", ([k]) => `translate(0,${y(k)})`);
    const end = (pick) => ([, some]) => x(pick(some, (d) => d.sold));
    g.append("line").attr("stroke", "#aaaaaa").attr("x1", end(d3.min)).attr("x2", end(d3.max));
    g.selectAll("circle").data(([, some]) => some).join("circle").attr("cx", (d) => x(d.sold)).attr("r", 4);
    g.append("text").attr("x", end(d3.min)).attr("dx", -6).attr("text-anchor", "end").text(([k]) => k);
    """
    (data := tmp_path / "runs.csv").write_text("team,pace\nA,1\nA,3\nB,2\nB,8\nC,4\nC,5\n")
    spec = restyle(page(script), data, ["pace", "team"], browser=browser).spec
    browser.draw(transpile.compile(spec, "d3").unwrap())
    boxes = """(selector) => [...d3.selectAll(selector)].map((node) => node.getBoundingClientRect())
      .map((box) => [box.left, box.right, (box.top + box.bottom) / 2].map(Math.round))"""
    dots = [((a + b) / 2, y) for a, b, y in browser.page.evaluate(boxes, "circle")]
    ranges = browser.page.evaluate(boxes, "line[stroke='#aaaaaa'], [stroke='#aaaaaa'] line")
    assert len({y for _, y in dots}) == 3
    assert ranges == [
        pytest.approx([a[0], b[0], a[1]], abs=1) for a, b in zip(dots[::2], dots[1::2], strict=True)
    ]


def test_an_area_with_no_bound_data_is_read_through_the_scales(page, browser):
    rows = [{"day": f"2023-03-{day:02}", "sold": round(day**1.3, 2)} for day in range(2, 20)]
    script = """
    svg.append("path").attr("d", d3.area((d) => x(d.day), y(0), (d) => y(d.sold))(rows));
    """
    found = extract(page(OVER_TIME + script, rows), browser=browser, compare=False)
    read = [(row["date"].date().isoformat(), row["sold"]) for row in found.rows]
    assert read == cells(rows, "day", "sold") and "no data is bound" in found.warnings[0]


def test_candles_on_a_band_with_few_ticks_are_one_row_each(page, browser):
    prices = [(20, 26), (27, 23), (22, 31), (33, 30), (29, 40), (41, 36)]
    rows = [
        {"at": f"d{n}", "open": a, "close": b, "low": min(a, b) - 2.5, "high": max(a, b) + n}
        for n, (a, b) in enumerate(prices)
    ]
    script = """
    const x = d3.scalePoint(rows.map((d) => d.at), across).padding(1);
    const y = d3.scaleLinear([10, 50], up);
    bottom(d3.axisBottom(x).tickValues(["d0", "d3"])), left(d3.axisLeft(y).ticks(4));
    const g = join("g", rows).attr("transform", (d) => `translate(${x(d.at)},0)`);
    const rule = (a, b) => g.append("line").attr("y1", (d) => y(d[a])).attr("y2", (d) => y(d[b]));
    rule("low", "high").attr("stroke", "black");
    rule("open", "close").attr("stroke-width", 20)
      .attr("stroke", (d) => (d.open > d.close ? "red" : "green"));
    """
    found = extract(page(script, rows), browser=browser)
    assert (found.rows, found.warnings) == (rows, ()) and found.closeness > 0.9


def test_a_legend_beside_the_marks_is_not_taken_for_their_labels(page, browser):
    script = """
    const colour = d3.scaleOrdinal(d3.schemeDark2);
    join("circle", rows).attr("cx", (d) => x(d.day)).attr("cy", (d) => y(d.sold)).attr("r", 3)
      .attr("fill", (d) => colour(d.shop));
    const g = join("g", ["Ash", "Elm"])
      .attr("transform", (d, i) => `translate(340,${20 + 16 * i})`);
    g.append("rect").attr("width", 10).attr("height", 10).attr("fill", colour);
    g.append("text").attr("x", 14).attr("y", 9).attr("font-size", 10).text((d) => d);
    """
    found = extract(page(OVER_TIME + script), browser=browser, compare=False)
    assert (found.rows, found.warnings) == (DATED, ())
    assert "legend fill {" in found.viz() and "text {" not in found.viz()
