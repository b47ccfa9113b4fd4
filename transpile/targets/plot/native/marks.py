"""From a placed and painted shape to the mark that the templates write."""

from collections.abc import Callable, Mapping, Sequence

from transpile.ir import view as v
from transpile.ir.expr import ZERO, Call, Column, Expr, Rank
from transpile.ir.walk import mentions
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.module import camel_case
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import D3, MATH, Js, Name
from transpile.targets.native import NotNative
from transpile.targets.plot.native import parts
from transpile.targets.plot.native.code import Reader
from transpile.targets.plot.native.domains import Domains, Use, is_computed, ordered, use_of
from transpile.targets.plot.native.grouping import passes_for_color, settle_rows
from transpile.targets.plot.native.paint import varies
from transpile.targets.plot.native.rows import keys_of
from transpile.targets.plot.native.scales import is_alike, is_open_ended, key_of, own_scale
from transpile.targets.plot.native.shapes import Shape

_ORDER = ("fx", "fy", "x", "x1", "x2", "y", "y1", "y2", "interval", "z", "text", "fill", "stroke")
_TAKEN = {*_ORDER, "r", "symbol", "title", "href", "color", "opacity", "length", "rotate", "dodge"}
_TAKEN |= {"width", "height", "dx", "dy"}
_SYMBOL_NAMES = {"circle", "cross", "diamond", "hexagon", "plus", "square", "star", "triangle"}
_ORDER_WORDS = ("value", "x", "y", "z", "sum", "appearance", "inside-out")
_UNSCALED_BY_ITSELF = ("fill", "stroke", "strokeWidth", "fontSize", "rotate", "symbol")
_LEAST_DECADES = 0.2


def dodge_slots(domains: Domains, shape: Shape) -> Name:
    """In the colours' order, if they show the same column."""
    given = shape.layer.encoding("dodge")
    assert given
    for scale in domains.code.view.scales:
        if scale.channel in v.COLORS and scale.discrete and scale.field == given.field:
            return domains.categories(scale)
    use: Use = use_of(domains.code, shape, given)
    return domains.named(ordered(domains.code, [use], None), given.field)


class MarkWriter:
    """`roles` are the scales that are the plot's own, by Plot's name for them."""

    def __init__(self, domains: Domains, shape: Shape, roles: Mapping[str, v.ScaleDef]) -> None:
        self.domains, self.code, self.shape, self.layer = domains, domains.code, shape, shape.layer
        self.roles = roles
        self.extra: dict[str, Expr] = {}
        """Channels that Plot's mark does not have."""
        self.labels: dict[str, str] = {}
        self.settled: Callable[[Expr], Expr] = lambda expr: expr

    def prepare(self, cells: list[Expr], split: str | None) -> None:
        """Settles the rows, on which the scales of other marks may depend."""
        shape = self.shape
        self._move()
        if self.layer.dodges not in (None, split):
            self._dodge()
        if shape.kind in ("line", "area"):
            self._connect()
        elif painted := self.layer.encoding("z"):
            shape.channels["sort"] = painted.field
        if shape.stacks:
            self._pile()
        self._tips()
        self.settled = settle_rows(self.code, shape, cells, self._needs_plain_rows())
        if not shape.grouping:
            shape.values = {
                e.channel: self.settled(e.field) for e in self.layer.encodings if e.scale
            }

    def _needs_plain_rows(self) -> bool:
        """What reads the rows after Plot's grouping would find groups of them."""
        shape, view = self.shape, self.code.view
        scales = [(e, view.scale(e.scale)) for e in self.layer.encodings if e.scale]
        return (
            bool(self.extra)
            or "order" in shape.channels
            or mentions(shape.marks.fields, v.RowNumber)
            or any(self._scaling(name, value) for name, value in shape.channels.items())
            or any(scale.discrete and is_computed(e.field) for e, scale in scales)
            or any(is_open_ended(s) or s.type == "log" and s.from_zero for _, s in scales)
        )

    def _scale(self, channel: str) -> v.ScaleDef | None:
        given = self.layer.encoding(channel)
        return self.code.view.scale(given.scale) if given and given.scale else None

    def _move(self) -> None:
        for axis, offset in self.shape.offsets.items():
            if varies(offset) or f"d{axis}" in self.shape.scaled:
                if not any(name.startswith(axis) for name in self.shape.channels):
                    raise NotNative(
                        f"a `d{axis}` that varies, with no encoded `{axis}`", self.layer.span
                    )
                self.extra[f"d{axis}"] = offset
                self.shape.fixed["render"] = self.code.helper("nudged")
            elif offset != ZERO:
                self.shape.fixed[f"d{axis}"] = self.code.read(offset)

    def _dodge(self) -> None:
        axis, given = self.layer.dodges or "", self.layer.encoding("dodge")
        scale = self._scale(axis)
        if not (given and scale and scale.discrete) or "render" in self.shape.fixed:
            raise NotNative("a `dodge` that is not within plain categories", self.layer.span)
        if self.shape.stacks and not set(keys_of(self.shape.marks.fields)) <= self._pile_keys():
            raise NotNative("stacks that are dodged within facets or beside lines", self.layer.span)
        self.extra["dodge"] = given.field
        padding = [self.layer.mark.dodge_padding] if self.layer.mark.dodge_padding else []
        slots = dodge_slots(self.domains, self.shape)
        self.shape.fixed["render"] = self.code.helper("sideBySide")(axis, slots, *padding)
        if self.shape.stacks and (rises := self.shape.rises):
            self.shape.stacks = False
            value = self.shape.channels.pop(rises)
            is_label = self.shape.kind in ("text", "dot")
            self.shape.channels |= {rises: value / 2} if is_label else {f"{rises}2": value}

    def _pile_keys(self) -> set[Expr]:
        """If there are no other keys, each pile has one shape."""
        places = (e.field for e in self.layer.encodings if e.channel in ("x", "y", "dodge"))
        return set(keys_of(places))

    def _rank(self, scale: v.ScaleDef, value: Expr) -> Expr:
        if scale.sort and not (scale.sort.by or scale.sort.descending or scale.domain):
            return value
        return Rank(domain=self.domains.categories(scale).text, value=value)

    def _connect(self) -> None:
        shape, along = self.shape, self.layer.runs or "x"
        series = [part for part in self.layer.series if varies(part)]
        colors = [shape.channels[name] for name in ("fill", "stroke") if name in shape.channels]
        if len(series) > 1:
            shape.channels["z"] = Call(function="joined", args=tuple(series), type="text")
        elif series and (series != colors[:1] or shape.kind == "area" and not shape.stacks):
            shape.channels["z"] = series[0]
        elif not series and any(map(varies, colors)):
            shape.fixed["z"] = None
        scale, place = self._scale(along), self.layer.encoding(along)
        if order := self.layer.encoding("order"):
            shape.channels["sort"] = order.field
        elif scale and place:
            value = place.field.value if isinstance(place.field, v.Bin) else place.field
            value = place.field if shape.marks.aggregates else value
            shape.channels["sort"] = self._rank(scale, place.field) if scale.discrete else value

    def _pile(self) -> None:
        shape, layer = self.shape, self.layer
        if layer.stack == "center":
            shape.fixed["offset"] = self.code.helper("aboutZero")
        elif layer.stack == "normalize":
            value = shape.channels[shape.rises or ""]
            signed = not (isinstance(value, v.Reduce) and value.reducer in ("count", "distinct"))
            shape.fixed["offset"] = self.code.helper("signedShares") if signed else "normalize"
        given = layer.encoding("stack_order") or (None if layer.runs else layer.encoding("order"))
        colors = [s for s in self.code.view.scales if s.channel in v.COLORS and s.discrete]
        own = [
            (shape.scaled[n], shape.channels[n]) for n in ("fill", "stroke") if n in shape.scaled
        ]
        if given:
            own = [
                (s, s.field) for s in colors if s.field == given.field and given.channel == "order"
            ]
        elif shape.kind == "text" and not own:
            own = [(scale, scale.field) for scale in colors if self._has(scale.field)]
        if not (ranks := [pair for pair in own if pair[0].discrete]):
            if given:
                self._pile_by(given.field)
            return
        scale, value = ranks[0]
        if varies(value) and not self._is_alone(value):
            if not {"fill", "stroke", "z"} & shape.channels.keys():
                shape.channels["z"] = value
            series = next(shape.channels[n] for n in ("z", "fill", "stroke") if n in shape.channels)
            if series == value and not any(self._scaling(n, value) for n in ("fill", "stroke")):
                shape.fixed["order"] = self.domains.categories(scale)
            else:
                shape.channels["order"] = self._rank(scale, value)

    def _pile_by(self, key: Expr) -> None:
        channels = self.shape.channels
        series = next((channels[n] for n in ("z", "fill", "stroke") if n in channels), None)
        down = isinstance(key, Call) and key.function == "neg"
        value = key.args[0] if down and isinstance(key, Call) else key
        if value == series and not any(self._scaling(n, value) for n in ("fill", "stroke")):
            self.shape.fixed["order"] = "-z" if down else "z"
        else:
            channels["order"] = key

    def _is_alone(self, color: Expr) -> bool:
        """Whether a pile has only one colour."""
        return any(
            e.field == color for e in self.layer.encodings if e.channel in ("x", "y", "dodge")
        )

    def _has(self, field: Expr) -> bool:
        marks = self.shape.marks
        if marks.aggregates or not (isinstance(field, Column) and marks.source.table):
            return field in marks.keys
        return field.name in self.code.plan.evaluator.table(marks.source.table).names

    def _tips(self) -> None:
        shown = {given.field for given in self.layer.encodings if given.scale}
        for tip in self.layer.tooltip:
            self.shape.fixed["tip"] = True
            if tip.field not in shown:
                name = camel_case(tip.title)
                name += "Value" if name in (*_TAKEN, *self.shape.channels, *self.extra) else ""
                self.extra[name], self.labels[name] = tip.field, tip.title

    def _scaling(self, name: str, value: Expr) -> str:
        """How a channel must be told of its scale: `own`, `always`, `never`, or not at all."""
        scale = self.shape.scaled.get(name)
        if scale is None:
            return "never" if name == "r" and name in self.shape.channels else ""
        if not is_alike(self.roles.get(key_of(scale) or ""), scale):
            return "own"
        seen = [cell for cell in self.code.plan.seen(scale) if cell is not None]
        if key_of(scale) == "opacity":
            counts = isinstance(value, v.Reduce) and value.reducer == "count"
            return "" if counts or any(not 0 <= cell <= 1 for cell in seen) else "always"
        literal = (
            bool(seen)
            and all(map(passes_for_color, seen))
            or name == "symbol"
            and set(seen) & _SYMBOL_NAMES
        )
        return "always" if literal else ""

    def _channel(self, name: str, value: Expr) -> Js:
        code, scaling = self.code, self._scaling(name, value)
        value = self.settled(value)
        if name in ("sort", "order"):
            return self._ordering(value)
        if scaling == "own":
            mapped = js.Arrow(
                "d", own_scale(self.domains, self.shape.scaled[name])(code.read(value))
            )
            return js.record({"value": mapped, "scale": None}) if name == "r" else mapped
        if name in ("fx", "fy") and mentions(value, Rank):
            return code.module.local(code.accessor(value), name)
        written = code.channel(value)
        # Plot would take these for a colour, a symbol or a size in pixels.
        misread = (
            isinstance(value, Column)
            and name in _UNSCALED_BY_ITSELF
            and (passes_for_color(value.name) or value.name in _SYMBOL_NAMES or name == "fontSize")
        )
        if misread or name in self.shape.scaled and not varies(value):
            written = code.accessor(value)
        return (
            js.record({"value": written, "scale": scaling == "always" or None})
            if scaling
            else written
        )

    def _ordering(self, value: Expr) -> Js:
        if isinstance(value, Call) and value.function == "neg" and value.args[0].type == "text":
            a, b = (Reader(self.code.module, row=Name(row))(value.args[0]) for row in "ab")
            return js.Arrow("a, b", D3.call("descending", a, b))
        if value.type == "date":  # One invalid date would upset the order of the others.
            return js.Arrow("d", js.Unary("+", self.code.read(value)))
        is_keyword = isinstance(value, Column) and value.name.lower().lstrip("-") in _ORDER_WORDS
        plain = isinstance(value, Column) and not is_keyword
        return self.code.channel(value) if plain else js.Arrow("d", self.code.read(value))

    def write(self, tests: Sequence[Expr]) -> list[parts.Mark]:
        """`tests` keep the rows of a cell that is a plot of its own."""
        shape, rows = self.shape, self.shape.rows
        for test in tests:
            rows = rows.call("filter", self.code.accessor(self.settled(test)))
        channels, each = dict(shape.channels), None
        options: dict[str, js.Like] = {}
        if (dash := channels.pop("strokeDasharray", None)) is not None:
            rows, each, options["strokeDasharray"] = self._by_dash(rows, self.settled(dash))
        options |= {name: self._channel(name, value) for name, value in channels.items()}
        options |= self._inputs() | shape.fixed | self._without_zeros()
        options = dict(sorted(options.items(), key=lambda item: _place(item[0])))
        if self.extra:
            options["channels"] = js.record({name: self._extra(name) for name in self.extra})
        if rows == js.lift([js.record({})]) or not any(map(varies, (*shape.marks.fields, *tests))):
            rows = self._single(options)
        grouping = shape.grouping and parts.Grouping(
            *shape.grouping, parts.Options.of(shape.reducers)
        )
        stacks = (
            (shape.rises or "").upper() if shape.stacks and shape.kind in ("text", "dot") else ""
        )
        written = parts.Options.of(options)
        mark = parts.Mark(
            shape.kind,
            shape.axis,
            one_line(rows),
            written,
            grouping,
            stacks,
            shape.only_first,
            each,
        )
        return [mark, *self._floor()]

    def _without_zeros(self) -> dict[str, js.Like]:
        """Were all bars zero, Plot would stretch them across a scale that has no length."""
        given = self.layer.encoding(self.layer.rises or "")
        if self.shape.kind != "bar" or given is None or len(self.shape.marks.aggregates) > 1:
            return {}
        value: Expr | None = self.settled(given.field)
        if self.shape.grouping:
            total = given.field
            value = total.value if isinstance(total, v.Reduce) and total.reducer == "sum" else None
        return {"filter": self.code.channel(value)} if isinstance(value, Column) else {}

    def _inputs(self) -> dict[str, js.Like]:
        """Of the grouping. One bin has its interval beside it."""
        inputs: dict[str, js.Like] = dict(self.shape.inputs)
        axis = (self.shape.grouping or ("", ""))[1].lower()
        if isinstance(bin := inputs.get(axis), js.Object):
            (_, inputs[axis]), (_, inputs["interval"]) = bin.entries
        return inputs

    def _extra(self, name: str) -> Js:
        value = self._channel(name, self.extra[name])
        column = self.settled(self.extra[name])
        if name not in self.labels or self.labels[name] == name == getattr(column, "name", name):
            return value
        return js.record({"value": value, "label": self.labels[name]})

    def _single(self, options: dict[str, js.Like]) -> Js:
        """The datum of a mark that reads no rows is its text or its place."""
        shape = self.shape
        if "fx" in options or "fy" in options:
            return js.lift([js.record({})])
        name = shape.axis.lower() if shape.kind == "rule" else "text"
        if name in shape.channels and not shape.scaled:
            del options[name]
            return js.lift([self.code.read(shape.channels[name])])
        return js.lift([js.record({})])

    def _by_dash(self, rows: Js, value: Expr) -> tuple[Js, parts.Each, Js]:
        """A mark has one dash."""
        if self.shape.stacks:
            raise NotNative("a stack whose `dash` varies", self.layer.span)
        groups = D3.call("groups", rows, self.code.accessor(value))
        scale = self.shape.scaled.get("strokeDasharray")
        dash = own_scale(self.domains, scale)(Name("key")) if scale else Name("key")
        return Name("rows"), parts.Each(one_line(groups), "[key, rows]"), dash

    def _floor(self) -> list[parts.Mark]:
        """On a log scale, bars rise from a power of ten below the shortest."""
        scale = self._scale(self.shape.rises or "")
        if not scale or scale.type != "log" or scale.domain or self.shape.kind == "text":
            return []
        value = self.code.read(self.shape.values[scale.channel])
        least = D3.call(
            "min", self.shape.rows, js.Arrow("d", js.Conditional(value.op(">", 0), value, js.NAN))
        )
        power = MATH.call("floor", MATH.call("log10", least).op("-", _LEAST_DECADES))
        floor = self.code.module.local(js.lift(10).op("**", power), "floor")
        unseen = parts.Options(strokeOpacity="0")
        return [parts.Mark("rule", scale.channel.upper(), f"[{floor.text}]", unseen)]


def _place(option: str) -> int:
    return _ORDER.index(option) if option in _ORDER else len(_ORDER)
