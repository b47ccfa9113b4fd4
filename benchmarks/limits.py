"""How cost grows below the limits, and what a refusal costs past them."""

from collections.abc import Iterator

from benchmarks import workloads
from benchmarks.measuring import VIZC, Bench, Cost, Line, memory_ratio, spell_seconds, time_ratio
from tests.support import large_specs

TENFOLD = 12
"""Ten times the input may cost this many times as much."""
SECONDS, MEGABYTES = 2, 500


def growth(bench: Bench) -> Iterator[Line]:
    marks = large_specs.GROWING["many marks"]
    makers = {
        "rows": (100_000, lambda count: workloads.spec(bench, workloads.DOTS, count)),
        "marks": (100, lambda count: bench.write(f"marks-{count}.viz", marks(count))),
    }
    for things, (usual, make) in makers.items():
        (small,) = bench.processes(1, (*VIZC, make(usual)))
        large = bench.run(*VIZC, make(10 * usual))
        work = f"{10 * usual:,} {things} to `d3`"
        yield time_ratio(work, large, f"{usual:,} {things}", small, TENFOLD)
        yield memory_ratio(large, small, TENFOLD)


def refusals(bench: Bench) -> Iterator[Line]:
    def refusal(spec: str, words: str) -> Cost:
        cost = bench.run(*VIZC, bench.write("refused.viz", spec), status=1)
        assert words in cost.messages, cost.messages
        return cost

    bench.run(*VIZC, workloads.STACKED_BARS)  # Fills the caches.
    specs = {
        name: refusal(make(), words) for name, (make, words) in large_specs.LARGE_SPECS.items()
    }
    tables = {}
    for name, (write, words) in large_specs.LARGE_TABLES.items():
        write(bench.folder / "table")
        tables[name] = refusal(large_specs.OVER_TABLE, words)
    for things, costs in {"specs": specs, "tables": tables}.items():
        slowest = max(costs, key=lambda name: costs[name].seconds)
        seconds, peak = costs[slowest].seconds, max(cost.megabytes for cost in costs.values())
        work = f"Slowest refusal of {len(costs)} {things} past a limit ({slowest})"
        yield Line(work, spell_seconds(seconds), "", "", f"{SECONDS} s", seconds <= SECONDS)
        work = "… the highest peak of memory"
        yield Line(work, f"{peak:.0f} MB", "", "", f"{MEGABYTES} MB", peak <= MEGABYTES)
