"""`vizc lsp`."""

import argparse
from importlib.util import find_spec

from transpile.core.diagnostics import Span, error


def configure(parser: argparse.ArgumentParser) -> None:
    purpose = "talk over standard input and output, as it always does; many editors pass this"
    parser.add_argument("--stdio", action="store_true", help=purpose)


def run(arguments: argparse.Namespace) -> int:
    if not find_spec("pygls"):
        message = "the server needs an extra; install it with `pip install 'vizc[lsp]'`"
        raise error("extra", message, Span("vizc"))
    from transpile.lsp.server import serve

    return serve()
