"""`vizc restyle`."""

import argparse
import shlex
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
    add("template", type=Path, metavar="DESIGN", help="a spec, an .svg file or an .html page")
    add(
        "--data",
        action="append",
        required=True,
        metavar="[PART=]FILE",
        help="a table, or a chart that has one; with PART, a further table, as for links",
    )
    add(
        "--fields",
        metavar="A,B,C",
        help="columns, the most important first; also CHANNEL=A, PART.CHANNEL=A, mean(A), sum(A),"
        " A:category and A:quantity",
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
    from transpile.render.browser import Browser
    from transpile.restyle import restyle
    from transpile.restyle.charts import drawn_file
    from transpile.restyle.fields import join_fields, split_fields

    tables = dict(map(common.table_and_file, arguments.data))
    if None not in tables or len(tables) < len(arguments.data):
        raise common.UsageError("--data takes one FILE, and one PART=FILE for each further table")
    template, data = arguments.template, Path(tables[None])
    output = None if arguments.output == STDIN else arguments.output
    if [template, *map(Path, tables.values())].count(STDIN) > 1:
        raise common.UsageError("standard input can be read only once")
    if arguments.chart is not None and not drawn_file(template):
        raise common.UsageError("--chart picks among the charts of a page")
    if output:
        protect_inputs([output], template, common.data_files(arguments), None)
    fields = split_fields(arguments.fields or "")
    drawn = drawn_file(template) or drawn_file(data)
    with Browser(timeout=arguments.timeout) if drawn else nullcontext() as browser:
        options = {name: getattr(arguments, name) for name in ("title", "reuse", "chart")}
        options["tables"] = {part: file for part, file in tables.items() if part}
        new = restyle(template, data, fields, browser=browser, **options)
    result = api.compile(
        new.spec, arguments.target, destination=output, **common.style_of(arguments)
    )
    found = [*new.warnings, *result.diagnostics]
    found = [replace(d, severity="error") for d in found] if arguments.strict else found
    common.show(dict.fromkeys(found))
    if any(diagnostic.severity == "error" for diagnostic in found):
        return 1
    common.deliver(result.code, output)
    print(f"drawn with --fields {shlex.quote(join_fields(new.fields))}", file=sys.stderr)
    return 0
