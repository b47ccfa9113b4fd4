"""CSS colours and named schemes."""

import colorsys
import json
from functools import cache
from pathlib import Path

from transpile.core.css_color import Rgba, linear
from transpile.core.css_color import parse as parse
from transpile.core.patterns import regex

INK = "#333333"
MUTED = "#666666"
AXIS_LINE = "#999999"
GRID = "#e6e6e6"
UNKNOWN = "#cccccc"
PRIMARY = "#4e79a7"

_HEX = regex(r"#([0-9a-f]{3}|[0-9a-f]{6})")
_VARIABLE = regex(r"(?is)var\(\s*(--[\w-]+)\s*(?:,(.*))?\)")
_NEEDS_NO_PARSER = ("none", "white", "black")


def to_hex(color: Rgba) -> str:
    parts = color if color[3] < 1 else color[:3]
    return "#" + "".join(f"{int(255 * part + 0.5):02x}" for part in parts)


def normal_form(text: str) -> str | None:
    """A spelling that every target reads, or None if the text is no colour."""
    text = text.strip().lower()
    if text in _NEEDS_NO_PARSER or _HEX.fullmatch(text):
        return text
    color = parse(text)
    if color is None:
        return None
    if color[3] == 0:
        return "none"
    return text if text.isalpha() and text != "rebeccapurple" else to_hex(color)


def css_variable(text: str) -> tuple[str, str] | None:
    """The name in `var(--name, fallback)`, and its unchecked fallback, which may be empty."""
    found = _VARIABLE.fullmatch(text.strip())
    return (found[1], (found[2] or "").strip()) if found else None


def names() -> list[str]:
    from tinycss2 import color3

    return list(getattr(color3, "_COLOR_KEYWORDS", ()))


def hex_form(text: str) -> str:
    return text if len(text) == 7 and text[0] == "#" else to_hex(parse(text) or (1, 1, 1, 0))


def lightness(text: str) -> float:
    return colorsys.rgb_to_hls(*(parse(text) or (1, 1, 1, 1))[:3])[1]


def is_dark(text: str) -> bool:
    """Whether white stands out from it more than black does, by WCAG's relative luminance."""
    if text in _NEEDS_NO_PARSER:
        return text == "black"
    *rgb, alpha = parse(text) or (1, 1, 1, 0)
    red, green, blue = map(linear, rgb)
    return alpha > 0.5 and 0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.18


def tinted(tint: str, source_lightness: float) -> str:
    """The colour that a pixel of this lightness takes: black becomes the tint, white stays."""
    if (color := parse(tint)) is None:
        return tint
    hue, light, saturation = colorsys.rgb_to_hls(*color[:3])
    red, green, blue = colorsys.hls_to_rgb(hue, light + (1 - light) * source_lightness, saturation)
    return to_hex((red, green, blue, color[3]))


def blend(stops: list[str], share: float) -> str:
    place = share * (len(stops) - 1)
    below = min(int(place), len(stops) - 2)
    low, high = (parse(stop) or (1, 1, 1, 0) for stop in stops[below : below + 2])
    red, green, blue, alpha = (
        a + (b - a) * (place - below) for a, b in zip(low, high, strict=True)
    )
    return to_hex((red, green, blue, alpha))


def sample(stops: list[str], count: int) -> list[str]:
    return [blend(stops, i / (count - 1) if count > 1 else 0.5) for i in range(count)]


@cache
def schemes() -> dict[str, dict[str, list[str]]]:
    """By kind (categorical, sequential, diverging), then by name."""
    packed = json.loads(Path(__file__).with_name("schemes.json").read_text(encoding="utf-8"))
    return {
        kind: {name: [f"#{stop}" for stop in stops.split()] for name, stops in table.items()}
        for kind, table in packed.items()
    }
