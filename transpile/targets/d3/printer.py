"""Prints JavaScript as Prettier lays it out."""

import math
from collections.abc import Iterable
from functools import lru_cache

from transpile.targets.d3 import syntax as js
from transpile.targets.d3.layout import (
    COMMA,
    HARD,
    SOFT,
    SPACE,
    Doc,
    IfBroken,
    first_fitting,
    group,
    indent,
    joined,
    render,
    will_break,
)
from transpile.targets.d3.syntax import Js, Statement

_LEVELS = ("??", "||", "&&", "=== !==", "< <= > >=", "+ -", "* / %", "**")
_PRECEDENCE = {name: level for level, names in enumerate(_LEVELS) for name in names.split()}
_LOGICAL = ("??", "||", "&&")
_SHORT_KEY = 4
BLANK = "\0"
"""In any string, this is escaped."""


def print_statements(statements: Iterable[Statement], margin: int = 0) -> str:
    return "\n".join(_laid_out(statement, margin) for statement in statements)


@lru_cache(1024)
def _laid_out(statement: Statement, margin: int) -> str:
    """An edit, or other rows, change few of a chart's statements."""
    return render(_statement(statement), margin)


def one_line(code: Js) -> str:
    return render(_print(code), width=math.inf)


def _statement(statement: Statement) -> Doc:
    if isinstance(statement, js.Comment):
        return f"// {js.escape(statement.text)}"
    if isinstance(statement, js.Return):
        return ["return ", _print(statement.value, "statement"), ";"]
    if isinstance(statement, js.Assign):
        target = f"{statement.keyword} {statement.name} =".lstrip()
        return [_assignment(target, statement.value), ";"]
    return [_print(statement, "statement"), ";"]


def _assignment(target: str, value: Js, *, short: bool = False) -> Doc:
    test = value.test if isinstance(value, js.Conditional) else value
    bare = _is_path(value) or isinstance(value, js.Literal) and isinstance(value.value, str)
    doc = _print(value, "value")
    if (isinstance(test, js.Binary) and not _hugs_right(test)) or (bare and not short):
        return group(target, group(indent(SPACE, doc)))
    if short or isinstance(value, js.Template | js.Literal):
        return group(target, " ", doc)
    return group(target, group(indent(SPACE)), doc)


def _is_path(code: Js) -> bool:
    return isinstance(code, js.Member) and (isinstance(code.owner, js.Name) or _is_path(code.owner))


def _print(code: Js, place: str = "") -> Doc:
    """`place` is what holds the code, where that affects its indentation."""
    match code:
        case js.Name():
            return code.text
        case js.Blank():
            return BLANK
        case js.Literal():
            return _literal(code.value)
        case js.Template():
            return "`" + "".join(map(_template_part, code.parts)) + "`"
        case js.Member():
            return [_operand(code.owner), _lookup(code)]
        case js.Call():
            return _call(code, place)
        case js.New():
            return [f"new {code.name}", _arguments(code.args)]
        case js.Unary(operator="..."):
            loose = isinstance(code.operand, js.Conditional | js.Binary)
            return ["...", ["(", _print(code.operand), ")"] if loose else _print(code.operand)]
        case js.Unary():
            return [code.operator, _operand(code.operand)]
        case js.Binary():
            return _binary(code, place)
        case js.Conditional():
            return group(_conditional(code, place))
        case js.Array():
            return _array(code)
        case js.Object():
            entries = joined([",", SPACE], [_entry(*entry) for entry in code.entries])
            return group("{", indent(SPACE, entries, COMMA), SPACE, "}") if entries else "{}"
        case js.Arrow():
            return _arrow(code, place)
        case js.Asserted(value, kind):
            return ["(", _print(value), f" as {kind})"] if kind else [_operand(value), "!"]
        case js.Function():
            body = indent(HARD, joined(HARD, list(map(_statement, code.body))))
            return [f"function ({code.parameters}) {{", body, HARD, "}"]
    raise TypeError(f"cannot print a {type(code).__name__}")


def _literal(value: str | float | bool | None) -> str:
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    return js.quote(value) if isinstance(value, str) else js.number_literal(value)


def _template_part(part: str | Js) -> str:
    return js.escape(part, "`") if isinstance(part, str) else f"${{{one_line(part)}}}"


def _is_number(code: Js) -> bool:
    return isinstance(code, js.Literal) and type(code.value) in (int, float)


def _operand(code: Js) -> Doc:
    """What a call, a lookup or a unary operator applies to."""
    if isinstance(code, js.Binary | js.Conditional):
        return group("(", indent(SOFT, _print(code, "value")), SOFT, ")")
    if isinstance(code, js.Unary | js.Arrow) or _is_number(code):
        return ["(", _print(code), ")"]
    return _print(code)


def _lookup(member: js.Member) -> Doc:
    if isinstance(member.key, str):
        return "." + member.key
    if _is_number(member.key):
        return ["[", _print(member.key), "]"]
    return group("[", indent(SOFT, _print(member.key)), SOFT, "]")


def _entry(key: str | None, value: Js) -> Doc:
    if key is None:
        return _print(value)
    if key == "__proto__":  # Only a computed key of this name makes an ordinary property.
        return _assignment(f"[{js.quote(key)}]:", value)
    if value == js.Name(key):
        return key
    shown = key if js.IDENTIFIER.fullmatch(key) else js.quote(key)
    return _assignment(shown + ":", value, short=len(shown) <= _SHORT_KEY)


def _array(code: js.Array) -> Doc:
    items = [_print(item) for item in code.items]
    if len(items) > 1 and all(map(_is_number, code.items)):
        filled: list[Doc] = [[",", group(SPACE, item)] for item in items[1:]]
        return group("[", indent(SOFT, items[0], filled, COMMA), SOFT, "]")
    matrix = len(items) > 1 and all(isinstance(i, js.Array) and i.items[1:] for i in code.items)
    inside = indent(SOFT, joined([",", SPACE], items), COMMA)
    return group("[", inside, SOFT, "]", broken=matrix) if items else "[]"


def _arrow(code: js.Arrow, place: str) -> Doc:
    head, body = f"({code.parameters}){code.returns and ': '}{code.returns} =>", _print(
        code.body, "value"
    )
    tail: Doc = [COMMA, SOFT] if place == "last" else ""
    if isinstance(code.body, js.Object):
        return group(head, " (", body, ")")
    if isinstance(code.body, js.Array):
        return group(head, " ", body)
    if isinstance(code.body, js.Conditional):
        body = [IfBroken("", "("), body, IfBroken("", ")")]
    return group(head, group(indent(SPACE, body), tail))


def _conditional(code: js.Conditional, place: str) -> Doc:
    """`place` is `then` or `otherwise` within another conditional, which indents this one."""

    def branch(part: Js, side: str) -> Doc:
        if isinstance(part, js.Conditional):
            return _operand(part) if side == "test" else _conditional(part, side)
        doc = _print(part, "" if place == "argument" else "value")
        return ["(", doc, ")"] if isinstance(part, js.Binary) and part.operator == "??" else doc

    test, then = branch(code.test, "test"), branch(code.then, "then")
    if isinstance(code.then, js.Conditional):
        then = [IfBroken("", "("), then, IfBroken("", ")")]
    otherwise = branch(code.otherwise, "otherwise")
    branches: Doc = [SPACE, "? ", indent(then), SPACE, ": ", indent(otherwise)]
    if place == "otherwise":
        return [indent(test), branches]
    return [test, branches if place == "then" else indent(branches)]


def _flattens(outer: str, inner: str) -> bool:
    level = _PRECEDENCE[outer]
    if level != _PRECEDENCE[inner] or outer in ("**", "%", "===", "!=="):
        return False
    return outer == inner or level != _PRECEDENCE["*"]


def _hugs_right(code: js.Binary) -> bool:
    return code.operator in _LOGICAL and isinstance(code.right, js.Array | js.Object)


def _is_logical(code: Js) -> bool | None:
    return code.operator in _LOGICAL if isinstance(code, js.Binary) else None


def _binary(code: js.Binary, place: str) -> Doc:
    first, *rest = _terms(code, {"logical": True, "arithmetic": False}.get(place))
    return group(first, rest if place == "value" or _hugs_right(code) else indent(rest))


def _terms(code: js.Binary, parent_kind: bool | None) -> list[Doc]:
    kind = _is_logical(code)
    if isinstance(code.left, js.Binary) and _flattens(code.operator, code.left.operator):
        left = _terms(code.left, kind)
    else:
        left = [group(_term(code.left, code.operator))]
    gap = " " if _hugs_right(code) else SPACE
    right: Doc = [code.operator, gap, _term(code.right, code.operator)]
    alone = kind not in (parent_kind, _is_logical(code.left), _is_logical(code.right))
    return [*left, " ", group(right) if alone else right]


def _term(code: Js, outer: str) -> Doc:
    doc = _print(code, "logical" if outer in _LOGICAL else "arithmetic")
    if isinstance(code, js.Binary):
        inner = code.operator
        loose = _PRECEDENCE[inner] <= _PRECEDENCE[outer] or inner in _LOGICAL
        loose = loose or (inner == "%" and outer in ("+", "-"))
    else:
        signed = isinstance(code, js.Unary) or (isinstance(doc, str) and doc.startswith("-"))
        loose = isinstance(code, js.Conditional) or (outer == "**" and signed)
    return ["(", doc, ")"] if loose else doc


def _arguments(args: tuple[Js, ...]) -> Doc:
    if not args:
        return "()"
    docs = [_print(arg, "argument") for arg in args]
    inside = indent(SOFT, joined([",", SPACE], docs), COMMA)
    spread_out = group("(", inside, SOFT, ")", broken=True)
    if len(args) > 1 and _composes_functions(args):
        return spread_out
    if not _hugs_last(args):
        return group("(", inside, SOFT, ")")
    if will_break(docs[:-1]):
        return spread_out
    head: list[Doc] = ["(", *([doc, ", "] for doc in docs[:-1])]
    last = _print(args[-1], "last") if isinstance(args[-1], js.Arrow) else docs[-1]
    hugged: Doc = [head, group(last, broken=True), ")"]
    if will_break(last):
        return first_fitting(hugged, spread_out)
    return first_fitting([head, last, ")"], hugged, spread_out)


def _composes_functions(args: tuple[Js, ...]) -> bool:
    def functions(codes: tuple[Js, ...]) -> int:
        return sum(isinstance(code, js.Arrow | js.Function) for code in codes)

    return functions(args) > 1 or any(isinstance(a, js.Call) and functions(a.args) for a in args)


def _hugs_last(args: tuple[Js, ...]) -> bool:
    *others, last = args
    if others and type(others[-1]) is type(last):
        return False
    if isinstance(last, js.Arrow):
        return isinstance(last.body, js.Object | js.Array | js.Call | js.Conditional)
    if isinstance(last, js.Array):
        return bool(last.items) and not (others and all(map(_is_number, last.items)))
    return isinstance(last, js.Object | js.Function)


def _call(code: js.Call, place: str) -> Doc:
    if not isinstance(code.callee, js.Member):
        return group(_operand(code.callee), _arguments(code.args))
    start, links = _chain(code)
    parts: list[Doc] = [[_operand(start), *map(_link, links[0])]]
    parts += [[_link(link) for link in run] for run in links[1:]]
    named = start.text if isinstance(start, js.Name) and not links[0] else "a long name"
    kept = 2 if named[0].isupper() or (place == "statement" and len(named) <= 2) else 1
    if len(parts) <= kept + 1:
        return group(parts)
    expanded = [*parts[:kept], indent(HARD, joined(HARD, parts[kept:]))]
    calls = [link for run in links for link in run if isinstance(link, js.Call)]
    busy = len(calls) > 2 and not all(_is_simple(arg) for call in calls for arg in call.args)
    has_callbacks = any(isinstance(arg, js.Arrow) for call in calls[:-1] for arg in call.args)
    busy = busy or (has_callbacks and will_break(parts[-1]))
    return group(expanded) if busy or will_break(parts[:-1]) else first_fitting(parts, expanded)


def _link(link: js.Member | js.Call) -> Doc:
    return _lookup(link) if isinstance(link, js.Member) else _arguments(link.args)


def _chain(code: Js) -> tuple[Js, list[list[js.Member | js.Call]]]:
    """The start of a chain, and its links by line. The first line's follow the start."""
    links: list[js.Member | js.Call] = []
    while isinstance(code, js.Member | js.Call):
        links.insert(0, code)
        code = code.owner if isinstance(code, js.Member) else code.callee
    lines: list[list[js.Member | js.Call]] = [[]]
    for link, following in zip(links, [*links[1:], None], strict=True):
        if isinstance(link, js.Member) and isinstance(link.key, str):
            starts = len(lines) == 1 and isinstance(following, js.Call)
            if starts or (len(lines) > 1 and any(isinstance(k, js.Call) for k in lines[-1])):
                lines.append([])
        lines[-1].append(link)
    return code, lines


def _is_simple(code: Js | str, depth: int = 2) -> bool:
    def all_simple(parts: Iterable[Js | str]) -> bool:
        return all(isinstance(part, str) or _is_simple(part, depth - 1) for part in parts)

    match code:
        case _ if depth <= 0:
            return False
        case js.Template(parts=parts) | js.Array(items=parts):
            return all_simple(parts)
        case js.Object():
            return all_simple(value for _, value in code.entries)
        case js.Call() if not _is_simple(code.callee, depth):
            return False
        case js.Call() | js.New():
            return len(code.args) <= depth and all_simple(code.args)
        case js.Member():
            return _is_simple(code.owner, depth) and _is_simple(code.key, depth)
        case js.Asserted():
            return _is_simple(code.value, depth)
        case js.Unary():
            return code.operator != "..." and _is_simple(code.operand, depth)
    return isinstance(code, str | js.Name | js.Literal)
