"""The `vizc_golden` fixture. pytest loads this module on every run, so it imports late."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

import pytest

if TYPE_CHECKING:
    from transpile.render.renderer import Renderer


class GoldenCheck(Protocol):
    def __call__(
        self,
        spec: str | Path,
        *,
        targets: Sequence[str] | None = None,
        tolerance: float | None = None,
        native: bool = False,
        templates: str | Path | None = None,
    ) -> None: ...


def pytest_addoption(parser: pytest.Parser) -> None:
    purpose = "approve the pictures that the vizc_golden fixture draws"
    parser.getgroup("vizc").addoption("--vizc-update", action="store_true", help=purpose)
    parser.addini("vizc_golden", "the folder of approved files, from the root directory")


@pytest.fixture(scope="session")
def vizc_renderer() -> Iterator["Renderer"]:
    """One browser page for all tests of this process."""
    from transpile.core.diagnostics import CompileError
    from transpile.render.extra import require

    try:
        require("numpy", "PIL", "matplotlib")
    except CompileError as failure:
        # On CI, a skipped check would pass unnoticed.
        (pytest.fail if os.environ.get("CI") else pytest.skip)(failure.diagnostics[0].message)
    from transpile.render.renderer import Renderer

    with Renderer() as renderer:
        yield renderer


@pytest.fixture
def vizc_golden(
    vizc_renderer: "Renderer", pytestconfig: pytest.Config, tmp_path_factory: pytest.TempPathFactory
) -> GoldenCheck:
    """Checks a spec, whose path starts from the root directory, as `vizc golden` does."""
    from transpile.core.diagnostics import CompileError, suggest
    from transpile.core.logtext import inert_lines
    from transpile.golden.checker import Checker
    from transpile.golden.outcome import TARGETS, TOLERANCE
    from transpile.golden.overview import by_chart, may_be_approved
    from transpile.golden.report import write_report
    from transpile.golden.store import Store, default_folder
    from transpile.render.renderer import NEEDS

    root, given = pytestconfig.rootpath, pytestconfig.getini("vizc_golden")
    folder, update = (
        root / given if given else default_folder(root)
    ), pytestconfig.option.vizc_update

    def faults(
        spec: Path, targets: Sequence[str], tolerance: float, native: bool, own: Path | None
    ) -> list[str]:
        try:
            checker = Checker(Store(folder), vizc_renderer, targets, tolerance, update, native, own)
            outcomes = checker.check(spec)
        except CompileError as failure:
            return [str(failure)]
        if failed := [outcome for outcome in outcomes if outcome.failed]:
            page = write_report(tmp_path_factory.mktemp("vizc"), outcomes, [], tolerance)
            found = [topic.merged for topics in by_chart(failed) for topic in topics]
            advice = "; to approve, run pytest --vizc-update" * may_be_approved(failed)
            # pytest's summary has only the first line.
            return [found[0].lead, *map(str, found), f"See {page}{advice}"]
        return []

    def check(
        spec: str | Path,
        *,
        targets: Sequence[str] | None = None,
        tolerance: float | None = None,
        native: bool = False,
        templates: str | Path | None = None,
    ) -> None:
        if unknown := [target for target in targets or () if target not in NEEDS]:
            raise ValueError(f"cannot draw the target `{unknown[0]}`{suggest(unknown[0], NEEDS)}")
        limit = TOLERANCE if tolerance is None else tolerance
        own = None if templates is None else root / templates
        if lines := faults(root / spec, targets or TARGETS, limit, native, own):
            pytest.fail(inert_lines("\n".join(lines)), pytrace=False)

    return check
