"""Nested transforms, multiplied out."""

from transpile.ir.base import Model
from transpile.ir.build import call, number_of, times
from transpile.ir.expr import ONE, ZERO, Call, Expr
from transpile.ir.nodes import Transform

Point = tuple[Expr, Expr]


class Placement(Model):
    """A Transform, unless `sheared` holds the images of the two unit vectors instead."""

    x: Expr = ZERO
    y: Expr = ZERO
    rotate: Expr = ZERO
    scale_x: Expr = ONE
    scale_y: Expr = ONE
    sheared: tuple[Point, Point] | None = None

    @property
    def upright(self) -> bool:
        """Boxes stay boxes."""
        return self.sheared is None and self.rotate == ZERO

    @property
    def uniform(self) -> bool:
        """Circles stay circles."""
        return self.sheared is None and self.scale_x == self.scale_y

    def vector(self, x: Expr, y: Expr) -> Point:
        if self.sheared:
            (a, b), (c, d) = self.sheared
            return times(a, x) + times(c, y), times(b, x) + times(d, y)
        return turned(times(self.scale_x, x), times(self.scale_y, y), self.rotate)

    def point(self, x: Expr, y: Expr) -> Point:
        across, down = self.vector(x, y)
        return _total(self.x, across), _total(self.y, down)

    def then(self, inner: Transform) -> "Placement":
        """The placement of a space that lies in this one."""
        x, y = self.point(inner.x, inner.y)
        if self.uniform or (self.sheared is None and inner.rotate == ZERO):
            scale_x, scale_y = self.scale_x * inner.scale_x, self.scale_y * inner.scale_y
            rotate = self.rotate + inner.rotate
            return Placement(x=x, y=y, rotate=rotate, scale_x=scale_x, scale_y=scale_y)
        across = self.vector(*turned(inner.scale_x, ZERO, inner.rotate))
        down = self.vector(*turned(ZERO, inner.scale_y, inner.rotate))
        return Placement(x=x, y=y, sheared=(across, down))


def _total(origin: Expr, offset: Expr) -> Expr:
    """Their sum, with all constant terms as one at the end."""
    rest: Expr = ZERO
    constant, pending = 0.0, [(offset, 1), (origin, 1)]
    while pending:
        term, sign = pending.pop()
        if isinstance(term, Call) and term.function in ("add", "sub"):
            pending += [
                (term.args[1], sign if term.function == "add" else -sign),
                (term.args[0], sign),
            ]
        elif (number := number_of(term)) is not None:
            constant += sign * number
        else:
            rest = rest + term if sign > 0 else rest - term
    return rest + round(constant, 9)


def turned(x: Expr, y: Expr, degrees: Expr) -> Point:
    if degrees == ZERO:
        return x, y
    sin, cos = (call(function, call("radians", degrees)) for function in ("sin", "cos"))
    return times(x, cos) - times(y, sin), times(x, sin) + times(y, cos)
