"""What a run does to the world around it, and what it leaves when it is cut short."""

import json
import os
import resource
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import transpile
from tests.support.fuzzing import GALLERY

VIZC = [sys.executable, "-m", "transpile"]
SPEC = 'chart {\n  data t: "t.csv"\n  rect { x ~ name; y ~ units }\n}\n'

# The hook stops a socket from being made at all.
WATCHED = """
import json, sys
def watch(event, arguments):
    if event.startswith(("socket.", "subprocess.", "os.system", "os.exec", "os.posix_spawn")):
        seen.append(event)
        raise PermissionError(event)
seen = []
sys.addaudithook(watch)
import transpile
results = [transpile.compile(*job) for job in json.loads(sys.argv[1])]
print(json.dumps([seen, [[found.message for found in result.errors] for result in results]]))
"""


@pytest.fixture(autouse=True)
def project(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("t.csv").write_text("name,units\n" + "apple,1\n" * 500)
    Path("c.viz").write_text(SPEC)


def test_compiling_opens_no_socket_and_starts_no_program(monkeypatch):
    Path("d3.js").write_text("// A local copy, for the page.")
    monkeypatch.setenv("VIZC_D3", "d3.js")
    url = Path("t.csv").resolve().as_uri()
    remote = [f'import "{url}"\nchart {{}}', SPEC.replace("t.csv", url)]
    remote.append(f'chart {{ image {{ src: "{url}" }} }}')
    picture = str(GALLERY / "pictorial" / "cropped_bars.viz")
    sound = [(picture, "d3"), *(("c.viz", target) for target in transpile.api.TARGET_NAMES)]
    jobs = json.dumps([*((spec, "d3") for spec in remote), *sound])
    seen, errors = json.loads(subprocess.check_output([sys.executable, "-c", WATCHED, jobs]))
    assert seen == []
    assert all("never uses the network" in found[0] for found in errors[: len(remote)])
    assert errors[len(remote) :] == [[]] * len(sound)


@pytest.mark.parametrize("use", ['import "{}"', 'data t: "{}"', 'image {{ src: "{}" }}'])
@pytest.mark.parametrize("path", ["../t.csv", "link.csv", "up/t.csv", "{}/t.csv"])
def test_root_confines_every_kind_of_path(tmp_path, use, path):
    root = tmp_path / "root"
    root.mkdir()
    (root / "link.csv").symlink_to(tmp_path / "t.csv")
    (root / "up").symlink_to(tmp_path)
    item = use.format(path.format(tmp_path))
    spec = f"{item}\nchart {{}}" if use.startswith("import") else f"chart {{ {item} }}"
    result = transpile.check(spec, folder=root, root=root)
    assert [found.code for found in result.errors] == ["outside-root"]


@pytest.mark.parametrize("words", [["c.viz", "-o", "out/t.csv"], ["data", "c.viz", "-o", "out"]])
def test_a_full_disk_leaves_the_old_file(words):
    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1000, 1000))

    Path("out").mkdir()
    Path("out/t.csv").write_text("old")
    command = [sys.executable, "-B", *VIZC[1:], *words]
    done = subprocess.run(command, capture_output=True, text=True, preexec_fn=little_room)
    assert done.returncode == 1 and "cannot write the file" in done.stderr
    assert (os.listdir("out"), Path("out/t.csv").read_text()) == (["t.csv"], "old")


def test_an_interrupt_is_quiet_and_writes_nothing():
    os.mkfifo("rows")
    with (
        subprocess.Popen(
            [*VIZC, "c.viz", "--data", "rows", "-o", "c.js"],
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        ) as run,
        open("rows", "w") as rows,  # This waits until vizc is reading.
    ):
        run.send_signal(signal.SIGINT)
        rows.close()
        assert (run.stderr.read(), run.wait()) == (b"", 130)
    assert sorted(os.listdir()) == ["c.viz", "rows", "t.csv"]


@pytest.mark.parametrize(
    ("words", "stream"), [(["fmt", "-"], "stdout"), (["--help"], "stdout"), (["no.viz"], "stderr")]
)
def test_a_closed_pipe_is_quiet(monkeypatch, words, stream):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    reader, writer = os.pipe()
    os.close(reader)
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, stream: writer}
    done = subprocess.run([*VIZC, *words], input=SPEC.encode(), **streams)
    os.close(writer)
    assert (done.returncode, done.stdout or b"", done.stderr or b"") == (141, b"", b"")


def test_an_ascii_locale_changes_nothing():
    Path("größe.csv").write_text("name,units\nZürich,1\n", encoding="utf-8")
    Path("c.viz").write_text(SPEC.replace("t.csv", "größe.csv"), encoding="utf-8")
    plain = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    code = subprocess.check_output([*VIZC, "c.viz"], env=plain)
    assert code.decode() == transpile.compile("c.viz").unwrap()
