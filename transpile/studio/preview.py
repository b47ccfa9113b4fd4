"""Compiles drafts for the page. The last one is remembered, as several questions follow it."""

import base64
from dataclasses import dataclass, field
from typing import Any

from transpile import api
from transpile.core.diagnostics import Diagnostic, Report
from transpile.ir.nodes import Chart
from transpile.spec.tree import Spec
from transpile.studio.outline import outline
from transpile.studio.regions import regions
from transpile.studio.workspace import DRAFT_FILE, Draft, Versions, Workspace
from transpile.targets import load_target

_PICTURE_SCALE = 2


@dataclass
class _Build:
    """`spec` is None if the text does not parse, and `chart` if it has any error."""

    draft: Draft
    report: Report = field(default_factory=Report)
    spec: Spec | None = None
    chart: Chart | None = None
    versions: Versions = field(default_factory=dict)


def describe(workspace: Workspace, found: Diagnostic) -> dict[str, Any]:
    """`file` is null for a place in the draft's own text."""
    span = found.span
    return {
        "severity": found.severity,
        "message": workspace.tidied(found.message),
        "file": None if span.file == DRAFT_FILE else workspace.tidied(span.file),
        "line": span.line,
        "column": span.column,
        "length": span.length,
    }


def _compiled(build: _Build, target: str, native: bool) -> api.Result:
    if native and build.spec and build.chart:
        return api.compile(build.spec, target, native=True)
    report, code = Report(list(build.report.diagnostics)), ""
    if build.chart:
        with report.recover():
            code = load_target(target).emit(build.chart, report)
    return api.Result(code, tuple(report.diagnostics))


class Previewer:
    def __init__(self, workspace: Workspace) -> None:
        self.workspace = workspace
        self._last: _Build | None = None

    def preview(self, draft: Draft, target: str, native: bool) -> dict[str, Any]:
        """The code of a target, with the tree and the versions of the files that were read."""
        build = self._build(draft)
        result = _compiled(build, target, native)
        return {
            "code": result.code if result.ok else None,
            "native": result.native,
            "diagnostics": [describe(self.workspace, found) for found in result.diagnostics],
            "nodes": outline(build.spec) if build.spec else None,
            "versions": build.versions,
        }

    def code(self, draft: Draft, target: str, native: bool) -> str:
        return _compiled(self._build(draft), target, native).unwrap()

    def regions(self, draft: Draft) -> dict[str, Any]:
        return regions(*self._sound(draft))

    def figure(self, draft: Draft, native: bool) -> str:
        """What the matplotlib code draws, as a PNG in base 64."""
        from transpile.render.renderer import Renderer

        with Renderer(scale=_PICTURE_SCALE) as renderer:
            picture = renderer.render(self.code(draft, "matplotlib", native), "matplotlib")
        return base64.b64encode(picture).decode()

    def _sound(self, draft: Draft) -> tuple[Spec, Chart]:
        build = self._build(draft)
        build.report.raise_errors()
        assert build.spec and build.chart
        return build.spec, build.chart

    def _build(self, draft: Draft) -> _Build:
        workspace, last = self.workspace, self._last
        if last and last.draft == draft and last.versions == self._versions(list(last.versions)):
            return last
        build = _Build(draft)
        with build.report.recover():
            build.spec = workspace.spec(draft)
            build.chart = api.build(build.spec, build.report)
        if build.spec:
            build.versions = self._versions(workspace.files_read(build.spec))
        self._last = build
        return build

    def _versions(self, names: list[str]) -> Versions:
        return {name: self.workspace.version(name) for name in names}
