"""What is sent, and each way in which a server can let us down."""

import json
import logging
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support.model_server import KEY, MODEL, Raw, completion, edits, failure
from tests.support.strict_mode import strict_problems
from transpile import CompileError, assist
from transpile.assist.endpoint import Endpoint
from transpile.edit import json_schema

SPEC = "chart { circle as dot { x: 50; y: 50 } }"
RED = {"op": "modify_params", "target": "dot", "params": {"fill": "red"}}
RED_TEXT = '{"operations": [{"op": "modify_params", "target": "dot", "params": [{"name": "fill", "value": "red"}]}]}'


def propose():
    return assist.propose(SPEC, "make it red", folder=Path())


def refusal():
    with pytest.raises(CompileError) as caught:
        propose()
    (found,) = caught.value.diagnostics
    return found.message


@pytest.mark.parametrize(
    "changes, named",
    [
        ({"VIZC_MODEL": ""}, ["VIZC_MODEL"]),
        ({"OPENAI_BASE_URL": "", "OPENAI_API_KEY": " "}, ["OPENAI_BASE_URL", "OPENAI_API_KEY"]),
        ({"OPENAI_BASE_URL": "127.0.0.1:8080"}, ["OPENAI_BASE_URL"]),
        ({"OPENAI_BASE_URL": "http://127.0.0.1:port/v1"}, ["OPENAI_BASE_URL"]),
        ({"OPENAI_API_KEY": f"“{KEY}”"}, ["OPENAI_API_KEY"]),
        ({"VIZC_MODEL_JOBS": "0", "VIZC_MODEL_TIMEOUT": "nan"}, ["_JOBS", "_TIMEOUT"]),
        ({"VIZC_MODEL_TOKENS": "1.5"}, ["VIZC_MODEL_TOKENS to a whole number"]),
    ],
)
def test_a_wrong_setting_is_named_and_nothing_is_sent(server, monkeypatch, changes, named):
    assert assist.missing_setup() is None
    for name, value in changes.items():
        monkeypatch.setenv(name, value)
    message = refusal()
    assert message == assist.missing_setup()
    assert all(name in message for name in named) and KEY not in message
    assert server.requests == []


def test_without_the_extra_the_rest_works_and_sends_nothing(server, tmp_path):
    (tmp_path / "a.viz").write_text(SPEC)
    (tmp_path / "ops.json").write_text(json.dumps(RED))
    script = """
import sys
sys.modules.update(dict.fromkeys(["openai", "jsonschema", "PIL"]))
from transpile.cli import main
runs = "edit a.viz --ops ops.json -o b.viz", "edit a.viz --say red", "extract a.png -o out"
print([main(words.split()) for words in runs])
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.strip() == b"[0, 1, 1]"
    assert done.stderr.count(b"pip install 'vizc[assist]'") == 2
    assert server.requests == []


def test_the_request_carries_the_settings(server, monkeypatch):
    server.say(edits(RED), edits(RED))
    propose()
    monkeypatch.delenv("OPENAI_API_KEY")
    monkeypatch.setenv("VIZC_MODEL_TOKENS", "900")
    propose()
    first, second = server.requests
    assert first.headers["authorization"] == f"Bearer {KEY}" and first.body["model"] == MODEL
    assert not {"max_tokens", "max_completion_tokens"} & first.body.keys()
    assert second.body["max_tokens"] == 900


def test_a_gateway_that_refuses_the_older_limit_gets_the_newer(server, monkeypatch):
    server.say(failure(400, "Use 'max_completion_tokens' instead."), edits(RED))
    monkeypatch.setenv("VIZC_MODEL_TOKENS", "900")
    propose()
    assert server.requests[1].body["max_completion_tokens"] == 900
    assert "max_tokens" not in server.requests[1].body


@pytest.mark.parametrize(
    "reply, said",
    [
        (completion(None, refusal="I can't\x1b[2J help."), "the model refused: I can't [2J help."),
        (completion(None, "content_filter"), "content filter"),
        (completion('{"operations": [{"op', "length"), "cut off; raise VIZC_MODEL_TOKENS"),
        (Raw(200, "<html>Welcome</html>"), "no chat completion but: <html>Welcome</html>"),
        (Raw(200, '{"choices": [', {"content-type": "application/json"}), "no chat completion"),
        (Raw(200, ""), "no chat completion but: nothing"),
        (Raw(200, {"choices": []}), "no chat completion"),
        (Raw(200, {"choices": [{"message": None}]}), "no chat completion"),
        (Raw(200, {"error": {"message": "No credit"}}), "No credit"),
        (failure(400, "Too long."), "answered 400 (Too long)"),
        (Raw(403, "x" * 9000), "x…); check that OPENAI_API_KEY"),
        (Raw(422, ["odd"]), "answered 422"),
    ],
)
def test_a_failure_that_would_recur_is_explained_at_once(server, reply, said):
    server.say(reply)
    assert said in (message := refusal()) and len(message) < 500
    assert len(server.requests) == 1


@pytest.mark.parametrize("status, advice", [(429, "VIZC_MODEL_JOBS"), (503, "answered 503")])
def test_a_busy_server_is_asked_three_times(server, status, advice):
    busy = failure(status, "Slow down")
    server.say(busy, busy, edits(RED), busy, busy, busy)
    assert propose().operations == [RED]
    assert advice in refusal()
    assert len(server.requests) == 6


def test_a_silent_server_times_out(server, monkeypatch):
    monkeypatch.setenv("VIZC_MODEL_TIMEOUT", "0.05")
    server.say(*[server.stall] * 3)
    assert "did not answer within 0.05 s; VIZC_MODEL_TIMEOUT" in refusal()


def test_a_dropped_connection_is_tried_again_and_then_reported(server):
    server.say(*[Raw(None)] * 3)
    assert "cannot be reached" in refusal()
    assert len(server.requests) == 3


def test_a_wrong_model_or_path_is_explained(server, monkeypatch):
    monkeypatch.setenv("OPENAI_BASE_URL", server.url.removesuffix("/v1"))
    assert "check VIZC_MODEL" in (message := refusal()) and "/v1" in message


@pytest.mark.parametrize("key", ["sk-wrong-0123456789", "e"])
def test_the_key_is_never_shown_even_if_the_server_quotes_it(server, monkeypatch, key):
    monkeypatch.setenv("OPENAI_API_KEY", key)
    assert "401 (Incorrect API key provided: [key]); check OPENAI_API_KEY" in refusal()


def test_the_key_is_not_in_debug_logs(server, caplog):
    server.say(edits(RED))
    with caplog.at_level(logging.DEBUG):
        propose()
    assert caplog.text and KEY not in caplog.text + repr(assist.read_setup())


@pytest.mark.parametrize(
    "text, problem",
    [
        ("Sure! I made it red.", "not valid JSON"),
        ("", "not valid JSON"),
        ("[]", "is not of type 'object'"),
        ("{}", "'operations' is a required property"),
        ('{"operations": []}', "or else a `suggestion`"),
        ('{"operations": [{"op": "run_shell"}]}', "$.operations[0]"),
        (RED_TEXT.replace('"dot"', "7"), "7 is not of type 'string' (at $.operations[0].target)"),
        (RED_TEXT.replace('"red"', "NaN"), "nan is no number"),
        ("[" * 200 + "]" * 200, "nested too deeply"),
        (RED_TEXT.replace("dot", "dots"), "did you mean `dot`?"),
        (RED_TEXT.replace("red", "redd"), "redd"),
    ],
)
def test_a_malformed_answer_goes_back_with_its_problem(server, text, problem):
    server.say(text, edits(RED))
    assert propose().operations == [RED]
    *_, said, repair = server.requests[1].body["messages"]
    assert said == {"role": "assistant", "content": text} and problem in repair["content"]


def test_repair_is_bounded(server):
    server.say(*["nonsense"] * 9)
    assert "no usable answer in 3 tries: this is not valid JSON" in refusal()
    assert [len(request.body["messages"]) for request in server.requests] == [2, 4, 4]


@pytest.mark.parametrize("form", ["```json\n{}\n```", "<think>Red {{it}} is.</think>\n{}"])
def test_the_wrappings_of_servers_without_schemas_cost_no_repair(server, form):
    server.say(form.format(RED_TEXT))
    assert propose().operations == [RED]


def closed(**properties):
    shape = {"properties": properties, "required": list(properties)}
    return {"type": "object", **shape, "additionalProperties": False}


@pytest.mark.parametrize(
    "schema, problem",
    [
        (json_schema(), "the root must be an object"),
        (closed(a={"type": "string"}) | {"required": []}, "must be required"),
        (closed(a={"type": "object"}), "additionalProperties"),
        (closed(a={"type": "string", "default": ""}), "default is not permitted"),
        (closed(a={"oneOf": []}), "needs a type"),
        (closed(a={"type": "array"}), "needs a type"),
        (closed(a={"$ref": "#", "title": "A"}), "beside"),
        (closed(a={"anyOf": [closed(b={"type": "null"})] * 2}), "first key"),
        (closed(a={"type": "integer", "enum": list(range(1001))}), "too many enum values"),
    ],
)
def test_the_server_holds_schemas_to_strict_mode(server, schema, problem):
    assert strict_problems(closed(a={"type": ["string", "null"]})) == []
    with Endpoint(assist.read_setup()) as endpoint, pytest.raises(CompileError, match=problem):
        endpoint.complete([{"role": "user", "content": "Hello"}], "loose", schema)
    assert problem in server.faults.pop()
