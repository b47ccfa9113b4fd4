import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

import transpile
from transpile.cli import main
from transpile.core import jobs
from transpile.core.diagnostics import CompileError

CHART = "chart { data d: [{a: 1}, {a: N}]; circle { x ~ a; y ~ a } }"


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text=None):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text or CHART.replace("N", str(len(name))))


def built(folder="out"):
    return sorted(f.relative_to(folder).as_posix() for f in Path(folder).rglob("*.*"))


def test_keeps_the_layout_and_writes_what_a_single_compile_does():
    for name in ("in/a.viz", "in/deep/a.viz", "lone/b.viz"):
        write(name)
    write("in/rows.json", '[{"a": 1}]')
    assert (
        main(
            [
                "build",
                "in",
                "lone/b.viz",
                "in/a.viz",
                "-o",
                "out",
                "-t",
                "altair",
                "--native",
                "--no-data",
            ]
        )
        == 0
    )
    assert built() == ["a.py", "b.py", "deep/a.py"]
    alone = transpile.compile("in/deep/a.viz", "altair", native=True, embed=False)
    assert Path("out/deep/a.py").read_text() == alone.unwrap()


def test_a_bad_spec_or_path_fails_the_run_but_stops_nothing(capsys):
    write("in/a.viz", "chart { rect {")
    write("in/b.viz")
    write("out/a.js", "earlier")
    Path("empty").mkdir()
    assert main(["build", "gone.viz", "empty", "in", "-o", "out"]) == 1
    said = capsys.readouterr().err
    assert all(part in said for part in ("a.viz:1:", "gone.viz", "no charts", "built 1 of 3"))
    assert built() == ["a.js", "b.js"] and Path("out/a.js").read_text() == "earlier"


@pytest.mark.parametrize("other", ["two/a.viz", "two/A.viz", "two/a.json"])
def test_two_specs_never_share_an_output(other, capsys):
    for name in ("one/a.viz", "one/b.viz", other):
        write(name)
    assert main(["build", "one", other, "-o", "out"]) == 1
    assert built() == ["b.js"] and capsys.readouterr().err.count("would be written") == 2


def test_writes_over_no_input_and_does_not_build_its_own_output():
    write("in/a.viz", text := CHART.replace("N", "2"))
    assert main(["build", "in", "-o", "in", "-t", "viz"]) == 1
    assert Path("in/a.viz").read_text() == text
    for _ in range(2):
        assert main(["build", "in", "-o", "in/out", "-t", "viz"]) == 0
    assert built("in") == ["a.viz", "out/a.viz"]


@pytest.mark.parametrize("name", ["build", "build.viz"])
def test_a_spec_may_be_called_build(name):
    write(name)
    assert main([name, "-t", "d3", "-o", "one.js"]) == 0
    assert main(["build", name, "-o", "out"]) == 0
    assert Path("out/build.js").read_text() == Path("one.js").read_text()


def test_several_processes_write_and_say_what_one_does():
    for number in range(30):
        write(f"in/{number}.viz", CHART.replace("N", str(number)))
    write("in/11.viz", "chart { circle { x ~ nothing } }")
    write("in/12.viz", CHART.replace("N", "2").replace("circle {", "circle { where: a > 9;"))
    write("in/13.json", '{"mark": "point", "data": {"values": [{"a": 1}]}}')
    runs = []
    for options in (["--jobs", "1"], ["--jobs", "3"], []):
        words = [sys.executable, "-m", "transpile", "build", "in", "-o", "out", *options]
        done = subprocess.run(words, capture_output=True, text=True)
        files = {name: Path("out", name).read_text() for name in built()}
        runs.append((done.returncode, done.stderr, files))
        for name in files:
            Path("out", name).unlink()
    assert runs[0] == runs[1] == runs[2]
    assert runs[0][0] == 1 and "built 28 of 31 specs" in runs[0][1] and "no rows left" in runs[0][1]


def test_jobs_from_a_program_and_where_no_process_can_be_had(monkeypatch):
    write("in/a.viz")
    write("in/bb.viz")
    assert main(["build", "in", "-o", "out", "-j", "2"]) == 0

    def refuse(*_):
        raise OSError("no semaphores")

    monkeypatch.setattr(jobs, "ProcessPoolExecutor", refuse)
    assert main(["build", "in", "-o", "again", "-j", "2"]) == 0
    assert built() == built("again") == ["a.js", "bb.js"]


def test_a_job_that_dies_is_an_error():
    with pytest.raises(CompileError, match="fewer --jobs"):
        list(jobs.in_processes(os._exit, [1, 1], 2, fork=False))


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_no_job_outlives_the_command(ending):
    for number in range(600):  # Their messages fill the pipe, so the command cannot finish first.
        write(f"in/{number}.viz", f"chart {{ circle {{ x ~ nothing_{'a' * 80} }} }}")
    words = [sys.executable, "-m", "transpile", "build", "in", "-o", "out", "-j", "2"]
    interruptible = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(
        words, stderr=subprocess.PIPE, text=True, preexec_fn=interruptible
    ) as run:
        assert "nothing" in run.stderr.readline()
        run.send_signal(getattr(signal, ending))
        _, rest = run.communicate(timeout=30)  # A job that lived on would hold the pipe.
    assert "Traceback" not in rest and run.returncode in (130, -signal.SIGKILL)
