"""A chat-completions server on loopback that holds requests to the rules of strict mode.

    with ModelServer() as server:
        server.use(monkeypatch)  # Or pass server.environment() to a process.
        server.say(edits({"op": "modify_params", "target": "rect", "params": {"fill": "red"}}))
        server.say(off_topic("Make the bars red"))
        server.see(document)  # Answers about any picture as if it showed this ReVis document.

A reply is a dict (which must fit the request's schema), a str (sent as it is), a `Raw`, or a
function from the Request to one of those.
"""

import base64
import json
import re
import threading
from collections import defaultdict, deque
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from jsonschema import Draft202012Validator

from tests.support.strict_mode import strict_problems

KEY = "sk-test-0123456789abcdef"
MODEL = "test-model"
_PARAMETERS = {"model", "messages", "response_format", "max_tokens", "max_completion_tokens"}


@dataclass
class Raw:
    """A whole HTTP response. With no status, the connection is dropped instead."""

    status: int | None
    body: object = ""
    headers: dict = field(default_factory=dict)


@dataclass
class Request:
    body: dict
    headers: dict

    @property
    def name(self):
        return self.body["response_format"]["json_schema"]["name"]

    @property
    def schema(self):
        return self.body["response_format"]["json_schema"]["schema"]

    @property
    def parts(self):
        contents = [message["content"] for message in self.body["messages"]]
        listed = ([{"text": c}] if isinstance(c, str) else c for c in contents)
        return [part for parts in listed for part in parts]

    @property
    def text(self):
        return "\n".join(part["text"] for part in self.parts if "text" in part)

    @property
    def pictures(self):
        urls = [part["image_url"]["url"] for part in self.parts if "image_url" in part]
        return [base64.b64decode(url.partition(";base64,")[2], validate=True) for url in urls]


def completion(content, finish_reason="stop", refusal=None):
    message = {"role": "assistant", "content": content, "refusal": refusal}
    choice = {"index": 0, "message": message, "finish_reason": finish_reason}
    head = {"id": "chatcmpl-1", "object": "chat.completion", "created": 0, "model": MODEL}
    return Raw(200, {**head, "choices": [choice]})


def failure(status, message):
    """It asks for a retry without a pause, so that tests are quick."""
    return Raw(status, {"error": {"message": message, "type": "error"}}, {"retry-after-ms": "1"})


def edits(*operations):
    """The reply that proposes these operations, given as `vizc edit --ops` takes them."""

    def pairs(value):
        is_mapping = isinstance(value, dict)
        return [{"name": k, "value": v} for k, v in value.items()] if is_mapping else value

    listed = [
        {key: pairs(value) if key in ("params", "scale") else value for key, value in one.items()}
        for one in operations
    ]
    return lambda request: fitted({"operations": listed}, request.schema)


def off_topic(suggestion, reason=None):
    return {"operations": [], "reason": reason, "suggestion": suggestion}


def fitted(value, schema, root=None):
    """`value` with just the keys of the schema. Those that it lacks are null, false or empty."""
    root = root or schema
    if "$ref" in schema:
        schema = root["$defs"][schema["$ref"].rpartition("/")[2]]
    if choices := schema.get("anyOf"):
        if value is None:
            return None
        tries = [(fitted(value, choice, root), choice) for choice in choices]
        definitions = {"$defs": root.get("$defs", {})}
        fits = (v for v, choice in tries if Draft202012Validator(choice | definitions).is_valid(v))
        return next(fits, value)
    if schema["type"] == "object" and isinstance(value, dict | None):
        given = value or {}
        return {key: fitted(given.get(key), s, root) for key, s in schema["properties"].items()}
    if schema["type"] == "array" and isinstance(value, list | None):
        return [fitted(item, schema["items"], root) for item in value or ()]
    return False if schema["type"] == "boolean" and value is None else value


class ModelServer:
    """`requests` are those that passed the rules. On leaving, any that did not fail the test."""

    def __init__(self):
        self.requests, self.faults = [], []
        self.closing = threading.Event()
        self._queues, self.otherwise = defaultdict(deque), None
        self._http = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._http.owner = self
        self.url = f"http://127.0.0.1:{self._http.server_port}/v1"

    def __enter__(self):
        threading.Thread(target=self._http.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, kind, *rest):
        self.closing.set()
        self._http.shutdown()
        self._http.server_close()
        assert kind or not self.faults, self.faults

    def environment(self):
        return {"VIZC_MODEL": MODEL, "OPENAI_BASE_URL": self.url, "OPENAI_API_KEY": KEY}

    def use(self, monkeypatch):
        for name in ("TIMEOUT", "JOBS", "TOKENS"):
            monkeypatch.delenv(f"VIZC_MODEL_{name}", raising=False)
        for name, value in self.environment().items():
            monkeypatch.setenv(name, value)

    def say(self, *replies, to=None):
        """Queues replies to the question of that name, or to any."""
        self._queues[to].extend(replies)

    def see(self, document):
        """Where nothing is queued, answers are those that lead to this ReVis document."""
        from tests.support.picture_answers import answers_for

        self.otherwise = answers_for(document)

    def stall(self, request):
        """A reply that never comes."""
        self.closing.wait()
        return Raw(None)

    @property
    def names(self):
        return [request.name for request in self.requests]

    def respond(self, path, request):
        key = request.headers.get("authorization", "").removeprefix("Bearer ")
        if path != "/v1/chat/completions" or request.body.get("model") != MODEL:
            return failure(404, "No such model or address.")
        if key not in (KEY, "none"):
            return failure(401, f"Incorrect API key provided: {key}.")
        if problems := request_problems(request):
            return self._fault("; ".join(problems))
        self.requests.append(request)
        queue = self._queues[request.name] or self._queues[None]
        reply = queue.popleft() if queue else self.otherwise
        if reply is None:
            return self._fault(f"no reply is queued for {request.name}")
        while callable(reply):
            reply = reply(request)
        if isinstance(reply, dict):
            if wrong := next(Draft202012Validator(request.schema).iter_errors(reply), None):
                return self._fault(f"the schema of {request.name} forbids the reply: {wrong}")
            reply = json.dumps(reply)
        return reply if isinstance(reply, Raw) else completion(reply)

    def _fault(self, message):
        self.faults.append(message)
        return failure(400, message)


def request_problems(request):
    body = request.body
    problems = [f"unknown parameter {key}" for key in body.keys() - _PARAMETERS]
    form = body.get("response_format", {})
    if form.get("type") != "json_schema" or form["json_schema"].get("strict") is not True:
        return [*problems, "the response format is not a strict schema"]
    if not re.fullmatch(r"[\w-]{1,64}", request.name, re.ASCII):
        problems.append(f"bad schema name {request.name}")
    roles = " ".join(message["role"] for message in body["messages"])
    if not re.fullmatch(r"(system )?user( assistant user)*", roles):
        problems.append(f"roles do not alternate: {roles}")
    if not all(png.startswith((b"\x89PNG", b"\xff\xd8")) for png in request.pictures):
        problems.append("an image is neither PNG nor JPEG")
    return problems + strict_problems(request.schema)


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = json.loads(self.rfile.read(int(self.headers["content-length"])))
        headers = {name.lower(): value for name, value in self.headers.items()}
        reply = self.server.owner.respond(self.path, Request(body, headers))
        if reply.status is None:
            return
        is_text = isinstance(reply.body, str)
        content = (reply.body if is_text else json.dumps(reply.body)).encode()
        kind = "text/html" if is_text else "application/json"
        self.send_response(reply.status)
        sent = {"content-type": kind, "content-length": str(len(content)), **reply.headers}
        for name, value in sent.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(content)

    def log_message(self, *parts):
        pass
