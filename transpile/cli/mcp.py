"""`vizc mcp`."""

import argparse
from importlib.util import find_spec
from pathlib import Path

from transpile.cli import common
from transpile.core.diagnostics import Span, error


def configure(parser: argparse.ArgumentParser) -> None:
    purpose = "the folder that the agent may read and write (default: the current one)"
    parser.add_argument("--root", type=Path, default=Path(), metavar="DIR", help=purpose)


def run(arguments: argparse.Namespace) -> int:
    if not arguments.root.is_dir():
        raise common.UsageError(f"--root: `{arguments.root}` is not a folder")
    if not find_spec("mcp"):
        message = "the server needs an extra; install it with `pip install 'vizc[mcp]'`"
        raise error("extra", message, Span("vizc"))
    from transpile.mcp.server import serve

    serve(arguments.root)
    return 0
