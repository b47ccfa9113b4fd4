"""`vizc SPEC`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.cli import common
from transpile.core.files import STDIN
from transpile.targets import TARGET_NAMES

if TYPE_CHECKING:
    from transpile.api import Result


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("spec", type=Path, metavar="SPEC", help=common.SPEC_HELP)
    add("-t", "--target", choices=TARGET_NAMES, default="d3", help="what to write (default: d3)")
    add("-o", "--output", type=Path, metavar="FILE", help="write here, not to standard output")
    add("--watch", action="store_true", help="compile again whenever an input changes")
    add("--no-data", action="store_true", help="leave the rows out: the caller passes them")
    common.add_language_option(parser)
    common.add_chart_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile import api
    from transpile.cli.inputs import protect_inputs, same_file
    from transpile.cli.watch import watch

    spec, target = arguments.spec, arguments.target
    output = None if arguments.output == STDIN else arguments.output
    options = common.options_of(arguments, spec)
    supplied, typescript = common.data_files(arguments), common.typescript_of(arguments)
    in_place = target == "viz" and spec.suffix == ".viz" and output and same_file(output, spec)
    if output and not in_place:
        protect_inputs([output], spec, supplied, arguments.root)

    def compile_once() -> "Result":
        embed = not arguments.no_data
        result = api.compile(
            spec, target, embed=embed, destination=output, typescript=typescript, **options
        )
        common.show(result.diagnostics)
        if result.ok:
            common.deliver(result.code, output)
        return result

    if arguments.watch:
        if STDIN in (spec, *supplied):
            raise common.UsageError("--watch needs files, not standard input")
        watch(compile_once, spec, supplied, output, arguments.root)
    return 0 if compile_once().ok else 1
