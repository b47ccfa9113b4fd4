"""`vizc fmt`."""

import argparse
from pathlib import Path

from transpile.cli import common
from transpile.core.diagnostics import Report, Span, error
from transpile.core.files import STDIN, decode, read_bytes


def configure(parser: argparse.ArgumentParser) -> None:
    help_ = "a .viz file to rewrite, or - to filter standard input"
    parser.add_argument("specs", nargs="+", type=Path, metavar="SPEC", help=help_)
    parser.add_argument(
        "--check", action="store_true", help="write nothing; fail if any would change"
    )


def run(arguments: argparse.Namespace) -> int:
    report = Report()
    for spec in arguments.specs:
        with report.recover():
            _format(spec, check=arguments.check)
    common.show(report.diagnostics)
    return int(report.failed)


def _format(spec: Path, *, check: bool) -> None:
    from transpile.api import format_text
    from transpile.frontends.viz.parser import MAX_SPEC_BYTES

    file = "<stdin>" if spec == STDIN else str(spec)
    before = decode(read_bytes(spec, MAX_SPEC_BYTES, Span(file), streams=True), Span(file))
    after = format_text(before, file)
    if "\r\n" in before:
        after = after.replace("\n", "\r\n")
    if check and after != before:
        raise error("format", "not formatted; run `vizc fmt`", _first_change(file, before, after))
    if not check and (after != before or spec == STDIN):
        common.deliver(after, spec)


def _first_change(file: str, before: str, after: str) -> Span:
    old, new = before.split("\n"), after.split("\n")
    pairs = enumerate(zip(old, new, strict=False))
    line = next((i for i, (a, b) in pairs if a != b), min(len(old), len(new)) - 1)
    return Span(file, line + 1, 1, len(old[line]), old[line])
