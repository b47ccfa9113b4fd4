"""Completion and hover."""

from lsprotocol import types as lsp
from lsprotocol.types import CompletionItemKind as Kind

from transpile.lsp.declared import Declared
from transpile.lsp.document import Document
from transpile.lsp.fitting import fitting
from transpile.lsp.place import Place, place_at, tokens_of
from transpile.lsp.words import Word
from transpile.spec.spelling import spell_name, spell_text


def complete(document: Document, position: lsp.Position) -> list[lsp.CompletionItem]:
    if (place := place_at(document.text, document.offset(position))) is None:
        return []
    found = _words(document, place)
    params = {word.name for word in found if word.kind == Kind.Variable}
    replaced = document.range(place.start, place.end)
    items = []
    for rank, word in enumerate(found):
        is_shadowed = word.kind == Kind.Field and word.name in params
        if place.quote == '"':
            text = spell_text(word.name)
        elif word.kind == Kind.EnumMember:
            text = word.name
        else:
            text = spell_name(word.name, quoted=is_shadowed or bool(place.quote))
        item = lsp.CompletionItem(
            word.name,
            kind=word.kind,
            detail=word.form or None,
            documentation=_markdown(word.help) if word.help else None,
            sort_text=f"{rank:05}",
            filter_text=text if place.quote else word.name,
            text_edit=lsp.TextEdit(replaced, text),
        )
        items.append(item)
    return items


def hover(document: Document, position: lsp.Position) -> lsp.Hover | None:
    place = place_at(document.text, document.offset(position))
    if place is None or place.start == place.end:
        return None
    name = tokens_of(document.text[place.start : place.end])[0].value
    named = [word for word in _words(document, place) if word.name == name and word.form]
    if not named:
        return None
    # `text` is a mark, a property, a function and perhaps a column: the next sign tells which.
    sign = document.text[place.end :].lstrip(" \t")[:1]
    likely = {"(": Kind.Function, ":": Kind.Property, "~": Kind.Property}.get(sign, Kind.Variable)
    word = min(named, key=lambda w: (w.kind != likely, w.kind in (Kind.Function, Kind.Property)))
    text = f"```\n{' '.join(word.form.split())}\n```\n{word.help}"
    return lsp.Hover(_markdown(text.strip()), document.range(place.start, place.end))


def _words(document: Document, place: Place) -> list[Word]:
    found = dict.fromkeys(fitting(place, Declared(place, document.path)))
    return [word for word in found if word.name and (place.quote != "`" or word.kind == Kind.Field)]


def _markdown(text: str) -> lsp.MarkupContent:
    return lsp.MarkupContent(lsp.MarkupKind.Markdown, text)
