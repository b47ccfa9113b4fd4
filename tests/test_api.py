import json
import subprocess
import sys
from types import SimpleNamespace

import pytest

import transpile
from transpile.api import build
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.frontends import dialects
from transpile.frontends.viz import parse

SPEC = """chart {
  param tone: "red" // the bars
  param pad: 1
  data t: "t.csv"
  rect { x ~ name; y ~ units + pad; fill: tone }
}
"""


@pytest.fixture
def spec(tmp_path):
    (tmp_path / "t.csv").write_text("name,units\na,1\nb,2\n")
    (tmp_path / "c.viz").write_text(SPEC)
    return tmp_path / "c.viz"


def nodes(value, kind):
    if isinstance(value, dict):
        yield from [value] if value.get("node") == kind else nodes(list(value.values()), kind)
    elif isinstance(value, list):
        for item in value:
            yield from nodes(item, kind)


def picture(spec, **options):
    scene = evaluate(build(spec, **options))
    return scene.width, [(shape.geometry, shape.paint, shape.text) for shape in scene.shapes]


def test_a_path_a_text_and_a_spec_compile_alike(spec):
    code = transpile.compile(spec).unwrap()
    assert "export default function chart" in code
    assert transpile.compile(str(spec)).code == code
    assert transpile.compile(SPEC, folder=spec.parent).code == code
    assert transpile.compile(parse(SPEC, folder=spec.parent)).code == code


def test_errors_are_values_and_a_missing_table_hides_no_others():
    text = 'chart {\n data t: [{a: 1}]\n data u: "absent.csv"\n circle { x ~ b; y ~ a }\n}'
    result = transpile.compile(text)
    assert (result.ok, result.code) == (False, "")
    assert [found.span.line for found in result.errors] == [3, 4]
    assert transpile.check(text).diagnostics == result.diagnostics
    with pytest.raises(CompileError):
        build(text)


def test_strict_turns_warnings_into_errors(spec):
    (spec.parent / "t.csv").write_text("name,units\na,1\nb\n")
    assert transpile.compile(spec).ok and transpile.compile(spec).warnings
    assert transpile.compile(spec, strict=True).code == ""


def test_misuse_raises(spec):
    with pytest.raises(ValueError, match="`matplotlib`"):
        transpile.compile(spec, "matplotlb")
    with pytest.raises(TypeError, match="`params`"):
        transpile.compile(spec, param={})


def test_the_ir_names_its_classes_and_holds_the_rows(spec):
    (source,) = nodes(json.loads(transpile.compile(spec, "ir").unwrap()), "Input")
    assert source["rows"] == [["a", 1], ["b", 2]]
    assert '"rows"' not in transpile.compile(spec, "ir", embed=False).unwrap()


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (None, {}),
        (None, {"params": {"tone": "teal", "pad": "3"}, "seed": 4}),
        (None, {"params": {"width": 300}}),
        ("name,units\n1,5\n2,6\n", {}),
        ("Who,How many\nx,5\n", {"columns": {"name": "Who", "units": "How many"}}),
        ("units,name\nx,5\n", {"columns": {"name": "units", "units": "name"}}),
        ([{"name": "x", "units": 5}], {}),
    ],
)
def test_printed_text_draws_the_same_from_another_folder(spec, rows, options):
    if isinstance(rows, str):
        (spec.parent / "other.csv").write_text(rows)
        rows = spec.parent / "other.csv"
    copy = spec.parent / "out/copy.viz"
    copy.parent.mkdir()
    copy.write_text(transpile.compile(spec, "viz", destination=copy, data=rows, **options).unwrap())
    assert "// the bars" in copy.read_text()
    assert picture(copy) == picture(spec, data=rows, **options)


def test_json_goes_to_the_dialect_that_recognises_it(monkeypatch):
    def convert(document, report):
        return parse(f"chart {{ circle {{ r: {document.value['dot'] + document.seed} }} }}")

    module = SimpleNamespace(recognises=lambda value: "dot" in value, convert=convert)
    monkeypatch.setitem(sys.modules, "dots", module)
    monkeypatch.setattr(dialects, "DIALECTS", {"Dots": "dots"})
    fenced = '```json\n{"dot": 3, /* size */ }\n```'
    assert "circle { r: 5 }" in transpile.compile(fenced, "viz", seed=2).unwrap()
    assert "Dots" in transpile.compile('{"other": 1}').errors[0].message


def test_compiling_imports_nothing_heavy(spec):
    script = (
        "import sys, transpile; assert 'lark' not in sys.modules;"
        "transpile.compile(sys.argv[1]).unwrap(); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script, spec], text=True).split()
    assert not {"pandas", "numpy", "altair", "matplotlib", "black", "openpyxl"} & set(loaded)
