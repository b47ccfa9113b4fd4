"""Removes the columns that nothing reads, and the steps that only made those."""

from collections import defaultdict
from collections.abc import Iterable

from transpile.ir import tables as t
from transpile.ir.expr import Scaled, ScaleInfo
from transpile.ir.nodes import Axis, Chart, Node
from transpile.ir.scales import Categories, Extent, Scale
from transpile.ir.schema import added_columns
from transpile.ir.walk import children_of, columns_in, descendants

Needs = defaultdict[str, set[str]]


def prune_columns(chart: Chart) -> Chart:
    pruner = _Pruner(chart)
    pruner.read_by(chart.children, None, set())
    for choice in chart.choices:
        pruner.needs[choice.table] |= pruner.reads(choice)
    definitions = [pruner.pruned(definition) for definition in reversed(chart.definitions)]
    return chart.replace(definitions=tuple(reversed(definitions)))


class _Pruner:
    """Goes from the last definition to the first, so each table knows all its readers."""

    def __init__(self, chart: Chart) -> None:
        self.needs: Needs = defaultdict(set)
        self.scale_keys = {d.name: d.keys for d in chart.definitions if isinstance(d, Scale)}

    def reads(self, value: object) -> set[str]:
        names = {column.name for column in columns_in(value)}
        for part in descendants(value, into_nodes=False):
            if isinstance(part, Scaled | ScaleInfo | Axis):
                names.update(key.name for key in self.scale_keys[part.scale])
        return names

    def read_by(self, nodes: Iterable[Node], table: str | None, keys: set[str]) -> None:
        for node in nodes:
            own = node.table or table
            if own is not None:
                self.needs[own] |= self.reads(node) | keys
            self.read_by(children_of(node), own, keys | {k.name for k in getattr(node, "keys", ())})

    def pruned(self, definition: t.Definition) -> t.Definition:
        if isinstance(definition, t.Table):
            return self._table(definition)
        if isinstance(definition, t.Summary):
            self.needs[definition.table] |= self.reads(definition.measure)
        elif isinstance(definition, Scale) and definition.copies:
            self.needs[definition.copies] |= self.reads(definition)
        elif isinstance(definition, Extent | Categories):
            only = definition.only if isinstance(definition, Categories) else ()
            for part in (*definition.parts, *only):
                keyed = part in only or isinstance(definition, Extent)
                self.needs[part.table] |= self.reads((part, definition.keys if keyed else ()))
        return definition

    def _table(self, table: t.Table) -> t.Table:
        needed, steps = set(self.needs[table.name]), list[t.Step]()
        for whole_step in reversed(table.steps):
            if (step := _narrowed(whole_step, needed)) is None:
                continue
            steps.insert(0, step)
            needed = set() if isinstance(step, t.Aggregate) else needed - added_columns(step).keys()
            if isinstance(step, t.Join):
                self.needs[step.table] |= {column.name for _, column in (*step.on, *step.take)}
                needed |= {column.name for column, _ in step.on}
            else:
                needed |= self.reads(step)
        source = table.source
        if isinstance(source, t.From):
            self.needs[source.table] |= needed
        elif isinstance(source, t.Union):
            for name in source.tables:
                self.needs[name] |= self.reads(source)
        elif isinstance(source, t.Input):
            kept = [place for place, field in enumerate(source.fields) if field.name in needed]
            fields, cells = (
                tuple(whole[place] for place in kept) for whole in (source.fields, source.cells)
            )
            source = source.replace(fields=fields, cells=cells)
        return table.replace(source=source, steps=tuple(steps))


def _narrowed(step: t.Step, needed: set[str]) -> t.Step | None:
    if isinstance(step, t.Aggregate | t.Window):
        step = step.replace(measures=tuple(m for m in step.measures if m.name in needed))
    elif isinstance(step, t.Join):
        step = step.replace(take=tuple(pair for pair in step.take if pair[0] in needed))
    only_adds = isinstance(
        step, t.Derive | t.Window | t.Enumerate | t.Stack | t.Join | t.Pack | t.Place
    )
    return None if only_adds and not needed & added_columns(step).keys() else step
