"""Checks many specs, in this process or in several. The outcomes are in the specs' order."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from functools import partial
from multiprocessing.util import Finalize
from pathlib import Path

from transpile.core.diagnostics import CompileError, Diagnostic
from transpile.core.jobs import in_processes
from transpile.golden.checker import Checker
from transpile.golden.outcome import Outcome
from transpile.render.renderer import Renderer

_worker: Checker


def check_each(checker: Checker, specs: Sequence[Path], jobs: int) -> Iterator[list[Outcome]]:
    skipped = {spec: checker.skip(spec) for spec in specs}
    rest = [spec for spec in specs if not skipped[spec]]
    jobs = min(jobs, len(rest))
    checked = _in_processes(checker, rest, jobs) if jobs > 1 else map(checker.check, rest)
    for spec in specs:
        yield skipped[spec] or next(checked)
    yield from checked  # Nothing is left, so this only ends the processes.


def _in_processes(checker: Checker, specs: list[Path], jobs: int) -> Iterator[list[Outcome]]:
    settings = {name: value for name, value in vars(checker).items() if name != "renderer"}
    start = partial(_start, partial(Checker, **settings), checker.renderer.timeout)
    # A fork would share the threads and pipes of this process's browser.
    with closing(in_processes(_check, specs, jobs, fork=False, prepare=start)) as checked:
        for outcomes, failure in checked:
            if failure:
                raise CompileError(failure)
            yield outcomes


def _start(make_checker: Callable[..., Checker], timeout: float) -> None:
    global _worker
    _worker = make_checker(renderer=Renderer(timeout=timeout))
    Finalize(None, _worker.renderer.close, exitpriority=0)


def _check(spec: Path) -> tuple[list[Outcome], tuple[Diagnostic, ...]]:
    try:
        return _worker.check(spec), ()
    except CompileError as failure:
        return [], tuple(failure.diagnostics)
