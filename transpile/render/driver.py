"""Playwright allows one driver in a thread, so the browsers of a thread share it."""

import asyncio
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from transpile.core.diagnostics import Span, error

if TYPE_CHECKING:
    from playwright.sync_api import Playwright


class _Driver(threading.local):
    playwright: "Playwright"
    users = 0


_driver = _Driver()


@contextmanager
def shared_playwright() -> Iterator["Playwright"]:
    from playwright.sync_api import sync_playwright

    if not _driver.users:
        _refuse_in_event_loop()
        _driver.playwright = sync_playwright().start()
    _driver.users += 1
    try:
        yield _driver.playwright
    finally:
        _driver.users -= 1
        if not _driver.users:
            _driver.playwright.stop()


def _refuse_in_event_loop() -> None:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return
    message = (
        "Chromium cannot be driven from a running event loop, such as a notebook's; "
        "make this call with `await asyncio.to_thread(...)`"
    )
    raise error("browser", message, Span("vizc"))
