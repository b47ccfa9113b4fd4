"""The compiler as functions. Wrong input comes back as diagnostics."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from transpile.core.diagnostics import (
    CompileError,
    Diagnostic,
    Report,
    Span,
    TooComplex,
    error,
    suggest,
)
from transpile.core.files import STDIN
from transpile.core.jsontext import looks_like_json
from transpile.core.recursion import deep_stack
from transpile.frontends.imports import inline_imports
from transpile.frontends.load import SpecSource, Text, is_text, load_spec, read_source, read_text
from transpile.frontends.viz import parse
from transpile.spec.tree import Spec
from transpile.targets import NATIVE_TARGETS, TARGET_NAMES, is_typed, load_native, load_target

if TYPE_CHECKING:
    from transpile.data.load import Supplied
    from transpile.ir.nodes import Chart
    from transpile.ir.tables import Input
    from transpile.ir.view import View

PathLike = str | os.PathLike[str]


class Options(TypedDict, total=False):
    """The keywords that `compile`, `check`, `tables` and `build` share."""

    data: "Supplied | Mapping[str, Supplied] | Mapping[str | None, Supplied] | None"
    """--data: a file, rows, a frame or columns for the first table, or those by table name."""
    columns: Mapping[str, str] | None
    """--map: from a column of the spec to the one that feeds it."""
    params: Mapping[str, Any] | None
    """--set: values, or their text."""
    seed: int | None
    guides: bool
    """--guides: axes and legends for a ReVis document."""
    strict: bool
    debug: bool
    root: PathLike | None
    """The folder that the spec's paths may not leave."""
    folder: PathLike | None
    """Where the spec's paths start, if not beside its file or, for a text, in the current one."""
    native: bool
    """--native: short, ordinary code in the library's own look."""
    templates: PathLike | None
    """--templates: a folder of Jinja templates that override vizc's."""
    fallbacks: bool
    """Plain colours for `currentColor` and `var()` in D3 too, as for a picture."""


class _Outcome:
    diagnostics: tuple[Diagnostic, ...]

    @property
    def errors(self) -> tuple[Diagnostic, ...]:
        return tuple(found for found in self.diagnostics if found.severity == "error")

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return tuple(found for found in self.diagnostics if found.severity == "warning")

    @property
    def ok(self) -> bool:
        return not self.errors


@dataclass(frozen=True)
class Result(_Outcome):
    """`code` is empty when there are errors."""

    code: str
    diagnostics: tuple[Diagnostic, ...] = ()
    chart: "Chart | None" = field(default=None, repr=False, compare=False)
    """The nodes that the code draws, or that exact code would."""
    view: "View | None" = field(default=None, repr=False, compare=False)
    native: bool = False
    """Whether the code is in the native style, which a pictorial chart cannot have."""

    def unwrap(self) -> str:
        """The code, or a CompileError."""
        if not self.ok:
            raise CompileError(self.diagnostics)
        return self.code


@dataclass(frozen=True)
class Tables(_Outcome):
    """A spec's file and inline tables by name; none when there are errors."""

    inputs: "Mapping[str, Input]"
    diagnostics: tuple[Diagnostic, ...] = ()

    def rows(self, name: str) -> list[dict[str, Any]]:
        """Numbers are floats, dates are datetimes in UTC and missing cells are None."""
        from transpile.data.write import to_rows

        return to_rows(self.inputs[name])

    def csv(self, name: str) -> str:
        from transpile.data.write import to_csv

        return to_csv(self.inputs[name])


def compile(
    source: SpecSource,
    target: str = "d3",
    *,
    embed: bool = True,
    destination: PathLike | None = None,
    typescript: bool | None = None,
    **options: Unpack[Options],
) -> Result:
    """Code for a spec. `embed=False` leaves the rows out.

    `destination` is the file that the caller will write: paths in `viz` output start from there.
    Its suffix says whether `d3` and `react` are TypeScript, unless `typescript` does.
    """
    if target not in TARGET_NAMES:
        raise ValueError(f"unknown target `{target}`{suggest(target, TARGET_NAMES)}")
    if target in NATIVE_TARGETS:
        options["fallbacks"] = True
    run, code = _Run(source, options), ""
    run.native = run.native and target in (*NATIVE_TARGETS, "view", "viz")
    with run.collecting():
        run.lower()
        if target == "viz":
            code = run.print(destination)
        elif target == "view":
            from transpile.targets.ir import emit

            code = emit(run.view, run.report, embed=embed)
        else:
            typed = is_typed(target, Path(destination or "").suffix, typescript)
            code = run.emit(target, embed, typed)
    if run.report.failed:
        return Result("", tuple(run.report.diagnostics), getattr(run, "chart", None))
    return Result(code, tuple(run.report.diagnostics), run.chart, run.view, run.native)


def check(source: SpecSource, target: str | None = None, **options: Unpack[Options]) -> Result:
    """The diagnostics alone. With a `target`, they include what that one cannot draw."""
    if target is not None:
        return replace(compile(source, target, embed=False, **options), code="")
    run = _Run(source, options)
    with run.collecting():
        run.lower()
    return Result("", tuple(run.report.diagnostics))


def format(source: PathLike) -> Result:
    """A `.viz` spec in the standard layout. It needs only to parse: no other file is read."""
    try:
        read = read_text(source)
        return Result(format_text(read.text, read.file))
    except CompileError as failure:
        return Result("", failure.diagnostics)


def format_text(text: str, file: str) -> str:
    """As `format`, for the content of `file`; raises CompileError."""
    from transpile.spec.printer import print_spec

    if looks_like_json(text):
        message = "only .viz is formatted; `--target viz` turns a JSON chart into it"
        raise error("format", message, Span(file))
    return print_spec(parse(text, file))


def tables(source: SpecSource, **options: Unpack[Options]) -> Tables:
    """The rows of a spec's sources, as the compiler reads them."""
    run = _Run(source, options)
    with run.collecting():
        run.load()
    return Tables({} if run.report.failed else run.inputs, tuple(run.report.diagnostics))


def build(source: SpecSource, report: Report | None = None, **options: Unpack[Options]) -> "Chart":
    """The IR of a spec, or a CompileError. Warnings go to `report`."""
    run = _Run(source, options, report)
    with run.collecting():
        chart = run.lower()
    run.report.raise_errors()
    return chart


def resolve(
    spec: Spec,
    inputs: "Mapping[str, Input]",
    report: Report,
    params: Mapping[str, Any] | None = None,
    seed: int | None = None,
) -> "View":
    """What a spec without imports means, for tools that have its tables; or a CompileError."""
    from transpile.lower.resolve import chart

    return chart.resolve(spec, inputs, report, params=params, seed=seed)


def lay_out(
    view: "View", spec: Spec, report: Report, debug: bool = False, *, audit_text: bool = True
) -> "Chart":
    """The nodes of a View, or a CompileError. Images are found from where the `spec` is."""
    from transpile.lower.layout import driver
    from transpile.spec.paths import read_image

    chart = driver.lay_out(
        view, report, partial(read_image, spec), debug=debug, audit_text=audit_text
    )
    report.raise_errors()
    return chart


class _Run:
    """One pass through the stages, keeping what each one made."""

    written: Spec
    spec: Spec
    inputs: "dict[str, Input]"
    view: "View"
    chart: "Chart"

    def __init__(self, source: SpecSource, options: Options, report: Report | None = None) -> None:
        if unknown := sorted(options.keys() - Options.__optional_keys__):
            hint = suggest(unknown[0], sorted(Options.__optional_keys__))
            raise TypeError(f"unknown option `{unknown[0]}`{hint}")
        self.source, self.options, self.report = source, options, report or Report()
        self.native = options.get("native", False)
        self._text: Text | None = None
        self.supplied: dict[str | None, Supplied] = {}

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            with self.report.recover(), deep_stack():
                yield
        except TooComplex as excess:
            self.report.error("limit", str(excess), self._start())
        except RecursionError:
            self.report.error("limit", "this is nested more deeply than the limit", self._start())
        if self.options.get("strict"):
            found = self.report.diagnostics
            found[:] = [replace(diagnostic, severity="error") for diagnostic in found]

    def _start(self) -> Span:
        if isinstance(self.source, Spec):
            return Span(self.source.file)
        if isinstance(self.source, str | os.PathLike) and not is_text(self.source):
            return Span(os.fspath(self.source))
        return Span()

    def load(self) -> None:
        from transpile.data.load import by_table, load_inputs

        options, report = self.options, self.report
        folder, root = _path(options.get("folder")), _path(options.get("root"))
        seed, columns = options.get("seed"), options.get("columns")
        guides = options.get("guides", False)
        source: SpecSource | Text = self.source
        if not isinstance(source, Spec):  # Standard input can be read only once.
            source = self._text = self._text or read_source(source)
        self.written = load_spec(
            source, report, folder=folder, root=root, seed=seed, guides=guides, plain=self.native
        )
        self.spec = inline_imports(self.written)
        self.supplied = by_table(options.get("data"), self.spec)
        self.inputs = load_inputs(self.spec, report, supplied=self.supplied, columns=columns)

    def lower(self) -> "Chart":
        self.load()
        return self._lower_loaded()

    def _lower_loaded(self) -> "Chart":
        options, report = self.options, self.report
        self.view = resolve(
            self.spec, self.inputs, report, options.get("params"), options.get("seed")
        )
        if options.get("fallbacks"):
            from transpile.ir.passes.fallbacks import with_fallbacks

            self.view = with_fallbacks(self.view)
        debug = options.get("debug", False)
        self.chart = lay_out(self.view, self.spec, report, debug, audit_text=not self.native)
        return self.chart

    def emit(self, target: str, embed: bool, typed: bool) -> str:
        from transpile.targets.templating import own_templates

        folder = _path(self.options.get("templates"))
        if self.native and (code := self._emit_native(target, embed, folder)):
            return code
        with own_templates(folder, self.report):
            language = {"typed": True} if typed else {}
            return load_target(target).emit(self.chart, self.report, embed=embed, **language)

    def _emit_native(self, target: str, embed: bool, templates: Path | None) -> str | None:
        """Without code, the run has started again for the exact style."""
        from transpile.targets.native import NotNative, Plan
        from transpile.targets.templating import own_templates

        earlier = list(self.report.diagnostics)
        with own_templates(templates, self.report):
            try:
                return load_native(target).emit(Plan(self.view, self.report, embed=embed))
            except NotNative as refusal:
                message = f"native {target} cannot draw {refusal.what}, so this is the exact code"
                warning = Diagnostic("warning", "not-native", message, refusal.span)
        self.native = False
        piped = any(
            given in (STDIN, str(STDIN)) for given in self.supplied.values() if _is_path(given)
        )
        is_document = self._text is not None and looks_like_json(self._text.text)
        self.report.diagnostics[:] = [warning, *(() if is_document and not piped else earlier)]
        if is_document and not piped:
            self.load()
        self._lower_loaded()
        return None

    def print(self, destination: PathLike | None) -> str:
        from transpile.frontends.reflect import Choices, reflect
        from transpile.spec.printer import print_spec

        options = self.options
        folder = self.spec.folder if destination is None else Path(destination).parent
        choices = Choices(self.supplied, options.get("params") or {}, options.get("seed"))
        return print_spec(reflect(self.written, self.inputs, choices, folder))


def _path(path: PathLike | None) -> Path | None:
    return None if path is None else Path(path)


def _is_path(value: object) -> bool:
    return isinstance(value, str | os.PathLike)
