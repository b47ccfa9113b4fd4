"""Fixed outlines: SVG path text, symbols and regular polygons, as absolute M, L, C and Z."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, Literal

from transpile.core.diagnostics import Span, error
from transpile.core.patterns import regex
from transpile.ir.build import lift
from transpile.ir.expr import Expr
from transpile.ir.marks import Outline, Segment

XY = tuple[float, float]
Piece = tuple[Literal["M", "L", "C", "Z"], tuple[XY, ...]]
Contour = tuple[Piece, ...]

MAX_SEGMENTS = 20_000
_PATH_TEXT = regex(r"\s*[Mm][MmLlHhVvCcSsQqTtAaZz\d\s,.eE+-]*")
_CIRCLE_HANDLE = 4 * (math.sqrt(2) - 1) / 3


def parse_path(text: str, span: Span) -> Contour:
    import svgelements

    problem = error("path", f'"{text[:30]}" is not an SVG path like "M0,0 L10,0 L5,-8 Z"', span)
    if not _PATH_TEXT.fullmatch(text):
        raise problem
    if len(text) > 60 * MAX_SEGMENTS:
        raise error("limit", f"this path is past the limit of {MAX_SEGMENTS:,} segments", span)
    try:
        contour = from_segments(svgelements.Path(text))
    except (ValueError, TypeError, AttributeError, IndexError, ArithmeticError):
        raise problem from None
    if not contour or not is_in_range(contour):
        raise problem
    return contour


def is_in_range(contour: Contour) -> bool:
    return all(abs(n) < 1e9 for _, points in contour for xy in points for n in xy)


def from_segments(segments: Iterable[Any]) -> Contour:
    import svgelements as svg

    pieces: list[Piece] = []
    for segment in segments:
        if isinstance(segment, svg.Move):
            pieces.append(("M", _points(segment.end)))
        elif isinstance(segment, svg.Close):
            pieces.append(("Z", ()))
            continue
        elif pieces and pieces[-1][0] == "Z":
            pieces.append(("M", _points(segment.start)))
        if isinstance(segment, svg.Line) or (isinstance(segment, svg.Arc) and not segment.sweep):
            pieces.append(("L", _points(segment.end)))
        elif isinstance(segment, svg.QuadraticBezier):
            handles = (
                end + (segment.control - end) * (2 / 3) for end in (segment.start, segment.end)
            )
            pieces.append(("C", _points(*handles, segment.end)))
        elif isinstance(segment, svg.CubicBezier | svg.Arc):
            quarters = math.ceil(abs(getattr(segment, "sweep", 0)) / (math.pi / 2) - 1e-6)
            curves = (
                segment.as_cubic_curves(max(1, quarters))
                if isinstance(segment, svg.Arc)
                else [segment]
            )
            pieces += [("C", _points(c.control1, c.control2, c.end)) for c in curves]
    return tuple(pieces)


def _points(*points: Any) -> tuple[XY, ...]:
    return tuple((float(point.x), float(point.y)) for point in points)


def mapped(contour: Contour, move: Callable[[float, float], XY]) -> Contour:
    return tuple((command, tuple(move(*xy) for xy in points)) for command, points in contour)


def to_outline(contour: Contour) -> Outline:
    reach = max((abs(n) for _, points in contour for xy in points for n in xy), default=1)
    digits = max(2, 4 - math.floor(math.log10(reach or 1)))
    return Outline(
        segments=tuple(
            Segment(
                command=command, numbers=tuple(lift(round(n, digits)) for xy in points for n in xy)
            )
            for command, points in contour
        )
    )


def computed_outline(pieces: Iterable[tuple[str, Sequence[tuple[Expr, Expr]]]]) -> Outline:
    segments = (
        Segment.from_fields({"command": command, "numbers": tuple(n for xy in points for n in xy)})
        for command, points in pieces
    )
    return Outline(segments=tuple(segments))


def corners(contour: Contour) -> list[XY]:
    return [points[-1] for _, points in contour if points]


def bezier(curve: Sequence[XY], share: float) -> XY:
    return split(curve, share)[0][-1]


def split(curve: Sequence[XY], share: float) -> tuple[list[XY], list[XY]]:
    """Both parts of a line or a cubic, by de Casteljau's construction."""
    before: list[XY] = []
    after: list[XY] = []
    row = list(curve)
    while row:
        before.append(row[0])
        after.insert(0, row[-1])
        pairs = zip(row, row[1:], strict=False)
        row = [(a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share) for a, b in pairs]
    return before, after


def bounds(contour: Contour) -> tuple[float, float, float, float]:
    """Of the curves themselves, not of their handles."""
    reached: list[XY] = []
    for command, points in contour:
        if command == "C" and reached:
            curve = (reached[-1], *points)
            for axis in (0, 1):
                reached += [bezier(curve, share) for share in _turns([xy[axis] for xy in curve])]
        reached += points[-1:]
    xs, ys = zip(*reached, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _turns(p: Sequence[float]) -> list[float]:
    a, b, c = p[3] - 3 * p[2] + 3 * p[1] - p[0], 2 * (p[2] - 2 * p[1] + p[0]), p[1] - p[0]
    if abs(a) < 1e-12:
        roots = [-c / b] if b else []
    elif (square := b * b - 4 * a * c) >= 0:
        roots = [(-b + sign * math.sqrt(square)) / (2 * a) for sign in (1, -1)]
    else:
        roots = []
    return [root for root in roots if 0 < root < 1]


def closed(points: Sequence[XY]) -> Contour:
    sides: list[Piece] = [("L", (point,)) for point in points[1:]]
    return ("M", (points[0],)), *sides, ("Z", ())


def regular(sides: int, radii: Sequence[float] = (1.0,), start: float = 0.0) -> list[XY]:
    angles = (math.radians(start + 360 * i / sides) for i in range(sides))
    return [
        (radii[i % len(radii)] * math.sin(a), -radii[i % len(radii)] * math.cos(a))
        for i, a in enumerate(angles)
    ]


def symbol(name: str) -> Contour:
    """With the area of a circle of radius 1."""
    if name == "circle":
        k = _CIRCLE_HANDLE
        quarter = [(k, -1.0), (1.0, -k), (1.0, 0.0)]
        pieces: list[Piece] = [("M", ((0.0, -1.0),))]
        for _ in range(4):
            pieces.append(("C", tuple(quarter)))
            quarter = [(-y, x) for x, y in quarter]
        return *pieces, ("Z", ())
    arm: list[XY] = [(-1, -3), (1, -3), (1, -1)]
    plus = [
        *arm,
        *((-y, x) for x, y in arm),
        *((-x, -y) for x, y in arm),
        *((y, -x) for x, y in arm),
    ]
    points = {
        "square": regular(4, start=-45),
        "triangle": regular(3),
        "triangle_down": regular(3, start=180),
        "diamond": regular(4, (1.0, 0.7)),
        "star": regular(10, (1.0, 0.42)),
        "cross": plus,
        "times": [(x - y, x + y) for x, y in plus],
    }[name]
    factor = math.sqrt(math.pi / abs(_area(points)))
    return closed([(x * factor, y * factor) for x, y in points])


def with_alternating_holes(contour: Contour) -> Contour:
    """Turns nested loops against each other, so that nonzero filling gives what even-odd did."""
    starts = [place for place, (command, _) in enumerate(contour) if command == "M"]
    loops = [contour[a:b] for a, b in zip(starts, [*starts[1:], len(contour)], strict=True)]
    rings = [_flattened(loop) for loop in loops]
    turned: list[Piece] = []
    for loop, ring in zip(loops, rings, strict=True):
        depth = sum(_contains(other, ring[0]) for other in rings if other is not ring)
        turned += loop if (_area(ring) > 0) == (depth % 2 == 0) else _reversed(loop)
    return tuple(turned)


def curves_of(contour: Contour) -> Iterator[tuple[str, tuple[XY, ...]]]:
    """Each piece with its starting point first; a Z has the line that it draws."""
    start = here = (0.0, 0.0)
    for command, points in contour:
        start = points[0] if command == "M" else start
        yield command, (here, *(points or (start,)))
        here = points[-1] if points else start


def _flattened(loop: Contour) -> list[XY]:
    curves = list(curves_of(loop))[1:]
    return [loop[0][1][0], *(bezier(curve, n / 4) for _, curve in curves for n in range(1, 5))]


def _sides(ring: Sequence[XY]) -> Iterator[tuple[XY, XY]]:
    return zip(ring, [*ring[1:], ring[0]], strict=True)


def _area(ring: Sequence[XY]) -> float:
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in _sides(ring)) / 2


def _contains(ring: Sequence[XY], point: XY) -> bool:
    x, y = point
    across = ((a, b) for a, b in _sides(ring) if (a[1] > y) != (b[1] > y))
    return sum(x < a[0] + (y - a[1]) * (b[0] - a[0]) / (b[1] - a[1]) for a, b in across) % 2 == 1


def _reversed(loop: Contour) -> Contour:
    curves = [curve[::-1] for command, curve in curves_of(loop) if command in "LC"][::-1]
    if not curves:
        return loop
    pieces: list[Piece] = [("C" if len(curve) == 4 else "L", curve[1:]) for curve in curves]
    return ("M", curves[0][:1]), *pieces, *(loop[-1:] if loop[-1][0] == "Z" else ())


def cut_at(curve: Sequence[XY], axis: int, levels: Sequence[float]) -> list[Sequence[XY]]:
    """A line or a cubic, in parts that each lie between two of the levels."""
    samples = 1 if len(curve) == 2 else 16
    shares = []
    for level in levels:
        for step in range(samples):
            low, high = step / samples, (step + 1) / samples
            below = bezier(curve, low)[axis] - level
            if below * (bezier(curve, high)[axis] - level) < 0 or (step and below == 0):
                for _ in range(30):
                    middle = (low + high) / 2
                    low, high = (
                        (middle, high)
                        if (bezier(curve, middle)[axis] - level) * below > 0
                        else (low, middle)
                    )
                shares.append(low)
    parts: list[Sequence[XY]] = []
    done = 0.0
    for share in sorted(shares):
        part, curve = split(curve, (share - done) / (1 - done))
        parts.append(part)
        done = share
    return [*parts, curve]
