"""Plain colours, for the targets that no page's CSS reaches."""

from transpile.ir.base import Model
from transpile.ir.build import lift
from transpile.ir.expr import CssColor
from transpile.ir.view import View
from transpile.ir.walk import mentions, rewrite


def with_fallbacks(view: View) -> View:
    return rewrite(view, _fallback) if mentions(view, CssColor) else view


def _fallback(part: Model) -> Model:
    return lift(part.value) if isinstance(part, CssColor) else part
