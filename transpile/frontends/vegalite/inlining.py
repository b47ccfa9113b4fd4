"""Moves the steps that a unit's encodings took back into those encodings: `y ~ sum(a)`."""

from dataclasses import field, replace

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.vegalite.layers import EncodedUnit
from transpile.frontends.vegalite.tables import Table
from transpile.frontends.vegalite.units import PATHS, POSITIONS
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, walk

# A mark groups its rows by these, and by any column that stands outside them.
_GROUPING = ("bin", "bin_end", "year", "month", "day", "weekday", "hour", "minute", "second")
_SYMBOLS = ("point", "circle", "square")


@dataclass
class Inlined:
    """A mark reads `table`, with `values` for the columns that the later steps would have made.

    It keeps the rows that have all of `needed`. `orders` replace those that sort aggregated rows.
    """

    table: Table
    values: dict[str, s.Expr] = field(default_factory=dict)
    needed: list[str] = field(default_factory=list)
    orders: dict[s.Expr, s.Expr] = field(default_factory=dict)

    def expr(self, value: s.Expr) -> s.Expr:
        def change(node: s.Node) -> s.Node | None:
            if isinstance(node, s.Call) and any(a.name == "from" for a in node.arguments):
                return node
            if isinstance(node, s.Name) and node == self.table.ref(node.name):
                return self.values.get(node.name)
            return None

        return _whole_bins(rewrite(value, change)) if self.values else value

    def block(self, block: s.Block) -> s.Block:
        known = catalog.BLOCKS[block.kind].properties
        items = [
            self._property(item, known[item.name]) if isinstance(item, s.Property) else item
            for item in block.items
        ]
        if block.kind == "rect":  # It fills its bin.
            starts = [i for i in items if isinstance(i, s.Property) and i.name in ("x", "y")]
            ends = [b.encoding(f"{start.name}2", _end_of(start.value)) for start in starts]
            items = [item for item in items if item not in ends]
        if self.needed:
            tests = (t.negation(b.call("missing", self.table.ref(name))) for name in self.needed)
            items.insert(1, b.setting("where", self.expr(t.joined("and", tests))))
        return replace(block, items=tuple(items))

    def _property(self, item: s.Property, info: catalog.PropertyInfo) -> s.Property:
        if item.name == "from" or (info.keywords and not item.encoded):
            return item
        options = (self._sort(each) if each.name == "sort" else each for each in item.options)
        return replace(item, value=self.expr(item.value), options=tuple(options))

    def _sort(self, option: s.Property) -> s.Property:
        return replace(option, value=self.expr(self.orders.get(option.value, option.value)))


def inlined(layer: EncodedUnit) -> Inlined:
    """Takes steps off the end of its table for as long as the mark can do their work."""
    steps, result = list(layer.table.steps), Inlined(layer.table)
    if not layer.config.plain or not list(layer) or layer.shown_if:
        return result
    grouped = False
    while steps and steps[-1] not in layer.unit.table.steps:
        step = steps[-1]
        made = {a.name: a.value for a in step.arguments if a.name}
        if step is layer.null_filter and (needed := _needed(layer, step)) is not None:
            result.needed = needed
        elif step.function == "group" and not grouped and _groups_alike(layer, step):
            grouped = True
            result.orders = {f.order: f.row_order for f in layer if f.order and f.row_order}
        elif step.function == "derive" and all(_is_inline(v, grouped) for v in made.values()):
            if (layer.aggregates and not grouped) or made.keys() & layer.unit.table.columns.keys():
                break
        elif not (grouped and step in layer.order_steps):
            break
        earlier = Inlined(layer.table, {} if step.function == "window" else made)
        later = {name: earlier.expr(value) for name, value in result.values.items()}
        result.values = earlier.values | later
        steps.pop()
    result.table = replace(layer.table, steps=tuple(steps))
    return result


def _needed(layer: EncodedUnit, step: s.Call) -> list[str] | None:
    """The language leaves out the rows that have no position or radius. Results need a step."""
    sized = ("size",) if layer.kind in _SYMBOLS else ()
    placed = {f.column for n, f in layer.fields.items() if n.removesuffix("2") in POSITIONS + sized}
    tested = (node.name for node in walk([step]) if isinstance(node, s.Name))
    needed = [name for name in tested if name not in placed or layer.kind in PATHS]
    return None if any(f.aggregate and f.column in needed for f in layer) else needed


def _groups_alike(layer: EncodedUnit, step: s.Call) -> bool:
    """Whether the mark mentions an aggregate, and all that the step groups by."""
    unused = () if layer.kind in _SYMBOLS else ("shape",)
    shown = [found for name, found in layer.fields.items() if name not in unused]
    if layer.kind in PATHS:
        shown += [found for found in layer.lists["detail"] if not found.aggregate]
    else:
        shown += layer.lists["tooltip"]
    if layer.pile_order or layer.path_order:
        shown += layer.lists["order"]
    mentioned = {name for found in shown for name in (found.column, found.end)}
    keys = {a.value.name for a in step.arguments if not a.name and isinstance(a.value, s.Name)}
    return any(f.aggregate for f in shown) and keys <= {*mentioned, *layer.table.facets}


def _is_inline(value: s.Expr, grouped: bool) -> bool:
    """Whether a mark that mentions it tells the same rows apart as one that reads its results."""
    match value:
        case s.Call(function) if function in _GROUPING:
            return isinstance(value.arguments[0].value, s.Name) or not grouped
        case s.Call("date", arguments):
            return all(_is_inline(argument.value, grouped) for argument in arguments)
        case s.Binary("+" | "-" | "*", left, right):
            return _is_inline(left, grouped) and _is_inline(right, grouped)
    return isinstance(value, s.Number | s.Name)


def _end_of(value: s.Expr) -> s.Expr | None:
    if isinstance(value, s.Call) and value.function == "bin":
        return s.Call("bin_end", value.arguments)
    return None


def _whole_bins(value: s.Expr) -> s.Expr:
    """A mark takes the middle of a bin unasked, and a bin of that bin is the same one."""
    match value:
        case s.Binary("+", start, _) if end := _end_of(start):
            return start if value == t.between(start, end, 0.5) else value
        case s.Call("bin", (s.Argument(_, s.Call("bin", inner) as same), *options)):
            return same if list(inner[1:]) == options else value
    return value
