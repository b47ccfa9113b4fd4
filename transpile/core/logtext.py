"""Text for a log, in which a CI service looks for commands."""

import re

_BREAKS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")
# GitHub takes `::name::` at the start of a line, and `##[name]` anywhere; Azure takes `##vso[`.
_COMMANDS = re.compile(r"^[\s\ufeff]*(?=::)|##(?:vso)?(?=\[)", re.IGNORECASE)


def one_line(text: str) -> str:
    """Line breaks and other control characters are written as escapes."""
    return _BREAKS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def inert(line: str) -> str:
    """One line, with a backslash in whatever would be a command."""
    return _COMMANDS.sub(lambda found: found[0] + "\\", one_line(line))


def inert_lines(text: str) -> str:
    return "\n".join(map(inert, text.split("\n")))
