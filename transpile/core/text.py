"""How wide text is taken to be, by the compiler and by every target."""

from typing import Literal

Use = Literal["mark", "label", "heading", "bold"]

# In ems a character. A label that is too wide collides, while a heading is only cut early.
_EMS: dict[Use, float] = {"mark": 0.6, "label": 0.62, "heading": 0.54, "bold": 0.66}


def text_width(letters: float, size: float, use: Use = "mark") -> float:
    return _EMS[use] * size * letters
