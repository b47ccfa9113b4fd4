"""Helpers that are written once, and copied into the generated code of every target.

Each is a Python function in `labels`, `ticks` or `legends`: assignments and one `return`, with no
loops. `reader` turns its source into expressions, which each target prints in its own language.
Given values that are not missing, a routine gives one that is not.
"""

from transpile.ir.routines.reader import (
    Routine,
    inlined,
    is_routine,
    member,
    routine,
    routine_names,
    run,
)

__all__ = ["Routine", "inlined", "is_routine", "member", "routine", "routine_names", "run"]
