"""Writes out the tests of selections, once it is known which of those can be made."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from transpile.frontends import terms as t
from transpile.frontends.vegalite.predicates import SelectionTest
from transpile.frontends.vegalite.ranges import Settings
from transpile.frontends.vegalite.scales import Scale
from transpile.frontends.vegalite.selects import Select, Selects, has_column, names_in
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, walk


def with_tests(chart: s.Block, selects: Selects) -> s.Block:
    if not any(isinstance(node, SelectionTest) for node in walk([chart])):
        return chart
    writer = _Writer(selects)
    return replace(chart, items=tuple(map(writer.item, chart.items)))


def _selected(select: Select, empty: bool = True) -> s.Expr:
    return b.call("selected", b.name(select.name), **({} if empty else {"empty": False}))


class _Writer:
    def __init__(self, selects: Selects) -> None:
        self.selects = selects
        self.derived: dict[str, set[str]] = {}

    def item(self, item: s.Item) -> s.Item:
        return self._data(item) if isinstance(item, s.Data) else rewrite(item, self._of_mark)

    def _of_mark(self, test: s.Node) -> s.Expr | None:
        if not isinstance(test, SelectionTest):
            return None
        layer = next((each for each in self.selects.layers if each.table is test.table), None)
        return self._test(test, lambda _, n: has_column(layer, n) if layer else n in test.table)

    def _data(self, data: s.Data) -> s.Data:
        """Rows that lack a mark's bins or time units get them, to be tested by those."""
        derived = set(self.derived.get(getattr(data.source, "name", ""), ()))
        steps: list[s.Call] = []
        for step in data.steps:
            written = rewrite(step, partial(self._of_rows, derived, steps))
            steps.append(written)
            if step.function == "group":
                derived &= set(names_in(a.value for a in step.arguments if not a.name))
            derived |= {a.name for a in step.arguments if a.name and step.function == "derive"}
        self.derived[data.name] = derived
        return replace(data, steps=tuple(steps))

    def _of_rows(self, derived: set[str], steps: list[s.Call], test: s.Node) -> s.Expr | None:
        if not isinstance(test, SelectionTest):
            return None

        def gets(select: Select, name: str) -> bool:
            if name in test.table or name in derived:
                return True
            recipe = select.recipes.get(name)
            if recipe is None or not all(each in test.table for each in names_in([recipe])):
                return False
            steps.append(test.part.locate(b.call("derive", **{name: recipe})))
            derived.add(name)
            return True

        return self._test(test, gets)

    def _test(self, test: SelectionTest, has: Callable[[Select, str], bool]) -> s.Expr:
        return test.part.locate(self._spelled(test, has))

    def _spelled(self, test: SelectionTest, has: Callable[[Select, str], bool]) -> s.Expr:
        selects = self.selects.made.get(test.name)
        if selects is None:
            test.part.warn(f"there is no param `{test.name}`")
        elif any(param["name"].value == test.name for param in self.selects.zoomed):
            test.part.warn("rows cannot be tested by a zoom; this holds as if there were none")
        for select in selects or ():
            if lacking := [name for name in names_in(select.by) if not has(select, name)]:
                test.part.warn(f"these rows lack `{lacking[0]}`, so `{test.name}` leaves them be")
                return b.lift(test.empty)
        if not selects:
            return b.lift(test.empty)
        if len(selects) == 1:
            return _selected(selects[0], test.empty)
        in_all = t.joined("and", map(_selected, selects))
        in_one = t.joined("or", (_selected(select, False) for select in selects))
        if self.selects.unites(test.name):
            return b.binary("or", in_one, in_all) if test.empty else in_one
        return in_all if test.empty else b.binary("and", in_one, in_all)


def followed_domain(scale: Scale, selects: Selects) -> Settings:
    """For `domain: {param}`: the extent of the rows in a brush, or of all while there is none."""
    if "param" not in (given := scale.options["domain"]):
        return {}
    made = selects.made.get(given["param"].text(""), [])
    given.skip("encoding", "field")
    brushed = [
        (select, found)
        for select in made
        for found in (select.layer.fields[axis] for axis in select.channels)
        if given["encoding"].value == found.channel
        or given["field"].value == found.name
        or not (given["encoding"] or given["field"])
    ]
    kind = scale.first.field.term(scale.first.layer.table).kind
    brushed = [pair for pair in brushed if pair[1].term(pair[0].layer.table).kind == kind]
    if not brushed or len(made) > 1 or scale.discrete or scale.rises or scale.home.free:
        given.warn("this domain does not follow the selection; it is taken from the rows")
        return {}
    (select, found), ends = brushed[0], scale.extent()
    table = select.layer.table
    test = SelectionTest(given["param"].text(), False, given, table)
    rows = {"from": selects.tables.name(table.where(given, test), f"{select.name}_rows")}
    if scale.includes_zero():
        ends = [t.folded(end, [ends[n], b.number(0)]) for n, end in enumerate(("min", "max"))]
    inside = (b.call(end, table.ref(found.column), **rows) for end in ("min", "max"))
    return {"domain": [b.call("coalesce", *pair) for pair in zip(inside, ends, strict=True)]}
