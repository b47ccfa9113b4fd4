"""The compiler's messages about unsaved text, and the edits that they suggest."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from lsprotocol import types as lsp

from transpile import api
from transpile.core.diagnostics import CompileError, Diagnostic, Span
from transpile.core.jsontext import looks_like_json
from transpile.frontends.viz import parse
from transpile.lsp.document import Document
from transpile.lsp.place import tokens_of
from transpile.spec.paths import real
from transpile.spec.spelling import RESERVED, spell_name, spell_text

_SEVERITIES = {"error": lsp.DiagnosticSeverity.Error, "warning": lsp.DiagnosticSeverity.Warning}
_SUGGESTED = re.compile(r"(.*); (?:did you mean `(.*)`\?|choose from `(.*)`)", re.DOTALL)
_WORD_FOR_SIGN = re.compile(r"unexpected `\W+`; write `(\w+)`")


@dataclass(frozen=True)
class Finding:
    diagnostic: lsp.Diagnostic
    fixes: tuple[lsp.TextEdit, ...] = ()


def check(document: Document) -> list[Finding]:
    return [_finding(document, found) for found in _messages(document)]


def _messages(document: Document) -> tuple[Diagnostic, ...]:
    path = document.path
    if looks_like_json(document.text):
        return api.check(document.text + "\n", folder=path.parent).diagnostics
    try:
        spec = parse(document.text, str(path), path.parent)
    except CompileError as failure:
        return failure.diagnostics
    # A file of glyphs and themes is there to be imported.
    return tuple(found for found in api.check(spec).diagnostics if found.code != "no-chart")


def _finding(document: Document, found: Diagnostic) -> Finding:
    span, message = found.span, found.message
    fixes: tuple[lsp.TextEdit, ...] = ()
    if span.file in (str(document.path), Span().file):
        start = document.offset_of(span.line, span.column)
        end = document.offset_of(span.line, span.column + span.length)
        fixes = tuple(_fixes(document, found, start, end))
    else:
        start, end = _mention_of(document, Path(span.file))
        message = f"{Path(span.file).name}:{span.line}:{span.column}: {message}"
    severity = _SEVERITIES[found.severity]
    shown = lsp.Diagnostic(document.range(start, end), message, severity, found.code, source="vizc")
    return Finding(shown, fixes)


def _mention_of(document: Document, file: Path) -> tuple[int, int]:
    """A fault in a table or an import is shown where the spec names that file."""
    for token in tokens_of(document.text):
        names_it = token.type == "STRING" and token.value.endswith(file.name)
        if names_it and real(document.path.parent / token.value) == real(file):
            return token.start, token.end
    return 0, len(document.text.partition("\n")[0])


def _fixes(document: Document, found: Diagnostic, start: int, end: int) -> Iterator[lsp.TextEdit]:
    text = document.text
    if found.code == "not-encodable" and (gap := re.match(r"\s*~", text[end:])):
        yield document.edit(end, end + gap.end(), ":")
    elif word := _WORD_FOR_SIGN.fullmatch(found.message):
        left, right = (" " if s.strip() else "" for s in (text[:start][-1:], text[end:][:1]))
        yield document.edit(start, end, f"{left}{word[1]}{right}")
    elif hint := _SUGGESTED.fullmatch(found.message):
        problem, nearest, choices = hint.groups()
        # The span may be a whole call, or a param that stands for the wrong word.
        names = (t for t in tokens_of(text[start:end]) if isinstance(t.value, str))
        quoted = (t for t in names if re.search(_quoted_in_message(t.value), problem))
        if (wrong := next(quoted, None)) is None:
            return
        for name in [nearest] if nearest else choices.split("`, `"):
            if wrong.type == "STRING":
                spelt = spell_text(name)
            elif name in RESERVED and found.code != "unknown-column":
                spelt = name
            else:
                spelt = spell_name(name, quoted=wrong.type == "QUOTED")
            yield document.edit(start + wrong.start, start + wrong.end, spelt)


def _quoted_in_message(word: str) -> str:
    return rf'[`" ]{re.escape(word)}[`"]'
