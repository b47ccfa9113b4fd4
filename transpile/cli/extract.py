"""`vizc extract`."""

import argparse
import json
import sys
from pathlib import Path

from transpile.cli import common
from transpile.cli.render import add_timeout
from transpile.core.diagnostics import Diagnostic, Span
from transpile.core.files import write_file


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", type=Path, metavar="CHART", help="an .svg, .html, .png or .jpg file")
    add("-o", "--output", type=Path, metavar="DIR", help="for chart.viz and chart.csv")
    add("--json", action="store_true", help="print the kind, the mappings and the warnings")
    add("--holes", action="store_true", help='print a Plot program with "??" for your columns')
    add("--chart", type=int, metavar="N", help="which of a page's charts, counting from 1")
    add(
        "--read",
        choices=("data", "design"),
        help="for a bitmap: its words and estimated values, or its design alone (the default)",
    )
    add(
        "--refine", action="store_true", help="for a bitmap: let the model check its result further"
    )
    add_timeout(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile.assist import PICTURE_SUFFIXES
    from transpile.extract import extract
    from transpile.extract.result import DATA_FILE, SPEC_FILE

    source, folder = arguments.source, arguments.output
    if folder is None and not (arguments.json or arguments.holes):
        raise common.UsageError("give -o DIR for the files, or --json for a report")
    if arguments.holes and (arguments.json or source.suffix.lower() in PICTURE_SUFFIXES):
        raise common.UsageError("--holes is for an .svg or .html file, and goes without --json")
    if source.suffix.lower() in PICTURE_SUFFIXES:
        from transpile.cli.assisted import extract_bitmap

        return extract_bitmap(arguments)
    if arguments.refine or arguments.read:
        flag = "--refine" if arguments.refine else "--read"
        raise common.UsageError(f"{flag} is for a .png or .jpg picture")
    found = extract(source, chart=arguments.chart, timeout=arguments.timeout)
    common.show(
        Diagnostic("warning", "extract", text, Span(str(source))) for text in found.warnings
    )
    if arguments.holes:
        from transpile.restyle.holes import with_holes

        common.deliver(with_holes(found), None)
    if folder is not None:
        if found.rows:
            write_file(folder / DATA_FILE, found.csv())
        write_file(folder / SPEC_FILE, found.viz())
    if arguments.json:
        common.deliver(json.dumps(found.summary(), indent=2, ensure_ascii=False) + "\n", None)
    elif folder is not None:
        close = "" if found.closeness is None else f"; redrawn, it is {found.closeness:.0%} alike"
        print(f"{folder / SPEC_FILE}: {found.kind}, {len(found.rows)} rows{close}", file=sys.stderr)
    return 0
