"""Rewriting changes each part once, even where a call folds away."""

import pytest

from transpile.ir.build import call, column, items, lift
from transpile.ir.expr import Var
from transpile.ir.walk import substitute

WIDTH, A, B = Var(name="width"), column("a"), column("b")


@pytest.mark.parametrize(
    ("expr", "replacements", "expected"),
    [
        (WIDTH - 30, {WIDTH: WIDTH + 30}, WIDTH),
        (A * B, {A: B, B: lift(1)}, B),
        (-A, {A: -B, B: A}, B),
        (call("pick", items([A, B]), WIDTH), {A: B, B: A, WIDTH: lift(0)}, B),
    ],
)
def test_substitutes_once(expr, replacements, expected):
    assert substitute(expr, replacements) == expected
