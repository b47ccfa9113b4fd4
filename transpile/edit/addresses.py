"""Finds the blocks of a spec by name, document id or path, and puts changed ones back."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from transpile.core.diagnostics import Span, error, suggest
from transpile.ir.names import identifier
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, is_setting, subject_word

Holder = s.Block | s.Use | s.Glyph
_NUMBERED = re.compile(r"(.+)\[(\d+)\]")
_SHOWN = 6


@dataclass(frozen=True)
class Target:
    """A block that an operation can name. `path` always finds it; `address` is the shortest way.

    `route` is its position among its parent's items, and so on up to the file, outermost first.
    """

    node: Holder
    path: str
    route: tuple[int, ...]
    parent: "Target | None"
    address: str = ""

    @property
    def kind(self) -> str:
        """A mark or a container, a setting such as `axis`, `glyph`, or `use` of one."""
        if isinstance(self.node, s.Block):
            return self.node.kind
        return "glyph" if isinstance(self.node, s.Glyph) else "use"

    @property
    def name(self) -> str | None:
        return self.node.name

    @property
    def label(self) -> str:
        """Its id in the JSON document that it came from."""
        return self.node.label if isinstance(self.node, s.Block) else ""

    @property
    def description(self) -> str:
        lines = (
            line.removeprefix("//").strip() for line in (*self.node.comments, self.node.remark)
        )
        return " ".join(filter(None, lines))

    @property
    def properties(self) -> dict[str, s.Property]:
        """Those that are written in it."""
        return {item.name: item for item in self.node.items if isinstance(item, s.Property)}

    @property
    def accepts(self) -> dict[str, catalog.PropertyInfo]:
        """Those that it may have."""
        if isinstance(self.node, s.Block) and self.kind == "style":
            info = {**catalog.MARKS, **catalog.STYLES}.get(subject_word(self.node))
        else:
            like = {"use": "group", "glyph": "group", "theme": "chart"}
            info = catalog.BLOCKS.get(like.get(self.kind, self.kind))
        return info.properties if info else {}

    def lineage(self) -> Iterator["Target"]:
        """Itself, and then the blocks around it from the nearest."""
        target: Target | None = self
        while target is not None:
            yield target
            target = target.parent


def nodes(spec: s.Spec) -> list[Target]:
    """Every block of the file, in the order in which they are written."""
    found = list(_below(spec.items, None))
    names = Counter(target.name for target in found)

    def address(target: Target) -> str:
        is_clear = names[target.name] == 1 and target.name != "chart"
        return target.name if target.name and is_clear else target.path

    return [replace(target, address=address(target)) for target in found]


def _word(node: Holder) -> str:
    if isinstance(node, s.Block):
        is_qualified = is_setting(node) or node.kind == "theme"
        return f"{node.kind} {subject_word(node)}" if is_qualified else node.kind
    return node.glyph if isinstance(node, s.Use) else "glyph"


def _below(items: Sequence[s.Item], parent: Target | None) -> Iterator[Target]:
    holders = [(place, item) for place, item in enumerate(items) if isinstance(item, Holder)]
    total = Counter(node.name or _word(node) for _, node in holders)
    met: Counter[str] = Counter()
    for place, node in holders:
        step = node.name or _word(node)
        met[step] += 1
        step += f"[{met[step] - 1}]" if total[step] > 1 else ""
        path, route = (f"{parent.path}/{step}", parent.route) if parent else (step, ())
        target = Target(node, path, (*route, place), parent)
        yield target
        yield from _below(node.items, target)


def _ends_with(path: str, address: str) -> bool:
    """A step without a number stands for each of the siblings that have one."""
    steps, wanted = path.split("/"), [step.strip() for step in address.strip("/").split("/")]
    return len(wanted) <= len(steps) and all(
        word in (step, f"{step}[0]", step.partition("[")[0])
        for word, step in zip(wanted, steps[-len(wanted) :], strict=True)
    )


def matches(spec: s.Spec, address: str) -> list[Target]:
    """By the first rule that finds any: whole path, id, name, end of a path, id as a name."""
    known = nodes(spec)
    for found in (
        [target for target in known if target.path == address],
        [target for target in known if target.label == address],
        [target for target in known if target.name == address],
        [target for target in known if _ends_with(target.path, address)],
    ):
        if found:
            return found
    if "/" in address or _NUMBERED.fullmatch(address) or address.startswith("("):
        return []
    return [target for target in known if target.name == identifier(address, "unit")]


def find(spec: s.Spec, address: str, span: Span) -> Target:
    found = matches(spec, address)
    if len(found) == 1:
        return found[0]
    if found:
        paths = ", ".join(f"`{target.path}`" for target in found[:_SHOWN])
        raise error("ambiguous", f"`{address}` could be any of {paths}; give its path", span)
    known = [word for target in nodes(spec) for word in (target.address, target.label) if word]
    hint = suggest(address, known) or "; `vizc edit SPEC --list` shows the blocks"
    raise error("unknown-name", f"no block is called `{address}`{hint}", span)


def find_drawing(spec: s.Spec, address: str, span: Span) -> Target:
    target = find(spec, address, span)
    if target.parent is None or not is_drawing(target.node):
        raise error("misplaced", f"`{address}` is no mark or container inside the chart", span)
    return target


def at_route(spec: s.Spec, route: tuple[int, ...]) -> Target:
    return next(target for target in nodes(spec) if target.route == route)


def put(spec: s.Spec, route: tuple[int, ...], node: s.Item) -> s.Spec:
    """The spec with `node` in place of what is at `route`."""

    def changed(items: tuple[s.Item, ...], way: tuple[int, ...]) -> tuple[s.Item, ...]:
        old = items[way[0]]
        new = node
        if way[1:]:
            assert isinstance(old, Holder)
            new = replace(old, items=changed(old.items, way[1:]))
        return (*items[: way[0]], new, *items[way[0] + 1 :])

    return replace(spec, items=changed(spec.items, route))
