"""What one target drew."""

from dataclasses import dataclass

from transpile.core.diagnostics import Diagnostic
from transpile.golden.marks import Mark
from transpile.golden.store import NATIVE
from transpile.render.png import Pixels


@dataclass(frozen=True)
class Drawing:
    """`gaps` are the target's warnings about what it cannot draw exactly."""

    target: str
    png: bytes
    pixels: Pixels
    marks: list[Mark]
    gaps: tuple[Diagnostic, ...]
    notices: tuple[str, ...]
    native: bool = False

    @property
    def name(self) -> str:
        return self.target + NATIVE * self.native
