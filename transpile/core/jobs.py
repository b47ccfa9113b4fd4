"""Work that is spread over several processes."""

import os
import signal
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing import get_context, parent_process
from threading import Thread
from typing import TypeVar

from transpile.core.diagnostics import Span, error

Task = TypeVar("Task")
Done = TypeVar("Done")


def in_processes(
    work: Callable[[Task], Done],
    tasks: Sequence[Task],
    jobs: int,
    *,
    fork: bool,
    prepare: Callable[[], None] | None = None,
) -> Generator[Done, None, None]:
    """The results in the tasks' order. Each process calls `prepare` first."""
    context = get_context("fork") if fork else get_context("spawn")
    try:
        pool = ProcessPoolExecutor(jobs, context, _begin, (prepare,))
    except (NotImplementedError, OSError):  # Some sandboxes have no semaphores.
        if prepare:
            prepare()
        yield from map(work, tasks)
        return
    try:
        yield from pool.map(work, tasks)
    except BrokenExecutor:
        message = "a job was ended, perhaps for lack of memory; try fewer --jobs"
        raise error("jobs", message, Span("vizc")) from None
    finally:
        pool.shutdown(cancel_futures=True)


def _begin(prepare: Callable[[], None] | None) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The first process ends the others.
    Thread(target=_end_with_parent, daemon=True).start()
    if prepare:
        prepare()


def _end_with_parent() -> None:
    """If that is killed, this one would wait for ever and keep its caller's pipes open."""
    if parent := parent_process():
        parent.join()
        os._exit(1)
