"""From a picture to a spec and its values: one reading, then comparisons with the original."""

from collections.abc import Callable, Iterator
from pathlib import Path

from transpile import api
from transpile.assist.comparing import drawing
from transpile.assist.endpoint import Endpoint
from transpile.assist.estimates import Estimate, estimate_question, revision_question
from transpile.assist.picture import load_picture
from transpile.assist.setup import Setup
from transpile.assist.steps import Reading, Steps, count
from transpile.core.diagnostics import CompileError, Diagnostic
from transpile.core.files import write_file
from transpile.extract.result import DATA_FILE, SPEC_FILE
from transpile.render.extra import require
from transpile.render.renderer import NEEDS

_REFINING_ROUNDS = 3
_CAUTION = "the values are a model's estimates; check them and the names against the picture"


def read_data(
    setup: Setup,
    picture: Path,
    folder: Path,
    *,
    refine: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Reading:
    png = load_picture(picture, square=False)
    if refine:
        require(*NEEDS["d3"])
    with Endpoint(setup) as endpoint:
        steps = Steps(endpoint, png, picture, folder, progress)
        if (best := steps.step(estimate_question(png), _rows)) is None:
            raise steps.no_chart()
        notes = [Diagnostic("warning", "estimates", _CAUTION, steps.span)]
        try:
            for closer in _revisions(steps, best, _REFINING_ROUNDS if refine else 1):
                best = closer
        except CompileError as failure:
            notes.append(steps.without("the comparison", failure))
    write_file(folder / DATA_FILE, best.csv)
    write_file(spec := folder / SPEC_FILE, best.viz)
    checked = api.check(spec, root=folder)
    if not checked.ok:
        raise CompileError(checked.diagnostics)
    warnings = (*notes, *checked.warnings)
    table = {key: best.answer[key] for key in ("columns", "rows")}
    report = {"estimated": True, **table, "warnings": [found.message for found in warnings]}
    return Reading(spec, report, warnings)


def _revisions(steps: Steps, best: Estimate, rounds: int) -> Iterator[Estimate]:
    """Each is closer to the picture than the one before."""
    before = drawing(best.code)
    for _ in range(rounds):
        question = revision_question(best, (steps.png, before))
        revision = steps.step(question, lambda found: count(found.differences, "difference"))
        for difference in revision.differences:
            steps.progress(f"- {difference}")
        if revision.estimate is None:
            return
        if not steps.keeps(before, after := drawing(revision.estimate.code), made_up=False):
            return
        best, before = revision.estimate, after
        yield best


def _rows(estimate: Estimate | None) -> str:
    return count(estimate.answer["rows"] if estimate else [], "row")
