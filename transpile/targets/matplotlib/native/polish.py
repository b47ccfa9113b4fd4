"""Spares the templates the care for blank lines and for the length of calls."""

import ast

from transpile.core.patterns import regex
from transpile.targets.python.syntax import LINE_LENGTH

GAP = "#-"
"""A line of just this becomes a blank one. All other blank lines are dropped."""

_DRAWING = regex(r"barh?|scatter|plot|step|fill\w*|(ax)?[hv]lines?|annotate|pie|legend")
_INDENT = 4


def polished(function: str, style: str) -> str:
    """A call that Ruff would spread over many lines gets keywords from the variable `style`."""
    lines = [line for line in function.split("\n") if line.strip()]
    return "\n".join("" if line.strip() == GAP else _shortened(line, style) for line in lines)


def _shortened(line: str, style: str) -> str:
    code = line.strip()
    margin = line[: len(line) - len(line.lstrip())]
    room = LINE_LENGTH - len(margin)
    if len(code) <= room:
        return line
    try:
        statement = ast.parse(code).body[0]
    except (SyntaxError, IndexError):
        return line
    call = getattr(statement, "value", None)
    if not (
        isinstance(call, ast.Call)
        and isinstance(call.func, ast.Attribute)
        and _DRAWING.fullmatch(call.func.attr)
    ):
        return line
    first, named = (
        [ast.get_source_segment(code, part) or "" for part in parts]
        for parts in (call.args, call.keywords)
    )
    if len(", ".join([*first, *named])) <= room - _INDENT or any(
        part.startswith("**") for part in named
    ):
        return line
    opening = code[: code.index(f".{call.func.attr}(")] + f".{call.func.attr}("

    def written(start: int) -> list[tuple[str, list[str]]]:
        return [
            (f"{style} = dict(", named[start:]),
            (opening, [*first, *named[:start], f"**{style}"]),
        ]

    def height(head: str, parts: list[str]) -> int:
        length = len(", ".join(parts))
        return 1 if len(head) + length < room else 3 if length <= room - _INDENT else len(parts) + 2

    best = min(
        map(written, range(len(named))),
        key=lambda calls: sum(height(*call) for call in calls),
        default=None,
    )
    if best is None or sum(height(*call) for call in best) >= height(opening, [*first, *named]):
        return line
    return "\n".join(f"{margin}{head}{', '.join(parts)})" for head, parts in best)
