"""Plain specs say only what the document does, and leave the look to whoever draws them.

A default of Vega-Lite's look is `OPEN` there (see `Config.look`). It passes through arithmetic as
any value does, and the settings that it reaches are taken out at the end.
"""

from collections.abc import Iterable
from dataclasses import replace

from transpile.core.classes import dataclass
from transpile.spec import tree as s
from transpile.spec.walk import walk

_SETTINGS = ("scale", "axis", "legend", "style")


@dataclass(frozen=True)
class _Open(s.Expr):
    pass


OPEN = _Open()


def is_open(value: s.Node) -> bool:
    return OPEN in walk([value])


def pared(chart: s.Block) -> s.Block:
    """Without open settings, tables that nothing reads, and a `from` that changes nothing."""
    first = next((item.name for item in chart.items if isinstance(item, s.Data)), "")
    items = _pared(chart.items, s.Name(first))
    read = _names(item for item in items if not isinstance(item, s.Data))
    for data in reversed([item for item in items if isinstance(item, s.Data)]):
        if data.name in read or not isinstance(data.source, s.Name):
            read |= {data.name, *_names([data.source, *data.steps])}
    kept = (item for item in items if not isinstance(item, s.Data) or item.name in read)
    return replace(chart, items=tuple(kept))


def _names(nodes: Iterable[s.Node]) -> set[str]:
    return {node.name for node in walk(nodes) if isinstance(node, s.Name)}


def _pared(items: Iterable[s.Item], table: s.Expr) -> tuple[s.Item, ...]:
    kept: list[s.Item] = []
    for item in items:
        if isinstance(item, s.Property):
            if is_open(item.value) or (item.name, item.value) == ("from", table):
                continue
            table = item.value if item.name == "from" else table
            item = replace(item, options=tuple(o for o in item.options if not is_open(o)))
        elif isinstance(item, s.Block):
            # Without a `from`, a select would read the table of the first mark.
            around = s.Nothing() if item.kind == "select" else table
            item = replace(item, items=_pared(item.items, around))
            if item.kind in _SETTINGS and not (item.items or item.hidden):
                continue
        kept.append(item)
    return tuple(kept)
