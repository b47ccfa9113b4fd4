"""The text functions of the IR as Vega expressions, which have no loops but regular expressions."""

from transpile.core import text
from transpile.targets.vegalite.syntax import quote

_SEPARATOR = "¦"
_USUAL = "(?!" + "|".join(among for among, _ in text.WIDTH_CLASSES) + ")[^\n]"
# The usual letters go first, as the `_` that stands for a tenth of an em is one of them.
_WIDTHS = ((_USUAL, text.USUAL_WIDTH), *text.WIDTH_CLASSES)

PATTERNS = {
    **{f"em_{width}": f"regexp({quote(among)}, 'gu')" for among, width in _WIDTHS},
    "any_letter": "regexp('.', 'gu')",
    "line_ending": quote(r"}|\S+?)" + text.BREAK),
}
"""Params that the forms share."""


def _longest(code: str, separator: str = "\n") -> str:
    return f"extent(pluck(split({code}, {quote(separator)}), 'length'))[1]"


def _text_width() -> str:
    """Each letter becomes as many units as it is wide."""
    code = "{0}"
    for _, width in _WIDTHS:
        code = f"replace({code}, em_{width}, '{'_' * width}')"
    return f"({text.EMS} * {_longest(code)})"


def _wrapped(code: str) -> str:
    line = quote(r"(\S.{{0,") + " + ({b} - 1) + line_ending"
    return rf"trim(replace({code}, regexp({line}, 'gu'), '$1\n'))"


def _most_lines() -> str:
    """Between two separators there is a line break for each line of a label, and one more."""
    before, after = quote(f"{_SEPARATOR}\n"), quote(f"\n{_SEPARATOR}")
    joined = f"{before} + join({{0}}, " + quote(f"\n{_SEPARATOR}\n") + f") + {after}"
    breaks = rf"replace({_wrapped(joined)}, regexp('[^{_SEPARATOR}\n]', 'gu'), '')"
    return f"max(1, {_longest(breaks, _SEPARATOR)} - 1)"


_LONGEST_LINE = _longest("replace({0}, any_letter, '.')")
_MIDDLE = "'^(.{{' + floor({b} / 2) + '}}).{{2,}}(.{{' + floor(({b} - 1) / 2) + '}})$'"
TEXT_FORMS = {
    "text_width": _text_width(),
    "longest_line": _LONGEST_LINE,
    "count_lines": r"length(split({0}, '\n'))",
    "wrap": f"({_LONGEST_LINE} <= {{b}} ? {{a}} : {_wrapped('{0}')})",
    "abridge": f"replace({{0}}, regexp({_MIDDLE}, 'gmu'), '$1…$2')",
    "most_lines": _most_lines(),
    "join_lines": r"join({0}, '\n')",
    "line_at": r"split({0}, '\n')[{1}]",
    "size": "length({0})",
    "first": "{a}[0]",
    "last": "peek({0})",
}
