"""Lowering: from a Spec and its tables to the IR."""

from transpile.lower.driver import lower

__all__ = ["lower"]
