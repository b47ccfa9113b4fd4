"""Many specs, many rows and many checks at once."""

import json
import sys
from collections.abc import Iterator
from itertools import cycle, islice
from pathlib import Path

from benchmarks import workloads
from benchmarks.measuring import BASELINES, VIZC, Bench, Cost, Line, time_ratio

ROWS = 20_000
_MARKS = (
    "rect { x ~ day; y ~ sum(loaves * N); fill ~ bread }",
    "line { x ~ day; y ~ loaves + N; stroke ~ bread }",
    "circle { x ~ loaves / N; y ~ day; fill ~ bread }",
    "rect { y ~ bread; x ~ mean(loaves - N) }",
    "area { x ~ day; y ~ sum(loaves + N); fill ~ bread }",
)


def _specs(bench: Bench, count: int) -> Path:
    """No two have the same layout, so that none is reused."""
    folder = bench.folder / f"specs-{count}"
    folder.mkdir()
    (folder / "bakery.csv").write_bytes(workloads.BAKERY.read_bytes())
    for number, mark in enumerate(islice(cycle(_MARKS), count), 1):
        body = f'data sales: "bakery.csv"\n  {mark.replace("N", str(number))}'
        (folder / f"{number}.viz").write_text(f'chart "Loaves {number}" {{\n  {body}\n}}\n')
    return folder


def many_specs(bench: Bench) -> Iterator[Line]:
    folder = _specs(bench, 100)
    build = (*VIZC, "build", folder, "-o", bench.folder / "built")
    many, one = bench.processes(3, build, (*VIZC, folder / "1.viz"))
    yield time_ratio("100 specs by `vizc build`", many, "One spec, whole process", one, 10)


def altair_rows(bench: Bench) -> Iterator[Line]:
    spec, table = workloads.spec(bench, workloads.DOTS, ROWS), workloads.table(bench, ROWS)
    for style, flags in (("exact", ()), ("native", ("--native",))):
        module = bench.write("dots.py", bench.output(*VIZC, spec, "-t", "altair", *flags).stdout)
        clock = "process_time" if bench.cpu else "perf_counter"
        done = bench.output(sys.executable, BASELINES / "altair_dots.py", table, module, clock)
        ours, plain = map(Cost, json.loads(done.stdout))
        work = f"Generated {style} Altair on {ROWS:,} rows, `chart().to_dict()`"
        yield time_ratio(work, ours, "Plain Altair", plain, 1.5)


def unchanged_charts(bench: Bench) -> Iterator[Line]:
    full = (*VIZC, "golden", _specs(bench, 20), "--golden", bench.folder / "sealed")
    bench.run(*full, "--update")
    skipping, checking = bench.run(*full, "--changed"), bench.run(*full)
    assert "20 specs: 60 skipped-unchanged" in skipping.messages, skipping.messages
    work = "`vizc golden --changed` on 20 unchanged charts"
    yield time_ratio(work, skipping, "A full run", checking, 0.2)
