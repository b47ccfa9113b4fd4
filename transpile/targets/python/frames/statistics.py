"""The View's own steps, as pandas statements."""

from collections.abc import Sequence
from itertools import pairwise

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, lift, number_of, present
from transpile.ir.expr import Column, Items
from transpile.ir.walk import found
from transpile.targets.python import functions
from transpile.targets.python.code import Code, invoke, listed, names_of
from transpile.targets.python.frames.steps import StepWriter, mapping
from transpile.targets.python.syntax import quote


def starts_first(steps: Sequence[t.Step]) -> list[t.Step]:
    """The end of a bin comes after its start, from which it is then worked out."""
    ordered = list(steps)
    for place, (end, start) in enumerate(pairwise(steps)):
        if isinstance(end, v.Bins) and isinstance(start, v.Bins) and end.value.value == start.value:
            reads = {column.name for column in found(Column, start)}
            if end.name not in (start.name, *reads) and start.name not in reads:
                ordered[place : place + 2] = ordered[place + 1], ordered[place]
    return ordered


class ViewStepWriter(StepWriter):
    _width = Code("")

    def _bins(self, step: v.Bins) -> None:
        print, bin, before = self.print, step.value, self.previous
        if isinstance(bin, v.Bin):
            self._width = print.bin_width(bin)
        elif isinstance(before, v.Bins) and before.value == bin.value and bin.type == "number":
            start = Column(name=before.name)
            if start not in found(Column, bin):
                self.set(step.name, functions.apply("add", [print(start), self._width]))
                return
        self.set(step.name, print(bin))

    def _piles(self, step: v.Piles) -> None:
        value = step.value
        size = call("abs", value) if step.mode == "normalize" else value
        measure = t.Measure(name="total", reducer="sum", value=size)
        total = self._windowed(t.Window(keys=step.keys, measures=(measure,)), measure)
        if step.mode == "normalize":
            divisor = f"{total}.replace(0, 1)" if total.vector else f"({total} or 1)"
            value = Column(name=self.columns.fresh("share"))
            self.set(value.name, f"{self.print(step.value)} / {divisor}")
        else:
            middle = self.context.keep("middle", f"{total} / 2")
        self._stack(t.Stack(keys=step.keys, value=value, start=step.start, end=step.end))
        for name in (step.start, step.end) if step.mode == "center" else ():
            self.set(name, f"{self.print(Column(name=name))} - {middle}")

    def _complete(self, step: v.Complete) -> None:
        rows, along, identity = self.rows, quote(step.along.name), (*step.keys, step.along)
        places = f"{rows}[[{along}]]"
        if step.also:
            more = f"pd.DataFrame({{{along}: {self.print(Items(items=step.also))}}})"
            places = f"pd.concat([{places}, {more}])"
        grid = self.context.keep("places", f"{places}.drop_duplicates().sort_values({along})")
        if step.keys:
            groups = f"{rows}[{names_of(step.keys)}].drop_duplicates()"
            grid = self.context.keep("grid", f'{groups}.merge({grid}, how="cross")')
        elif step.also:
            grid = f"{grid}.head(len({grid}) if len({rows}) else 0)"
        self.become(f'{grid}.merge({rows}.drop_duplicates({names_of(identity)}), how="left")')
        self.fill_gaps([(column.name, column) for column in step.carried])

    def _density(self, step: v.Density) -> None:
        self._filter(t.Filter(test=present(step.value)))
        print, column = self.print, quote(step.value.name)
        values, steps = print(step.value), step.steps or lift(v.CURVE_STEPS)
        ends = map(print, step.extent) if step.extent else (f"{values}.min()", f"{values}.max()")
        count = print(steps + 1) if number_of(steps) else f"int({print(steps + 1)})"
        places = self.context.keep("places", invoke("np.linspace", *ends, count))
        rows, width = self._part(step.keys), [print(step.bandwidth)] if step.bandwidth else []
        curve = invoke("kernel_density", f"{rows}[{column}]", places, *width)
        if step.counts:
            curve += f".mul([1, len({rows})])"
        names = {"value": step.place, "density": step.density}
        if renamed := {old: quote(new) for old, new in names.items() if old != new}:
            curve += f".rename(columns={mapping(renamed)})"
        self._by_group(step.keys, curve)

    def _regression(self, step: v.Regression) -> None:
        x, y = Column(name=step.x.name), step.y
        if step.x.type == "date":
            self.set(x.name, self.print(call("millis", step.x)))
        logs = [column for column, is_log in ((x, step.logs_x), (y, step.logs_y)) if is_log]
        if plain := [column for column in (x, y) if column not in logs]:
            self.then("dropna", subset=names_of(plain), owned=False)
        if logs:
            self._filter(t.Filter(test=all_of([call("gt", column, 0) for column in logs])))
        extent = step.extent and listed(map(self.print, step.extent))
        given = [self._part(step.keys), quote(x.name), quote(y.name)]
        fit = ["fitted_curve", *given] if logs else ["fitted_line", *given]
        curve = invoke(*fit, logs=names_of(logs) if logs else None, extent=extent)
        if step.method == "poly":
            curve = invoke("fitted_polynomial", *given, str(step.order), extent=extent)
        elif step.method == "loess":
            curve = invoke("loess_curve", *given, repr(step.bandwidth))
        self._by_group(step.keys, curve)
        if step.x.type == "date":
            self.set(x.name, self.print(call("from_millis", x)))

    def _part(self, keys: Sequence[Column]) -> str:
        return "part" if keys else self.rows

    def _by_group(self, keys: Sequence[Column], curve: str) -> None:
        each = f"lambda part: {curve}"
        self.become(invoke("by_group", self.rows, names_of(keys), each) if keys else curve)
