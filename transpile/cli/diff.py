"""`vizc diff`."""

import argparse
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.cli.common import UsageError
from transpile.cli.render import number_between
from transpile.core.diagnostics import Span, error
from transpile.core.files import MEGABYTE, read_bytes, write_file
from transpile.golden.outcome import TOLERANCE
from transpile.render.extra import require

if TYPE_CHECKING:
    from transpile.render.png import Pixels


def add_tolerance(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--tolerance",
        type=number_between(0, 255),
        default=TOLERANCE,
        metavar="N",
        help=f"how far pixels may differ, from 0 to 255 (default: {TOLERANCE:g})",
    )


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("expected", type=Path, metavar="A.png")
    add("actual", type=Path, metavar="B.png")
    add("-o", "--output", type=Path, metavar="DIFF.png", help="draw the difference")
    add_tolerance(parser)


def run(arguments: argparse.Namespace) -> int:
    require("numpy", "PIL")
    from transpile.cli.inputs import same_file
    from transpile.golden import pixels

    files, output = (arguments.expected, arguments.actual), arguments.output
    if output and output.suffix.lower() != ".png":
        raise UsageError(f"-o takes a .png file, not `{output}`")
    if output and any(same_file(output, file) for file in files):
        raise UsageError(f"-o would overwrite the input `{output}`")
    expected, actual = map(_read, files)
    if output:
        write_file(output, pixels.difference_png(expected, actual, arguments.tolerance))
    if found := pixels.differences(expected, actual, arguments.tolerance):
        print(f"different: {found[0]}", file=sys.stderr)
        return 1
    value, tolerance = pixels.distance(expected, actual).value, arguments.tolerance
    print(f"same: pixels differ by {value:.1f}; the tolerance is {tolerance:g}", file=sys.stderr)
    return 0


def _read(file: Path) -> "Pixels":
    from transpile.render.png import decode

    try:
        return decode(read_bytes(file, 200 * MEGABYTE, Span(str(file)), streams=True))
    except ValueError as failure:
        raise error("image", f"cannot read this file: {failure}", Span(str(file))) from None
