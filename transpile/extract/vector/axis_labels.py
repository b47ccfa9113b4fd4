"""Proposes axes: labels in a line, each at a tick or a gridline if there are any."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

from transpile.evaluate.bounds import Bounds
from transpile.extract.shapes import Text
from transpile.extract.vector import numbers
from transpile.extract.vector.axes import Axis
from transpile.extract.vector.forms import Piece, alike, clusters, grouped
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.rulers import Ruler, is_note, ruler_for

_SIDES = (("top", "bottom"), ("left", "right"))
_MONTH = 27 * 86_400_000

Places = dict[Text, float]


def propose_axes(index: int, left: Leftovers) -> list[Axis]:
    """The likeliest come first. Some share labels."""
    marks = _marks(left)
    rules = [p for p in left.pieces if p.runs_along(1 - index) or Axis(index, "").is_tick(p)]
    rules.sort(key=lambda rule: rule.box.centre[index])
    best: dict[frozenset[Text], Axis] = {}
    for line in _lined_up(index, left.texts):
        for own in _own_places(line, index):
            for part in _parts(dict(sorted(own.items(), key=lambda pair: pair[1]))):
                if (axis := _axis_of(part, index, rules, marks)) is None:
                    continue
                axis.merit, labels = _merit(axis, marks), frozenset(axis.labels)
                if axis.merit > (best[labels].merit if labels in best else 0) + 0.01:
                    best[labels] = axis
    scales = [labels for labels, axis in best.items() if axis.ruler]
    whole = (axis for labels, axis in best.items() if not any(labels < more for more in scales))
    found = sorted(whole, key=lambda axis: -axis.merit)
    return [axis for n, axis in enumerate(found) if not any(_repeats(axis, a) for a in found[:n])]


def _repeats(axis: Axis, better: Axis) -> bool:
    is_whole = bool(better.ruler) or better.is_even and len(set(better.names)) == len(better.names)
    return is_whole and set(axis.labels) <= set(better.labels)


def _marks(left: Leftovers) -> list[Bounds]:
    """Roughly: what is neither a line of the guides nor a box behind the labels."""
    solid = [p for p in left.pieces if not (p.runs_along(0) or p.runs_along(1))]
    page = Bounds.union(item.box for items in (left.pieces, left.texts) for item in items)
    small = [
        p
        for p in solid
        if p.form != "box" or p.box.width * p.box.height * 3 < page.width * page.height
    ]
    return [piece.box for piece in small or solid or left.pieces]


def _lined_up(index: int, texts: list[Text]) -> Iterator[list[Text]]:
    edges: list[Callable[[Text], float]] = (
        [lambda t: t.at[1], lambda t: t.box.top, lambda t: t.box.bottom]
        if index == 0
        else [lambda t: t.box.right, lambda t: t.box.left, lambda t: t.box.centre[0]]
    )
    seen = set()
    for style in grouped(texts, lambda t: (round(t.angle), round(t.size) if t.text else 0)):
        slack = max(2.5, 0.25 * style[0].size)
        # Labels that were placed for another font have ragged edges.
        for within in (slack, 3 * slack) if index or style[0].angle else (slack,):
            for line in (line for edge in edges for line in clusters(style, edge, within)):
                if len(line) > 1 and (key := frozenset(line)) not in seen:
                    seen.add(key)
                    yield line


def _own_places(line: list[Text], index: int) -> Iterator[Places]:
    """Where the labels may be pointing: at their middles, their anchors, or their ends."""
    middles = {text: text.box.centre[index] for text in line}
    if index == 0 and 0 < abs(line[0].angle) < 90:
        inset = 0.4 * line[0].size
        yield {text: text.at[0] for text in line}
        yield {text: text.box.right - inset for text in line}
        yield {text: text.box.left + inset for text in line}
    yield middles
    if index == 0 and not line[0].angle and any(text.align != "center" for text in line):
        yield {text: text.at[0] for text in line}


def _parts(own: Places) -> Iterator[Places]:
    """The whole line, and its stretches between wide gaps or where its numbers start over."""
    yield own
    texts = list(own)
    gaps = [b - a for a, b in pairwise(own.values())]
    values = [number.value for text in texts if (number := numbers.read(text.text))]
    cuts = [[n for n, gap in enumerate(gaps, 1) if gap > 1.25 * median(gaps) + 2]]
    if len(values) == len(texts):
        rises = [b > a for a, b in pairwise(values)]
        cuts.append([n for n, up in enumerate(rises, 1) if up != (2 * sum(rises) > len(rises))])
    cuts.append([n for n, text in enumerate(texts) if n and text.text == texts[0].text != ""])
    for places in dict.fromkeys(map(tuple, cuts)):
        if 0 < len(places) <= len(texts) / 3:
            for start, stop in pairwise([0, *places, len(texts)]):
                if stop - start > 1:
                    yield {text: own[text] for text in texts[start:stop]}


def _axis_of(own: Places, index: int, rules: list[Piece], marks: list[Bounds]) -> Axis | None:
    across = 1 - index
    ticks = _ticks(own, index, rules)
    shift = (
        median(tick.box.centre[index] - own[text] for text, tick in ticks.items()) if ticks else 0
    )
    at = {
        text: ticks[text].box.centre[index] if text in ticks else own[text] + shift for text in own
    }
    level = median(text.box.centre[across] for text in own)
    inside = [tick.box for tick in ticks.values()] or marks
    side = _SIDES[index][level > median(box.centre[across] for box in inside)]

    def made(labels: Sequence[Text]) -> Axis:
        own_ticks = [ticks[text] for text in labels if text in ticks]
        names = [text.text for text in labels]
        return Axis(index, side, list(labels), [at[t] for t in labels], own_ticks, names=names)

    labels, ticked = list(own), list(ticks)
    readable = [text for text in labels if numbers.readings([text.text])]
    subsets = [labels, ticked, readable, labels[1:], labels[:-1], labels[1:-1]]
    subsets += [readable[1:], readable[:-1]]
    enough = max(min(3, len(labels)), 0.6 * len(labels))
    tried = [made(some) for some in dict.fromkeys(map(tuple, subsets)) if len(some) >= enough]
    tried = [axis for axis in tried if all(b - a > 1.5 for a, b in pairwise(axis.places))]
    for axis in tried:
        # Names that are numbers stay names, though all but the last happen to rise evenly.
        may_measure = axis is tried[0] or not tried[0].is_even or len(axis.labels) > 4
        ruler = _ruler(axis) if may_measure else None
        if ruler and (axis is tried[0] or not (tried[0].is_even and ruler.kind == "time")):
            return replace(axis, ruler=ruler)
    regular = (axis for axis in tried if axis.is_even or len(axis.ticks) == len(axis.labels))
    return next(regular, tried[0] if tried else None)


def _ticks(own: Places, index: int, rules: list[Piece]) -> dict[Text, Piece]:
    """Like rules, one by each label and all the same way off it; none unless most have one."""
    across, size = 1 - index, next(iter(own)).size
    step = median(b - a for a, b in pairwise(own.values()))
    reach = min(max(size, 4), max(0.3 * step, 2))
    places = [rule.box.centre[index] for rule in rules]
    ends = (next(iter(own)), next(reversed(own)))
    near = []
    for text, place in own.items():
        # The labels at the ends are often pulled inwards.
        span = max(reach, min(text.box.size(index) / 2 + 2, 0.45 * step)) if text in ends else reach
        for rule in rules[bisect(places, place - span) : bisect(places, place + span)]:
            gap = max(
                rule.box[across] - text.box[across + 2], text.box[across] - rule.box[across + 2]
            )
            if gap < (1.5 if rule.box.size(across) < 2 * size else 3.5) * max(size, 10):
                near.append((text, rule, rule.box.centre[index] - place))
    best: tuple[tuple[float, ...], dict[Text, Piece]] = (), {}
    for family in grouped(
        near, lambda found: (found[1].colour, round(found[1].box.size(across) / 4))
    ):
        family.sort(key=lambda found: -abs(found[2]))
        nearest = {text: (rule, offset) for text, rule, offset in family}
        usual = median(offset for _, offset in nearest.values())
        ticks = {
            text: nearest[text][0]
            for text in own
            if text in nearest
            and (abs(nearest[text][1] - usual) < max(3, 0.35 * size) or text in ends)
        }
        if len(set(ticks.values())) == len(ticks) >= max(2, len(own) / 2):
            length = family[0][1].box.size(across)
            rank = (-round(abs(usual) / 5), len(ticks), length < 2 * size, length)
            best = max(best, (rank, ticks), key=lambda pair: pair[0])
    return best[1]


def _ruler(axis: Axis, note: str = "") -> Ruler | None:
    aligns = [text.align for text in axis.labels]
    usual = max(sorted(set(aligns)), key=aligns.count)
    anchors = [text.at[axis.index] if text.align == usual else None for text in axis.labels]
    gaps = [b - a for a, b in pairwise(axis.places)]
    ruler = ruler_for(axis.names, axis.places, anchors, note=note)
    # Labels and lines that were placed by hand are a little out.
    loose = max(1.5, 0.07 * min(gaps))
    ruler = ruler or ruler_for(axis.names, axis.places, note=note, slack=loose)
    # Months in equal steps, with no year, are as likely to be names.
    if ruler and ruler.doubt and min(gaps) > _MONTH * abs(ruler.slope):
        are_quarters = all(re.fullmatch(r"Q\d", name) for name in axis.names)
        if are_quarters or ruler.misfit > 0.1 and alike(gaps, max(1.2, 2 * ruler.misfit)):
            return None
    return ruler.flipped() if ruler and ruler.mirrored and axis.index else ruler


def _merit(axis: Axis, marks: list[Bounds]) -> float:
    """An axis has ticks or a scale, and runs along the marks on one side of them."""
    index, across = axis.index, 1 - axis.index
    level = median(text.box[across + 2 * axis.far] for text in axis.labels)
    beyond = sum(mark[across + 2] > level if axis.far else mark[across] < level for mark in marks)
    low, high = axis.places[0] - axis.step, axis.places[-1] + axis.step
    along = sum(low <= mark.centre[index] <= high for mark in marks) / len(marks)
    short = len(axis.short_ticks)
    # Labels with nothing to point at, on or among the marks, are those of the marks.
    if not short and _are_on_marks(axis, marks):
        return 0
    if not short and beyond > (0.4 if axis.ticks else 0.15) * len(marks):
        return 0
    merit = (
        (len(axis.ticks) + short / 3) / len(axis.labels)
        + (0.8 if axis.ruler and len(axis.labels) > 2 else 0.5 if axis.is_even else 0)
        + max(1.2 - 4 * beyond / len(marks), -0.6)
        + 1.2 * along
        + min(len(axis.labels), 10) / 10
        - 0.8 * (not axis.ruler and 2 * len(set(axis.names)) <= len(axis.names) and any(axis.names))
        + 0.3 * (axis.side in ("bottom", "left"))
        - 2.5
    )
    # That of an inner panel has other panels' marks beyond it.
    return max(merit, 0.1) if short == len(axis.labels) and (axis.ruler or axis.is_even) else merit


def _are_on_marks(axis: Axis, marks: list[Bounds]) -> bool:
    near = [mark for mark in marks if mark.distance(axis.box) == 0]
    holders = {next((m for m in near if m.covers(t.box, 0.3 * t.size)), None) for t in axis.labels}
    return len(holders - {None}) > 0.6 * len(axis.labels)


def complete(axis: Axis, left: Leftovers) -> None:
    """Takes its labels, their further lines, and a note at its end such as `1e6`."""
    left.take(axis.labels)
    if axis.side == "bottom" and axis.ruler is None and not axis.labels[0].angle:
        _take_further_lines(axis, left)
    if note := _note(axis, left):
        axis.ruler = _ruler(axis, note.text) or axis.ruler
        left.take([note])


def _take_further_lines(axis: Axis, left: Leftovers) -> None:
    def follows(text: Text, label: Text) -> bool:
        under = -0.4 * text.size < text.box.top - label.box.bottom < 0.3 * text.size
        centred = abs(text.box.centre[0] - label.box.centre[0]) < 0.25 * axis.step
        return under and centred and abs(text.size - label.size) < 0.3 and text.fill == label.fill

    # One text under the middle label is the axis's title.
    wrapped = [label for label in axis.labels if any(follows(t, label) for t in left.texts)]
    middle = (axis.places[0] + axis.places[-1]) / 2
    if len(wrapped) == 1 and abs(wrapped[0].box.centre[0] - middle) < axis.step / 3:
        return
    for number, label in enumerate(axis.labels):
        while text := next((t for t in left.texts if t.text and follows(t, label)), None):
            lines = (*(label.lines or [label.text]), text.text)
            box = Bounds.union([label.box, text.box])
            label = replace(label, text=" ".join(lines), lines=lines, box=box)
            axis.labels[number], axis.names[number] = label, label.text
            left.take([text])


def _note(axis: Axis, left: Leftovers) -> Text | None:
    last = axis.labels[-1 if axis.index == 0 else 0]
    reach = max(abs(axis.step), 40) + 20
    notes = (
        t for t in left.texts if t.box.distance(last.box) < reach and t.size <= last.size + 0.1
    )
    beyond = (
        t for t in notes if (t.box.top > last.at[1] if axis.index == 0 else t.at[1] < last.at[1])
    )
    return next((text for text in beyond if axis.ruler and is_note(text.text)), None)
