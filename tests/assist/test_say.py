"""`vizc edit --say`."""

import json
import re
from pathlib import Path

import pytest

from tests.support.model_server import edits, off_topic
from transpile import CompileError, assist
from transpile.assist.dialogue import instructions
from transpile.frontends.viz import parse
from transpile.spec.guide import guide

FLAKE = """chart {
  size: [240, 240]
  group {
    x: 50%
    y: 50%
    // One arm.
    path as branch { d: "M0,0 V-90"; stroke: "steelblue"; opacity: 0.5 }
  }
}
"""
SIX = {
    "op": "create_repeater",
    "id": "flake",
    "target": "branch",
    "coordinate": "polar",
    "count": 6,
}
ALL_FIVE = [
    {
        "op": "create_basic",
        "id": "tip",
        "mark": "circle",
        "parent": "chart/group",
        "params": {"r": 5},
    },
    {
        "op": "create_compositor",
        "id": "arm",
        "children": ["branch", "tip"],
        "relations": [
            {
                "source_id": "tip",
                "target_id": "branch",
                "stick_to": {"point": "top", "distance": {"x": 0, "y": -2}},
            }
        ],
    },
    {**SIX, "target": "arm"},
    {"op": "modify_params", "target": "branch", "params": {"opacity": None, "dash": [4, 2]}},
    {"op": "modify_params", "target": "tip", "params": {"stroke_width": {"expression": "1 + 1"}}},
    {
        "op": "encode_data",
        "target": "tip",
        "attribute": "r",
        "data": [1, 2, 3, 4, 5, 6],
        "scale": {"range": [0, 9]},
    },
    {
        "op": "encode_data",
        "target": "tip",
        "attribute": "dx",
        "expression": "index()",
        "scale": False,
    },
]


@pytest.fixture
def flake(tmp_path):
    (path := tmp_path / "flake.viz").write_text(FLAKE)
    return path


def test_a_sentence_is_applied_and_echoed(server, vizc, flake):
    server.say(edits(SIX))
    status, out, err = vizc("edit", flake, "--say", "rotate and copy the branch six times")
    assert status == 0 and json.loads(err) == [SIX]
    assert re.search(r"repeat 6 as flake {\s+layout: ring\s+// One arm.\s+path as branch", out)
    assert server.requests[0].text.endswith("rotate and copy the branch six times")
    assert flake.read_text() == FLAKE


def test_the_echo_of_all_five_operations_replays_with_ops(server, vizc, flake):
    server.say(edits(*ALL_FIVE))
    status, out, err = vizc("edit", flake, "--say", "make a snowflake")
    assert status == 0 and json.loads(err) == ALL_FIVE and "opacity" not in out
    Path("ops.json").write_text(err)
    assert vizc("edit", flake, "--ops", "ops.json") == (0, out, "")


@pytest.mark.parametrize(
    "replies, said",
    [
        ([off_topic("Make the branch red")], "the model suggests: Make the branch red"),
        ([edits(SIX, {**SIX, "id": "again", "target": "twig"})] * 3, "no block is called `twig`"),
    ],
)
def test_what_cannot_be_done_changes_nothing(server, vizc, flake, replies, said):
    server.say(*replies)
    status, out, err = vizc("edit", flake, "--say", "what is for dinner?", "-o", flake)
    assert (status, out, flake.read_text()) == (1, "", FLAKE) and said in err


def test_an_off_topic_request_is_no_failure_in_python(server):
    server.say(off_topic("Make it red"))
    assert assist.propose(FLAKE, "hello", folder=Path()) == assist.Proposal([], "Make it red")


def test_mistakes_of_the_user_cost_no_call(server, vizc, flake):
    Path("broken.viz").write_text("chart { rect { x ~ nothing } }")
    assert "broken.viz:1:" in vizc("edit", "broken.viz", "--say", "red")[2]
    assert vizc("edit", flake, "--say", " ")[0] == 2
    assert vizc("edit", flake, "--say", "red", "--data", "-")[0] == 2
    assert "at most 4,000" in vizc("edit", flake, "--say", "red " * 2000)[2]
    assert server.requests == []


def test_a_json_document_is_edited_by_its_ids(server, vizc):
    Path("a.json").write_text(
        '{"type": "combine", "units": [{"type": "single", "id": "Big dot", "source": {"type": "CIRCLE", "r": 9, "fill": "red"}}]}'
    )
    server.say(edits({**SIX, "target": "Big dot"}))
    status, out, _ = vizc("edit", "a.json", "--say", "six of them")
    assert status == 0 and "repeat 6" in out and "id Big dot" in server.requests[0].text


def test_only_a_few_values_of_each_table_are_sent(server, tmp_path):
    (tmp_path / "t.csv").write_text("who,n\n" + "".join(f"file{n},{n}\n" for n in range(500)))
    rows = ", ".join(f'{{what: "inline{n}"}}' for n in range(500))
    spec = f'chart {{\n data t: "t.csv"\n data u: [{rows}]\n alt: "{"z" * 900}"\n rect {{ x ~ who; y ~ n }}\n}}'
    server.say(off_topic("Sort the bars"))
    assist.propose(spec, "hello", folder=tmp_path)
    text = server.requests[0].text
    assert set(re.findall(r"(?:file|inline)(\d+)", text)) == set("012345")
    assert "who (text, 500 different)" in text and "z" * 201 not in text


def test_the_model_cannot_reach_beyond_the_specs_own_files(server, tmp_path):
    art = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"><path d="M0,0H9V9Z"/></svg>'
    (folder := tmp_path / "project" / "charts").mkdir(parents=True)
    for file in (tmp_path / "private.svg", folder.parent / "a.svg", folder.parent / "b.svg"):
        file.write_text(art)
    spec = 'chart { image as icon { src: "../a.svg" } }'
    far, near = (
        {"op": "modify_params", "target": "icon", "params": {"src": path}}
        for path in ("../../private.svg", "../b.svg")
    )
    server.say(edits(far), edits(near))
    assert assist.propose(spec, "another icon", folder=folder).operations == [near]
    assert "is outside" in server.requests[1].text
    assert str(tmp_path) not in server.requests[1].text
    with pytest.raises(CompileError, match="is outside"):
        assist.propose(spec, "another icon", folder=folder, root=folder)


def test_the_examples_in_the_prompt_apply(server):
    examples = [json.loads(line) for line in instructions().splitlines() if line[:6] == '{"op":']
    assert len({example["op"] for example in examples}) == 8
    spec = """chart {
      data towns: [{region: "north"}]
      circle as dots { r: 3 }
      rect as bars { x ~ region; y ~ count() }
      text as labels { text: region }
      rule as stem { y2: 40 }
      path as petal { d: "M0,0 L5,-20 L-5,-20Z" }
    }"""
    examples.sort(key=lambda example: example["op"] == "encode_data")
    server.say({"operations": examples, "reason": None, "suggestion": None})
    assert len(assist.propose(spec, "a flower", folder=Path()).operations) == len(examples)


def test_the_model_gets_the_guide_and_every_value_of_a_small_category(server, tmp_path):
    (tmp_path / "t.csv").write_text("town,n\n" + "".join(f"T{n % 30},{n}\n" for n in range(90)))
    server.say(off_topic("Sort the bars"))
    assist.propose('chart { data t: "t.csv"; rect { x ~ town; y ~ n } }', "hi", folder=tmp_path)
    text = server.requests[0].text
    assert guide().strip() in text
    assert ", ".join(f'"T{n}"' for n in range(30)) + "\n" in text
    assert "n (number, 90 different): 0.0, 1.0, 2.0, 3.0, 4.0, 5.0, …" in text


@pytest.mark.parametrize("suggestion", ["Make it red", None])
def test_the_user_hears_why_the_model_declines(server, vizc, suggestion):
    Path("a.viz").write_text(FLAKE)
    server.say(off_topic(suggestion, "There is no column\x1b of prices."))
    status, out, said = vizc("edit", "a.viz", "--say", "colour it by price")
    assert (status, out) == (1, "")
    assert "the model says: There is no column of prices." in said
    assert said.partition("the model suggests: ")[2].strip() == (suggestion or "")


def test_bars_become_a_line_and_leave_nothing_behind(server, vizc):
    Path("t.csv").write_text("k,n\na,1\nb,2\nc,3\n")
    marks = 'rect { x ~ k; y ~ n; fill: "teal"; corner_radius: 2 }; text { x ~ k; y ~ n; text: n }'
    Path("a.viz").write_text(f'chart {{ data t: "t.csv"; {marks} }}')
    server.say(
        edits(
            {"op": "change_mark", "target": "rect", "mark": "line"},
            {"op": "remove_block", "target": "text"},
            {"op": "add_step", "step": "where(n > 1)"},
        )
    )
    status, out, said = vizc("edit", "a.viz", "--say", "a line of those over 1, with no labels")
    wanted = 'chart { data t: "t.csv" | where(n > 1); line { x ~ k; y ~ n; stroke: "teal" } }'
    assert status == 0 and parse(out) == parse(wanted) and "`corner_radius`" in said
