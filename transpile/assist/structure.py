"""The first two questions: which containers a picture has, and which of them are repeats.

The model says what it sees. Ids, merged trees and the frames around copies are worked out here.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, get_args

from transpile.assist import strict
from transpile.assist.asking import Question, Unusable, prompt
from transpile.assist.endpoint import printable
from transpile.assist.outline import (
    ENDS,
    Frame,
    OutlineNode,
    around,
    axes_of,
    concentric,
    is_polar,
    numbered,
)
from transpile.frontends.revis import model as m

MARK_TYPES = [mark for mark in get_args(get_args(m.MarkType)[0]) if mark != "image"]
_MOST_CONTAINERS = 300
_DEEPEST = 8
_LONGEST_DESCRIPTION = 160


def frame_schema() -> strict.Schema:
    percent, radius = strict.between(0, 100), strict.between(0, 1.5)
    angle = strict.between(-360, 720)
    return strict.either(
        strict.record(x1=percent, y1=percent, x2=percent, y2=percent),
        strict.record(cx=percent, cy=percent, r1=radius, r2=radius, a1=angle, a2=angle),
    )


def frame_problems(frame: Frame, path: str) -> Iterator[str]:
    for low, high in (ENDS[axis] for axis in axes_of(frame)):
        if frame[high] - frame[low] < 0.002:
            yield f"`{high}` must be greater than `{low}` (at {path}.coordinate_system)"
    if is_polar(frame) and frame["a2"] - frame["a1"] > 360:
        yield f"a sector spans at most 360 degrees (at {path}.coordinate_system)"


def structure_question(picture: bytes) -> Question[OutlineNode | None]:
    """Its value is None for a picture that shows no chart."""
    reference = {"$ref": "#/$defs/container"}
    container = strict.record(
        description=strict.TEXT,
        coordinate_system=frame_schema(),
        mark_type=strict.optional(strict.word(MARK_TYPES)),
        is_link=strict.BOOLEAN,
        components=strict.several(reference, 0, 48),
    )
    schema = strict.record(chart=strict.optional(reference)) | {"$defs": {"container": container}}

    def read(answer: dict[str, Any]) -> OutlineNode | None:
        if "chart" not in answer:
            raise Unusable("`chart` is missing")
        if answer["chart"] is None:
            return None
        root = _part(answer["chart"])
        if problems := list(_problems(root, "$.chart", 1)):
            raise Unusable(*problems)
        if len(list(root.walk())) > _MOST_CONTAINERS:
            raise Unusable(f"list at most {_MOST_CONTAINERS} containers")
        if all(part.children or part.is_link for part in root.walk()):
            raise Unusable("links need something to join: add a leaf whose `is_link` is false")
        for ring in (part for part in root.walk() if is_polar(part.frame)):
            for child in ring.children:
                child.frame |= {key: ring.frame[key] for key in ("cx", "cy")}
        return numbered(root)

    rules, task = prompt("structure"), prompt("structure_task")
    return Question("structure", rules, task, schema, read, (picture,))


def _part(given: dict[str, Any]) -> OutlineNode:
    children = list(map(_part, given["components"]))
    mark, is_link = (None, False) if children else (given.get("mark_type"), given["is_link"])
    description = printable(given["description"], _LONGEST_DESCRIPTION)
    return OutlineNode(description, given["coordinate_system"], mark, is_link, children)


def _problems(part: OutlineNode, path: str, depth: int) -> Iterator[str]:
    yield from frame_problems(part.frame, path)
    if depth > _DEEPEST:
        yield f"containers nest at most {_DEEPEST} deep (at {path})"
    if not part.children and not part.mark_type:
        yield f"a container needs `components`, or else a `mark_type` (at {path})"
    for number, child in enumerate(part.children):
        below = f"{path}.components[{number}]"
        if is_polar(part.frame) and not concentric(child.frame, part.frame):
            yield f"a ring holds only rings about its centre; make the parent a box (at {below})"
        yield from _problems(child, below, depth + 1)


def may_repeat(root: OutlineNode) -> bool:
    """Whether any two siblings are made of the same marks."""
    kinds = ([_kind(c) for c in part.children if not c.is_link] for part in root.walk())
    return any(len(set(siblings)) < len(siblings) for siblings in kinds)


def _kind(part: OutlineNode) -> tuple[bool, frozenset[str]]:
    return is_polar(part.frame), frozenset(p.mark_type for p in part.walk() if p.mark_type)


def repeats_question(picture: bytes, root: OutlineNode) -> Question[OutlineNode]:
    """Its value is the tree with a template in place of each set of copies."""
    parts = {part.id: part for part in root.walk() if part is not root and not part.is_link}
    copies = strict.several(strict.word(parts), 2, 48)
    group = strict.record(description=strict.TEXT, instance_ids=copies)
    schema = strict.record(templates=strict.several(group, 0, 24))

    def read(answer: dict[str, Any]) -> OutlineNode:
        groups, seen = {}, set()
        for number, given in enumerate(answer["templates"]):
            members, at = [parts[name] for name in given["instance_ids"]], f"$.templates[{number}]"
            for member in members:
                if member in seen:
                    raise Unusable(f"`{member.id}` is listed twice (at {at})")
                seen.add(member)
            if len({(member.parent, is_polar(member.frame)) for member in members}) > 1:
                raise Unusable(f"copies have one parent, and are all boxes or all rings (at {at})")
            description = printable(given["description"], _LONGEST_DESCRIPTION)
            groups[members[0]] = description or members[0].description, members
        return numbered(_merged(root, groups, seen))

    task = prompt("tree", root=root)
    return Question("repeats", prompt("repeats"), task, schema, read, (picture,))


def _merged(
    part: OutlineNode,
    groups: dict[OutlineNode, tuple[str, list[OutlineNode]]],
    listed: set[OutlineNode],
) -> OutlineNode:
    kept = (child for child in part.children if child in groups or child not in listed)
    copy = replace(part, children=[_merged(child, groups, listed) for child in kept])
    if part not in groups:
        return copy
    description, members = groups[part]
    frames = [member.frame for member in members]
    return OutlineNode(description, around(frames), children=[copy], copies=frames)
