"""Lays out the statements that templates write, by their brackets and commas."""

import re
from collections.abc import Iterator

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.targets.d3.layout import WIDTH

_TOKEN = regex(r""""(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\s+|[^\s"'`()\[\]{},]+|.""", re.DOTALL)
_IN_TEMPLATE = regex(r"\\.|\$\{|.", re.DOTALL)
_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_OPERATORS = (("?", ":"), ("||",), ("&&",), ("+", "-"))


@dataclass(frozen=True)
class _Brackets:
    opener: str
    items: list["_Run"]


_Run = list[str | _Brackets]


def tidy(code: str) -> str:
    """A statement of the chart's function. One with a comment is left as it is."""
    tokens = list(_tokens(code))
    if any(token[0] not in "\"'`" and ("//" in token or "/*" in token) for token in tokens):
        return code.rstrip()
    return "  " + ", ".join(_laid_out(run, 2, 2, 0) for run in _items(iter(tokens)))


def _tokens(code: str, start: int = 0) -> Iterator[str]:
    while found := _TOKEN.match(code, start):
        end = _template_end(code, found.end()) if found[0] == "`" else found.end()
        yield code[start:end]
        start = end


def _template_end(code: str, place: int) -> int:
    while found := _IN_TEMPLATE.match(code, place):
        place, depth = found.end(), int(found[0] == "${")
        if found[0] == "`":
            break
        for token in _tokens(code, place) if depth else ():
            place, depth = place + len(token), depth + (token == "{") - (token == "}")
            if not depth:
                break
    return place


def _items(tokens: Iterator[str]) -> list[_Run]:
    """Up to the bracket that closes them."""
    runs: list[_Run] = [[]]
    for token in tokens:
        run = runs[-1]
        if token in _CLOSERS.values():
            break
        if token == ",":
            runs.append([])
        elif token in _CLOSERS:
            run.append(_Brackets(token, _items(tokens)))
        elif not token.isspace():
            run[:] = run[:-1] if token == ";" and run[-1:] == [" "] else run
            run.append(token)
        elif run and run[-1] not in (" ", "..."):
            run.append(" ")
    return [run[:-1] if run[-1] == " " else run for run in runs if run]


def _flat(run: _Run) -> str:
    def written(part: str | _Brackets) -> str:
        if isinstance(part, str):
            return part
        space = " " if part.opener == "{" and part.items else ""
        inside = ", ".join(map(_flat, part.items))
        return f"{part.opener}{space}{inside}{space}{_CLOSERS[part.opener]}"

    return "".join(map(written, run))


def _laid_out(run: _Run, margin: int, column: int, following: int) -> str:
    """Only its largest brackets break. `following` characters come after it on its last line."""
    flat = _flat(run)
    brackets = [i for i, part in enumerate(run) if isinstance(part, _Brackets) and part.items]
    brackets = [i for i in brackets if run[i + 2 : i + 3] != ["=>"]]
    if column + len(flat) + following <= WIDTH or not brackets:
        return flat
    if "=>" in run and not _hugs(run):
        body = run[run.index("=>") + 2 :]
        if len(terms := _terms(body)) > 1 or margin + 2 + len(_flat(body)) + following <= WIDTH:
            inner, head = margin + 2, _flat(run[: run.index("=>") + 1])
            terms = [body] if inner + len(_flat(body)) + following <= WIDTH else terms
            lines = (" " * inner + _laid_out(term, inner, inner, following) for term in terms)
            return "\n".join([head, *lines])
    place = max(brackets, key=lambda i: len(_flat([run[i]])))
    before, part, after = _flat(run[:place]), run[place], _flat(run[place + 1 :])
    assert isinstance(part, _Brackets)
    return before + _broken(part, margin, column + len(before), following + len(after)) + after


def _terms(run: _Run) -> list[_Run]:
    """Parted at its loosest operators."""
    spaced = [part for part, after in zip(run, run[1:], strict=False) if after == " "]
    operators = next((level for level in _OPERATORS if any(word in spaced for word in level)), ())
    terms: list[_Run] = [[]]
    for part in run:
        if part in operators and "?" in operators:
            terms += [["  ", part]]
        elif part in operators and terms[-1]:
            terms[-1].append(part)
            terms.append([])
        elif terms[-1] or part != " ":
            terms[-1].append(part)
    return [term[:-1] if term[-1] == " " else term for term in terms if term]


def _broken(part: _Brackets, margin: int, column: int, following: int) -> str:
    *others, last = part.items
    if part.opener == "(" and _hugs(last):
        head = "(" + "".join(f"{_flat(item)}, " for item in others)
        body = _laid_out(last, margin, column + len(head), following + 1)
        if column + len(head) + len(body.partition("\n")[0]) <= WIDTH:
            return f"{head}{body})"
    inner = margin + 2
    lines = [" " * inner + _laid_out(item, inner, inner, 1) for item in part.items]
    if part.opener == "[" and all(len(item) == 1 and isinstance(item[0], str) for item in others):
        lines = _filled(lines) if others else lines
    # A trailing comma would be an error in brackets that only group, and after a rest element.
    groups = not others and part.opener != "{" and not _flat(last).startswith(("Plot.", "..."))
    comma = "" if groups or last == ["...unknown"] else ","
    closer = " " * margin + _CLOSERS[part.opener]
    return "\n".join([part.opener, ",\n".join(lines) + comma, closer])


def _filled(lines: list[str]) -> list[str]:
    """Plain values, as many to a line as fit."""
    filled = lines[:1]
    for line in lines[1:]:
        joined = f"{filled[-1]}, {line.lstrip()}"
        filled[-1:] = [joined] if len(joined) < WIDTH else [filled[-1], line]
    return filled


def _hugs(run: _Run) -> bool:
    """Whether a last argument may start on the line of its call: a literal, or an arrow to one."""
    end = run[-1]
    if not isinstance(end, _Brackets) or run[:-1] and run[-3:-1] != ["=>", " "]:
        return False
    return end.opener != "(" or len(end.items) == 1 and _hugs(end.items[0])
