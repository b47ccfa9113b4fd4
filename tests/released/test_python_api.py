"""The Python names that have been released. More may be added; none may go or change its call."""

import inspect
import json
import tomllib
from pathlib import Path
from pkgutil import resolve_name

import pytest

import transpile

ROOT = Path(__file__).parents[2]
SPEC = """chart {
  param ink: "teal"
  data sales: [{shop: "north", units: 3}]
  rect { x ~ shop; y ~ units; fill: ink }
}"""
WRONG = SPEC.replace("y ~ units", "y ~ unit")

EXPORTS = {
    "transpile": "CompileError Diagnostic Result Span Tables __version__ check compile format tables",
    "transpile.assist": "PICTURE_SUFFIXES Proposal missing_setup propose read_picture read_setup",
    "transpile.edit": "CreateBasic CreateCompositor CreateRepeater EncodeData ModifyParams Operation Script Target apply edit json_schema nodes read_operations",
    "transpile.extract": "READERS Extraction Mapping extract",
    "transpile.restyle": "Restyled restyle",
}
# Each lambda has the released signature. What `**options` takes is tried further down.
SIGNATURES = {
    "transpile:compile": lambda source, target="d3", *, embed=True, destination=None: ...,
    "transpile:check": lambda source, target=None: ...,
    "transpile:format": lambda source: ...,
    "transpile:tables": lambda source: ...,
    "transpile:CompileError": lambda diagnostics: ...,
    "transpile:Diagnostic": lambda severity, code, message, span: ...,
    "transpile:Span": lambda file="<spec>", line=1, column=1, length=1, source_line="", path="": ...,
    "transpile:Result": lambda code, diagnostics=(): ...,
    "transpile:Tables": lambda inputs, diagnostics=(): ...,
    "transpile:Tables.rows": lambda self, name: ...,
    "transpile:Tables.csv": lambda self, name: ...,
    "transpile.api:build": lambda source, report=None: ...,
    "transpile.assist:missing_setup": lambda: ...,
    "transpile.assist:read_setup": lambda: ...,
    "transpile.assist:propose": lambda viz_text, sentence, *, folder, root=None: ...,
    "transpile.assist:read_picture": lambda picture, folder, *, refine=False, progress=None: ...,
    "transpile.cli:main": lambda argv=None: ...,
    "transpile.edit:apply": lambda spec, operations, report=None, *, check=True: ...,
    "transpile.edit:edit": lambda source, operations, *, destination=None: ...,
    "transpile.edit:json_schema": lambda: ...,
    "transpile.edit:nodes": lambda spec: ...,
    "transpile.edit:read_operations": lambda text, file="<operations>": ...,
    "transpile.extract:extract": lambda path, *, chart=None, compare=True, browser=None, timeout=60: ...,
    "transpile.restyle:restyle": lambda template, data, fields=(), *, title=None, reuse=False, chart=None, browser=None: ...,
}
MEMBERS = {
    "transpile:Result": "code diagnostics errors warnings ok unwrap",
    "transpile:Tables": "inputs diagnostics errors warnings ok rows csv",
    "transpile.assist:Proposal": "operations suggestion",
    "transpile.edit:CreateBasic": "op id source origin_point mark params parent description",
    "transpile.edit:CreateCompositor": "op id children relations description",
    "transpile.edit:CreateRepeater": "op id target coordinate count by arrangement params description",
    "transpile.edit:EncodeData": "op target attribute data expression scale",
    "transpile.edit:ModifyParams": "op target params",
    "transpile.edit:Script": "operations of",
    "transpile.edit:Target": "path address kind",
    "transpile.extract:Extraction": "kind spec rows mappings warnings closeness viz csv summary",
    "transpile.extract:Mapping": "mark channel field kind domain range",
    "transpile.restyle:Restyled": "spec channels warnings",
}


def positional(signature):
    return [p.name for p in signature.parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]


@pytest.mark.parametrize("path", EXPORTS)
def test_names_are_still_exported(path):
    module, names = resolve_name(path), EXPORTS[path].split()
    assert [name for name in names if not hasattr(module, name)] == []
    assert set(names) <= set(module.__all__)


@pytest.mark.parametrize("path", SIGNATURES)
def test_released_calls_are_still_accepted(path):
    then, now = inspect.signature(SIGNATURES[path]), inspect.signature(resolve_name(path))
    assert positional(now)[: len(positional(then))] == positional(then)
    defaults = {p.name: p.default for p in then.parameters.values() if p.default is not p.empty}
    now.bind(**dict.fromkeys(then.parameters))
    now.bind(**dict.fromkeys(then.parameters.keys() - defaults))
    assert {name: now.parameters[name].default for name in defaults} == defaults


@pytest.mark.parametrize("path", MEMBERS)
def test_classes_keep_their_members(path):
    cls = resolve_name(path)
    assert set(MEMBERS[path].split()) <= {*dir(cls), *inspect.signature(cls).parameters}


@pytest.fixture
def options(tmp_path):
    """Every keyword that the functions share."""
    return {
        "data": [{"shop": "harbour", "Amount": 7}],
        "columns": {"units": "Amount"},
        "params": {"ink": "#123456"},
        "seed": 1,
        "guides": False,
        "strict": True,
        "debug": False,
        "root": tmp_path,
        "folder": tmp_path,
    }


def test_every_function_takes_the_shared_options(options):
    from transpile.api import build
    from transpile.edit import ModifyParams, edit

    code = transpile.compile(SPEC, **options).unwrap()
    assert "harbour" in code and "#123456" in code
    assert transpile.check(SPEC, **options).ok
    assert "harbour,7" in transpile.tables(SPEC, **options).csv("sales")
    assert build(SPEC, **options) != build(SPEC)
    fade = ModifyParams(target="chart/rect", params={"opacity": 0.5})
    assert "opacity: 0.5" in edit(SPEC, [fade], **options).unwrap()


def test_a_source_is_text_or_a_path_and_data_is_rows_a_path_or_a_mapping(tmp_path):
    spec, table = tmp_path / "chart.viz", tmp_path / "sales.csv"
    spec.write_text(SPEC)
    table.write_text("shop,units\nharbour,7\n")
    rows = [{"shop": "harbour", "units": 7}]
    for source in (SPEC, spec, str(spec)):
        for data in (rows, table, str(table), {"sales": rows}, {"sales": table}):
            assert transpile.tables(source, data=data).rows("sales") == rows


def test_wrong_input_is_a_result_until_it_is_unwrapped():
    from transpile.api import build

    result = transpile.compile(WRONG)
    assert isinstance(result, transpile.Result) and (result.ok, result.code) == (False, "")
    (found,) = result.errors
    assert isinstance(found, transpile.Diagnostic) and isinstance(found.span, transpile.Span)
    assert (found.severity, found.span.line, found.span.column) == ("error", 4, 24)
    for call in (result.unwrap, lambda: build(WRONG)):
        with pytest.raises(transpile.CompileError) as raised:
            call()
        assert list(raised.value.diagnostics) == [found]


def test_build_sends_warnings_to_a_report():
    from transpile.diagnostics import Report

    from transpile.api import build

    report = Report()
    build("chart { data t: [{n: 0}, {n: 5}]; circle { x ~ n { type: log } } }", report)
    assert {found.severity for found in report.diagnostics} == {"warning"}


def test_edit_takes_operations_read_from_json():
    from transpile.edit import edit, read_operations

    text = json.dumps([{"op": "modify_params", "target": "chart/rect", "params": {"fill": "red"}}])
    result = edit(SPEC, read_operations(text))
    assert isinstance(result, transpile.Result) and 'fill: "red"' in result.unwrap()


def test_entry_points_keep_their_paths():
    """An installed copy goes on calling these until it is installed again."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert all(
        callable(resolve_name(n)) for n in ("transpile.cli:main", *project["scripts"].values())
    )
    assert project["entry-points"]["pytest11"]["vizc"] == "transpile.golden.pytest_plugin"
    assert {"render", "assist", "studio", "xlsx", "parquet"} <= {*project["optional-dependencies"]}


def test_the_pytest_plugin_keeps_its_options_and_its_fixture(vizc_golden, pytestconfig):
    assert hasattr(resolve_name("transpile.golden.pytest_plugin"), "vizc_golden")
    assert isinstance(pytestconfig.getoption("--vizc-update"), bool)
    assert isinstance(pytestconfig.getini("vizc_golden"), str)
    inspect.signature(vizc_golden).bind(spec="chart.viz", targets=["d3"], tolerance=20)
