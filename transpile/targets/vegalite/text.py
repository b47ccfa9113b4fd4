"""The text functions of the IR as Vega expressions, which have no loops but regular expressions."""

from transpile.core import text
from transpile.targets.vegalite.syntax import quote

_UNIT = "¦"


def _replaced(code: str, pattern: str, by: str, flags: str = "gu") -> str:
    return f"replace({code}, regexp({pattern}, '{flags}'), {quote(by)})"


def _longest(code: str, separator: str = "\n") -> str:
    return f"extent(pluck(split({code}, {quote(separator)}), 'length'))[1]"


def _text_width() -> str:
    """Each letter becomes as many units as it is wide."""
    code = "{0}"
    for among, width in (*text.WIDTH_CLASSES, (f"[^{_UNIT}\n]", text.USUAL_WIDTH)):
        code = _replaced(code, quote(among), _UNIT * width)
    return f"({text.EMS} * {_longest(code)})"


def _wrapped(code: str) -> str:
    line = quote(r"(\S.{{0,") + " + ({b} - 1) + " + quote(r"}}|\S+?)" + text.BREAK)
    return "trim(" + _replaced(code, line, "$1\n") + ")"


def _most_lines() -> str:
    """Between two units there is a line break for each line of a label, and one more."""
    before, after = quote(f"{_UNIT}\n"), quote(f"\n{_UNIT}")
    joined = f"{before} + join({{0}}, " + quote(f"\n{_UNIT}\n") + f") + {after}"
    breaks = _replaced(_wrapped(joined), quote(f"[^{_UNIT}\n]"), "")
    return f"max(1, {_longest(breaks, _UNIT)} - 1)"


_LONGEST_LINE = _longest(_replaced("{0}", "'.'", "."))
_MIDDLE = "'^(.{{' + floor({b} / 2) + '}}).{{2,}}(.{{' + floor(({b} - 1) / 2) + '}})$'"
TEXT_FORMS = {
    "text_width": _text_width(),
    "longest_line": _LONGEST_LINE,
    "count_lines": r"length(split({0}, '\n'))",
    "wrap": f"({_LONGEST_LINE} <= {{b}} ? {{a}} : {_wrapped('{0}')})",
    "abridge": _replaced("{0}", _MIDDLE, "$1…$2", "gmu"),
    "most_lines": _most_lines(),
    "join_lines": r"join({0}, '\n')",
    "line_at": r"split({0}, '\n')[{1}]",
    "size": "length({0})",
    "first": "{a}[0]",
    "last": "peek({0})",
}
