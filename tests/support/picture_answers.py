"""What a model that saw perfectly would answer about the picture of a ReVis document.

Templates must be spaced evenly, and may not nest.
"""

import re
from itertools import product

from tests.support.model_server import fitted

_ENDS = {"x": ("x1", "x2"), "y": ("y1", "y2"), "angle": ("a1", "a2"), "radius": ("r1", "r2")}
_LISTED = re.compile(r"^ *- (0[-\w]*)(?:, (\w+))?", re.MULTILINE)


def answers_for(document):
    specs = document["data_specification"]
    templates = document.get("template_data_specification") or {}
    containers = list(_walk(document))
    leaves = [c["container_id"] for c in containers if not c.get("components")]
    repeated = [c["container_id"] for c in containers if c["container_id"] in templates]
    groups = []

    def seen(container, name, frame=None):
        """The container as it looks; `name` is the id that it will be given."""
        own = {"cx": 50, "cy": 50} | container["coordinate_system"]
        if document.get("coordinate") == "polar":
            own |= {"cx": 50, "cy": 50}
        frame = _inside(own, frame) if frame else own
        children = []
        for child in container.get("components") or ():
            if template := templates.get(child["container_id"]):
                places = _instances(child["coordinate_system"], template)
                ids = [f"{name}-{len(children) + n}" for n in range(len(places))]
                groups.append({"description": child.get("description", ""), "instance_ids": ids})
                unit = child["components"][0] if len(child.get("components", ())) == 1 else child
                children += [seen(unit, None, place) for place in places]
            else:
                children.append(seen(child, f"{name}-{len(children)}", None if name else frame))
        mark = specs.get(container["container_id"], {}).get("mark_specification", {})
        return {
            "description": container.get("description", "A part"),
            "coordinate_system": {key: float(edge) for key, edge in frame.items()},
            "mark_type": mark.get("mark_type"),
            "is_link": mark.get("link_mark_type") == "node_link_type",
            "components": children,
        }

    fixed = {"structure": {"chart": seen(document, "0")}, "repeats": {"templates": groups}}

    def answer(request):
        kind, _, name = request.name.partition("_")
        listed = _LISTED.findall(request.text)
        leaf_ids = [one for one, word in listed if word not in ("", "template")]
        template_ids = [one for one, word in listed if word == "template"]
        if kind == "template":
            value = _layout(templates[repeated[template_ids.index(name)]])
        elif kind in ("leaf", "link"):
            ids = dict(zip(leaves + repeated, leaf_ids + template_ids, strict=True))
            value = _leaf(specs[leaves[leaf_ids.index(name)]], ids, document.get("color_scales"))
        else:
            value = fixed.get(kind, {"faults": []})
        return fitted(value, request.schema)

    return answer


def _walk(container):
    yield container
    for child in container.get("components") or ():
        yield from _walk(child)


def _inside(own, instance):
    """A ring in a box keeps its proportions; anything else takes the whole instance."""
    if "r2" not in own or "r2" in instance:
        return instance
    reach = min(instance["x2"] - instance["x1"], instance["y2"] - instance["y1"]) / 100
    centre = {f"c{axis}": (instance[f"{axis}1"] + instance[f"{axis}2"]) / 2 for axis in "xy"}
    return own | centre | {"r1": reach * own["r1"] / own["r2"], "r2": reach}


def _instances(frame, template):
    levels = list(template["data_structure"]["data_size"].values())
    places = []
    for numbers in product(*(range(level["number"]) for level in levels)):
        index = {level["dimension"]: n for level, n in zip(levels, numbers, strict=True)}
        place = dict(frame)
        for axis, rule in template["layout_specification"].items():
            (low, high), size = _ENDS[axis], rule["size_range"][1]
            start = rule["anchor_start"] + index.get(axis, 0) * rule.get("anchor_interval", 0)
            start -= size * {"min": 0, "middle": 0.5, "max": 1}[rule["anchor"]]
            for key, local in ((low, start), (high, start + size)):
                place[key] = round(frame[low] + (frame[high] - frame[low]) * local / 100, 3)
        places.append(place)
    return places


def _layout(spec):
    return {**spec.get("data_structure", {}).get("data_size", {}), **spec["layout_specification"]}


def _leaf(spec, ids, palettes):
    given, mark = spec.get("non_layout_specification", {}), spec["mark_specification"]
    styles = {"curved": given.get("line_type") == "curve", "closed": bool(given.get("closed"))}
    for name, style in given.items():
        if isinstance(style, dict):
            listed = style.get("options") or style.get("linear") or [style.get("fix")]
            values = palettes[style["ref"]] if "ref" in style else listed
            styles[name] = {"scale": style["scale"], "values": values}
    answer = {**mark, **_layout(spec), "styles": styles}
    for rule in spec["layout_specification"].values():
        if "item_gap" in rule:
            answer["item_gap"] = rule["item_gap"]
    answer.setdefault("link_number", len(answer.get("link_values", ())))
    for end in answer.keys() & {"source", "target"}:
        answer[end] = [one | {"container_id": ids[one["container_id"]]} for one in answer[end]]
    return answer | {"joined": mark.get("link_mark_type") == "group_type"}
