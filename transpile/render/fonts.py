"""Names the fonts that a chart asks for in vain: those not installed, and those lacking letters."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

from transpile.core.diagnostics import Diagnostic, Span
from transpile.evaluate import evaluate
from transpile.ir.marks import Text
from transpile.ir.nodes import Chart, TextStyle
from transpile.ir.walk import all_nodes
from transpile.render.browser import SHIPPED_FACES, font_folder

_GENERIC = {"sans-serif": "DejaVu Sans", "serif": "DejaVu Serif", "monospace": "DejaVu Sans Mono"}
_SHOWN = 8

Fonts = tuple[str, ...]


def font_warnings(chart: Chart, code: str) -> list[Diagnostic]:
    """`code` is any target's, with its rows. Only if it has rare letters is the chart evaluated."""
    stacks = _stacks(chart)
    found: dict[str, Span] = {}
    for fonts, span in stacks.items():
        used = next((family for family in fonts if font_file(family)), "sans-serif")
        for family in fonts[: fonts.index(used)] if used in fonts else fonts:
            message = f'the font "{family}" is not installed, so "{used}" stands in for it'
            found.setdefault(message, span)
    if "\\u" in code.lower() or any(_lacking(fonts, code) for fonts in stacks):
        for fonts, message in _missing_letters(chart):
            found.setdefault(message, stacks.get(fonts, chart.span))
    return [Diagnostic("warning", "font", message, span) for message, span in found.items()]


def machine_fonts(chart: Chart, code: str) -> list[str]:
    """The name and size of each installed font, or nothing if the shipped ones are enough."""
    families = {_GENERIC.get(fonts[0], fonts[0]) for fonts in _stacks(chart) if fonts}
    if families <= SHIPPED_FACES.keys() and not font_warnings(chart, code):
        return []
    return _font_files()


@cache
def _font_files() -> list[str]:
    from matplotlib.font_manager import findSystemFonts

    files = map(Path, findSystemFonts())
    return sorted(f"{file.name} {file.stat().st_size}" for file in files if file.exists())


def _stacks(chart: Chart) -> dict[Fonts, Span]:
    stacks = {chart.fonts: chart.span}
    for node in all_nodes(chart.children):
        for part in (node, *node.inner_models()):
            if isinstance(part, Text | TextStyle) and part.fonts:
                stacks.setdefault(part.fonts, chart.span if node.span == Span() else node.span)
    return stacks


def _missing_letters(chart: Chart) -> Iterator[tuple[Fonts, str]]:
    texts: dict[Fonts, list[str]] = {}
    for shape in evaluate(chart).shapes:
        if shape.text:
            own = shape.details.get("font")
            texts.setdefault(tuple(own.split(", ")) if own else chart.fonts, []).append(shape.text)
    for fonts, labels in texts.items():
        if letters := _lacking(fonts, "".join(labels)):
            shown = [c if c.isprintable() else f"U+{ord(c):04X}" for c in letters[:_SHOWN]]
            listed = " ".join(shown + ["…"] * (len(letters) > _SHOWN))
            used = next((family for family in fonts if font_file(family)), "sans-serif")
            remedy = "add one that has them to `font`, or each machine will choose its own"
            yield fonts, f'the font "{used}" lacks the characters {listed}; {remedy}'


def _lacking(fonts: Fonts, text: str) -> list[str]:
    letters = [c for c in dict.fromkeys(text) if not (c.isascii() or c.isspace())]
    for family in fonts:
        if letters and (file := font_file(family)):
            letters = [c for c in letters if ord(c) not in _characters(file)]
        if _GENERIC.get(family, family) in SHIPPED_FACES:
            break  # What follows differs by target, and by machine.
    return letters


def font_file(family: str) -> Path | None:
    if faces := SHIPPED_FACES.get(_GENERIC.get(family, family)):
        return font_folder() / f"{faces[0]}.ttf"
    return _installed().get(family.casefold())


@cache
def _installed() -> dict[str, Path]:
    """Also tells matplotlib of fonts that were installed after it made its list."""
    from matplotlib.font_manager import findSystemFonts, fontManager

    for path in sorted(set(findSystemFonts()) - {font.fname for font in fontManager.ttflist}):
        with suppress(OSError, RuntimeError):
            fontManager.addfont(path)
    files = {font.name.casefold(): Path(font.fname) for font in reversed(fontManager.ttflist)}
    return {family: file for family, file in files.items() if file.exists()}


@cache
def _characters(file: Path) -> frozenset[int]:
    from fontTools.ttLib import TTFont, TTLibError

    with suppress(OSError, TTLibError), TTFont(file, lazy=True, fontNumber=0) as font:
        return frozenset(font.getBestCmap() or ())
    return frozenset()
