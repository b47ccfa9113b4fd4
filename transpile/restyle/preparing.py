"""Turns what a template's rows spell out into rules, which other rows can follow."""

from dataclasses import replace

from transpile.ir.view import COLORS
from transpile.restyle.design import WORDS, Design
from transpile.restyle.edits import Edits, own
from transpile.restyle.uses import Use, is_mirror
from transpile.spec import build
from transpile.spec import tree as s
from transpile.spec.walk import walk

_COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "in")


def generalised(design: Design) -> s.Spec:
    edits = Edits()
    filtered: list[Use] = []
    halves = _halves(design, edits)
    for use in design.uses:
        if use in halves:
            continue
        if use.channel == "where" and _picks_out(use.value, use):
            filtered.append(use)
        elif use.channel == "sort" and use.is_drawn and _names_a_value(use.value, use):
            edits.drop(use.item)
        elif use.channel == "x2" and design.is_histogram(use):
            _bin(use, "x", "y", design, edits)
        elif use.channel == "y2" and design.is_histogram(use):
            _bin(use, "y", "x", design, edits)
        elif use.channel in (*COLORS, "src", "d", "shape") and not use.encoded:
            _hand_out(use, design, edits)
        elif use.channel == "derive" and _decodes(use):
            edits.put(use.value, build.call("text", replace(use.mentions[0].node)))
        for node in walk([use.value]) if use.channel not in WORDS else ():
            match node:
                case _ if use.channel == "derive" and _decodes(use):
                    pass
                case s.Call(
                    "if", (s.Argument(_, s.Binary("==", s.Name(name)) as split), *_)
                ) if is_mirror(node):
                    edits.put(split, _is_first(name, "=="))
                case s.Call("if", (test, _, otherwise)) if _names_a_value(test.value, use):
                    edits.put(node, otherwise.value)
    for node in walk(design.spec.items):
        if isinstance(node, s.Block) and node.kind == "note":  # It speaks of the template's rows.
            edits.drop(node)
    highlights = len({id(use.holders[-1]) for use in filtered}) < len(design.reading.marks)
    for use in filtered:
        is_highlight = highlights and use.kind in ("text", "rule")
        edits.drop(use.holders[-1] if is_highlight or not use.is_drawn else use.item)
    return edits.applied(design.spec)


def _is_first(column: str, operator: str) -> s.Expr:
    return s.Binary(operator, s.Name(column), build.call("first", s.Name(column)))


def _halves(design: Design, edits: Edits) -> list[Use]:
    """Two tables that each keep one value of a column go on splitting the rows between them."""
    tests: dict[str, list[tuple[Use, s.String]]] = {}
    for use in design.uses:
        match use.channel, use.value:
            case "where", s.Binary("==", s.Name(name), s.String() as value) if use.mentions:
                tests.setdefault(name, []).append((use, value))
    for name, pair in tests.items():
        apart = len({use.table for use, _ in pair}) == len({value for _, value in pair}) == 2
        if len(pair) == 2 and apart:
            for (use, value), operator in zip(pair, ("==", "!="), strict=True):
                edits.put(use.value, _is_first(name, operator))
                for heading in (u for u in design.uses if u.channel in WORDS and u.value == value):
                    kept = build.call("first", s.Name(name), **{"from": s.Name(use.table)})
                    edits.put(heading.value, kept)
            _share_lengths({use.table for use, _ in pair}, design, edits)
            return [use for use, _ in pair]
    return []


def _share_lengths(tables: set[str], design: Design, edits: Edits) -> None:
    for group in design.scales:
        lead = group.uses[0]
        is_own = lead.table in tables and group.option("scale", "share") is None
        if is_own and group.definition.from_zero and isinstance(lead.item, s.Property):
            edits.add(lead.item, build.setting("share", f"halves_{group.channel}"))


def _decodes(use: Use) -> bool:
    """Whether it gives names to the values of one column, as `if(sex == 2, "F", "M")` does."""
    match use.value:
        case s.Call("if", (test, s.Argument(_, s.String()), _)) if len(use.columns) == 1:
            return _picks_out(test.value, use)
    return False


def _reads(expr: s.Expr, use: Use) -> bool:
    nodes = {id(node) for node in walk([expr])}
    return any(
        found.origin.columns and any(id(e) in nodes for e in (found.node, *found.within))
        for found in use.mentions
    )


def _names_a_value(test: s.Expr, use: Use) -> bool:
    return _reads(test, use) and any(isinstance(node, s.String) for node in walk([test]))


def _picks_out(test: s.Expr, use: Use) -> bool:
    """Whether a filter depends on the template's own values, as `year > 2010` does."""
    for node in walk([test]):
        if isinstance(node, s.Binary) and node.operator in _COMPARISONS:
            fixed = [side for side in (node.left, node.right) if not _reads(side, use)]
            if len(fixed) == 1 and getattr(fixed[0], "function", "date") == "date":
                return True
    return _names_a_value(test, use) or isinstance(test, s.Name)


def _bin(end: Use, along: str, rising: str, design: Design, edits: Edits) -> None:
    """Bars from one edge to the next become bins, as high as the sum of their rows."""
    mark = end.holders[-1]
    assert isinstance(mark, s.Block)
    start, height = own(mark, along), own(mark, rising)
    if not (start and height and isinstance(start.value, s.Name)):
        return
    count = len(design.columns[end.columns[0]].values)
    edits.drop(end.item)
    edits.put(start.value, build.call("bin", replace(start.value), count=count))
    if isinstance(height.value, s.Name):
        edits.put(height.value, build.call("sum", replace(height.value)))


def _hand_out(use: Use, design: Design, edits: Edits) -> None:
    """A column of colours, files or outlines becomes the range of a scale."""
    if not (isinstance(use.item, s.Property) and isinstance(use.value, s.Name) and use.mentions):
        return
    column = design.columns.get(use.value.name)
    if column and column.type == "text" and column.values and use.kind != "style":
        options = build.settings(range=column.values)
        edits.put(use.item, replace(use.item, encoded=True, options=options))
