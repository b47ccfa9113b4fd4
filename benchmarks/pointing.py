"""How soon a chart answers the pointer."""

from collections.abc import Iterator
from statistics import mean, median

import transpile
from benchmarks import workloads
from benchmarks.measuring import Bench, Line, spell_seconds

_FRAME = 0.016
_MARKS = {
    "with a tooltip": "circle { x ~ weight; y ~ level; r: 3; tooltip: [kind, weight, level] }",
    "also fading all but the dot under it": """select near { on: hover }
  circle {
    x ~ weight; y ~ level; r: 3; tooltip: [kind, weight, level]
    opacity: if(selected(near), 1, 0.2)
  }""",
}
# From the first listener to the last, and then the styles and the layout that they call for.
_WATCH = """(module, rows) => {
  document.body.replaceChildren(module.default(rows));
  window.moves = [];
  let start;
  onpointermove = () => {
    document.body.getBoundingClientRect();
    moves.push([(performance.now() - start) / 1000, !!document.querySelector("[role=tooltip]")]);
  };
  addEventListener("pointermove", () => { start = performance.now(); }, true);
}"""


def hovering(bench: Bench) -> Iterator[Line]:
    from transpile.render.browser import Browser

    count = 10_000
    with Browser() as browser:
        for manner, mark in _MARKS.items():
            code = transpile.compile(workloads.spec(bench, mark, 100), embed=False).unwrap()
            browser.run(code, _WATCH, workloads.readings(count))
            for step in range(200):
                browser.page.mouse.move(120 + 2 * step, 100 + step)
            moves = browser.page.evaluate("moves")
            assert sum(shown for _, shown in moves) > 50, "the pointer met too few dots"
            seconds = [taken for taken, _ in moves]
            measured = f"{spell_seconds(mean(seconds))}; median {spell_seconds(median(seconds))}"
            work = f"A move over {count:,} dots in D3, {manner}"
            yield Line(work, measured, "", "", spell_seconds(_FRAME), mean(seconds) <= _FRAME)
