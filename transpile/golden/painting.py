"""How the same marks are painted differently: under other clips, or in another order."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from transpile.golden.changes import Change, name_of
from transpile.golden.marks import SLACK, Box, Mark, close, is_clip, reach, within
from transpile.golden.order import page_of, surfaced
from transpile.golden.partners import partners
from transpile.golden.record import Record
from transpile.golden.wording import LISTED


def painting_changes(record: Record, marks: Sequence[Mark]) -> list[Change]:
    """Of the marks that are otherwise as they were. Format 1 holds neither clips nor the order."""
    if record.format == 1:
        return []
    old, new = ([mark for mark in side if not is_clip(mark)] for side in (record.marks, marks))

    def alike(i: int, j: int) -> bool:
        a, b = old[i], new[j]
        return (a.kind, a.text, a.look) == (b.kind, b.text, b.look) and abs(a.length - b.length) < 1

    found = partners([mark.box for mark in old], [mark.box for mark in new], alike, SLACK)
    clips = clip_changes([(old[i].window, new[j]) for i, j in found.items()], SLACK)
    painted = [(new[j], 2 * j + k, k) for j in found.values() for k in range(len(new[j].inks))]
    return [*clips, *order_changes(painted)]


def clip_changes(pairs: Sequence[tuple[Box | None, Mark]], slack: float) -> Iterator[Change]:
    """Each mark comes with the window that it had before."""
    groups = defaultdict(list)
    for window, mark in pairs:
        if window != mark.window:
            box = reach(mark)
            before, after = within(box, window), within(box, mark.window)
            if not (close(before, after, slack) or _is_empty(before) and _is_empty(after)):
                groups[_clipping(window, mark.window)].append(mark)
    for phrase, marks in groups.items():
        boxes = tuple(mark.bounds for mark in marks)
        if len(marks) < LISTED:
            yield from (Change(f"{name_of(mark)} is {phrase}", (mark.bounds,)) for mark in marks)
        else:
            yield Change(f"{name_of(marks[0])} and {len(marks) - 1} more are {phrase}", boxes)


def _is_empty(box: Box) -> bool:
    return box[0] == box[2] or box[1] == box[3]


def _clipping(before: Box | None, after: Box | None) -> str:
    if after is None:
        return "no longer clipped"
    place = "({:g}, {:g}) to ({:g}, {:g})".format(*after)
    return f"now clipped, from {place}" if before is None else f"clipped elsewhere, from {place}"


def order_changes(painted: Sequence[tuple[Mark, int, int]]) -> Iterator[Change]:
    """Each ink in the old order, as its mark, its new place, and its position in the mark."""
    places = [place for _, place, _ in painted]
    if places == sorted(places):
        return
    marks = [mark for mark, _, _ in painted]
    inks = [mark.inks[part] for mark, _, part in painted]
    found = ((marks[was], marks[now]) for was, now in surfaced(inks, places, page_of(marks)))
    pairs = list(dict.fromkeys(found))
    for under, over in pairs[:LISTED]:
        message = f"{name_of(over)} is now painted over {name_of(under)}"
        yield Change(message, (over.bounds, under.bounds))
    if rest := pairs[LISTED:]:
        message = f"the order of painting changed in {len(rest)} more of the overlaps"
        yield Change(message, tuple(dict.fromkeys(over.bounds for _, over in rest)))
