"""Checks one spec: each target against its approved files, and the targets against each other.

Native code has its library's own look, so it is held to the spec's chart and to no other's pixels.
"""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from transpile import api
from transpile.core.diagnostics import CompileError, Report
from transpile.evaluate.scene import Scene
from transpile.golden import pixels, seals
from transpile.golden.agreement import agreement
from transpile.golden.changes import Change, changes, with_changes
from transpile.golden.drawing import Drawing, require_marks
from transpile.golden.lfs import LFS_POINTER, is_pointer
from transpile.golden.marks import marks_of
from transpile.golden.naming import data_texts, named
from transpile.golden.outcome import TARGETS, TOLERANCE, Outcome
from transpile.golden.painting import painting_changes
from transpile.golden.record import Record, dump_record, load_record
from transpile.golden.same_chart import differences
from transpile.golden.source import Source, read_source
from transpile.golden.store import NATIVE, Store
from transpile.ir.nodes import Chart
from transpile.ir.passes.rest import NOT_INTERACTIVE
from transpile.render.fonts import font_warnings
from transpile.render.png import decode
from transpile.render.renderer import Renderer, is_setup_failure
from transpile.targets import NATIVE_TARGETS, load_target
from transpile.targets.templating import own_templates


@dataclass(frozen=True)
class Checker:
    store: Store
    renderer: Renderer
    targets: Sequence[str] = TARGETS
    tolerance: float = TOLERANCE
    update: bool = False
    native: bool = False
    templates: Path | None = None
    only_changed: bool = False

    def skip(self, spec: Path) -> list[Outcome]:
        """The outcomes of a chart that need not be drawn, or else none."""
        drawn_from = self._drawn_from(spec) if self.only_changed else None
        if not (drawn_from and seals.is_sealed(drawn_from, self._files(spec))):
            return []
        return [Outcome(spec, name, "skipped-unchanged") for name in dict.fromkeys(self.targets)]

    def check(self, spec: Path) -> list[Outcome]:
        """Raises CompileError only if the machine cannot draw, or a file cannot be written."""
        drawn_from = self._drawn_from(spec) if self.update else None
        outcomes, start = [], time.perf_counter()
        for outcome in self._outcomes(spec):
            now = time.perf_counter()
            outcomes.append(replace(outcome, seconds=now - start))
            start = now
        if drawn_from and not any(outcome.failed for outcome in outcomes):
            names = [o.check for o in outcomes if self.only_changed or o.status == "approved"]
            records = [self.store.files(spec, name)[1] for name in names if " vs " not in name]
            seals.seal(drawn_from, self._files(spec), records)
        return outcomes

    def _drawn_from(self, spec: Path) -> str | None:
        try:
            chart = seals.chart_digest(spec, self.native, self.templates)
        except Exception:  # The check itself reports it.
            return None
        if chart is None:
            return None
        renderer = seals.renderer_digest(self.renderer, self.targets)
        return seals.digest([chart, renderer, f"{self.tolerance:g}"])

    def _files(self, spec: Path) -> list[Path]:
        """A native chart may fall back to the exact style."""
        names = [*self.targets, *(target + NATIVE for target in self.targets if self.native)]
        return [file for name in names for file in self.store.files(spec, name)]

    def _outcomes(self, spec: Path) -> Iterator[Outcome]:
        try:
            source = read_source(spec)
            chart, scene = source.chart, source.scene
            require_marks(spec, scene)
        except Exception as failure:
            yield _error(spec, "compile", failure)
            return
        drawings = []
        for target in dict.fromkeys(self.targets):
            try:
                result = self._compile_native(spec, target)
                if result and result.native:
                    yield from self._check_native(source, target, result)
                    continue
                drawings.append(self._draw(chart, scene, target, result))
            except Exception as failure:
                yield _error(spec, target, failure)
            else:
                yield self._against_approved(source, drawings[-1])
        exact = [drawing for drawing in drawings if not drawing.gaps]
        for other in exact[1:]:
            yield agreement(spec, scene, exact[0], other, self.tolerance)

    def _compile_native(self, spec: Path, target: str) -> api.Result | None:
        if not (self.native and target in NATIVE_TARGETS):
            return None
        result = api.compile(spec, target, native=True, templates=self.templates)
        result.unwrap()
        return result

    def _check_native(self, source: Source, target: str, result: api.Result) -> list[Outcome]:
        assert result.chart and result.view
        fonts = [found.message for found in font_warnings(result.chart, result.code)]
        capture = self.renderer.capture(result.code, target)
        picture, notices = decode(capture.png), (*fonts, *self.renderer.notices)
        height, width = (side / self.renderer.scale for side in picture.shape[:2])
        marks = marks_of(capture.inks, width, height)
        drawing = Drawing(target, capture.png, picture, marks, (), notices, native=True)
        found = differences(result.chart, result.view, self.renderer.read(result.code, target))
        gaps = [warning.message for warning in result.diagnostics if warning.code == "target-gap"]
        same = Outcome(source.spec, f"spec vs {drawing.name}", "passed")
        if found and gaps:  # The gap may be the very difference, which nobody could then approve.
            notes = f"not held to the spec: {gaps[0]}", f"it differs from the spec: {found[0]}"
            return [self._against_approved(source, replace(drawing, notices=(*notices, *notes)))]
        if found:
            same = replace(same, status="disagrees", findings=tuple(found), actual=capture.png)
        return [self._against_approved(source, drawing), same]

    def _draw(self, chart: Chart, scene: Scene, target: str, tried: api.Result | None) -> Drawing:
        """`tried` is what came of asking for the native style."""
        report = Report()
        with own_templates(self.templates, Report()):
            code = load_target(target).emit(chart, report)
        report.raise_errors()
        fonts = [found.message for found in font_warnings(chart, code)]
        capture = self.renderer.capture(code, target)
        marks = named(marks_of(capture.inks, scene.width, scene.height), chart, scene)
        picture = decode(capture.png)
        refusals = [
            d.message for d in (tried.diagnostics if tried else ()) if d.code == "not-native"
        ]
        gaps = tuple(d for d in report.diagnostics if d.code != NOT_INTERACTIVE)
        notices = (*refusals, *fonts, *self.renderer.notices)
        return Drawing(target, capture.png, picture, marks, gaps, notices)

    def _against_approved(self, source: Source, drawing: Drawing) -> Outcome:
        spec, outcome = source.spec, self._compare(source, drawing)
        gaps = (f"not compared with other targets: {gap.message}" for gap in drawing.gaps)
        outcome = replace(outcome, notes=(*outcome.notes, *gaps, *drawing.notices))
        if not (self.update and outcome.failed):
            return outcome
        versions = self.renderer.versions(drawing.target)
        record = dump_record(Record(versions, drawing.marks, source.stored))
        self.store.approve(spec, drawing.name, pixels.compact_png(drawing.pixels), record)
        findings = outcome.findings if outcome.status == "changed" else ()
        return replace(outcome, status="approved", findings=findings)

    def _compare(self, source: Source, drawing: Drawing) -> Outcome:
        spec = source.spec
        outcome = Outcome(spec, drawing.name, "passed", actual=drawing.png)
        picture_file, record_file = self.store.files(spec, drawing.name)
        try:
            png = (file := picture_file).read_bytes()
            expected = decode(png)
            record = load_record((file := record_file).read_bytes())
        except (OSError, ValueError) as failure:
            return replace(outcome, status="missing", findings=(_unreadable(file, failure),))
        causes, texts = source.causes(record.source), data_texts(source.scene)
        marks = record.comparable(drawing.marks)
        found = changes(record.marks, marks, data_texts=texts, brief=bool(causes))
        found += painting_changes(record, marks)
        found += map(Change, pixels.background_change(expected, drawing.pixels))
        seen = list(map(Change, pixels.differences(expected, drawing.pixels, self.tolerance)))
        if not (found or seen):
            return outcome
        found = found + seen if expected.shape == drawing.pixels.shape else seen + found
        notes = _version_changes(record.versions, self.renderer.versions(drawing.target))
        outcome = replace(outcome, status="changed", expected=png, causes=causes)
        return with_changes(found, replace(outcome, notes=tuple(notes)))


def _unreadable(file: Path, failure: Exception) -> str:
    if isinstance(failure, FileNotFoundError):
        return f"nothing is approved yet: there is no {file}"
    if is_pointer(file):
        return f"{file} {LFS_POINTER}"
    return f"cannot read {file}: {failure.strerror if isinstance(failure, OSError) else failure}"


def _version_changes(then: dict[str, str], now: dict[str, str]) -> Iterator[str]:
    for name, version in now.items():
        if then.get(name, version) != version:
            yield f"approved with {name} {then[name]}, drawn with {version}"


def _error(spec: Path, check: str, failure: Exception) -> Outcome:
    """One broken chart does not keep the others from being checked."""
    if not isinstance(failure, CompileError):
        finding = f"a bug in vizc: {type(failure).__name__}: {failure}"
        return Outcome(spec, check, "error", (finding,))
    if is_setup_failure(failure):
        raise failure
    errors = [found for found in failure.diagnostics if found.severity == "error"]
    located = tuple(found for found in errors if found.span.file != "vizc")
    return Outcome(spec, check, "error", tuple(e.message for e in errors), diagnostics=located)
