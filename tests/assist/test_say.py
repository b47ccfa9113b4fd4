"""`vizc edit --say`."""

import json
import re
from pathlib import Path

import pytest

from tests.support.model_server import edits, off_topic
from transpile import CompileError, assist
from transpile.assist.asking import prompt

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
    examples = [json.loads(line) for line in prompt("edit").splitlines() if line[:6] == '{"op":']
    assert len({example["op"] for example in examples}) == 5
    spec = """chart {
      data towns: [{region: "north"}]
      circle as dots { r: 3 }
      rule as stem { y2: 40 }
      path as petal { d: "M0,0 L5,-20 L-5,-20Z" }
    }"""
    examples.sort(key=lambda example: example["op"] == "encode_data")
    server.say({"operations": examples, "suggestion": None})
    assert len(assist.propose(spec, "a flower", folder=Path()).operations) == len(examples)
