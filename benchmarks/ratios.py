"""vizc and its output beside what a user would otherwise write."""

import random
import re
import sys
import time
from collections.abc import Callable, Iterator

import transpile
from benchmarks import workloads
from benchmarks.measuring import (
    BASELINES,
    VIZC,
    Bench,
    Cost,
    Line,
    in_turn,
    memory_ratio,
    time_ratio,
)

# Laying the chart out is part of drawing it.
_DRAW = """(module) => {
  const start = performance.now();
  document.body.append(module.default(readings));
  document.body.getBoundingClientRect();
  const seconds = (performance.now() - start) / 1000;
  const dots = document.querySelectorAll("circle").length;
  document.body.replaceChildren();
  return [seconds, dots];
}"""


def small_chart(bench: Bench) -> Iterator[Line]:
    styles = {"`d3`": ("d3",)}
    for target in ("matplotlib", "altair"):
        styles |= {f"`{target}`": (target,), f"native `{target}`": (target, "--native")}
    scripts = [
        (sys.executable, BASELINES / name, workloads.BAKERY)
        for name in ("altair_csv_bars.py", "altair_bars.py")
    ]
    commands = [(*VIZC, workloads.STACKED_BARS, "--target", *style) for style in styles.values()]
    lean, with_pandas, *costs = bench.processes(15, *scripts, *commands)
    for name, ours in zip(styles, costs, strict=True):
        work, most = f"Stacked bars to {name}, whole process", 0.7 if name == "`d3`" else 1
        yield time_ratio(work, ours, "Altair script with `csv`", lean, most)
        if name == "`d3`":
            yield time_ratio("… the same", ours, "Altair script with pandas", with_pandas, 0.7)


def warm_compile(bench: Bench) -> Iterator[Line]:
    from benchmarks.baselines.altair_bars import stacked_bars

    clock = time.process_time if bench.cpu else time.perf_counter

    chance, rows = random.Random(0), workloads.BAKERY.read_text()
    spec = bench.write("bars.viz", workloads.STACKED_BARS.read_text().replace("../data/", ""))
    table = bench.folder / workloads.BAKERY.name

    def timed(job: Callable[[], str]) -> Cost:
        """Each call gets new numbers, so that no result can be remembered whole."""
        table.write_text(re.sub(r"\d+", lambda _: str(chance.randrange(1, 99)), rows))
        start = clock()
        job()
        return Cost(clock() - start)

    def edited(old: str, new: str) -> Cost:
        """`new` has a place for a number, so that no edit comes twice."""
        text = spec.read_text().replace(old, new.replace("N", str(chance.randrange(10**6))), 1)
        return timed(lambda: transpile.compile(text, "d3", folder=bench.folder).unwrap())

    ours, commented, retitled, filtered, theirs = in_turn(
        60,
        [
            lambda: timed(lambda: transpile.compile(spec, "d3").unwrap()),
            lambda: edited("//", "// N" + "\n" * chance.randrange(1, 99) + "//"),
            lambda: edited("Loaves sold", "Batch N"),
            lambda: edited("fill ~ bread", "fill ~ bread; where: loaves < 99 + N"),
            lambda: timed(lambda: stacked_bars(table).to_json()),
        ],
    )
    baseline = "Warm Altair `to_json()`"
    yield time_ratio("Warm `compile()` to `d3`, with new rows", ours, baseline, theirs, 1)
    yield time_ratio("… and new lines of comment", commented, baseline, theirs, 1)
    yield time_ratio("… and an edited title", retitled, baseline, theirs, 1)
    yield time_ratio("… and an edited filter, so a new layout", filtered, baseline, theirs, None)


def embedding(bench: Bench) -> Iterator[Line]:
    count = 100_000
    script = (sys.executable, BASELINES / "csv_to_json.py", workloads.table(bench, count))
    marks = {"as dots": workloads.DOTS, "summed in stacked bars": workloads.SUMS}
    commands = [(*VIZC, workloads.spec(bench, mark, count)) for mark in marks.values()]
    theirs, *costs = bench.processes(3, script, *commands)
    for manner, ours in zip(marks, costs, strict=True):
        work = f"Embedding {count:,} rows, {manner}"
        yield time_ratio(work, ours, "`csv.DictReader` to `json.dumps`", theirs, 5)
        yield memory_ratio(ours, theirs, 3)


def many_bars(bench: Bench) -> Iterator[Line]:
    count, picture = 10_000, bench.folder / "bars.png"
    code = transpile.compile(workloads.spec(bench, workloads.BARS, count), "matplotlib").unwrap()
    generated = (sys.executable, bench.write("bars.py", code), picture)
    script = (sys.executable, BASELINES / "ax_bar.py", workloads.table(bench, count), picture)
    ours, theirs = bench.processes(9, generated, script)
    work = f"Generated matplotlib, {count:,} bars, whole process"
    yield time_ratio(work, ours, "`ax.bar`", theirs, 0.2)


def many_dots(bench: Bench) -> Iterator[Line]:
    from transpile.render.browser import Browser

    count, spec = 50_000, workloads.spec(bench, workloads.DOTS, 100)
    codes = transpile.compile(spec, embed=False).unwrap(), (BASELINES / "dots.js").read_text()
    with Browser() as browser:
        browser.run("", "(_, rows) => { window.readings = rows; }", workloads.readings(count))
        session = browser.context.new_cdp_session(browser.page)

        def draw(code: str) -> Cost:
            session.send("HeapProfiler.collectGarbage")
            seconds, dots = browser.run(code, _DRAW)
            assert dots >= count, f"only {dots} dots were drawn"
            return Cost(seconds)

        ours, theirs = in_turn(9, [lambda code=code: draw(code) for code in codes])
    yield time_ratio(f"Generated D3, {count:,} dots", ours, "Plain D3", theirs, 1.3)
