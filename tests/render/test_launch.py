from types import SimpleNamespace

import pytest
from playwright.sync_api import Error

from transpile.render.launch import launch


def machine(outcomes):
    """With no full Chromium of Playwright's. The messages are Playwright's own."""

    def start(channel, args):
        absent = f"Chromium distribution '{channel}' is not found at /opt"
        outcome = outcomes.get(channel, Error(absent if channel else "Executable doesn't exist"))
        if isinstance(outcome, Error):
            raise outcome
        return outcome

    return SimpleNamespace(chromium=SimpleNamespace(executable_path="absent", launch=start))


@pytest.fixture(autouse=True)
def nothing_on_the_path(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("VIZC_CHROMIUM", raising=False)


@pytest.mark.parametrize("channel", [None, "chrome", "msedge"])
def test_a_headless_shell_or_an_installed_browser_serves(channel):
    assert launch(machine({channel: "started"}), []) == "started"


def test_a_browser_that_is_there_but_broken_is_not_passed_over():
    with pytest.raises(Error, match="libnss3"):
        launch(machine({None: Error("libnss3.so is missing"), "chrome": "started"}), [])
