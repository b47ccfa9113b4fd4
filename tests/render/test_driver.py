import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from transpile import CompileError
from transpile.render.browser import Browser


def add_in_a_browser():
    with Browser() as browser:
        return browser.page.evaluate("1 + 2")


def test_a_browser_outlives_another_that_was_opened_beside_it(browser):
    assert add_in_a_browser() == 3
    assert browser.page.evaluate("2 + 2") == 4


def test_an_event_loop_is_told_to_use_a_thread():
    async def cell():
        with pytest.raises(CompileError, match="to_thread"):
            add_in_a_browser()
        return await asyncio.to_thread(add_in_a_browser)

    with ThreadPoolExecutor(1) as notebook:
        assert notebook.submit(asyncio.run, cell()).result() == 3
