"""Whatever a schema allows ends in a chart that compiles or in a message, never in a traceback."""

import random
from contextlib import suppress
from pathlib import Path

from PIL import Image

from benchmarks.picture_documents import DOCUMENTS
from tests.support.picture_answers import answers_for
from transpile import CompileError, api, assist

SEED, ROUNDS = 0, 16
SPEC = """chart {
  data t: [{name: "a", n: 1}, {name: "b", n: 2}]
  rect as bars { x ~ name; y ~ n }
  repeat 3 as ring { circle as dot { r: 3 } }
}"""
WORDS = ["bars", "dot", "ring", "chart", "axis x", "fill", "x", "r", "count", "n", "red", "", "}\n"]


def drawn(schema, dice):
    if "anyOf" in schema:
        return drawn(dice.choice(schema["anyOf"]), dice)
    if "enum" in schema:
        return dice.choice(schema["enum"])
    least = schema.get("minimum", schema.get("minItems", 0))
    match schema["type"]:
        case "object":
            return {key: drawn(part, dice) for key, part in schema["properties"].items()}
        case "array":
            size = dice.randint(least, min(schema.get("maxItems", 9), least + 2))
            items = [drawn(schema["items"], dice) for _ in range(size)]
            return sorted(items) if schema["items"].get("type") == "number" else items
        case "string":
            return dice.choice(["#336699", "#FFaa00", "none"] if "pattern" in schema else WORDS)
        case "integer":
            return dice.choice([least, 2, 3.0, 7])
        case "number":
            return dice.choice([least, 0, 0.5, 1, schema.get("maximum", 40)])
    return dice.random() < 0.5 if schema["type"] == "boolean" else None


def test_random_specifications(server, tmp_path):
    dice, charts = random.Random(SEED), 0
    Image.new("RGB", (32, 32)).save(picture := tmp_path / "a.png")
    for number in range(ROUNDS):
        perfect = answers_for(dice.choice(list(DOCUMENTS.values())))

        def reply(request, perfect=perfect, seed=SEED + number):
            if request.name in ("structure", "repeats"):
                return perfect
            return drawn(request.schema, random.Random(f"{seed} {request.text}"))

        server.otherwise = reply
        with suppress(CompileError):
            assist.read_picture(picture, tmp_path / str(number))
            charts += 1
        if (spec := tmp_path / str(number) / "chart.viz").exists():
            assert api.check(spec).ok
    assert charts > ROUNDS / 2


def test_random_operations(server):
    dice, proposals = random.Random(SEED), []
    server.otherwise = lambda request: drawn(request.schema, dice)
    for _ in range(ROUNDS):
        with suppress(CompileError):
            proposals.append(assist.propose(SPEC, "surprise me", folder=Path()))
    assert proposals and all(
        bool(one.operations) != bool(one.suggestion or one.reason) for one in proposals
    )
