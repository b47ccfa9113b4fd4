"""Every target draws what `evaluate` computes, on rows that the compiler never saw.

Each spec is compiled once, with an ordinary table, and then called with awkward ones. A spec and a
target always meet the same tables, and different pairs start at different kinds of table. Set
VIZC_PARITY_EXAMPLES for more tables a pair: 13 reaches every kind.
"""

import os
import zlib
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest
from PIL import Image

from tests.support import generated
from tests.support.ink import differences
from tests.support.random_tables import KINDS, random_table, with_ordinary_table
from tests.support.scene_pixels import needs_pixels, wrong_pixels
from transpile.api import build
from transpile.core.diagnostics import Report
from transpile.evaluate import evaluate
from transpile.ir.nodes import Asset

SPECS = Path(__file__).parent / "specs"
NAMES = sorted(path.stem for path in SPECS.glob("*.viz"))
EXAMPLES = {"d3": 4, "plot": 3, "matplotlib": 3, "vega-lite": 2, "altair": 1}
OPTIONS = {"width": 731, "height": 433}
SHOWN = 6
# Spec, target and code of every diagnostic that is expected. These pairs are not drawn.
GAPS = [
    ("arithmetic", "plot", "target-gap"),
    ("bins", "plot", "target-gap"),
    ("cutouts", "plot", "target-gap"),
    ("donuts", "plot", "target-gap"),
    ("free_facets", "plot", "target-gap"),
    ("glyphs", "plot", "target-gap"),
    ("more_functions", "plot", "target-gap"),
    ("nested_facets", "plot", "target-gap"),
    ("packing", "plot", "target-gap"),
    ("pictures", "plot", "target-gap"),
    ("pie", "plot", "target-gap"),
    ("radar", "plot", "target-gap"),
    ("rose", "plot", "target-gap"),
    ("shared_frames", "plot", "target-gap"),
    ("stacks", "plot", "target-gap"),
    ("streams", "plot", "target-gap"),
    ("tally", "plot", "target-gap"),
    ("transforms", "plot", "target-gap"),
    ("words_and_dates", "plot", "target-gap"),
    ("packing", "vega-lite", "target-gap"),
    ("pictures", "vega-lite", "target-gap"),
    ("packing", "altair", "target-gap"),
    ("pictures", "altair", "target-gap"),
]


@pytest.fixture(scope="module")
def charts(tmp_path_factory):
    folder = with_ordinary_table(SPECS, tmp_path_factory.mktemp("parity"))
    tile = Image.new("RGB", (60, 40), "black")
    tile.paste("chocolate", (0, 0, 30, 20))
    tile.paste("silver", (30, 20, 60, 40))
    tile.save(folder / "tile.png")
    return cache(lambda name: build(folder / f"{name}.viz", fallbacks=True))


def runner(target, code, request):
    if target in ("d3", "plot"):
        return generated.D3(code, request.getfixturevalue("browser"))
    if target == "vega-lite":
        return generated.VegaLite(code, "sales")
    return {"matplotlib": generated.Matplotlib, "altair": generated.Altair}[target](code)


def examples(name, target):
    first = zlib.crc32(f"{name} {target}".encode())
    for number in range(int(os.environ.get("VIZC_PARITY_EXAMPLES", EXAMPLES[target]))):
        kind = KINDS[(first + 3 * number) % len(KINDS)]
        seed = f"{name}{number // len(KINDS)}"
        options = OPTIONS if (first + number) % 3 == 0 and target != "vega-lite" else {}
        yield f"random_table({kind!r}, {seed!r}), {options}", random_table(kind, seed), options


def faults(chart, run, rows, options):
    scene = evaluate(chart, rows, options)
    size, inks = run.inks(rows, options)
    if tuple(size) != pytest.approx((scene.width, scene.height)):
        return [f"the size is {size}"]
    if not needs_pixels(scene):
        return differences(scene, inks)
    assets = {d.name: d for d in chart.definitions if isinstance(d, Asset)}
    wrong = wrong_pixels(scene, run.png(rows, options), assets)
    return differences(scene, inks, ["text"]) + [f"{wrong} pixels are wrong"] * bool(wrong)


def summary(found):
    """The first few of each sort."""
    sorts = {fault.partition(":")[0]: [] for fault in found}
    for fault in found:
        sorts[fault.partition(":")[0]].append(fault)
    return [f"  {fault}" for faults in sorts.values() for fault in faults[:SHOWN]]


def test_every_listed_gap_is_of_a_pair_that_is_tested():
    assert [gap for gap in GAPS if gap[0] not in NAMES or gap[1] not in EXAMPLES] == []


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("target", EXAMPLES)
def test_target_draws_the_scene(target, name, charts, request):
    chart, report = charts(name), Report()
    with report.recover():
        code = import_module(f"transpile.targets.{target.replace('-', '')}").emit(chart, report)
    expected = sorted(gap for gap in GAPS if gap[:2] == (name, target))
    reported = sorted((name, target, found.code) for found in report.diagnostics)
    assert reported == expected, "\n".join(map(str, report.diagnostics)) or "a listed gap is gone"
    if expected:
        pytest.skip(f"a declared gap: {report.diagnostics[0].message}")
    run, lines = runner(target, code, request), []
    for origin, rows, options in examples(name, target):
        try:
            found = faults(chart, run, rows, options)
        except Exception as failure:
            failure.add_note(f"with {origin}")
            raise
        lines += [f"{origin}: {len(found)} differences", *summary(found)] if found else []
    if lines:
        pytest.fail("\n".join(lines), pytrace=False)
