"""The `vizc` command.

A command is a module of this package, listed in `COMMANDS`, with two functions:

    def configure(parser: argparse.ArgumentParser) -> None
    def run(arguments: argparse.Namespace) -> int

`run` may raise CompileError (status 1) or UsageError (status 2).
"""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from transpile.cli.common import UsageError, show
from transpile.core import process
from transpile.core.diagnostics import CompileError, suggest
from transpile.core.version import __version__

COMMANDS = {
    "build": "compile many specs into a folder",
    "check": "report the errors and warnings of specs",
    "fmt": "lay out .viz files in the standard way",
    "data": "write each source table of a spec as TABLE.csv",
    "edit": "apply operations to a spec of any dialect, and print it as .viz",
    "render": "run a target's code and save its picture as PNG, SVG or PDF",
    "diff": "compare two pictures, ignoring anti-aliasing",
    "golden": "check charts against their approved pictures",
    "extract": "recover a spec and its rows from a chart that is already drawn",
    "restyle": "draw your rows in the style of another chart",
    "studio": "open a local page to edit a chart, give it data and export it",
    "guide": "print the language in a few pages, for a model",
    "mcp": "serve the compiler and its tools to an agent, over standard input and output",
    "lsp": "serve messages, completion and help to an editor, over standard input and output",
}
_ONCE_FILES = ("build", "guide", "lsp", "mcp")
"""A spec may have had one of these names before the command did."""
_BUG, _INTERRUPTED, _PIPE_CLOSED = 70, 130, 141


def command() -> None:
    """The process. It ends without taking its modules apart, which is slow and saves nothing."""
    process.is_command = True
    status: list[int] = []
    atexit.register(_leave, status)  # The first to be registered runs last.
    status.append(main())
    sys.exit(status[0])


def _leave(status: list[int]) -> None:
    with suppress(OSError, ValueError):  # Python reports a failure as it flushes again.
        sys.stdout.flush()
        sys.stderr.flush()
        if status:
            os._exit(status[0])


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        _tune_process()
    try:
        try:
            return _dispatch(list(sys.argv[1:] if argv is None else argv))
        except CompileError as failure:
            show(failure.diagnostics)
            return 1
        except SystemExit:
            sys.stdout.flush()  # Help is still in the buffer, and its reader may have gone.
            raise
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        for stream in (sys.stdout, sys.stderr):  # Python flushes them on exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return _PIPE_CLOSED
    except Exception as failure:
        if os.environ.get("VIZC_TRACEBACK"):
            raise
        print(_describe_bug(failure), file=sys.stderr)
        return _BUG


def _tune_process() -> None:
    """Imports and rows make many objects and little garbage."""
    gc.set_threshold(1_000_000)
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")  # Finding them is slow.


def _describe_bug(failure: Exception) -> str:
    from traceback import extract_tb

    frame = extract_tb(failure.__traceback__)[-1]
    place = f"{frame.filename}:{frame.lineno}"
    return (
        f"vizc: internal error: {type(failure).__name__}: {failure} ({place})\n"
        "This is a bug in vizc. Set VIZC_TRACEBACK=1 to see the calls that led to it."
    )


def _dispatch(words: list[str]) -> int:
    if words and words[0] in COMMANDS and not _names_a_spec(words):
        name = words.pop(0)
        parser = argparse.ArgumentParser(f"vizc {name}", description=COMMANDS[name])
    else:
        name, parser = "compile", _main_parser()
        _refuse_misspelt_command(parser, words)
    parser.allow_abbrev = False
    command = import_module(f"transpile.cli.{name}")
    command.configure(parser)
    try:
        status: int = command.run(parser.parse_args(words))
    except UsageError as failure:
        parser.error(str(failure))
    return status


def _names_a_spec(words: list[str]) -> bool:
    """`vizc build -o FILE` compiles a file of that name, if there is one and the options fit."""
    if words[0] not in _ONCE_FILES or not os.path.isfile(words[0]):
        return False
    parser = _main_parser()
    import_module("transpile.cli.compile").configure(parser)
    return not parser.parse_known_args(words)[1]


def _main_parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  vizc {name:<9} {purpose}" for name, purpose in COMMANDS.items())
    parser = argparse.ArgumentParser(
        "vizc",
        usage="vizc SPEC [options]\n       vizc COMMAND ...",
        description="Compile a chart to standalone code.",
        epilog=f"commands (each has its own --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vizc {__version__}")
    return parser


def _refuse_misspelt_command(parser: argparse.ArgumentParser, words: list[str]) -> None:
    if len(words) > 1 and words[0].isalpha() and not os.path.exists(words[0]):
        parser.error(f"`{words[0]}` is no command and no file{suggest(words[0], COMMANDS)}")
