"""`vizc extract CHART.png --read data`."""

import csv
import io
import json
import re
from pathlib import Path

import pytest
from PIL import Image, ImageDraw

from benchmarks import picture_accuracy as accuracy
from benchmarks import picture_tables as tables
from tests.support.model_server import completion
from transpile import api, assist
from transpile.assist import data_reading, estimates
from transpile.assist.picture import as_png
from transpile.core.diagnostics import Span, error
from transpile.spec.guide import guide

SPEC = 'chart "Rents" {\n  data rows: "chart.csv"\n  rect { x ~ Town; y ~ Rent; fill: "teal" }\n}'
SAME = {"differences": [], "chart": None}


def chart(*rents, spec=SPEC):
    rows = [[town, rent] for town, rent in zip(["Ayr", 'Bude, "N"'], rents, strict=True)]
    return {"chart": {"columns": ["Town", "Rent"], "rows": rows, "spec": spec}}


def revised(*rents, **options):
    return {"differences": ["A bar is off"], **chart(*rents, **options)}


def votes(*choices):
    return [{"differences": "", "closer": choice} for choice in choices]


def bars(*rents):
    image = Image.new("RGB", (200, 120), "white")
    for left, rent in zip((20, 110), rents, strict=True):
        ImageDraw.Draw(image).rectangle([left, 110 - rent // 10, left + 70, 110], "teal")
    return as_png(image)


def rents():
    return [float(row["Rent"]) for row in csv.DictReader(Path("out/chart.csv").open())]


@pytest.fixture
def extract(vizc, server):
    Path("chart.png").write_bytes(bars(610, 940))
    return lambda *flags: vizc("extract", "chart.png", "-o", "out", "--read", "data", *flags)


@pytest.fixture
def sketched(monkeypatch):
    """Bars are drawn without a browser."""

    def sketch(code):
        return bars(*(int(re.search(rf"{t}.*?(\d+)", code)[1]) for t in ("Ayr", "Bude")))

    monkeypatch.setattr(data_reading, "drawing", sketch)


def test_words_from_a_picture_are_no_formulas_in_the_table(server, extract, monkeypatch):
    monkeypatch.setattr(data_reading, "drawing", lambda code: bars(1, 2))
    rows = [["=1+1", -3, "@SUM(A1)"], ["+A2", 4, "-"]]
    server.say({"chart": {"columns": ["Town", "Rent", "=B1"], "rows": rows, "spec": SPEC}}, SAME)
    assert extract()[0] == 0
    written = "Town,Rent,'=B1\n'=1+1,-3,'@SUM(A1)\n'+A2,4,-\n"
    assert Path("out/chart.csv").read_text() == written
    assert [row["Town"] for row in api.tables("out/chart.viz").rows("rows")] == ["=1+1", "+A2"]


def test_words_and_values_are_written_and_marked_as_estimates(server, extract):
    server.say(chart(610, 940.5), SAME)
    status, out, err = extract("--json")
    assert status == 0 and "chart.png:1:1: warning: the values are a model's estimates" in err
    assert api.tables("out/chart.viz").rows("rows") == [
        {"Town": "Ayr", "Rent": 610},
        {"Town": 'Bude, "N"', "Rent": 940.5},
    ]
    assert re.search(
        r"// The values are estimates.*\n  data rows", Path("out/chart.viz").read_text()
    )
    assert json.loads(out)["estimated"] and json.loads(out)["rows"][0] == ["Ayr", 610]
    first, second = server.requests
    assert guide().strip() in first.text and "size: [200, 120]" in first.text
    original, ours = second.pictures
    colors = Image.open(io.BytesIO(ours)).getcolors(10**6)
    assert [original] == first.pictures and (0, 128, 128) in [c for n, c in colors if n > 9999]
    assert extract()[0] == 0 and len(server.requests) == 2


def test_the_example_in_the_prompt_needs_no_repair(server, extract, sketched):
    example = re.search(r'^\{"chart".*?\}\}$', estimates._rules(), re.MULTILINE | re.DOTALL)
    server.say(json.loads(example[0]), SAME)
    assert extract()[2].count("warning") == 1 and server.names == ["chart", "comparison"]


@pytest.mark.parametrize(
    "wrong, problem",
    [
        (chart(1, 2, spec=SPEC.replace("~ Rent", "~ Rnet")), r"`Rnet`.*line 3 of chart.viz"),
        (chart(1, 2, spec=SPEC.replace('"chart.csv"', '[{Town: "a", Rent: 1}]')), "must draw"),
        (chart(1, 2, spec=SPEC.replace("Rents", "\x1b[0m")), "control characters"),
        (chart(1, "\ud800"), "surrogate"),
        ({"chart": {"columns": ["a", "a"], "rows": [[1]], "spec": SPEC}}, "own.*\n.*one cell"),
    ],
)
def test_a_mistake_goes_back_to_the_model(server, extract, sketched, wrong, problem):
    server.say(wrong, chart(610, 940), SAME)
    assert extract()[0] == 0 and rents() == [610, 940]
    assert re.search(problem, server.requests[1].parts[-1]["text"])


@pytest.mark.parametrize(
    "line", ['data other: "{}"', 'data other: "../mine.csv"', 'image {{ src: "{}" }}']
)
def test_the_spec_reads_no_other_file_and_repairs_end(server, extract, tmp_path, line):
    (mine := tmp_path / "mine.csv").write_text("private\n1\n")
    server.say(*[chart(1, 2, spec=SPEC.replace("  rect", f"  {line.format(mine)}\n  rect"))] * 3)
    status, _, err = extract()
    assert status == 1 and "in 3 tries" in err and "may read no file but" in err
    assert not list(Path("out").glob("chart.*"))
    assert not any("private" in request.text for request in server.requests)


@pytest.mark.parametrize(
    "choices, kept", [("BA", 610), ("A", 500), ("BB", 500), (["neither"], 500)]
)
def test_a_revision_must_win_in_both_orders(server, extract, sketched, choices, kept):
    server.say(chart(500, 940), revised(610, 940), *votes(*choices))
    assert extract()[0] == 0 and rents() == [kept, 940]
    old, new = bars(500, 940), bars(610, 940)
    shown = [request.pictures[1:] for request in server.requests[2:]]
    assert shown == [[old, new], [new, old]][: len(choices)]


def test_a_plainly_worse_revision_is_dropped_without_asking(server, extract, sketched):
    server.say(chart(600, 940), revised(940, 100))
    assert "dropped" in extract()[2] and rents() == [600, 940]


def test_refining_is_bounded(server, extract, sketched):
    server.say(chart(400, 940))
    for rent in (450, 500, 550):
        server.say(revised(rent, 940), *votes("B", "A"))
    assert extract("--refine")[0] == 0 and rents() == [550, 940]


def test_a_failed_round_leaves_the_best_so_far(server, extract, sketched):
    server.say(chart(400, 940), revised(600, 940), *votes("B", "A"), completion(None, refusal="No"))
    assert "warning: the comparison failed" in extract("--refine")[2] and rents() == [600, 940]


def test_without_a_browser_the_first_reading_stands(server, extract, monkeypatch):
    def absent(code):
        raise error("extra", "drawing needs playwright", Span("vizc"))

    monkeypatch.setattr(data_reading, "drawing", absent)
    server.say(chart(610, 940))
    assert "drawing needs playwright" in extract()[2] and rents() == [610, 940]


def test_other_input_is_refused(server, extract, vizc):
    server.say({"chart": None})
    assert "sees no chart" in extract()[2] and not list(Path("out").glob("chart.*"))
    assert vizc("extract", "a.svg", "-o", "out", "--read", "data")[0] == 2
    with pytest.raises(ValueError, match="values"):
        assist.read_picture(Path("chart.png"), Path("out"), read="values")


def misses(name, columns, rows):
    checks = tables.compare(tables.TABLES[name], [], columns, rows)
    return [check[1:] for check in checks if check[0] == "value" and not accuracy.holds(check)]


def test_values_count_only_under_their_own_names():
    swapped = [["Car", 29], ["Bus", 46], ["Foot", 21.5], ["Ferry", 36]]
    assert misses("donut", ["a", "b"], swapped) == [(46, 29), (29, 46), (4, 36)]
    wide = [["Kelso", 34, 21, 6], ["Brora", 12, 38, 17], ["Nairn", 47, 9, None]]
    assert misses("stacked_bars", ["Farm", "Pears", "Plums", "Figs"], wide) == [(28, None)]
    assert len(misses("dots", ["x", "y"], [[5.2, 14]])) == 10


@pytest.mark.parametrize("known", tables.TABLES.values())
def test_the_benchmarks_charts_compile(known):
    result = api.check(known.spec, data=known.table)
    assert not result.diagnostics


def test_the_benchmark_scores_names_and_values(server, tmp_path, capsys):
    known = tables.TABLES["bars"]
    rows = [["Obar", 412], *known.rows[1:-1], ["Troon", 300]]
    server.say({"chart": {"columns": known.columns, "rows": rows, "spec": known.spec}}, SAME)
    assert accuracy.main(["bars", "--read", "data", "--out", str(tmp_path)]) == 0
    assert re.search(r"name +7 of 8 .*\nvalue +3 of 5 ", capsys.readouterr().out)
