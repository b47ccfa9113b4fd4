"""`vizc data`."""

import argparse
import re
import sys
from pathlib import Path

from transpile.cli import common
from transpile.core.files import write_file


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("spec", type=Path, metavar="SPEC", help=common.SPEC_HELP)
    add("-o", "--output", type=Path, required=True, metavar="DIR", help="the folder to write to")
    common.add_data_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile import api
    from transpile.cli.inputs import protect_inputs

    tables = api.tables(arguments.spec, **common.options_of(arguments, arguments.spec))
    common.show(tables.diagnostics)
    if not tables.ok:
        return 1
    files = {name: arguments.output / f"{_file_name(name)}.csv" for name in tables.inputs}
    protect_inputs(files.values(), arguments.spec, common.data_files(arguments), arguments.root)
    for name, file in files.items():
        write_file(file, tables.csv(name))
    if not files:
        print(f"vizc: `{arguments.spec}` has no tables to write", file=sys.stderr)
    return 0


def _file_name(table: str) -> str:
    """A table's name may be any text, but its file stays in the folder."""
    return re.sub(r'[\x00-\x1f/\\:*?"<>|%]', lambda match: f"%{ord(match[0]):02X}", table)
