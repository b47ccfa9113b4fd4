"""What a check found."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from transpile.core.diagnostics import Diagnostic
from transpile.core.logtext import inert, one_line

TOLERANCE = 20.0
TARGETS = ("d3", "altair", "matplotlib")

Status = Literal[
    "passed", "skipped-unchanged", "approved", "changed", "missing", "disagrees", "error"
]

_SHOWN = 10


class Cause(NamedTuple):
    """A change to the data or to the spec. `line` is the spec's, if it is about one."""

    message: str
    line: int | None = None


@dataclass(frozen=True)
class Outcome:
    """`check` is a target, "A vs B" for the agreement of two, or "compile".

    `findings` say what is wrong, or what an approval changed; `causes` what brought that about,
    and `notes` what else may explain it.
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
    causes: tuple[Cause, ...] = ()

    @property
    def failed(self) -> bool:
        return self.status not in ("passed", "skipped-unchanged", "approved")

    @property
    def notable(self) -> bool:
        return self.failed or self.status == "approved"

    @property
    def errors(self) -> list[Diagnostic]:
        return [found for found in self.diagnostics if found.severity == "error"]

    @property
    def headline(self) -> str:
        return f"{self.spec} [{self.check}]: {self.status}"

    @property
    def statements(self) -> list[str]:
        """The causes and then the findings, each on one line."""
        return list(map(one_line, (*(cause.message for cause in self.causes), *self.findings)))

    @property
    def lead(self) -> str:
        return next(iter(self.statements), "")

    @property
    def details(self) -> list[str]:
        """The causes, the first few findings, and all notes."""
        shown = len(self.causes) + _SHOWN
        rest = len(self.findings) - _SHOWN
        more = [f"and {rest} more"] if rest > 0 else []
        return [*self.statements[:shown], *more, *map(one_line, self.notes)]

    @property
    def body(self) -> list[str]:
        """The lines below the headline."""
        if self.errors:
            return [line for found in self.errors for line in str(found).split("\n")]
        return [f"  - {line}" for line in self.details]

    def __str__(self) -> str:
        """Safe to write to a log."""
        return "\n".join(map(inert, [self.headline, *self.body]))
