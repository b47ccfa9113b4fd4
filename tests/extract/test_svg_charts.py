"""Four libraries draw seeded rows; extraction must name the kind and give the rows back."""

import pytest

from tests.support import foreign_charts as foreign
from transpile.extract import extract


@pytest.fixture
def read(tmp_path, browser):
    def run(markup, **options):
        (file := tmp_path / "chart.svg").write_text(markup, encoding="utf-8")
        return extract(file, browser=browser, **{"compare": False, **options})

    return run


@pytest.mark.parametrize(("library", "name"), foreign.CASES)
def test_the_kind_and_the_rows_are_recovered(read, browser, library, name):
    chart = foreign.seeded(name)
    foreign.assert_recovers(read(foreign.draw(library, chart, browser)), chart)
