import gc

import pytest

from transpile.render.browser import Browser


def pytest_collection_finish():
    """Otherwise the collector keeps walking all that pandas, Altair and matplotlib have loaded."""
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session", autouse=True)
def state_folder(tmp_path_factory):
    """No test may touch the user's own drafts."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("VIZC_STATE", str(folder := tmp_path_factory.mktemp("state")))
        yield folder


@pytest.fixture(scope="session")
def browser():
    """Far from UTC, so that code which reads dates in local time fails."""
    with Browser(timezone="America/Los_Angeles") as running:
        yield running
