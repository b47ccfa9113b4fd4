"""Tables as arrays of objects. No step changes the rows that it is given."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from transpile.ir import tables as t
from transpile.ir.build import missing_value, number_of
from transpile.ir.expr import Column, Rank
from transpile.ir.scales import Scale
from transpile.ir.walk import columns_in
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import IS_FINITE, IS_NAN, Translator, or_missing
from transpile.targets.d3.inputs import read_input
from transpile.targets.d3.module import RESERVED, Module, camel_case, cell_key
from transpile.targets.d3.syntax import D3, MATH, ROW, UNDEFINED, Arrow, Js, Name, callback
from transpile.targets.guides import Entries, entries_of

_ROWS, _INDEX, _SO_FAR = Name("rows"), Name("i"), Name("soFar")
_TICKED = {"time": "scaleUtc", "log": "scaleLog"}
_CARRIED = ("count", "sum", "mean", "min", "max", "first", "last")


def key_names(columns: Iterable[Column]) -> list[str]:
    return [cell_key(column.name) for column in columns]


def measure_code(measure: t.Measure, rows: Js, translate: Translator) -> Js:
    if measure.value is None:
        return rows.dot("length")
    value, kind = callback(translate(measure.value)), measure.value.type
    match measure.reducer:
        case "count" | "distinct":
            values = rows.call("map", value)
            if not translate.is_present(measure.value):
                values = values.call("filter", IS_FINITE)
            distinct = measure.reducer == "distinct"
            return D3.call("union", values).dot("size") if distinct else values.dot("length")
        case "first" | "last" | "previous" if kind in ("number", "date"):
            return translate.module.helper("firstOf" if measure.reducer == "first" else "lastOf")(
                rows, value
            )
        case "first" | "last" | "previous":
            values = rows.call("map", value)
            return or_missing(
                values.at(0) if measure.reducer == "first" else values.call("at", -1), kind
            )
        case "quantile":
            return D3.call("quantile", rows, 0.5 if measure.p is None else measure.p, value)
    function = "deviation" if measure.reducer == "stdev" else measure.reducer
    return or_missing(D3.call(function, rows, value), measure.type)


def define_table(module: Module, table: t.Table) -> None:
    TableWriter(module, table).write()


class TableWriter:
    """Array methods are chained; a step that is a function starts a statement of its own."""

    def __init__(self, module: Module, table: t.Table, rows: Js | None = None) -> None:
        """`rows` stand in for its source."""
        self.module, self.table = module, table
        self.name = module.name_of(table.name)
        self.translate = Translator(module, table.name)
        self.stages: list[Js] = []
        self.begun = False
        entries = entries_of(table)
        self.steps = entries.steps if entries else table.steps
        self.rows = rows or (self._entries(entries) if entries else self._source(table.source))
        if isinstance(table.source, t.Ticks) and self.steps:
            self._named_rows()

    def write(self) -> None:
        for step in _with_derivations_together(self.steps):
            self.rows = self._derive(step) if isinstance(step, list) else self._step(step)
        self.stages.append(self.rows)
        self._flush("let" if self.stages[1:] else "const")

    def _flush(self, keyword: str) -> None:
        while self.stages:
            value = self.stages.pop(0)
            self.module.body.append(js.Assign(self.name.text, value, "" if self.begun else keyword))
            self.begun = True

    def _named_rows(self) -> Js:
        if not isinstance(self.rows, Name):
            self.stages.append(self.rows)
            self.rows = self.name
        return self.rows

    def _apply(self, helper: str, keys: Iterable[Column], *args: js.Like) -> Js:
        return self.module.helper(helper)(self._named_rows(), key_names(keys), *args)

    def _source(self, source: t.Source) -> Js:
        match source:
            case t.Input():
                return read_input(self.module, source)
            case t.From():
                return self.module.name_of(source.table)
            case t.Union():
                return js.lift([js.spread(self.module.name_of(name)) for name in source.tables])
            case t.Ticks():
                return self._ticks(source, self.module.find(source.scale, Scale))
        return js.lift([js.record({})])

    def _entries(self, entries: Entries) -> Js:
        translate = Translator(self.module)
        if entries.scale:
            values = translate.property_of(entries.scale, "domain")
        else:
            values = D3.call("range", translate(entries.count))
        place = self.module.helper("placeEntries", "entry_x", "entry_y")
        return place(values, translate(entries.plan))

    def _ticks(self, source: t.Ticks, scale: Scale) -> Js:
        translate = Translator(self.module, scale.copies)
        if scale.discrete:
            values = translate.property_of(scale.name, "domain")
        else:
            count = [translate(source.count)] if source.count else []
            ticked = translate.scale(scale.name)
            if scale.name in self.module.plot_scales:  # Plot keeps a scale's ticks to itself.
                factory = _TICKED.get(scale.kind, "scaleLinear")
                ticked = D3.call(factory).call("domain", ticked.dot("domain"))
            values = ticked.call("ticks", *count)
        cells: dict[str, Js] = {key: ROW.dot(key) for key in key_names(scale.keys)}
        cells |= {"value": Name("value"), "index": Name("index")}
        ticks = values.call("map", Arrow("value, index", js.record(cells)))
        copies = scale.copies and self.module.name_of(scale.copies)
        return copies.call("flatMap", callback(ticks)) if copies else ticks

    def _derive(self, steps: list[t.Derive]) -> Js:
        cells = {cell_key(step.name): self.translate(step.value) for step in steps}
        if self.rows == js.lift([js.record({})]):
            return js.lift([js.record(cells)])
        return self.rows.call("map", Arrow("d", js.record(cells, ROW)))

    def _step(self, step: t.Step) -> Js:
        match step:
            case t.Filter():
                return self.rows.call("filter", callback(self.translate(step.test)))
            case t.Aggregate():
                return self._aggregate(step)
            case t.Window():
                return self._window(step)
            case t.Enumerate(keys=()):
                return self._number(cell_key(step.name))
            case t.Enumerate():
                return self._apply("withIndex", step.keys, cell_key(step.name))
            case t.Stack():
                names = [] if (step.start, step.end) == ("start", "end") else [step.start, step.end]
                return self._apply("stackRows", step.keys, cell_key(step.value.name), *names)
            case t.Impute():
                along, value = key_names((step.along, step.value))
                return self._apply("fillGaps", step.keys, key_names(step.series), along, value)
            case t.Pack():
                radius = cell_key(step.radius.name)
                return self._apply("packRows", step.keys, radius, step.x, step.y)
            case t.Place():
                return self._apply("placeLabels", step.keys, key_names(step.label), step.x, step.y)
            case t.Spread():
                return self._spread(step)
            case t.Join():
                return self._join(step)
            case t.Expand():
                return self._expand(step)
            case t.Fold():
                return self._fold(step)
            case t.Sort():
                return self._sort(step)
            case t.Limit():
                count = self.translate(step.count)
                sure = (number_of(step.count) or 0) > 0
                return self.rows.call("slice", 0, count if sure else MATH.call("max", 0, count))
        raise TypeError(f"cannot translate a {type(step).__name__}")

    def _spread(self, step: t.Spread) -> Js:
        wish = {"place": step.place, "size": step.size}
        wish |= zip(("side", "breadth"), step.lane, strict=False)
        wish |= zip(("low", "high"), step.room, strict=False)
        pixels = js.record({name: self.translate.pixels(value) for name, value in wish.items()})
        return self._apply("spreadLabels", step.keys, cell_key(step.name), Arrow("d", pixels))

    def _number(self, name: str) -> Js:
        """Rows that have just been made by `map` get their numbers in the same pass."""
        match self.rows:
            case js.Call(js.Member(rows, "map"), (Arrow(taken, js.Object(cells) as row),)):
                if (
                    (taken == "d" or taken.endswith("]"))
                    and not js.mentions(row, _INDEX)
                    and name not in dict(cells)
                ):
                    return rows.call(
                        "map", Arrow(f"{taken}, i", js.Object((*cells, (name, _INDEX))))
                    )
        return self.rows.call("map", Arrow("d, i", js.record({name: _INDEX}, ROW)))

    def _measures(self, measures: Iterable[t.Measure]) -> dict[str, Js]:
        return {cell_key(m.name): measure_code(m, _ROWS, self.translate) for m in measures}

    def _aggregate(self, step: t.Aggregate) -> Js:
        keys, cells = key_names(step.keys), self._measures(step.measures)
        if len(keys) != 1 or step.keys[0].type != "text":
            return self._apply(
                "aggregate", step.keys, *([Arrow("rows", js.record(cells))] if cells else [])
            )
        key = Name(camel_case(keys[0]))
        if key.text in RESERVED or js.mentions(js.record(cells), key):
            key = Name("key")
        groups = D3.call("groups", self._named_rows(), Arrow("d", ROW.dot(keys[0])))
        parameters = f"[{key.text}, rows]" if cells else f"[{key.text}]"
        return groups.call("map", Arrow(parameters, js.record({keys[0]: key, **cells})))

    def _window(self, step: t.Window) -> Js:
        sliding: list[t.Measure] = []
        backwards = step.replace(before=step.after, after=step.before)
        for measure in step.measures:
            if measure.reducer == "previous":
                self.rows = self._slide(step.replace(before=1, after=-1), [measure])
            elif _can_run(step, measure):
                self.rows = self._running(step, measure)
            elif measure.reducer not in ("first", "last") and _can_run(backwards, measure):
                self.rows = D3.call("reverse", self.rows)
                self.rows = D3.call("reverse", self._running(backwards, measure))
            else:
                sliding.append(measure)
        return self._slide(step, sliding) if sliding else self.rows

    def _slide(self, step: t.Window, measures: list[t.Measure]) -> Js:
        summarize = Arrow("rows", js.record(self._measures(measures)))
        if step.before is None and step.after is None:
            return self._apply("withSummary", step.keys, summarize)
        before, after = (float("inf") if end is None else end for end in (step.before, step.after))
        return self._apply("withWindow", step.keys, before, after, summarize)

    def _running(self, step: t.Window, measure: t.Measure) -> Js:
        """Each row builds on the one before, so that the work is linear."""
        name, reducer, ahead = cell_key(measure.name), measure.reducer, step.after or 0
        value = self.translate(measure.value) if measure.value else js.lift(1)
        if reducer == "mean":
            return self._apply("withRunningMean", step.keys, name, ahead, callback(value))
        if reducer in ("count", "sum"):
            sure = measure.value is None or self.translate.is_present(measure.value)
            carried = _SO_FAR.op("+", value if sure else value.op("||", 0))
            return self._apply("withRunning", step.keys, name, ahead, 0, Arrow("soFar, d", carried))
        if reducer in ("min", "max"):
            carried = D3.call(reducer, [_SO_FAR, value])
        else:
            best, other = (_SO_FAR, value) if reducer == "first" else (value, _SO_FAR)
            may_lack = measure.type in ("number", "date")
            carried = (
                js.Conditional(IS_NAN(best), other, best) if may_lack else best.op("??", other)
            )
        return self._apply(
            "withRunning", step.keys, name, ahead, UNDEFINED, Arrow("soFar, d", carried)
        )

    def _join(self, step: t.Join) -> Js:
        there = replace(self.translate, row=Name("match"))
        cells: dict[str, Js] = {}
        for name, column in step.take:
            cell = there(column)
            blank = self.translate(missing_value(column.type))
            cells[cell_key(name)] = (
                cell.op("??", blank) if column.type in ("text", "bool") else cell
            )
        ours, theirs = (key_names(pair[side] for pair in step.on) for side in (0, 1))
        other = self.module.name_of(step.table)
        return self.module.helper("joinRows")(
            self._named_rows(), ours, other, theirs, Arrow("match", js.record(cells))
        )

    def _expand(self, step: t.Expand) -> Js:
        numbers = D3.call("range", self.translate(step.count))
        if self.rows == js.lift([js.record({})]):
            return numbers.call("map", Arrow("i", js.record({cell_key(step.name): _INDEX})))
        copies = numbers.call("map", Arrow("i", js.record({cell_key(step.name): _INDEX}, ROW)))
        return self.rows.call("flatMap", Arrow("d", copies))

    def _fold(self, step: t.Fold) -> Js:
        def folded(column: Column) -> Js:
            name, cell = js.lift(column.name), self.translate(column)
            return js.record({cell_key(step.key): name, cell_key(step.value): cell}, ROW)

        return self.rows.call("flatMap", Arrow("d", js.lift(list(map(folded, step.columns)))))

    def _sort(self, step: t.Sort) -> Js:
        """d3.sort puts missing values last. Text has no negative: it descends in its own pass."""
        match step.by:
            case (t.SortKey(value=Rank(domain=domain, value=Column(name=name)), descending=False),):
                sort = self.module.helper("sortByDomain")
                return sort(self._named_rows(), cell_key(name), self.module.name_of(domain))
        passes: list[list[Js]] = [[]]
        for key in step.by:
            if key.descending and key.value.type == "text":
                a, b = (replace(self.translate, row=Name(row))(key.value) for row in "ab")
                passes += [[Arrow("a, b", D3.call("descending", a, b))], []]
            else:
                value = self.translate(key.value)
                passes[-1].append(callback(js.Unary("-", value) if key.descending else value))
        for order in filter(None, reversed(passes)):
            self.rows = D3.call("sort", self._named_rows(), *order)
        return self.rows


def _can_run(step: t.Window, measure: t.Measure) -> bool:
    """Whether each row's measure follows from the one before. A text needs a row to start from."""
    if step.before is not None or step.after is None or measure.reducer not in _CARRIED:
        return False
    return step.after >= 0 or measure.type in ("number", "date")


def _with_derivations_together(steps: Iterable[t.Step]) -> Iterator[t.Step | list[t.Derive]]:
    """Derivations that do not read each other share one pass over the rows."""
    run: list[t.Derive] = []
    for step in steps:
        touched = (
            {step.name, *(c.name for c in columns_in(step))} if isinstance(step, t.Derive) else None
        )
        if run and (touched is None or any(earlier.name in touched for earlier in run)):
            yield run
            run = []
        if isinstance(step, t.Derive):
            run.append(step)
        else:
            yield step
    if run:
        yield run
