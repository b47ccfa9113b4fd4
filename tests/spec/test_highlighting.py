import runpy
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest
from pygments.token import Keyword, Name, Text

from transpile.frontends.viz.scanner import scan
from transpile.frontends.viz.source import SourceText
from transpile.spec import catalog
from transpile.spec.functions import FUNCTIONS, STEPS

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
LEXER = resolve_name(PROJECT["entry-points"]["pygments.lexers"]["viz"])()


def kinds(text, word):
    return [kind for kind, found in LEXER.get_tokens(text) if found == word]


def test_the_textmate_grammar_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "make_grammar.py"))
    assert script["FILE"].read_text(encoding="utf-8") == script["grammar"]()


def test_every_word_of_the_catalog_is_coloured():
    for name, block in catalog.BLOCKS.items():
        assert kinds(f"{name} {{ }}", name) == [Keyword]
        for key, info in block.properties.items():
            assert kinds(f"{key}: 1", key) == [Name.Attribute]
            for word in info.keywords:
                assert kinds(f"{key}: {word}", word)[-1] in (Name.Constant, Keyword.Constant)
    for lead, names in (("a:", FUNCTIONS), ("|", STEPS)):
        for name in names:
            assert kinds(f"{lead} {name}(1)", name) == [Name.Builtin]


@pytest.mark.parametrize("word", ["text", "data", "left", "count", "to"])
def test_a_column_may_have_the_name_of_a_keyword(word):
    assert kinds(f"rect {{ x ~ {word}; y ~ my_{word} + {word} }}", word) == [Name, Name]


def test_the_gallery_has_keywords_where_the_scanner_finds_them():
    specs = sorted((ROOT / "golden").rglob("*.viz"))
    assert specs
    starters = ("BLOCK", "IMPORT", "PARAM", "DATA", "GLYPH", "CONSTRAINT")
    for spec in specs:
        source = SourceText(spec.read_text(encoding="utf-8"), "")
        scan(source)
        found = list(LEXER.get_tokens_unprocessed(source.text))
        coloured = {at for at, kind, _ in found if kind in (Keyword, Keyword.Declaration)}
        assert coloured == {token.start for token in source.tokens if token.type in starters}, spec
        assert Text not in {kind for _, kind, _ in found}, spec
