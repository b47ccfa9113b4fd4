import re
import runpy
from pathlib import Path

import pytest

import transpile

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def test_the_reference_is_up_to_date():
    script = runpy.run_path(str(ROOT / "docs" / "make_reference.py"))
    assert script["PAGE"].read_text(encoding="utf-8") == script["reference"]()


@pytest.mark.parametrize("name", ["tutorial.md", "language.md"])
def test_examples_compile_without_warnings(name, tmp_path):
    (tmp_path / "rides.csv").write_text(blocks(ROOT / "docs" / "tutorial.md", "csv")[0])
    examples = blocks(ROOT / "docs" / name, "viz")
    assert examples
    for example in examples:
        assert transpile.check(example, folder=tmp_path).diagnostics == ()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    links = re.findall(r'\]\(([^)#]+)[^)]*\)|src="([^"]+)"', prose)
    targets = [target for pair in links for target in pair if target and "://" not in target]
    assert [target for target in targets if not (page.parent / target).exists()] == []
