"""Resolves the chart block: its params, tables and blocks first, and then its scales."""

from collections.abc import Mapping
from typing import Any

from transpile.core.diagnostics import CompileError, Report
from transpile.ir import view as v
from transpile.ir.base import Model
from transpile.ir.build import lift
from transpile.ir.expr import Expr
from transpile.ir.passes.tidy import tidy_view
from transpile.ir.tables import Input
from transpile.ir.walk import rewrite
from transpile.lower.resolve import values
from transpile.lower.resolve.blocks import BlockReader
from transpile.lower.resolve.description import describe
from transpile.lower.resolve.functions import translate_call, with_numbered_draws
from transpile.lower.resolve.guides import read_axis, read_heading, read_legend, read_words
from transpile.lower.resolve.orientation import oriented, starts_at_zero
from transpile.lower.resolve.page import read_page
from transpile.lower.resolve.params import with_chart_params
from transpile.lower.resolve.scale_options import read_scale
from transpile.lower.resolve.scales import ScaleDraft, ScaleDrafts
from transpile.lower.resolve.scope import Context, Scope, Setting, overlaid, properties_of
from transpile.lower.resolve.selections import check_selects, interactive_scales
from transpile.lower.resolve.selects import declare_selects
from transpile.lower.resolve.steps import define_table
from transpile.lower.resolve.tables import chosen_rows, with_table
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import check, nested_items
from transpile.spec.themes import theme_items
from transpile.spec.timezone import timezone_of


def resolve(
    spec: s.Spec,
    inputs: Mapping[str, Input],
    report: Report,
    *,
    params: Mapping[str, object] | None = None,
    seed: int | None = None,
) -> v.View:
    """Raises CompileError with all that is wrong; warnings go into `report`."""
    with report.recover():
        if check(spec, report):
            context = Context(with_numbered_draws(spec), report, translate_call)
            with context.program.locating_limits():
                return _view(context, inputs, params or {}, seed)
    raise CompileError(report.diagnostics)


def _view(
    context: Context, inputs: Mapping[str, Input], params: Mapping[str, object], seed: int | None
) -> v.View:
    spec, program, report = context.spec, context.program, context.report
    block = next(i for i in spec.items if isinstance(i, s.Block) and i.kind == "chart")
    items = (*theme_items(block, spec), *block.items)
    properties, context.timezone = properties_of(items), timezone_of(spec)
    if block.subject is not None and "title" not in properties_of(block.items):
        properties["title"] = s.Property("title", block.subject, span=block.span)
    scope = with_chart_params(items, params, Scope(context, program.single, {}), block.span)
    scope = scope.with_settings(items)
    page = read_page(properties, params, scope, block.span).replace(timezone=context.timezone)
    number = values.given_number(properties, "seed", scope) if seed is None else seed
    context.seed = lift(abs(int(number or 0)) % 1_000_003)
    program.span = block.span
    width, height = map(program.param, v.SIZE_OPTIONS, map(lift, page.size))
    context.size = width, height
    declare_selects(block, scope)

    scope = with_table(properties, _with_tables(block, inputs, scope))
    own = {**chosen_rows(properties, scope), "span": block.span}
    own["scale_stroke"] = values.flag(properties, "scale_stroke", False, scope)
    headings: dict[str, Any] = {}
    for name in ("title", "subtitle", "caption"):
        with report.recover():
            headings[name] = read_heading(name, properties, scope)
    if (item := properties.get("plot_size")) and not page.sized:
        page = page.replace(plot_size=values.lengths(item.value, "`plot_size`", scope, 2, None))
    reader = BlockReader(spec)
    root, scales = _with_scales(reader.panel(block, properties, scope, own), reader.scales, scope)
    alt = read_words("alt", properties, scope)
    report.raise_errors()
    scales = interactive_scales(scales, {d.name: d for d in reader.scales.drafts.values()}, scope)
    tables = tuple(
        v.NamedTable(label=label, table=t.rows.name, columns=tuple(map(t.rows.column, t.columns)))
        for label, t in context.tables.items()
        if t is not None
    )
    view = v.View(**headings, page=page, tables=tables, scales=scales, root=root)
    if alt != lift(""):
        view = view.replace(alt=alt) if alt else view.replace(description=describe(view))
    check_selects(view, scope)
    report.raise_errors()
    view = view.replace(choices=tuple(context.choices.values()))
    return tidy_view(view, program.definitions, program.preferences)


def _with_tables(block: s.Block, inputs: Mapping[str, Input], scope: Scope) -> Scope:
    """The chart reads the first of its own."""
    context = scope.context
    for item in nested_items(context.spec.items):
        if isinstance(item, s.Data):
            with context.report.recover():
                define_table(item, inputs, scope)
    own = [item.name for item in nested_items([block]) if isinstance(item, s.Data)]
    if not own:
        return scope
    if (first := context.tables.get(own[0])) is None:
        raise CompileError(())
    return scope.reading(first)


def _with_scales(
    root: v.Panel, drafts: ScaleDrafts, scope: Scope
) -> tuple[v.Panel, tuple[v.ScaleDef, ...]]:
    report, sound = scope.context.report, []
    quoted = {draft.name: draft.read_quoted() for draft in drafts.drafts.values()}
    for draft in drafts.drafts.values():
        with report.recover():
            drafts.check_types(draft)
            sound.append(draft)
    discrete = {draft.name for draft in sound if draft.discrete}
    rising: dict[str | None, list[v.Layer]] = {}

    def settle(part: Model) -> Model:
        if isinstance(part, v.Encoding) and part.place in quoted.get(part.scale or "", {}):
            return part.replace(field=quoted[part.scale or ""][part.place])
        if isinstance(part, v.Layer):
            with report.recover():
                part = oriented(part, discrete)
                if encoding := starts_at_zero(part, discrete):
                    rising.setdefault(encoding.scale, []).append(part)
        return part

    root = rewrite(root, settle, lambda part: isinstance(part, Expr))
    scales = []
    for draft in sound:
        scope.program.span = draft.first.item.span
        with report.recover():
            scales.append(
                _guided(read_scale(draft, rising.get(draft.name, [])), draft, sound, scope)
            )
    return root, tuple(scales)


def _guided(
    scale: v.ScaleDef, draft: ScaleDraft, drafts: list[ScaleDraft], scope: Scope
) -> v.ScaleDef:
    if scale.channel in v.POSITIONS:
        return scale.replace(axis=read_axis(draft))
    if scale.channel not in catalog.GUIDED_CHANNELS["legend"]:
        return scale
    for other in drafts if scale.channel == "shape" else ():
        # A legend of both shapes and colours takes the settings of either.
        if other.channel in v.COLORS and other.first.field == scale.field:
            merged = overlaid(other.guide.properties, draft.guide.properties)
            draft.guide = Setting(merged, draft.guide.hidden)
    return scale.replace(legend=read_legend(draft, scope))
