"""Runs the LALR parser over the scanner's tokens, going on after an item that is wrong."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from transpile.core.diagnostics import Span
from transpile.core.files import MEGABYTE, check_size
from transpile.frontends.viz import errors
from transpile.frontends.viz.builder import build
from transpile.frontends.viz.lalr import Parser
from transpile.frontends.viz.scanner import check_length, scan
from transpile.frontends.viz.source import SourceText, Token
from transpile.spec.tree import Expr, Spec

MAX_SPEC_BYTES = 10 * MEGABYTE
_MAX_ERRORS = 20
_MAX_STACK = 2000
_LONGEST_REMEMBERED = 4_000


def parse(text: str, file: str = "<spec>", folder: Path = Path()) -> Spec:
    """The Spec in `text`, whose paths start from `folder`. Imports are left as they stand."""
    check_size(len(text), MAX_SPEC_BYTES, "the spec", Span(file))
    check_length(text, Span(file))
    read = _spec_in if len(text) <= _LONGEST_REMEMBERED else _spec_in.__wrapped__
    return replace(read(text, file), folder=folder)


@lru_cache(128)
def _spec_in(text: str, file: str) -> Spec:
    """A command on a folder reads each spec several times."""
    spec: Spec = _run(SourceText(text, file), "spec")
    return spec


def parse_expression(text: str, span: Span) -> Expr:
    """One expression that is written at `span`, which all its nodes and errors then carry."""
    check_size(len(text), MAX_SPEC_BYTES, "the expression", span)
    check_length(text, span)
    expression: Expr = _run(SourceText(text, span.file, span), "expression")
    return expression


def _run(source: SourceText, start: str) -> Any:
    scan(source)
    parser = Parser(start, build)
    report = source.report
    if problem := errors.unbalanced(source):
        _refuse_unbalanced(source, parser, *problem)
    else:
        _feed(source, parser, len(source.tokens))
    report.diagnostics.sort(key=lambda found: (found.span.line, found.span.column))
    report.raise_errors()
    return parser.finish().value


def _refuse_unbalanced(source: SourceText, parser: Parser, bracket: Token, message: str) -> None:
    """Past a lone bracket the structure is unknown, and only single tokens can be judged."""
    _feed(source, parser, bracket.first)
    unreadable = [token for token in source.tokens[bracket.first :] if token.type == "BAD"]
    for token in unreadable[:_MAX_ERRORS]:
        source.report.error("syntax", errors.unreadable(token), token.span)
    # An unclosed quote swallows the brackets on the rest of its line.
    if not any(token.type == "BAD" and token.text[0] in '"`' for token in source.tokens):
        source.report.error("syntax", message, bracket.span)
    elif not source.report.failed:
        token = next(token for token in source.tokens if token.type == "BAD")
        source.report.error("syntax", errors.unreadable(token), token.span)


def _feed(source: SourceText, parser: Parser, stop: int) -> None:
    """Parse the tokens before `stop`. After an error, drop its item and resume with the next."""
    saved: dict[int, tuple[list[Any], list[Any]]] = {}
    skipping = None
    for token in source.tokens[:stop]:
        if skipping is not None:
            if token.type == "END" and token.item == skipping:
                skipping = None
            continue
        if token.item == token.first:
            saved[token.item] = (parser.states[:], parser.values[:])
        if not parser.feed(token.type, token):
            source.report.error("syntax", errors.unexpected(token, parser.accepts()), token.span)
            if source.origin or len(source.report.diagnostics) >= _MAX_ERRORS:
                return
            parser.states[:], parser.values[:] = saved[token.item]
            skipping = None if token.type == "END" else token.item
        if token.type == "END":
            saved.pop(token.item, None)
        if len(parser.states) > _MAX_STACK:
            source.report.error("limit", "this is nested more deeply than the limit", token.span)
            return
