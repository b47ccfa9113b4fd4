import pytest

from tests.support.model_server import ModelServer
from transpile.cli import main


@pytest.fixture
def server(monkeypatch):
    with ModelServer() as running:
        running.use(monkeypatch)
        yield running


@pytest.fixture
def vizc(capsys, tmp_path, monkeypatch):
    """Runs the command in an empty folder, and gives its status, output and messages."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            status = main(list(map(str, words)))
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
