"""Every chart of the gallery matches its approved pictures, and its targets agree.

To approve a change, look at it first: `vizc golden golden --report build/report`, then the same
with `--update`. VIZC_GALLERY_REPEATS=10 draws every chart ten times in a row.
"""

import os
from pathlib import Path

import pytest

from transpile.golden.checker import Checker
from transpile.golden.discovery import find_specs, orphans
from transpile.golden.store import Store

GALLERY = Path(__file__).parents[1] / "golden"
STORE = Store(GALLERY / "approved")
SPECS = find_specs([GALLERY], STORE) if GALLERY.is_dir() else []
REPEATS = int(os.environ.get("VIZC_GALLERY_REPEATS", "1"))
ALWAYS_REPEATED = SPECS[::25]


@pytest.mark.parametrize("spec", SPECS, ids=STORE.name_of)
def test_chart_matches_its_approved_pictures(spec, vizc_renderer):
    checker = Checker(STORE, vizc_renderer)
    for turn in range(max(REPEATS, 2 if spec in ALWAYS_REPEATED else 1)):
        if failed := [str(outcome) for outcome in checker.check(spec) if outcome.failed]:
            pytest.fail("\n".join([f"in render {turn + 1}:", *failed]), pytrace=False)


def test_the_gallery_has_charts_and_no_orphans():
    assert len(SPECS) >= 20
    assert orphans(STORE) == []
