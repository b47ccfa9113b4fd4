"""Lets a page that stayed open learn the token of the studio that takes over its port.

Tokens are never stored or used again. Each run has a key, which its pages hold and never send,
and which the next run on that port finds in the state folder. Whatever else listens there
meanwhile can neither pass for the studio nor read what it hands over.
"""

import hmac
import secrets
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel, ValidationError

from transpile.core.diagnostics import CompileError
from transpile.core.files import write_file
from transpile.studio.workspace import Workspace


class _Run(BaseModel):
    port: int
    name: str | None
    root: Path
    key: str


@dataclass(frozen=True)
class Handover:
    port: int
    token: str
    key: str
    earlier_key: str | None

    def sealed(self, challenge: str) -> str:
        """The token for each key, as `salt.sealed.proof`. page/core/handover.js opens it."""
        return " ".join(self._seal(key, challenge) for key in (self.key, self.earlier_key) if key)

    def _seal(self, key: str, challenge: str) -> str:
        def signed(*words: str) -> bytes:
            # With the port in it, an answer cannot be passed on from another port.
            message = " ".join((*words, str(self.port), challenge))
            return hmac.digest(key.encode(), message.encode(errors="replace"), "sha256")

        salt = secrets.token_hex(16)
        pairs = zip(self.token.encode(), signed("seal", salt), strict=True)
        sealed = bytes(a ^ b for a, b in pairs).hex()
        return f"{salt}.{sealed}.{signed('proof', salt, sealed).hex()}"


def earlier_ports(workspace: Workspace, name: str | None) -> list[int]:
    """Those on which pages of this spec may be waiting, the latest first."""
    return [run.port for run in _runs(workspace) if run.name == name]


def begin_run(workspace: Workspace, name: str | None, port: int) -> Handover:
    earlier = next((run.key for run in _runs(workspace) if run.port == port), None)
    run = _Run(port=port, name=name, root=workspace.root, key=secrets.token_hex(32))
    with suppress(CompileError):
        write_file(workspace.state / f"port-{port}.json", run.model_dump_json())
    return Handover(port, secrets.token_urlsafe(24), run.key, earlier)


def _runs(workspace: Workspace) -> list[_Run]:
    found = {}
    for file in workspace.state.glob("port-*.json"):
        with suppress(OSError, ValidationError):
            found[file.stat().st_mtime_ns, file] = _Run.model_validate_json(file.read_bytes())
    return [run for _, run in sorted(found.items(), reverse=True) if run.root == workspace.root]
