"""The nodes or the View as JSON. Each object names its class under `node`."""

import json
from typing import Any

from transpile.core.diagnostics import Report
from transpile.ir.base import Model, public_fields
from transpile.ir.nodes import Chart
from transpile.ir.tables import Input
from transpile.ir.view import View

GAPS: dict[str, str] = {}
_WIDTH = 100


def emit(chart: Chart | View, report: Report, *, embed: bool = True) -> str:
    return _layout(_plain(chart, embed), "", 0) + "\n"


def _plain(value: Any, embed: bool) -> Any:
    if isinstance(value, Model):
        names = public_fields(type(value))
        names = [name for name in names if name != "cells" or not isinstance(value, Input)]
        plain = {name: _plain(getattr(value, name), embed) for name in names}
        if isinstance(value, Input) and embed:
            plain["rows"] = [[cells[row] for cells in value.cells] for row in range(value.size)]
        return {"node": type(value).__name__, **plain}
    if isinstance(value, dict):
        return {key: _plain(item, embed) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_plain(item, embed) for item in value]
    return sorted(value) if isinstance(value, frozenset | set) else value


def _layout(value: Any, indent: str, used: int) -> str:
    """JSON with whatever fits on one line kept there."""
    flat = json.dumps(value, ensure_ascii=False)
    if len(indent) + used + len(flat) < _WIDTH or not isinstance(value, dict | list) or not value:
        return flat
    inner = indent + "  "
    if isinstance(value, list):
        lines, ends = [_layout(item, inner, 0) for item in value], "[]"
    else:
        keys = [f"{json.dumps(key)}: " for key in value]
        pairs = zip(keys, value.values(), strict=True)
        lines, ends = [key + _layout(item, inner, len(key)) for key, item in pairs], "{}"
    return f"{ends[0]}\n{inner}" + f",\n{inner}".join(lines) + f"\n{indent}{ends[1]}"
