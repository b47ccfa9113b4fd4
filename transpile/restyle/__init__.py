"""Any chart as a style template for other rows.

After "Converting Basic D3 Charts into Reusable Style Templates" by Harper and Agrawala.
"""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.api import resolve
from transpile.core.diagnostics import CompileError, Diagnostic, Report, Span, error, suggest
from transpile.core.recursion import deep_stack
from transpile.data.load import load_inputs
from transpile.frontends.load import SpecSource
from transpile.restyle import composing, glyphs, matching
from transpile.restyle.charts import Loaded, is_chart, load_chart
from transpile.restyle.design import Design
from transpile.restyle.edits import without_leftovers
from transpile.restyle.fields import NewTable, from_chart, from_data, from_file
from transpile.restyle.legibility import legible
from transpile.restyle.marks import rewrite_marks
from transpile.restyle.places import assign, slot_places
from transpile.restyle.plan import Plan, it_is, listed, make_plan
from transpile.restyle.preparing import generalised
from transpile.restyle.request import Outcome, Request, check_places, is_place, place_name
from transpile.restyle.scales import rebuild_scales
from transpile.restyle.sizing import resized
from transpile.restyle.wording import retitle
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, source_tables

if TYPE_CHECKING:
    from transpile.render.browser import Browser

__all__ = ["Restyled", "restyle"]

_COMPOSERS = {"ReVis": composing.compose, "GDSL": glyphs.compose}
"""These dialects have no spec worth patching, so a new one is written."""
_ABOUT_VALUES = re.compile("relative|share of the largest|bound")
"""Doubts about a template's values do not matter, since they are replaced."""


@dataclass(frozen=True)
class Restyled:
    """`spec` has its paths from the current folder. `channels` are those of each drawn field,
    and `fields` says the same in the form that `restyle` takes. `vacant` places got no field.
    """

    spec: s.Spec
    channels: dict[str, list[str]]
    warnings: tuple[Diagnostic, ...]
    fields: tuple[str, ...] = ()
    vacant: tuple[str, ...] = ()


def restyle(
    template: SpecSource,
    data: SpecSource | s.Data,
    fields: Sequence[str] = (),
    *,
    title: str | None = None,
    reuse: bool = False,
    chart: int | None = None,
    browser: "Browser | None" = None,
    tables: Mapping[str, str | os.PathLike[str]] | None = None,
    root: str | os.PathLike[str] | None = None,
) -> Restyled:
    """`data` is a table or a chart, and `fields` are its columns, the most important first.
    `CHANNEL=COLUMN` or `PART.CHANNEL=COLUMN` puts one in its place.

    `reuse` shows fields again on channels that are left over. `chart` picks among those of a
    page that is the template. `tables` are further ones, by the name of a part.
    `root` is the folder that the template's paths may not leave. Raises CompileError.
    """
    report = Report()
    with deep_stack():
        loaded = load_chart(template, report, browser, chart, None if root is None else Path(root))
        report.diagnostics[:] = [
            d for d in report.diagnostics if not _ABOUT_VALUES.search(d.message)
        ]
        compose = _COMPOSERS.get(loaded.dialect or "")
        design = None if compose else _design(loaded)
        table, overrides = _table(data, design, report, browser).choosing(fields)
        further = {part: from_file(file, report) for part, file in (tables or {}).items()}
        request = Request(loaded.spec, loaded.inputs, table, report, overrides, further, title)
        outcome = (
            compose(request) if compose else _patched(request, design or _design(loaded), reuse)
        )
        _check(request, outcome)
    channels = {name: list(places) for name, places in outcome.places.items()}
    filled = {place for places in channels.values() for place in places}
    vacant = tuple(place for place in outcome.open_places if place not in filled)
    warnings = tuple(report.diagnostics)
    return Restyled(outcome.spec, channels, warnings, _spelled(request, outcome), vacant)


def _spelled(request: Request, outcome: Outcome) -> tuple[str, ...]:
    """A place that takes several fields cannot be named, so those go by their order."""
    filled = [place for places in outcome.places.values() for place in set(places)]
    words = []
    for field in (field for field in request.table.fields if outcome.places.get(field.name)):
        asked = {place_name(*p): f for p, f in request.overrides.items() if f.name == field.name}
        place = outcome.places[field.name][0]
        words += [f"{at}={chosen.spelling}" for at, chosen in asked.items()] or [
            f"{place}={field.spelling}" if filled.count(place) == 1 else field.spelling
        ]
    return tuple(words)


def _design(loaded: Loaded) -> Design:
    design = Design(loaded.spec, loaded.inputs)
    if (general := generalised(design)) != design.spec:
        design = Design(general, loaded.inputs)
    if not design.slots:
        message = "this chart draws no column, so there is no place for other data"
        raise error("restyle", message, Span(design.spec.file))
    return design


def _table(
    data: SpecSource | s.Data, design: Design | None, report: Report, browser: "Browser | None"
) -> NewTable:
    if isinstance(data, s.Data):
        return from_data(data, report)
    if isinstance(data, str | os.PathLike) and not is_chart(data):
        return from_file(data, report)
    loaded = load_chart(data, report, browser)
    counts = design and any(use.encoded and use.counts for use in design.uses)
    return from_chart(Design(loaded.spec, loaded.inputs, whole=True), summarised=not counts)


def _patched(request: Request, design: Design, reuse: bool) -> Outcome:
    for name in request.tables:
        others = sorted(design.inputs.keys() - design.reading.lineages.keys())
        if name not in others:
            known = f"only {listed(others)}" if others else "only the one"
            raise request.refusal(f"this template has no further table `{name}`, {known}")
    places = slot_places(design.slots)
    chosen = assign(request, places)
    chosen = matching.reused(chosen, design.slots) if reuse else chosen
    plan = make_plan(design, request.table, chosen, request.report)
    plan.further = request.tables
    spec = _rewritten(plan, request)
    channels: dict[str, list[str]] = {}
    for slot in design.slots:
        if field := plan.fields.get(slot.name):
            channels.setdefault(field.name, []).extend(places[slot])
    return Outcome(spec, channels, [some[0] for some in places.values() if some])


def _check(request: Request, outcome: Outcome) -> None:
    filled = [place for places in outcome.places.values() for place in places]
    check_places(request, [*outcome.open_places, *filled])
    for (part, channel), field in request.overrides.items():
        shown = outcome.places.get(field.name, ())
        if shown and not any(is_place(place, part, channel) for place in shown):
            message = f"`{place_name(part, channel)}` follows another channel of this design"
            request.warn("fields", f"{message}, so `{field.name}` is on `{shown[0]}`")
    sources = [data.source for data in source_tables(outcome.spec).values()]
    for part, table in request.tables.items():
        if table.data.source not in sources:
            parts = [place.rpartition(".")[0] for place in outcome.open_places if "." in place]
            message = f"no part `{part}` of this design takes a table of its own"
            raise error("restyle", message + suggest(part, set(parts) - {part}), table.span)
    left = [field.name for field in request.table.fields if not outcome.places.get(field.name)]
    if request.table.ranked and left:
        reason = "the template has no channel left that can show"
        request.warn("fields", f"{reason} {listed(left)}, so {it_is(left)} not drawn")
    report = Report()
    try:
        inputs = load_inputs(outcome.spec, report)
        report.raise_errors()
        resolve(outcome.spec, inputs, report)
        report.raise_errors()
    except CompileError as failure:
        raise _cannot_draw(failure, list(outcome.places), outcome.spec) from None


def _cannot_draw(failure: CompileError, names: list[str], spec: s.Spec) -> CompileError:
    lead = f"the template cannot draw {', '.join(f'`{name}`' for name in names)}: "
    errors = (found for found in failure.diagnostics if found.severity == "error")
    whole = Span(spec.file)
    return CompileError(
        replace(e, message=lead + e.message, span=whole if e.span == Span() else e.span)
        for e in errors
    )


def _rewritten(plan: Plan, request: Request) -> s.Spec:
    rewrite_marks(plan)
    rebuild_scales(plan)
    retitle(plan, request.title)
    spec = without_leftovers(_without_comments(plan.edits.applied(plan.design.spec)))
    report = Report()
    try:
        inputs = load_inputs(spec, report)
        report.raise_errors()
        Design(spec, inputs)
    except CompileError as failure:
        raise _cannot_draw(failure, [f.name for f in plan.fields.values()], spec) from None
    has_copies = any("each" in slot.shown_as for slot in plan.design.slots)
    shown = Design(request.spec, request.inputs, whole=True) if has_copies else plan.design
    return without_leftovers(legible(resized(spec, inputs, plan.design, shown), inputs, plan))


def _without_comments(spec: s.Spec) -> s.Spec:
    """They speak of the template's data."""

    def bare(node: s.Node) -> s.Node | None:
        if not (node.comments or node.remark or node.closing):
            return None
        return rewrite(replace(node, comments=(), remark="", closing=()), bare)

    return replace(rewrite(spec, bare), closing=())
