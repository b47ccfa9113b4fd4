"""Playwright's driver, which wants a thread with no event loop and is shared by its browsers."""

import asyncio
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TYPE_CHECKING, TypeVar

from transpile.core.diagnostics import Span, error

if TYPE_CHECKING:
    from playwright.sync_api import Playwright

T = TypeVar("T")


class _Driver(threading.local):
    playwright: "Playwright"
    users = 0


_driver = _Driver()
_policy_lock = threading.Lock()


def outside_event_loop(work: Callable[[], T]) -> T:
    """Does `work` in another thread if this one runs an event loop, as a notebook's does."""
    if not _in_foreign_loop():
        return work()
    with ThreadPoolExecutor(1, "vizc-browser") as thread:
        return thread.submit(work).result()


@contextmanager
def shared_playwright() -> Iterator["Playwright"]:
    from playwright.sync_api import sync_playwright

    if _in_foreign_loop():
        message = (
            "a Browser cannot live in a running event loop, such as a notebook's; "
            "let vizc start its own, or use yours within `await asyncio.to_thread(...)`"
        )
        raise error("browser", message, Span("vizc"))
    if not _driver.users:
        with _default_loops():
            _driver.playwright = sync_playwright().start()
    _driver.users += 1
    try:
        yield _driver.playwright
    finally:
        _driver.users -= 1
        if not _driver.users:
            _driver.playwright.stop()


def _in_foreign_loop() -> bool:
    """While a driver is open, the loop that runs is its own."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return not _driver.users


@contextmanager
def _default_loops() -> Iterator[None]:
    """Jupyter on Windows asks for selector loops, which cannot start the driver's process."""
    with _policy_lock, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        policy = asyncio.get_event_loop_policy()
        if type(policy) is not asyncio.DefaultEventLoopPolicy:
            asyncio.set_event_loop_policy(asyncio.DefaultEventLoopPolicy())
        try:
            yield
        finally:
            asyncio.set_event_loop_policy(policy)
