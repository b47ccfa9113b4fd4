"""Finds the scale that each encoding goes through, and collects its options from all of them."""

from collections.abc import Hashable, Mapping
from dataclasses import field, replace
from functools import cached_property

from transpile.core.classes import dataclass
from transpile.core.dates import parse_iso
from transpile.core.diagnostics import error
from transpile.ir import view as v
from transpile.ir.build import text_of
from transpile.ir.expr import Expr
from transpile.ir.names import Names
from transpile.ir.view import COLORS, DISCRETE_TYPES, LISTED_CHANNELS, POSITIONS
from transpile.ir.walk import mentions
from transpile.lower.resolve import values
from transpile.lower.resolve.channels import Channel
from transpile.lower.resolve.durations import is_duration
from transpile.lower.resolve.expressions import TYPE_WORDS, as_type
from transpile.lower.resolve.scope import Properties, Scope, Setting, overlaid, properties_of
from transpile.lower.resolve.titles import title_of
from transpile.spec import catalog


@dataclass(eq=False)
class ScaleDraft:
    """`own` names the options that were written beside an encoding. Those beat inherited ones."""

    name: str
    channel: str
    options: Properties = field(default_factory=dict)
    own: set[str] = field(default_factory=set)
    uses: list[Channel] = field(default_factory=list)
    marks: dict[str, None] = field(default_factory=dict)
    guide: Setting = field(default_factory=Setting)

    @property
    def first(self) -> Channel:
        return self.uses[0]

    @cached_property
    def type(self) -> str:
        """To be asked once all options are in."""
        return _type(self.channel, self.first, self.options)

    @property
    def discrete(self) -> bool:
        return self.type in DISCRETE_TYPES

    @property
    def durations(self) -> bool:
        return any(is_duration(use.field, use.scope) for use in self.uses)

    def read_quoted(self) -> dict[int, Expr]:
        """Among dates or durations, quoted text stands for one. Gives the new fields by place."""
        dated, read = any(use.field.type == "date" for use in self.uses), {}
        for place, use in enumerate(self.uses):
            if (text := text_of(use.field)) and (
                parse_iso(text) is not None if dated else self.durations
            ):
                span = use.item.value.span
                read[place] = as_type(use.field, "date" if dated else "number", span, use.scope)
                self.uses[place] = replace(use, field=read[place])
        return read

    @property
    def share(self) -> str | None:
        return _share(self.options, self.first.scope)

    def add(self, channel: Channel, options: Properties) -> None:
        own = properties_of(channel.item.options)
        for name, option in options.items():
            if name not in self.options or (name in own and name not in self.own):
                self.options = overlaid(self.options, {name: option})
            elif name in own and self.options[name] != option:
                line = self.options[name].span.line
                message = (
                    f"this scale already has another `{name}`, from line {line}, which is kept"
                )
                channel.scope.context.report.warn("conflict", message, option.span)
        self.own |= own.keys()
        self.uses.append(channel)
        name = channel.item.name.removesuffix("2")
        guide = channel.scope.setting("axis" if name in POSITIONS else "legend", name)
        merged = overlaid(self.guide.properties, guide.properties)
        self.guide = Setting(merged, self.guide.hidden or guide.hidden)


class ScaleDrafts:
    def __init__(self) -> None:
        self.drafts: dict[Hashable, ScaleDraft] = {}
        self._names = Names()

    def encodings(
        self, kind: str, channels: Mapping[str, Channel], defaults: Mapping[str, Properties] = {}
    ) -> tuple[v.Encoding, ...]:
        """`defaults` are options that the mark would like for a channel, if the user gave none."""
        made = {name: channel.encoding() for name, channel in channels.items()}
        for name in sorted(channels, key=lambda name: name.endswith("2") or name == "stroke"):
            if channels[name].encoded:
                draft = self._joined(channels[name], defaults.get(name, {}))
                draft.marks[kind] = None
                made[name] = made[name].replace(scale=draft.name, place=len(draft.uses) - 1)
        return tuple(made.values())

    def _joined(self, channel: Channel, defaults: Properties) -> ScaleDraft:
        name, options = channel.item.name.removesuffix("2"), overlaid(defaults, options_of(channel))
        key = _identity(name, channel, options)
        if key not in self.drafts:
            word = "color" if name in COLORS else name
            unique = self._names.fresh(word, f"{title_of(channel.written)} {word}")
            self.drafts[key] = ScaleDraft(unique, name)
        self.drafts[key].add(channel, options)
        return self.drafts[key]

    def of_panel(self, number: int) -> tuple[str, ...]:
        return tuple(d.name for name in POSITIONS if (d := self.drafts.get((number, name))))

    def check_types(self, draft: ScaleDraft) -> None:
        for channel in draft.uses:
            _check_type(draft, channel)
        if not (share := draft.share):
            return
        first = next(other for other in self.drafts.values() if other.share == share)
        if first.discrete != draft.discrete:
            message = f'scales that share "{share}" must all be discrete, or all continuous'
            raise error("type", message, draft.options["share"].span)
        _check_type(first, draft.first)


def options_of(channel: Channel) -> Properties:
    inherited = channel.scope.setting("scale", channel.item.name.removesuffix("2"))
    return overlaid(inherited.properties, properties_of(channel.item.options))


def _identity(name: str, channel: Channel, options: Properties) -> Hashable:
    """Positions have one scale a frame, and colours one a field. Others have one a property."""
    scope = channel.scope
    if name in POSITIONS and scope.panel:
        return scope.panel[0], name
    if name not in COLORS or (share := _share(options, scope)) is None:
        return () if channel.styled else scope.site, channel.item, scope.keys
    if not options and text_of(channel.field) is not None:
        return "color", "names"  # Each names its mark, so they need different colours.
    of_copies = mentions(channel.field, v.CopyIndex, v.CopyCount)
    return "color", share or (channel.field, of_copies and scope.keys)


def _share(options: Properties, scope: Scope) -> str | None:
    """The name of a shared domain; empty if there is none, and None if copies are free."""
    if "share" not in options:
        return ""
    expr = options["share"].value
    return None if values.is_none(expr, scope) else values.text(expr, "`share`", scope)


def _type(name: str, channel: Channel, options: Properties) -> str:
    kind, span = channel.field.type, channel.item.value.span
    if kind == "list":
        raise error("type", "a list cannot be encoded; `fold` its columns first", span)
    discrete = "band" if name in POSITIONS else "ordinal"
    continuous = "time" if kind == "date" else "sqrt" if name == "r" else "linear"
    if name in COLORS and kind == "number":
        continuous = "sequential"
    default = discrete if kind in ("text", "bool") or name in LISTED_CHANNELS else continuous
    chosen = values.keyword(options, "type", catalog.SCALE_TYPES, channel.scope) or default
    span = options["type"].value.span if "type" in options else span
    if chosen in DISCRETE_TYPES:
        return "point" if chosen == "point" and name in POSITIONS else discrete
    if chosen in ("sequential", "diverging") and name not in COLORS:
        raise error("type", f"a `{chosen}` scale gives colours, so `{name}` cannot use one", span)
    if chosen == "threshold" and name in POSITIONS:
        raise error("type", "a position cannot use a `threshold` scale; try `bin`", span)
    if name in LISTED_CHANNELS and chosen != "threshold":
        raise error("type", f"`{name}` takes an `ordinal` or a `threshold` scale", span)
    if chosen in ("sequential", "diverging") and kind != "number":
        return "time" if kind == "date" else "ordinal"
    needed = "date" if chosen == "time" else "number"
    if kind != needed:
        subject = title_of(channel.item.value) or "this"
        message = f"a `{chosen}` scale needs {TYPE_WORDS[needed]}, but `{subject}` is "
        raise error("type", message + TYPE_WORDS[kind], span)
    return chosen


def _check_type(draft: ScaleDraft, channel: Channel) -> None:
    kind, mapped = channel.field.type, draft.first.field.type
    discrete, line = draft.discrete, draft.first.item.span.line
    if kind != mapped and (kind == "list" or not discrete):
        message = f"this is {TYPE_WORDS[kind]}, but its scale already maps {TYPE_WORDS[mapped]}"
        hint = f" (line {line}); use a `frame` for a second scale"
        raise error("type", message + hint, channel.item.value.span)
    if kind != mapped and kind not in ("text", "bool") and "type" not in draft.options:
        message = f"this is {TYPE_WORDS[kind]}, but its scale holds categories"
        hint = f" (line {line}); write `text(…)` to make it one"
        raise error("type", message + hint, channel.item.value.span)
