"""The subset of JSON Schema that structured outputs accept in strict mode."""

from collections import Counter

_KEYWORDS = {
    "object": {"properties", "required", "additionalProperties"},
    "array": {"items", "minItems", "maxItems"},
    "string": {"enum", "pattern", "format"},
    "number": {"enum", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"},
    "boolean": set(),
    "null": set(),
}
_KEYWORDS["integer"] = _KEYWORDS["number"]
_NOTES = {"title", "description"}
_LIMITS = {"properties": 5_000, "enum values": 1_000, "characters": 120_000}
_DEEPEST = 10


def _objects(choices):
    return [choice for choice in choices if choice.get("properties")]


def strict_problems(root):
    if root.get("type") != "object":
        return ["the root must be an object"]
    definitions, used = root.get("$defs", {}), Counter()

    def problems(schema, path, depth):
        keys, kind = schema.keys() - _NOTES, schema.get("type")
        if "$ref" in schema:
            if len(schema) > 1:
                yield f"{path}: $ref has other keywords beside it"
            if schema["$ref"] not in ("#", *(f"#/$defs/{name}" for name in definitions)):
                yield f"{path}: $ref leads nowhere"
            return
        if "anyOf" in schema:
            yield from (f"{path}: {key} is not permitted" for key in keys - {"anyOf"})
            firsts = [str(next(iter(c["properties"].items()))) for c in _objects(schema["anyOf"])]
            if len(set(firsts)) < len(firsts):
                yield f"{path}: objects in anyOf share their first key"
            for number, choice in enumerate(schema["anyOf"]):
                yield from problems(choice, f"{path}.anyOf[{number}]", depth)
            return
        kinds = kind if isinstance(kind, list) else [kind]
        if not set(kinds) <= _KEYWORDS.keys():
            yield f"{path}: needs a type"
            return
        allowed = {"type"}.union(*map(_KEYWORDS.get, kinds))
        yield from (f"{path}: {key} is not permitted" for key in keys - allowed)
        if schema.get("enum") == []:
            yield f"{path}: the enum is empty"
        properties, values = schema.get("properties", {}), schema.get("enum", ())
        used.update({"properties": len(properties), "enum values": len(values)})
        used["characters"] += sum(len(str(word)) for word in (*properties, *values))
        if depth > _DEEPEST:
            yield f"{path}: nested too deeply"
        if "object" in kinds:
            if schema.get("additionalProperties") is not False:
                yield f"{path}: additionalProperties must be false"
            if sorted(schema.get("required", ())) != sorted(properties):
                yield f"{path}: every property must be required"
            for name, part in properties.items():
                yield from problems(part, f"{path}.{name}", depth + 1)
        if "array" in kinds:
            yield from problems(schema.get("items", {}), f"{path}[]", depth + 1)

    parts = {"$": {key: part for key, part in root.items() if key != "$defs"}, **definitions}
    found = [problem for path, part in parts.items() for problem in problems(part, path, 0)]
    return found + [f"too many {what}" for what, most in _LIMITS.items() if used[what] > most]
