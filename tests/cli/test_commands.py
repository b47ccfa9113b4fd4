import io
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import transpile
from transpile.cli import main

SPEC = 'chart {\n  data t: "t.csv"\n  rect { x ~ name; y ~ units }\n}\n'
VIZC = [sys.executable, "-m", "transpile"]


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("name,units\napple,1\npear,2\n")
    Path("c.viz").write_text(SPEC)
    Path("bad.viz").write_text(SPEC.replace("units", "unit"))


@pytest.fixture
def vizc(capsys, monkeypatch):
    def run(line, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_code_goes_to_standard_output_or_a_file(vizc):
    code = transpile.compile("c.viz").unwrap()
    assert vizc("c.viz") == vizc("-", SPEC) == (0, code, "")
    assert vizc("c.viz -o new/c.js") == (0, "", "")
    assert Path("new/c.js").read_text() == code
    assert "apple" not in vizc("c.viz --no-data")[1]


def test_a_failed_run_leaves_the_output_as_it_was(vizc):
    Path("c.js").write_text("old")
    status, out, err = vizc("bad.viz -o c.js")
    assert (status, out, Path("c.js").read_text()) == (1, "", "old")
    assert err.startswith("bad.viz:3:24: error: ")


def test_an_interrupted_write_leaves_nothing_behind(vizc, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    before = set(Path().iterdir())
    monkeypatch.setattr(Path, "replace", interrupt)
    assert vizc("c.viz -o c.js") == (130, "", "")
    assert set(Path().iterdir()) == before


def test_output_keeps_links_and_permissions(vizc):
    Path("real.js").touch(0o700)
    Path("link.js").symlink_to("real.js")
    vizc("c.viz -o link.js")
    assert "apple" in Path("real.js").read_text()
    assert Path("real.js").stat().st_mode & 0o777 == 0o700


def test_rows_from_standard_input(vizc):
    status, out, _ = vizc("c.viz --data t=- --map name=Who", "Who;Units\nfig;1,5\n")
    assert status == 0 and "fig" in out and "1.5" in out and "apple" not in out


@pytest.mark.parametrize(
    ("line", "status", "words"),
    [
        ("", 2, "SPEC"),
        ("chek c.viz", 2, "`check`?"),
        ("c.viz --target d4", 2, "d4"),
        ("c.viz --set a", 2, "PARAM=VALUE"),
        ("c.viz -o c.viz", 2, "overwrite"),
        ("c.viz -o t.csv", 2, "overwrite"),
        ("data c.viz -o .", 2, "overwrite"),
        ("- --data -", 2, "only once"),
        ("- --watch", 2, "needs files"),
        ("absent.viz", 1, "absent.viz:1:1: error: cannot find"),
        (".", 1, "folder"),
        ("c.viz --data u=t.csv", 1, "`u`"),
        ("c.viz -o t.csv/c.js", 1, "cannot write"),
        ("check bad.viz c.viz", 1, "`units`?"),
    ],
)
def test_refusals(vizc, line, status, words):
    result = vizc(line)
    assert result[:2] == (status, "") and words in result[2]


def test_root(vizc):
    Path("inner").mkdir()
    assert vizc("check c.viz --root .") == (0, "", "")
    assert "outside" in vizc("c.viz --root inner")[2]


def test_fmt(vizc):
    untidy = SPEC.replace("  ", "")
    Path("c.viz").write_text(untidy)
    status, _, err = vizc("fmt --check c.viz")
    assert (status, Path("c.viz").read_text()) == (1, untidy) and "c.viz:2:1" in err
    assert vizc("fmt -", untidy) == (0, SPEC, "")
    assert vizc("fmt absent.viz c.viz")[0] == 1
    assert Path("c.viz").read_text() == SPEC
    assert vizc("fmt --check c.viz") == (0, "", "")


def test_data_writes_each_source_inside_the_folder(vizc):
    Path("c.viz").write_text('chart { data t: "t.csv"; data u: t; data `../v`: [{n: 1}] }')
    assert vizc("data c.viz -o out") == (0, "", "")
    assert sorted(file.name for file in Path("out").iterdir()) == ["..%2Fv.csv", "t.csv"]
    assert Path("out/t.csv").read_text() == Path("t.csv").read_text()


def test_a_bug_is_not_blamed_on_the_input(vizc, monkeypatch):
    monkeypatch.delenv("VIZC_TRACEBACK", raising=False)
    monkeypatch.setattr("transpile.api.compile", lambda *_, **__: 1 / 0)
    status, _, err = vizc("c.viz")
    assert status == 70 and "internal error: ZeroDivisionError" in err


def test_version(vizc):
    assert vizc("--version") == (0, f"vizc {transpile.__version__}\n", "")


def test_a_closed_pipe_is_quiet():
    with subprocess.Popen([*VIZC, "c.viz"], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as run:
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", 141)


def test_watch_follows_the_data_and_outlives_errors():
    def accept_interrupts():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    command = [*VIZC, "c.viz", "-o", "c.js", "--watch"]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, preexec_fn=accept_interrupts
    ) as run:
        rounds = (line for line in run.stderr if line.startswith("vizc:"))
        try:
            assert "compiled" in next(rounds)
            Path("t.csv").write_text("name\nfig\n")
            assert "failed" in next(rounds)
            Path("t.csv").write_text("name,units\nfig,3\n")
            assert "compiled" in next(rounds)
            assert "fig" in Path("c.js").read_text()
        finally:
            run.send_signal(signal.SIGINT)
        assert (run.stderr.read(), run.wait()) == ("", 130)
