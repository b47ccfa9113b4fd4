"""Functions of values, where a result that is not finite is missing."""

import math
import re

import numpy as np


@np.errstate(all="ignore")
def finite(function, *values):
    result = function(*values)
    return result + 0 * result  # Zero times infinity is NaN.


def divide(a, b):
    return finite(np.divide, a, b)


def item_at(choices, position, missing=math.nan):
    return choices[int(position)] if 0 <= position < len(choices) else missing


def text_between(text, start, end):
    return "(missing)" if math.isnan(start + end) else text[int(start) : int(end)]


def shorten(text, room):
    return text[: int(max(room - 1, 0))] + "…" if len(text) > room else text


def read_number(text):
    decimal = re.fullmatch(r"\s*[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?\s*", text, re.A)
    return float(text) if decimal and math.isfinite(float(text)) else math.nan


def random_from(*numbers):
    """A hash of whole numbers into [0, 1): the same in every run."""
    state, modulus = 0.0, 67108859
    for number in (*numbers, 0, 0):
        state = ((state * 40503 + number + 12345701) % modulus) ** 2 % modulus
    return state / modulus
