"""Says in words how one list of marks became another."""

import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transpile.golden.marks import SLACK, Box, BoxIndex, Mark, close, same_outline
from transpile.golden.outcome import Outcome

Pair = tuple[Mark, Mark]

_NEARBY = 24
_LISTED = 3
_UNSET = {"weight": "normal", "style": "normal"}


@dataclass(frozen=True)
class Change:
    """`boxes` are the places concerned."""

    message: str
    boxes: tuple[Box, ...] = ()


def with_changes(found: list[Change], outcome: Outcome) -> Outcome:
    boxes = tuple(box for change in found for box in change.boxes)
    return replace(outcome, findings=tuple(change.message for change in found), boxes=boxes)


def changes(old: Sequence[Mark], new: Sequence[Mark], slack: float = SLACK) -> list[Change]:
    """The order of the marks is not compared: where it matters, the pixels show it."""
    gone, come = _unmatched(old, new, slack)
    pairs: list[Pair] = []
    for related in (_same_identity, _same_place, _same_look):
        pairs += _take_pairs(gone, come, related)
    found = _described(pairs, gone, come, slack)
    if len(found) > _LISTED:  # When a crowd moves, a mark's nearest neighbour is not itself.
        in_order = list(_alterations(_paired_in_order(old, new), slack))
        return in_order if 0 < len(in_order) < len(found) else found
    return found


def _paired_in_order(old: Sequence[Mark], new: Sequence[Mark]) -> list[Pair]:
    """Nothing, unless both have the same sorts of marks in the same numbers."""

    def sort(mark: Mark) -> str:
        return repr((mark.kind, mark.text, mark.owner, sorted(mark.look.items())))

    if Counter(map(sort, old)) != Counter(map(sort, new)):
        return []
    return list(zip(sorted(old, key=sort), sorted(new, key=sort), strict=True))


def _described(pairs: list[Pair], gone: list[Mark], come: list[Mark], slack: float) -> list[Change]:
    reworded = [(a, b) for a, b in pairs if a.text != b.text]
    return [
        *(Change(f"{_name(a)} became {_quoted(b.text)}", (b.bounds,)) for a, b in reworded),
        *_counts(gone, "fewer"),
        *_counts(come, "more"),
        *_alterations([(a, b) for a, b in pairs if a.text == b.text], slack),
    ]


def _unmatched(
    old: Sequence[Mark], new: Sequence[Mark], slack: float
) -> tuple[list[Mark], list[Mark]]:
    index, gone, come = BoxIndex(mark.box for mark in new), [], dict(enumerate(new))
    for mark in old:
        # The nearest first, so that crowded marks do not take each other's places.
        near = sorted(index.near(mark.box, slack), key=lambda i: new[i].box != mark.box)
        found = next((i for i in near if _alike(mark, new[i])), None)
        if found is None:
            gone.append(mark)
        else:
            index.remove(found)
            del come[found]
    return gone, list(come.values())


def _alike(a: Mark, b: Mark) -> bool:
    return a.text == b.text and not any(_restyled(a, b)) and same_outline(a, b)


def _restyled(a: Mark, b: Mark) -> Iterator[str]:
    """The properties that differ by more than rounding."""
    for name in a.look | b.look:
        old, new = a.look.get(name), b.look.get(name)
        if old == new:
            continue
        if isinstance(old, str) and isinstance(new, str) and name in ("fill", "stroke"):
            channels = (list(bytes.fromhex(f"{colour}ff"[1:9])) for colour in (old, new))
            same = close(next(channels), next(channels), 1)
        else:
            same = isinstance(old, float) and isinstance(new, float) and abs(old - new) < 0.015
        if not same:
            yield name


def _same_identity(a: Mark, b: Mark) -> bool:
    return bool(a.text or a.owner) and (a.noun, a.text, a.owner) == (b.noun, b.text, b.owner)


def _same_place(a: Mark, b: Mark) -> bool:
    return (a.kind == "label") == (b.kind == "label") and close(a.box, b.box)


def _same_look(a: Mark, b: Mark) -> bool:
    """A mark may have gone anywhere, but a label with new words must have stayed."""
    ends = (slice(0, 2), slice(2, 4))
    nearby = close(a.centre, b.centre, _NEARBY) or any(close(a.box[e], b.box[e], 1) for e in ends)
    strangers = a.owner and b.owner and a.owner != b.owner
    return (nearby or not a.text) and (a.kind, a.look) == (b.kind, b.look) and not strangers


def _take_pairs(
    gone: list[Mark], come: list[Mark], related: Callable[[Mark, Mark], bool]
) -> list[Pair]:
    """Removes the related marks from both lists, and pairs them, the nearest first."""
    if not (gone and come):
        return []
    boxes, candidates = np.array([mark.box for mark in come]), []
    reach = max(8, 200_000 // len(gone))  # Keeps the work bounded when thousands have changed.
    for i, mark in enumerate(gone):
        apart = np.abs(boxes - mark.box).sum(axis=1)
        nearest = np.argpartition(apart, min(reach, len(come) - 1))[: reach + 1].tolist()
        candidates += [(apart[j], i, j) for j in nearest if related(mark, come[j])]
    partners: dict[int, int] = {}
    taken: set[int] = set()
    for _, i, j in sorted(candidates):
        if i not in partners and j not in taken:
            partners[i] = j
            taken.add(j)
    pairs = [(gone[i], come[j]) for i, j in sorted(partners.items())]
    gone[:] = [mark for i, mark in enumerate(gone) if i not in partners]
    come[:] = [mark for j, mark in enumerate(come) if j not in taken]
    return pairs


def _counts(marks: list[Mark], direction: str) -> Iterator[Change]:
    by_noun = defaultdict(list)
    for mark in marks:
        by_noun[mark.noun].append(mark)
    for noun, group in by_noun.items():
        names = list(dict.fromkeys(map(_which, group)))
        which = "; ".join(names[:_LISTED]) + "; ..." * (len(names) > _LISTED)
        yield Change(f"{counted(len(group), noun)} {direction}: {which}", _boxes(group))


def _alterations(pairs: list[Pair], slack: float) -> Iterator[Change]:
    """Many marks that changed in one way make one message."""
    groups: dict[str, list[Pair]] = defaultdict(list)
    for a, b in pairs:
        for phrase in (*_reshaping(a, b, slack), *_restyling(a, b)):
            groups[phrase].append((a, b))
    yield from _swaps(groups)
    # What changed in itself comes before what was only pushed aside.
    for phrase in sorted(groups, key=lambda phrase: phrase.startswith("moved")):
        old, new = zip(*groups[phrase], strict=True)
        if len(old) < _LISTED:
            yield from (Change(f"{_name(a)} {phrase}", (b.bounds,)) for a, b in groups[phrase])
        else:
            plural = "are" + phrase[2:] if phrase.startswith("is ") else phrase
            yield Change(f"{_census(old)} {plural}", _boxes(new))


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
    for name in _restyled(a, b):
        values = (mark.look.get(name, _UNSET.get(name, "none")) for mark in (a, b))
        old, new = (value if isinstance(value, str) else f"{value:g}" for value in values)
        yield f"changed {name} from {old} to {new}"


def _amounts(*parts: tuple[float, str, str]) -> str:
    return " and ".join(
        f"{round(abs(amount), 1):g} px {more if amount > 0 else less}"
        for amount, less, more in parts
        if abs(amount) > 0.15
    )


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _census(marks: Sequence[Mark]) -> str:
    *most, last = (counted(n, noun) for noun, n in Counter(m.noun for m in marks).most_common())
    return f"{', '.join(most)} and {last}" if most else last


def _name(mark: Mark) -> str:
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
    return tuple(mark.bounds for mark in marks)
