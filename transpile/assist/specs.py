"""The question about one template or one leaf, whose answer is its specification."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle, islice
from typing import Any

from transpile import api
from transpile.assist import strict
from transpile.assist.asking import Question, Unusable, prompt
from transpile.assist.outline import ENDS, OutlineNode, axes_of, document, within
from transpile.assist.structure import MARK_TYPES
from transpile.frontends.revis import model as m

Specification = dict[str, Any]

_MOST_ITEMS = 2_000
_MOST_INSTANCES = 500
_SLACK = 2
_COLOR = {**strict.TEXT, "pattern": "^(#[0-9a-fA-F]{6}|none)$"}
_SIDES = strict.word(("min", "middle", "max"))
_STYLES = {
    "fill": _COLOR,
    "stroke": _COLOR,
    "stroke-width": strict.between(0, 200),
    "opacity": strict.between(0, 1),
    "rx": strict.between(0, 200),
    "text": strict.TEXT,
}


@dataclass(frozen=True)
class Subject:
    """A part to ask about. In the last pass, `pictures` has two and `fault` says what differs."""

    root: OutlineNode
    part: OutlineNode
    pictures: tuple[bytes, ...]
    fault: str | None = None


def question_about(subject: Subject) -> Question[Specification]:
    root, part = subject.root, subject.part
    axes, kind = axes_of(part.space), kind_of(part)
    schema = _link_schema(root) if kind == "link" else _schema(axes, is_leaf=kind == "leaf")

    def read(answer: dict[str, Any]) -> Specification:
        answer = strict.without_nulls(answer)
        if kind == "template":
            return _template(answer)
        spec = _link(answer) if kind == "link" else _leaf(answer)
        ends = {p.id: p.leaf_spec for p in root.walk() if kind == "link" and not p.is_link}
        api.build(json.dumps(document(root, {**ends, part.id: spec})))
        return spec

    places = [within(frame, part.space) for frame in part.copies or [part.frame]]
    task = prompt(
        "spec_task", root=root, part=part, kind=kind, axes=axes, places=places, fault=subject.fault
    )
    return Question(f"{kind}_{part.id}", prompt(kind), task, schema, read, subject.pictures)


def kind_of(part: OutlineNode) -> str:
    return "template" if part.copies else "link" if part.is_link else "leaf"


def _schema(axes: tuple[str, str], *, is_leaf: bool) -> strict.Schema:
    count = {"type": "integer", "minimum": 1, "maximum": _MOST_ITEMS}
    counts, axis = strict.either(count, strict.several(count, 1, 64)), strict.word(axes)
    local, sizes = strict.between(0, 100), strict.several(strict.between(0, 100), 2, 2)
    stacked = strict.cut(
        m.AxisRule,
        "stacking_direction subdividing size_range",
        stacking_direction=_SIDES,
        size_range=sizes,
    )
    placed = strict.cut(
        m.AxisRule,
        "anchor anchor_distribute anchor_start? anchor_interval? size_range",
        anchor=_SIDES,
        anchor_start=local,
        anchor_interval=strict.between(-100, 100),
        size_range=sizes,
    )
    layout = {
        "primary": strict.cut(m.Dimension, "number dimension", number=count, dimension=axis),
        "secondary": strict.optional(
            strict.cut(m.Dimension, "number dimension", number=counts, dimension=axis)
        ),
        **dict.fromkeys(axes, strict.either(stacked, placed)),
    }
    if not is_leaf:
        return strict.record(**layout)
    mark = {"mark_type": strict.word(MARK_TYPES), "joined": strict.BOOLEAN}
    gap = strict.optional(strict.between(0, 95))
    return strict.record(**mark, **layout, item_gap=gap, styles=_styles_schema(*_STYLES))


def _styles_schema(*names: str) -> strict.Schema:
    scale = strict.cut(m.StyleScale, "scale")["properties"]["scale"]
    styles = {
        name: strict.optional(
            strict.record(scale=scale, values=strict.several(_STYLES[name], 1, 24))
        )
        for name in names
    }
    return strict.record(**styles, curved=strict.BOOLEAN, closed=strict.BOOLEAN)


def _link_schema(root: OutlineNode) -> strict.Schema:
    ids = strict.word(part.id for part in root.walk() if not part.is_link)
    ends = strict.several(
        strict.cut(m.LinkEnd, "container_id linked_object", container_id=ids), 1, 8
    )
    marks = strict.cut(
        m.MarkSpecification,
        "mark_type link_number node_use_once is_fully_connected",
        mark_type=strict.word(("line", "band")),
        link_number={"type": "integer", "minimum": 1, "maximum": _MOST_ITEMS},
    )
    styles = _styles_schema("stroke", "stroke-width", "opacity")
    return strict.record(**marks["properties"], source=ends, target=ends, styles=styles)


def _template(answer: dict[str, Any]) -> Specification:
    groups, items = _counts(answer)
    if groups * items > _MOST_INSTANCES:
        raise Unusable(f"a template has at most {_MOST_INSTANCES} instances")
    return _layout(answer)


def _leaf(answer: dict[str, Any]) -> Specification:
    mark = answer["mark_type"]
    joined = mark == "area" or (answer["joined"] and mark in ("line", "band"))
    marks = {"mark_type": mark, "is_link_mark": joined}
    marks["link_mark_type"] = "group_type" if joined else "no_link"
    if joined:
        along = answer.get("secondary", answer["primary"])["dimension"]
        marks["group_link_direction"] = along
        if "secondary" in answer:  # On its points' axis, each series would shrink to one place.
            across = next(axis for axis in ENDS if axis in answer and axis != along)
            answer["primary"]["dimension"] = across
    if "item_gap" in answer and _are_side_by_side(answer):
        answer[answer["primary"]["dimension"]]["item_gap"] = answer["item_gap"]
    styles = _styles(answer["styles"], *_counts(answer))
    if joined and mark != "line":
        styles["fill-opacity"] = 1  # The format halves it unless told.
    return {"mark_specification": marks, **_layout(answer), "non_layout_specification": styles}


def _are_side_by_side(answer: dict[str, Any]) -> bool:
    """Whether even groups and their items run along one axis."""
    axis = answer["primary"]["dimension"]
    rule, is_shared = answer[axis], answer.get("secondary", {}).get("dimension") == axis
    is_spaced = rule.get("anchor_distribute") == "uniform_interval" and rule.get("anchor_interval")
    return bool(is_shared and is_spaced) and len(set(rule["size_range"])) == 1


def _link(answer: dict[str, Any]) -> Specification:
    ends, styles = {end: answer.pop(end) for end in ("source", "target")}, answer.pop("styles")
    return {
        "mark_specification": {**answer, "is_link_mark": True, "link_mark_type": "node_link_type"},
        "layout_specification": ends,
        "non_layout_specification": _styles(styles, int(answer["link_number"]), 1),
    }


def _counts(answer: dict[str, Any]) -> tuple[int, int]:
    """The number of groups, and that of the items in the largest."""
    items = answer.get("secondary", {}).get("number", 1)
    return int(answer["primary"]["number"]), int(max(items) if isinstance(items, list) else items)


def _layout(answer: dict[str, Any]) -> Specification:
    sizes = {level: answer[level] for level in ("primary", "secondary") if level in answer}
    rules = {axis: answer[axis] for axis in ENDS if axis in answer}
    if problems := list(_layout_problems(answer, rules)):
        raise Unusable(*problems)
    items = sizes.get("secondary", {}).get("number")
    form = "1D_LIST" if items is None else "2D_LIST" if isinstance(items, list) else "2D_MATRIX"
    return {
        "data_structure": {"data_type": form, "data_size": sizes},
        "layout_specification": {
            axis: {"stacking": "anchor" not in rule, **rule} for axis, rule in rules.items()
        },
    }


def _layout_problems(answer: dict[str, Any], rules: dict[str, Any]) -> Iterator[str]:
    """Mistakes that the format would draw without a word."""
    (groups, items), secondary = _counts(answer), answer.get("secondary")
    if secondary and isinstance(listed := secondary["number"], list) and len(listed) != groups:
        yield f"give one count for each of the {groups} groups (at $.secondary.number)"
    for axis, rule in rules.items():
        if rule["size_range"][0] > rule["size_range"][1]:
            yield f"the smaller size comes first (at $.{axis}.size_range)"
        if rule.get("anchor_distribute") != "uniform_interval":
            continue
        count = items if secondary and answer["primary"]["dimension"] != axis else groups
        step = rule.get("anchor_interval", 0)
        last = rule.get("anchor_start", 0) + (count - 1) * step
        if count > 1 and not step:
            yield f"`uniform_interval` needs an `anchor_interval` (at $.{axis})"
        elif not -_SLACK <= last <= 100 + _SLACK:
            yield f"the last of {count} anchors falls at {last:g}, outside 0 to 100 (at $.{axis})"


def _styles(given: dict[str, Any], groups: int, items: int) -> dict[str, Any]:
    styles: dict[str, Any] = {}
    for name in (name for name in _STYLES if name in given):
        scale, values = given[name]["scale"], given[name]["values"]
        if scale == "fix" or len(set(values)) == 1:
            styles[name] = {"scale": "fix", "fix": values[0]}
        elif scale == "linear":
            styles[name] = {"scale": scale, "linear": [values[0], values[-1]]}
        else:
            # The format draws items past the end of an ordinal list in grey.
            needed = {"ordinal_primary": groups, "ordinal_secondary": items}.get(scale, len(values))
            styles[name] = {"scale": scale, "options": list(islice(cycle(values), needed))}
    return (
        styles
        | ({"line_type": "curve"} if given["curved"] else {})
        | ({"closed": True} if given["closed"] else {})
    )
