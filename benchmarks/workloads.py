"""The tables and specs that are measured."""

import random
from datetime import date, timedelta
from pathlib import Path

from benchmarks.measuring import Bench

GALLERY = Path(__file__).parent.parent / "golden"
STACKED_BARS = GALLERY / "charts" / "stacked_bars.viz"
BAKERY = GALLERY / "data" / "bakery.csv"

DOTS = "circle { x ~ weight; y ~ level; r: 2; fill ~ kind }"
BARS = "rect { x ~ step; y ~ level }"
SUMS = "rect { x ~ year(day); y ~ sum(level); fill ~ kind }"


def readings(count: int) -> list[dict[str, object]]:
    chance = random.Random(count)
    return [
        {
            "step": step,
            "day": str(date(2015, 1, 1) + timedelta(chance.randrange(3650))),
            "kind": chance.choice(["alder", "birch", "cedar", "elm", "fir"]),
            "weight": round(chance.gauss(50, 12), 2),
            "level": round(chance.uniform(1, 900), 1),
        }
        for step in range(count)
    ]


def table(bench: Bench, count: int) -> Path:
    name = f"readings-{count}.csv"
    if not (bench.folder / name).exists():
        rows = readings(count)
        lines = [rows[0].keys(), *(row.values() for row in rows)]
        bench.write(name, "".join(",".join(map(str, line)) + "\n" for line in lines))
    return bench.folder / name


def spec(bench: Bench, mark: str, count: int) -> Path:
    """A chart of one mark over `count` readings."""
    text = f'chart {{\n  data readings: "{table(bench, count).name}"\n  {mark}\n}}\n'
    return bench.write(f"chart-{len(list(bench.folder.glob('*.viz')))}.viz", text)
