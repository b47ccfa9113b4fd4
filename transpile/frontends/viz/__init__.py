"""The `.viz` front end."""

from transpile.frontends.viz.parser import parse, parse_expression

__all__ = ["parse", "parse_expression"]
