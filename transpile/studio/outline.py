"""A spec's blocks, and the catalog, as the page's tree and forms need them."""

from dataclasses import asdict
from typing import Any

from transpile.edit import Target, nodes
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, subject_word
from transpile.spec.functions import FUNCTIONS, STEPS
from transpile.spec.print_expressions import print_expression


def language() -> dict[str, Any]:
    blocks = {**catalog.BLOCKS, **{f"style {name}": i for name, i in catalog.STYLES.items()}}
    return {
        "blocks": {name: asdict(info) for name, info in blocks.items()},
        "marks": list(catalog.MARKS),
        "containers": list(catalog.CONTAINERS),
        "layouts": {name: info.help for name, info in catalog.LAYOUTS.items()},
        "functions": {name: help for name, (*_, help) in STEPS.items()}
        | {name: info.help for name, info in FUNCTIONS.items()},
    }


def outline(spec: s.Spec) -> list[dict[str, Any]]:
    """In the order of the text; `parent` is a path."""
    glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
    return [_entry(target, glyphs) for target in nodes(spec)]


def layout_of(target: Target) -> str:
    match getattr(target.properties.get("layout"), "value", None):
        case s.Name(word) | s.Call(word):
            return word
    return ""


def is_polar(target: Target) -> bool:
    """Whether it is a polar frame, a ring, or a block whose nearest frame is polar."""
    if layout_of(target) == "ring":
        return True
    frame = next((t for t in target.lineage() if t.kind in ("frame", "chart")), None)
    return frame is not None and has_polar_coordinates(frame)


def has_polar_coordinates(frame: Target) -> bool:
    value = getattr(frame.properties.get("coord"), "value", None)
    return value in (s.Name("polar"), s.String("polar"))


def _entry(target: Target, glyphs: dict[str, s.Glyph]) -> dict[str, Any]:
    node = target.node
    subject = node.subject if isinstance(node, s.Block) else None
    return {
        "path": target.path,
        "address": target.address,
        "parent": target.parent.path if target.parent else None,
        "kind": target.kind,
        "form": _form(target),
        "name": target.name,
        "subject": _subject(node, subject),
        "wording": _wording(subject),
        "description": target.description,
        "line": node.span.line,
        "polar": is_polar(target),
        "drawn": is_drawing(node) and target.kind != "theme",
        "properties": {name: _written(item) for name, item in target.properties.items()},
        "params": _params(node, glyphs),
    }


def _subject(node: s.Item, subject: s.Expr | None) -> str:
    if isinstance(node, s.Use):
        return node.glyph
    return "" if subject is None else print_expression(subject)


def _wording(value: s.Expr | None) -> str | None:
    """Text without its quotes, where a field can hold it so."""
    if not isinstance(value, s.String) or '"' in value.value or value.value in ("", "none"):
        return None
    return value.value if value.value.isprintable() and value.value == value.value.strip() else None


def _form(target: Target) -> str | None:
    """The block of `language` that lists what it accepts."""
    if isinstance(target.node, s.Block) and target.kind == "style":
        part = subject_word(target.node)
        return part if part in catalog.MARKS else f"style {part}"
    accepted = target.accepts
    return next((n for n, info in catalog.BLOCKS.items() if info.properties is accepted), None)


def _written(item: s.Property) -> dict[str, Any]:
    return {
        "value": print_expression(item.value),
        "wording": _wording(item.value),
        "encoded": item.encoded,
        "options": {option.name: _written(option) for option in item.options},
    }


def _params(node: s.Block | s.Use | s.Glyph, glyphs: dict[str, s.Glyph]) -> dict[str, str]:
    """Its `param`s, and the parameters of the glyph that it is or uses."""
    glyph = glyphs.get(node.glyph) if isinstance(node, s.Use) else node
    values = dict(glyph.parameters) if isinstance(glyph, s.Glyph) else {}
    if isinstance(node, s.Use):
        values |= {given.name: given.value for given in node.arguments if given.name}
        values |= {n: a.value for n, a in zip(values, node.arguments, strict=False) if not a.name}
    values |= {item.name: item.default for item in node.items if isinstance(item, s.Param)}
    return {name: print_expression(value) if value else "" for name, value in values.items()}
