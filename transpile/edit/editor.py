"""Applies operations one after another, and checks what comes of them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.data.load import by_table
from transpile.edit import operations as ops
from transpile.edit.creating import create_basic, create_compositor, create_repeater
from transpile.edit.encoding import encode_data, with_first_table
from transpile.edit.marks import change_mark
from transpile.edit.operations import Operation, Script
from transpile.edit.removing import remove_block
from transpile.edit.settings import modify_params
from transpile.edit.steps import add_step
from transpile.edit.values import Site
from transpile.frontends.documents import Places
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import SpecSource, load_spec
from transpile.spec import tree as s
from transpile.spec.walk import source_tables

Operations = Script | Sequence[Operation | Mapping[str, Any]]


def apply(
    spec: s.Spec,
    operations: Operations,
    report: Report | None = None,
    *,
    check: bool = True,
    **options: Unpack[api.Options],
) -> s.Spec:
    """The spec after all of the operations, or a CompileError. Warnings go to `report`.

    With `check`, the result is compiled, so that a spec that comes back can be drawn. The
    `options` are those that it will be compiled with, such as other `data`.
    """
    script = operations if isinstance(operations, Script) else Script.of(operations)
    report = report or Report()
    places = Places(script.text, script.file, report)
    for operation, path in zip(script.operations, script.paths, strict=True):
        with report.recover():
            spec = _applied(spec, operation, Site(places, path), options)
        report.raise_errors()
    if check:
        api.build(spec, report, **options)
    return spec


def edit(
    source: SpecSource,
    operations: Operations,
    *,
    destination: api.PathLike | None = None,
    **options: Unpack[api.Options],
) -> api.Result:
    """The edited spec as `.viz` text that compiles; or no text, and the reasons why."""
    report = Report()
    folder, root = (Path(p) if p else None for p in (options.get("folder"), options.get("root")))
    try:
        spec = load_spec(source, report, folder=folder, root=root, seed=options.get("seed"))
        script = operations if isinstance(operations, Script) else Script.of(operations)
        spec = apply(spec, script, report, check=False, **options)
        whole = inline_imports(spec)
        if (given := by_table(options.get("data"), whole)) and not source_tables(whole):
            spec = with_first_table(spec, next(iter(given)) or "rows", script.operations)
    except CompileError as failure:
        return api.Result("", tuple(dict.fromkeys((*report.diagnostics, *failure.diagnostics))))
    result = api.compile(spec, "viz", destination=destination, **options)
    earlier = report.diagnostics
    if earlier and options.get("strict"):
        errors = (replace(found, severity="error") for found in earlier)
        return api.Result("", (*errors, *result.diagnostics))
    return api.Result(result.code, (*earlier, *result.diagnostics))


def _applied(spec: s.Spec, operation: Operation, site: Site, options: api.Options) -> s.Spec:
    match operation:
        case ops.CreateBasic():
            return create_basic(spec, operation, site)
        case ops.CreateRepeater():
            return create_repeater(spec, operation, site)
        case ops.CreateCompositor():
            return create_compositor(spec, operation, site)
        case ops.ModifyParams():
            return modify_params(spec, operation, site)
        case ops.RemoveBlock():
            return remove_block(spec, operation, site)
        case ops.ChangeMark():
            return change_mark(spec, operation, site, options)
        case ops.AddStep():
            return add_step(spec, operation, site)
    return encode_data(spec, operation, site)
