"""`vizc mcp`."""

import argparse
from pathlib import Path

from transpile.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    purpose = "the folder that the agent may read and write (default: the current one)"
    parser.add_argument("--root", type=Path, default=Path(), metavar="DIR", help=purpose)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.root.is_dir():
        raise common.UsageError(f"--root: `{arguments.root}` is not a folder")
    common.require_extra("the server", "mcp", "mcp")
    from transpile.mcp.server import serve

    serve(arguments.root)
    return 0
