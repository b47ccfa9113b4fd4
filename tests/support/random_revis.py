"""Random ReVis documents, with any mark, rule, style and nesting."""

from tests.support import revis as r

_COLORS = ["#3d5a80", "#ee6c4d", "#2a9d8f", "#9b5de5"]
_SCALES = [
    *("ordinal_primary", "ordinal_secondary", "categorical"),
    *("ordinal_instance", "categorical_instance"),
]


def _rule(chance, count):
    step, anchor = 100 / count, chance.choice(["min", "middle", "max"])
    start = step * {"min": 0, "middle": 0.5, "max": 1}[anchor]
    size = chance.choice([step * 0.8, step * 0.8, (step * 0.2, step * 0.9), 0])
    return chance.choice(
        [
            r.even(size, start, step, anchor),
            r.even(size, start, step, anchor),
            r.fixed(chance.choice([100, (10, 90)]), start * count, anchor),
            r.free(chance.choice([0, 6, (3, 20)]), None, anchor),
            r.stacked(size or step, anchor, chance.random() < 0.5),
        ]
    )


def _layout(chance, polar, most):
    axes = chance.sample(["angle", "radius"] if polar else ["x", "y"], 2)
    groups, items = chance.randint(1, most), chance.randint(2, most)
    ragged = [chance.randint(1, items) for _ in range(groups)]
    data = chance.choice(
        [
            r.structure(items, axes[0]),
            r.structure(groups, axes[0], chance.choice([items, ragged]), chance.choice(axes)),
        ]
    )
    return data, {axis: _rule(chance, max(groups, items)) for axis in axes}


def _styles(chance):
    color = chance.choice(
        [
            _COLORS[0],
            {"scale": "linear", "linear": _COLORS[:2]},
            {"scale": chance.choice(_SCALES), "options": _COLORS},
        ]
    )
    amount = chance.choice([0.8, {"scale": "linear", "linear": [0.4, 1]}])
    line = chance.choice(["curve", "straight"])
    return {"fill": color, "stroke": color, "opacity": amount, "line_type": line}


def _node(chance, within, depth):
    polar = within["coordinate"] == "polar"
    if depth < 2 and chance.random() < 0.35 / (1 + 2 * depth):
        data, rules = _layout(chance, polar, 3)
        inner = r.ring(0.2, 1) if not polar and chance.random() < 0.3 else within
        parts = [_node(chance, inner, depth + 1) for _ in range(chance.randint(1, 2))]
        return r.template(data, *parts, within=within, **rules)
    data, rules = _layout(chance, polar, 5)
    mark, link = chance.choice(
        [
            *[("arc" if polar else "rectangle", "no_link")] * 3,
            *((mark, "no_link") for mark in ("circle", "circle", "line", "polygon", "text")),
            *((mark, "group_type") for mark in ("line", "area", "band")),
        ]
    )
    return r.leaf(mark, data, within, link, _styles(chance), **rules)


def random_document(chance):
    places = [r.box(0, 0, 40, 30), r.box(45, 0, 80, 30), r.ring(0.05, 0.3, cx=20, cy=50)]
    places.append(r.ring(0.1, 0.3, -60, 150, cx=60, cy=50))
    parts = [_node(chance, place, 0) for place in chance.sample(places, 2)]
    if chance.random() < 0.3:
        first = "0-a" if "template" in parts[0] else "0-0"
        second = "0-1" if "spec" in parts[1] else "0-b" if first == "0-a" else "0-a"
        ends = {"source": [first], "target": [second]}
        parts.append(r.leaf("line", 1, link="node_link_type", styles=_styles(chance), **ends))
    return r.document(*parts)
