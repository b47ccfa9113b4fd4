"""`vizc restyle`."""

import argparse
import csv
import sys
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

from transpile.cli import common
from transpile.cli.render import add_timeout
from transpile.core.files import STDIN
from transpile.targets import TARGET_NAMES


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("template", type=Path, metavar="TEMPLATE", help="a spec, an .svg file or an .html page")
    add("--data", type=Path, required=True, metavar="FILE", help="a table, or a chart that has one")
    add(
        "--fields",
        metavar="A,B,C",
        help="columns, the most important first; also mean(A), sum(A), A:category and A:quantity",
    )
    add("--title", metavar="TEXT", help="for the new chart (default: one that names the fields)")
    add("--reuse", action="store_true", help="show fields again on channels that are left over")
    add("--chart", type=int, metavar="N", help="which of the template page's charts, from 1")
    add("-t", "--target", choices=TARGET_NAMES, default="d3", help="what to write (default: d3)")
    add("-o", "--output", type=Path, metavar="FILE", help="write here, not to standard output")
    add("--strict", action="store_true", help="treat warnings as errors")
    common.add_style_options(parser)
    add_timeout(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile import api
    from transpile.cli.inputs import protect_inputs
    from transpile.data.load import split_sheet
    from transpile.render.browser import Browser
    from transpile.restyle import restyle
    from transpile.restyle.charts import drawn_file

    template, data = arguments.template, arguments.data
    output = None if arguments.output == STDIN else arguments.output
    if template == data == STDIN:
        raise common.UsageError("standard input can be read only once")
    if arguments.chart is not None and not drawn_file(template):
        raise common.UsageError("--chart picks among the charts of a page")
    if output:
        protect_inputs([output], template, [split_sheet(data)[0]], None)
    fields = next(csv.reader([arguments.fields or ""], skipinitialspace=True), [])
    drawn = drawn_file(template) or drawn_file(data)
    with Browser(timeout=arguments.timeout) if drawn else nullcontext() as browser:
        options = {name: getattr(arguments, name) for name in ("title", "reuse", "chart")}
        new = restyle(template, data, [f for f in fields if f], browser=browser, **options)
    result = api.compile(
        new.spec, arguments.target, destination=output, **common.style_of(arguments)
    )
    found = [*new.warnings, *result.diagnostics]
    found = [replace(d, severity="error") for d in found] if arguments.strict else found
    common.show(dict.fromkeys(found))
    if any(diagnostic.severity == "error" for diagnostic in found):
        return 1
    common.deliver(result.code, output)
    shown = (f"{name} → {', '.join(channels)}" for name, channels in new.channels.items())
    print("; ".join(shown), file=sys.stderr)
    return 0
