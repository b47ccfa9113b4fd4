"""The expected layouts are what Prettier prints at a width of 100."""

import random

import pytest

from transpile.targets.d3 import syntax as js
from transpile.targets.d3.printer import one_line, print_statements

A, B, C = map(js.Name, "abc")
LONG = js.Name("aRatherLongNameThatTakesUpHalfOfTheLineAllByItself")


@pytest.mark.parametrize(
    ("code", "text"),
    [
        (A.op("-", B.op("-", C)), "a - (b - c)"),
        (A.op("-", B).op("+", C), "a - b + c"),
        (A.op("*", B).op("/", C), "(a * b) / c"),
        (js.lift(-2).op("**", A), "(-2) ** a"),
        (js.Unary("-", js.Unary("-", A)), "-(-a)"),
        (A.op("??", B).op("||", C), "(a ?? b) || c"),
        (js.Conditional(A, B, C).dot("x y"), '(a ? b : c)["x y"]'),
        (js.lift([1e-7, 1e21, 3.0, float("nan")]), "[1e-7, 1e21, 3, NaN]"),
        (js.record({"a": A, "b-c": 1, "__proto__": 2}), '{ a, "b-c": 1, ["__proto__"]: 2 }'),
    ],
)
def test_expressions(code, text):
    assert one_line(code) == text


def test_a_chain_with_callbacks_takes_a_line_a_call():
    chain = js.Name("plot").call("append", "g").call("attr", "x", js.Arrow("d", A)).call("raise")
    assert print_statements([chain]) == 'plot\n  .append("g")\n  .attr("x", (d) => a)\n  .raise();'


def test_a_long_callback_breaks_inside_a_broken_chain():
    chain = js.Name("rows").call("slice").call("filter", js.Arrow("d", LONG.op("+", LONG)))
    assert print_statements([chain]).splitlines() == [
        "rows",
        "  .slice()",
        "  .filter(",
        "    (d) =>",
        f"      {LONG.text} +",
        f"      {LONG.text},",
        "  );",
    ]


def test_any_text_survives_quoting(browser):
    chance = random.Random(0)
    pieces = ["</script", "<!--", "${", "}", "\\u", *"\\`'\"$\n\r\0\u2028\u202e\ud800😀é<"]
    texts = ["".join(chance.choices(pieces, k=6)) for _ in range(300)]
    forms = [*texts, *(js.template(text, js.Name("nothing")) for text in texts)]
    code = f'const nothing = ""; export default {one_line(js.lift(forms))};'
    assert "</script" not in code and "<!--" not in code and "\n" not in code
    assert browser.run(code, "(module) => module.default") == texts * 2
