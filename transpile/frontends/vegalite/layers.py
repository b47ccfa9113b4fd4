"""Takes a unit's rows as far as its mark needs them: binned, aggregated, imputed and stacked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from transpile.core.diagnostics import suggest
from transpile.frontends import terms as t
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.aggregates import aggregated
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.fields import Field, is_field, label_of, read_field, with_columns
from transpile.frontends.vegalite.invalid import continuous, narrow_domains, with_nulls_shown
from transpile.frontends.vegalite.parts import JsonNode
from transpile.frontends.vegalite.predicates import predicate, tests_selection
from transpile.frontends.vegalite.sorting import (
    ASCENDING,
    DESCENDING,
    UNSORTED,
    listed_values,
    read_sort,
)
from transpile.frontends.vegalite.statistics import imputed
from transpile.frontends.vegalite.tables import ALL_ROWS, field_name
from transpile.frontends.vegalite.units import (
    ACROSS,
    COLORS,
    OFFSET_CHANNELS,
    PATHS,
    POSITIONS,
    SCALED,
    STYLES,
    Stack,
    Unit,
    orientation,
    stacking,
)
from transpile.frontends.vegalite.windows import Order, at_extreme, descends, first_of, stacked
from transpile.spec import build as b
from transpile.spec import tree as s

_ENDS = tuple(f"{name}2" for name in POSITIONS)
_LISTS = ("detail", "order", "tooltip")
_SCALE_CALL = re.compile(r"""\s*scale\(\s*["'](\w+)["']\s*,(.*)\)\s*""", re.DOTALL)
_REAGGREGATED = {"sum": "sum", "count": "sum", "min": "min", "max": "max"}


def _scaled_values_as_data(encoding: JsonNode) -> JsonNode:
    """`{"value": {"expr": "scale('x', a)"}}` on x says what a `datum` does."""
    data = {}
    for name, given in encoding.members.items():
        source = given.members.get("value", given).members.get("expr")
        found = _SCALE_CALL.fullmatch(source.value) if source and source.is_text else None
        if source and found and found[1] == name.removesuffix("2"):
            data[name] = source.made({"datum": {"expr": found[2]}})
    return encoding.merged(**data) if data else encoding


def _with_offsets(units: Sequence[Unit]) -> list[Unit]:
    return [unit for unit in units if any(name in unit.encoding for name in OFFSET_CHANNELS)]


def _lists_colors(unit: Unit) -> bool:
    """Vega-Lite sorts an offset by the `domain` of its colours, if all layers have one."""
    channels = unit.encoding.members
    color = channels.get("fill") or channels.get("color")
    if not color or not is_field(color) or "order" in channels:
        return False
    return color["type"].value == "nominal" and color["scale"]["domain"].is_list


class EncodedUnit:
    """`fields` has one field a channel; `lists` has those of detail, order and tooltip.

    The language stacks bars, areas and arcs itself, in the order of `pile_order`. Other stacks are
    steps, which leave their results in the columns `stack_ends`.
    """

    def __init__(self, unit: Unit, config: Config, plot: Sequence[Unit]) -> None:
        self.unit, self.config, self.kind, self.part = unit, config, unit.kind, unit.part
        self.encoding, self.table = _scaled_values_as_data(unit.encoding), unit.table
        self.props = config.mark(unit.mark, self.kind)
        self.props.skip("point", "line")
        self.fields: dict[str, Field] = {}
        self.lists: dict[str, list[Field]] = {name: [] for name in _LISTS}
        self.stack_ends: list[str] = []
        self.pile_order: s.Expr | None = None
        self.path_order: s.Expr | None = None
        self.offsets_alone: set[str] = set()
        self.order_steps: list[s.Call] = []
        self.null_filter: s.Call | None = None
        self.shown_if: list[s.Expr] = []
        self._read_fields()
        ends = {name for name in _ENDS if self.encoding[name] or self.props[name].given}
        self.rising = orientation(self.kind, self.fields, ends, self.props)
        self.stack = stacking(self.kind, self.fields, ends, self.rising)
        self._aggregate(self._orders())
        self._impute()
        self._handle_invalid()
        self._label_bins()
        self._put_missing_first()
        self._order_offsets(all(map(_lists_colors, _with_offsets(plot))))
        self._stack()
        self._apply_tests()

    def _apply_tests(self) -> None:
        """Rows that a selection hides stay in the table, or a scale's colours would shift."""
        for test, passes, encodes in self.unit.tests:
            holds = predicate(test, self.table)
            holds = holds if passes else t.negation(holds)
            if encodes and tests_selection(holds):
                self.shown_if.append(holds)
            else:
                self.table = self.table.where(test, holds)

    def __iter__(self) -> Iterator[Field]:
        return iter([*self.fields.values(), *(f for found in self.lists.values() for f in found)])

    @property
    def aggregates(self) -> bool:
        return any(found.aggregate for found in self)

    def ref(self, found: Field) -> s.Expr:
        return found.term(self.table).expr

    def _read_fields(self) -> None:
        encoding, repeated = self.encoding, self.unit.repeated
        self._add_absent_members()
        # Steps that come from a composite mark may add the columns that its fields name.
        table = self.unit.prepare(self.table, []) if self.unit.prepare else self.table
        for name in (*SCALED, *_ENDS, "text", "url"):
            if is_field(given := encoding.members.get(name, encoding.made({}))):
                like = self.fields.get(name[:-1]) if name in _ENDS else None
                self.fields[name] = read_field(name, encoding[name], table, repeated, like)
                given.skip("stack")
        for name in _LISTS:
            for given in encoding[name].each():
                if is_field(given) and "datum" not in given:
                    self.lists[name].append(read_field(name, given, table, repeated))
        for name in "xy":
            if f"{name}Offset" in self.fields and name not in self.fields:
                self.fields[name] = self.fields.pop(f"{name}Offset")
                self.offsets_alone.add(name)
        late = [found for found in self if found.name and found.name not in self.table]
        # Layers bin the rows before their own filters, so that their bins agree.
        steps, filters = self.table.steps, self.unit.own_filters
        self.table = replace(self.table, steps=steps[: len(steps) - filters])
        for found in self:
            if found not in late:
                self.table = with_columns(found, self.table, self._needs_end(found))
        self.table = replace(self.table, steps=(*self.table.steps, *steps[len(steps) - filters :]))
        if self.unit.prepare:
            self.table = self.unit.prepare(self.table, self._keys(but=self.unit.measured))
        for found in late:
            self.table = with_columns(found, self.table)

    def _add_absent_members(self) -> None:
        """Nested objects often differ from row to row, so a member that none has is missing."""
        for channel in self.encoding.members.values():
            for given in channel.each():
                part = given.members.get("field")
                name = field_name(part) if part and part.is_text else ""
                if part and "." in name and name not in self.table:
                    part.warn(f"no row has `{name}`{suggest(name, self.table.columns)}")
                    nothing = Term(b.call("number", s.Nothing()), "number", gappy=True)
                    self.table = self.table.derive(part, {name: nothing})

    def _needs_end(self, found: Field) -> bool:
        name = found.channel
        if name not in ("x", "y") or found.discrete or f"{name}2" in self.fields:
            return False
        placed = found.part["bandPosition"] or self.props["timeUnitBandPosition"]
        return (
            self.kind in ("bar", "rect", "tick") or f"{name}Offset" in self.fields or bool(placed)
        )

    def _keys(self, but: str = "") -> list[str]:
        plain = (f for f in self if not f.aggregate and f.channel.removesuffix("2") != but)
        return list(dict.fromkeys(name for f in plain for name in (f.column, f.end) if name))

    def _orders(self) -> dict[str, Term]:
        """Sets each field's order. What that takes from rows that get aggregated is returned."""
        carried: dict[str, Term] = {}
        summed = self.fields[self.stack.channel].name if self.stack else ""
        for found in self.fields.values():
            if found.channel not in SCALED or found.datum:
                continue
            order = read_sort(found, self.table, self.fields, self.unit.repeated, summed)
            if isinstance(order, s.Expr):
                found.order = order
                continue
            found.row_order = order.signed(order.term(self.table).expr)
            if not self.aggregates:
                found.order = found.row_order
            elif same := self._measured_alike(found, order.operation, order.name):
                again = _REAGGREGATED.get(order.operation, "first")
                found.order = order.signed(b.call(again, self.table.ref(self._result_name(same))))
            else:
                name, table = self.table.fresh(f"{found.column}_order"), self.table
                across = table if self.unit.homes[found.channel].free else replace(table, facets=())
                totals = across.window(
                    found.part, [found.column], {name: order.term(table)}, ALL_ROWS
                )
                self.table = replace(totals, facets=table.facets)
                self.order_steps.append(totals.steps[-1])
                carried[name] = first_of(self.table.term(name))
                found.order = order.signed(carried[name].expr)
        return carried

    def _measured_alike(self, found: Field, operation: str, name: str) -> Field | None:
        """A field whose results can give that aggregate of each of `found`'s categories."""
        if operation not in _REAGGREGATED and [*self.table.facets, *self._keys()] != [found.column]:
            return None
        alike = (f for f in self if f.aggregate == operation and (not f.name or f.name == name))
        return next(alike, None)

    def _result_name(self, found: Field) -> str:
        """As in Vega-Lite, because tests may name it."""
        if found.aggregate == "count":
            wish = "__count" if "__count" in self.part.reading.places.text else "count"
        else:
            wish = f"{found.aggregate}_{found.name}"
        return wish if wish not in (*self._keys(), *self.table.facets) else f"{wish}_2"

    def _aggregate(self, carried: dict[str, Term]) -> None:
        if not self.aggregates:
            return
        keys, results = self._keys(), {}
        for found in (found for found in self if found.aggregate):
            name = self._result_name(found)
            if found.extreme_of:
                largest, wanted = found.aggregate == "argmax", {name: found.column}
                self.table = at_extreme(
                    found.part, self.table, keys, found.extreme_of, largest, wanted
                )
                results[name] = first_of(self.table.term(name))
            else:
                results[name] = aggregated(str(found.aggregate), self.table.term(found.column))
            found.column = name
        self.table = self.table.group(self.part, keys, {**results, **carried})

    def series(self) -> list[str]:
        """The columns that tell one line or area from another."""
        names = [
            name for name in STYLES if name != "shape" and (name, self.kind) != ("size", "trail")
        ]
        found = [*(self.fields[n] for n in names if n in self.fields), *self.lists["detail"]]
        return list(dict.fromkeys(f.column for f in found if f.column and not f.aggregate))

    def _impute(self) -> None:
        for name in "xy":
            found, along = self.fields.get(name), self.fields.get(ACROSS[name])
            if found and along and found.part["impute"] and found.column and along.column:
                options = found.part["impute"]
                self.table = imputed(options, self.table, found.column, along.column, self.series())

    def _handle_invalid(self) -> None:
        mode = self.props["invalid"]
        stand_ins, path = self.config.scale["invalid"], self.kind in PATHS
        self.table = with_nulls_shown(self.table, self.fields, mode, stand_ins, self.unit)
        checked = continuous(self.fields)
        breaks = path and mode.value != "filter"
        # Vega-Lite's domains heed the mode in `config` only.
        for_domains = None if "invalid" in self.unit.mark else mode.value
        placed = [found for found in checked if found.channel[0] in "xy"]
        if for_domains == "break-paths-show-domains":
            checked = [found for found in checked if found not in placed]
        elif for_domains == "break-paths-filter-domains" and path:
            narrow_domains(self.table, placed)
        needed = [found.column for found in checked if found.channel not in stand_ins]
        if (whole := self.table.complete(self.part, [] if breaks else needed)) is not self.table:
            self.table, self.null_filter = whole, whole.steps[-1]

    def _label_bins(self) -> None:
        """As categories, bins are known by both ends."""
        for found in self.fields.values():
            if found.bins and (found.discrete or found.channel in COLORS):
                name, start = self.table.fresh(f"{found.name}_range"), self.ref(found)
                label = label_of(found, self.table, found.part.made(None))
                self.table = self.table.derive(found.part, {name: Term(label, "text")})
                usual = {ASCENDING: start, DESCENDING: s.Unary("-", start), UNSORTED: UNSORTED}
                found.order = usual.get(found.order or ASCENDING, found.order)
                found.column, found.end, found.type = name, "", "ordinal"

    def _put_missing_first(self) -> None:
        for found in self.fields.values():
            if found.discrete and found.column and isinstance(order := found.order, s.Name):
                name = found.column if order in (ASCENDING, DESCENDING) else order.name
                if not isinstance(key := self.table.missing_first(name), s.Name):
                    found.order = s.Unary("-", key) if order == DESCENDING else key

    def _order_offsets(self, by_colors: bool) -> None:
        """`dodge` takes categories as they come, or in the order of their colours."""
        for name in OFFSET_CHANNELS:
            found = self.fields.get(name)
            if found is None or found.datum or not found.discrete:
                continue
            color = self.fields.get("fill") or self.fields.get("color")
            if by_colors and color and not found.part["sort"]:
                listed = listed_values(color, color.part["scale"]["domain"].items(), self.table)
                same = color.column == found.column
                found.order = b.call("place", self.ref(found), listed) if same else UNSORTED
            colors = [self.fields[channel] for channel in COLORS if channel in self.fields]
            alike = [color for color in colors if color.column == found.column]
            if alike and alike[0].order == found.order and "domain" not in alike[0].part["scale"]:
                continue
            value, order = found.term(self.table), found.order or ASCENDING
            if order in (ASCENDING, DESCENDING):
                self.table = self.table.sort(found.part, [(value.expr, order == DESCENDING)])
            elif order != UNSORTED:
                down = isinstance(order, s.Unary)
                rank, key = self.table.fresh("offset_order"), getattr(order, "operand", order)
                whole = replace(self.table, facets=())
                ranked = whole.window(found.part, [found.column], {rank: Term(key)}, ALL_ROWS)
                ranked = replace(ranked, facets=self.table.facets)
                self.table = ranked.sort(found.part, [(ranked.ref(rank), down)])
            if alike:
                found.column = self.table.fresh(f"{found.column}_offset")
                self.table = self.table.derive(found.part, {found.column: value})

    def line_order(self) -> Order:
        order = self.lists["order"]
        return [(self.table.ref(f.column), descends(f.part["sort"])) for f in order]

    def _pile_order(self, across: list[str]) -> Order:
        assert self.stack is not None
        if order := self.line_order():
            return order
        found = [*(self.fields[n] for n in STYLES if n in self.fields), *self.lists["detail"]]
        same = (*across, *self.table.facets)
        names = dict.fromkeys(f.column for f in found if f.column and f.column not in same)
        asked = self.encoding["order"]
        down = descends(asked["sort"]) if "sort" in asked else self.stack.channel == "y"
        values: dict[str, s.Expr] = {name: self.table.ref(name) for name in names}
        for color in (self.fields[name] for name in COLORS if name in self.fields):
            lists = [p for p in (color.part["scale"]["domain"], color.part["sort"]) if p.is_list]
            if any(name in self.fields for name in OFFSET_CHANNELS):  # The domain sorts those.
                lists = [p for p in lists if p is color.part["sort"]]
            if color.column in values and color.discrete and lists:
                listed = listed_values(color, lists[0].items(), self.table)
                values = {color.column: b.call("place", values[color.column], listed)}
        return [(value, down) for value in values.values()]

    def _stack(self) -> None:
        if (stack := self.stack) is None:
            return
        other = ACROSS[stack.channel]
        places = [self.fields[n] for n in (other, f"{other}Offset") if n in self.fields]
        polar = stack.channel in ("theta", "radius")
        across = [f.column for f in places if f.column and not (polar and f.is_measure)]
        order, at = self._pile_order(across), self.fields[stack.channel].part
        self._warn_of_odd_stacks(stack, places)
        lying = self.kind == "area" and stack.channel == "x"
        own = self.kind in ("bar", "area", "arc") and stack.offset != "center"
        # Rows without a place are still here only if they are to count in the domain.
        placeless = (f for f in places if f.column and self.table.column(f.column).gappy)
        counted = any(self.kind == "area" or not f.discrete for f in placeless)
        own = own and (self.config.plain or not counted)
        own = own and not (at["scale"].members.get("clamp") or self._shifted())
        if own and not lying and not self.unit.tests:
            self.pile_order = self.single_key(order, "pile_order")
            return
        value = self.fields[stack.channel].column
        if self.kind in PATHS and across and self.series():
            self.table = imputed(at.made({}), self.table, value, across[0], self.series())
        self.stack_ends = [self.table.fresh(f"{value}_{end}") for end in ("start", "end")]
        self.table = self.table.sort(at, order)
        self.table = stacked(at, self.table, value, across, stack.offset, self.stack_ends)

    def _warn_of_odd_stacks(self, stack: Stack, places: list[Field]) -> None:
        found = self.fields[stack.channel]
        cells = self.unit.table.column(found.name).cells
        if stack.offset == "normalize" and any(isinstance(c, float) and c < 0 for c in cells):
            found.part.warn("negative shares are stacked below zero; Vega-Lite stacks them above")
        if stack.channel == "theta" and any(
            f.is_measure and f.column != found.column for f in places
        ):
            found.part.warn("the slices are stacked; Vega-Lite starts each radius again from zero")

    def _shifted(self) -> bool:
        """Whether an offset is a shift, which unlike `dodge` does not keep stacks apart."""
        offsets = (self.fields[name] for name in OFFSET_CHANNELS if name in self.fields)
        return any(f.datum or not f.discrete or "domain" in f.part["scale"] for f in offsets)

    def single_key(self, order: Order, wish: str) -> s.Expr | None:
        """One value that sorts as several do."""
        if len(order) > 1:
            self.table, name = self.table.sort(self.part, order).numbered(self.part, wish)
            return self.table.ref(name)
        return next((s.Unary("-", value) if down else value for value, down in order), None)
