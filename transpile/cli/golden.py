"""`vizc golden`."""

import argparse
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from transpile.cli.common import add_style_options, job_count, style_of
from transpile.cli.diff import add_tolerance
from transpile.cli.render import add_timeout
from transpile.core.diagnostics import Span, error
from transpile.golden import console
from transpile.golden.outcome import TARGETS, Outcome
from transpile.golden.store import Store, default_folder
from transpile.render.extra import require
from transpile.render.renderer import NEEDS, Renderer

if TYPE_CHECKING:
    from transpile.golden.checker import Checker


def _shard(word: str) -> tuple[int, int]:
    found = re.fullmatch(r"(\d+)/(\d+)", word)
    if not (found and 1 <= int(found[1]) <= int(found[2])):
        raise argparse.ArgumentTypeError(f"takes I/N with I from 1 to N, such as 2/4, not `{word}`")
    return int(found[1]), int(found[2])


def configure(parser: argparse.ArgumentParser) -> None:
    add, usual = parser.add_argument, ", ".join(TARGETS)
    add("paths", nargs="+", type=Path, metavar="PATH", help="specs, or folders to search")
    add("--update", action="store_true", help="approve the pictures that are new or have changed")
    add("-t", "--target", action="append", choices=list(NEEDS), help=f"default: {usual}")
    add("--golden", type=Path, metavar="DIR", help="the approved files (default: golden)")
    add("--report", type=Path, metavar="DIR", help="write DIR/index.html, with the pictures")
    add("--junit", type=Path, metavar="FILE", help="write the results as JUnit XML")
    add("--shard", type=_shard, default=(1, 1), metavar="I/N", help="check one part of the specs")
    add("--changed", action="store_true", help="skip the charts that are as they were approved")
    add("-j", "--jobs", type=job_count, default=1, metavar="N", help="check in N processes")
    add_style_options(parser)
    add_tolerance(parser)
    add_timeout(parser)


def run(arguments: argparse.Namespace) -> int:
    targets, style = arguments.target or TARGETS, style_of(arguments)
    require("numpy", "PIL", "tqdm", *dict.fromkeys(m for t in targets for m in NEEDS[t]))
    from transpile.golden import discovery
    from transpile.golden.checker import Checker

    store, (shard, shards) = Store(arguments.golden or default_folder()), arguments.shard
    specs = discovery.find_specs(arguments.paths, store)
    orphans = discovery.orphans(store) if shard == 1 else []
    if not specs:
        console.list_orphans(orphans)
        raise error("golden", "found no charts here", Span(str(arguments.paths[0])))
    with Renderer(timeout=arguments.timeout) as renderer:
        checker = Checker(
            store,
            renderer,
            targets,
            arguments.tolerance,
            arguments.update,
            style["native"],
            arguments.templates,
            arguments.changed,
        )
        outcomes = _check_all(checker, specs[shard - 1 :: shards], arguments.jobs)
    console.conclude(outcomes, orphans, arguments.tolerance, arguments.junit, arguments.report)
    return int(any(outcome.failed for outcome in outcomes))


def _check_all(checker: "Checker", specs: list[Path], jobs: int) -> list[Outcome]:
    from tqdm import tqdm

    from transpile.golden.batch import check_each

    each, quiet = check_each(checker, specs, jobs), not sys.stderr.isatty()
    with tqdm(each, total=len(specs), unit="spec", leave=False, disable=quiet) as progress:
        return [outcome for outcomes in progress for outcome in outcomes]
