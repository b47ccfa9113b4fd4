"""A run by chart, in which what several targets found is said once."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from transpile.golden.lfs import LFS_REMEDY
from transpile.golden.outcome import Outcome
from transpile.golden.wording import counted

# In the order in which they lead.
_VERDICTS = {
    "error": "failed with an error",
    "changed": "changed",
    "disagrees": "drawn in disagreement",
    "missing": "without an approved picture",
    "approved": "approved",
}


@dataclass(frozen=True)
class Topic:
    """The checks of one chart that found the same."""

    outcomes: list[Outcome]

    @property
    def merged(self) -> Outcome:
        """The first, under the names of all and with the notes of all."""
        checks = ", ".join(outcome.check for outcome in self.outcomes)
        notes = dict.fromkeys(note for outcome in self.outcomes for note in outcome.notes)
        return replace(self.outcomes[0], check=checks, notes=tuple(notes))


def by_chart(outcomes: Sequence[Outcome]) -> list[list[Topic]]:
    """The topics of each chart that did not simply pass. The worst is first."""
    charts: dict[Path, dict[object, Topic]] = defaultdict(dict)
    for outcome in outcomes:
        if outcome.notable:
            charts[outcome.spec].setdefault(_gist(outcome), Topic([])).outcomes.append(outcome)
    return [sorted(topics.values(), key=_rank) for topics in charts.values()]


def _rank(topic: Topic) -> int:
    return list(_VERDICTS).index(topic.outcomes[0].status)


def _gist(outcome: Outcome) -> object:
    """Its lead, but for what is bound to differ between targets: files and counts of pixels."""
    lead = re.sub(
        rf"\.{re.escape(outcome.check)}\.(png|json)|(?<=^pixels differ).*", "", outcome.lead
    )
    return outcome.status, outcome.causes or lead


def headline(outcomes: Sequence[Outcome]) -> str:
    """Such as "3 of 20 charts changed, 1 failed with an error". Each chart counts once."""
    counts = Counter(topics[0].outcomes[0].status for topics in by_chart(outcomes))
    order = sorted(counts, key=["changed", *_VERDICTS].index)
    (number, verdict), *rest = [(counts[s], _VERDICTS[s]) for s in order] or [(0, "changed")]
    charts = counted(len({outcome.spec for outcome in outcomes}), "chart")
    return ", ".join([f"{number} of {charts} {verdict}", *(f"{n} {words}" for n, words in rest)])


def tally(outcomes: Sequence[Outcome]) -> str:
    counts = Counter("failed" if outcome.failed else outcome.status for outcome in outcomes)
    words = "failed", "approved", "passed", "skipped-unchanged"
    parts = (f"{counts[word]} {word}" for word in words if counts[word])
    specs = counted(len({outcome.spec for outcome in outcomes}), "spec")
    return f"{counted(len(outcomes), 'check')} of {specs}: {', '.join(parts) or 'nothing to do'}"


def may_be_approved(outcomes: Sequence[Outcome]) -> bool:
    """A pointer's picture is approved already, and has only to be fetched."""
    failed = (outcome for outcome in outcomes if outcome.status in ("changed", "missing"))
    return any(not outcome.lead.endswith(LFS_REMEDY) for outcome in failed)
