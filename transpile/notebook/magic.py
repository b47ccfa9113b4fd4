"""The `%%viz` cell magic."""

import argparse
from collections.abc import Mapping
from typing import Any, NoReturn

from transpile.core.diagnostics import suggest
from transpile.frontends.load import SpecSource
from transpile.notebook.loading import read, with_tables
from transpile.notebook.showing import TARGETS, show
from transpile.spec.walk import source_tables


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        from IPython.core.error import UsageError

        raise UsageError(f"{message}\n{self.format_usage().strip()}")


def register(shell: Any) -> None:
    parser = _Parser("%%viz", add_help=False)
    parser.add_argument("frames", nargs="*", metavar="[TABLE=]VARIABLE")
    parser.add_argument("-t", "--target", choices=TARGETS)
    parser.add_argument("--native", action="store_true")

    def viz(line: str, cell: str) -> None:
        """%%viz [[TABLE=]VARIABLE ...] [--target d3] [--native]

        Shows the .viz spec in this cell, with the rows of those variables.
        """
        arguments = parser.parse_intermixed_args(line.split())
        source: SpecSource = f"\n{cell}"  # So that messages count lines as the cell does.
        spec = read(source, {})
        data = _tables(arguments.frames, list(source_tables(spec)), shell.user_ns, parser)
        if missing := [name for name in data if name not in source_tables(spec)]:
            source = spec if source_tables(spec) else with_tables(spec, missing)
        show(source, arguments.target, data=data or None, native=arguments.native)

    shell.register_magic_function(viz, "cell")


def _tables(
    words: list[str], tables: list[str], variables: Mapping[str, Any], parser: _Parser
) -> dict[str, Any]:
    """A lone variable feeds the first table, unless one has its name."""
    data = {}
    for word in words:
        table, _, name = word.rpartition("=")
        if name not in variables:
            known = (other for other in variables if not other.startswith("_"))
            parser.error(f"there is no variable `{name}`{suggest(name, known, listed=0)}")
        feeds_first = len(words) == 1 and tables and name not in tables
        data[table or (tables[0] if feeds_first else name)] = variables[name]
    return data
