"""Breaks code into lines, after Wadler's "A prettier printer", with Prettier's alternatives."""

import unicodedata
from typing import TypeAlias

from transpile.core.classes import dataclass

WIDTH = 100


@dataclass(frozen=True)
class Line:
    """A line break if its group is broken or it is `hard`; else `flat`."""

    flat: str
    hard: bool = False


@dataclass(frozen=True)
class IfBroken:
    broken: str
    flat: str = ""


@dataclass(frozen=True)
class Indent:
    content: "Doc"


@dataclass(frozen=True)
class Group:
    """On one line if it fits. Else the first of `others` that starts well, or the last."""

    content: "Doc"
    broken: bool = False
    others: tuple["Doc", ...] = ()


Doc: TypeAlias = "str | Line | IfBroken | Indent | Group | list[Doc]"
_Task: TypeAlias = "tuple[int, bool, Doc]"  # Indentation, whether broken, content.

SPACE, SOFT, HARD = Line(" "), Line(""), Line("", hard=True)
COMMA = IfBroken(",")
BREAK_PARENT = Group("", broken=True)


def group(*parts: Doc, broken: bool = False) -> Group:
    return Group(list(parts), broken or will_break(list(parts)))


def indent(*parts: Doc) -> Indent:
    return Indent(list(parts))


def first_fitting(first: Doc, *others: Doc) -> Doc:
    choice = Group(first, others=others)
    return [BREAK_PARENT, choice] if will_break(first) else choice


def joined(separator: Doc, parts: list[Doc]) -> list[Doc]:
    return [piece for part in parts for piece in (separator, part)][1:]


def will_break(doc: Doc) -> bool:
    if isinstance(doc, str):
        return False
    if isinstance(doc, list):
        return any(map(will_break, doc))
    if isinstance(doc, Indent):
        return will_break(doc.content)
    return doc.broken if isinstance(doc, Group) else doc is HARD


def render(doc: Doc, margin: int = 0, width: float = WIDTH) -> str:
    pieces, column = [" " * margin], margin
    tasks: list[_Task] = [(margin, True, doc)]
    while tasks:
        depth, broken, part = tasks.pop()
        if isinstance(part, str):
            if part:
                pieces.append(part)
                column += _columns(part)
        elif isinstance(part, list):
            tasks += [(depth, broken, inner) for inner in reversed(part)]
        elif isinstance(part, Indent):
            tasks.append((depth + 2, broken, part.content))
        elif isinstance(part, Group):
            settled = not (broken or part.broken or part.others)
            choice = (False, part.content) if settled else _choose(part, tasks, width - column)
            tasks.append((depth, *choice))
        elif isinstance(part, Line) and (broken or part.hard):
            pieces[-1] = pieces[-1].rstrip(" ")
            pieces.append("\n" + " " * depth)
            column = depth
        elif text := _text(part, broken):
            pieces.append(text)
            column += _columns(text)
    return "".join(pieces)


def _choose(part: Group, rest: list[_Task], room: float) -> tuple[bool, Doc]:
    if not part.broken:
        for content in (part.content, *part.others[:-1]):
            if _fits(content, rest, room):
                return False, content
    return True, part.others[-1] if part.others else part.content


def _fits(doc: Doc, rest: list[_Task], room: float) -> bool:
    """Whether there is room for everything up to the next line break."""
    pending: list[tuple[bool, Doc]] = [(False, doc)]
    following = len(rest)
    while room >= 0:
        if not pending:
            if not following:
                return True
            following -= 1
            pending.append(rest[following][1:])
        broken, part = pending.pop()
        if isinstance(part, str):
            room -= _columns(part)
        elif isinstance(part, list):
            pending += [(broken, inner) for inner in reversed(part)]
        elif isinstance(part, Indent):
            pending.append((broken, part.content))
        elif isinstance(part, Group):
            broken = broken or part.broken
            pending.append((broken, part.others[-1] if broken and part.others else part.content))
        elif isinstance(part, Line) and (broken or part.hard):
            return True
        else:
            room -= _columns(_text(part, broken))
    return False


def _text(part: Line | IfBroken, broken: bool) -> str:
    return part.broken if broken and isinstance(part, IfBroken) else part.flat


def _columns(text: str) -> int:
    if text.isascii():
        return len(text)
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)
