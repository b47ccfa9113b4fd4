"""Tests of selections: Vega-Lite's own predicates, or else calls within an expression."""

import re
from collections.abc import Callable, Iterator, Sequence

from transpile.core.diagnostics import Span
from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.expr import TRUE, Call, Column, Expr, Var
from transpile.ir.names import identifier
from transpile.ir.selections import Selection
from transpile.ir.walk import found, mentions, references
from transpile.targets.vegalite import expressions as e
from transpile.targets.vegalite.expressions import Code
from transpile.targets.vegalite.native.spec import Formula, Json
from transpile.targets.vegalite.syntax import KEYWORDS, MISREAD, quote

_TESTS = ("selected", "chosen")
# Signals that Vega-Lite makes by itself.
_SIGNALS = ("unit", "facet", "cursor", "width", "height", "x_step", "y_step", "child_width")


class Test(Formula):
    """It tests a selection. The `predicate` says the same in Vega-Lite's words, if they can."""

    predicate: Json | None = None


class Unanswered(Exception):
    """Vega-Lite cannot follow this selection, so the chart is written again without it."""

    def __init__(self, selection: Var, why: str, span: Span | None = None) -> None:
        super().__init__(why)
        self.selection, self.why, self.span = selection, why, span


def tests_in(value: object) -> list[Call]:
    return [part for part in found(Call, value) if part.function in _TESTS]


def conjuncts(test: Expr) -> Iterator[Expr]:
    """Filters that keep the same rows in turn, so that each selection has its own."""
    parts = tests_in(test) and not (mentions(test, v.Reduce) or _strict(test))
    if parts and isinstance(test, Call) and test.function == "and":
        yield from (part for arg in test.args for part in conjuncts(arg))
    elif test != TRUE:
        yield test


def _strict(test: Expr) -> Call | None:
    """The `selected` in a test that fails while nothing is chosen."""
    match test:
        case Call(function="and", args=(Call(function="chosen") as a, Call() as b)):
            return b if b.function == "selected" and a.args[0] == b.args[0] else None
    return None


class Stores:
    """A param keeps values under the names of the fields of the mark on which it is made.

    Those are `held`, once the mark is written. `asked` are the names by which rows were tested.
    """

    def __init__(self, definitions: Sequence[t.Definition]) -> None:
        self._definitions = {definition.name: definition for definition in definitions}
        self._names: dict[object, str] = {}
        self.held: dict[Expr, tuple[str, ...]] = {}
        self.asked: set[tuple[Expr, tuple[str, ...]]] = set()

    def definition(self, selection: Expr) -> Selection:
        assert isinstance(selection, Var)
        assert isinstance(definition := self._definitions[selection.name], Selection)
        return definition

    def name(self, meaning: object, stem: str = "") -> str:
        if meaning not in self._names:
            stem = identifier(self.definition(meaning).option if isinstance(meaning, Var) else stem)
            params = (d.name for d in self._definitions.values() if isinstance(d, t.Param))
            taken = {*self._names.values(), *params, *KEYWORDS, *MISREAD, *_SIGNALS}
            names = (f"{stem}_{n}" if n > 1 else stem for n in range(1, len(taken) + 2))
            self._names[meaning] = next(name for name in names if name not in taken)
        return self._names[meaning]

    def _fits(self, selection: Expr, fields: tuple[str, ...]) -> bool:
        if selection not in self.held:
            self.asked.add((selection, fields))
        return self.held.get(selection, fields) == fields

    def code(self, test: Call, fields: tuple[str, ...], cells: Sequence[str]) -> Code:
        store = quote(f"{self.name(test.args[0])}_store")
        if test.function == "chosen":
            return Code(f"!!length(data({store}))", e.UNARY)
        row = "datum"
        if not self._fits(test.args[0], fields):
            pairs = zip(self.held[test.args[0]], cells, strict=True)
            row = "{" + ", ".join(f"{quote(name)}: {cell}" for name, cell in pairs) + "}"
        return Code(f"!length(data({store})) || vlSelectionTest({store}, {row})", e.OR)

    def predicate(
        self, test: Expr, field: Callable[[Column], str], outermost: bool = True
    ) -> Json | None:
        """`field` names a column."""
        if not isinstance(test, Call):
            return None
        if outermost and (inner := _strict(test)):
            return (plain := self.predicate(inner, field)) and {**plain, "empty": False}
        if test.function == "selected":
            fields = tuple(field(arg) for arg in test.args if isinstance(arg, Column))
            fits = self._fits(test.args[0], fields)
            return {"param": self.name(test.args[0])} if fits else None
        if test.function not in ("and", "or", "not"):
            return None
        parts = [self.predicate(arg, field, False) for arg in test.args]
        if None in parts:
            return None
        return {test.function: parts[0] if test.function == "not" else parts}

    def behind(self, value: object) -> list[Call]:
        """The tests in this and in all the definitions that it needs."""
        tests, waiting, seen = [], [value], set[str]()
        while waiting:
            tests += tests_in(part := waiting.pop())
            fresh = [name for name in references(part) if name not in seen]
            seen.update(fresh)
            waiting += [self._definitions[name] for name in fresh if name in self._definitions]
        return tests

    def refuse(self, value: object, what: str, span: Span | None) -> None:
        """For what is worked out before the chart is drawn."""
        for test in self.behind(value):
            assert isinstance(selection := test.args[0], Var)
            raise Unanswered(selection, f"{what} cannot follow it", span)


def unescaped(field: str) -> str:
    return re.sub(r"\\(.)", r"\1", field)
