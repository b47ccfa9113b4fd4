"""What a sentence comes to."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Proposal:
    """Operations as `vizc edit --ops` takes them; or none, with the model's `reason` for declining
    and a sentence that would work.
    """

    operations: list[dict[str, Any]]
    suggestion: str | None = None
    reason: str | None = None
