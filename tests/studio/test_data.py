"""Tables, uploads, and the files that come with an example."""

import os

import pytest

from transpile import api
from transpile.core.resources import GALLERY
from transpile.evaluate import evaluate


def spec(source):
    return f"chart {{ data t: {source}; rect {{ x ~ k; y ~ v }} }}"


def changed(client, draft, row, action="set", **cell):
    return client(
        "change_row",
        draft=draft,
        table="t",
        change={"action": action, "row": row, "in_copy": True, **cell},
    )["draft"]


def rows(client, draft):
    return client("table_page", draft=draft)["rows"]


@pytest.mark.parametrize(
    "name, content",
    [
        (None, '[{k: "1", v: 1.5}, {k: "b", v: 2}]'),
        ("t.csv", "k,v\n1,1.5\nb,2"),
        ("t.csv", "k;v\n1;1,5\nb;2\n"),
        ("t.tsv", "k\tv\r\n1\t1.5\r\n\r\nb\t2\r\n"),
        ("t.json", '[{"k": "1", "v": 1.5}, {"k": "b", "v": 2}]'),
    ],
)
def test_cells_and_rows_change_in_any_source_but_not_on_disk(client, folder, name, content):
    if name:
        (folder / name).write_bytes(content.encode())
    draft = spec(f'"{name}"' if name else content)
    draft = changed(client, draft, 1, column="v", value="0.125")
    draft = changed(client, draft, 1, "copy")
    draft = changed(client, draft, 2, column="k", value='=A1, "x"')
    draft = changed(client, draft, 1, "delete")
    assert rows(client, draft) == [["1", "1.5"], ['=A1, "x"', "0.125"]]
    for change in ({"row": 0, "column": "v", "value": "many"}, {"row": 2, "column": "v"}):
        assert client.refusal(
            "change_row", draft=draft, table="t", change={"action": "set", **change}
        )
    assert [file.read_bytes() for file in folder.iterdir()] == ([content.encode()] if name else [])


def test_the_other_lines_of_a_file_stay_as_they_are(client, folder):
    content = '\ufeffK,v,note\r\n"a","1,200","two\r\nlines"\r\nb,  2,x\r\nc,3.50,""'
    (folder / "t.csv").write_bytes(content.encode())
    draft = changed(client, spec('"t.csv"'), 1, column="k", value="=B")
    client("save", draft=draft, name="a.viz", seen={}, overwrite=True)
    assert (folder / "t.csv").read_bytes() == content.replace("\nb,", "\n'=B,").encode()


def test_long_tables_come_in_pages(client, folder):
    (folder / "t.csv").write_text("k,v\n" + "".join(f"r{n},{n}\n" for n in range(120)))
    page = client("table_page", draft=spec('"t.csv"'), table="t", start=500)
    assert (page["start"], len(page["rows"]), page["rows"][0]) == (100, 20, ["r100", "100"])


def test_an_upload_is_matched_mapped_and_saved_beside_the_file_it_replaces(client, folder):
    (folder / "t.csv").write_text("k,v,unused\na,1,x\n")
    draft, upload = spec('"t.csv"'), client.upload("t.csv", b"Price,Fruit,V\n3,fig,8\n4,yam,9\n")
    needed = client("inspect_upload", draft=draft, upload=upload)["tables"]["t"]
    assert {column["name"]: column["match"] for column in needed} == {"k": "Fruit", "v": "V"}
    mapping = {"upload": upload, "table": "t"}
    assert "`k`" in client.refusal("replace_table", draft=draft, columns={}, **mapping)
    draft = client("replace_table", draft=draft, columns={"k": "Fruit", "v": "Price"}, **mapping)[
        "draft"
    ]
    draft["files"]["spare.csv"] = upload["digest"]
    client("save", draft=draft, name="a.viz", seen={})
    assert sorted(os.listdir(folder)) == ["a.viz", "t-2.csv", "t.csv"]
    scene = evaluate(api.build(folder / "a.viz"))
    heights = [shape.box.height for shape in scene.shapes if shape.role == "data"]
    assert {"fig", "yam"} <= set(scene.labels) and heights[0] / heights[1] == pytest.approx(3 / 4)


def test_a_bad_upload_is_refused_under_its_own_name(client):
    upload = client.upload("empty.csv", b"\n")
    assert "empty" in client.refusal("inspect_upload", draft="chart {}", upload=upload)
    draft = {"text": spec('"empty.csv"'), "files": {"empty.csv": upload["digest"]}}
    assert client("preview", draft=draft, target="d3")["diagnostics"][0]["file"] == "empty.csv"
    assert "not a PNG" in client.refusal("open_dropped", **upload)


@pytest.mark.parametrize("name", ["pictorial/isotype.viz", "pictorial/snowflakes.viz"])
def test_a_saved_example_has_its_data_art_and_themes(client, folder, name):
    opened = client("open_example", name=name)
    client("save", draft=opened["draft"], name=opened["name"], seen={})
    saved = api.compile(folder / opened["name"], root=folder)
    assert saved.unwrap() == api.compile(GALLERY / name).unwrap()


@pytest.mark.parametrize("name", ["revis/harvest.json", "pictorial/isotype.viz"])
def test_an_upload_can_feed_the_whole_design(client, folder, name):
    draft = client("open_example", name=name)["draft"]
    upload = client.upload("fruit.csv", b"Fruit,Price\nfig,3\nyam,4\n")
    answer = client("restyle", draft=draft, upload=upload, fields=["Price", "Fruit"])
    assert {"Price", "Fruit"} <= {place["column"] for place in answer["places"]}
    assert '"fruit.csv"' in answer["draft"]["text"]
    client("save", draft=answer["draft"], name="a.viz", seen={})
    assert {"fig", "yam"} <= set(evaluate(api.build(folder / "a.viz", root=folder)).labels)


@pytest.mark.parametrize(
    ("content", "setting", "expected", "gone"),
    [
        ("k,v\nда,1\nнет,2\n".encode("koi8_r"), '{ encoding: "koi8_r" }', ["нет"], b"\xc4\xc1,1\n"),
        (b"k,q,v\na,x,1\n,y,2\nb,x,3\n,y,4\n", "", ["a", "b", "b"], b""),
        (b"# pier\nk,v\n,kg\na,1\nb,2\nSource: the port\n", "", ["b"], b"a,1\n"),
    ],
)
def test_deleting_a_row_harms_no_other(client, folder, content, setting, expected, gone):
    (folder / "t.csv").write_bytes(content)
    draft = changed(client, spec(f'"t.csv" {setting}'), 0, "delete")
    client("save", draft=draft, name="a.viz", seen={}, overwrite=True)
    assert [row[0] for row in rows(client, draft)] == expected
    assert (folder / "t.csv").read_bytes() == content.replace(gone, b"")
