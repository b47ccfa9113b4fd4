"""Any input is compiled, or refused with a place. VIZC_FUZZ=N tries N new examples of each kind."""

import json
import os

import pytest
from hypothesis import HealthCheck, given, note, settings
from hypothesis import strategies as st

import transpile
from tests.support import fuzzing
from transpile.frontends.dialects import DIALECTS
from transpile.frontends.viz import parse

TARGETS = ("d3", "plot", "matplotlib", "altair", "vega-lite", "viz")
fuzz = settings(
    max_examples=int(os.environ.get("VIZC_FUZZ", "30")),
    derandomize="VIZC_FUZZ" not in os.environ,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
chances = st.randoms(use_true_random=True)


def not_json(word):
    raise AssertionError(f"{word} is not JSON")


def assert_compiled_or_refused(text, target):
    result = transpile.compile(text, target, folder=fuzzing.FOLDER, root=fuzzing.GALLERY)
    for found in result.diagnostics:
        assert found.span.line >= 1 and found.message in str(found)
    assert bool(result.code) != bool(result.errors)
    if not result.ok:
        return
    if target in ("matplotlib", "altair"):
        compile(result.code, "<generated>", "exec")
    elif target == "vega-lite":
        json.loads(result.code, parse_constant=not_json)
    elif target == "viz":
        parse(result.code)


@pytest.mark.parametrize("make", fuzzing.MAKERS, ids=lambda make: make.__name__)
@fuzz
@given(chance=chances)
def test_specs(make, chance):
    note(text := make(chance))
    assert_compiled_or_refused(text, chance.choice(TARGETS))


@pytest.mark.parametrize("dialect", [name for name in DIALECTS if fuzzing.has_documents(name)])
@fuzz
@given(chance=chances)
def test_json_documents(dialect, chance):
    note(text := fuzzing.damaged_document(dialect, chance))
    assert_compiled_or_refused(text, chance.choice(TARGETS))


@fuzz
@given(chance=chances)
def test_tables(tmp_path_factory, chance):
    file = tmp_path_factory.getbasetemp() / "fuzzed.csv"
    note(content := fuzzing.damaged_table(chance))
    file.write_bytes(content)
    override = chance.choice(["", "", "{ n: number }", "{ n: date }", '{ n: date("%d/%m/%y") }'])
    spec = f'chart {{ data t: "fuzzed.csv" {override}; circle {{ x ~ k; y ~ n }} }}'
    result = transpile.compile(spec, folder=file.parent)
    assert bool(result.code) != bool(result.errors)


@pytest.mark.parametrize(
    "body",
    [
        "scale x { padding: sum(n) }; circle { x ~ at }",
        "each k { scale: -1e308; text { x ~ k; y ~ n; text: k } }",
        "circle { x ~ weekday(date(sum(n) + v)) }",
        "circle { x ~ bin(sum(n) + v, step: 2) }",
        "circle { x ~ bin(date(sum(n) + v), step: month) }",
        "combine ovre { circle {}; circle {} }",
    ],
)
def test_what_fuzzing_has_found(body):
    for target in TARGETS:
        assert_compiled_or_refused(fuzzing.chart(body), target)
