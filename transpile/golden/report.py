"""One self-contained page that shows what a run found."""

import base64
import struct
from collections.abc import Sequence
from pathlib import Path

from transpile.core.files import write_file
from transpile.golden import pixels
from transpile.golden.outcome import Outcome
from transpile.golden.overview import Topic, by_chart, headline, tally
from transpile.render.png import decode
from transpile.targets.templating import render_template

_MOST_BOXES = 40


def write_report(
    place: Path, outcomes: Sequence[Outcome], orphans: Sequence[Path], tolerance: float
) -> Path:
    """`place` is a folder, or the page's own name. Returns the page's path."""
    file = place if place.suffix == ".html" else place / "index.html"
    charts = [[_topic(topic, tolerance) for topic in topics] for topics in by_chart(outcomes)]
    notable = {outcome.spec for outcome in outcomes if outcome.notable}
    passed: dict[Path, list[Outcome]] = {}
    for outcome in outcomes:
        if outcome.spec not in notable and outcome.actual:
            passed.setdefault(outcome.spec, []).append(outcome)
    page = render_template(
        "report/page.html.jinja",
        headline=headline(outcomes),
        tally=tally(outcomes),
        charts=charts,
        passed=[_case(Topic(alike).merged, tolerance) for alike in passed.values()],
        orphans=orphans,
        tolerance=f"{tolerance:g}",
    )
    write_file(file, page)
    return file


def _topic(topic: Topic, tolerance: float) -> dict[str, object]:
    cases = [_case(outcome, tolerance) for outcome in topic.outcomes]
    return {"outcome": topic.merged, "cases": cases}


def _case(outcome: Outcome, tolerance: float) -> dict[str, object]:
    first, versus, other = outcome.check.partition(" vs ")
    pngs = {first if versus else "Expected": outcome.expected, other or "Actual": outcome.actual}
    if outcome.expected and outcome.actual:
        boxes = outcome.boxes if len(outcome.boxes) <= _MOST_BOXES else ()
        expected, actual = decode(outcome.expected), decode(outcome.actual)
        pngs["Difference"] = pixels.difference_png(expected, actual, tolerance, boxes)
    pictures = [_picture(caption, png) for caption, png in pngs.items() if png]
    return {"outcome": outcome, "pictures": pictures}


def _picture(caption: str, png: bytes) -> dict[str, object]:
    url = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    width, height = struct.unpack(">II", png[16:24])
    return {"caption": caption, "url": url, "width": width, "height": height}
