"""Times whole processes, and holds what was measured."""

import json
import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

BASELINES = Path(__file__).parent / "baselines"
VIZC = (sys.executable, "-m", "transpile")

# A process inherits its parent's peak memory, so a bare interpreter starts each one.
_LAUNCHER = """
import os, sys, time
start = time.perf_counter()
quiet = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
child = os.posix_spawn(sys.argv[1], sys.argv[1:], os.environ, file_actions=quiet)
_, status, used = os.wait4(child, 0)
peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
cpu = used.ru_utime + used.ru_stime
print([os.waitstatus_to_exitcode(status), time.perf_counter() - start, cpu, peak])
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float = 0.0
    messages: str = ""


@dataclass(frozen=True)
class Line:
    """A line of the table."""

    work: str
    measured: str
    against: str
    figure: str
    goal: str
    holds: bool


@dataclass(frozen=True)
class Bench:
    """`folder` is for inputs and caches. With `cpu`, seconds are CPU time and not elapsed time."""

    folder: Path
    cpu: bool = False

    def write(self, name: str, content: str | bytes) -> Path:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def output(self, *command: object) -> subprocess.CompletedProcess[str]:
        """Both sides get bytecode caches, as an installed package has them."""
        settings = {**os.environ, "MPLBACKEND": "agg"}
        if settings.pop("PYTHONDONTWRITEBYTECODE", None):
            settings["PYTHONPYCACHEPREFIX"] = str(self.folder / "bytecode")
        words = list(map(str, command))
        done = subprocess.run(words, env=settings, capture_output=True, text=True, check=False)
        if done.returncode:
            raise RuntimeError(f"{words} failed:\n{done.stderr}")
        return done

    def run(self, *command: object, status: int = 0) -> Cost:
        done = self.output(sys.executable, "-S", "-c", _LAUNCHER, *command)
        actual, elapsed, cpu, megabytes = json.loads(done.stdout)
        if actual != status:
            raise RuntimeError(f"{command} ended with {actual}, not {status}:\n{done.stderr}")
        return Cost(cpu if self.cpu else elapsed, megabytes, done.stderr)

    def processes(self, rounds: int, *commands: Sequence[object]) -> list[Cost]:
        return in_turn(rounds, [lambda command=command: self.run(*command) for command in commands])


def in_turn(rounds: int, jobs: Sequence[Callable[[], Cost]]) -> list[Cost]:
    """Each job's medians. Taking turns spreads any load evenly; the first round only warms up."""
    costs = [[job() for job in jobs] for _ in range(rounds + 1)][1:]
    return [
        Cost(median(cost.seconds for cost in own), median(cost.megabytes for cost in own))
        for own in zip(*costs, strict=True)
    ]


def spell_seconds(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 1 else f"{seconds * 1000:.3g} ms"


def time_ratio(work: str, ours: Cost, baseline: str, theirs: Cost, most: float | None) -> Line:
    ratio = ours.seconds / theirs.seconds
    against = f"{baseline}: {spell_seconds(theirs.seconds)}"
    goal, holds = ("", True) if most is None else (f"{most:g}×", ratio <= most)
    return Line(work, spell_seconds(ours.seconds), against, f"{ratio:.2f}×", goal, holds)


def memory_ratio(ours: Cost, theirs: Cost, most: float) -> Line:
    ratio = ours.megabytes / theirs.megabytes
    sizes = f"{ours.megabytes:.0f} MB", f"{theirs.megabytes:.0f} MB"
    return Line("… its peak memory", *sizes, f"{ratio:.2f}×", f"{most:g}×", ratio <= most)
