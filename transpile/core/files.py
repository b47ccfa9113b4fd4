"""Reading and writing the user's files: bounded, in any common encoding, never half written."""

import codecs
import os
import re
import stat
import sys
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path

from transpile.core.codepages import guess_code_page
from transpile.core.diagnostics import Report, Span, error, suggest

STDIN = Path("-")
MEGABYTE = 1_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int, span: Span, *, streams: bool = False) -> bytes:
    """A file's content. `streams` admits pipes and `-`, which a spec itself may not name."""
    try:
        if streams and path == STDIN:
            content = sys.stdin.buffer.read(limit + 1)
        else:
            status = path.stat()
            if stat.S_ISDIR(status.st_mode):
                raise error("file", f"`{path}` is a folder, not a file", span)
            if not (streams or stat.S_ISREG(status.st_mode)):
                raise error("file", f"`{path}` is not an ordinary file", span)
            check_size(status.st_size, limit, f"`{path}`", span)
            with path.open("rb") as file:
                content = file.read(limit + 1)
    except FileNotFoundError:
        raise error("file", f"cannot find the file `{path}`{_near(path)}", span) from None
    except OSError as failure:
        raise error("file", f"cannot read `{path}`: {failure.strerror}", span) from None
    check_size(len(content), limit, f"`{path}`", span)
    return content


def check_size(size: int, limit: int, what: str, span: Span) -> None:
    if size > limit:
        raise error("limit", f"{what} is larger than the limit of {limit // MEGABYTE} MB", span)


def _near(path: Path) -> str:
    try:
        return suggest(path.name, sorted(os.listdir(path.parent))[:2000], listed=0)
    except OSError:
        return ""


def decode(
    content: bytes, span: Span, report: Report | None = None, names: Collection[str] = ()
) -> str:
    """Text without a byte-order mark. `names` are words that may show an older encoding."""
    encoding = _unicode_form(content)
    with suppress(UnicodeDecodeError):
        return _text(content.decode(encoding), span)
    if encoding == "utf-8":
        _text(content.decode("latin-1"), span)
        if guess := guess_code_page(content, names):
            if report and guess.sample:
                message = (
                    f"the file is not UTF-8, and is read as {guess.encoding}, which gives "
                    f"`{guess.sample}`; confirm or correct that with "
                    f'`{{ encoding: "{guess.encoding}" }}`'
                )
                report.warn("encoding", message, span)
            return decode_as(content, guess.encoding, span, span)
    raise error("encoding", "this is not a text file in a known encoding; save it as UTF-8", span)


def decode_as(content: bytes, encoding: str, span: Span, setting: Span) -> str:
    """In the encoding that the spec names at `setting`, unless the file is plainly UTF-8."""
    try:
        # Only a codec for text takes bytes here; those for escapes are no file's encoding.
        b" ".decode(encoding, "ignore")
        if re.search("escape|punycode", codecs.lookup(encoding).name):
            raise LookupError
    except (LookupError, ValueError):
        message = f"`{encoding}` is not an encoding of text, as `cp1251` and `shift_jis` are"
        raise error("encoding", message, setting) from None
    if not content.isascii() and b"\0" not in content:
        with suppress(UnicodeDecodeError):  # It was saved again, or came from `--data`.
            return _text(content.decode(), span)
    try:
        return _text(content.decode(encoding), span)
    except UnicodeDecodeError as failure:
        line = content.count(b"\n", 0, failure.start) + 1
        message = f"this line is not in the encoding `{encoding}`; save the file as UTF-8"
        raise error("encoding", message, Span(span.file, line)) from None


def _text(text: str, span: Span) -> str:
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise error("encoding", f"this is not a text file: line {line} holds a NUL byte", span)
    return text.lstrip("\ufeff")


def _unicode_form(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2], content[1:400:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return "utf-8"


def write_file(path: Path, content: str | bytes) -> None:
    """Replace a file in one step, keeping its permissions and any link to it."""
    data = content.encode("utf-8", "replace") if isinstance(content, str) else content
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or a pipe cannot be replaced.
        else:
            _replace(Path(os.path.realpath(path)), data)
    except BrokenPipeError:
        raise
    except OSError as failure:
        raise error(
            "write", f"cannot write the file: {failure.strerror}", Span(str(path))
        ) from None


def _replace(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".vizc-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
        if path.exists():
            draft.chmod(stat.S_IMODE(path.stat().st_mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
