"""Lowers a chart as often as its automatic margins, size and fit require."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

from transpile.core.diagnostics import CompileError, Report, TooComplex, error
from transpile.evaluate import MAX_ROWS, Evaluator
from transpile.ir.marks import Mark
from transpile.ir.nodes import Chart
from transpile.ir.tables import Input
from transpile.ir.walk import all_nodes
from transpile.lower.blocks.fitting import Fit, measured_fit
from transpile.lower.chart import MAX_SIDE, Request, Root
from transpile.lower.data_warnings import warn_about_data
from transpile.lower.guides.margins import Margins, margin_needs, measured_margins
from transpile.lower.reuse import Lowered, reused
from transpile.lower.scope import Context
from transpile.spec import tree as s
from transpile.spec.check import check

_TRIAL_MARGINS = {"top": 40.0, "right": 24.0, "bottom": 44.0, "left": 56.0}
_ROOM_WHILE_MEASURING = 0.36
_SPARE = 800
_WIDEST_LABELS = 200.0


def lower(
    spec: s.Spec,
    inputs: Mapping[str, Input],
    report: Report,
    *,
    params: Mapping[str, object] | None = None,
    seed: int | None = None,
    debug: bool = False,
) -> Chart:
    """Raises CompileError with all that is wrong; warnings go into `report`."""
    with report.recover():
        if check(spec, report):
            chart = _Lowering(spec, Request(inputs, params or {}, seed), report, debug).run()
            evaluator = Evaluator(chart)
            _check_shape_count(chart, evaluator)
            warn_about_data(chart, evaluator, report)
            return chart
    raise CompileError(report.diagnostics)


class _Lowering:
    def __init__(self, spec: s.Spec, request: Request, report: Report, debug: bool) -> None:
        self.spec, self.request, self.report, self.debug = spec, request, report, debug
        self.late_options: dict[int, dict[str, s.Property]] = {}

    def root(self, report: Report, measuring: bool = False) -> Root:
        context = Context(self.spec, report, self.debug, measuring, self.late_options)
        return Root(context, self.request)

    def attempt(
        self,
        size: tuple[float, float],
        margins: Margins,
        fit: Fit | None = None,
        measuring: bool = False,
    ) -> Lowered:
        request = self.request
        anew = partial(self._lower, size, margins, fit, measuring)
        settings = size, margins, fit, measuring, self.debug, request.seed, dict(request.params)
        # After an error, lowering serves only to find more of them.
        done = anew() if self.report.failed else reused(self.spec, request.inputs, settings, anew)
        for warning in () if measuring else done.warnings:
            self.report.add(warning)
        return done

    def _lower(
        self, size: tuple[float, float], margins: Margins, fit: Fit | None, measuring: bool
    ) -> Lowered:
        """Tries again whenever a scale met one of its options too late."""
        while True:
            report = Report([d for d in self.report.diagnostics if d.severity == "error"])
            root, chart = self.root(report, measuring), None
            with report.recover(), _located(root):
                root.read_tables(size)
                chart = root.draw(margins, fit)
            if not (context := root.scope.context).must_retry:
                break
        if chart is None or report.failed:
            raise CompileError(report.diagnostics)
        if measuring and root.fits_content:
            context.titled_sides.clear()
        needs = margin_needs(root.scope, root.given_margins, root.headings) if measuring else None
        return Lowered(chart, needs, tuple(report.diagnostics), context.reusable)

    def run(self) -> Chart:
        root = self.root(self.report)
        if "plot_size" in root.properties and root.size_is_free:
            return self.around_plot(root)
        size, margins = root.size, self.margins(root)
        chart = self.attempt(size, margins).chart
        if not root.fits_content:
            return chart
        _check_shape_count(chart, Evaluator(chart))
        if (fit := measured_fit(chart, margins)) is None:
            return chart
        if root.auto_size:
            outer = margins.outer
            width = math.ceil(fit.bounds.width + outer["left"] + outer["right"])
            size = width, math.ceil(fit.bounds.height + outer["top"] + outer["bottom"])
            if max(size) > MAX_SIDE:
                message = (
                    f"the drawing is {max(size):,} pixels across, past the limit of {MAX_SIDE:,}"
                )
                raise error("limit", message, root.properties["size"].span)
        elif root.trims_size:
            size = fit.trimmed(size)
        return self.attempt(size, margins, fit).chart

    def around_plot(self, root: Root) -> Chart:
        """The picture is as large as the plot and its margins."""
        plot = root.plot_size()
        root.size = plot[0] + _SPARE, plot[1] + _SPARE
        margins = self.margins(root, _SPARE / 2)
        outer = margins.outer
        size = plot[0] + outer["left"] + outer["right"], plot[1] + outer["top"] + outer["bottom"]
        return self.attempt(size, margins).chart

    def margins(self, root: Root, trial_margin: float = 0) -> Margins:
        given, (width, height) = root.given_margins, root.size
        if len(given) == len(_TRIAL_MARGINS):
            return Margins(given)
        most = min(width, height) / 4
        outer = {side: given.get(side, min(usual, most)) for side, usual in _TRIAL_MARGINS.items()}
        roomy = {side: _ROOM_WHILE_MEASURING * width for side in outer if side not in given}
        if trial_margin:
            outer, roomy = dict.fromkeys(outer, trial_margin), dict.fromkeys(outer, _WIDEST_LABELS)
        trial = Margins(outer, roomy)
        measured = self.attempt(root.size, trial, measuring=True)
        draft, evaluator = measured.chart, Evaluator(measured.chart)
        assert measured.needs is not None
        _check_shape_count(draft, evaluator)
        if root.fits_content:
            draft = draft.replace(children=())
        return measured_margins(draft, evaluator, measured.needs, trial, given)


@contextmanager
def _located(root: Root) -> Iterator[None]:
    try:
        yield
    except TooComplex as excess:
        raise error("limit", str(excess), root.scope.program.span) from None


def _check_shape_count(chart: Chart, evaluator: Evaluator) -> None:
    total = 0
    for node in all_nodes(chart.children):
        if isinstance(node, Mark) and node.role == "data":
            total += evaluator.instances(node)
            if total > MAX_ROWS:
                raise error(
                    "limit", f"the chart passes the limit of {MAX_ROWS:,} shapes here", node.span
                )
