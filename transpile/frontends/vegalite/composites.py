"""Marks that stand for several: box plots, error bars and bands, overlays, mixed conditions."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.aggregates import aggregated
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.fields import Field, is_field, read_field
from transpile.frontends.vegalite.parts import Chain, JsonNode
from transpile.frontends.vegalite.tables import ALL_ROWS, Table
from transpile.frontends.vegalite.units import ACROSS, COLORS, STYLES, Unit
from transpile.spec import build as b
from transpile.spec import tree as s

MARKS = (
    *("arc", "area", "bar", "circle", "image", "line", "point", "rect", "rule", "square"),
    *("text", "tick", "trail", "boxplot", "errorbar", "errorband"),
)
_INTERVALS = {"ci": ("ci0", "ci1"), "iqr": ("q1", "q3")}
_PASSED_ON = ("clip", "interpolate", "invalid", "tooltip")

Prepare = Callable[[Table, list[str]], Table]


def expanded(unit: Unit, config: Config) -> list[Unit]:
    if unit.kind == "geoshape" or "longitude" in unit.encoding or "latitude" in unit.encoding:
        raise unit.mark.refusal("maps are not supported")
    kind = unit.mark["type"].word(MARKS)
    props = config.mark(unit.mark, kind)
    if kind == "boxplot":
        units = _Composite(unit, props).box_plot()
    elif kind in ("errorbar", "errorband"):
        units = _Composite(unit, props).error_marks()
    else:
        units = _with_overlays(unit, props, config) if kind in ("line", "area", "trail") else [unit]
    return [part for whole in units for part in _split_by_condition(whole)]


def _with_overlays(unit: Unit, props: Chain, config: Config) -> list[Unit]:
    point, line = props["point"], props["line"]
    wanted = {"line": line} if line and unit.kind == "area" else {}
    if point or (unit.encoding.members.get("shape") and not point.given):
        wanted["point"] = point
    if not wanted:
        return [unit]
    own = unit.encoding.without("shape")
    mark, encoding = unit.mark, unit.encoding.without("x2", "y2")
    if unit.kind == "area":
        faded = props["opacity"].given or props["fillOpacity"].given
        mark = mark if faded else mark.merged(opacity=0.7)
        encoding = _stacked_as_area(unit, encoding)
    units = [replace(unit, mark=mark, encoding=own)]
    passed = {key: unit.mark.members[key] for key in _PASSED_ON if key in unit.mark}
    for kind, given in wanted.items():
        usual = mark.made(passed)
        if kind == "point":
            opacity = int(given.value != "transparent")
            usual = usual.without("interpolate").merged(filled=True)
            # Plain points are opaque anyway.
            usual = usual if opacity and config.plain else usual.merged(opacity=opacity)
        shown = encoding.without("shape" if kind == "line" else "strokeDash")
        units.append(replace(unit, mark=usual.merged(given, type=kind), encoding=shown))
    return units


def _stacked_as_area(unit: Unit, encoding: JsonNode) -> JsonNode:
    for name in "yx":
        given = encoding.members.get(name)
        if not given or not is_field(given) or f"{name}2" in unit.encoding:
            continue
        if read_field(name, given, unit.table, unit.repeated).is_measure:
            return encoding.merged(**{name: given.made({"stack": "zero"}).merged(given)})
    return encoding


def _split_by_condition(unit: Unit) -> list[Unit]:
    """A channel is encoded or set, so where a test chooses between those, each gets a mark."""
    for name in (*STYLES, "text"):
        given = unit.encoding.members.get(name)
        conditions = given.members.get("condition") if given else None
        if given is None or not conditions:
            continue
        unit.encoding.skip(name)
        first, *others = conditions.each() or [conditions.made({"test": "false"})]
        if not any(map(is_field, (given, first, *others))):
            continue
        test = first.need("test") if "param" not in first else first
        otherwise = given.merged(condition=others) if others else given.without("condition")
        chosen = first.without("test", "param", "empty")
        fields = [option for option in (chosen, otherwise) if is_field(option)]
        detail = [*unit.encoding["detail"].each(), *fields]
        return [
            part
            for option, passes in ((otherwise, False), (chosen, True))
            for part in _split_by_condition(
                replace(
                    unit,
                    encoding=unit.encoding.merged(**{name: option, "detail": detail}),
                    tests=(*unit.tests, (test, passes, name in STYLES and is_field(option))),
                )
            )
        ]
    return [unit]


class _Composite:
    """Each part is a unit that aggregates the rows in its own way."""

    def __init__(self, unit: Unit, props: Chain) -> None:
        self.unit, self.props = unit, props
        self.value = self._continuous_field()
        self.axis = self.value.channel
        self.value.part.skip("aggregate")

    def _continuous_field(self) -> Field:
        unit, encoding = self.unit, self.unit.encoding
        fields = {}
        for name in "yx":
            if is_field(given := encoding[name]):
                plain = given.members.get("aggregate", given).value == unit.kind
                given = given.without("aggregate") if plain else given
                fields[name] = read_field(name, given, unit.table, unit.repeated)
        ranged = [n for n in fields if f"{n}2" in encoding or f"{n}Error" in encoding]
        measures = [name for name, found in fields.items() if found.is_measure]
        dates = [name for name, found in fields.items() if found.type == "temporal"]
        asked = {"vertical": "y", "horizontal": "x"}.get(self.props["orient"].text(""))
        if not (choices := ranged or measures or dates):
            raise encoding.refusal(f"a `{unit.kind}` needs numbers or dates on x or y")
        return fields[asked if asked and asked in choices else choices[0]]

    def _part(
        self,
        name: str,
        kind: str,
        ends: list[dict[str, Any]],
        prepare: Prepare | None = None,
        coloured: bool = True,
        **usual: Any,
    ) -> list[Unit]:
        """`ends` say what the mark's position, and its other end, take from the rows."""
        given = [part[name] for part in self.props]
        if not self.props[name] and (self.props[name].given or name != "outliers"):
            return []
        unit, axis = self.unit, self.axis
        inherited = ("opacity", "clip", "invalid", *(["color"] if coloured else []))
        passed = unit.mark.made({key: unit.mark[key] for key in inherited if key in unit.mark})
        mark = unit.mark.made(usual).merged(*reversed(given[1:]), passed, given[0], type=kind)
        dropped = [f"{axis}{more}" for more in ("2", "Error", "Error2")] + ["tooltip"]
        dropped += [] if kind in ("bar", "tick", "rule") and coloured else ["size"]
        dropped += [] if coloured else COLORS
        hidden = [unit.encoding[key] for key in dropped if key in (*COLORS, "size")]
        detail = [*unit.encoding["detail"].each(), *filter(is_field, hidden)]
        own = self.value.part.without("aggregate")
        first = own.made({"title": self.value.name}).merged(own, stack=None, **ends[0])
        channels = dict(zip((axis, f"{axis}2"), (first, *ends[1:]), strict=False))
        encoding = unit.encoding.without(*dropped).merged(detail=detail, **channels)
        return [replace(unit, mark=mark, encoding=encoding, prepare=prepare, measured=axis)]

    def _of(self, operation: str, name: str | None = None) -> dict[str, Any]:
        field = (name or self.value.name).translate({ord(c): f"\\{c}" for c in "\\.["})
        return {"aggregate": operation, "field": field}

    def _tick(self, **more: Any) -> dict[str, Any]:
        return {"orient": "horizontal" if self.axis == "y" else "vertical", **more}

    def box_plot(self) -> list[Unit]:
        extent, size = self.props["extent"], self.props["size"]
        low, high, inside, units = self._of("min"), self._of("max"), None, []
        q1, q3 = self._of("q1"), self._of("q3")
        if extent.value != "min-max":
            inside, outside = (self._fenced(extent.number(), keep) for keep in (True, False))
            units += self._part("outliers", "point", [{}], outside)
            q1, q3 = (self._of("min", name) for name in self._quartile_names())
        for ends in ([low, q1], [q3, high]):
            units += self._part("rule", "rule", ends, inside, coloured=False)
        for end in (low, high):
            cap = self._tick(color="black", opacity=1)
            units += self._part("ticks", "tick", [end], inside, coloured=False, **cap)
        orient = "vertical" if self.axis == "y" else "horizontal"
        units += self._part(
            "box", "bar", [self._of("q1"), self._of("q3")], size=size, orient=orient
        )
        middle = self._tick(size=self.unit.encoding["size"].members.get("value", size), opacity=0.7)
        median = self._part(
            "median", "tick", [self._of("median")], self._quartiles, False, **middle
        )
        return units + [self._seen_on_flat_box(unit) for unit in median]

    def _seen_on_flat_box(self, median: Unit) -> Unit:
        """A white median would hide a box that has no length."""
        color = self.unit.encoding["color"].members.get("value", self.props["color"])
        test = {"test": "datum['min_box_length'] <= 0", "value": color}
        length = {"aggregate": "min", "field": "box_length"}
        detail = [*median.encoding["detail"].each(), length]
        chosen = {"condition": test, "value": median.mark["color"]}
        return replace(median, encoding=median.encoding.merged(color=chosen, detail=detail))

    def _quartiles(self, table: Table, keys: list[str]) -> Table:
        q1, q3 = (aggregated(q, table.term(self.value.name)).expr for q in ("q1", "q3"))
        length = {"box_length": Term(b.minus(q3, q1))}
        return table.window(self.unit.mark, keys, length, ALL_ROWS)

    def _quartile_names(self) -> list[str]:
        return [self.unit.table.fresh(f"{end}_box") for end in ("lower", "upper")]

    def _fenced(self, reach: float, inside: bool) -> Prepare:
        def prepare(table: Table, keys: list[str]) -> Table:
            at, value, names = self.unit.mark, table.term(self.value.name), self._quartile_names()
            quartiles = {n: aggregated(q, value) for n, q in zip(names, ("q1", "q3"), strict=True)}
            table = table.window(at, keys, quartiles, ALL_ROWS)
            q1, q3 = (t.as_number(table.term(name)) for name in names)
            x, spread = t.as_number(value), b.times(reach, b.minus(q3, q1))
            low, high = b.minus(q1, spread), b.plus(q3, spread)
            if inside:
                return table.where(at, t.joined("and", [_is(x, ">=", low), _is(x, "<=", high)]))
            return table.where(at, t.joined("or", [_is(x, "<", low), _is(x, ">", high)]))

        return prepare

    def error_marks(self) -> list[Unit]:
        ends, prepare = self._error_ends()
        props, units = self.props, []
        if self.unit.kind == "errorbar":
            thickness, size = props["thickness"], props["size"]
            cap = self._tick(thickness=thickness, size=size, opacity=0.7)
            for end in ends:
                units += self._part("ticks", "tick", [end], prepare, **cap)
            return units + self._part("rule", "rule", ends, prepare, size=thickness)
        flat = not is_field(self.unit.encoding[ACROSS[self.axis]])
        curve: dict[str, Any] = {} if flat else {"interpolate": props["interpolate"]}
        units += self._part("band", "rect" if flat else "area", ends, prepare, **curve)
        for end in ends:
            units += self._part("borders", "rule" if flat else "line", [end], prepare, **curve)
        return units

    def _error_ends(self) -> tuple[list[dict[str, Any]], Prepare | None]:
        unit, at, name = self.unit, self.unit.mark, self.value.name
        second, error = (unit.encoding[f"{self.axis}{more}"] for more in ("2", "Error"))
        if second:
            return [{"aggregate": self.value.part["aggregate"]}, dict(second.members)], None
        names = [unit.table.fresh(f"{end}_{name}") for end in ("lower", "upper")]
        if error:
            below = unit.encoding[f"{self.axis}Error2"]
            up, down = (self._column(part) for part in (error, below or error))
            centre = unit.table.ref(name)
            ends = b.plus(centre, down) if below else b.minus(centre, down), b.plus(centre, up)
            added = dict(zip(names, map(Term, ends), strict=True))
            plain = [{"field": self._of("", end)["field"]} for end in names]
            return plain, lambda table, _: table.derive(at, added)
        middle = self.props["center"].word(("mean", "median"), "")
        usual = "iqr" if middle == "median" else "stderr"
        extent = self.props["extent"].word(("stderr", "stdev", *_INTERVALS), usual)
        if extent in _INTERVALS:
            return [self._of(operation) for operation in _INTERVALS[extent]], None
        value = unit.table.term(name)
        centre_of, spread = (aggregated(op, value).expr for op in (middle or "mean", extent))
        ends = b.minus(centre_of, spread), b.plus(centre_of, spread)
        added = dict(zip(names, map(Term, ends), strict=True))
        windowed = [self._of("min", end) for end in names]
        return windowed, lambda table, keys: table.window(at, keys, added, ALL_ROWS)

    def _column(self, part: JsonNode) -> s.Expr:
        part.skip("type", "title")
        table = self.unit.table
        return table.ref(table.find(part.need("field"), "number"))


def _is(left: s.Expr, operator: str, right: s.Expr) -> s.Expr:
    return b.binary(operator, left, right)
