"""Native code draws the evaluator's chart, on rows that the compiler never saw.

The specs and tables are those of test_parity. Set VIZC_NATIVE_EXAMPLES for more tables a pair: 13
reaches every kind.
"""

import os
import zlib
from pathlib import Path

import pytest

import transpile
from tests.support.random_tables import KINDS, random_table, with_ordinary_table
from tests.support.same_chart import faults

SPECS = Path(__file__).parent / "specs"
EXAMPLES = {"matplotlib": 1, "altair": 1, "vega-lite": 1, "plot": 1}
OPTIONS = {"width": 731, "height": 433}
SHOWN = 6
# These have a block that is beyond a grammar of graphics, or are drawn in pixels.
PICTORIAL = [
    "arithmetic",
    "cutouts",
    "glyphs",
    "links",
    "more_functions",
    "packing",
    "pictures",
    "stacks",
    "tally",
    "transforms",
    "words_and_dates",
]
# Native code refuses axis options that only the exact style has.
NAMES = sorted({path.stem for path in SPECS.glob("*.viz")} - {*PICTORIAL, "own_axes"})
FALLBACKS = {
    "matplotlib": [],
    "altair": [],
    "vega-lite": ["labels"],
    "plot": ["donuts", "pie", "radar", "rose"],
}
# These may warn of a part of the look. They are held to the chart all the same.
GAPS = {
    "matplotlib": ["dodged_bars", "lines", "rings", "styled"],
    "altair": ["fixed_scales", "labels", "streams"],
    "vega-lite": ["fixed_scales", "streams"],
    "plot": ["dodged_bars", "labels", "reducers", "rings", "shared_frames"],
}
# Target, spec and kind of table on which native code is known to draw another chart, or to fail.
UNLIKE = {
    ("matplotlib", "fixed_scales", "one_row"): "`dx` grows with the step between categories",
    ("matplotlib", "radar", "missing"): "a closed line breaks in another way",
    ("matplotlib", "reducers", "one_row"): "a missing number is written as nan",
    ("altair", "areas", "missing"): "the sum of only missing cells is left out",
    ("altair", "fixed_scales", "missing"): "rows with no position have no say in the order",
    ("altair", "rose", "missing"): "a pile differs",
    ("vega-lite", "donuts", "odd_text"): "Vega cannot stack a category called `constructor`",
    ("vega-lite", "heatmap", "no_numbers"): "Vega fails on a ramp with no domain",
    ("vega-lite", "radar", "zeros"): "the radius has no domain",
    ("vega-lite", "reducers", "missing"): "`last` takes a missing cell",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return with_ordinary_table(SPECS, tmp_path_factory.mktemp("native"))


def examples(name, target):
    first = zlib.crc32(f"{name} {target}".encode())
    for number in range(int(os.environ.get("VIZC_NATIVE_EXAMPLES", EXAMPLES[target]))):
        kind = KINDS[(first + 3 * number) % len(KINDS)]
        seed = f"{name}{number // len(KINDS)}"
        options = OPTIONS if (first + number) % 3 == 0 and target != "vega-lite" else {}
        yield kind, f"random_table({kind!r}, {seed!r}), {options}", random_table(
            kind, seed
        ), options


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("target", EXAMPLES)
def test_native_code_draws_the_same_chart(target, name, folder, browser):
    result = transpile.compile(folder / f"{name}.viz", target, native=True)
    said = "\n".join(map(str, result.diagnostics))
    if not result.native and name in FALLBACKS[target]:
        pytest.skip(said)
    assert result.ok and result.native, said
    has_gap = any(found.code == "target-gap" for found in result.diagnostics)
    assert not has_gap or name in GAPS[target], said
    lines, known = [], []
    for kind, origin, rows, options in examples(name, target):
        if reason := UNLIKE.get((target, name, kind)):
            known.append(reason)
            continue
        try:
            found = faults(result, target, browser, rows, options)
        except Exception as failure:
            failure.add_note(f"with {origin}")
            raise
        lines += [f"{origin}:", *(f"  {fault}" for fault in found[:SHOWN])] if found else []
    if lines:
        pytest.fail("\n".join(lines), pytrace=False)
    if known:
        pytest.xfail(known[0])
