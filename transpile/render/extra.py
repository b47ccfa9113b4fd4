"""The packages of the `render` extra: whether they are there, and in which versions."""

from functools import cache
from importlib.util import find_spec

from transpile.core.diagnostics import Span, error

INSTALL = "pip install 'vizc[render]'"


def require(*modules: str) -> None:
    if absent := [module for module in modules if not find_spec(module)]:
        message = f"drawing needs {', '.join(absent)}; install the extra with `{INSTALL}`"
        raise error("extra", message, Span("vizc"))


@cache
def installed_version(distribution: str) -> str:
    from importlib.metadata import PackageNotFoundError, version

    try:
        return version(distribution)
    except PackageNotFoundError:
        return "unknown"
