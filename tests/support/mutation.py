"""Damages a JSON value at random."""

import copy

ODDITIES = [
    *(None, True, 0, -1, 2.5, 1e300, 10**400, float("nan"), "", " ", "0", "x y", "\ud800", "\0"),
    *("none", "value", "index", "value[index]", "value.a.b", "1 / 0", "'a' + value", "url(#a)"),
    *("polar", "flexible", "stacked", "repeat", "combine", "TEXT", "SVG", "IMAGE", "chart", "last"),
    *([], {}, [[]], [1, "a", None], {"value": "parent.x"}, {"x": []}, {"expression": "index"}),
]


def _slots(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from _slots(value[key])


def mutated(value, chance):
    value = copy.deepcopy(value)
    for _ in range(chance.randint(1, 3)):
        if not (slots := list(_slots(value))):
            break
        (owner, key), (other, other_key) = chance.choice(slots), chance.choice(slots)
        kind = chance.random()
        if kind < 0.15:
            del owner[key]
        elif kind < 0.3:
            owner[key] = copy.deepcopy(other[other_key])
        elif kind < 0.45 and isinstance(owner, dict) and isinstance(other, dict):
            owner[other_key] = copy.deepcopy(other[other_key])
        else:
            owner[key] = copy.deepcopy(chance.choice(ODDITIES))
    return value
