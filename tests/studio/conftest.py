from contextlib import ExitStack

import pytest

from tests.support.model_server import ModelServer
from tests.support.studio import Client, Studio
from transpile.studio.server import serve


@pytest.fixture(autouse=True)
def no_model(monkeypatch):
    for name in ("VIZC_MODEL", "OPENAI_BASE_URL", "OPENAI_API_KEY"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def model(no_model, monkeypatch):
    with ModelServer() as server:
        server.use(monkeypatch)
        yield server


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "open").mkdir()
    return tmp_path / "open"


@pytest.fixture
def client(folder):
    with serve(folder) as address:
        yield Client(address)


@pytest.fixture(scope="module")
def laptop(browser):
    viewport = {"width": 1366, "height": 768}
    permissions = ["clipboard-read", "clipboard-write"]
    with browser.context.browser.new_context(viewport=viewport, permissions=permissions) as context:
        context.set_default_timeout(120_000)
        yield context


@pytest.fixture
def start(laptop, folder):
    """Opens the studio on a spec with this text, or on none. A script error fails the test."""
    errors = []
    with ExitStack() as stack:

        def start(text=None):
            if text is not None:
                (folder / "mine.viz").write_text(text)
            address = stack.enter_context(serve(folder, text and "mine.viz"))
            page = stack.enter_context(laptop.new_page())
            page.on("pageerror", lambda error: errors.append(error.stack))
            page.goto(address)
            studio = Studio(page)
            studio.settle()
            return studio

        yield start
    assert errors == []
