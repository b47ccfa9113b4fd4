"""Finds and starts a Chromium: the one asked for, Playwright's, or any that is installed."""

import os
import re
import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.core.diagnostics import Span, error

if TYPE_CHECKING:
    from playwright.sync_api import Browser, Playwright

_COMMANDS = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
_CHANNELS = (None, "chrome", "msedge")
"""None is Playwright's headless shell. It knows where each system keeps the others."""
_ABSENT = re.compile("doesn't exist|is not found|is not supported")


def launch(playwright: "Playwright", flags: list[str]) -> "Browser":
    from playwright.sync_api import Error

    if program := _program(playwright):
        return playwright.chromium.launch(executable_path=program, args=flags)
    for channel in _CHANNELS:
        try:
            return playwright.chromium.launch(channel=channel, args=flags)
        except Error as failure:
            if not _ABSENT.search(failure.message):
                raise
    message = "cannot find Chromium, Chrome or Edge; run `python -m playwright install chromium`"
    raise error("browser", f"{message}, or set VIZC_CHROMIUM to its path", Span("vizc"))


def _program(playwright: "Playwright") -> str | None:
    if given := os.environ.get("VIZC_CHROMIUM"):
        if found := shutil.which(given):
            return found
        raise error("browser", f"VIZC_CHROMIUM is `{given}`, which is not a program", Span("vizc"))
    if Path(playwright.chromium.executable_path).exists():
        return None
    return next(filter(None, map(shutil.which, _COMMANDS)), None)
