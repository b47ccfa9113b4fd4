"""The commands, flags and exit statuses that have been released. More may be added."""

import argparse
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from PIL import Image

import transpile
from transpile.cli import main

VIZC = [sys.executable, "-m", "transpile"]
SPEC = 'chart { data t: [{shop: "north", units: 3}]; rect { x ~ shop; y ~ units } }'

DRAWN = ["d3", "altair", "vega-lite", "matplotlib", "plot"]
COMPILED = [*DRAWN, "html", "viz", "ir"]
DATA = ["--data a.csv --data t=b.csv", "--map a=b --map c=d", "--seed 1", "--root .", "--strict"]
CHART = [*DATA, "--set a=1 --set width=300", "--guides", "--debug"]
OUTPUT = ["-o out", "--output out"]
TIMEOUT, TOLERANCE = "--timeout 5", "--tolerance 10"


def targets(names):
    return [f"{flag} {name}" for flag in ("-t", "--target") for name in names]


# The shortest form of each command, and what may follow it.
COMMANDS = {
    "c.viz": [*targets(COMPILED), *OUTPUT, *CHART, "--watch", "--no-data"],
    "-": [],
    "check c.viz": ["d.viz", *targets(COMPILED), *CHART],
    "fmt c.viz": ["d.viz", "--check"],
    "fmt -": [],
    "data c.viz -o out": DATA,
    "data c.viz --output out": [],
    "edit c.viz --ops ops.json": [*OUTPUT, *DATA],
    "edit c.viz --say redder": OUTPUT,
    "edit c.viz --list": [],
    "render c.viz -o c.png": [*targets(DRAWN), *CHART, "--scale 2", TIMEOUT],
    "render c.viz --output c.png": [],
    "diff a.png b.png": [*OUTPUT, TOLERANCE],
    "golden charts": [
        *targets(DRAWN),
        *("more", "--update", "-t d3 -t altair", "--golden approved", "--report report"),
        *("--junit junit.xml", "--shard 1/2", TOLERANCE, TIMEOUT),
    ],
    "extract c.svg": [*OUTPUT, "--json", "--holes", "--chart 2", "--refine", TIMEOUT],
    "restyle c.svg --data a.csv": [
        *targets(COMPILED),
        *OUTPUT,
        *("--fields a,b", "--title Sales", "--reuse", "--chart 2", "--strict", TIMEOUT),
    ],
    "studio": ["c.viz", "--no-open", "--port 8000", "--root ."],
}


class Accepted(BaseException):
    """Ends a run once its words have been parsed."""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("VIZC_TRACEBACK", raising=False)
    Path("c.viz").write_text(SPEC)
    Path("wrong.viz").write_text(SPEC.replace("y ~ units", "y ~ unit"))
    Path("warns.viz").write_text("chart { data t: [{n: 0}, {n: 5}]; circle { x ~ n {type: log} } }")
    for color in ("black", "white"):
        Image.new("RGB", (20, 20), color).save(f"{color}.png")


def status(line):
    try:
        return main(line.split())
    except SystemExit as ending:
        return ending.code


@pytest.mark.parametrize("command", COMMANDS)
def test_released_flags_are_still_accepted(command, monkeypatch, capsys):
    parse = argparse.ArgumentParser.parse_args

    def parse_and_stop(*arguments, **keywords):
        parse(*arguments, **keywords)
        raise Accepted

    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", parse_and_stop)
    for flags in ["", *COMMANDS[command]]:
        with pytest.raises(Accepted):
            status(f"{command} {flags}")
            pytest.fail(f"vizc {command} {flags}\n{capsys.readouterr().err}")
    assert status(f"{command} --no-such-flag") == 2


@pytest.mark.parametrize("command", sorted({line.split()[0] for line in COMMANDS} - {"c.viz", "-"}))
def test_each_command_has_its_own_help(command, capsys):
    assert status(f"{command} --help") == 0
    assert f"usage: vizc {command}" in capsys.readouterr().out


def test_the_version_is_printed(capsys):
    assert status("--version") == 0
    assert capsys.readouterr().out == f"vizc {transpile.__version__}\n"


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("c.viz", 0),
        ("warns.viz", 0),
        ("check c.viz warns.viz", 0),
        ("fmt c.viz", 0),
        ("data c.viz -o out", 0),
        ("edit c.viz --list", 0),
        ("render c.viz -t matplotlib -o c.png", 0),
        ("diff black.png black.png", 0),
        ("wrong.viz", 1),
        ("absent.viz", 1),
        ("warns.viz --strict", 1),
        ("c.viz -o c.viz/under_a_file.js", 1),
        ("check c.viz wrong.viz", 1),
        ("fmt --check c.viz", 1),
        ("diff black.png white.png", 1),
        ("", 2),
        ("c.viz --target crayon", 2),
        ("data c.viz", 2),
    ],
)
def test_exit_status(line, expected):
    assert status(line) == expected


def test_code_goes_to_standard_output_and_messages_to_standard_error(capsys):
    assert status("warns.viz") == 0
    out, err = capsys.readouterr()
    assert out == transpile.compile("warns.viz", "d3").code
    assert err.startswith("warns.viz:1:") and ": warning: " in err


def test_a_bug_is_70_and_its_traceback_can_be_asked_for(monkeypatch, capsys):
    monkeypatch.setattr(argparse.ArgumentParser, "parse_args", lambda *_: 1 / 0)
    assert status("c.viz") == 70
    assert "VIZC_TRACEBACK" in capsys.readouterr().err
    monkeypatch.setenv("VIZC_TRACEBACK", "1")
    with pytest.raises(ZeroDivisionError):
        status("c.viz")


def test_an_interrupt_is_a_quiet_130():
    os.mkfifo("rows")
    with (
        subprocess.Popen(
            [*VIZC, "c.viz", "--data", "rows"],
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as run,
        open("rows", "w"),  # This waits until vizc has opened the other end.
    ):
        run.send_signal(signal.SIGINT)
        assert (run.wait(30), run.stderr.read()) == (130, b"")


def test_a_closed_pipe_is_a_quiet_141():
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        done = subprocess.run([*VIZC, "c.viz"], stdout=pipe, stderr=subprocess.PIPE)
    assert (done.returncode, done.stderr) == (141, b"")
