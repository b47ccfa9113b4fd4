"""Where scattered labels go. Generated code makes the same tries in the same order."""

from collections.abc import Sequence

Box = tuple[float, float, float, float]

_MOST_LABELS = 300
"""No plot has room for more, and trying takes long."""
_DIRECTIONS = (
    *((0, -1), (1, 0), (-1, 0), (0, 1), (0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7)),
    *((0.9, -0.4), (-0.9, -0.4), (0.9, 0.4), (-0.9, 0.4)),
)
_GAPS = [i * (i + 3) + 1 for i in range(16)]
_TRIES = (None, *((gap, *way) for gap in _GAPS for way in _DIRECTIONS))


def label_moves(labels: Sequence[Sequence[float]]) -> list[tuple[float, float]]:
    """Labels try their own place, then ever further ones in the plot. With none free, they stay."""
    moves = [(0.0, 0.0)] * len(labels)
    taken: list[Box] = [(x - r, y - r, 2 * r, 2 * r) for x, y, r, *_ in labels if r > 0]
    waiting = dict(enumerate(labels)) if len(labels) <= _MOST_LABELS else {}
    for attempt in _TRIES:
        for i, (x, y, r, left, top, width, height, right, bottom) in list(waiting.items()):
            a, b = left, top
            if attempt:
                gap, across, down = attempt
                a = x + across * (r + gap) + (_sign(across) - 1) * width / 2
                b = y + down * (r + gap) + (_sign(down) - 1) * height / 2
                inside = 0 <= a <= right - width and 0 <= b <= bottom - height
                if not inside and min(x, y) > -1 and x < right + 1 and y < bottom + 1:
                    continue
            if _is_free((a, b, width, height), taken):
                taken.append((a, b, width, height))
                moves[i] = a - left, b - top
                del waiting[i]
    return moves


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


def _is_free(box: Box, taken: list[Box]) -> bool:
    x, y, width, height = box
    left, top, right, bottom = x + 0.3, y + 0.3, x + width - 0.3, y + height - 0.3
    return not any(
        b < bottom and top < b + h and a < right and left < a + w for a, b, w, h in taken
    )
