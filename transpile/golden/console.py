"""What a run prints, and the files that it leaves for CI."""

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TextIO

from transpile.core.files import write_file
from transpile.core.logtext import inert
from transpile.golden import ci
from transpile.golden.outcome import Outcome
from transpile.golden.overview import Topic, by_chart, headline, may_be_approved, tally


def conclude(
    outcomes: Sequence[Outcome],
    orphans: Sequence[Path],
    tolerance: float,
    junit: Path | None = None,
    report: Path | None = None,
) -> None:
    from transpile.golden.report import write_report

    if charts := by_chart(outcomes):
        _say([headline(outcomes), *(_opening(topics[0]) for topics in charts)])
        _say([*(line for topics in charts for line in _particulars(topics)), ""])
    list_orphans(orphans)
    if _is_on_github():
        _write(ci.github_annotations(outcomes, orphans), sys.stdout)
    _say([tally(outcomes)])
    if may_be_approved(outcomes):
        _say(["If the pictures are right, approve them with --update."])
    if junit:
        write_file(junit, ci.junit_xml(outcomes))
    if report:
        _say([f"Report: {write_report(report, outcomes, orphans, tolerance)}"])


def list_orphans(orphans: Sequence[Path]) -> None:
    _say(f"{file}: orphan: its spec is gone; delete it" for file in orphans)


def _opening(topic: Topic) -> str:
    outcome = topic.merged
    return f"  {outcome.headline}{': ' * bool(outcome.lead)}{outcome.lead}"


def _particulars(topics: list[Topic]) -> Iterator[str]:
    """All that the chart's opening line has not said."""
    first, *others = (topic.merged for topic in topics)
    if first.errors:
        yield from ("", *first.body)
    elif lines := first.body[bool(first.lead) :]:
        yield from ("", str(first.spec), *lines)
    for outcome in others:
        yield from ("", outcome.headline, *outcome.body)


def _is_on_github() -> bool:
    return os.environ.get("GITHUB_ACTIONS") == "true"


def _say(lines: Iterable[str]) -> None:
    _write(map(inert, lines), sys.stderr)


def _write(lines: Iterable[str], stream: TextIO) -> None:
    """GitHub reads UTF-8, whatever the pipe claims. Elsewhere, what it cannot hold is escaped."""
    encoding = "utf-8" if _is_on_github() else stream.encoding or "utf-8"
    content = "".join(f"{line}\n" for line in lines).encode(encoding, "backslashreplace")
    if _is_on_github() and hasattr(stream, "buffer"):
        stream.flush()
        stream.buffer.write(content)
    else:
        stream.write(content.decode(encoding))
    stream.flush()
