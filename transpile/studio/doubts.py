"""Reads an uploaded file, and turns what the reader doubts into questions with answers to pick."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from transpile.core.codepages import CODE_PAGES, WESTERN
from transpile.core.diagnostics import Diagnostic, Report
from transpile.data.load import load_inputs
from transpile.data.overrides import read_overrides
from transpile.frontends.viz import parse
from transpile.ir.tables import Input
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.walk import source_tables

_FIX = re.compile(r"`(\{ (?:`(?:\\.|[^`\\])+`|\w+): (\w+(?:\([^`]*?\))?) \})`")
_FILTER = re.compile(r"`(\| where\(.*\))`$")
_TYPE_WORDS = {
    "number": "Numbers; other words are missing",
    "date": "Dates; other words are missing",
    "duration": "Durations; other words are missing",
    "text": "Text, as it stands",
}


@dataclass(frozen=True)
class Question:
    """`answers` are pairs of a value and its label. `answer` is empty until the user has chosen."""

    key: str
    subject: str
    doubt: str
    answers: list[tuple[str, str]]
    answer: str


@dataclass(frozen=True)
class Read:
    """`data` has the answers as its overrides and steps. `table` is the file before those steps."""

    data: s.Data
    table: Input
    questions: list[Question]
    notes: list[str]


def read(file: Path, answers: Mapping[str, str]) -> Read:
    """An answer counts only if it is one of those offered, so none is ever taken as code."""
    asking = _Asking(s.Data("upload", s.String(file.as_posix())), answers)
    asking.about_the_file(file)
    names = [field.name for field in asking.load().fields]
    # One answer can uncover another doubt, as a missing word does that of the decimal mark.
    asking.about_columns(names)
    found = asking.about_columns(names)
    asking.about_totals(found)
    notes = [d.message for d in found if d.code not in ("sheet", "encoding", "total-row")]
    notes = [note for note in notes if not _FIX.search(note)]
    return Read(asking.data, asking.load(), asking.questions, notes)


class _Asking:
    def __init__(self, data: s.Data, answers: Mapping[str, str]) -> None:
        self.data, self.answers = data, answers
        self.questions: list[Question] = []

    def load(self, report: Report | None = None) -> Input:
        report = Report() if report is None else report
        inputs = load_inputs(self._probe([]), report)
        report.raise_errors()
        return inputs[self.data.name]

    def _probe(self, names: list[str]) -> s.Spec:
        """The reader speaks only of the columns that a spec names."""
        named = s.Property("tooltip", s.ListOf(tuple(s.Name(name, True) for name in names)))
        return s.Spec((s.Block("chart", items=(self.data, named)),))

    def _ask(self, key: str, subject: str, doubt: str, offers: dict[str, str], usual: str) -> str:
        answer = self.answers[key] if self.answers.get(key) in offers else usual
        self.questions.append(Question(key, subject, doubt, list(offers.items()), answer))
        return answer

    def _set(self, *settings: s.Property) -> None:
        names = {setting.name for setting in settings}
        kept = (setting for setting in self.data.overrides if setting.name not in names)
        self.data = replace(self.data, overrides=(*kept, *settings))

    def about_the_file(self, file: Path) -> None:
        content = file.read_bytes()
        if content.startswith(b"PK\x03\x04"):
            from transpile.data.workbook import filled_sheets

            if len(sheets := filled_sheets(content, str(file))) > 1:
                sheet = self._ask("sheet", "Sheet", "", {name: name for name in sheets}, sheets[0])
                self._set(b.setting("sheet", sheet))
            return
        self.load(report := Report())
        for found in (d for d in report.diagnostics if d.code == "encoding"):
            guess = found.message.rpartition('encoding: "')[2].partition('"')[0]
            offers = _encodings(content, guess)
            encoding = self._ask("encoding", "Encoding", "The file is not UTF-8", offers, guess)
            self._set(b.setting("encoding", encoding))

    def about_columns(self, names: list[str]) -> list[Diagnostic]:
        """Columns with the same doubt share one question."""
        load_inputs(self._probe(names), report := Report())
        alike: dict[tuple[str, ...], list[tuple[Diagnostic, dict[str, s.Property]]]] = {}
        for found in report.diagnostics:
            if found.code != "override" and (fixes := dict(_fixes(found.message))):
                own = [next(iter(fixes.values())).name] if found.code != "ambiguous" else []
                alike.setdefault((*fixes, *own), []).append((found, fixes))
        for doubts in alike.values():
            first, fixes = doubts[0]
            columns = list(dict.fromkeys(next(iter(each.values())).name for _, each in doubts))
            key = f"{columns[0]}: {' '.join(fixes)}"
            if any(question.key == key for question in self.questions):
                continue
            is_open = first.code == "ambiguous" and first.severity == "error"
            offers = {text: _label(fix, first.code) for text, fix in fixes.items()}
            usual = "" if is_open else next(iter(fixes))
            if answer := self._ask(key, ", ".join(columns), first.message, offers, usual):
                self._set(*(each[answer] for _, each in doubts))
        return report.diagnostics

    def about_totals(self, diagnostics: list[Diagnostic]) -> None:
        offers = {"out": "Leave them out", "in": "Keep them as rows"}
        totals = (found for found in diagnostics if found.code == "total-row")
        for place, found in enumerate(totals):
            step = _FILTER.search(found.message)
            if (
                step
                and self._ask(f"totals {place}", "Totals", found.message, offers, "out") != "in"
            ):
                self.data = replace(self.data, steps=(*self.data.steps, *_data(step[1]).steps))


def _data(ending: str) -> s.Data:
    return source_tables(parse(f'chart {{ data t: "" {ending} }}'))["t"]


def _fixes(message: str) -> Iterator[tuple[str, s.Property]]:
    """The overrides that a message offers. They follow its last quotation of a cell."""
    for whole, text in _FIX.findall(message.rpartition(" of the column ")[2]):
        yield text, _data(whole).overrides[0]


def _label(fix: s.Property, code: str) -> str:
    override = read_overrides(s.Data("t", s.String(""), (fix,)), Report()).get(fix.name)
    if override is None:
        return "True or false; other words are missing"
    if override.decimal:
        return {".": "Decimal point: 1,234.5", ",": "Decimal comma: 1.234,5"}[override.decimal]
    if override.since:
        return f"Years from {override.since} to {override.since + 99}"
    if override.unit:
        return f"Numbers in {override.unit}"
    if override.date_format:
        parts = {"d": "day", "e": "day", "m": "month", "b": "month", "y": "year"}
        letters = re.findall(r"%-?([dembBYy])", override.date_format)
        return ", ".join(parts[letter.lower()] for letter in letters).capitalize()
    if code != "mixed" and override.type == "number":
        return "Numbers"
    return _TYPE_WORDS.get(override.type, "True or false; other words are missing")


def _encodings(content: bytes, guess: str) -> dict[str, str]:
    """Those that can read the file, each with what it makes of the first line that is in doubt."""
    line = next((line for line in content.splitlines() if not line.isascii()), b"")
    offers = {}
    for encoding in dict.fromkeys((guess, WESTERN, *CODE_PAGES)):
        try:
            content.decode(encoding)
        except UnicodeDecodeError:
            continue
        sample = re.search(
            r'[^,;\t"]{0,12}[^\0-\x7f][^,;\t"]{0,20}', line.decode(encoding, "replace")
        )
        offers[encoding] = f"{sample[0] if sample else ''} ({encoding})"
    return offers
