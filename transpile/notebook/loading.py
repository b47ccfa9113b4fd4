"""A spec as a Python function, with no file between."""

import linecache
import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any, Unpack

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.data.load import by_table
from transpile.frontends.load import SpecSource, load_spec
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import source_tables

_PYTHON_TARGETS = ("matplotlib", "altair")


class SpecError(CompileError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines, in place of a trace through the compiler."""
        return str(self).splitlines()


def load(
    source: SpecSource, target: str = "matplotlib", **options: Unpack[api.Options]
) -> Callable[..., Any]:
    """The `chart` function of the code for `matplotlib` or `altair`, or a CompileError."""
    if target not in _PYTHON_TARGETS:
        raise ValueError(f"only `matplotlib` and `altair` code is Python, and not `{target}`")
    result = compiled(source, target, options)
    for found in result.warnings:
        warnings.warn(str(found), stacklevel=2)
    # With its lines on record, tracebacks and `inspect.getsource` can quote the code.
    file = f"<vizc {sha256(result.code.encode()).hexdigest()[:12]}>"
    linecache.cache[file] = (len(result.code), None, result.code.splitlines(keepends=True), file)
    module: dict[str, Any] = {"__name__": "generated"}
    exec(compile(result.code, file, "exec"), module)
    chart: Callable[..., Any] = module["chart"]
    return chart


def compiled(source: SpecSource, target: str, options: api.Options) -> api.Result:
    """A spec that has no table of its own gets those of the `data`."""
    if (data := options.get("data")) is not None:
        spec = read(source, options)
        if not source_tables(spec):
            source = with_tables(spec, (name or "data" for name in by_table(data, spec)))
    result = api.compile(source, target, **options)
    if not result.ok:
        raise SpecError(result.diagnostics)
    return result


def read(source: SpecSource, options: api.Options) -> s.Spec:
    folder, root = (Path(p) if p else None for p in (options.get("folder"), options.get("root")))
    try:
        return load_spec(source, Report(), folder=folder, root=root, seed=options.get("seed"))
    except CompileError as failure:
        raise SpecError(failure.diagnostics) from None


def with_tables(spec: s.Spec, names: Iterable[str]) -> s.Spec:
    """Empty ones at the top of the chart, for the caller's rows to replace."""
    items = list(spec.items)
    for place, item in enumerate(items):
        if isinstance(item, s.Block) and item.kind == "chart":
            tables = (b.located(b.inline_table(name, []), item.span) for name in names)
            items[place] = replace(item, items=(*tables, *item.items))
    return replace(spec, items=tuple(items))
