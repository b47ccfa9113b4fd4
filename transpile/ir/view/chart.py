"""The View as a whole."""

from collections.abc import Iterator

from transpile.core.diagnostics import Span
from transpile.ir.base import Model
from transpile.ir.expr import Column, Expr
from transpile.ir.locale import Locale
from transpile.ir.selections import Choice
from transpile.ir.tables import Definition, Location
from transpile.ir.view.blocks import Block, Container, GlyphUse, Layer, Panel
from transpile.ir.view.guides import Heading
from transpile.ir.view.scales import ScaleDef

DEFAULT_SIZE = (640.0, 400.0)
DEFAULT_FONTS = ("DejaVu Sans", "Verdana", "sans-serif")
SIZE_OPTIONS = ("width", "height")
MAX_SIDE = 16_000


class NamedTable(Model):
    """A `data` line: the definition that holds its rows, and the columns that the user sees."""

    label: str
    table: str
    columns: tuple[Column, ...]


class PageDef(Model):
    """`size` has been given if it is `sized`; `plot_size` is taken from the rows when compiling.

    `margins` are top, right, bottom and left. `fit` is `content` or `tight`. A `palette` and a
    `ramp` serve the colour scales that have neither a range nor a scheme.
    """

    size: tuple[float, float] = DEFAULT_SIZE
    sized: bool = False
    auto_size: bool = False
    plot_size: tuple[Expr, ...] | None = None
    margins: tuple[float | None, ...] = (None,) * 4
    fit: str | None = None
    background: Expr | None = None
    fonts: tuple[str, ...] | None = None
    locale: Locale | None = None
    palette: tuple[Expr, ...] = ()
    ramp: tuple[str, ...] = ()
    timezone: str | None = None
    size_span: Location = Span()


class View(Model):
    """`definitions` are the params (with `width` and `height`), the selections, the named
    tables and the values that these need, each after what it needs. Each `select` has a choice.
    A chart that says nothing of its `alt` has a `description` in its place.
    """

    title: Heading | None = None
    subtitle: Heading | None = None
    caption: Heading | None = None
    alt: Expr | None = None
    description: str = ""
    page: PageDef = PageDef()
    definitions: tuple[Definition, ...] = ()
    tables: tuple[NamedTable, ...] = ()
    scales: tuple[ScaleDef, ...] = ()
    choices: tuple[Choice, ...] = ()
    root: Panel

    def scale(self, name: str) -> ScaleDef:
        return next(scale for scale in self.scales if scale.name == name)

    @property
    def layers(self) -> list[Layer]:
        return [block for block in all_blocks(self.root) if isinstance(block, Layer)]


def inner_blocks(block: Block) -> tuple[Block, ...]:
    if isinstance(block, GlyphUse):
        return block.body, *block.children
    return block.children if isinstance(block, Container) else ()


def all_blocks(block: Block) -> Iterator[Block]:
    """The block and all within it, in the order of painting."""
    yield block
    for child in inner_blocks(block):
        yield from all_blocks(child)
