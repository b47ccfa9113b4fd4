"""Prints the table of docs/performance.md. Fails if a figure misses its goal."""

import argparse
import os
import platform
import re
import sys
from dataclasses import astuple
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import batches, golden_marks, limits, pointing, ratios
from benchmarks.measuring import Bench, Line

PAGE = Path(__file__).parent.parent / "docs" / "performance.md"
PARTS = {
    "small": ratios.small_chart,
    "warm": ratios.warm_compile,
    "embedding": ratios.embedding,
    "bars": ratios.many_bars,
    "dots": ratios.many_dots,
    "hover": pointing.hovering,
    "marks": golden_marks.changed_marks,
    "build": batches.many_specs,
    "altair": batches.altair_rows,
    "unchanged": batches.unchanged_charts,
    "growth": limits.growth,
    "refusals": limits.refusals,
}


def table(lines: list[Line], cpu: bool, load: float) -> str:
    rows = [("Work", "vizc", "Against", "Result", "At most", "Holds"), ("---",) * 6]
    verdicts = {True: "yes", False: "**no**"}
    rows += [(*astuple(line)[:-1], line.goal and verdicts[line.holds]) for line in lines]
    note = (
        f"{'CPU' if cpu else 'Elapsed'} time on {platform.system()} {platform.machine()} with "
        f"{os.cpu_count()} cores and Python {platform.python_version()}; "
        f"load average {load:.1f} at the start."
    )
    return "\n".join([*(f"| {' | '.join(row)} |" for row in rows), "", note])


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=list(PARTS))
    parser.add_argument("--cpu", action="store_true", help="count CPU time, for a busy machine")
    parser.add_argument("--write", action="store_true", help="put the table into the page too")
    arguments = parser.parse_args()
    lines, load = [], os.getloadavg()[0]
    with TemporaryDirectory() as folder:
        for part in arguments.only:
            print(f"measuring: {part}", file=sys.stderr)
            lines += PARTS[part](Bench(Path(folder), arguments.cpu))
    text = table(lines, arguments.cpu, load)
    print(text)
    if arguments.write:
        place = re.compile(r"(?<=<!-- figures -->\n).*?(?=<!-- end -->)", re.DOTALL)
        page = place.sub(lambda _: f"\n{text}\n\n", PAGE.read_text(encoding="utf-8"))
        PAGE.write_text(page, encoding="utf-8")
    return 0 if all(line.holds for line in lines) else 1


if __name__ == "__main__":
    sys.exit(main())
