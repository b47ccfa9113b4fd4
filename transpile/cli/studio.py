"""`vizc studio`."""

import argparse
import signal
import sys
import time
import webbrowser
from contextlib import suppress
from pathlib import Path

from transpile.cli import common
from transpile.spec.paths import real

_LAST_PORT = 65535


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("spec", nargs="?", type=Path, metavar="SPEC", help="a JSON or .viz file, which may be new")
    add("--no-open", action="store_true", help="only print the address")
    add("--port", type=int, default=0, metavar="N", help="by default the last, or any that is free")
    add("--root", type=Path, metavar="DIR", help="the folder that is open, if not the spec's own")


def run(arguments: argparse.Namespace) -> int:
    spec, root = real(arguments.spec) if arguments.spec else None, arguments.root
    folder = spec.parent if spec else Path.cwd()
    if not 0 <= arguments.port <= _LAST_PORT:
        raise common.UsageError(f"--port is from 0 to {_LAST_PORT}")
    if not folder.is_dir():
        raise common.UsageError(f"`{arguments.spec.parent}` is not a folder")
    if root and not real(folder).is_relative_to(real(root)):
        raise common.UsageError(f"--root: `{root}` does not hold `{folder}`")
    common.require_extra(
        "the studio", "studio", "platformdirs", "starlette", "uvicorn", "vl_convert"
    )
    from transpile.studio.server import serve

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    serving = serve(folder, spec.name if spec else None, root=root, port=arguments.port)
    with suppress(KeyboardInterrupt), serving as address:
        print(address, flush=True)
        print("vizc studio is at this address. Ctrl-C stops it.", file=sys.stderr)
        if not arguments.no_open:
            webbrowser.open(address)
        while True:
            time.sleep(3600)
    return 0
