"""Finds the scale that an encoding goes through, and gathers what its domain must cover."""

from dataclasses import dataclass, field

from transpile.core.diagnostics import Span, error
from transpile.ir.base import ValueType
from transpile.ir.expr import ZERO, Expr, Rank, Scaled, ScaleInfo, Var
from transpile.ir.scales import Part
from transpile.lower.pending import Bucket
from transpile.lower.program import Keys, Rows
from transpile.lower.reading import values
from transpile.lower.reading.expressions import TYPE_WORDS
from transpile.lower.reading.text_forms import names_in, title_of, to_key
from transpile.lower.scope import Properties, Scope, Setting, overlaid, properties_of
from transpile.spec import catalog
from transpile.spec import tree as s

POSITIONS = ("x", "y", "angle", "radius")
COLORS = ("fill", "stroke", "tint")
DISCRETE_TYPES = ("band", "point", "ordinal")
LISTED_CHANNELS = ("shape", "dash", "d", "src")


@dataclass(frozen=True)
class Channel:
    """A property of one mark. `like` is its value before aggregates became columns."""

    item: s.Property
    scope: Scope
    value: Expr
    like: Expr
    encoded: bool


@dataclass(frozen=True)
class CategorySource:
    """Where an encoding's categories occur, and the whole table that gives their order."""

    channel: Channel
    shown: tuple[Rows, Expr]
    whole: tuple[Rows, Expr]
    filtered: bool


@dataclass(eq=False)
class DomainDraft:
    name: str
    keys: Keys
    members: list["ScaleGroup"] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    include: list[Expr] = field(default_factory=list)
    categories: list[CategorySource] = field(default_factory=list)


@dataclass(eq=False)
class ScaleGroup:
    """One scale, and what its encodings have asked of it so far.

    `holder` is the scope of its frame, or of its first encoding. `ramp` names a second scale that
    spreads categories over a run of colours. `radii` are those of the circles that it places, and
    `inset` the pixels that its range keeps free for them at the top.
    """

    name: str
    channel: str
    type: str
    first: Channel
    holder: Scope
    options: Properties
    domain: DomainDraft
    keys: Keys
    uses: list[Channel] = field(default_factory=list)
    guide: Setting = field(default_factory=Setting)
    marks: set[str] = field(default_factory=set)
    radii: list[Expr] = field(default_factory=list)
    natural: Expr | None = None
    ramp: str | None = None
    inner_ramp: bool = False
    centring: Var | None = None
    tick_count: Expr | None = None
    inset: float = 0.0
    from_zero: bool = False
    stacked: bool = False
    normalized: bool = False
    fills_band: bool = False

    @property
    def discrete(self) -> bool:
        return self.type in DISCRETE_TYPES

    @property
    def value_type(self) -> ValueType:
        return self.first.value.type

    @property
    def binned(self) -> bool:
        return any(isinstance(use.like, Bucket) and use.like.step for use in self.uses)

    @property
    def span(self) -> Span:
        return self.first.item.span

    @property
    def title(self) -> str:
        exprs = [values.follow(use.item.value, use.scope)[0] for use in self.uses]
        titles = [title for title in dict.fromkeys(map(title_of, exprs)) if title]
        if len(titles) > 1:
            titles = list(dict.fromkeys(name for expr in exprs for name in names_in(expr)))
        title = ", ".join(titles[:3])
        return f"share of {title.removeprefix('sum of ')}" if self.normalized and title else title

    def fact(self, fact: str) -> Expr:
        is_date = fact in ("start", "end") and self.first.value.type == "date"
        kind = "date" if is_date else "number"
        return ScaleInfo.model_validate({"scale": self.name, "fact": fact, "type": kind})

    def apply(self, value: Expr) -> Expr:
        if self.discrete:
            value = to_key(value)
        if self.ramp:
            rank, count = Rank(domain=self.domain.name, value=value), self.fact("count")
            place = (rank + 1) / (count + 1) if self.inner_ramp else (rank + 0.5) / count
            return Scaled(scale=self.ramp, value=place, type="text")
        if self.channel in COLORS:
            return Scaled(scale=self.name, value=value, type="text")
        return Scaled(
            scale=self.name, value=value, type="list" if self.channel == "dash" else "number"
        )

    def rank(self, value: Expr) -> Expr:
        """Something to sort by, to have categories in the order of the domain."""
        if self.domain.keys:
            return self.apply(value) if self.channel in POSITIONS else value
        return Rank(domain=self.domain.name, value=to_key(value))

    def half_band(self) -> Expr:
        if self.type != "band":
            return ZERO
        if self.channel != "angle":
            return self.fact("bandwidth") / 2
        # Spokes start at twelve o'clock, unless some later mark turns out to fill the bands.
        self.centring = self.centring or Var(name=self.holder.program.reserve("angle_centring"))
        return self.fact("bandwidth") * self.centring


def scale_for(channel: Channel, defaults: Properties | None = None) -> ScaleGroup:
    """`defaults` are options that a mark would like, if the user gave none."""
    scope, item = channel.scope, channel.item
    name = item.name.removesuffix("2")
    given = overlaid(scope.setting("scale", name).properties, properties_of(item.options))
    options = overlaid(defaults or {}, given)
    key = _identity(name, channel, options)
    group = scope.context.scales.get(key)
    if group is None:
        options = overlaid(options, scope.context.late_options.get(id(item), {}))
        group = scope.context.scales[key] = _new_group(name, channel, options)
        if name in POSITIONS:
            scope.plot.scales[name] = group
    if any(key not in scope.keys for key in group.keys):
        message = f"the `{name}` scale differs from copy to copy of another block (line"
        raise error("misplaced", f"{message} {group.span.line}); give that a `frame`", item.span)
    if not any(use.item is item and use.scope is scope for use in group.uses):
        _merge_options(group, options, properties_of(item.options))
        _check_type(group, channel)
        group.uses.append(channel)
        guide = scope.setting("axis" if name in POSITIONS else "legend", name)
        merged = overlaid(group.guide.properties, guide.properties)
        group.guide = Setting(merged, group.guide.hidden or guide.hidden)
    return group


def _identity(name: str, channel: Channel, options: Properties) -> object:
    if name in POSITIONS:
        return channel.scope.plot, name
    if name not in COLORS:
        return id(channel.item), channel.scope.keys
    share = _share(options, channel.scope)
    if share is None:
        return id(channel.item), channel.scope.keys
    return "color", share or channel.like


def _share(options: Properties, scope: Scope) -> str | None:
    """The name of a shared domain; empty if there is none, and None if copies are free."""
    if "share" not in options:
        return ""
    expr = options["share"].value
    return None if values.is_none(expr, scope) else values.text(expr, "`share`", scope)


def _merge_options(group: ScaleGroup, options: Properties, own: Properties) -> None:
    """Options count for all marks of a scale, so one met late calls for another try."""
    context = group.holder.context
    first_own = properties_of(group.first.item.options)
    late = context.late_options.get(id(group.first.item), {})
    for name, option in options.items():
        if group.options.get(name) == option:
            continue
        if name not in group.options or (name in own and name not in (*first_own, *late)):
            if name not in late:
                late = context.late_options[id(group.first.item)] = {**late, name: option}
                context.must_retry = True
        elif name in own:
            line = group.options[name].span.line
            message = f"this scale already has another `{name}`, from line {line}, which is kept"
            context.report.warn("conflict", message, option.span)


def _new_group(name: str, channel: Channel, options: Properties) -> ScaleGroup:
    from transpile.lower.scaling import ranges  # It reads a ScaleGroup.

    scope, program = channel.scope, channel.scope.program
    holder = (scope.plot.inside or scope) if name in POSITIONS else scope
    share = _share(options, scope)
    if share is None and not holder.keys:
        holder = scope
    word = "color" if name in COLORS else name
    subject = next(iter(names_in(channel.item.value)), "value")
    wishes = (word if name in (*POSITIONS, *COLORS, "r") else f"{word}_scale", f"{subject}_{word}")
    domain = _domain(share, holder, word, subject)
    kind = _type(name, channel, options)
    group = ScaleGroup(program.reserve(*wishes), name, kind, channel, holder, options, domain, ())
    if domain.keys or ranges.is_per_copy(group):
        group.keys = holder.keys
    if ranges.wants_ramp(group):
        group.ramp, group.inner_ramp = program.reserve("ramp"), ranges.avoids_scheme_ends(group)
    if domain.members and domain.members[0].discrete != group.discrete:
        message = f'scales that share "{share}" must all be discrete, or all continuous'
        raise error("type", message, options["share"].span)
    if domain.members:
        _check_type(domain.members[0], channel)
    domain.members.append(group)
    return group


def _domain(share: str | None, holder: Scope, word: str, subject: str) -> DomainDraft:
    for other in holder.context.scales.values():
        if share and _share(other.options, other.first.scope) == share:
            return other.domain
    name = holder.program.reserve(f"{share or word}_domain", f"{subject}_domain")
    return DomainDraft(name, holder.keys if share is None else ())


def _type(name: str, channel: Channel, options: Properties) -> str:
    kind, span = channel.value.type, channel.item.value.span
    if kind == "list":
        raise error("type", "a list cannot be encoded; `fold` its columns first", span)
    discrete = "band" if name in POSITIONS else "ordinal"
    continuous = "time" if kind == "date" else "sqrt" if name == "r" else "linear"
    if name in COLORS and kind == "number":
        continuous = "sequential"
    default = discrete if kind in ("text", "bool") or name in LISTED_CHANNELS else continuous
    chosen = values.keyword(options, "type", catalog.SCALE_TYPES, default, channel.scope)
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


def _check_type(group: ScaleGroup, channel: Channel) -> None:
    first, kind = group.first, channel.value.type
    if kind != first.value.type and (kind == "list" or not group.discrete):
        message = (
            f"this is {TYPE_WORDS[kind]}, but its scale already maps "
            f"{TYPE_WORDS[first.value.type]} (line {first.item.span.line})"
        )
        raise error("type", message + "; use a `frame` for a second scale", channel.item.value.span)
    if kind != first.value.type and kind not in ("text", "bool") and "type" not in group.options:
        message = f"this is {TYPE_WORDS[kind]}, but its scale holds categories"
        hint = f" (line {first.item.span.line}); write `text(…)` to make it one"
        raise error("type", message + hint, channel.item.value.span)
