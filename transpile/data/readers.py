"""Chooses a reader by a file's content, so that pipes and misnamed files work too."""

from pathlib import Path

from transpile.core.diagnostics import Report, Span, error
from transpile.core.files import STDIN, decode, decode_as, read_bytes
from transpile.core.patterns import regex
from transpile.data.delimited import read_delimited
from transpile.data.raw import MAX_BYTES, RawTable, Wanted
from transpile.data.records import read_json

_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson"}
_JSON_START = regex(r'(?:\s|//.*)*+(?:\[(?:\s|//.*)*+(?:\{|\[|\]\Z|\]\s)|\{(?:\s|//.*)*+")')
_FENCE = regex(r"\A\s*```\w*(?=[\r\n])|(?<=\n)```\s*\Z")
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def read_table(path: Path, wanted: Wanted, report: Report, *, streams: bool = False) -> RawTable:
    content = read_bytes(path, MAX_BYTES, wanted.span, streams=streams)
    file = "<stdin>" if streams and path == STDIN else str(path)
    if content.startswith(b"PK\x03\x04"):
        from transpile.data.workbook import read_xlsx

        return read_xlsx(content, file, wanted, report)
    if content.startswith(b"PAR1") and (path.suffix == ".parquet" or content.endswith(b"PAR1")):
        from transpile.data.parquet import read_parquet

        return read_parquet(content, file, wanted)
    if content.startswith(_OLD_EXCEL):
        message = "this is an old or password-protected workbook; save it as xlsx or CSV"
        raise error("data", message, Span(file))
    if wanted.encoding is None:
        text = decode(content, Span(file), report, wanted.names)
    else:
        text = decode_as(content, wanted.encoding, Span(file), wanted.span)
    del content
    if text[:100].lstrip().startswith("```"):
        text = _FENCE.sub("", text)
    if not text or text.isspace():
        raise error("data", "the file is empty; a table needs at least its headers", Span(file))
    if path.suffix.lower() in _JSON_SUFFIXES or _JSON_START.match(text):
        return read_json(text, file)
    return read_delimited(text, file, wanted, report)
