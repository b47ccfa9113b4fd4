"""Lays out a View as often as its automatic margins, size and fit require."""

import math
from functools import partial

from transpile.core.diagnostics import CompileError, Report, error
from transpile.evaluate import MAX_ROWS, Evaluator
from transpile.ir.marks import Mark
from transpile.ir.nodes import Chart
from transpile.ir.view import MAX_SIDE, View
from transpile.ir.walk import all_nodes
from transpile.lower.layout.blocks.fitting import Fit, measured_fit
from transpile.lower.layout.chart import Root
from transpile.lower.layout.data_warnings import warn_about_data
from transpile.lower.layout.guides.margins import Margins, margin_needs, measured_margins
from transpile.lower.layout.reuse import LaidOut, reused
from transpile.lower.layout.scope import Context, ReadFile
from transpile.spec.catalog import SIDES

_TRIAL_MARGINS = {"top": 40.0, "right": 24.0, "bottom": 44.0, "left": 56.0}
_ROOM_WHILE_MEASURING = 0.36
_SPARE = 800
_WIDEST_LABELS = 200.0


def lay_out(view: View, report: Report, read_file: ReadFile, *, debug: bool = False) -> Chart:
    """Raises CompileError with all that is wrong; warnings go into `report`."""
    with report.recover():
        chart = _Layouts(view, report, read_file, debug).run()
        evaluator = Evaluator(chart)
        _check_shape_count(chart, evaluator)
        warn_about_data(chart, view, evaluator, report)
        return chart
    raise CompileError(report.diagnostics)


class _Layouts:
    def __init__(self, view: View, report: Report, read_file: ReadFile, debug: bool) -> None:
        self.view, self.report, self.read_file, self.debug = view, report, read_file, debug
        margins = zip(SIDES, view.page.margins, strict=True)
        self.given = {side: margin for side, margin in margins if margin is not None}
        self.fits_content = bool(view.page.fit or view.page.auto_size)

    def attempt(
        self,
        size: tuple[float, float],
        margins: Margins,
        fit: Fit | None = None,
        measuring: bool = False,
    ) -> LaidOut:
        anew = partial(self._draw, size, margins, fit, measuring)
        done = reused(self.view, (size, margins, fit, measuring, self.debug), anew)
        for warning in () if measuring else done.warnings:
            self.report.add(warning)
        return done

    def _draw(
        self, size: tuple[float, float], margins: Margins, fit: Fit | None, measuring: bool
    ) -> LaidOut:
        report = Report()
        context = Context(self.view, report, self.read_file, self.debug, measuring)
        with report.recover(), context.program.locating_limits():
            root = Root(context, size)
            chart = root.draw(margins, fit)
        report.raise_errors()
        if measuring and self.fits_content:
            context.titled_sides.clear()
        needs = margin_needs(root.scope, self.given, root.headings) if measuring else None
        return LaidOut(chart, needs, tuple(report.diagnostics), context.reusable)

    def run(self) -> Chart:
        page = self.view.page
        if page.plot_size:
            return self.around_plot()
        size, margins = page.size, self.margins(page.size)
        chart = self.attempt(size, margins).chart
        if not self.fits_content:
            return chart
        _check_shape_count(chart, Evaluator(chart))
        if (fit := measured_fit(chart, margins)) is None:
            return chart
        if page.auto_size:
            outer = margins.outer
            width = math.ceil(fit.bounds.width + outer["left"] + outer["right"])
            size = width, math.ceil(fit.bounds.height + outer["top"] + outer["bottom"])
            if max(size) > MAX_SIDE:
                message = (
                    f"the drawing is {max(size):,} pixels across, past the limit of {MAX_SIDE:,}"
                )
                raise error("limit", message, page.size_span)
        elif page.fit == "tight":
            size = fit.trimmed(size)
        return self.attempt(size, margins, fit).chart

    def around_plot(self) -> Chart:
        """The picture is as large as the plot and its margins."""
        plot = Root(
            Context(self.view, self.report, self.read_file), self.view.page.size
        ).plot_size()
        margins = self.margins((plot[0] + _SPARE, plot[1] + _SPARE), _SPARE / 2)
        outer = margins.outer
        size = plot[0] + outer["left"] + outer["right"], plot[1] + outer["top"] + outer["bottom"]
        return self.attempt(size, margins).chart

    def margins(self, size: tuple[float, float], trial_margin: float = 0) -> Margins:
        given, (width, height) = self.given, size
        if len(given) == len(_TRIAL_MARGINS):
            return Margins(given)
        most = min(width, height) / 4
        outer = {side: given.get(side, min(usual, most)) for side, usual in _TRIAL_MARGINS.items()}
        roomy = {side: _ROOM_WHILE_MEASURING * width for side in outer if side not in given}
        if trial_margin:
            outer, roomy = dict.fromkeys(outer, trial_margin), dict.fromkeys(outer, _WIDEST_LABELS)
        trial = Margins(outer, roomy)
        measured = self.attempt(size, trial, measuring=True)
        draft, evaluator = measured.chart, Evaluator(measured.chart)
        assert measured.needs is not None
        _check_shape_count(draft, evaluator)
        if self.fits_content:
            draft = draft.replace(children=())
        return measured_margins(draft, evaluator, measured.needs, trial, given)


def _check_shape_count(chart: Chart, evaluator: Evaluator) -> None:
    total = 0
    for node in all_nodes(chart.children):
        if isinstance(node, Mark) and node.role == "data":
            total += evaluator.instances(node)
            if total > MAX_ROWS:
                raise error(
                    "limit", f"the chart passes the limit of {MAX_ROWS:,} shapes here", node.span
                )
