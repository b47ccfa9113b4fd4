"""What the JSON dialects share: the place of a key, and pydantic's errors as diagnostics."""

import json
import re
from bisect import bisect_right
from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from transpile.core.diagnostics import CompileError, Report, Span, error, suggest
from transpile.core.jsontext import plain

JsonPath = tuple[str | int, ...]
M = TypeVar("M", bound=BaseModel)

_SPACE = re.compile(r"[\s,:]*")
_PLAIN_KEY = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_MOST_ERRORS = 20
_EXPECTED = {
    **dict.fromkeys(("model", "dict", "model_attributes"), "an object"),
    **dict.fromkeys(("list", "tuple"), "a list"),
    "float": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "string": "text",
}


class JsonObject(BaseModel):
    """A null stands for the default, and unknown keys are kept."""

    model_config = ConfigDict(extra="allow", coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _without_nulls(cls, value: Any) -> Any:
        if isinstance(value, dict):
            return {key: part for key, part in value.items() if part is not None}
        return value


def spell_path(path: Sequence[str | int]) -> str:
    """As in `$.components[0]["stroke-width"]`."""

    def step(key: str | int) -> str:
        is_plain = isinstance(key, str) and _PLAIN_KEY.fullmatch(key)
        return f".{key}" if is_plain else f"[{json.dumps(key)}]"

    return "$" + "".join(map(step, path))


class Places:
    """Finds keys in the text of a valid document, and reports messages there."""

    def __init__(self, text: str, file: str, report: Report) -> None:
        self.text, self.file, self.report = text, file, report
        self._members: dict[int, dict[str | int, tuple[int, int]]] = {}

    def span(self, path: Sequence[str | int]) -> Span:
        """A key that is absent takes the place of the nearest one around it."""
        shown = start = self._skip(0)
        for key in path:
            if (member := self._members_at(start).get(key)) is None:
                break
            shown, start = member
        length = self._end(shown) - shown if self._strict[shown] not in "[{" else 1
        line = bisect_right(self._line_starts, shown)
        column = shown - self._line_starts[line - 1] + 1
        return Span(self.file, line, column, length, self._lines[line - 1], spell_path(path))

    def warn(self, path: Sequence[str | int], message: str, code: str = "repaired") -> None:
        self.report.warn(code, message, self.span(path))

    def error(self, path: Sequence[str | int], message: str, code: str = "document") -> None:
        self.report.error(code, message, self.span(path))

    def refusal(
        self, path: Sequence[str | int], message: str, code: str = "document"
    ) -> CompileError:
        return error(code, message, self.span(path))

    def validate(self, model: type[M], value: Any, at: JsonPath = (), context: Any = None) -> M:
        """`value`, which lies at `at`, as a model; or a CompileError with one message a key."""
        try:
            return model.model_validate(value, context=context)
        except ValidationError as failure:
            by_path: dict[JsonPath, list[ErrorDetails]] = {}
            for details in failure.errors(include_url=False):
                by_path.setdefault(_path_in(value, details), []).append(details)
        # A union fails once for each alternative; the one that got furthest says the most.
        around = {path[:depth] for path in by_path for depth in range(len(path))}
        problems = Report()
        for path in [path for path in by_path if path not in around][:_MOST_ERRORS]:
            whole = (*at, *path)
            problems.error("document", _message(whole, by_path[path]), self.span(whole))
        raise CompileError(problems.diagnostics)

    @cached_property
    def _strict(self) -> str:
        return plain(self.text)

    @cached_property
    def _lines(self) -> list[str]:
        return self.text.split("\n")

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def _skip(self, position: int) -> int:
        gap = _SPACE.match(self._strict, position)
        return gap.end() if gap else position

    def _end(self, position: int) -> int:
        return json.JSONDecoder().raw_decode(self._strict, position)[1]

    def _members_at(self, start: int) -> dict[str | int, tuple[int, int]]:
        """Where each member of an object or a list begins, and where its value does."""
        text = self._strict
        if start not in self._members and text[start] in "[{":
            members = self._members[start] = {}
            position = self._skip(start + 1)
            while text[position] not in "]}":
                key: str | int = len(members)
                value = position
                if text[start] == "{":
                    key, after = json.JSONDecoder().raw_decode(text, position)
                    value = self._skip(after)
                members[key] = position, value
                position = self._skip(self._end(value))
        return self._members.get(start, {})


def _path_in(value: Any, details: ErrorDetails) -> JsonPath:
    """pydantic's location, less the names that it gives to the alternatives of unions."""
    path: list[str | int] = []
    for key in details["loc"]:
        in_list = isinstance(value, list) and isinstance(key, int) and key < len(value)
        if in_list or (isinstance(value, dict) and key in value):
            path.append(key)
            value = value[key]
    return (*path, details["loc"][-1]) if details["type"] == "missing" else tuple(path)


def _message(path: JsonPath, failures: list[ErrorDetails]) -> str:
    key = next((f"`{key}`" for key in reversed(path) if isinstance(key, str)), "the document")
    subject = f"this item of {key}" if path and isinstance(path[-1], int) else key
    kinds = [_EXPECTED.get(re.sub(r"_(type|parsing|from_float)$", "", f["type"])) for f in failures]
    first = next((f for f, kind in zip(failures, kinds, strict=True) if not kind), failures[0])
    given, facts = _shown(first["input"]), first.get("ctx", {})
    if all(kinds):
        return f"{subject} must be {' or '.join(dict.fromkeys(map(str, kinds)))}, not {given}"
    match first["type"]:
        case "missing":
            return f"{subject} is missing"
        case "extra_forbidden":
            return f"{subject} is no key of this object"
        case "recursion_loop":
            return "this is nested more deeply than the limit"
        case "literal_error" | "enum" | "union_tag_invalid":
            choices = re.findall(r"'([^']*)'", facts.get("expected") or facts["expected_tags"])
            word = facts.get("tag", first["input"])
            return f"{subject} cannot be {_shown(word)}{suggest(str(word), choices, listed=12)}"
        case "value_error":
            return str(facts["error"])
    reason = re.sub(r"^\w+ should", "must", first["msg"]).replace(" after validation", "")
    return f"{subject} {reason}" if reason != first["msg"] else f"{subject}: {reason}"


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "a list"
    text = json.dumps(value, default=str)
    return text if len(text) <= 40 else f"{text[:39]}…"
