"""One lowering of the chart block, for a given size and given margins."""

from collections.abc import Mapping
from dataclasses import dataclass

from transpile.core.diagnostics import CompileError, error, suggest
from transpile.evaluate import Evaluator
from transpile.ir.build import lift, text_of
from transpile.ir.expr import ZERO
from transpile.ir.nodes import Chart
from transpile.ir.passes.tidy import draft, in_order, tidy
from transpile.ir.tables import Input
from transpile.ir.walk import references
from transpile.lower.blocks.containers import children_of
from transpile.lower.blocks.extents import ORIGIN, wrapped
from transpile.lower.blocks.fitting import Fit
from transpile.lower.blocks.frames import framed
from transpile.lower.guides.headings import Headings, heading_text
from transpile.lower.guides.margins import Margins, given_margins, guide_room, placed_legends
from transpile.lower.marks.shapes import list_or_one
from transpile.lower.marks.tints import define_lighter_scales
from transpile.lower.reading import values
from transpile.lower.reading.params import as_expression, with_chart_params
from transpile.lower.reading.steps import define_table, select_rows
from transpile.lower.scaling.domains import define_scales
from transpile.lower.scope import Context, Plot, Scope, properties_of
from transpile.spec import tree as s
from transpile.spec.check import nested_items, subject_word

DEFAULT_SIZE = (640.0, 400.0)
MAX_SIDE = 16_000
DEFAULT_FONTS = ("DejaVu Sans", "Verdana", "sans-serif")


@dataclass(frozen=True)
class Request:
    """What the caller of `lower` gave."""

    inputs: Mapping[str, Input]
    params: Mapping[str, object]
    seed: int | None


class Root:
    """The chart block with its theme, params and tables read. `draw` does the rest."""

    def __init__(self, context: Context, request: Request) -> None:
        spec, program = context.spec, context.program
        self.block = next(i for i in spec.items if isinstance(i, s.Block) and i.kind == "chart")
        context.glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
        scope = Scope(context, program.single, program.single, {}, Plot(ZERO, ZERO))
        items = (*theme_items(self.block, spec, ()), *self.block.items)
        self.properties = properties_of(items)
        if self.block.subject is not None and "title" not in properties_of(self.block.items):
            self.properties["title"] = s.Property("title", self.block.subject, span=self.block.span)
        scope = with_chart_params(items, request.params, scope, self.block.span).with_settings(
            items
        )
        self.size, self.auto_size = self._size(scope, request.params)
        seed = self.properties.get("seed")
        number = (
            request.seed
            if request.seed is not None
            else seed and values.number(seed.value, "`seed`", scope)
        )
        context.seed = lift(abs(int(number or 0)) % 1_000_003)
        background = self.properties.get("background")
        context.background = (
            values.color(background.value, "`background`", scope) if background else lift("white")
        )
        self.scope, self.request = scope, request
        self.size_is_free = not request.params.keys() & {"width", "height"}
        if "size" in self.properties and "plot_size" in self.properties:
            raise error(
                "conflict", "give `size` or `plot_size`, not both", self.properties["size"].span
            )
        self.given_margins = given_margins(self.properties, scope, self.size)
        fit = values.keyword(self.properties, "fit", ("content", "tight", "none"), "none", scope)
        self.fits_content = fit != "none" or self.auto_size
        self.trims_size = fit == "tight"

    def _size(
        self, scope: Scope, options: Mapping[str, object]
    ) -> tuple[tuple[float, float], bool]:
        size, item = list(DEFAULT_SIZE), self.properties.get("size")
        automatic = item is not None and values.is_word(item.value, "auto")
        exprs: dict[int, s.Expr] = {}
        if item is not None and not automatic:
            listed, scope = values.elements(item.value, "`size`", scope, 2)
            exprs = dict(enumerate(listed))
        for axis, name in enumerate(("width", "height")):
            if name in options:
                exprs[axis] = as_expression(options[name], False, self.block.span)
        for axis, expr in exprs.items():
            size[axis] = round(values.number(expr, "`size`", scope))
            if not 1 <= size[axis] <= MAX_SIDE:
                raise error(
                    "limit", f"a side is from 1 to the limit of {MAX_SIDE:,} pixels", expr.span
                )
        return (size[0], size[1]), automatic and not exprs

    def read_tables(self, size: tuple[float, float]) -> None:
        scope, context = self.scope, self.scope.context
        context.program.span = self.block.span
        context.size = (
            context.program.param("width", lift(size[0])),
            context.program.param("height", lift(size[1])),
        )
        for item in nested_items(context.spec.items):
            if isinstance(item, s.Data):
                with context.report.recover():
                    define_table(item, self.request.inputs, scope)
        own = [item.name for item in nested_items([self.block]) if isinstance(item, s.Data)]
        if own:
            if (first := context.tables.get(own[0])) is None:
                raise CompileError(())
            scope = scope.but(rows=first, whole=first, columns=context.visible[first.name])
        self.scope = select_rows(self.properties, scope.but(box=context.size))
        self.headings = Headings(self.properties, self.scope)

    def plot_size(self) -> tuple[float, float]:
        """Its aggregates are taken from the rows seen when compiling."""
        self.read_tables(self.size)
        self.scope.context.report.raise_errors()
        listed, scope = values.elements(
            self.properties["plot_size"].value, "`plot_size`", self.scope, 2
        )
        sides = []
        for expr in listed:
            side = values.copy_number(expr, "`plot_size`", scope)
            pixels = Evaluator(in_order(scope.program.definitions, references(side))).value(side)
            if (pixels or 0) > MAX_SIDE:
                raise error("limit", f"this is past the limit of {MAX_SIDE:,} pixels", expr.span)
            sides.append(max(round(pixels or 0), 1))
        return sides[0], sides[1]

    def draw(self, margins: Margins, fit: Fit | None) -> Chart:
        scope, context = self.scope, self.scope.context
        program, outer = scope.program, margins.outer
        plot = (
            program.value("plot_width", context.size[0] - (outer["left"] + outer["right"])),
            program.value("plot_height", context.size[1] - (outer["top"] + outer["bottom"])),
        )
        fill = children_of(self.block.items)
        room = guide_room(margins, self.headings)
        corner = lift(outer["left"]), lift(outer["top"])
        inside = scope.but(room=room)
        if fit is None:
            nodes = framed(
                "plot", self.block.span, self.properties, inside, corner, plot, fill
            ).nodes
        else:
            laid_out = lift(fit.plot[0]), lift(fit.plot[1])
            fitting = fit.transform(program, margins, plot)
            if values.flag(self.properties, "scale_stroke", False, scope):
                inside = inside.but(stroke_scale=fitting.scale_x)
            drawn = framed("plot", self.block.span, self.properties, inside, ORIGIN, laid_out, fill)
            nodes = wrapped(scope, drawn, fitting, "fitted").nodes
        define_scales(context)
        define_lighter_scales(context)
        legends = [] if context.measuring else placed_legends(scope, margins, self.headings, plot)
        alt = heading_text("alt", self.properties, scope)
        context.report.raise_errors()
        chart = Chart(
            title=self._plain_title(),
            alt=alt,
            fonts=self._fonts(),
            background=context.background,
            definitions=(),
            children=(*nodes, *legends, *self.headings.nodes),
            span=self.block.span,
        )
        if context.measuring:
            return draft(chart, program.definitions)
        return tidy(chart, program.definitions, program.wishes)

    def _plain_title(self) -> str:
        title = heading_text("title", self.properties, self.scope)
        return (title and text_of(self.scope.program.with_defaults(title))) or ""

    def _fonts(self) -> tuple[str, ...]:
        if "font" not in self.properties:
            return DEFAULT_FONTS
        listed, scope = list_or_one(self.properties["font"].value, self.scope)
        families = (
            part for expr in listed for part in values.text(expr, "`font`", scope).split(",")
        )
        names = [name for family in families if (name := family.strip(" '\""))]
        # Renderers paste a font's name into CSS and markup as it stands.
        if any(not name.isprintable() or set(name) & set("<>&\"'\\;{}") for name in names):
            message = '`font` takes the names of font families, such as "Georgia, serif"'
            raise error("font", message, self.properties["font"].value.span)
        generic = names and names[-1] in ("serif", "sans-serif", "monospace")
        return tuple(dict.fromkeys(names if generic else (*names, *DEFAULT_FONTS)))


def theme_items(block: s.Block, spec: s.Spec, chain: tuple[str, ...]) -> tuple[s.Item, ...]:
    """A theme may itself have a theme, whose settings come first."""
    item = properties_of(block.items).get("theme")
    if item is None or isinstance(item.value, s.Nothing):
        return ()
    themes = {
        subject_word(i): i for i in spec.items if isinstance(i, s.Block) and i.kind == "theme"
    }
    name = subject_word(s.Block("theme", item.value))
    if name not in themes:
        raise error(
            "unknown-theme", f"unknown theme `{name}`{suggest(name, themes)}", item.value.span
        )
    if name in chain or len(chain) > 40:
        raise error(
            "cycle",
            f"themes build on each other in a cycle: {' → '.join((*chain, name))}",
            item.span,
        )
    return *theme_items(themes[name], spec, (*chain, name)), *themes[name].items
