"""The pandas of native Python code: reading rows, data steps, and a tidy frame for each layer.

    frames = Frames(plan, taken=["ax"])
    tidy = frames.tidy(marks)              # tidy.lines, tidy.name, tidy.code(encoding.field)
    title = frames.code(heading.text)      # Any expression.
    opening = frames.definitions()         # Last: the tables and values that were asked for.
    return frames.module(function, main="chart()")

Altair needs only `frames.reading()`, `frames.variable(table.name)`, `frames.options` and `module`.
Statements come without indentation, one to a string, and are left for Ruff to wrap.

In a frame, numbers are floats, text is never null, and dates are timestamps in UTC.
"""

from transpile.targets.python.frames.writer import Frames, Option, Tidy

__all__ = ["Frames", "Option", "Tidy"]
