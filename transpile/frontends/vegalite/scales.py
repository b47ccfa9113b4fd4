"""Gathers the fields that share each scale, and settles its type and its domain."""

from collections.abc import Iterable
from dataclasses import field
from functools import cached_property, partial, reduce

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.vegalite.expressions import term_of
from transpile.frontends.vegalite.fields import Field
from transpile.frontends.vegalite.inlining import inlined
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.parts import Chain
from transpile.frontends.vegalite.sorting import ASCENDING, DESCENDING, UNSORTED, listed_values
from transpile.frontends.vegalite.tables import Tables
from transpile.frontends.vegalite.units import COLORS, OFFSET_CHANNELS, POSITIONS, SCALED, Home
from transpile.ir.names import Names, plural
from transpile.spec import build as b
from transpile.spec import tree as s

DISCRETE = ("band", "point", "ordinal")
CLASSED = ("quantize", "quantile", "threshold")
_TYPES = (*DISCRETE, *CLASSED, "linear", "log", "pow", "sqrt", "symlog", "time", "utc")
_BANDED_MARKS = ("bar", "rect", "image", "rule", "tick", "arc")
_BAND_PADDINGS = {"bar": 0.1, "tick": 0.25}
_NESTED_PADDING = 0.2
_NICE_TICKS = 10


def _never_missing(results: dict[s.Expr, set[s.Call]]) -> list[s.Expr]:
    """Where its filters leave a layer no rows, another layer's result stands in for its own."""
    common = set.intersection(*results.values())
    sure = [result for result, filters in results.items() if filters == common]
    stand_in = reduce(partial(b.call, "coalesce"), sure[:1] or results)
    return [each if each in sure else b.call("coalesce", each, stand_in) for each in results]


@dataclass(frozen=True)
class Use:
    layer: EncodedUnit
    field: Field


@dataclass(eq=False)
class Scale:
    """`share` names it, once it is known to be needed in several places."""

    channel: str
    home: Home
    tables: Tables
    uses: list[Use] = field(default_factory=list)
    share: str | None = None

    @cached_property
    def options(self) -> Chain:
        return Chain(use.field.part["scale"] for use in self.uses)

    @property
    def first(self) -> Use:
        return next((use for use in self.uses if not use.field.datum), self.uses[0])

    @property
    def config(self) -> Chain:
        return Chain([self.first.layer.config.scale])

    def look(self, value: b.Value, *keys: str) -> s.Expr:
        """`keys` are the options from which it follows."""
        return self.first.layer.config.look(value, *(self.options[key] for key in keys))

    @cached_property
    def type(self) -> str:
        if given := self.options["type"]:
            return given.word(_TYPES).replace("utc", "time")
        found = self.first.field
        if not found.discrete:
            return "time" if found.type == "temporal" else "linear"
        if self.channel not in (*POSITIONS, *OFFSET_CHANNELS):
            return "ordinal"
        banded = any(use.layer.kind in _BANDED_MARKS for use in self.uses)
        return "band" if banded or self.nested or self.channel == "theta" else "point"

    @property
    def discrete(self) -> bool:
        return self.type in DISCRETE

    @property
    def nested(self) -> bool:
        offsets = (use.layer.fields.get(f"{self.channel}Offset") for use in self.uses)
        first = f"{self.channel}Offset" in self.first.layer.fields
        return first or any(found is not None and found.discrete for found in offsets)

    @property
    def rises(self) -> bool:
        return any(_rises(use.layer, self.channel) for use in self.uses)

    def paddings(self) -> tuple[float, float]:
        """Between bands, and at the ends, as shares of a step."""
        options, config, layer = self.options, self.config, self.first.layer
        if self.type == "point":
            return 1, options["padding"].number(config["pointPadding"].number(0.5))
        inner = outer = 0.0
        if self.nested:
            inner = config["bandWithNestedOffsetPaddingInner"].number(_NESTED_PADDING)
            outer = config["bandWithNestedOffsetPaddingOuter"].number(_NESTED_PADDING)
        elif self.channel in ("x", "y") and self.channel not in layer.offsets_alone:
            kinds = (use.layer.kind for use in self.uses if use.layer.kind in _BANDED_MARKS)
            kind = next(kinds, "rect")
            usual = config[f"{kind}BandPaddingInner"].number(_BAND_PADDINGS.get(kind, 0))
            inner = options["paddingInner"].number(config["bandPaddingInner"].number(usual))
            outer = config["bandPaddingOuter"].number(inner / 2)
        elif self.channel in OFFSET_CHANNELS:
            inner = config["offsetBandPaddingInner"].number(0)
            outer = config["offsetBandPaddingOuter"].number(0)
        inner, outer = (options["padding"].number(usual) for usual in (inner, outer))
        return options["paddingInner"].number(inner), options["paddingOuter"].number(outer)

    def over_uses(self, function: str, combine: str, *more: b.Value) -> s.Expr:
        """An aggregate of each use's values in the whole of its table, combined."""
        results: dict[s.Expr, set[s.Call]] = {}
        for use in self.uses:
            values = use.field.reach or [use.layer.ref(use.field)]
            if use.field.datum:
                results |= {value: set() for value in values}
                continue
            table, rows = use.layer.table, inlined(use.layer)
            if function == "distinct":
                values = [table.missing_first(use.field.column)]
            if function == "distinct" and use.field.column not in rows.values:
                table = rows.table
            origin = {"from": self.tables.name(table, *table_wishes(use.layer))}
            chosen = values[-1 if function == "max" else 0]
            filters = {step for step in use.layer.table.steps if step.function == "where"}
            results[b.call(function, chosen, *more, **origin)] = filters
        return t.folded(combine, results if function == "distinct" else _never_missing(results))

    def extent(self) -> list[s.Expr]:
        return [self.over_uses(end, end) for end in ("min", "max")]

    def listed(self) -> list[s.Expr] | None:
        """The domain, if the document gives all of it."""
        given, (layer, found) = self.options["domain"], (self.first.layer, self.first.field)
        if given.is_list:
            return listed_values(found, given.items(), layer.table)
        if "expr" in given:
            return [item.expr for item in term_of(given, layer.table).items]
        if self.discrete and all(use.field.datum for use in self.uses):
            return list(dict.fromkeys(use.layer.ref(use.field) for use in self.uses))
        joined = "unionWith" in given and (not self.discrete or self._also_listed())
        if given and "param" not in given and not joined:
            given.warn("this kind of `domain` is not supported; it is taken from the rows")
        return None

    def _also_listed(self) -> list[s.Expr]:
        """The categories of `unionWith`, if the rows have them all, so that only order is left."""
        layer, found = self.first.layer, self.first.field
        if not self.discrete or "unionWith" not in (given := self.options["domain"]):
            return []
        also, cells = given["unionWith"].items(), layer.table.column(found.column).cells
        present = all(part.value in cells for part in also) and not layer.unit.table.steps
        return listed_values(found, also, layer.table) if present else []

    def count(self) -> s.Expr:
        """How many categories there are, or at least in the layer that has the most."""
        if (listed := self.listed()) is not None:
            return b.number(len(listed))
        fields = Scale(self.channel, self.home, self.tables)
        fields.uses = [use for use in self.uses if not use.field.datum]
        return b.plus(fields.over_uses("distinct", "max"), self._further_categories())

    def _further_categories(self) -> int:
        """How many the other fields and the `datum`s add to the field that has the most."""
        data = {use.field.datum.expr for use in self.uses if use.field.datum}
        named = {use.field.name: use for use in self.uses if not use.field.datum}.values()
        sets = [set(use.layer.table.column(use.field.column).cells) for use in named]
        if not all(sets):
            return 0
        words = {each.value for each in data if isinstance(each, s.String | s.Number)}
        return len(words.union(*sets)) - max(map(len, sets))

    def clamped(self, value: s.Expr) -> s.Expr:
        """The value, kept within a given domain if `clamp` asks for that."""
        if self.discrete or self.type in CLASSED or not any("clamp" in p for p in self.options):
            return value
        if not self.options["clamp"].flag():
            return value
        listed, (layer, found) = self.listed(), (self.first.layer, self.first.field)
        for key, end, limit in (("domainMin", "min", "max"), ("domainMax", "max", "min")):
            given = self.options[key]
            if ends := listed_values(found, [given], layer.table) if given else listed:
                value = b.call(limit, value, t.folded(end, ends))
        return value

    def includes_zero(self) -> bool:
        usual = next((zero for use in self.uses if (zero := self._zero(use)) is not None), False)
        return self.type not in ("log", "time") and self.options["zero"].flag(usual)

    def _zero(self, use: Use) -> bool | None:
        layer, found, channel = use.layer, use.field, self.channel
        if found.channel.endswith("2"):
            return None
        if channel == "size":
            return found.type == "quantitative" and self.type not in CLASSED
        if found.channel not in POSITIONS or found.part["bin"]:
            return False
        if layer.stack and layer.stack.channel == channel and layer.series():
            return True
        if layer.kind in ("bar", "area", "line", "trail") and channel in ("x", "y"):
            if channel != layer.rising:
                return False
            if layer.kind in ("bar", "area") and f"{channel}2" not in layer.fields:
                return True
        return self.config["zero"].flag(True)

    def domain_settings(self, length: s.Expr | None = None) -> dict[str, b.Value]:
        """`length` is that of the range, for a padding in pixels."""
        if self.discrete:
            listed = self.listed()
            return {} if listed is None else {"domain": listed}
        options = self.options
        ends, settings = self.listed(), dict[str, b.Value]()
        bounded = ends or options["domainMin"] or options["domainMax"]
        binned = all(use.field.part["bin"] for use in self.uses)
        usual = self.first.field.channel[:2] in ("x", "y", "x2", "y2") and not (binned or bounded)
        nice = options["nice"]
        counted = nice and nice.value is not True and self.type != "time"
        rounds = bool(nice) if nice.given else usual and self.type != "time"
        if ends is None:
            ends = self._ends(length if rounds else None, settings)
        elif options["zero"].flag() and ends:
            ends = [t.folded("min", [ends[0], b.number(0)]), *ends[1:]]
        if (middle := options["domainMid"]) and ends:
            ends = [ends[0], b.number(middle.number()), ends[-1]]
        settings |= {"domain": ends} if ends else {}
        if rounds and not (self.home.free and self.type in ("log", "time")):
            plain = self.type in ("log", "time")
            settings["nice"] = self.look(
                plain or (nice.number() if counted else _NICE_TICKS), "nice"
            )
        elif self.channel in POSITIONS and self.type != "time":
            settings["nice"] = False if bounded and not self.listed() else self.look(False, "nice")
        if length is not None and "padding" not in settings and (inset := self._inset()):
            settings["padding"] = inset
        return {key: value for key, value in settings.items() if (key, value) != ("padding", 0)}

    def _inset(self) -> float:
        bars = (use for use in self.uses if use.layer.kind == "bar")
        across = (use for use in bars if self.channel != use.layer.rising)
        thin = next((u for u in across if not (u.field.part["bin"] or u.field.unit)), None)
        usual = thin.layer.props["continuousBandSize"].number() if thin else 0
        usual = 0 if self.first.layer.config.plain else usual
        return self.options["padding"].number(self.config["continuousPadding"].number(usual))

    def _ends(self, length: s.Expr | None, settings: dict[str, b.Value]) -> list[s.Expr]:
        """Both ends, where the language would not find the same ones."""
        options, first, zero = self.options, self.first, self.includes_zero()
        widens = length is not None and not first.layer.config.plain
        inset = self._inset() if widens and self.type in ("linear", "log") else 0
        more = options["domain"]["unionWith"].items() if "unionWith" in options["domain"] else []
        special = inset or more or options["domainMid"] or any(u.field.reach for u in self.uses)
        ends: list[s.Expr] = [b.name("auto"), b.name("auto")]
        if special and not self.home.free and not self.rises:
            extra = [*listed_values(first.field, more, first.layer.table), *[b.number(0)] * zero]
            low, high = self.extent()
            ends = [t.folded("min", [low, *extra]), t.folded("max", [high, *extra])]
        elif zero != (self.rises or self.channel in ("size", "strokeWidth")):
            settings["zero"] = zero
        if inset and length is not None and ends[0] != b.name("auto"):
            share = b.over(inset, b.minus(length, 2 * inset))
            spare = b.times(b.minus(ends[1], ends[0]), share)
            factor = b.call("pow", b.over(ends[1], ends[0]), share)
            wider = [b.minus(ends[0], spare), b.plus(ends[1], spare)]
            ends = (
                [b.over(ends[0], factor), b.times(ends[1], factor)] if self.type == "log" else wider
            )
            settings["padding"] = 0
        for place, key in enumerate(("domainMin", "domainMax")):
            if options[key]:
                ends[place] = listed_values(first.field, [options[key]], first.layer.table)[0]
        return [] if ends == [b.name("auto")] * 2 else ends

    def cuts(self, classes: int) -> list[s.Expr]:
        """Where the classes of a quantize, quantile or threshold scale meet."""
        listed, shares = self.listed(), [place / classes for place in range(1, classes)]
        if self.type == "threshold":
            return listed or []
        if self.type == "quantile":
            return [self.over_uses("quantile", "min", share) for share in shares]
        low, *_, high = listed if listed and len(listed) > 1 else self.extent()
        low = t.folded("min", [low, b.number(0)]) if self.includes_zero() and not listed else low
        return [b.plus(low, b.times(b.minus(high, low), share)) for share in shares]

    def order(self) -> tuple[Use, s.Expr]:
        """The use that says how categories are sorted, and how."""
        asked = (use for use in self.uses if use.field.part["sort"].given and use.field.order)
        owner = next(asked, self.first)
        if owner.field.order == UNSORTED and (first := self._also_listed()):
            return owner, b.call("place", owner.layer.ref(owner.field), first)
        return owner, owner.field.order or ASCENDING

    @property
    def reversed(self) -> bool:
        descending = not self.discrete and self.order()[1] == DESCENDING
        return self.options["reverse"].flag() != descending


def _rises(layer: EncodedUnit, channel: str) -> bool:
    """Whether the language draws the mark from zero along this channel."""
    if layer.stack_ends or f"{channel}2" in layer.fields:
        return False
    if layer.stack:
        return layer.stack.channel == channel
    return layer.kind in ("bar", "area") and layer.rising == channel


def table_wishes(layer: EncodedUnit) -> tuple[str, ...]:
    name = {"rect": "cells", "text": "labels", "arc": "slices"}.get(layer.kind, plural(layer.kind))
    return (name,)


class Scales:
    def __init__(self, layers: Iterable[EncodedUnit], tables: Tables) -> None:
        self._scales: dict[tuple[Home, str], Scale] = {}
        self._of: dict[Field, Scale] = {}
        self._names = Names()
        for layer in layers:
            for name, found in layer.fields.items():
                channel = name.removesuffix("2")
                if channel in SCALED and not found.part["scale"].off:
                    self._add(channel, Use(layer, found), tables)

    def _add(self, channel: str, use: Use, tables: Tables) -> None:
        """Fields that cannot share a scale get one each."""
        home, found = use.layer.unit.homes[channel], use.field
        family = "discrete" if found.discrete else found.type
        if found.channel.endswith("2") and channel in use.layer.fields:
            scale = self._of.get(use.layer.fields[channel])
        else:
            earlier = (scale for (at, _), scale in self._scales.items() if at is home)
            scale = next(earlier, None) if found.datum else None
        scale = scale or self._scales.setdefault((home, family), Scale(channel, home, tables))
        scale.uses.append(use)
        self._of[found] = scale

    def of(self, found: Field | None) -> Scale | None:
        return self._of.get(found) if found else None

    def share(self, scale: Scale) -> str:
        scale.share = scale.share or self._names.fresh(scale.channel)
        return scale.share

    def has_twin(self, scale: Scale) -> bool:
        """Whether the language would join it to another scale, as both show the same column."""
        others = (other for other in self._scales.values() if other is not scale)
        columns = {other.first.field.column for other in others if other.channel in COLORS}
        return scale.first.field.column in columns
