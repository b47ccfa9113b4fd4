"""The View's own steps, as pandas statements."""

from collections.abc import Sequence
from dataclasses import replace

from transpile.ir import tables as t
from transpile.ir import view as v
from transpile.ir.build import all_of, call, lift, number_of, present, when
from transpile.ir.expr import Column, Items
from transpile.ir.walk import found
from transpile.targets.python.code import invoke, listed, names_of
from transpile.targets.python.frames.steps import StepWriter, mapping
from transpile.targets.python.syntax import quote


def follows_its_start(step: v.Bins, previous: t.Step | None) -> Column | None:
    """For the end of a bin, the column in which the step before has stored its start."""
    if not isinstance(previous, v.Bins) or previous.value != step.value.value:
        return None
    start = Column(name=previous.name, type=previous.value.type)
    return None if start in found(Column, step) else start


class ViewStepWriter(StepWriter):
    def _bins(self, step: v.Bins) -> None:
        print = self.print
        if start := follows_its_start(step, self.previous):
            print = replace(print, known={step.value.value: print(start)})
        self.set(step.name, print(step.value))

    def _piles(self, step: v.Piles) -> None:
        value, total = step.value, Column(name=self.columns.fresh("total"))
        size = call("abs", value) if step.mode == "normalize" else value
        measure = t.Measure(name=total.name, reducer="sum", value=size)
        self.write([t.Window(keys=step.keys, measures=(measure,))])
        if step.mode == "normalize":
            share = when(call("gt", total, 0), value / total, value)
            value = Column(name=self.stored(share, "share"))
        self._stack(t.Stack(keys=step.keys, value=value, start=step.start, end=step.end))
        for name in (step.start, step.end) if step.mode == "center" else ():
            self.set(name, self.print(Column(name=name) - total / 2))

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
        self._by_group(
            step.keys, invoke(*fit, logs=names_of(logs) if logs else None, extent=extent)
        )
        if step.x.type == "date":
            self.set(x.name, self.print(call("from_millis", x)))

    def _part(self, keys: Sequence[Column]) -> str:
        return "part" if keys else self.rows

    def _by_group(self, keys: Sequence[Column], curve: str) -> None:
        each = f"lambda part: {curve}"
        self.become(invoke("by_group", self.rows, names_of(keys), each) if keys else curve)
