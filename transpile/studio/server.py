"""Runs the studio on a port of the loopback interface."""

import socket
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import uvicorn

from transpile.core.libraries import ACE, D3, source_of
from transpile.spec.paths import real
from transpile.studio.app import create_app
from transpile.studio.drafts import state_folder
from transpile.studio.guard import Guard
from transpile.studio.handover import begin_run, earlier_ports
from transpile.studio.sources import open_file
from transpile.studio.workspace import Workspace, refusal

LOOPBACK = "127.0.0.1"


@contextmanager
def serve(
    folder: Path, name: str | None = None, *, root: Path | None = None, port: int = 0
) -> Iterator[str]:
    """Gives the page's address. `name` is the spec to open; port 0 stands for the last, or any."""
    with tempfile.TemporaryDirectory(prefix="vizc-studio-", ignore_cleanup_errors=True) as scratch:
        folder = real(folder)
        workspace = Workspace(
            folder, real(root or folder), real(Path(scratch)), state_folder(folder)
        )
        # What would leave the page empty is better said in the terminal.
        if name:
            open_file(workspace, name)
        for library in (ACE, D3):
            source_of(library)
        with _listening(port, earlier_ports(workspace, name)) as listener:
            run = begin_run(workspace, name, listener.getsockname()[1])
            config = uvicorn.Config(
                Guard(create_app(workspace, name, run), run),
                log_config=None,
                access_log=False,
                lifespan="off",
                ws="none",
                proxy_headers=False,
                server_header=False,
            )
            server = uvicorn.Server(config)
            thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
            thread.start()
            try:
                yield f"http://{LOOPBACK}:{run.port}/{run.token}/"
            finally:
                server.should_exit = True
                thread.join(timeout=2)


def _listening(port: int, earlier: list[int]) -> socket.socket:
    for waited_on in [] if port else earlier:
        with suppress(OSError):
            return socket.create_server((LOOPBACK, waited_on))
    try:
        return socket.create_server((LOOPBACK, port))
    except OSError as failure:
        cause = (failure.strerror or "").partition(" (")[0]
        raise refusal(f"cannot listen on port {port}: {cause}; choose another --port") from None
