"""One self-contained page that shows what a run found."""

import base64
import struct
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from transpile.core.files import write_file
from transpile.golden import pixels
from transpile.golden.changes import counted
from transpile.golden.outcome import Outcome
from transpile.render.png import decode
from transpile.targets.templating import render_template

_MOST_BOXES = 40


def summary(outcomes: Sequence[Outcome]) -> str:
    counts = Counter("failed" if outcome.failed else outcome.status for outcome in outcomes)
    parts = (f"{counts[word]} {word}" for word in ("failed", "approved", "passed") if counts[word])
    specs = counted(len({outcome.spec for outcome in outcomes}), "spec")
    return f"{counted(len(outcomes), 'check')} of {specs}: {', '.join(parts) or 'nothing to do'}"


def write_report(
    place: Path, outcomes: Sequence[Outcome], orphans: Sequence[Path], tolerance: float
) -> Path:
    """`place` is a folder, or the page's own name. Returns the page's path."""
    file = place if place.suffix == ".html" else place / "index.html"
    page = render_template(
        "report/page.html.jinja",
        summary=summary(outcomes),
        failed=[_case(o, tolerance) for o in outcomes if o.failed],
        approved=[_case(o, tolerance) for o in outcomes if o.status == "approved"],
        passed=[_case(o, tolerance) for o in outcomes if o.status == "passed" and o.actual],
        orphans=orphans,
        tolerance=f"{tolerance:g}",
    )
    write_file(file, page)
    return file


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
