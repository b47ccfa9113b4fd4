"""`vizc guide`."""

import argparse

from transpile.cli import common


def configure(parser: argparse.ArgumentParser) -> None:
    pass


def run(arguments: argparse.Namespace) -> int:
    from transpile.spec.guide import guide

    common.deliver(guide(), None)
    return 0
