import json
import os
import random
from pathlib import Path

import pytest

import transpile
from tests.support.mutation import mutated

GOLDEN = Path(__file__).parents[2] / "golden"
FUZZ = int(os.environ.get("VIZC_FUZZ", "40"))


@pytest.mark.parametrize("dialect", ["gdsl", "revis"])
@pytest.mark.parametrize("seed", range(FUZZ))
def test_a_damaged_document_is_drawn_or_refused(dialect, seed):
    chance = random.Random(seed)
    gallery = sorted((GOLDEN / dialect).glob("*.json"))
    text = json.dumps(mutated(json.loads(chance.choice(gallery).read_text()), chance))
    result = transpile.compile(text, "viz")
    assert all(found.span.path or found.code == "dialect" for found in result.diagnostics)
    assert result.errors or transpile.check(result.code).ok
