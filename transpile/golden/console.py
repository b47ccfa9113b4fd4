"""What a run prints, and the files that it leaves for CI."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path

from transpile.core.files import write_file
from transpile.golden import ci
from transpile.golden.outcome import Outcome


def conclude(
    outcomes: Sequence[Outcome],
    orphans: Sequence[Path],
    tolerance: float,
    junit: Path | None = None,
    report: Path | None = None,
) -> None:
    from transpile.golden.report import summary, write_report

    list_orphans(orphans)
    for outcome in outcomes:
        if outcome.status != "passed":
            print(outcome, file=sys.stderr)
    if os.environ.get("GITHUB_ACTIONS") == "true":
        for line in ci.github_annotations(outcomes, orphans):
            print(line)
    print(summary(outcomes), file=sys.stderr)
    if any(outcome.status in ("changed", "missing") for outcome in outcomes):
        print("If the pictures are right, approve them with --update.", file=sys.stderr)
    if junit:
        write_file(junit, ci.junit_xml(outcomes))
    if report:
        page = write_report(report, outcomes, orphans, tolerance)
        print(f"Report: {page}", file=sys.stderr)


def list_orphans(orphans: Sequence[Path]) -> None:
    for file in orphans:
        print(f"{file}: orphan: its spec is gone; delete it", file=sys.stderr)
