"""The guide for models is short, complete, and made of specs that compile."""

import re

import pytest

import transpile
from transpile.cli import main
from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS
from transpile.spec.guide import guide


@pytest.mark.parametrize("example", re.findall(r"```viz\n(.*?)```", guide(), re.S))
def test_each_example_compiles_without_a_warning(example):
    result = transpile.compile(example, "d3")
    assert result.code and result.diagnostics == ()


def test_it_names_everything_in_about_12_kb(capsys):
    assert main(["guide"]) == 0
    text = capsys.readouterr().out
    properties = {name for block in catalog.BLOCKS.values() for name in block.properties}
    assert {*catalog.BLOCKS, *properties, *FUNCTIONS, *STEPS} <= set(re.findall(r"\w+", text))
    assert len(text.encode()) < 12_800


def test_a_spec_called_guide_still_compiles(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "guide").write_text("chart { circle { x: 5; y: 5 } }")
    assert main(["guide"]) == 0 and "import * as d3" in capsys.readouterr().out
