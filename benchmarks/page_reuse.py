"""How much faster one page draws many charts than a browser for each. Fails below 8 times.

python benchmarks/page_reuse.py [CHARTS]
"""

import sys
import time

import transpile
from transpile.render.renderer import Renderer

GOAL = 8


def bar_chart(number: int) -> str:
    rows = ", ".join(f'{{name: "n{i}", value: {(i + 1) * (number + 3) % 97}}}' for i in range(12))
    spec = f'chart "Chart {number}" {{\n data rows: [{rows}]\n rect {{ x ~ name; y ~ value }}\n}}'
    return transpile.compile(spec, "d3").unwrap()


def draw(batches: list[list[str]]) -> tuple[float, list[bytes]]:
    """The seconds it takes with a browser for each batch, from start to close, and the PNGs."""
    start, pictures = time.perf_counter(), []
    for batch in batches:
        with Renderer() as renderer:
            pictures += [renderer.render(code, "d3") for code in batch]
    return time.perf_counter() - start, pictures


def main(count: int = 40) -> int:
    codes = [bar_chart(number) for number in range(count)]
    draw([codes[:1]])  # Neither way pays for imports or a cold disk.
    shared, pictures = draw([codes])
    apart, same_pictures = draw([[code] for code in codes])
    assert pictures == same_pictures, "a reused page must draw what a fresh one does"
    print(f"a browser a chart: {apart:6.2f} s, {1000 * apart / count:5.0f} ms a chart")
    print(f"one page:          {shared:6.2f} s, {1000 * shared / count:5.0f} ms a chart")
    print(f"{apart / shared:.1f} times faster for {count} charts; the goal is {GOAL}")
    return int(apart / shared < GOAL)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:2])))
