"""What a check found."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from transpile.core.diagnostics import Diagnostic

TOLERANCE = 20.0
TARGETS = ("d3", "altair", "matplotlib")

Status = Literal["passed", "approved", "changed", "missing", "disagrees", "error"]

_SHOWN = 10


@dataclass(frozen=True)
class Outcome:
    """`check` is a target, "A vs B" for the agreement of two, or "compile".

    `findings` say what is wrong, or what an approval changed; `notes` what may explain it.
    `expected` and `actual` are PNG files, and `boxes` the places in them that differ.
    """

    spec: Path
    check: str
    status: Status
    findings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    diagnostics: tuple[Diagnostic, ...] = ()
    expected: bytes = field(default=b"", repr=False)
    actual: bytes = field(default=b"", repr=False)
    boxes: tuple[tuple[float, ...], ...] = ()
    seconds: float = 0.0

    @property
    def failed(self) -> bool:
        return self.status not in ("passed", "approved")

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def headline(self) -> str:
        return f"{self.spec} [{self.check}]: {self.status}"

    @property
    def details(self) -> list[str]:
        """The first few findings, and all notes."""
        rest = len(self.findings) - _SHOWN
        more = [f"and {rest} more"] if rest > 0 else []
        return [*self.findings[:_SHOWN], *more, *self.notes]

    def __str__(self) -> str:
        lines = map(str, self.errors) if self.errors else (f"  - {line}" for line in self.details)
        return "\n".join([self.headline, *lines])
