from importlib import import_module

import pytest

from transpile.core.moved import MOVED


@pytest.mark.parametrize(
    ("old", "new"), [*MOVED.items(), ("transpile.ir.evaluate.scene", "transpile.evaluate.scene")]
)
def test_an_old_path_gives_the_module_itself(old, new):
    assert import_module(old) is import_module(new)
