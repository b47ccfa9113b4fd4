"""Models are built without validation, and dataclasses without the standard methods."""

import copy
import dataclasses
import pickle
from pathlib import Path

import pytest
from pydantic import ValidationError

import transpile
from transpile.core.classes import dataclass
from transpile.ir.base import Model
from transpile.ir.expr import Const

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
            checked = type(model).model_validate(vars(model))
            assert kinds(tuple(vars(checked).values())) == kinds(tuple(vars(model).values())), model
            pending += model.inner_models()
    assert len(seen) > 1000


@pytest.mark.parametrize("fields", [{}, {"value": 1, "colour": "red"}])
def test_missing_and_unknown_fields_are_refused(fields):
    with pytest.raises(ValidationError):
        Const(**fields)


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


def test_a_spec_survives_pickling():
    from transpile.frontends.viz import parse

    spec = parse(GALLERY[0].read_text())
    assert pickle.loads(pickle.dumps(spec)) == spec
