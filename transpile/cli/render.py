"""`vizc render`."""

import argparse
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from transpile.cli import common
from transpile.core.diagnostics import CompileError, Diagnostic, Span
from transpile.core.files import STDIN, write_file
from transpile.render.extra import require
from transpile.render.renderer import FORMS, NEEDS, Renderer, is_setup_failure


def number_between(least: float, most: float) -> Callable[[str], float]:
    def number(word: str) -> float:
        if not least <= float(word) <= most:
            raise argparse.ArgumentTypeError(f"must be from {least:g} to {most:g}, not {word}")
        return float(word)

    return number


def add_timeout(parser: argparse.ArgumentParser) -> None:
    seconds, purpose = number_between(0.001, 86_400), "for one chart (default: 60)"
    parser.add_argument("--timeout", type=seconds, default=60, metavar="SECONDS", help=purpose)


def configure(parser: argparse.ArgumentParser) -> None:
    add, scale = parser.add_argument, number_between(0.1, 16)
    add("spec", type=Path, metavar="SPEC", help=common.SPEC_HELP)
    add("-t", "--target", choices=list(NEEDS), default="d3", help="what to run (default: d3)")
    add("-o", "--output", type=Path, required=True, metavar="FILE", help="a .png, .svg or .pdf")
    add("--scale", type=scale, default=1, metavar="N", help="PNG pixels to a pixel of the chart")
    add_timeout(parser)
    common.add_chart_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile import api
    from transpile.cli.inputs import protect_inputs
    from transpile.render.fonts import font_warnings

    spec, output = arguments.spec, arguments.output
    form = output.suffix.lower().removeprefix(".")
    if form not in FORMS:
        raise common.UsageError(f"-o takes a .png, .svg or .pdf file, not `{output}`")
    options = common.options_of(arguments, spec)
    protect_inputs([output], spec, common.data_files(arguments), arguments.root)
    options["fallbacks"] = True
    result = api.compile(spec, arguments.target, **options)
    common.show(result.diagnostics)
    if not result.ok:
        return 1
    require(*NEEDS[arguments.target])
    assert result.chart
    common.show(font_warnings(result.chart, result.code))
    scale = arguments.scale if form == "png" else 1
    span = Span("<stdin>" if spec == STDIN else str(spec))
    try:
        with Renderer(scale=scale, timeout=arguments.timeout) as renderer:
            content = renderer.render(result.code, arguments.target, form)
    except CompileError as failure:
        if is_setup_failure(failure):
            raise
        raise CompileError(replace(found, span=span) for found in failure.diagnostics) from None
    common.show(Diagnostic("warning", "render", notice, span) for notice in renderer.notices)
    write_file(output, content)
    return 0
