"""A document, checked and repaired: a tree of nodes that each know their specifications."""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from transpile.core.diagnostics import Report, suggest
from transpile.frontends import dialects
from transpile.frontends.documents import JsonObject, JsonPath, Places
from transpile.frontends.revis import model as m

_SPEC_KEYS = ("data_specification", "template_data_specification")
_DEEPEST = 30


@dataclass(eq=False)
class Node:
    id: str
    path: JsonPath
    container: m.Container
    leaf: m.LeafSpec | None
    template: m.TemplateSpec | None
    templates: tuple["Node", ...]
    """The templates around this node, outermost first."""
    children: list["Node"] = field(default_factory=list)

    @property
    def leaf_path(self) -> JsonPath:
        return "data_specification", self.id

    @property
    def template_path(self) -> JsonPath:
        return "template_data_specification", self.id

    @property
    def marks(self) -> m.MarkSpecification:
        return (self.leaf and self.leaf.mark_specification) or m.MarkSpecification()

    @property
    def layout(self) -> m.Layout:
        return (self.leaf and self.leaf.layout_specification) or m.Layout()

    @property
    def is_node_link(self) -> bool:
        has_ends = bool(self.layout.link_values or self.layout.source or self.layout.target)
        if self.marks.link_mark_type == "node_link_type":
            return has_ends or self.marks.is_link_mark is not False
        return has_ends and self.marks.link_mark_type is None

    @property
    def levels(self) -> tuple["Node", ...]:
        """The templates that repeat this node, which may be one itself."""
        return (*self.templates, self) if self.template else self.templates

    def walk(self) -> Iterator["Node"]:
        yield self
        for child in self.children:
            yield from child.walk()

    def runtime_id(self, instance: tuple[int, ...]) -> str:
        """`0-a-1` is `0-3a-1` in instance 3."""
        parts = self.id.split("-")
        for template, number in zip(self.levels, instance, strict=False):
            last = min(template.id.count("-"), len(parts) - 1)
            parts[last] = re.sub(r"(?=[A-Za-z]*$)", str(number), parts[last], count=1)
        return "-".join(parts)


def unexpanded(runtime_id: str) -> str:
    return re.sub(r"(?<![^-])\d+(?=[A-Za-z]+(-|$))", "", runtime_id)


@dataclass
class Design:
    """All that the stages of one conversion share."""

    source: dialects.Document
    document: m.Document
    places: Places
    root: Node
    names: set[str] = field(default_factory=set)
    color_uses: dict[object, list[object]] = field(default_factory=dict)

    @property
    def stored(self) -> bool:
        """Whether values that the document stores count for more than its generators."""
        return self.document.data_mode != "generated"

    def dice(self, *purpose: object) -> random.Random:
        """Numbers of their own for each purpose, so that an edit leaves the other draws alone."""
        own = self.document.metadata.generation_seed if self.document.metadata else None
        return random.Random(ascii((own, self.source.seed, *purpose)))

    def fresh_name(self, wish: str) -> str:
        name = unused(wish, self.names)
        self.names.add(name)
        return name


def unused(wish: str, taken: Any) -> str:
    names = (wish if number == 1 else f"{wish}_{number}" for number in range(1, len(taken) + 2))
    return next(name for name in names if name not in taken)


def read_design(source: dialects.Document, report: Report) -> Design:
    places = Places(source.text, source.file, report)
    document = places.validate(m.Document, _without_orphans(source.value))
    root = _TreeReader(document, places).read(document, (), ())
    report.raise_errors()
    return Design(source, document, places, root)


def _without_orphans(value: dict[str, Any]) -> dict[str, Any]:
    """Editors leave specifications of deleted containers behind, in any state."""
    ids, waiting = set(), [value]
    while waiting:
        container = waiting.pop()
        ids.add(str(container.get("container_id")))
        if isinstance(children := container.get("components"), list):
            waiting += [child for child in children if isinstance(child, dict)]
    specs = {key: value[key] for key in _SPEC_KEYS if isinstance(value.get(key), dict)}
    return value | {
        key: {i: s for i, s in by_id.items() if i in ids} for key, by_id in specs.items()
    }


@dataclass
class _TreeReader:
    document: m.Document
    places: Places
    seen: set[str] = field(default_factory=set)

    def read(self, container: m.Container, path: JsonPath, templates: tuple[Node, ...]) -> Node:
        name, places = container.container_id, self.places
        if len(path) > 2 * _DEEPEST:
            raise places.refusal(path, f"containers nest past the limit of {_DEEPEST}", "limit")
        if name in self.seen:
            places.error((*path, "container_id"), f"two containers have the id `{name}`")
        self.seen.add(name)
        leaf = self.document.data_specification.get(name)
        template = (self.document.template_data_specification or {}).get(name)
        node = Node(name, path, container, leaf, template, templates)
        for place, child in enumerate(container.components or ()):
            node.children.append(self.read(child, (*path, "components", place), node.levels))
        if node.children and leaf:
            places.warn(node.leaf_path, f"`{name}` has components, so its own marks are left out")
            node.leaf = None
        elif not (node.children or leaf):
            places.warn(path, f"`{name}` has no entry in `data_specification`; it is left out")
        if not template and re.search(r"-[a-z]$", name):
            message = f"`{name}` has no entry in `template_data_specification`; it is drawn once"
            places.warn((*path, "container_id"), message)
        self._report_unknown_keys(node.leaf, node.leaf_path)
        self._report_unknown_keys(template and template.layout_specification, node.template_path)
        return node

    def _report_unknown_keys(self, part: object, path: JsonPath) -> None:
        if not isinstance(part, JsonObject):
            return
        if isinstance(part, m.Layout) and path[-1] != "layout_specification":
            path = (*path, "layout_specification")
        known = type(part).model_fields
        for key in part.model_extra or ():
            if key not in ("description", "explanation"):
                hint = suggest(key, known, listed=0)
                self.places.warn((*path, key), f"the unknown key `{key}` is ignored{hint}")
        for key in known:
            self._report_unknown_keys(getattr(part, key), (*path, key))
