"""What the readers of workbooks and Parquet files share. Their libraries are optional extras."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from transpile.core.diagnostics import CompileError, Span, error


def library(module: str, extra: str, span: Span) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        message = f"reading {extra} files needs an extra: pip install 'vizc[{extra}]'"
        raise error("extra", message, span) from None


@contextmanager
def reading(what: str, file: str) -> Iterator[None]:
    """A damaged file makes these libraries raise errors of any class."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except CompileError:
        raise
    except Exception as failure:
        cause = str(failure).partition("\n")[0][:100]
        raise error("data", f"this cannot be read as {what} ({cause})", Span(file)) from None
