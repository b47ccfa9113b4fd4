"""One layout of a View, for a given size."""

from transpile.core.diagnostics import error
from transpile.evaluate import Evaluator
from transpile.ir.build import lift, text_of
from transpile.ir.expr import ZERO, Var
from transpile.ir.look import Look
from transpile.ir.nodes import Chart, Transform
from transpile.ir.passes.axes import draw_axes, has_extras
from transpile.ir.passes.tidy import in_order, tidy
from transpile.ir.selections import Choice
from transpile.ir.tables import Param
from transpile.ir.view import DEFAULT_FONTS, MAX_SIDE, SIZE_OPTIONS
from transpile.ir.walk import references
from transpile.lower.layout.binding import bind, copy_value
from transpile.lower.layout.blocks.containers import children_of
from transpile.lower.layout.blocks.extents import ORIGIN, under, wrapped
from transpile.lower.layout.blocks.fitting import Fit
from transpile.lower.layout.blocks.frames import framed
from transpile.lower.layout.guides.headings import Headings
from transpile.lower.layout.guides.legend_places import LegendPlaces
from transpile.lower.layout.guides.overhangs import ask_for_overhangs
from transpile.lower.layout.margins import UPRIGHT, Margins, Room
from transpile.lower.layout.marks.tints import define_lighter_scales
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scaling.domains import define_scales
from transpile.lower.layout.scope import Context, Plot, Scope
from transpile.lower.pending import resolve_all
from transpile.spec.catalog import SIDES

Size = tuple[float, float]
_USUAL_MARGINS = {"top": 16.0, "right": 24.0, "bottom": 48.0, "left": 56.0}
_USUAL_LEGEND = 96
_LABEL_SHARE = 0.4
"""Of the picture, for the labels on one side."""
_WIDEST_LABELS = {"left": 320, "right": 320, "top": 240, "bottom": 240}


class Root:
    """The chart's own scope, in a picture of some size. `draw` does the rest."""

    def __init__(self, context: Context, size: Size, plot: Size | None = None) -> None:
        self.view, program = context.view, context.program
        self.block, sides = self.view.root, dict(zip(SIZE_OPTIONS, size, strict=True))
        options = {}
        for definition in self.view.definitions:
            if isinstance(definition, Param) and definition.option in sides:
                definition = definition.replace(default=lift(sides[definition.option]))
                options[definition.option] = Var(name=definition.name)
            program.adopt(definition)
        context.size = options["width"], options["height"]
        context.background = self.view.page.background or lift("white")
        program.span = self.block.span
        context.look = Look(context.background, program.value)
        rows = program.tables[self.block.table] if self.block.table else program.single
        self.scope = select_rows(
            self.block, Scope(context, rows, rows, Plot(ZERO, ZERO), box=context.size)
        )
        self.headings = Headings(self.scope)
        sides_given = zip(SIDES, self.view.page.margins, strict=True)
        given = {side: margin for side, margin in sides_given if margin is not None}
        context.margins = Margins(program, given, self._assumed_margins(size, plot, given))

    def _assumed_margins(
        self, size: Size, plot: Size | None, given: dict[str, float]
    ) -> dict[str, float]:
        usual = {s: pixels + self.headings.least.get(s, 0) for s, pixels in _USUAL_MARGINS.items()}
        legends = (scale.legend for scale in self.view.scales)
        if any(legend and not legend.hidden and not legend.position for legend in legends):
            usual["right"] += _USUAL_LEGEND
        for axis, pair in enumerate((("left", "right"), ("top", "bottom"))):
            open_sides = [side for side in pair if side not in given]
            wanted = sum(usual[side] for side in open_sides)
            spare = size[axis] - (plot[axis] if plot else 0) - sum(given.get(s, 0) for s in pair)
            total = spare if plot else min(wanted, spare / 2)
            usual |= {side: usual[side] * total / wanted for side in open_sides}
            if len(open_sides) == 2:
                usual[pair[0]] = round(usual[pair[0]])
                usual[pair[1]] = round(total) - usual[pair[0]]
        return usual

    def _room(self, side: str) -> Room:
        context, page = self.scope.context, self.view.page
        if side in context.margins.given:
            return Room(
                lift(max(context.margins.given[side] - self.headings.least.get(side, 0), 0))
            )
        if page.fit or page.auto_size:
            return Room(_LABEL_SHARE * context.size[side not in UPRIGHT], None)
        return Room(
            lift(_WIDEST_LABELS[side])
            if page.plot_size
            else _LABEL_SHARE * context.size[side not in UPRIGHT]
        )

    def plot_size(self) -> tuple[float, float]:
        """Its aggregates are taken from the rows seen when compiling."""
        scope, page, sides = self.scope, self.view.page, []
        for expr in page.plot_size or ():
            side = copy_value(expr, scope)
            pixels = Evaluator(in_order(scope.program.definitions, references(side))).value(side)
            if (pixels or 0) > MAX_SIDE:
                raise error(
                    "limit", f"this is past the limit of {MAX_SIDE:,} pixels", page.size_span
                )
            sides.append(max(round(pixels or 0), 1))
        return sides[0], sides[1]

    def _choice(self, choice: Choice) -> Choice:
        there = self.scope.but(rows=self.scope.program.tables[choice.table])
        rows, fields = resolve_all(there.rows, (bind(field, there) for field in choice.fields))
        return choice.replace(table=rows.name, fields=tuple(fields))

    def draw(self, fit: Fit | None) -> Chart:
        scope, context = self.scope, self.scope.context
        program, outer, page = scope.program, context.margins.outer, self.view.page
        plot = (
            program.value("plot_width", context.size[0] - (outer["left"] + outer["right"])),
            program.value("plot_height", context.size[1] - (outer["top"] + outer["bottom"])),
        )
        fill = children_of(self.block)
        corner = outer["left"], outer["top"]
        inside = scope.but(room={side: self._room(side) for side in SIDES})
        if fit is None:
            drawn = framed("plot", self.block, inside, corner, plot, fill)
        else:
            laid_out = lift(fit.plot[0]), lift(fit.plot[1])
            fitting = fit.transform(program, corner, plot)
            if self.block.scale_stroke:
                inside = inside.but(stroke_scale=fitting.scale_x)
            drawn = framed("plot", self.block, inside, ORIGIN, laid_out, fill)
            drawn = wrapped(scope, drawn, fitting, "fitted")
        define_scales(context)
        define_lighter_scales(context)
        context.report.raise_errors()
        legends = LegendPlaces(scope, self.headings, plot)
        if not (page.fit or page.auto_size):
            labels = under(scope, drawn, Transform(x=-corner[0], y=-corner[1])).labels()
            ask_for_overhangs(scope, labels, plot, {s: legends.beside(s) for s in UPRIGHT})
        legends.settle_margins()
        alt = self.view.alt and copy_value(self.view.alt, scope)
        title = self.view.title and text_of(program.with_defaults(self.view.title.text))
        context.report.raise_errors()
        chart = Chart(
            title=title or "",
            alt=lift(self.view.description) if self.view.description else alt,
            fonts=self.view.page.fonts or DEFAULT_FONTS,
            background=context.background,
            locale=self.view.page.locale,
            definitions=(),
            children=(*drawn.nodes, *legends.nodes(), *self.headings.placed(scope)),
            choices=tuple(map(self._choice, self.view.choices)),
            span=self.block.span,
        )
        chart = tidy(chart, program.definitions, program.preferences)
        unusual = any(scale.axis and scale.axis.extras for scale in self.view.scales)
        return draw_axes(chart, has_extras) if unusual else chart
