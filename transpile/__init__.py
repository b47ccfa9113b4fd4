"""vizc, a chart compiler.

>>> import transpile
>>> print(transpile.compile("chart.viz", "matplotlib").unwrap())
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING

from transpile.core.moved import MovedModules
from transpile.core.version import __version__

if TYPE_CHECKING:
    from transpile.api import Result, Tables, check, compile, format, tables
    from transpile.core.diagnostics import CompileError, Diagnostic, Span
    from transpile.notebook.loading import load
    from transpile.notebook.showing import show

__all__ = [
    "CompileError",
    "Diagnostic",
    "Result",
    "Span",
    "Tables",
    "__version__",
    "check",
    "compile",
    "format",
    "load",
    "show",
    "tables",
]
_HOMES = {
    **dict.fromkeys(("CompileError", "Diagnostic", "Span"), "core.diagnostics"),
    "load": "notebook.loading",
    "show": "notebook.showing",
}

sys.meta_path.insert(0, MovedModules())


def __getattr__(name: str) -> object:
    """Import on first use, so that `import transpile` costs nothing."""
    if name not in __all__:
        raise AttributeError(f"module 'transpile' has no attribute {name!r}")
    return getattr(import_module(f"transpile.{_HOMES.get(name, 'api')}"), name)


def load_ipython_extension(shell: object) -> None:
    """`%load_ext transpile` adds the `%%viz` magic."""
    from transpile.notebook.magic import register

    register(shell)
