"""Vega's point shapes, as the language's symbols or as outlines."""

import math

# The language's symbol, and the area of Vega's shape inside a square of area 1.
SYMBOLS = {
    "circle": ("circle", math.pi / 4),
    "square": ("square", 1.0),
    "cross": ("cross", 0.64),
    "diamond": ("diamond", 0.5),
    "triangle": ("triangle", math.sqrt(3) / 4),
    "triangle-up": ("triangle", math.sqrt(3) / 4),
    "triangle-down": ("triangle_down", math.sqrt(3) / 4),
}
# As the paths that users give, these reach from -1 to 1.
_OUTLINES = {
    "circle": "M1,0A1,1 0 1 1 -1,0A1,1 0 1 1 1,0Z",
    "square": "M-1,-1H1V1H-1Z",
    "cross": "M-1,-.4H-.4V-1H.4V-.4H1V.4H.4V1H-.4V.4H-1Z",
    "diamond": "M-1,0L0,-1L1,0L0,1Z",
    "triangle": "M0,-1.155L-1,.577H1Z",
    "triangle-up": "M0,-.866L-1,.866H1Z",
    "triangle-down": "M0,.866L-1,-.866H1Z",
    "triangle-right": "M.866,0L-.866,-1V1Z",
    "triangle-left": "M-.866,0L.866,-1V1Z",
    "stroke": "M-1,0H1",
    "wedge": "M0,-1.155L-.25,.577H.25Z",
    "arrow": "M-.143,1H.143V-.125H.4L0,-1L-.4,-.125H-.143Z",
}


def outline(shape: str) -> str:
    return _OUTLINES.get(shape, shape)


def radius_factor(shape: str) -> float:
    """From the root of Vega's `size` to the `r` of a symbol with the same area."""
    return math.sqrt(SYMBOLS[shape][1] / math.pi)
