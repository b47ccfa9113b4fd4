"""An uploaded table: how it is read, how it is bound to a design, and the charts offered for it."""

import io

import pytest

from transpile import api
from transpile.evaluate import evaluate

SALES = b"Region,Product,Revenue,Cost\nN,a,10,3\nS,a,20,5\nE,a,14,9\nN,b,11,2\nS,b,25,7\nE,b,8,1\n"
BARS = 'chart { data t: [{k: "a", v: 1}, {k: "b", v: 2}]; rect { x ~ k; y ~ v } }'


def drawn(client, folder, draft):
    client("save", draft=draft, name="a.viz", seen={}, overwrite=True)
    assert api.check(folder / "a.viz", root=folder).ok
    return evaluate(api.build(folder / "a.viz", root=folder))


def rows(client, draft):
    return client("table_page", draft=draft)["rows"]


def answered(client, upload, *labels):
    """With the answers whose labels start so."""
    questions = client("inspect_upload", draft=BARS, upload=upload)["questions"]
    offers = [(q["key"], *answer) for q in questions for answer in q["answers"]]
    answers = {key: value for key, value, label in offers if label.startswith(labels)}
    assert len(answers) == len(labels)
    return {**upload, "answers": answers}


@pytest.mark.parametrize(
    "name", ["charts/radar.viz", "charts/bubbles.viz", "charts/stacked_bars.viz"]
)
def test_the_usual_way_keeps_nothing_of_the_old_rows(client, folder, name):
    draft, upload = client("open_example", name=name)["draft"], client.upload("s.csv", SALES)
    assert client("inspect_upload", draft=draft, upload=upload)["ways"][0] == "restyle"
    draft = client("restyle", draft=draft, upload=upload)["draft"]
    assert client("preview", draft=draft, target="d3")["diagnostics"] == []
    labels = drawn(client, folder, draft).labels
    assert {"N", "S", "E", "a", "b"} <= set(labels) and "loaves" not in " ".join(labels).lower()


@pytest.mark.parametrize(("town", "way"), [("Saltmere", "replace"), ("Elsewhere", "restyle")])
def test_a_chart_stays_as_it_is_only_for_rows_that_fit_it(client, town, way):
    draft = client("open_example", name="charts/radar.viz")["draft"]
    content = "town,topic,score\n" + "".join(f"{town},{topic},4\n" for topic in "xyz")
    upload = client.upload("t.csv", content.encode())
    assert client("inspect_upload", draft=draft, upload=upload)["ways"][0] == way


def test_a_replaced_table_gives_its_names_to_the_axes(client, folder):
    draft = client("open_example", name="charts/stacked_bars.viz")["draft"]
    columns = {"day": "Region", "bread": "Product", "loaves": "Revenue"}
    upload = client.upload("s.csv", SALES)
    draft = client("replace_table", draft=draft, upload=upload, table="sales", columns=columns)
    labels = drawn(client, folder, draft["draft"]).labels
    assert "sum of Revenue" in labels and "sum of loaves" not in labels


@pytest.mark.parametrize("call", ["restyle", "replace_table"])
def test_how_one_file_was_read_has_no_bearing_on_the_next(client, call):
    more = {"table": "t", "columns": {}} if call == "replace_table" else {}
    first = answered(client, client.upload("a.csv", b'k,v\na,"1,125"\nb,"2,250"\n'), "Decimal c")
    draft = client(call, draft=BARS, upload=first, **more)["draft"]
    assert rows(client, draft) == [["a", "1.125"], ["b", "2.25"]]
    second = client.upload("b.csv", b"k,v\nc,1.125\nd,3.375\n")
    draft = client(call, draft=draft, upload=second, **more)["draft"]
    assert rows(client, draft) == [["c", "1.125"], ["d", "3.375"]]


@pytest.mark.parametrize("guides", [False, True])
def test_a_revis_chart_can_get_guides(client, folder, guides):
    draft = client("open_example", name="revis/harvest.json")["draft"]
    upload = client.upload("s.csv", SALES)
    found = client("inspect_upload", draft=draft, upload=upload)
    assert found["takes_guides"] and found["ways"][0] == "restyle"
    columns = {"group": "Region", "item": "Product", "value": "Revenue"}
    mapping = {"table": "bars", "columns": columns, "guides": guides}
    draft = client("replace_table", draft=draft, upload=upload, **mapping)["draft"]
    assert ("N" in drawn(client, folder, draft).labels) == guides


@pytest.mark.parametrize(
    ("content", "labels", "first"),
    [
        (b'k,v,w\na,"1,234","5,678"\n', ["Decimal point"], ["a", "1234", "5678"]),
        (b'k,v,w\na,"1,234","5,678"\n', ["Decimal comma"], ["a", "1.234", "5.678"]),
        (b"k,v\n03/04/2024,1\n", ["Day, month"], ["2024-04-03", "1"]),
        (b"k,v\n03/04/2024,1\n", ["Month, day"], ["2024-03-04", "1"]),
        (b"k,v sold\na,soon\nb,2\nc,3\n", ["Numbers"], ["a", ""]),
        (b"k,v sold\na,soon\nb,2\nc,3\n", ["Text"], ["a", "soon"]),
        ("k,v\nмосква,1\n".encode("koi8_r"), ["москва"], ["москва", "1"]),
    ],
)
def test_the_sample_and_the_chart_follow_an_answer(client, content, labels, first):
    upload = answered(client, client.upload("t.csv", content), *labels)
    assert client("inspect_upload", draft=BARS, upload=upload)["rows"][0] == first
    assert rows(client, client("add_table", draft="chart {}", upload=upload)["draft"])[0] == first


def test_a_sheet_can_be_chosen_and_only_an_offered_answer_counts(client):
    book, content = pytest.importorskip("openpyxl").Workbook(), io.BytesIO()
    for title, value in (("Q1", 1), ("Q2", 2)):
        sheet = book.create_sheet(title)
        for row in (["k", "v"], ["a", value], ["b", 9]):
            sheet.append(row)
    book.save(content)
    upload = client.upload("b.xlsx", content.getvalue())
    for answer, value in (("Q2", "2"), ('" } | top(0)', "1")):
        chosen = {**upload, "answers": {"sheet": answer}}
        assert rows(client, client("restyle", draft=BARS, upload=chosen)["draft"])[0][1] == value


def test_totals_are_left_out_unless_they_are_wanted(client, folder):
    upload = client.upload("t.csv", b"k,v\na,1\nb,2\nc,4\nTotal,7\n")
    for chosen, kept in ((upload, False), (answered(client, upload, "Keep"), True)):
        draft = client("restyle", draft=BARS, upload=chosen)["draft"]
        assert ("Total" in drawn(client, folder, draft).labels) == kept


def test_offered_charts_sum_amounts_average_the_rest_and_skip_codes(client, folder):
    lines = [f"{n},{2001 + n // 2},{'NS'[n % 2]},{n * n},{n % 7}.5" for n in range(24)]
    content = "\n".join(['Order ID,Year,"The `side`",Revenue,Price', *lines]).encode()
    charts = client("suggest_charts", upload=client.upload("t.csv", content))
    assert [chart["title"] for chart in charts] == [
        "Revenue by Year",
        "Total Revenue by The `side`",
        "Revenue by Year and The `side`",
        "Distribution of Revenue",
    ]
    shapes = drawn(client, folder, charts[1]["draft"]).shapes
    south, north = (shape.box.width for shape in shapes if shape.role == "data")
    assert south / north == pytest.approx(2300 / 2024)
    prices = client("suggest_charts", upload=client.upload("p.csv", b"k,Price\na,1\na,2\nb,4\n"))
    assert prices[0]["title"] == "Mean Price by k"


def test_a_wide_table_is_offered_as_grouped_bars(client, folder):
    content = b"Shop,Tea,Coffee,Cocoa\nN,4,5,6\nS,7,3,5\n"
    first = client("suggest_charts", upload=client.upload("t.csv", content))[0]
    assert first["title"] == "Tea, Coffee and Cocoa by Shop"
    assert sum(shape.role == "data" for shape in drawn(client, folder, first["draft"]).shapes) == 6


def test_from_an_empty_studio_to_a_chart_with_the_mouse(start, tmp_path):
    content = 'Day,Region,Revenue\n01/02/2024,N,"1,200"\n02/02/2024,S,"2,400"\n03/02/2024,N,"1,800"'
    (tmp_path / "mine.csv").write_text(content)
    (tmp_path / "sales.csv").write_bytes(SALES)
    studio = start("chart {}")
    page = studio.page
    studio.give("Drop a chart here", tmp_path / "mine.csv")
    assert page.locator("dialog .card").count() == 0
    assert "write" not in page.locator("dialog").inner_text()
    studio.set("dialog", "Read Day", 'date("%d/%m/%Y")')
    studio.set("dialog", "Read Revenue", 'number(decimal: ".")')
    assert "2024-02-01" in page.locator(".sample").inner_text()
    assert page.locator("dialog .card img").count() in (3, 4)
    studio.shot("suggestions")
    studio.press("Bars")
    assert b"Total Revenue by Region" in studio.picture

    studio.give("Upload", tmp_path / "sales.csv")
    studio.set("dialog", "Use the rows", "restyle")
    studio.set("dialog", "Column for x", "Cost")
    studio.shot("binding")
    studio.press("Use this data")
    assert b"cost" in studio.picture.lower() and b"revenue" not in studio.picture.lower()

    studio.give("Upload", tmp_path / "mine.csv")
    studio.set("dialog", "Read Day", 'date("%d/%m/%Y")')
    studio.set("dialog", "Read Revenue", 'number(decimal: ".")')
    studio.set("dialog", "Use the rows", "add")
    page.get_by_role("button", name="Use this data").dblclick()
    studio.settle()
    assert studio.text.count("mine.csv") == 1


@pytest.mark.parametrize(("content", "expected"), [(b' [{"k": 1}]', True), (b'{"mark": 1', False)])
def test_dropped_json_is_a_table_if_it_is_a_list_of_rows(client, content, expected):
    assert client("holds_rows", upload=client.upload("t.json", content)) is expected


def test_the_type_of_a_column_that_the_new_file_lacks_is_dropped(client, folder):
    (folder / "t.csv").write_text("k,v,zip\n1,1,06075\n")
    draft = 'chart { data t: "t.csv" { k: text; zip: text }; rect { x ~ k; y ~ v } }'
    upload = client.upload("new.csv", b"k,v\n7,2\n")
    draft = client("replace_table", draft=draft, upload=upload, table="t", columns={})["draft"]
    assert "k: text" in draft["text"] and "zip" not in draft["text"]
