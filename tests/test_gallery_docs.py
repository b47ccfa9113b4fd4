"""The gallery's page, its specs, and the examples on the page about pictorial charts."""

import re
import runpy
from pathlib import Path

import pytest

import transpile
from transpile.frontends.viz import parse
from transpile.spec import catalog
from transpile.spec.check import nested_items
from transpile.spec.printer import print_spec
from transpile.spec.tree import Block

ROOT = Path(__file__).parents[1]
GALLERY = ROOT / "golden"
SPECS = sorted([*GALLERY.glob("charts/*.viz"), *GALLERY.glob("pictorial/*.viz")])
SCRIPT = runpy.run_path(str(ROOT / "docs" / "make_gallery.py"))
RECIPES = (ROOT / "docs" / "pictorial.md").read_text(encoding="utf-8")


def read(file):
    return file.read_text(encoding="utf-8")


def test_the_page_is_up_to_date():
    assert read(SCRIPT["PAGE"]) == SCRIPT["gallery"](), "run python docs/make_gallery.py"


def test_the_page_picks_up_new_folders_but_not_parts(tmp_path):
    (tmp_path / "new_maps").mkdir()
    (tmp_path / "new_maps" / "one_dot.viz").write_text("// A <dot>.\nchart { circle { r: 3 } }\n")
    (tmp_path / "new_maps" / "parts.viz").write_text("glyph dot() { circle { r: 3 } }\n")
    (tmp_path / "new_maps" / "rows.json").write_text('[{"a": 1}]')
    page = SCRIPT["gallery"](tmp_path)
    assert re.findall(r"^###? .*", page, re.MULTILINE) == ["## New maps", "### One dot"]
    assert "```viz\nchart { circle { r: 3 } }\n```" in page


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.stem)
def test_spec_is_described_and_formatted(spec):
    text = read(spec)
    assert text.startswith("// ")
    assert print_spec(parse(text)) == text


def test_the_gallery_uses_every_mark_container_and_operator():
    items = (item for spec in SPECS for item in nested_items(parse(read(spec)).items))
    assert {item.kind for item in items if isinstance(item, Block)} >= {
        *("rect", "circle", "symbol", "arc", "rule", "line", "area", "text", "path", "polygon"),
        *("image", "link", *catalog.CONTAINERS),
    }
    operators = {name for spec in SPECS for name in re.findall(r"combine (\w+)", read(spec))}
    assert operators == set(catalog.OPERATORS)


@pytest.mark.parametrize("example", re.findall(r"```viz\n(.*?)```", RECIPES, re.DOTALL), ids=len)
def test_recipe_compiles_without_warnings(example):
    assert transpile.check(example, folder=GALLERY).diagnostics == ()


def test_recipes_point_at_charts_in_the_gallery():
    named = set(re.findall(r"gallery\.md#([\w-]+)", RECIPES))
    assert named and named <= {spec.stem.replace("_", "-") for spec in SPECS}
