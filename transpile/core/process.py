"""Whether vizc has the process to itself, or is a library in someone's program."""

is_command = False
"""Set before the compiler is imported, and never again."""
