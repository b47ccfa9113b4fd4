"""A Spec as `.viz` text that parses to an equal Spec, with its comments and paragraphs."""

from collections.abc import Sequence

from transpile.spec import tree
from transpile.spec.print_expressions import (
    INDENT,
    WIDTH,
    ExpressionPrinter,
    comment_lines,
    has_comments,
    indented,
    remark,
)
from transpile.spec.spelling import spell_name, spell_text

_NEVER_ON_ONE_LINE = ("chart", "theme")
_TAKE_EXPRESSIONS = ("each", "repeat", "chart")
_SHORT_BLOCK = 3


def print_spec(spec: tree.Spec) -> str:
    lines = _Printer().items(spec.items, spec.closing, "")
    return "".join(f"{line}\n" for line in lines)


def _was_typed(node: tree.Node) -> bool:
    """Whether the node comes from `.viz` text, whose author has chosen the paragraphs."""
    return bool(node.span.source_line) and not node.span.path


def _children(item: tree.Item) -> tuple[tree.Item, ...]:
    match item:
        case tree.Property() | tree.Constraint():
            return item.options
        case tree.Data():
            return item.overrides
        case tree.Block() | tree.Glyph() | tree.Use():
            return item.items
    return ()


def _has_braces(item: tree.Item) -> bool:
    always = isinstance(item, tree.Glyph) or (isinstance(item, tree.Block) and not item.hidden)
    return always or bool(_children(item) or item.opening or any(item.closing))


def _is_short(item: tree.Item) -> bool:
    """Braces with only properties in them may share a line, unless many were typed apart."""
    children = _children(item)
    if item.opening or has_comments(children, item.closing):
        return False
    if children and (
        isinstance(item, tree.Glyph) or getattr(item, "kind", "") in _NEVER_ON_ONE_LINE
    ):
        return False
    spread = len({child.span.line for child in children if _was_typed(child)}) > _SHORT_BLOCK
    return not spread and all(isinstance(child, tree.Property) for child in children)


class _Printer:
    def __init__(self) -> None:
        self.expressions = ExpressionPrinter()

    def items(self, items: Sequence[tree.Item], closing: Sequence[str], indent: str) -> list[str]:
        lines: list[str] = []
        after_paragraph = False
        for item in items:
            text = self._item(item, indent)
            is_paragraph = "\n" in text and not isinstance(item, tree.Property)
            apart = [""] if (is_paragraph or after_paragraph) and not _was_typed(item) else []
            lines += indented(comment_lines([*apart, *item.comments], first=not lines), indent)
            lines.append(indent + text + remark(item.remark))
            after_paragraph = is_paragraph
        return lines + indented(comment_lines(closing, first=not lines, last=True), indent)

    def _item(self, item: tree.Item, indent: str) -> str:
        text = self._head(item, indent)
        if _has_braces(item):
            last_line = (indent + text).rpartition("\n")[2]
            text += " " + self._braces(item, indent, len(last_line) + 1)
        if isinstance(item, tree.Data) and item.steps:
            text += self._steps(item, indent, len(indent + text))
        return text

    def _braces(self, item: tree.Item, indent: str, used: int) -> str:
        children = _children(item)
        if _is_short(item):
            if not children:
                return "{}"
            line = self._one_line(children)
            if line is not None and used + len(line) <= WIDTH:
                return line
        lines = self.items(children, item.closing, indent + INDENT)
        return "\n".join(["{" + remark(item.opening), *lines, indent + "}"])

    def _one_line(self, properties: Sequence[tree.Item]) -> str | None:
        texts = [self._item(child, "") for child in properties]
        return None if any("\n" in text for text in texts) else "{ " + "; ".join(texts) + " }"

    def _head(self, item: tree.Item, indent: str) -> str:
        """The item up to its braces."""
        match item:
            case tree.Property(name, value, encoded):
                start = spell_name(name) + (" ~ " if encoded else ": ")
                return self._valued(start, value, item, indent)
            case tree.Param(name, default):
                return self._valued(f"param {spell_name(name)}: ", default, item, indent)
            case tree.Data(name, source):
                return self._valued(f"data {spell_name(name)}: ", source, item, indent)
            case tree.Import(path):
                return f"import {spell_text(path)}"
            case tree.Constraint(kind, subject, subject_point, target, target_point):
                start = self._valued(f"{kind} {self._name(subject)}.", subject_point, item, indent)
                return self._valued(f"{start} to {self._name(target)}.", target_point, item, indent)
            case tree.Block():
                return self._block_head(item, indent)
            case tree.Glyph(name, parameters):
                declared = [
                    tree.Name(key) if default is None else tree.Argument(key, default)
                    for key, default in parameters
                ]
                return self._listed(f"glyph {spell_name(name)}(", declared, ")", indent)
            case tree.Use(glyph, arguments, alias):
                start = spell_name(glyph, quoted=glyph in _TAKE_EXPRESSIONS)
                return self._listed(f"{start}(", arguments, ")" + _alias(alias), indent)
        raise TypeError(f"{item!r} is not an item")

    def _block_head(self, block: tree.Block, indent: str) -> str:
        end = ": none" if block.hidden else _alias(block.name)
        if block.subject is None:
            return block.kind + end
        if block.subject == tree.Name("not") and block.name:
            return f"{block.kind} (not){end}"
        return self._valued(f"{block.kind} ", block.subject, block, indent, len(end)) + end

    def _name(self, name: tree.Name) -> str:
        return spell_name(name.name, quoted=name.quoted)

    def _valued(
        self, start: str, value: tree.Expr, item: tree.Item, indent: str, after: int = 0
    ) -> str:
        used = len((indent + start).rpartition("\n")[2]) + after + 2 * _has_braces(item)
        return start + self.expressions.fit(value, indent, used, bare=True)

    def _listed(
        self, start: str, elements: Sequence[tree.Argument | tree.Expr], end: str, indent: str
    ) -> str:
        flat = self.expressions.flat_brackets((start, end), elements, ())
        if flat is not None and len(indent + flat) + 2 <= WIDTH:
            return flat
        return self.expressions.bracketed((start, end), elements, (), indent)

    def _steps(self, data: tree.Data, indent: str, used: int) -> str:
        first, inner = data.steps[0], indent + INDENT
        after_source = "" if _has_braces(data) else remark(data.source.remark)
        if len(data.steps) == 1 and not (after_source or any(first.comments)):
            flat = self.expressions.flat(first)
            if flat is not None and used + len(flat) + 3 <= WIDTH:
                return f" | {flat}{remark(first.remark)}"
        lines = [after_source]
        for step in data.steps:
            lines += indented(comment_lines(step.comments, first=step is first), inner)
            text = self.expressions.fit(step, inner, len(inner) + 2)
            lines.append(f"{inner}| {text}{remark(step.remark)}")
        return "\n".join(lines)


def _alias(name: str | None) -> str:
    return "" if name is None else f" as {spell_name(name)}"
