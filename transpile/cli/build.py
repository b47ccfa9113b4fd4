"""`vizc build`."""

import argparse
import os
import sys
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.cli import common
from transpile.core import process
from transpile.core.diagnostics import Report, Span, error
from transpile.core.files import STDIN, write_file
from transpile.core.logtext import inert
from transpile.spec.paths import real
from transpile.targets import TARGET_NAMES, is_typed

if TYPE_CHECKING:
    from transpile.api import Options, Result

Task = tuple[Path, Path]
"""A spec, and the file that it becomes."""

_MOST_JOBS = 8
_SPECS_A_JOB = 12
"""Fewer do not pay for starting a process."""
_SUFFIXES = {
    "d3": ".js",
    "react": ".jsx",
    "plot": ".js",
    "altair": ".py",
    "matplotlib": ".py",
    "vega-lite": ".vl.json",
    "html": ".html",
    "viz": ".viz",
    "view": ".view.json",
    "ir": ".ir.json",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="+", type=Path, metavar="PATH", help="specs, or folders to search")
    add("-o", "--output", type=Path, metavar="DIR", required=True, help="the folder to write to")
    add("-t", "--target", choices=TARGET_NAMES, default="d3", help="what to write (default: d3)")
    add("--no-data", action="store_true", help="leave the rows out: the caller passes them")
    add(
        "-j",
        "--jobs",
        type=common.job_count,
        metavar="N",
        help="compile in N processes (default: one a core, if there are many specs)",
    )
    common.add_language_option(parser)
    common.add_chart_options(parser)


def run(arguments: argparse.Namespace) -> int:
    from transpile.golden.wording import counted

    folder, target, supplied = arguments.output, arguments.target, common.data_files(arguments)
    if STDIN in (*arguments.paths, *supplied, folder):
        raise common.UsageError("this command needs files and folders, not `-`")
    if os.path.exists(folder) and not os.path.isdir(folder):
        raise common.UsageError(f"-o: `{folder}` is not a folder")
    options, search = common.options_of(arguments), Report()
    typed = is_typed(target, "", common.typescript_of(arguments))
    suffix = _SUFFIXES[target].replace(".js", ".ts") if typed else _SUFFIXES[target]
    outputs = _outputs(arguments.paths, folder, suffix, search)
    common.show(search.diagnostics)
    refusals = dict(_clashes(outputs)) | dict(_overwritten(outputs, supplied, arguments.root))
    tasks = [task for task in outputs.items() if task[0] not in refusals]
    work = partial(_compile, target=target, embed=not arguments.no_data, options=options)
    built = 0
    with closing(_each(work, tasks, arguments.jobs)) as results:
        for spec, output in outputs.items():
            report = Report()
            if spec in refusals:
                report.error("write", refusals[spec], Span(str(spec)))
            else:
                common.show((result := next(results)).diagnostics)
                with report.recover():
                    if result.ok:
                        write_file(output, result.code)
                        built += 1
            common.show(report.diagnostics)
    print(inert(f"built {built} of {counted(len(outputs), 'spec')} in {folder}"), file=sys.stderr)
    return int(search.failed or built < len(outputs))


def _compile(task: Task, target: str, embed: bool, options: "Options") -> "Result":
    """Without the chart, which would be slow to send."""
    from transpile import api

    result = api.compile(task[0], target, embed=embed, destination=task[1], **options)
    return api.Result(result.code, result.diagnostics)


def _each(
    work: Callable[[Task], "Result"], tasks: list[Task], jobs: int | None
) -> Generator["Result", None, None]:
    if (jobs := min(jobs or _usual_jobs(len(tasks)), len(tasks))) < 2:
        return (work(task) for task in tasks)
    from transpile.core.jobs import in_processes

    # The command has no threads yet, and a fork saves starting Python again.
    return in_processes(work, tasks, jobs, fork=process.is_command and sys.platform == "linux")


def _usual_jobs(specs: int) -> int:
    """Someone else's program may not be safe to start again."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, _MOST_JOBS, specs // _SPECS_A_JOB) if process.is_command else 1


def _outputs(paths: list[Path], folder: Path, suffix: str, report: Report) -> dict[Path, Path]:
    """Each spec once, and the file that it becomes."""
    found: dict[Path, tuple[Path, Path]] = {}
    for path in paths:
        with report.recover():
            for spec, name in _specs(path, folder):
                stem = name.stem.removesuffix(".vl") if name.suffix == ".json" else name.stem
                output = folder / name.parent / (stem + suffix)
                found.setdefault(real(spec.parent) / spec.name, (spec, output))
    return dict(found.values())


def _specs(path: Path, output: Path) -> list[tuple[Path, Path]]:
    """Each with its path from the folder that was named."""
    from transpile.golden.discovery import candidates, is_spec

    if not os.path.isdir(path):
        return [(path, Path(path.name))]
    files = sorted(candidates(path))
    if real(path) in (written := real(output)).parents:  # What an earlier run wrote is no spec.
        files = [file for file in files if written not in real(file).parents]
    if specs := [(file, file.relative_to(path)) for file in files if is_spec(file)]:
        return specs
    raise error("file", "found no charts here", Span(str(path)))


def _clashes(outputs: dict[Path, Path]) -> Iterator[tuple[Path, str]]:
    """Names that differ only in case are one file on Windows and macOS."""
    claims = defaultdict(list)
    for spec, output in outputs.items():
        claims[str(real(output)).casefold()].append(spec)
    for specs in claims.values():
        for spec in specs:
            if other := next((other for other in specs if other != spec), None):
                clash = f"`{other}` would be written to `{outputs[spec]}` too"
                yield spec, f"{clash}; rename one, or build them apart"


def _overwritten(
    outputs: dict[Path, Path], supplied: list[Path], root: Path | None
) -> Iterator[tuple[Path, str]]:
    from transpile.cli.inputs import files_read

    existing = {real(output): spec for spec, output in outputs.items() if os.path.isfile(output)}
    read = [f for spec in outputs if existing and spec.is_file() for f in files_read(spec, root)]
    for file in [*outputs, *supplied, *read]:
        if spec := existing.get(real(file)):
            yield spec, f"its output would overwrite the input `{file}`"
