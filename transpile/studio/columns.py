"""What each channel of a block can be given from the columns that it sees."""

from collections.abc import Iterator

from transpile.edit import Target
from transpile.edit.columns import Column
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.print_expressions import print_expression

POSITIONS = ("x", "y", "angle", "radius")
_SPLITTERS = ("dodge", "series", "key", "shape", "dash", "src", "d")


def offers(columns: list[Column], target: Target, name: str) -> list[dict[str, str]]:
    """For the menu of a channel, or with no such property, of the block's subject."""
    return [
        {"label": label, "hint": hint, "text": print_expression(value)}
        for label, hint, value in _offers(columns, target, name)
    ]


def _offers(columns: list[Column], target: Target, name: str) -> Iterator[tuple[str, str, s.Expr]]:
    info = target.accepts.get(name)
    is_position = name.removesuffix("2") in POSITIONS
    numbers = [column for column in columns if column.type == "number"]
    wants_number = info and info.kind in ("number", "length") and not is_position
    for column in numbers if wants_number else columns:
        yield column.name, column.type, b.name(column.name)
    if not columns or info is None or name in _SPLITTERS:
        return
    yield "Count of rows", "", b.call("count")
    for column in numbers:
        for function in ("sum", "mean") if column.is_amount else ():
            label = f"{function.capitalize()} of {column.name}"
            yield label, "", b.call(function, b.name(column.name))
    if name in POSITIONS:
        for column in columns:
            if column.type == "number":
                yield f"Ranges of {column.name}", "", b.call("bin", b.name(column.name))
            for unit in ("month", "year") if column.type == "date" else ():
                value = b.call("bin", b.name(column.name), step=b.name(unit))
                yield f"{column.name} by {unit}", "", value
