"""The options and the output that commands share."""

import argparse
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.core.diagnostics import Diagnostic, Span, error
from transpile.core.files import STDIN, write_file
from transpile.core.logtext import inert_lines

if TYPE_CHECKING:
    from transpile.api import Options

SPEC_HELP = "a .viz or JSON file, or - for standard input"


class UsageError(Exception):
    """The command line is wrong."""


def add_data_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--data", action="append", metavar="[TABLE=]FILE", help="replace a table's rows")
    add(
        "--map",
        action="append",
        metavar="[TABLE.]COLUMN=YOURS",
        help="feed a column from one of yours",
    )
    add("--seed", type=int, metavar="N", help="for random() and mock data")
    add("--root", type=Path, metavar="DIR", help="refuse paths in the spec that leave this folder")
    add("--strict", action="store_true", help="treat warnings as errors")


def add_chart_options(parser: argparse.ArgumentParser) -> None:
    add_data_options(parser)
    parser.add_argument("--set", action="append", metavar="PARAM=VALUE", help="set a param")
    parser.add_argument("--guides", action="store_true", help="add axes and legends to ReVis JSON")
    parser.add_argument("--debug", action="store_true", help="draw the layout's boxes and origins")
    add_style_options(parser)


def add_language_option(parser: argparse.ArgumentParser) -> None:
    about = "write d3 or react with types (default: for react, and for a .ts or .tsx file)"
    parser.add_argument("--typescript", action=argparse.BooleanOptionalAction, help=about)


def typescript_of(arguments: argparse.Namespace) -> bool | None:
    from transpile.targets import TYPED_TARGETS

    asked: bool | None = arguments.typescript
    if asked and arguments.target not in TYPED_TARGETS:
        raise UsageError(f"--typescript is for d3 and react, not {arguments.target}")
    return asked


def add_style_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--native", action="store_true", help="short, ordinary code in the library's own look")
    add("--templates", type=Path, metavar="DIR", help="Jinja templates that override vizc's")


def style_of(arguments: argparse.Namespace) -> "Options":
    """The API's keywords for what `add_style_options` read."""
    templates = getattr(arguments, "templates", None)
    if templates and not templates.is_dir():
        raise UsageError(f"--templates: `{templates}` is not a folder")
    return {"native": getattr(arguments, "native", False), "templates": templates}


def job_count(word: str) -> int:
    if not (word.isdecimal() and int(word)):
        raise argparse.ArgumentTypeError(f"takes a whole number from 1, not `{word}`")
    return int(word)


def options_of(arguments: argparse.Namespace, *specs: Path) -> "Options":
    """The API's keywords for what `add_data_options` or `add_chart_options` read."""
    tables = [table_and_file(word) for word in arguments.data or ()]
    if len(dict(tables)) < len(tables):
        raise UsageError("--data replaces one table twice; name each as TABLE=FILE")
    if [*specs, *(Path(file) for _, file in tables)].count(STDIN) > 1:
        raise UsageError("standard input can be read only once")
    if arguments.root and not arguments.root.is_dir():
        raise UsageError(f"--root: `{arguments.root}` is not a folder")
    return {
        "data": dict(tables),
        "columns": _mapping(arguments.map or []),
        "params": _pairs(getattr(arguments, "set", None), "--set takes PARAM=VALUE"),
        "seed": arguments.seed,
        "guides": getattr(arguments, "guides", False),
        "root": arguments.root,
        "strict": arguments.strict,
        "debug": getattr(arguments, "debug", False),
        **style_of(arguments),
    }


def table_and_file(word: str) -> tuple[str | None, str]:
    named = re.fullmatch(r"([^=/\\]+)=(.+)", word)
    return (named[1], named[2]) if named and not os.path.exists(word) else (None, word)


def _mapping(words: list[str]) -> dict[str, str]:
    pairs = _pairs(words, "--map takes COLUMN=YOURS")
    for name, _, yours in (word.partition("=") for word in words):
        if pairs[name] != yours:
            both = f"`{name}` from both `{yours}` and `{pairs[name]}`"
            raise UsageError(f"--map feeds {both}; name each table, as in TABLE.{name}={yours}")
    return pairs


def _pairs(words: list[str] | None, form: str) -> dict[str, str]:
    pairs = {}
    for word in words or ():
        name, sign, value = word.partition("=")
        if not (name and sign):
            raise UsageError(f"{form}, not `{word}`")
        pairs[name] = value
    return pairs


def show(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        print(inert_lines(str(diagnostic)), file=sys.stderr)


def deliver(text: str, output: Path | None) -> None:
    """Write UTF-8 to a file, or to standard output, whatever the locale."""
    if output is not None and output != STDIN:
        write_file(output, text)
        return
    rest = memoryview(text.encode("utf-8", "replace"))
    try:
        while rest:
            rest = rest[sys.stdout.buffer.write(rest) :]
        sys.stdout.buffer.flush()
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise error("write", f"cannot write: {failure.strerror}", Span("<stdout>")) from None


def data_files(arguments: argparse.Namespace) -> list[Path]:
    """The files that --data names."""
    from transpile.data.load import split_sheet

    return [split_sheet(table_and_file(word)[1])[0] for word in arguments.data or ()]


def require_extra(what: str, extra: str, *modules: str) -> None:
    from importlib.util import find_spec

    if not all(map(find_spec, modules)):
        message = f"{what} needs an extra; install it with `pip install 'vizc[{extra}]'`"
        raise error("extra", message, Span("vizc"))
