"""The data steps that only a View has."""

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import call, missing_value, when
from transpile.ir.expr import Column
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.module import cell_key
from transpile.targets.d3.syntax import ROW, Js
from transpile.targets.d3.tables import TableWriter, key_names
from transpile.targets.native import NotNative
from transpile.targets.plot.native.code import Code
from transpile.targets.plot.native.rows import unbinned


class StepWriter(TableWriter):
    def __init__(self, code: Code, table: t.Table, rows: Js | None = None) -> None:
        super().__init__(code.module, table, rows)
        self.code, self.span = code, table.span

    def _step(self, step: t.Step) -> Js:
        read = self.code.read
        options: dict[str, js.Like] = {}
        match step:
            case v.Bins():
                rows = self._stated_rows()
                cell = read(unbinned(self.code, step.value, rows))
                return rows.call("map", js.Arrow("d", js.record({cell_key(step.name): cell}, ROW)))
            case v.Piles():
                return self._piles(step)
            case v.Complete():
                blank = {cell_key(c.name): read(missing_value(c.type)) for c in step.carried}
                also = [[read(value) for value in step.also]] if step.also else []
                along = cell_key(step.along.name)
                return self._apply("completed", step.keys, along, js.record(blank), *also)
            case v.Density():
                given = {"bandwidth": step.bandwidth, "steps": step.steps}
                options |= {name: read(value) for name, value in given.items() if value}
                options |= {"counts": True} if step.counts else {}
                names = [cell_key(step.place), cell_key(step.density)]
                helper, arguments = "densities", [
                    js.lift(cell_key(step.value.name)),
                    js.lift(names),
                ]
            case v.Regression(method="poly" | "loess"):
                raise NotNative(f"a `{step.method}` regression", self.span)
            case v.Regression():
                logs = {"logX": step.logs_x, "logY": step.logs_y}
                options |= {name: True for name, holds in logs.items() if holds}
                options |= {"points": step.points} if options else {}
                helper, arguments = "regressions", list(map(js.lift, key_names((step.x, step.y))))
            case _:
                return super()._step(step)
        options |= {"extent": list(map(read, step.extent))} if step.extent else {}
        return self._apply(
            helper, step.keys, *arguments, *([js.record(options)] if options else [])
        )

    def _stated_rows(self) -> Js:
        """Bins are declared from the rows so far, so these need a statement now."""
        self._named_rows()
        self._flush("let")
        return self.rows

    def _piles(self, step: v.Piles) -> Js:
        total, normal = Column(name=f"{step.end} of pile"), step.mode == "normalize"
        amount = call("abs", step.value) if normal else step.value
        measure = t.Measure(name=total.name, reducer="sum", value=amount)
        self.rows = self._step(t.Window(keys=step.keys, measures=(measure,)))
        self.rows = self._step(
            t.Stack(keys=step.keys, value=step.value, start=step.start, end=step.end)
        )
        whole = when(call("gt", total, 0), total, 1)
        ends = (Column(name=name) for name in (step.start, step.end))
        moved = ((e.name, call("ratio", e, whole) if normal else e - total / 2) for e in ends)
        return self._derive([t.Derive(name=name, value=value) for name, value in moved])
