"""Room on Python's stack for a spec that is nested as deeply as the limits allow."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_FRAMES = 5_000
_lock = threading.Lock()
_earlier_limits: list[int] = []


@contextmanager
def deep_stack() -> Iterator[None]:
    """The limit is shared by all threads, so the last one to leave puts it back."""
    with _lock:
        _earlier_limits.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_FRAMES, _earlier_limits[-1]))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier_limits.pop())
