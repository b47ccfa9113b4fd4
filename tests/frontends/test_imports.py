from dataclasses import replace

import pytest

from transpile.core.diagnostics import CompileError
from transpile.frontends.imports import inline_imports
from transpile.frontends.viz import parse
from transpile.spec.paths import resolve
from transpile.spec.tree import Spec, String


def load(folder, files, root=None):
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    spec = parse(files["main.viz"], str(folder / "main.viz"), folder)
    return inline_imports(replace(spec, root=root))


def test_definitions_come_once_and_find_files_from_their_own_folder(tmp_path):
    files = {
        "main.viz": 'import "parts/a.viz"\nimport "parts/b.viz"\nchart {}',
        "parts/a.viz": 'import "b.viz"\ntheme dark {}\nchart {}',
        "parts/b.viz": 'glyph leaf(file: "leaf.svg") {}',
    }
    spec = load(tmp_path, files)
    glyph, theme, chart = spec.items
    assert (glyph.name, theme.kind, chart.span.line) == ("leaf", "theme", 3)
    assert resolve(spec, glyph.parameters[0][1]) == tmp_path / "parts/leaf.svg"
    assert resolve(spec, String("leaf.svg")) == tmp_path / "leaf.svg"


def test_cycles_and_missing_files_are_located(tmp_path):
    files = {"main.viz": 'import "a.viz"\nimport "aa.viz"', "a.viz": '\n\nimport "main.viz"'}
    with pytest.raises(CompileError) as caught:
        load(tmp_path, files)
    cycle, missing = map(str, caught.value.diagnostics)
    assert "a.viz:3:8" in cycle and "main.viz → a.viz → main.viz" in cycle
    assert "main.viz:2:8" in missing and "did you mean `a.viz`" in missing


def test_root_holds_in_nested_imports(tmp_path):
    files = {"main.viz": 'import "in/a.viz"', "in/a.viz": 'import "../b.viz"', "b.viz": ""}
    with pytest.raises(CompileError, match="outside"):
        load(tmp_path, files, root=tmp_path / "in")


def test_root_sees_through_links_and_absolute_paths(tmp_path):
    inside = tmp_path / "inside"
    inside.mkdir()
    (inside / "link").symlink_to(tmp_path)
    spec = Spec((), folder=inside, root=inside)
    assert resolve(spec, String("sub/../a.csv")) == inside / "sub/../a.csv"
    for path in ("../a.csv", "link/a.csv", str(tmp_path / "a.csv"), "../inside2/a.csv"):
        with pytest.raises(CompileError, match="outside"):
            resolve(spec, String(path))


@pytest.mark.parametrize("path", ["", "a\0b", "file:///a.csv"])
def test_what_is_no_path_is_refused(path):
    with pytest.raises(CompileError):
        resolve(Spec(()), String(path))
