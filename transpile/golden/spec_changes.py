"""The lines of a spec that are worth remembering, and which of them have changed."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from os.path import commonprefix
from zlib import crc32

from transpile.golden.wording import counted, shortened

Line = tuple[int, str]

_MOST_LINES, _LONGEST_LINE = 1000, 2000
_QUOTED, _CONTEXT = 100, 30
_SKIPPED = "// lines that sum to "


def kept_lines(text: str) -> list[Line]:
    """With their numbers. What is too long, as inline rows may be, is kept as a checksum."""
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(at, _cut(line)) for at, line in stripped if line and not line.startswith("//")]
    if len(lines) > _MOST_LINES:
        middle = slice(_MOST_LINES // 2, -_MOST_LINES // 2)
        skipped = "\n".join(line for _, line in lines[middle])
        lines[middle] = [(lines[middle][0][0], _SKIPPED + checksum(skipped))]
    return lines


def _cut(line: str) -> str:
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}... {checksum(line)}"


def checksum(text: str) -> str:
    return f"{crc32(text.encode('utf-8', 'replace')):08x}"


def line_changes(old: Sequence[str], new: Sequence[Line]) -> Iterator[Line]:
    """Each message, and the number of the line that it is about."""
    texts = [text for _, text in new]
    for verb, start, end, first, last in SequenceMatcher(None, old, texts).get_opcodes():
        before, after = old[start:end], texts[first:last]
        if verb == "equal" or _squeezed(before) == _squeezed(after):
            continue
        at = new[min(first, len(new) - 1)][0]
        if len(before) == len(after):
            for was, (at, now) in zip(before, new[first:last], strict=True):
                if _squeezed([was]) != _squeezed([now]):
                    yield at, f"line {at}{_edit(was, now)}"
        elif before and after:
            yield at, f"line {at}{_edit(' '.join(before), ' '.join(after))}"
        elif after:
            yield at, f"line {at} is new: {_passage(after)}"
        else:
            yield at, f"gone before line {at}: {_passage(before)}"


def _squeezed(lines: Sequence[str]) -> str:
    """Laying a spec out anew is no change to it."""
    return "".join("".join(lines).replace(";", "").split())


def _passage(lines: Sequence[str]) -> str:
    more = f" and {counted(len(lines) - 1, 'more line')}" * (len(lines) > 1)
    return f"`{shortened(lines[0], _QUOTED)}`{more}"


def _edit(was: str, now: str) -> str:
    same = len(commonprefix([was, now]))
    if _SKIPPED in was or _SKIPPED in now or same >= _LONGEST_LINE:
        return ": something changed here or further on"
    start = max(0, same - _CONTEXT) if max(len(was), len(now)) > _QUOTED else 0
    was, now = ("..." * (start > 0) + shortened(line[start:], _QUOTED) for line in (was, now))
    return f": `{was}` became `{now}`"
