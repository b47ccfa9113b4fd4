"""The nodes of a Spec. Positions and comments take no part in equality."""

from collections.abc import Callable
from dataclasses import field
from pathlib import Path

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span


@dataclass(frozen=True)
class Node:
    """`comments` stand on the lines above a node and `remark` at the end of its line; `closing`
    ones come before its closing bracket. The `//` is optional, and "" is a blank line.
    """

    span: Span = field(default=Span(), compare=False, repr=False, kw_only=True)
    comments: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)
    remark: str = field(default="", compare=False, repr=False, kw_only=True)
    closing: tuple[str, ...] = field(default=(), compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Expr(Node):
    pass


@dataclass(frozen=True)
class Number(Expr):
    value: float
    percent: bool = False


@dataclass(frozen=True)
class String(Expr):
    value: str


@dataclass(frozen=True)
class Boolean(Expr):
    value: bool


@dataclass(frozen=True)
class Nothing(Expr):
    """`none`."""


@dataclass(frozen=True)
class Name(Expr):
    """A param, a column or a keyword. In backticks (`quoted`) it is always a column."""

    name: str
    quoted: bool = False


@dataclass(frozen=True)
class ListOf(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Argument(Node):
    """`value` or `name: value`; `name ~ value` when `encoded`, which only a glyph accepts."""

    name: str | None
    value: Expr
    encoded: bool = False


@dataclass(frozen=True)
class Record(Expr):
    """An inline row: `{name: "a", n: 1}`."""

    fields: tuple[Argument, ...]


@dataclass(frozen=True)
class Call(Expr):
    function: str
    arguments: tuple[Argument, ...] = ()


@dataclass(frozen=True)
class Unary(Expr):
    """`-` or `not`."""

    operator: str
    operand: Expr


@dataclass(frozen=True)
class Binary(Expr):
    """`+ - * / == != < <= > >= in and or`."""

    operator: str
    left: Expr
    right: Expr


@dataclass(frozen=True)
class Index(Expr):
    """`list[i]`, or `town[key]` in a link."""

    target: Expr
    index: Expr


@dataclass(frozen=True)
class Item(Node):
    """One statement. `opening` is the comment that follows its opening brace."""

    opening: str = field(default="", compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Property(Item):
    """`name: value`, or `name ~ value { options }` when `encoded`."""

    name: str
    value: Expr
    encoded: bool = False
    options: tuple["Property", ...] = ()


@dataclass(frozen=True)
class Param(Item):
    name: str
    default: Expr


@dataclass(frozen=True)
class Import(Item):
    path: str


@dataclass(frozen=True)
class MadeUp:
    """Of rows that a front end invented. `rivals` are earlier tables that are drawn along the same
    axis on other scales. `series` are the columns along and up its lines, if it has several.
    """

    rivals: tuple[str, ...] = ()
    series: tuple[str, str] | None = None


@dataclass(frozen=True)
class Data(Item):
    """`source` is a String (a file), a ListOf Records, or the Name of an earlier table."""

    name: str
    source: Expr
    overrides: tuple[Property, ...] = ()
    steps: tuple[Call, ...] = ()
    made_up: MadeUp | None = field(default=None, compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Constraint(Item):
    """`snap a.POINT to b.POINT { options }` or `match ...`. A point is a Name or a Call."""

    kind: str
    subject: Name
    subject_point: Expr
    target: Name
    target_point: Expr
    options: tuple[Property, ...] = ()


@dataclass(frozen=True)
class Block(Item):
    """`KIND [subject] [as name] { items }`.

    `kind` is a mark, or one of chart (subject: its title), frame, group, each (a column or an
    expression), repeat (a count), combine (an operator), scale, axis, legend (a channel), style
    (a part) and theme (its name). `axis x: none` is a block that is `hidden`. `label` is the id
    that the block had in a JSON document, by which an edit can find it.
    """

    kind: str
    subject: Expr | None = None
    name: str | None = None
    items: tuple[Item, ...] = ()
    hidden: bool = False
    label: str = field(default="", compare=False, repr=False, kw_only=True)


@dataclass(frozen=True)
class Glyph(Item):
    """A definition. Each parameter has a name; one with no default has the value `None`."""

    name: str
    parameters: tuple[tuple[str, Expr | None], ...] = ()
    items: tuple[Item, ...] = ()


@dataclass(frozen=True)
class Use(Item):
    """`glyph(arguments) [as name] [{ items }]`."""

    glyph: str
    arguments: tuple[Argument, ...] = ()
    name: str | None = None
    items: tuple[Item, ...] = ()


@dataclass(frozen=True)
class Spec:
    """One file. Paths in it are relative to `folder`, and may not leave `root` if that is set.

    `imported` names the files whose definitions were inlined; `closing` holds the last comments.
    `redirect` gives the file to read in place of one that a path leads to, such as an unsaved copy.
    """

    items: tuple[Item, ...]
    file: str = field(default="<spec>", compare=False)
    folder: Path = field(default=Path(), compare=False)
    root: Path | None = field(default=None, compare=False)
    redirect: Callable[[Path], Path] | None = field(default=None, compare=False, kw_only=True)
    imported: frozenset[str] = field(default=frozenset(), compare=False)
    closing: tuple[str, ...] = field(default=(), compare=False, repr=False)
