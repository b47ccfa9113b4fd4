"""`vizc lsp`."""

import argparse

from transpile.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    purpose = "talk over standard input and output, as it always does; many editors pass this"
    parser.add_argument("--stdio", action="store_true", help=purpose)


def run(arguments: argparse.Namespace) -> int:
    common.require_extra("the server", "lsp", "pygls")
    from transpile.lsp.server import serve

    return serve()
