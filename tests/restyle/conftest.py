import pytest

from tests.support.designs import Drawn


@pytest.fixture
def draw(tmp_path):
    return lambda *given, **further: Drawn(tmp_path, *given, **further)
