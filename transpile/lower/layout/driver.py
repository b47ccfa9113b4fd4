"""Lays out a View: once, or twice if its size or its fit has to be measured."""

import math
from functools import partial

from transpile.core.diagnostics import CompileError, Report, error
from transpile.evaluate import MAX_ROWS, Evaluator
from transpile.ir.build import lift
from transpile.ir.marks import Mark
from transpile.ir.nodes import Chart
from transpile.ir.tables import Param
from transpile.ir.view import MAX_SIDE, SIZE_OPTIONS, View
from transpile.ir.walk import all_nodes
from transpile.lower.layout.audit.legibility import warn_about_labels, warn_about_text
from transpile.lower.layout.blocks.fitting import Fit, measured_fit
from transpile.lower.layout.chart import Root
from transpile.lower.layout.data_warnings import warn_about_data
from transpile.lower.layout.reuse import LaidOut, reused
from transpile.lower.layout.scope import Context, ReadFile
from transpile.lower.layout.statistics import with_plain_steps
from transpile.spec.catalog import SIDES

Size = tuple[float, float]
_ROUNDS = 4


def lay_out(
    view: View, report: Report, read_file: ReadFile, *, debug: bool = False, audit_text: bool = True
) -> Chart:
    """Raises CompileError with all that is wrong; warnings go into `report`.

    Text need not be audited where a library will place it.
    """
    with report.recover():
        view = with_plain_steps(view)
        done = _Layouts(view, report, read_file, debug).run()
        for warning in done.warnings:
            report.add(warning)
        evaluator = Evaluator(done.chart)
        _check_shape_count(done.chart, evaluator)
        warn_about_data(done.chart, view, evaluator, report)
        if audit_text:
            warn_about_labels(done.label_checks, Evaluator(done.definitions), report)
            warn_about_text(done.chart, evaluator, report)
        return done.chart
    raise CompileError(report.diagnostics)


class _Layouts:
    def __init__(self, view: View, report: Report, read_file: ReadFile, debug: bool) -> None:
        self.view, self.report, self.read_file, self.debug = view, report, read_file, debug

    def attempt(self, size: Size, plot: Size | None = None, fit: Fit | None = None) -> LaidOut:
        """`plot` is the size that the plot is expected to have, if that is known."""
        return reused(
            self.view, (size, plot, fit, self.debug), partial(self._draw, size, plot, fit)
        )

    def _draw(self, size: Size, plot: Size | None, fit: Fit | None) -> LaidOut:
        report = Report()
        context = Context(self.view, report, self.read_file, self.debug)
        with report.recover(), context.program.locating_limits():
            chart = Root(context, size, plot).draw(fit)
            done = LaidOut.of(chart, context)
        report.raise_errors()
        return done

    def run(self) -> LaidOut:
        page = self.view.page
        if page.plot_size:
            plot = Root(Context(self.view, self.report, self.read_file), page.size).plot_size()
            top, right, bottom, left = (60 if side is None else side for side in page.margins)
            size = plot[0] + left + right, plot[1] + top + bottom
            done = self.attempt(size, plot)
            return (
                done if None not in page.margins else self.attempt(_around(plot, done, size), plot)
            )
        size, done = page.size, self.attempt(page.size)
        if not (page.fit or page.auto_size):
            return done
        _check_shape_count(done.chart, Evaluator(done.chart))
        if (fit := measured_fit(done.chart, _margins(done, size))) is None:
            return done
        if page.auto_size:
            size = _around((fit.bounds.width, fit.bounds.height), done, size)
            if max(size) > MAX_SIDE:
                message = (
                    f"the drawing is {max(size):,} pixels across, past the limit of {MAX_SIDE:,}"
                )
                raise error("limit", message, page.size_span)
        elif page.fit == "tight":
            size = fit.trimmed(size)
        return self.attempt(size, fit=fit)


def _margins(done: LaidOut, size: Size) -> dict[str, float]:
    """In a picture of this size, with the rows seen when compiling."""
    sides = dict(zip(SIZE_OPTIONS, size, strict=True))
    evaluator = Evaluator(
        tuple(
            (
                d.replace(default=lift(sides[d.option]))
                if isinstance(d, Param) and d.option in sides
                else d
            )
            for d in done.definitions
        )
    )
    return {side: evaluator.value(done.margins[side]) for side in SIDES}


def _around(plot: Size, done: LaidOut, size: Size) -> Size:
    """The size of a picture whose plot is this large. Margins change with it, as text wraps."""
    for _ in range(_ROUNDS):
        outer, before = _margins(done, size), size
        width, height = (
            plot[0] + outer["left"] + outer["right"],
            plot[1] + outer["top"] + outer["bottom"],
        )
        if (size := (math.ceil(width), math.ceil(height))) == before:
            break
    return size


def _check_shape_count(chart: Chart, evaluator: Evaluator) -> None:
    total = 0
    for node in all_nodes(chart.children):
        if isinstance(node, Mark) and node.role == "data":
            total += evaluator.instances(node)
            if total > MAX_ROWS:
                raise error(
                    "limit", f"the chart passes the limit of {MAX_ROWS:,} shapes here", node.span
                )
