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
    "tables",
]

sys.meta_path.insert(0, MovedModules())


def __getattr__(name: str) -> object:
    """Import on first use, so that `import transpile` costs nothing."""
    if name not in __all__:
        raise AttributeError(f"module 'transpile' has no attribute {name!r}")
    module = "core.diagnostics" if name in ("CompileError", "Diagnostic", "Span") else "api"
    return getattr(import_module(f"transpile.{module}"), name)
