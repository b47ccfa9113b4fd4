"""Puts a chain of moves, turns and scalings on a block, adding as few groups as it can."""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from transpile.frontends.gdsl.expressions import number_in
from transpile.frontends.gdsl.model import LARGEST
from transpile.spec import build as b
from transpile.spec import tree as s

_ZERO, _ONE = b.number(0), b.number(1)
_DIGITS = 4
_FUNCTION = re.compile(r"([a-zA-Z]+)\s*\(([^()]*)\)[\s,]*")


@dataclass(frozen=True)
class Step:
    """What one block can do: scale, then rotate, then move. `strokes` is `scale_stroke`."""

    x: s.Expr = _ZERO
    y: s.Expr = _ZERO
    rotate: s.Expr = _ZERO
    scale: s.Expr = _ONE
    scale_x: s.Expr = _ONE
    scale_y: s.Expr = _ONE
    strokes: bool = True

    @property
    def moves(self) -> bool:
        return (self.x, self.y) != (_ZERO, _ZERO)

    @property
    def stretches(self) -> bool:
        return (self.scale_x, self.scale_y) != (_ONE, _ONE)

    @property
    def scales(self) -> bool:
        return self.stretches or self.scale != _ONE

    def settings(self, stroked: bool) -> list[s.Property]:
        names = ("x", "y", "rotate", "scale", "scale_x", "scale_y")
        given = [name for name in names if getattr(self, name) != getattr(Step, name)]
        own = [b.setting(name, getattr(self, name)) for name in given]
        return own + [b.setting("scale_stroke", True)] * (stroked and self.strokes and self.scales)


def move(x: b.Value, y: b.Value) -> Step:
    return Step(x=b.lift(x), y=b.lift(y))


def turn(degrees: b.Value) -> Step:
    return Step(rotate=b.lift(degrees))


def merged(steps: Iterable[Step]) -> list[Step]:
    """The same transform in fewer steps, and at least one. The innermost comes first."""
    done = [Step()]
    for step in steps:
        if (both := _joined(done[-1], step)) is None:
            done.append(step)
        else:
            done[-1] = both
    return done


def _joined(inner: Step, outer: Step) -> Step | None:
    clash = inner.scales and inner.strokes != outer.strokes
    if outer.scales and (clash or (outer.stretches and inner.rotate != _ZERO)):
        return None
    if (position := _carried(inner, outer)) is None:
        return None
    return Step(
        b.plus(position[0], outer.x),
        b.plus(position[1], outer.y),
        b.plus(inner.rotate, outer.rotate),
        b.times(inner.scale, outer.scale),
        b.times(inner.scale_x, outer.scale_x),
        b.times(inner.scale_y, outer.scale_y),
        outer.strokes if outer.scales else inner.strokes,
    )


def _carried(inner: Step, outer: Step) -> tuple[b.Value, b.Value] | None:
    """Where the outer scaling and turn take the inner position, if that is plain to write."""
    if not inner.moves or (outer.rotate == _ZERO and not outer.scales):
        return inner.x, inner.y
    parts = (inner.x, inner.y, outer.rotate, outer.scale, outer.scale_x, outer.scale_y)
    known = [value for value in map(b.constant, parts) if value is not None]
    if len(known) < len(parts):
        return None
    x, y, degrees, scale, across, down = known
    point = complex(x * across, y * down) * scale * complex(*_direction(degrees))
    return round(point.real, _DIGITS), round(point.imag, _DIGITS)


def _direction(degrees: float) -> tuple[float, float]:
    return math.cos(math.radians(degrees)), math.sin(math.radians(degrees))


@dataclass(frozen=True)
class Piece:
    """A block that is still to be placed by `steps`. `stroked`: it holds an outline."""

    block: s.Block
    steps: tuple[Step, ...] = ()
    stroked: bool = False

    def then(self, *steps: Step) -> "Piece":
        return replace(self, steps=(*self.steps, *steps))

    def placed(self) -> s.Block:
        """The outermost block takes the name. Copies keep theirs, which `index` may mention."""
        block, steps = self.block, merged(self.steps)
        if block.kind in ("each", "repeat"):
            for step in steps if steps != [Step()] else ():
                block = b.block("group", *step.settings(self.stroked), block)
            return block
        inner = b.block(block.kind, *steps[0].settings(self.stroked), *block.items)
        inner = replace(inner, subject=block.subject)
        for step in steps[1:]:
            inner = b.block("group", *step.settings(self.stroked), inner)
        return replace(block, kind=inner.kind, subject=inner.subject, items=inner.items)


def read_transform(value: s.Expr) -> list[Step] | None:
    """The steps of an SVG transform list, whose numbers may be joined in from expressions."""
    parts: list[str] = []
    holes: dict[str, s.Expr] = {}
    for part in _summands(value):
        if isinstance(part, s.String):
            parts.append(part.value)
        else:
            parts.append(hole := f"\0{len(holes)}")
            holes[hole] = _unformatted(part)
    text = "".join(parts).strip()
    if _FUNCTION.sub("", text) not in ("", "none"):
        return None
    steps: list[Step] = []
    for name, listed in reversed(_FUNCTION.findall(text)):
        words = re.findall(r"[^\s,]+", re.sub(r"deg|px", "", listed))
        given = [_argument(word, holes) for word in words]
        known = [part for part in given if part is not None]
        if len(known) < len(given) or (found := _function_steps(name, known)) is None:
            return None
        steps += found
    return steps


def _unformatted(part: s.Expr) -> s.Expr:
    """A number that was joined to text, as it was before."""
    match part:
        case s.Call("format", (number, s.Argument(value=s.String("")))):
            return number.value
    return part


def _argument(word: str, holes: dict[str, s.Expr]) -> s.Expr | None:
    if (hole := holes.get(word.removeprefix("-"))) is not None:
        return b.minus(0, hole) if word[0] == "-" else hole
    size = number_in(word)
    return None if size is None or abs(size) > LARGEST else s.Number(size)


def _summands(value: s.Expr) -> list[s.Expr]:
    if isinstance(value, s.Binary) and value.operator == "+":
        left = _summands(value.left)
        if any(isinstance(part, s.String) for part in left):
            return [*left, value.right]
    return [value]


def _function_steps(name: str, given: Sequence[s.Expr]) -> list[Step] | None:
    match name, given, [size for size in map(b.constant, given) if size is not None]:
        case "translate", [x], _:
            return [move(x, 0)]
        case "translate", [x, y], _:
            return [move(x, y)]
        case "scale", [both], _:
            return [Step(scale=both)]
        case "scale", [x, y], _:
            return [Step(scale_x=x, scale_y=y)]
        case "rotate", [degrees], _:
            return [turn(degrees)]
        case "rotate", [degrees, x, y], _:
            return [move(b.minus(0, x), b.minus(0, y)), turn(degrees), move(x, y)]
        case "skewX" | "skewY", [_], [degrees]:
            slant = math.tan(math.radians(degrees))
            return _linear(1, 0, slant, 1) if name == "skewX" else _linear(1, slant, 0, 1)
        case "matrix", [_, _, _, _, _, _], [xx, xy, yx, yy, x, y]:
            return [*_linear(xx, xy, yx, yy), move(x, y)]
    return None


def _linear(xx: float, xy: float, yx: float, yy: float) -> list[Step]:
    """A scaling and a turn; with shear, a turn before them (the singular value decomposition)."""
    if abs(xx * yx + xy * yy) < 1e-5 * abs(xx * yy - xy * yx):
        across = math.hypot(xx, xy)
        before, down, after = 0.0, (xx * yy - xy * yx) / across, math.atan2(xy, xx)
    else:
        even, odd = complex(xx + yy, xy - yx) / 2, complex(xx - yy, xy + yx) / 2
        across, down = abs(even) + abs(odd), abs(even) - abs(odd)
        first, second = math.atan2(even.imag, even.real), math.atan2(odd.imag, odd.real)
        before, after = (first - second) / 2, (first + second) / 2
    turns = [turn(round(math.degrees(angle), _DIGITS)) for angle in (before, after)]
    return [turns[0], Step(scale_x=b.number(across), scale_y=b.number(down)), turns[1]]
