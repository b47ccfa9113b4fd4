import pytest

from transpile.render.browser import Browser


@pytest.fixture(scope="session")
def browser():
    """Far from UTC, so that code which reads dates in local time fails."""
    with Browser(timezone="America/Los_Angeles") as running:
        yield running
