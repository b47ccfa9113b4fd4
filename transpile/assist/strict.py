"""Schemas that strict mode accepts, cut from the models of our own formats.

Strict mode wants every key required and no other allowed, so an optional key is one that may be
null, and a mapping is a list of names and values.
"""

from collections.abc import Iterable
from functools import cache
from typing import Any

from jsonschema import Draft202012Validator
from jsonschema.exceptions import best_match
from pydantic import BaseModel

Schema = dict[str, Any]

TEXT: Schema = {"type": "string"}
NUMBER: Schema = {"type": "number"}
BOOLEAN: Schema = {"type": "boolean"}
NULL: Schema = {"type": "null"}
_KEPT = ("type", "enum", "minimum", "maximum", "minItems", "maxItems")
_LONGEST_MESSAGE = 200


def record(**properties: Schema) -> Schema:
    return {
        "type": "object",
        "properties": properties,
        "required": list(properties),
        "additionalProperties": False,
    }


def either(*choices: Schema) -> Schema:
    flat = [one for choice in choices for one in choice.get("anyOf", [choice])]
    return flat[0] if len(flat) == 1 else {"anyOf": flat}


def optional(schema: Schema) -> Schema:
    return either(schema, NULL)


def word(choices: Iterable[str]) -> Schema:
    return {"type": "string", "enum": list(choices)}


def between(least: float, most: float) -> Schema:
    return {**NUMBER, "minimum": least, "maximum": most}


def several(item: Schema, least: int = 0, most: int | None = None) -> Schema:
    bounds = {"minItems": least} | ({} if most is None else {"maxItems": most})
    return {"type": "array", "items": item, **bounds}


def cut(model: type[BaseModel], keys: str, **instead: Schema) -> Schema:
    """Those fields of a model, in that order. One that ends with `?` may be null."""
    properties = {}
    for key in keys.split():
        name = key.removesuffix("?")
        schema = instead.get(name) or _plain(_fields(model)[name])
        properties[name] = optional(schema) if key.endswith("?") else schema
    return record(**properties)


@cache
def _fields(model: type[BaseModel]) -> dict[str, Schema]:
    whole = model.model_json_schema()
    fields: dict[str, Schema] = whole.get("$defs", {}).get(model.__name__, whole)["properties"]
    return fields


def _plain(schema: Schema) -> Schema:
    """Without null, and without the keywords that strict mode refuses."""
    if "anyOf" in schema:
        return either(*(_plain(one) for one in schema["anyOf"] if one != NULL))
    if "const" in schema:
        return word([schema["const"]])
    kept = {key: schema[key] for key in _KEPT if key in schema}
    return kept | ({"items": _plain(schema["items"])} if "items" in schema else {})


def violations(value: Any, schema: Schema) -> list[str]:
    """Not every server enforces the schema. A key that may be null may also be left out."""
    found = []
    for failure in Draft202012Validator(_forgiving(schema)).iter_errors(value):
        failure = best_match([_within_tagged(failure)])
        message = failure.message.replace(repr(failure.instance), _brief(failure.instance), 1)
        found.append(f"{message[:_LONGEST_MESSAGE]} (at {failure.json_path})")
    return found


def _within_tagged(failure: Any) -> Any:
    """Of alternatives that an `op` tells apart, only the one that was meant says anything."""
    others = {one.schema_path[0] for one in failure.context if list(one.path) == ["op"]}
    meant = [one for one in failure.context if one.schema_path[0] not in others]
    return meant[0] if others and meant else failure


def _brief(value: Any) -> str:
    if isinstance(value, dict | list):
        return "this object" if isinstance(value, dict) else "this list"
    return repr(value)[:60]


def _forgiving(schema: Any) -> Any:
    if isinstance(schema, list):
        return list(map(_forgiving, schema))
    if not isinstance(schema, dict):
        return schema
    copy = {key: _forgiving(part) for key, part in schema.items()}
    if schema.get("type") == "object":
        properties = schema["properties"].items()
        copy["required"] = [key for key, part in properties if NULL not in part.get("anyOf", ())]
    return copy


def without_nulls(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_nulls(part) for key, part in value.items() if part is not None}
    return list(map(without_nulls, value)) if isinstance(value, list) else value
