"""Reads a layer's channels where it is drawn: for all its rows, for a group of them, or for one."""

from collections.abc import Mapping, Sequence

from transpile.ir import view as v
from transpile.ir.build import call, lift, number_of
from transpile.ir.expr import Call, Expr
from transpile.ir.walk import mentions, swap
from transpile.targets.matplotlib.native.contexts import Keywords, Loop, Mark
from transpile.targets.matplotlib.native.domains import noun
from transpile.targets.matplotlib.native.outputs import Outputs
from transpile.targets.matplotlib.native.positions import Position
from transpile.targets.matplotlib.native.program import given, number
from transpile.targets.matplotlib.native.shapes import Shapes, of_rows
from transpile.targets.native import NotNative
from transpile.targets.python.code import Binding, Code, invoke, listed
from transpile.targets.python.frames.expressions import reduction

_LONG = 34
_ARRANGED = ("order", "stack_order", "z", "key", "dodge", "series")
_GEOMETRY = ("x", "y", "angle", "radius", "width", "height")


def plus(a: Code, b: Code, sign: str = "+") -> Code:
    if b.text == "0":
        return a
    return Code(
        f"{a.at(Binding.SUM)} {sign} {b.at(Binding.PRODUCT)}", a.vector or b.vector, Binding.SUM
    )


def times(a: Code, b: Code, sign: str = "*") -> Code:
    if "1" in (a.text if sign == "*" else "", b.text):
        return a if b.text == "1" else b
    text = f"{a.at(Binding.PRODUCT)} {sign} {b.at(Binding.UNARY)}"
    return Code(text, a.vector or b.vector, Binding.PRODUCT)


class Reader:
    """`cell` has the variables of the facets around it. Unread channels are reported by `mark`."""

    def __init__(
        self,
        shapes: Shapes,
        outputs: Outputs,
        ax: str,
        positions: Mapping[str, Position],
        cell: Mapping[Expr, Code],
    ) -> None:
        self.shapes, self.layer, self.outputs, self.program = (
            shapes,
            shapes.layer,
            outputs,
            shapes.program,
        )
        self.ax, self.positions, self.local = ax, positions, shapes.program.local
        self.keys = dict(cell)
        self.setup: list[str] = []
        self.inside: list[str] = []
        self.finish: list[str] = []
        self.rows = shapes.name
        self.loop: Loop | None = None
        self.repeats = False
        self.labelled: v.Encoding | None = None
        self._each: dict[str, str] | None = None
        self._read = set(_ARRANGED)
        if shapes.name and shapes.within.keys:
            self.rows = self.local.panel
            self.setup.append(f"{self.rows} = {rows_of_cell(shapes, cell)}")

    def __contains__(self, channel: str) -> bool:
        return channel in self.layer

    def field(self, channel: str) -> Expr | None:
        self._read.add(channel)
        return self.shapes.field(channel)

    # Loops

    def group(self, fields: Sequence[Expr]) -> None:
        """From here on, for the rows of each combination in turn."""
        fields = [f for f in dict.fromkeys(fields) if f not in self.keys and of_rows(f)]
        if not fields:
            return
        names = [self.local(("key", f), noun(f), f"{noun(f)}_key") for f in fields]
        columns = list(map(self.shapes.column, fields))
        by, key = (
            (columns[0], names[0])
            if len(fields) == 1
            else (listed(columns), f"({', '.join(names)})")
        )
        missing = ", dropna=False" * any(field.type in ("number", "date") for field in fields)
        self.loop = Loop(
            f"{key}, {self.local.rows}", f"{self.rows}.groupby({by}, sort=False{missing})"
        )
        self.keys |= {field: Code(name) for field, name in zip(fields, names, strict=True)}
        self.rows, self.repeats = self.local.rows, self.labelled is None or fields != [
            self.labelled.field
        ]

    def row_by_row(self) -> None:
        """From here on, what is `named` is one value."""
        self._each, self.repeats = {}, bool(self.rows)

    @property
    def by_row(self) -> bool:
        return self._each is not None

    def named(self, name: str, value: Code) -> Code:
        """Under a name, if it is the variable of the loop, or long."""
        if self._each is not None and value.vector:
            if value.text not in self._each.values():
                self._each[self.local(name, name)] = value.text
            return Code(next(key for key, text in self._each.items() if text == value.text))
        if len(value.text) <= _LONG:
            return value
        self.inside.append(f"{self.local(name, name)} = {value}")
        return Code(self.local(name, name), value.vector)

    # Values

    def code(self, field: Expr) -> Code:
        return self.shapes.code(field, self.rows, self.keys)

    def output(self, channel: str, *, one: bool = False) -> Code | None:
        """Through its scale. `one` takes the first of several values."""
        if (field := self.field(channel)) is None:
            return None
        across, down = (self.positions[name].pixels for name in "xy")
        wholes = {"width": across, "dx": across, "height": down, "dy": down}
        field = with_whole(field, round(wholes.get(channel, min(across, down) / 2)))
        value, scale = self.code(field), self.shapes.scale(channel)
        if value.vector and self._each is not None:
            value = self.named(f"{channel}_value" if scale else channel, value)
        elif value.vector and one:
            first = (
                f"{value.atom}.iloc[0]" if self.loop else reduction("first", value.atom, field.type)
            )
            value = Code(first)
        return self.outputs.apply(scale, value) if scale else value

    def is_encoded(self, channel: str) -> bool:
        return self.shapes.scale(channel) is not None

    def position(self, channel: str) -> Position:
        return self.positions[channel.removesuffix("2")]

    def share(self, channel: str) -> tuple[float, float] | None:
        """A position that is set to a constant: a share of the frame, and pixels more."""
        field = self.field(channel)
        if field is None:
            return 0.0, 0.0
        none, whole = (number_of(with_whole(field, size)) for size in (0.0, 1.0))
        return None if none is None or whole is None else (whole - none, none)

    def fraction(self, channel: str, otherwise: float = 0.0) -> Code:
        """A position that is set, from 0 to 1 as matplotlib counts."""
        field, position = self.field(channel), self.position(channel)
        if position.channel == "angle":
            return Code(f"np.radians({self.code(field)})" if field else "0", of_rows(field))
        share = (
            lift(otherwise)
            if field is None
            else with_whole(field, position.pixels) / position.pixels
        )
        if position.channel == "y":
            share = 1 - share
        known = number_of(share)
        return self.code(share) if known is None else Code(number(known))

    def point(self, channel: str, *, numeric: bool = False) -> Code:
        """The middle of a band or a bin."""
        field, position = self.field(channel), self.position(channel)
        if field is None or not self.is_encoded(channel):
            return self.fraction(channel, 1.0 if channel == "radius" else 0.0)
        at_start = field.type == "date" and self.layer.mark.kind in ("line", "area")
        if isinstance(field, v.Bin) and not (position.categories or at_start):
            start, width = self.bin(channel)
            return plus(start, times(width, Code("2"), "/"))
        place = position.place(self.code(field), numeric=numeric)
        if (
            self.shapes.shift
            and self.layer.dodges == channel.removesuffix("2")
            and position.categories
        ):
            band = position.extent(Code(number(position.band)))
            return plus(place, times(band, self.code(self.shapes.shift)))
        return place

    def bin(self, channel: str) -> tuple[Code, Code]:
        """Its start and its width, narrowed by `dodge`."""
        field, position = self.field(channel), self.position(channel)
        assert isinstance(field, v.Bin)
        start = self.code(field)
        if field.type == "date" or field.step is None:
            width = plus(self.code(self.shapes.bin_end(field)), start, "-")
        else:
            width = self.code(field.step)
        return self.dodged(channel, position.place(start), position.extent(width))

    def dodged(self, channel: str, start: Code, width: Code) -> tuple[Code, Code]:
        if not self.shapes.shift or self.layer.dodges != channel:
            return start, width
        width = self.named("span", width)
        narrow = self.narrowed(width)
        middle = plus(start, times(width, plus(self.code(self.shapes.shift), Code("0.5"))))
        return plus(middle, times(narrow, Code("2"), "/"), "-"), narrow

    def narrowed(self, width: Code) -> Code:
        """To one of the places that `dodge` makes."""
        filled = Code(number(1 - self.layer.mark.dodge_padding))
        return times(times(width, filled), Code(f"(len({self.shapes.slots}) or 1)"), "/")

    def spread(self, value: Code) -> Code:
        """One for each row, even if they are all alike."""
        if value.vector or not self.rows:
            return value
        return Code(f"[{value}] * len({self.rows})", True, Binding.PRODUCT)

    def in_fractions(self, *channels: str) -> str | None:
        """The transform, if a position is set on an axis that has a scale."""
        loose = {c for c in channels if self.position(c).scale and not self.is_encoded(c)}
        if not loose:
            return None
        if not loose <= {"x", "y"} and loose != {"angle"}:
            raise NotNative("a `radius` that is set beside one that is encoded", self.layer.span)
        other = {"x": "get_yaxis_transform()", "y": "get_xaxis_transform()"}
        name = "transAxes" if len(loose) > 1 else other.get(loose.pop())
        return f"{self.ax}.{name}" if name else None

    def mark(self, kind: str, at: Mapping[str, object], style: Keywords) -> Mark:
        for encoding in self.layer.encodings:
            channel = encoding.channel
            if channel not in self._read and number_of(encoding.field) != (
                channel.startswith("scale")
            ):
                what = f"the `{channel}` of this `{self.layer.mark.kind}`"
                if channel.removesuffix("2") in _GEOMETRY or encoding.scale:
                    raise NotNative(what, encoding.span)
                self.program.lacks(what, encoding.span)
        if self.layer.mark.blend not in (None, "normal"):
            self.program.lacks("`blend`", self.layer.span)
        if self._each:
            columns = list(self._each.values())
            over = columns[0] if len(columns) == 1 else invoke("zip", *columns)
            if len(over) + len(", ".join(self._each)) > 72:
                self.setup.append(f"{self.local.cells} = {listed(columns)}")
                over = f"zip(*{self.local.cells})"
            self.loop = Loop(
                ", ".join(self._each) + "," * (over.startswith("zip(*") and len(columns) == 1), over
            )
        places = {name: None if code is None else str(code) for name, code in at.items()}
        style = given(style)
        return Mark(kind, self.ax, places, style, self.setup, self.loop, self.inside, self.finish)


def rows_of_cell(shapes: Shapes, cell: Mapping[Expr, Code]) -> str:
    # A missing number or date equals nothing, but `isin` finds it.
    forms = {"number": "{}.isin([{}])", "date": "{}.isin([{}])"}
    keys = [key for key in shapes.within.keys if key in cell]
    tests = [forms.get(key.type, "{} == {}").format(shapes.code(key), cell[key]) for key in keys]
    if not (shapes.name and tests):
        return shapes.name
    return f"{shapes.name}[{tests[0] if len(tests) == 1 else ' & '.join(f'({t})' for t in tests)}]"


def with_whole(field: Expr, size: float) -> Expr:
    if not mentions(field, v.Whole):
        return field
    if isinstance(field, Call):
        args = (with_whole(arg, size) for arg in field.args)
        return call(field.function, *args, kind=field.type)
    return swap(field, lambda part: lift(size) if part == v.WHOLE else None)
