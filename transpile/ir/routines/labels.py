"""Routines that fit text into its room. Lengths are pixels, unless a docstring says otherwise."""

from collections.abc import Sequence
from typing import NamedTuple

from transpile.ir.routines.primitives import (
    abridge,
    ceil,
    floor,
    join_lines,
    longest_line,
    most_lines,
    pick,
    text_width,
    wrap,
)

LINE = 1.2
UNLIMITED = 999


class Fit(NamedTuple):
    """Labels wrap after `letters`, lines are cut to `kept`, and only `every` nth one is written."""

    letters: float
    kept: float
    cut: bool
    lines: float
    every: float


class AxisFit(NamedTuple):
    angle: float
    letters: float
    kept: float
    cut: bool
    every: float
    depth: float


def letters_in(text: str, room: float) -> float:
    """How many letters a line may have, for a text to wrap within `room` ems."""
    guess = floor(longest_line(text) * room / max(0.1, text_width(text)))
    letters = max(1, min(guess, UNLIMITED))
    widest = text_width(wrap(text, letters))
    return letters if widest <= room else max(1, floor(letters * room / max(0.1, widest)))


def wrap_to(text: str, room: float) -> str:
    """The text in lines of at most `room` ems."""
    return wrap(text, letters_in(text, room))


def fit_labels(labels: Sequence[str], width: float, pitch: float, size: float) -> Fit:
    """Wraps labels that lie `pitch` apart to a `width`, or else cuts and thins them."""
    text = join_lines(labels)
    room = width / size
    step = abs(pitch) / size
    wanted = letters_in(text, room)
    letters = wanted if LINE * most_lines(labels, wanted) <= step else UNLIMITED
    wrapped = wrap(text, letters)
    cut = text_width(wrapped) > max(room, 0)
    guess = max(2, floor(longest_line(wrapped) * room / max(0.1, text_width(wrapped))))
    share = min(1, room / max(0.1, text_width(abridge(wrapped, min(guess, UNLIMITED)))))
    return Fit(
        letters=letters,
        kept=max(2, floor(guess * share)) if cut else UNLIMITED,
        cut=cut,
        lines=most_lines(labels, letters),
        every=ceil(1.05 / max(step, 0.001)),
    )


def fit_label(label: str, fit: Fit) -> str:
    """A label, wrapped and cut as was planned for all."""
    return abridge(wrap(label, fit.letters), fit.kept)


def fit_across(
    labels: Sequence[str], pitch: float, room: float, before: float, size: float
) -> AxisFit:
    """Wraps the labels of an x axis, or else turns them by 45° and then by 90°.

    They lie `pitch` apart, with `room` beneath them and `before` on their left.
    """
    step = abs(pitch) / size
    level = fit_labels(labels, abs(pitch) - size / 2, min(4 * LINE * size, room), size)
    upright = fit_labels(labels, room, pitch, size)
    widest = text_width(join_lines(labels))
    leading = max(text_width(pick(labels, 0)), text_width(pick(labels, 1)) - 1.4 * step)
    reach = 0.71 * max(leading, text_width(pick(labels, 2)) - 2.8 * step, widest - 4.2 * step)
    slanted = size * (0.71 * widest + 0.5)
    flat = not level.cut or pitch >= room
    slants = step >= 1.7 and reach + 0.5 <= before / size + step / 2 and slanted <= room
    return AxisFit(
        angle=0 if flat else -45 if slants else -90,
        letters=level.letters if flat else UNLIMITED if slants else upright.letters,
        kept=level.kept if flat else UNLIMITED if slants else upright.kept,
        cut=level.cut if flat else upright.cut and not slants,
        every=1 if flat or slants else upright.every,
        depth=(
            size * LINE * level.lines if flat else slanted if slants else min(size * widest, room)
        ),
    )


def label_within(label: str, place: float, start: float, end: float, size: float) -> str:
    """The label, or nothing if it would pass `start` or `end` when centred on its `place`."""
    half = size * text_width(label) / 2.2
    return label if place - half >= start and place + half <= end else ""


def overhang(place: float, reach: float, length: float) -> float:
    """The pixels that a plot must give up, for a text to end within its `length`.

    The text ends `reach` beyond its `place`, which moves in as the plot shrinks.
    """
    share = min(max(place / max(length, 1), 0.25), 1)
    return min((place + reach - length) / share, 0.4 * length)
