"""One layout of a View, for a given size and given margins."""

from transpile.core.diagnostics import error
from transpile.evaluate import Evaluator
from transpile.ir.build import lift, text_of
from transpile.ir.expr import ZERO, Var
from transpile.ir.look import Look
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import draft, in_order, tidy
from transpile.ir.tables import Param
from transpile.ir.view import DEFAULT_FONTS, MAX_SIDE, SIZE_OPTIONS
from transpile.ir.walk import references
from transpile.lower.layout.binding import copy_value
from transpile.lower.layout.blocks.containers import children_of
from transpile.lower.layout.blocks.extents import ORIGIN, wrapped
from transpile.lower.layout.blocks.fitting import Fit
from transpile.lower.layout.blocks.frames import framed
from transpile.lower.layout.guides.headings import Headings
from transpile.lower.layout.guides.margins import Margins, guide_room, placed_legends
from transpile.lower.layout.marks.tints import define_lighter_scales
from transpile.lower.layout.rows import select_rows
from transpile.lower.layout.scaling.domains import define_scales
from transpile.lower.layout.scope import Context, Plot, Scope


class Root:
    """The chart's own scope, in a picture of some size. `draw` does the rest."""

    def __init__(self, context: Context, size: tuple[float, float]) -> None:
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

    def draw(self, margins: Margins, fit: Fit | None) -> Chart:
        scope, context = self.scope, self.scope.context
        program, outer = scope.program, margins.outer
        plot = (
            program.value("plot_width", context.size[0] - (outer["left"] + outer["right"])),
            program.value("plot_height", context.size[1] - (outer["top"] + outer["bottom"])),
        )
        fill = children_of(self.block)
        room = guide_room(margins, self.headings)
        corner = lift(outer["left"]), lift(outer["top"])
        inside = scope.but(room=room)
        if fit is None:
            nodes = framed("plot", self.block, inside, corner, plot, fill).nodes
        else:
            laid_out = lift(fit.plot[0]), lift(fit.plot[1])
            fitting = fit.transform(program, margins, plot)
            if self.block.scale_stroke:
                inside = inside.but(stroke_scale=fitting.scale_x)
            drawn = framed("plot", self.block, inside, ORIGIN, laid_out, fill)
            nodes = wrapped(scope, drawn, fitting, "fitted").nodes
        define_scales(context)
        define_lighter_scales(context)
        legends = [] if context.measuring else placed_legends(scope, margins, self.headings, plot)
        alt = self.view.alt and copy_value(self.view.alt, scope)
        title = self.view.title and text_of(program.with_defaults(self.view.title.text))
        context.report.raise_errors()
        chart = Chart(
            title=title or "",
            alt=alt,
            fonts=self.view.page.fonts or DEFAULT_FONTS,
            background=context.background,
            locale=self.view.page.locale,
            definitions=(),
            children=(*nodes, *legends, *self.headings.nodes),
            span=self.block.span,
        )
        if context.measuring:
            return draft(chart, program.definitions)
        return tidy(chart, program.definitions, program.preferences)
