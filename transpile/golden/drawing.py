"""What one target drew."""

from dataclasses import dataclass
from pathlib import Path

from transpile.core.diagnostics import Diagnostic, Span, error
from transpile.evaluate.scene import Scene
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

    def __post_init__(self) -> None:
        if not self.marks:
            message = f"{self.name} drew an empty page, which cannot be approved"
            raise error("golden", message, Span("vizc"))

    @property
    def name(self) -> str:
        return self.target + NATIVE * self.native


def require_marks(spec: Path, scene: Scene) -> None:
    """An approved blank would pass for ever, whatever became of the rows."""
    if not any(shape.role == "data" for shape in scene.shapes):
        message = "this chart draws no marks, so it cannot be approved; check its rows and filters"
        raise error("golden", message, Span(str(spec)))
