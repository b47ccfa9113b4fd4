"""Plain colours, for the targets that no page's CSS reaches."""

from transpile.ir.base import Model
from transpile.ir.expr import Const, CssColor
from transpile.ir.view import View
from transpile.ir.walk import mentions, rewrite


def with_fallbacks(view: View) -> View:
    return rewrite(view, _fallback) if mentions(view, CssColor) else view


def _fallback(part: Model) -> Model:
    return Const(value=part.value, type="text") if isinstance(part, CssColor) else part
