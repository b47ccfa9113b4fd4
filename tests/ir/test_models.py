"""Models are built without validation, and dataclasses without the standard methods."""

import copy
import dataclasses
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from pydantic import BaseModel, ValidationError

import transpile
from transpile.core.classes import dataclass
from transpile.ir.base import Model, public_fields
from transpile.ir.expr import Const
from transpile.targets import NATIVE_TARGETS, TARGET_NAMES

GALLERY = sorted(Path(__file__).parents[2].glob("golden/charts/*.viz"))


def kinds(value):
    return list(map(kinds, value)) if type(value) is tuple else type(value)


def test_what_lowering_builds_is_what_pydantic_would():
    pending, seen = [], set()
    for spec in GALLERY:
        result = transpile.compile(spec, "ir", embed=False)
        pending += [result.view, result.chart]
    while pending:
        if id(model := pending.pop()) not in seen:
            seen.add(id(model))
            assert isinstance(model, Model)
            fields = type(model).model_fields
            assert list(vars(model)) == list(fields)
            assert public_fields(type(model)) == [n for n in fields if not fields[n].exclude]
            checked = type(model).model_validate(vars(model))
            assert kinds(tuple(vars(checked).values())) == kinds(tuple(vars(model).values())), model
            pending += model.inner_models()
    assert len(seen) > 1000


@pytest.mark.parametrize("fields", [{}, {"value": 1, "colour": "red"}])
def test_missing_and_unknown_fields_are_refused(fields):
    with pytest.raises(ValidationError):
        Const(**fields)


def test_a_program_is_handed_models_of_pydantic():
    result = transpile.compile('chart "Rye" { circle {} }')
    for model in (result.view, result.chart):
        assert isinstance(model, BaseModel)
        copies = model.model_copy(), model.model_copy(deep=True), pickle.loads(pickle.dumps(model))
        assert all(twin == model and hash(twin) == hash(model) for twin in copies)
    assert json.loads(result.chart.model_dump_json())["title"] == "Rye"
    assert "span" not in result.chart.model_dump()
    assert Const(value=2).model_dump(exclude_unset=True) == {"value": 2.0}
    retitled = result.chart.model_copy(update={"title": "Oats"})
    assert retitled.title == "Oats" and retitled != result.chart


@pytest.mark.parametrize(
    "target, native",
    [(name, False) for name in TARGET_NAMES] + [(name, True) for name in NATIVE_TARGETS],
)
def test_the_command_writes_the_same_without_pydantic(target, native, tmp_path):
    specs = GALLERY[::3]
    script = "import sys; sys.modules['pydantic'] = None; import transpile.__main__"
    words = ["build", *specs, "-t", target, "-o", tmp_path, *["--native"] * native]
    subprocess.run([sys.executable, "-c", script, *words], check=False)
    for spec in specs:
        written = "".join(f.read_text(encoding="utf-8") for f in tmp_path.glob(f"{spec.stem}.*"))
        expected = transpile.compile(spec, target, native=native, destination=tmp_path / "chart")
        assert written == expected.code and (written or target == "plot")


def family(decorator):
    @decorator(frozen=True)
    class Base:
        note: str = dataclasses.field(default="", compare=False, repr=False, kw_only=True)

    @decorator(frozen=True)
    class Leaf(Base):
        name: str
        sizes: tuple = dataclasses.field(default_factory=tuple)

    @decorator
    class Open:
        count: int = 2
        twice: int = dataclasses.field(init=False)

        def __post_init__(self):
            self.twice = 2 * self.count

    return Leaf, Open


@pytest.mark.parametrize("decorator", [dataclass, dataclasses.dataclass])
def test_the_quick_dataclass_behaves_as_the_standard_one(decorator):
    leaf, opened = family(decorator)
    a = leaf("a", note="x")
    assert a == leaf("a") == copy.copy(a) != leaf("a", (1,)) and hash(a) == hash(leaf("a"))
    assert repr(a).endswith("Leaf(name='a', sizes=())") and a != "a"
    assert dataclasses.replace(a, name="b").note == "x" and leaf.__match_args__ == ("name", "sizes")
    assert opened(3).twice == 6 and opened() == opened(count=2) and opened.__hash__ is None
    with pytest.raises(dataclasses.FrozenInstanceError):
        a.name = "b"
    with pytest.raises(TypeError, match="name"):
        leaf()


@pytest.mark.parametrize("decorator", [dataclass, dataclasses.dataclass])
@pytest.mark.parametrize(
    "args, keywords", [(("a", (), "x"), {}), (("a",), {"name": "b"}), (("a",), {"colour": 1})]
)
def test_surplus_arguments_are_refused(decorator, args, keywords):
    with pytest.raises(TypeError):
        family(decorator)[0](*args, **keywords)


def test_a_spec_survives_pickling():
    from transpile.frontends.viz import parse

    spec = parse(GALLERY[0].read_text())
    assert pickle.loads(pickle.dumps(spec)) == spec
