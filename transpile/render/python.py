"""Runs generated Python in this process, untouched by the user's own settings."""

import io
import json
import re
import signal
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from transpile.core.diagnostics import CompileError, Span, error

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_NOTICES = 3
_UNDATED: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


class _Overdue(BaseException):
    """Not an Exception, which a library might catch."""


@contextmanager
def guarded(seconds: float) -> Iterator[None]:
    """Turns a failure or a time-out in the block into a CompileError."""
    try:
        with _alarm(seconds):
            yield
    except _Overdue:
        message = f"the chart was still running after {seconds:g} seconds"
        raise error("timeout", message, Span("vizc")) from None
    except CompileError:
        raise
    except Exception as failure:
        cause = str(failure).strip().partition("\n")[0]
        message = f"the chart failed: {type(failure).__name__}: {cause}"
        raise error("script", message, Span("vizc")) from failure


@contextmanager
def _alarm(seconds: float) -> Iterator[None]:
    """Does nothing on Windows, off the main thread, or under someone else's alarm."""
    on_main = threading.current_thread() is threading.main_thread()
    if not (on_main and hasattr(signal, "setitimer")) or signal.getitimer(signal.ITIMER_REAL)[0]:
        yield
        return

    def ring(*frame: object) -> None:
        raise _Overdue

    before = signal.signal(signal.SIGALRM, ring)
    try:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, before)


def call_chart(code: str, *data: Any, **options: Any) -> Any:
    module: dict[str, Any] = {"__name__": "generated"}
    exec(compile(code, "<generated>", "exec"), module)
    return module["chart"](*data, **options)


def vega_lite_of(altair_code: str, *data: Any, **options: Any) -> str:
    import altair

    with altair.theme.enable("default"):
        return json.dumps(call_chart(altair_code, *data, **options).to_dict())


@contextmanager
def figure_of(code: str, notices: list[str]) -> Iterator["Figure"]:
    """matplotlib's warnings are added to `notices`, but for those that `fonts` gives better."""
    from matplotlib import style

    with (
        style.context(["default", {"svg.hashsalt": "vizc"}]),
        warnings.catch_warnings(record=True, action="always", category=UserWarning) as caught,
    ):
        yield call_chart(code)
    messages = (str(found.message) for found in caught if found.category is UserWarning)
    notices += [m for m in dict.fromkeys(messages) if not m.startswith("Glyph ")][:_MOST_NOTICES]


def save_figure(figure: "Figure", form: str, scale: float) -> bytes:
    file = io.BytesIO()
    figure.savefig(file, format=form, dpi=figure.dpi * scale, metadata=_UNDATED.get(form))
    if form == "svg":  # A point of the figure stands for a pixel.
        size = rb'(width="[\d.]+)pt(" height="[\d.]+)pt"'
        return re.sub(size, rb'\1\2"', file.getvalue(), count=1)
    return file.getvalue()
