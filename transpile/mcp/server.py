"""Serves the tools over standard input and output."""

import os
import threading
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Any

from mcp.server import MCPServer
from mcp.server.mcpserver.exceptions import ToolError
from mcp.types import ToolAnnotations

from transpile.core.diagnostics import CompileError
from transpile.core.version import __version__
from transpile.mcp.root import Root
from transpile.mcp.tools import Tools
from transpile.render.driver import outside_event_loop
from transpile.spec.paths import real

_INSTRUCTIONS = (
    "vizc compiles charts in its .viz language to D3, Altair, Vega-Lite, Plot or matplotlib code."
    " Read `guide`, look at the data with `describe_table`, write a spec, and `render` it until it"
    " has no warnings and looks right; then `compile` it. Paths start from {}, and cannot leave it."
)
_WRITERS = ("compile", "render", "extract")


def serve(folder: Path) -> None:
    os.chdir(folder := real(folder))
    instructions = _INSTRUCTIONS.format(folder)
    server = MCPServer("vizc", instructions=instructions, version=__version__, log_level="WARNING")
    tools, turn = Tools(Root(folder)), threading.Lock()
    for name in (
        name for name, member in vars(Tools).items() if callable(member) and name[0] != "_"
    ):
        hints = ToolAnnotations(read_only_hint=name not in _WRITERS, open_world_hint=False)
        server.tool(annotations=hints, structured_output=False)(
            _guarded(getattr(tools, name), turn)
        )
    server.run("stdio")


def _guarded(tool: Callable[..., Any], turn: threading.Lock) -> Callable[..., Any]:
    """Calls take turns, as the compiler's caches are shared. Wrong input is the agent's to mend."""

    @wraps(tool)
    def call(**arguments: Any) -> Any:
        try:
            with turn:
                return outside_event_loop(lambda: tool(**arguments))
        except CompileError as failure:
            raise ToolError(str(failure)) from None

    return call
