import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

from transpile import CompileError, compile
from transpile.extract import extract
from transpile.render.browser import Browser
from transpile.render.renderer import Renderer
from transpile.restyle import restyle


def add_in_a_browser():
    with Browser() as browser:
        return browser.page.evaluate("1 + 2")


def test_a_browser_outlives_another_that_was_opened_beside_it(browser):
    assert add_in_a_browser() == 3
    assert browser.page.evaluate("2 + 2") == 4


def test_a_browser_in_an_event_loop_is_told_to_use_a_thread():
    async def cell():
        with pytest.raises(CompileError, match="to_thread"):
            add_in_a_browser()
        return await asyncio.to_thread(add_in_a_browser)

    with ThreadPoolExecutor(1) as notebook:
        assert notebook.submit(asyncio.run, cell()).result() == 3


class NoProcesses(asyncio.DefaultEventLoopPolicy):
    """As the selector policy is on Windows."""

    def new_event_loop(self):
        loop = super().new_event_loop()
        loop.subprocess_exec = None
        return loop


def test_a_notebook_can_render_extract_and_restyle(tmp_path):
    picture, table = tmp_path / "bars.svg", tmp_path / "rows.csv"
    table.write_text("town,beds\nAsh,3\nBrill,8\n")
    spec = """chart { data t: [{k: "A", v: 2}, {k: "B", v: 5}, {k: "C", v: 3}]
        rect { x ~ k; y ~ v } }"""

    async def cell():
        with Renderer() as renderer:
            picture.write_bytes(renderer.render(compile(spec, "d3").code, "d3", "svg"))
        return extract(picture, compare=False), restyle(picture, table)

    usual, policy = asyncio.get_event_loop_policy(), NoProcesses()
    asyncio.set_event_loop_policy(policy)
    try:
        with ThreadPoolExecutor(1) as notebook:
            found, restyled = notebook.submit(asyncio.run, cell()).result()
        assert asyncio.get_event_loop_policy() is policy
    finally:
        asyncio.set_event_loop_policy(usual)
    assert found.kind == "bar"
    assert restyled.channels == {"town": ["x"], "beds": ["y"]}
