"""Seeded tables of one shape, each awkward in its own way. Cells are text, as in a CSV file."""

import csv
import random
import shutil
from datetime import datetime, timedelta

ODD_NUMBER = 'a.b[0] (it\'s "net")'
ODD_TEXT = "$kind \\ </b>"
COLUMNS = ("fruit", "shop", "sold", "units", "price", "fresh", ODD_NUMBER, ODD_TEXT)

_FRUITS = ("Pears", "Apples", "figs", "Dates")
_SHOPS = ("North", "East", "South")
_ODD_WORDS = (
    *(
        "$5-$10",
        "</script>",
        "a.b[0]",
        "06075",
        "NA",
        "null",
        "10",
        "9",
        "__proto__",
        "constructor",
    ),
    *('it\'s "so"', "back\\slash", "a & b", "_hidden", "naïve Ωμέγα", "50% {x}", "true", "a|b,c"),
    "A name that is far too long to fit beside any axis",
)


def _ordinary(rng, count=None, fruits=_FRUITS, shops=_SHOPS, step=timedelta(days=9)):
    start = datetime(rng.randint(1995, 2030), rng.randint(1, 12), rng.randint(1, 28))
    return [
        {
            "fruit": rng.choice(fruits),
            "shop": rng.choice(shops),
            "sold": (start + step * rng.randrange(12)).isoformat().removesuffix("T00:00:00"),
            "units": rng.randint(1, 60),
            "price": round(rng.uniform(0.5, 9), 3),
            "fresh": rng.choice(["true", "false"]),
            ODD_NUMBER: round(10 ** rng.uniform(0, 3), 2),
            ODD_TEXT: rng.choice(shops),
        }
        for _ in range(count or rng.randint(8, 18))
    ]


def _missing(rng):
    rows = _ordinary(rng, 18)
    return [
        {name: "" if rng.random() < 0.2 else cell for name, cell in row.items()} for row in rows
    ]


def _with_numbers(rng, change):
    numbers = ("units", "price", ODD_NUMBER)
    return [{**row, **{name: change(row[name]) for name in numbers}} for row in _ordinary(rng)]


def _dates(rng):
    units = {"seconds": 7, "minutes": 13, "hours": 5, "days": 1, "weeks": rng.choice([6, 150])}
    unit = rng.choice(list(units))
    return _ordinary(rng, step=timedelta(**{unit: units[unit]}))


def _magnitudes(rng):
    factor = rng.choice([1e-4, 1e3, 1e7])
    return [{**row, "price": f"{row['price'] * factor:.6g}"} for row in _ordinary(rng)]


_MAKERS = {
    "ordinary": _ordinary,
    "missing": _missing,
    "empty": lambda rng: [],
    "negative": lambda rng: _with_numbers(rng, lambda n: n * rng.choice([1, 1, -1, -1, 0])),
    "one_row": lambda rng: _ordinary(rng, 1),
    "odd_text": lambda rng: _ordinary(
        rng, 14, rng.sample(_ODD_WORDS, 5), rng.sample(_ODD_WORDS, 3)
    ),
    "all_equal": lambda rng: _ordinary(rng, 1) * 4,
    "dates": _dates,
    "duplicates": lambda rng: rng.choices(_ordinary(rng, 5), k=12),
    "zeros": lambda rng: _with_numbers(rng, lambda n: 0),
    "magnitudes": _magnitudes,
    "no_numbers": lambda rng: _with_numbers(rng, lambda n: ""),
    "crowded": lambda rng: _ordinary(rng, 40, [f"Variety {n}" for n in range(40)]),
}
KINDS = tuple(_MAKERS)


def random_table(kind, seed):
    rows = _MAKERS[kind](random.Random(f"{kind} {seed}"))
    return [{name: str(cell) for name, cell in row.items()} for row in rows]


def with_ordinary_table(specs, parent):
    """A copy of a folder of specs, with the `sales.csv` that they are compiled with."""
    folder = shutil.copytree(specs, parent / "specs")
    with (folder / "sales.csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(random_table("ordinary", "compiled"))
    return folder
