"""Ordinary charts with random labels, magnitudes, counts and sizes."""

import random
from datetime import datetime, timedelta

WORDS = [
    "North",
    "Coastal",
    "Department",
    "of",
    "Health",
    "and",
    "Social",
    "Care",
    "Willowmere",
    "ill",
    "MAXIMUM",
    "WAGE",
    "2024",
    "Q3",
    "Bosnia-Herzegovina",
    "Côte",
    "d'Ivoire",
    "(provisional)",
    "R&D",
    "100%",
    "Internationalisation",
    "a",
]
BODIES = [
    "rect { x ~ k; y ~ sum(v) }",
    "rect { y ~ k; x ~ sum(v) }",
    "rect { x ~ k; y ~ v; fill ~ s }",
    "rect { y ~ k; x ~ v; fill ~ s }",
    'rect { y ~ k; x ~ max(abs(v)) }\ntext { y ~ k; x ~ max(abs(v)); text: format(max(abs(v)), ",.3~r"); align: left; dx: 4 }',
    "line { x ~ day; y ~ v; stroke ~ s }",
    "line { x ~ day; y ~ v; dash ~ s }",
    "circle { x ~ v; y ~ w; fill ~ w }",
    "circle { x ~ v; y ~ w; r ~ abs(w) }",
    "circle { x ~ abs(v) { type: log }; y ~ w { type: symlog } }",
    'axis x { format: "$,.2f" }\naxis y { format: ".0%" }\ncircle { x ~ v; y ~ w }',
    "rect { x ~ k; y ~ s; fill ~ mean(v) }",
]


def _phrase(chance, most):
    return " ".join(chance.choices(WORDS, k=chance.randint(1, most)))


def random_case(seed):
    """A chart's body, its head, and rows."""
    chance = random.Random(seed)
    size = chance.choice([(340, 300), (420, 320), (640, 400), (900, 500)])
    head = f"size: {list(size)}"
    for name in ("title", "subtitle", "caption"):
        head += f'; {name}: "{_phrase(chance, 12)}"' * (chance.random() < 0.3)
    count, words = chance.choice([1, 3, 6, 12, 40]), chance.choice([1, 2, 4])
    names = [f"{_phrase(chance, words)} {n}" for n in range(count)]
    series = [f"{_phrase(chance, words)} {n}" for n in range(chance.choice([1, 2, 5]))]
    unit, base = 10.0 ** chance.randint(-9, 17), chance.choice([0, 0, -0.5, 1, 1e4])
    gap = timedelta(seconds=chance.choice([1, 600, 86400, 86400 * 9, 86400 * 400]))
    rows = [
        {
            "k": name,
            "s": one,
            "v": unit * (base + chance.random()),
            "w": chance.uniform(-1, 3) * 10 ** (seed % 7),
            "day": (datetime(2021, 3, 9) + n * gap).isoformat(),
        }
        for n, name in enumerate(names)
        for one in series
    ]
    return BODIES[seed % len(BODIES)], head, rows
