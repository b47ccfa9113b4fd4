"""An agent's whole round, through the SDK's client and a real `vizc mcp` process."""

import base64
import io
import json
import os
import sys

import pytest
from anyio.from_thread import start_blocking_portal
from mcp import Client, StdioServerParameters
from PIL import Image

from tests.support.foreign_charts import figure_svg

SALES = "Day,Units sold,Shop\n2024-03-01,12,Ayr\n2024-03-02,,Bude\n2024-03-03,30,Ayr\n"
BARS = (
    'chart { size: [200, 120]; data t: "sales.csv"; rect { x ~ Shop; y ~ count(); fill: "red" } }'
)


@pytest.fixture(scope="module")
def root(tmp_path_factory):
    folder = tmp_path_factory.mktemp("agent") / "open"
    folder.mkdir()
    (folder / "sales.csv").write_text(SALES)
    (folder.parent / "private.csv").write_text("k,v\nhush,1\n")
    (folder / "link.csv").symlink_to(folder.parent / "private.csv")
    (folder / "away").symlink_to(folder.parent)
    (folder / "peek.viz").write_text('chart { data t: "../private.csv"; rect { x ~ k; y ~ v } }')
    (folder / "boats.svg").write_text(figure_svg(lambda axes: axes.bar(["Ayr", "Bude"], [12, 30])))
    return folder


@pytest.fixture(scope="module")
def agent(root):
    arguments = ["-m", "transpile", "mcp", "--root", str(root)]
    server = StdioServerParameters(command=sys.executable, args=arguments, env=dict(os.environ))
    with (
        start_blocking_portal() as portal,
        portal.wrap_async_context_manager(Client(server)) as client,
    ):
        yield portal, client


@pytest.fixture
def call(agent):
    portal, client = agent

    def call(tool, fails=False, **arguments):
        result = portal.call(client.call_tool, tool, arguments)
        parts = [getattr(part, "text", part) for part in result.content]
        assert result.is_error == fails, parts
        return parts

    return call


def test_the_tools_are_listed_with_what_they_do(agent):
    portal, client = agent
    tools = {tool.name: tool for tool in portal.call(client.list_tools).tools}
    wanted = "check compile render extract restyle describe_table search_gallery guide"
    assert set(tools) == set(wanted.split()) and all(tool.description for tool in tools.values())
    assert (
        tools["check"].annotations.read_only_hint
        and not tools["compile"].annotations.read_only_hint
    )


def test_a_table_is_described_as_it_is_read(call):
    table = json.loads(call("describe_table", file="sales.csv")[0])
    day, units, shop = table["columns"]
    assert (table["rows"], day["type"], day["max"], shop["values"]) == (
        3,
        "date",
        "2024-03-03",
        ["Ayr", "Bude"],
    )
    assert (units["write"], units["missing"], units["min"]) == ("`Units sold`", 1, 12)


def test_errors_are_located_and_come_with_their_cure(call):
    assert call("check", spec=BARS) == ["No errors and no warnings."]
    wrong = BARS.replace("Shop", "Shops")
    for said in (call("check", spec=wrong), call("compile", fails=True, spec=wrong)):
        assert f":1:{wrong.index('Shops') + 1}: error" in said[0] and "`Shop`" in said[0]


def test_code_is_returned_or_written_and_replaces_nothing_unasked(call, root):
    (code,) = call("compile", spec=BARS, target="matplotlib", native=True)
    call("compile", spec=BARS, target="matplotlib", native=True, output="out/bars.py")
    assert "ax.bar(" in code and (root / "out/bars.py").read_text() == code
    assert "exists" in call("compile", fails=True, spec=BARS, output="out/bars.py")[0]
    call("compile", spec=BARS, output="out/bars.py", overwrite=True)
    assert "d3" in (root / "out/bars.py").read_text()


@pytest.mark.parametrize("target", ["d3", "matplotlib"])
def test_render_returns_the_picture(call, target):
    picture = Image.open(
        io.BytesIO(base64.b64decode(call("render", spec=BARS, target=target)[0].data))
    )
    assert picture.size == (200, 120) and picture.convert("RGB").getpixel((80, 60)) == (255, 0, 0)


def test_a_drawn_chart_is_extracted_and_given_other_rows(call, root):
    report, spec, rows = call("extract", file="boats.svg", folder="boats")
    assert json.loads(report)["kind"] == "bar" and rows.split()[1:] == ["Ayr,12", "Bude,30"]
    assert (root / "boats/chart.viz").read_text() == spec
    new = call(
        "restyle", design="boats/chart.viz", data="sales.csv", fields=["Units sold", "Shop"]
    )[0]
    assert '"sales.csv"' in new and "error" not in call("check", spec=new)[0].replace(
        "No errors", ""
    )


def test_the_gallery_is_searched_by_words(call):
    assert call("search_gallery", query="a box plot", limit=1)[0].startswith("## box_plot")
    assert "heatmap" in call("search_gallery", query="zzz")[0]


@pytest.mark.parametrize(
    ("tool", "arguments"),
    [
        *(
            ("describe_table", {"file": name})
            for name in ("../private.csv", "link.csv", "away/private.csv", "-", "./-")
        ),
        ("compile", {"spec": "peek.viz"}),
        ("compile", {"spec": BARS.replace("sales", "../private")}),
        ("compile", {"spec": BARS, "data": "link.csv"}),
        ("compile", {"spec": BARS, "output": "away/chart.js"}),
        ("compile", {"spec": BARS, "output": ".git/hooks/chart.js"}),
        ("render", {"spec": "peek.viz"}),
        ("extract", {"file": "boats.svg", "folder": ".."}),
        ("restyle", {"design": "peek.viz", "data": "sales.csv"}),
        ("restyle", {"design": BARS, "data": "peek.viz"}),
    ],
)
def test_files_are_confined_to_the_root(call, root, tool, arguments):
    assert "hush" not in call(tool, fails=True, **arguments)[0]
    assert (
        sorted(os.listdir(root.parent)) == ["open", "private.csv"] and not (root / ".git").exists()
    )
