"""Gives each of the View's scales its place among the copies, when a mark first uses it."""

from transpile.core.diagnostics import error
from transpile.ir.expr import Column
from transpile.ir.view import COLORS, POSITIONS, ScaleDef
from transpile.ir.walk import found
from transpile.lower.layout.scaling import ranges
from transpile.lower.layout.scope import BoundEncoding, DomainDraft, ScaleGroup, Scope


def scale_for(channel: BoundEncoding) -> ScaleGroup:
    scope, encoding = channel.scope, channel.encoding
    assert encoding.scale is not None
    if (group := scope.context.scales.get(encoding.scale)) is None:
        group = _new_group(scope.context.view.scale(encoding.scale), channel)
        scope.context.scales[encoding.scale] = group
        if group.channel in POSITIONS:
            scope.plot.scales[group.channel] = group
    if any(key not in scope.keys for key in group.keys):
        message = f"the `{group.channel}` scale differs from copy to copy of another block (line"
        raise error(
            "misplaced", f"{message} {group.span.line}); give that a `frame`", encoding.span
        )
    # A snap or a link may have a later block laid out first.
    group.first = channel if encoding.place == 0 else group.first
    group.uses.append(channel)
    return group


def _new_group(definition: ScaleDef, channel: BoundEncoding) -> ScaleGroup:
    scope, program, name = channel.scope, channel.scope.program, definition.channel
    holder = (scope.plot.inside or scope) if name in POSITIONS else scope
    if definition.free and not holder.keys:
        holder = scope
    word = "color" if name in COLORS else name
    subject = next((column.name for column in found(Column, definition.field)), "value")
    domain = _domain(definition, holder, word, subject)
    short = word if name in (*POSITIONS, *COLORS, "r") else f"{word}_scale"
    group = ScaleGroup(
        program.reserve(short, f"{subject}_{word}"), definition, channel, holder, domain
    )
    if domain.keys or ranges.is_per_copy(group):
        group.keys = holder.keys
    group.ruler, group.values_name = (program.reserve(f"{word}_{n}") for n in ("ruler", "values"))
    if definition.ramp:
        group.ramp = program.reserve("ramp")
    domain.members.append(group)
    return group


def _domain(definition: ScaleDef, holder: Scope, word: str, subject: str) -> DomainDraft:
    for other in holder.context.scales.values():
        if definition.share and other.definition.share == definition.share:
            return other.domain
    name = holder.program.reserve(f"{definition.share or word}_domain", f"{subject}_domain")
    return DomainDraft(name, holder.keys if definition.free else ())
