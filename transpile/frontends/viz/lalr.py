"""Runs the LALR tables that Lark makes from `grammars/viz.lark`.

The tables are cached, so a compile does not import Lark, which takes longer than parsing does.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from transpile.core.cache import kept
from transpile.core.resources import GRAMMARS

Rule = tuple[str, str, int, tuple[int, ...], bool]
"""Its symbol, its name, its length, where `[…]` left nothing, and whether one child replaces it."""
States = dict[int, dict[str, int | Rule]]
"""By state and symbol, the state to shift to or the rule to reduce by."""

_END = "$END"


class Parser:
    """`build` makes a rule's value from its name and children, and never gives a list."""

    def __init__(self, start: str, build: Callable[[str, list[Any]], Any]) -> None:
        self._table, ends = _tables()
        first, self._last = ends[start]
        self._build = build
        self.states: list[int] = [first]
        self.values: list[Any] = []

    def feed(self, kind: str, token: object = None) -> bool:
        """Whether a token of this kind can come next."""
        table, states, values = self._table, self.states, self.values
        while isinstance(action := table[states[-1]].get(kind), tuple):
            symbol, _, length, _, _ = action
            start = len(values) - length
            values[start:] = [self._reduce(action, values[start:])]
            states[start + 1 :] = [self._after(states[start], symbol)]
            if states[-1] == self._last and kind == _END:
                return True
        if action is not None:
            states.append(action)
            values.append(token)
        return action is not None

    def finish(self) -> Any:
        self.feed(_END)
        return self.values[-1]

    def accepts(self) -> set[str]:
        """The kinds of token that can come next."""
        return {kind for kind in self._table[self.states[-1]] if self._shifts(kind)}

    def _shifts(self, kind: str) -> bool:
        states = self.states[:]
        while isinstance(action := self._table[states[-1]].get(kind), tuple):
            del states[len(states) - action[2] :]
            states.append(self._after(states[-1], action[0]))
        return kind.isupper() and action is not None

    def _after(self, state: int, symbol: str) -> int:
        following = self._table[state][symbol]
        assert isinstance(following, int)
        return following

    def _reduce(self, rule: Rule, parts: list[Any]) -> Any:
        """A rule whose name starts with `_` leaves its children to its parent, as a list."""
        _, name, _, absent, gives_way = rule
        for place in absent:
            parts.insert(place, None)
        children = parts.pop(0) if parts and type(parts[0]) is list else []
        for part in parts:
            children += part if type(part) is list else [part]
        if name.startswith("_"):
            return children
        return children[0] if gives_way and len(children) == 1 else self._build(name, children)


@cache
def _tables() -> tuple[States, dict[str, tuple[int, int]]]:
    """The states, and for each start symbol the first and the last."""
    return kept("viz-parser", [GRAMMARS, Path(__file__).parent], _analyse)


def _analyse() -> tuple[States, dict[str, tuple[int, int]]]:
    import lark

    grammar = (GRAMMARS / "viz.lark").read_text(encoding="utf-8")
    starts = ["spec", "expression"]
    parser = lark.Lark(grammar, parser="lalr", lexer="basic", start=starts, keep_all_tokens=True)
    table = parser.parse_interactive("", start="spec").parser_state.parse_conf.parse_table
    states: States = {
        state: {
            str(symbol): result if isinstance(result, int) else _plain(result)
            for symbol, (_, result) in actions.items()
        }
        for state, actions in table.states.items()
    }
    return states, {name: (table.start_states[name], table.end_states[name]) for name in starts}


def _plain(rule: Any) -> Rule:
    options = rule.options
    absent = tuple(place for place, empty in enumerate(options.empty_indices) if empty)
    name = str(rule.alias or options.template_source or rule.origin.name)
    gives_way = bool(options.expand1 and not rule.alias)
    return str(rule.origin.name), name, len(rule.expansion), absent, gives_way
