"""From a picture to a document: the structure, then the templates, then one call for each leaf."""

import json
import threading
from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import replace
from multiprocessing.pool import ThreadPool
from pathlib import Path
from typing import Any

from transpile import api
from transpile.assist.asking import Answer
from transpile.assist.endpoint import UNREACHABLE, Endpoint
from transpile.assist.outline import OutlineNode, document
from transpile.assist.picture import load_picture
from transpile.assist.review import rendering, review_question
from transpile.assist.setup import Setup
from transpile.assist.specs import Specification, Subject, kind_of, question_about
from transpile.assist.steps import Reading, Steps, count, manner
from transpile.assist.structure import may_repeat, repeats_question, structure_question
from transpile.core.diagnostics import CompileError, Diagnostic, Report, error
from transpile.core.files import write_file
from transpile.extract.result import SPEC_FILE
from transpile.render.extra import require
from transpile.render.renderer import NEEDS

_Outcome = tuple[OutlineNode, Answer[Specification] | CompileError]

DOCUMENT_FILE = "chart.json"
MOST_PARTS = 64


def read(
    setup: Setup,
    picture: Path,
    folder: Path,
    *,
    refine: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Reading:
    png = load_picture(picture)
    if refine:
        require(*NEEDS["d3"])
    with Endpoint(setup) as endpoint:
        reader = _Reader(endpoint, png, picture, folder, progress)
        root = reader.first_pass()
        found, notes = document(root), []
        if refine:
            try:
                found = reader.last_pass(root)
            except CompileError as failure:
                notes.append(reader.without("the last pass", failure))
    return _written(found, folder, notes)


def _written(found: dict[str, Any], folder: Path, notes: list[Diagnostic]) -> Reading:
    text, file = json.dumps(found, indent=2, ensure_ascii=False) + "\n", folder / DOCUMENT_FILE
    result = api.compile(text, "viz", folder=folder)
    located = [replace(one, span=replace(one.span, file=str(file))) for one in result.diagnostics]
    write_file(file, text)
    if not result.ok:
        raise CompileError(located)
    write_file(folder / SPEC_FILE, result.code)
    return Reading(folder / SPEC_FILE, found, (*notes, *located))


class _Reader(Steps):
    def first_pass(self) -> OutlineNode:
        if (root := self.step(structure_question(self.png), _containers)) is None:
            raise self.no_chart()
        if may_repeat(root):
            root = self.step(repeats_question(self.png, root), _templates)
        parts = [part for part in root.walk() if part.copies or not part.children]
        if len(parts) > MOST_PARTS:
            message = f"the model sees {len(parts)} different parts, past the limit of {MOST_PARTS}"
            raise error("limit", f"{message}; crop the picture", self.span)
        self._specify([Subject(root, part, (self.png,)) for part in parts])
        return root

    def last_pass(self, root: OutlineNode) -> dict[str, Any]:
        first, pictures = deepcopy(document(root)), (self.png, rendering(root))
        faults = self.step(review_question(root, pictures), lambda found: count(found, "fault"))
        if not faults:
            return first
        for fault in faults:
            self.progress(f"{fault.part.id}: {fault.problem}")
            fault.part.frame = fault.frame or fault.part.frame
        self._specify([Subject(root, fault.part, pictures, fault.problem) for fault in faults])
        return document(root) if self.keeps(pictures[1], rendering(root), made_up=True) else first

    def _specify(self, subjects: Sequence[Subject]) -> None:
        """A leaf is checked inside its templates, and a link between its leaves."""
        report, done = Report(), 0
        for kind in ("template", "leaf", "link"):
            wave = [subject for subject in subjects if kind_of(subject.part) == kind]
            answers = {}
            for part, outcome in self._all(wave):
                done += 1
                step = f"[{done}/{len(subjects)}] {kind} {part.id}"
                if isinstance(outcome, CompileError):
                    report.add(outcome.diagnostics[0])
                    self.progress(f"{step} failed")
                else:
                    answers[part] = outcome.value
                    self.progress(f"{step}{manner(outcome)}: {part.description}")
            if report.failed:
                self.progress(f"finished steps are kept in {self.kept}; run again to go on")
            report.raise_errors()
            for part, spec in answers.items():
                setattr(part, "template_spec" if part.copies else "leaf_spec", spec)

    def _all(self, subjects: Sequence[Subject]) -> Iterator[_Outcome]:
        """As they finish. Once the server has failed, no further call is started."""
        given_up = threading.Event()

        def attempt(subject: Subject) -> _Outcome | None:
            if given_up.is_set():
                return None
            try:
                return subject.part, self.ask(question_about(subject))
            except CompileError as failure:
                if failure.diagnostics[0].code == UNREACHABLE:
                    given_up.set()
                return subject.part, failure

        if subjects:
            # Unlike an executor's, these threads do not hold up Ctrl-C until their calls end.
            with ThreadPool(min(self.endpoint.setup.jobs, len(subjects))) as pool:
                yield from filter(None, pool.imap_unordered(attempt, subjects))


def _containers(root: OutlineNode | None) -> str:
    return count(list(root.walk()) if root else [], "container")


def _templates(root: OutlineNode) -> str:
    return count([part for part in root.walk() if part.copies], "template")
