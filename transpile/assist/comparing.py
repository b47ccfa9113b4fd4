"""Our drawing of a reading, and whether a revision of it is closer to the original."""

import io
from collections.abc import Callable
from typing import Any

from PIL import Image, ImageChops

from transpile.assist import strict
from transpile.assist.asking import Question, prompt
from transpile.assist.picture import as_png, flattened
from transpile.render.renderer import Renderer

_THUMBNAIL = (96, 96)
_FAINTEST_INK = 24
_PLAINLY_WORSE = 0.2
"""A loss of closeness that other margins or other made-up rows seldom explain."""


def drawing(code: str) -> bytes:
    with Renderer() as renderer:
        return as_png(flattened(Image.open(io.BytesIO(renderer.render(code, "d3")))))


def is_closer(
    original: bytes,
    before: bytes,
    after: bytes,
    ask: Callable[[Question[str]], str],
    *,
    made_up: bool,
) -> bool:
    """Pixels catch a revision that wrecks the chart, but cannot read a label or count bars.

    So the model chooses too. It is not told which drawing is new, and is asked in both orders,
    since models favour a position.
    """
    if before == after or likeness(original, before) - likeness(original, after) > _PLAINLY_WORSE:
        return False
    orders = {"B": (original, before, after), "A": (original, after, before)}
    return all(ask(_choice(pictures, made_up)) == new for new, pictures in orders.items())


def likeness(one: bytes, other: bytes) -> float:
    """From 0 to 1, whatever the pictures' sizes and margins."""
    from transpile.extract.closeness import closeness

    return closeness(_thumbnail(one), _thumbnail(other))


def _thumbnail(png: bytes) -> bytes:
    image = Image.open(io.BytesIO(png)).convert("RGB")
    paper = Image.new("RGB", image.size, image.getpixel((0, 0)))
    ink = ImageChops.difference(image, paper).point(lambda level: 255 * (level > _FAINTEST_INK))
    small = image.crop(ink.getbbox()).resize(_THUMBNAIL)
    # `closeness` takes the colour of the paper from the edges.
    framed = paper.resize((small.width + 24, small.height + 24))
    framed.paste(small, (12, 12))
    return as_png(framed)


def _choice(pictures: tuple[bytes, ...], made_up: bool) -> Question[str]:
    def read(answer: dict[str, Any]) -> str:
        return str(answer["closer"])

    schema = strict.record(differences=strict.TEXT, closer=strict.word(("A", "B", "neither")))
    rules = prompt("choice", made_up=made_up)
    return Question("choice", rules, "Which is closer, A or B?", schema, read, pictures)
