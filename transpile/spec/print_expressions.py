"""Expressions as `.viz` text, with the fewest parentheses, broken at brackets when too long."""

import math
import re
from collections.abc import Iterable, Sequence

from transpile.core.patterns import regex
from transpile.spec import tree
from transpile.spec.spelling import spell_name, spell_text

WIDTH = 100
INDENT = "  "
_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGNED, _ATOM = range(8)
_LEVELS = {"or": _OR, "and": _AND, "+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT}
_NUMBER = regex(r"-?(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_ROWS_ON_A_LINE = 2
_Element = tree.Expr | tree.Argument


def comment_lines(comments: Iterable[str], *, first: bool = False, last: bool = False) -> list[str]:
    """One blank line at most in a row, and none at the start (`first`) or end of a bracket."""
    lines: list[str] = []
    for comment in comments:
        for line in re.split(r"\r\n?|\n", comment) if comment else ():
            lines.append(line.rstrip() if line.startswith("//") else f"// {line}".rstrip())
        if not comment and (lines[-1] if lines else not first):
            lines.append("")
    return lines[:-1] if last and lines[-1:] == [""] else lines


def remark(text: str) -> str:
    return "".join(f" {line}" for line in comment_lines([text], first=True))


def indented(lines: Iterable[str], indent: str) -> list[str]:
    return [indent + line if line else "" for line in lines]


def has_comments(nodes: Sequence[tree.Node], closing: Sequence[str]) -> bool:
    if any(closing) or any(node.remark or any(node.comments) for node in nodes):
        return True
    return any(node.comments for node in nodes[1:])


def print_expression(node: tree.Expr) -> str:
    """On one line, unless it holds comments."""
    printer = ExpressionPrinter()
    return printer.flat(node) or printer.fit(node, "", 0)


class ExpressionPrinter:
    def __init__(self) -> None:
        self._flat: dict[int, tuple[_Element, str | None]] = {}

    def flat(self, node: _Element) -> str | None:
        """The node on one line, or None if it cannot stand on one."""
        if id(node) not in self._flat:
            self._flat[id(node)] = node, self._join(node)
        return self._flat[id(node)][1]

    def fit(self, node: _Element, indent: str, used: int, *, bare: bool = False) -> str:
        """`used` columns of the line are taken. `bare`: a line break here would end the item."""
        flat = self.flat(node)
        if flat is not None and used + len(flat) <= WIDTH:
            return flat
        if brackets := _brackets(node):
            return self.bracketed(*brackets, node.closing, indent)
        if not isinstance(node, tree.Binary):
            return self._in_sequence(_parts(node), indent, used, bare)
        if _level(node) == _COMPARISON:
            return self._in_sequence(_parts(node), indent, used, bare)
        if not bare:
            return self._chain(node, indent, used)
        return self._parenthesized(node, indent)

    def bracketed(
        self, ends: tuple[str, str], items: Sequence[_Element], closing: Sequence[str], indent: str
    ) -> str:
        """The items on lines of their own; plain values share lines."""
        if not items and not any(closing):
            return "".join(ends)
        inner = indent + INDENT
        lines: list[str] = []
        shared = all(isinstance(item, tree.Number | tree.String) for item in items)
        is_open = False
        for i, item in enumerate(items):
            above = comment_lines(item.comments, first=i == 0)
            text = self.fit(item, inner, len(inner) + 1) + ","
            if is_open and not above and not item.remark and len(lines[-1] + text) < WIDTH:
                lines[-1] += f" {text}"
            else:
                lines += [*indented(above, inner), inner + text + remark(item.remark)]
            is_open = shared and not item.remark
        lines += indented(comment_lines(closing, first=not items, last=True), inner)
        return "\n".join([ends[0], *lines, indent + ends[1]])

    def flat_brackets(
        self, ends: tuple[str, str], items: Sequence[_Element], closing: Sequence[str]
    ) -> str | None:
        rows = sum(isinstance(item, tree.Record) for item in items)
        if has_comments(items, closing) or rows > _ROWS_ON_A_LINE:
            return None
        texts = list(map(self.flat, items))
        return None if None in texts else ends[0] + ", ".join(map(str, texts)) + ends[1]

    def _join(self, node: _Element) -> str | None:
        if brackets := _brackets(node):
            return self.flat_brackets(*brackets, node.closing)
        texts = [part if isinstance(part, str) else self.flat(part) for part in _parts(node)]
        return None if None in texts else "".join(map(str, texts))

    def _in_sequence(
        self, parts: "list[str | tree.Expr]", indent: str, used: int, bare: bool
    ) -> str:
        text = ""
        for part in parts:
            column = len(text.rpartition("\n")[2]) + (0 if "\n" in text else used)
            if isinstance(part, str):
                text += part
            else:
                text += self.fit(part, indent, column, bare=bare and not text.endswith(("(", "[")))
        return text

    def _parenthesized(self, node: tree.Binary, indent: str) -> str:
        inner = indent + INDENT
        return f"(\n{inner}{self.fit(node, inner, len(inner))}\n{indent})"

    def _chain(self, node: tree.Binary, indent: str, used: int) -> str:
        """Operators of one precedence, each at the start of a line."""
        level, links = _level(node), []
        head: tree.Expr = node
        while isinstance(head, tree.Binary) and _level(head) == level:
            links.append([f"{head.operator} ", *_operand(head.right, level + 1)])
            head = head.left
        lines = [self._in_sequence(_operand(head, level), indent, used, False)]
        lines += [self._in_sequence(link, indent, len(indent), False) for link in reversed(links)]
        return f"\n{indent}".join(lines)


def _brackets(node: _Element) -> tuple[tuple[str, str], Sequence[_Element]] | None:
    match node:
        case tree.ListOf(items):
            return ("[", "]"), items
        case tree.Record(fields):
            return ("{", "}"), fields
        case tree.Call(function, arguments):
            return (f"{function}(", ")"), arguments
    return None


def _parts(node: _Element) -> list[str | tree.Expr]:
    """A node without brackets of its own, as text and the nodes within it."""
    match node:
        case tree.Argument(name, value, encoded):
            return (
                [value] if name is None else [spell_name(name), " ~ " if encoded else ": ", value]
            )
        case tree.Unary("not", tree.Binary("in", left, right)):
            return [*_operand(left, _SUM), " not in ", *_operand(right, _SUM)]
        case tree.Unary("not", operand):
            return ["not ", *_operand(operand, _NOT)]
        case tree.Unary(operator, operand):
            # `-8` is one number, so the negation of 8 needs its parentheses.
            is_number = isinstance(operand, tree.Number) and _level(operand) == _ATOM
            return [operator, *_operand(operand, _ATOM + 1 if is_number else _SIGNED)]
        case tree.Binary(operator, left, right):
            level = _level(node)
            start = _operand(left, level + (level == _COMPARISON))
            return [*start, f" {operator} ", *_operand(right, level + 1)]
        case tree.Index(target, index):
            return [*_operand(target, _ATOM), "[", index, "]"]
    return [_atom(node)]


def _operand(node: tree.Expr, level: int) -> list[str | tree.Expr]:
    return ["(", node, ")"] if _level(node) < level or node == tree.Name("not") else [node]


def _level(node: tree.Expr) -> int:
    match node:
        case tree.Unary("not", tree.Binary("in")):
            return _COMPARISON
        case tree.Unary(operator):
            return _NOT if operator == "not" else _SIGNED
        case tree.Binary(operator):
            return _LEVELS.get(operator, _COMPARISON)
        case tree.Number() if _number(node).startswith("-"):
            return _SIGNED
    return _ATOM


def _atom(node: _Element) -> str:
    match node:
        case tree.Number():
            return _number(node)
        case tree.String(value):
            return spell_text(value)
        case tree.Boolean(value):
            return "true" if value else "false"
        case tree.Name(name, quoted):
            return spell_name(name, quoted=quoted)
        case tree.Nothing():
            return "none"
    raise TypeError(f"{node!r} is not an expression")


def _number(node: tree.Number) -> str:
    """As its author spelled it, where that is known."""
    if not math.isfinite(node.value):
        return "none"
    start = node.span.column - 1
    text = node.span.source_line[start : start + node.span.length].removesuffix("%")
    if not _NUMBER.fullmatch(text) or float(text) != node.value:
        text = re.sub(r"e\+?(-?)0*", r"e\1", repr(float(node.value) + 0.0).removesuffix(".0"))
    return text + "%" * node.percent
