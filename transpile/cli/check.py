"""`vizc check`."""

import argparse
from pathlib import Path

from transpile.cli import common
from transpile.targets import TARGET_NAMES


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("specs", nargs="+", type=Path, metavar="SPEC", help=common.SPEC_HELP)
    parser.add_argument("-t", "--target", choices=TARGET_NAMES, help="add what it cannot draw")
    common.add_chart_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile import api

    options = common.options_of(arguments, *arguments.specs)
    failed = False
    for spec in arguments.specs:
        result = api.check(spec, arguments.target, **options)
        common.show(result.diagnostics)
        failed |= not result.ok
    return int(failed)
