"""What a reader chooses with the pointer or the keys.

`selected(selection, *fields)` tests a row by the values of its fields, and holds for every row
while nothing is chosen; `chosen(selection)` says whether anything is. `zoomed(selection, domain)`
is a domain, or the part that is zoomed into.
"""

from typing import Literal

from transpile.ir.base import Model
from transpile.ir.expr import Expr, Var
from transpile.ir.tables import Definition

Gesture = Literal["click", "hover", "legend", "brush", "zoom"]


class Selection(Definition):
    """An option of the generated function, called `option` there, that events set."""

    option: str
    on: Gesture


class Pick(Model):
    """Pointing at a shape chooses the rows that have its values of the `fields`.

    A brush has a field for each of its `channels`, unless shapes have no one value of them.
    """

    selection: Var
    fields: tuple[Expr, ...]
    channels: tuple[str, ...] = ()


class Choice(Pick):
    """The rows of `table` that are chosen, which the page is told of."""

    table: str
