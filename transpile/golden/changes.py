"""Says in words how one list of marks became another: the marks first, and then their guides."""

import json
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from operator import attrgetter

import numpy as np

from transpile.golden.marks import SLACK, Box, Mark, close, same_outline
from transpile.golden.naming import is_guide
from transpile.golden.outcome import Outcome
from transpile.golden.pairing import (
    Pair,
    changed_in_order,
    look_of,
    restyled,
    take_equal,
    take_related,
    unmatched,
)
from transpile.golden.rescaling import split_rescaled
from transpile.golden.wording import LISTED, counted, joined, listed

_CROWD = 500
_MOST_BOXES = 100
_UNSET = {"weight": "normal", "style": "normal"}


@dataclass(frozen=True)
class Change:
    """`boxes` are the places concerned."""

    message: str
    boxes: tuple[Box, ...] = ()


@dataclass
class _Difference:
    pairs: list[Pair] = field(default_factory=list)
    gone: list[Mark] = field(default_factory=list)
    come: list[Mark] = field(default_factory=list)


def with_changes(found: list[Change], outcome: Outcome) -> Outcome:
    boxes = tuple(box for change in found for box in change.boxes)
    return replace(outcome, findings=tuple(change.message for change in found), boxes=boxes)


def changes(
    old: Sequence[Mark],
    new: Sequence[Mark],
    slack: float = SLACK,
    *,
    data_texts: Collection[str] | None = None,
    brief: bool = False,
) -> list[Change]:
    """The order of the marks is not compared.

    Labels that are not among the `data_texts`, if those are given, belong to axes and legends.
    `brief` is for when the cause is known, so that all of this only follows from it.
    """
    gone, come = unmatched(old, new, slack)
    if not (gone or come):
        return []

    def difference(family: str) -> _Difference:
        lists = ([m for m in marks if _family(m) == family] for marks in (old, new, gone, come))
        return _difference(slack, *lists)

    shapes, labels, guides = map(difference, ("shape", "label", "guide"))
    own, words = _share_out(labels, guides, data_texts)
    found = [change for part in (own, shapes, words) for change in _told(part, slack, brief)]
    return found + _told(guides, slack, brief or bool(found), "around the marks, ")


def _family(mark: Mark) -> str:
    return "label" if mark.kind == "label" else "guide" if is_guide(mark) else "shape"


def _difference(
    slack: float, old: list[Mark], new: list[Mark], gone: list[Mark], come: list[Mark]
) -> _Difference:
    if max(len(gone), len(come)) > _CROWD:
        return _of_crowd(old, new, gone, come)
    nearest = _Difference(take_related(gone, come), gone, come)
    told = len(_described(nearest, slack))
    # When many move, a mark's nearest neighbour is not itself.
    if told > LISTED and (pairs := changed_in_order(old, new)):
        return min(nearest, _Difference(pairs), key=lambda d: len(_described(d, slack)) or told + 1)
    return nearest


def _of_crowd(old: list[Mark], new: list[Mark], gone: list[Mark], come: list[Mark]) -> _Difference:
    """In linear time, so without a search for the nearest."""
    if pairs := changed_in_order(old, new):
        return _Difference(pairs)
    for key in (attrgetter("kind", "box"), lambda m: (look_of(m), m.owner), attrgetter("kind")):
        pairs += take_equal(gone, come, key)
    return _Difference(pairs, gone, come)


def _share_out(
    labels: _Difference, guides: _Difference, texts: Collection[str] | None
) -> tuple[_Difference, _Difference]:
    """The labels of the data, and other words. Ticks, and labels only pushed aside, are guides."""
    own, words = _Difference(), _Difference()

    def home(mark: Mark) -> _Difference:
        if texts is None or mark.text in texts:
            return own
        return guides if any(map(str.isdigit, mark.text)) else words

    for a, b in labels.pairs:
        is_pushed = (a.text, a.look) == (b.text, b.look)
        (guides if is_pushed else home(b)).pairs.append((a, b))
    for mark in labels.gone:
        home(mark).gone.append(mark)
    for mark in labels.come:
        home(mark).come.append(mark)
    return own, words


def _told(found: _Difference, slack: float, brief: bool, where: str = "") -> list[Change]:
    if len(found.pairs) > _CROWD:
        return [*_counts(found.gone, "fewer"), *_counts(found.come, "more"), *_crowd(found, slack)]
    told = _described(found, slack)
    return [_summed(found, where)] if brief and len(told) > LISTED else told


def _described(found: _Difference, slack: float) -> list[Change]:
    reworded = [(a, b) for a, b in found.pairs if a.text != b.text]
    own, carried = split_rescaled([(a, b) for a, b in found.pairs if a.text == b.text])
    told = [
        *(Change(f"{name_of(a)} became {_quoted(b.text)}", (b.bounds,)) for a, b in reworded),
        *_counts(found.gone, "fewer"),
        *_counts(found.come, "more"),
        *_alterations(own, slack),
    ]
    if carried:
        told.append(Change(f"{_census(b for _, b in carried)} were rescaled together"))
    return told


def _summed(found: _Difference, where: str) -> Change:
    fates: dict[str, list[Mark]] = defaultdict(list)
    for a, b in found.pairs:
        if a.text != b.text or any(restyled(a, b)) or not same_outline(a, b):
            fates["changed"].append(b)
        elif not close(a.box, b.box):
            fates["moved" if close(_sides(a), _sides(b)) else "changed size"].append(b)
    fates |= {"went": found.gone, "came": found.come}
    parts = (f"{_census(marks)} {fate}" for fate, marks in fates.items() if marks)
    return Change(where + "; ".join(parts))


def _sides(mark: Mark) -> tuple[float, float]:
    return mark.box[2] - mark.box[0], mark.box[3] - mark.box[1]


def _crowd(found: _Difference, slack: float) -> Iterator[Change]:
    """One of them speaks for all that changed in the same way."""
    looks: dict[object, list[Pair]] = defaultdict(list)
    for a, b in found.pairs:
        if a.look != b.look or a.text != b.text:
            looks[look_of(a), look_of(b)].append((a, b))
    if len(looks) > LISTED:
        yield Change(f"{_census(a for pairs in looks.values() for a, _ in pairs)} look different")
    else:
        for pairs in looks.values():
            phrase = joined([*_restyling(*pairs[0])] or ["look different"])
            yield Change(f"{_census(a for a, _ in pairs)} {phrase}")
    moves = np.array([b.box for _, b in found.pairs]) - [a.box for a, _ in found.pairs]
    moved = np.flatnonzero(np.abs(moves).max(axis=1) > slack)
    if len(moved):
        a, b = found.pairs[moved[0]]
        is_uniform = np.ptp(moves[moved], axis=0).max() <= slack
        phrase = _plural(next(_reshaping(a, b, slack))) if is_uniform else "moved or changed size"
        yield Change(f"{_census(found.pairs[i][0] for i in moved)} {phrase}")
    elif not looks:
        yield Change(f"{_census(a for a, _ in found.pairs)} changed shape")


def _counts(marks: list[Mark], direction: str) -> Iterator[Change]:
    by_noun = defaultdict(list)
    for mark in marks:
        by_noun[mark.noun].append(mark)
    for noun, group in by_noun.items():
        which = listed(dict.fromkeys(map(_which, group[:_CROWD])))
        yield Change(f"{counted(len(group), noun)} {direction}: {which}", _boxes(group))


def _alterations(pairs: list[Pair], slack: float) -> Iterator[Change]:
    """Many marks that changed in one way make one message."""
    groups: dict[str, list[Pair]] = defaultdict(list)
    for a, b in pairs:
        for phrase in (*_restyling(a, b), *_reshaping(a, b, slack)):
            groups[phrase].append((a, b))
    yield from _swaps(groups)
    # What changed in itself comes before what was only pushed aside.
    for phrase in sorted(groups, key=lambda phrase: phrase.startswith("moved")):
        old, new = zip(*groups[phrase], strict=True)
        if len(old) < LISTED:
            yield from (Change(f"{name_of(a)} {phrase}", (b.bounds,)) for a, b in groups[phrase])
        else:
            yield Change(f"{_census(old)} {_plural(phrase)}", _boxes(new))


def _plural(phrase: str) -> str:
    return "are" + phrase[2:] if phrase.startswith("is ") else phrase


def _swaps(groups: dict[str, list[Pair]]) -> Iterator[Change]:
    """Takes out the changes of colour that mirror each other."""
    for phrase in list(groups):
        if phrase in groups and phrase.startswith(("changed fill from", "changed stroke from")):
            _, name, _, one, _, other = phrase.split()
            mirror = f"changed {name} from {other} to {one}"
            if mirror in groups:
                marks = [b for _, b in groups.pop(phrase) + groups.pop(mirror)]
                message = f"colours {one} and {other} swapped in {_census(marks)}"
                yield Change(message, _boxes(marks))


def _reshaping(a: Mark, b: Mark, slack: float) -> Iterator[str]:
    moves = np.subtract(b.box, a.box)
    wider, taller = moves[2:] - moves[:2]
    if np.abs(moves).max() > slack and max(abs(wider), abs(taller)) > slack:
        if a.kind == "label":
            yield "is turned" if a.look == b.look else "is set differently"
        elif a.kind == b.kind == "circle":
            yield f"is {_amounts((wider, 'smaller', 'larger'))} across"
        else:
            yield f"is {_amounts((wider, 'narrower', 'wider'), (taller, 'shorter', 'taller'))}"
        return
    if np.abs(moves).max() > slack:
        x, y = np.subtract(b.centre, a.centre)
        yield f"moved {_amounts((x, 'left', 'right'), (y, 'up', 'down')) or 'slightly'}"
    if not same_outline(a, b):
        yield "changed shape"


def _restyling(a: Mark, b: Mark) -> Iterator[str]:
    for name in restyled(a, b):
        values = (mark.look.get(name, _UNSET.get(name, "none")) for mark in (a, b))
        old, new = (value if isinstance(value, str) else f"{value:g}" for value in values)
        yield f"changed {name} from {old} to {new}"


def _amounts(*parts: tuple[float, str, str]) -> str:
    return " and ".join(
        f"{round(abs(amount), 1):g} px {more if amount > 0 else less}"
        for amount, less, more in parts
        if abs(amount) > 0.15
    )


def _census(marks: Iterable[Mark]) -> str:
    return joined(counted(n, noun) for noun, n in Counter(m.noun for m in marks).most_common())


def name_of(mark: Mark) -> str:
    return f"{mark.noun} {_which(mark)}"


def _which(mark: Mark) -> str:
    if mark.text:
        return _quoted(mark.text)
    if mark.owner:
        return f"for {mark.owner if mark.owner.isprintable() else _quoted(mark.owner)}"
    return "at ({:.0f}, {:.0f})".format(*mark.centre)


def _quoted(text: str) -> str:
    if not text.isprintable():
        return json.dumps(text)
    return f'"{text}"' if " " in text else text


def _boxes(marks: Sequence[Mark]) -> tuple[Box, ...]:
    return tuple(mark.bounds for mark in marks[:_MOST_BOXES])
