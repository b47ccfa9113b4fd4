"""The tree of containers that is being read from a picture, and the document that it makes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, product
from string import ascii_lowercase
from typing import Any

Frame = dict[str, float]
"""A `coordinate_system`: a box in percent of the picture, or a ring sector."""

ENDS = {"x": ("x1", "x2"), "y": ("y1", "y2"), "angle": ("a1", "a2"), "radius": ("r1", "r2")}
_PERCENT_PER_RADIUS = 50
_SAME_PLACE = 2


def is_polar(frame: Frame) -> bool:
    return "r2" in frame


def axes_of(frame: Frame) -> tuple[str, str]:
    return ("angle", "radius") if is_polar(frame) else ("x", "y")


def concentric(one: Frame, other: Frame) -> bool:
    rings = is_polar(one) and is_polar(other)
    return rings and all(abs(one[key] - other[key]) <= _SAME_PLACE for key in ("cx", "cy"))


def as_box(frame: Frame) -> Frame:
    if not is_polar(frame):
        return frame
    x, y, reach = frame["cx"], frame["cy"], frame["r2"] * _PERCENT_PER_RADIUS
    return {"x1": x - reach, "y1": y - reach, "x2": x + reach, "y2": y + reach}


def around(frames: Sequence[Frame]) -> Frame:
    """A ring sector if they all share a centre, and else a box."""
    if not all(concentric(frame, frames[0]) for frame in frames):
        frames = list(map(as_box, frames))
    whole = dict(frames[0])
    for low, high in (ENDS[axis] for axis in axes_of(whole)):
        whole[low], whole[high] = min(f[low] for f in frames), max(f[high] for f in frames)
    return {key: round(edge, 3) for key, edge in whole.items()}


def within(frame: Frame, space: Frame) -> dict[str, list[float]]:
    """Where a frame lies along each axis of `space`, from 0 to 100."""
    frame, found = frame if is_polar(space) else as_box(frame), {}
    for axis in axes_of(space):
        start, end = (space[key] for key in ENDS[axis])
        found[axis] = [round(100 * (frame[k] - start) / (end - start), 1) for k in ENDS[axis]]
    return found


@dataclass(eq=False)
class OutlineNode:
    """A container. A template has `copies`, and holds what the first of them does."""

    description: str
    frame: Frame
    mark_type: str | None = None
    is_link: bool = False
    children: list["OutlineNode"] = field(default_factory=list)
    copies: list[Frame] = field(default_factory=list)
    id: str = "0"
    parent: "OutlineNode | None" = None
    leaf_spec: dict[str, Any] | None = None
    template_spec: dict[str, Any] | None = None

    def walk(self) -> Iterator["OutlineNode"]:
        yield self
        for child in self.children:
            yield from child.walk()

    @property
    def template(self) -> "OutlineNode | None":
        """The nearest one around it."""
        parent = self.parent
        return parent if parent is None or parent.copies else parent.template

    @property
    def space(self) -> Frame:
        """What its rules run over. What a template holds takes the whole of an instance."""
        if (template := self.template) is None:
            return self.frame
        has_own_ring = is_polar(self.frame) and not is_polar(template.frame)
        return self.frame if has_own_ring else template.instance

    @property
    def instance(self) -> Frame:
        return self.copies[0] if is_polar(self.frame) else as_box(self.copies[0])

    def container(self) -> dict[str, Any]:
        inside = [child.container() for child in self.children]
        mark = (self.leaf_spec or {}).get("mark_specification", {}).get("mark_type", self.mark_type)
        return {
            "container_id": self.id,
            "description": self.description,
            "coordinate": "polar" if is_polar(self.frame) else "cartesian",
            "coordinate_system": self.frame,
            "if_leaf": not inside,
            **({"components": inside} if inside else {"mark_type": mark}),
        }


def numbered(root: OutlineNode) -> OutlineNode:
    """Gives out the ids: a number for each child, and a fresh letter for each template."""
    words = ("".join(word) for size in count(1) for word in product(ascii_lowercase, repeat=size))
    for part in root.walk():
        numbers = count()
        for child in part.children:
            child.id = f"{part.id}-{next(words) if child.copies else next(numbers)}"
            child.parent = part
    return root


def document(root: OutlineNode, leaves: dict[str, Any] | None = None) -> dict[str, Any]:
    """The ReVis document, with the specifications read so far or else those of `leaves`."""
    if leaves is None:
        leaves = {part.id: part.leaf_spec for part in root.walk() if part.leaf_spec}
    templates = {part.id: part.template_spec for part in root.walk() if part.template_spec}
    repeated = {"template_data_specification": templates} if templates else {}
    return {**root.container(), "data_specification": leaves, **repeated}
