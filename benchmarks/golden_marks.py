"""What it costs to tell how a crowd of marks has changed."""

import random
import shutil
from collections.abc import Iterator

from benchmarks import workloads
from benchmarks.measuring import VIZC, Bench, Cost, Line, in_turn, time_ratio

COUNT = 40_000


def changed_marks(bench: Bench) -> Iterator[Line]:
    spec, table = workloads.spec(bench, workloads.DOTS, COUNT), workloads.table(bench, COUNT)
    folder, rows, chance = bench.folder / "approved", table.read_text(), random.Random(0)
    command = (*VIZC, "golden", spec, "--target", "d3", "--golden", folder)
    header, *lines = rows.splitlines()
    others = (f"{line.rpartition(',')[0]},{chance.uniform(1, 1200):.1f}" for line in lines)
    other_rows = "\n".join([header, *others])

    def approve() -> Cost:
        shutil.rmtree(folder, ignore_errors=True)
        table.write_text(rows)
        return bench.run(*command, "--update")

    def check() -> Cost:
        table.write_text(other_rows)
        cost = bench.run(*command, status=1)
        assert "values of level changed" in cost.messages, cost.messages
        return cost

    approving, checking = in_turn(2, [approve, check])
    table.write_text(rows)
    work = f"Checking a chart of {COUNT:,} marks that all changed"
    yield time_ratio(work, checking, "Approving it", approving, 1.5)
