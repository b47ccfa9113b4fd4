"""What the targets that write Python share."""

from transpile.targets.python.library import Library, library
from transpile.targets.python.module import assemble, format_python
from transpile.targets.python.rows import embedded_rows, read_input
from transpile.targets.python.syntax import RESERVED, docstring, identifiers, literal, quote

__all__ = [
    "RESERVED",
    "Library",
    "assemble",
    "docstring",
    "embedded_rows",
    "format_python",
    "identifiers",
    "library",
    "literal",
    "quote",
    "read_input",
]
