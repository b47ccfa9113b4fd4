"""Who may ask, which files may be touched, and when they are written."""

import os
import signal
import subprocess
import sys
from urllib.parse import urlsplit

import pytest

from tests.support.studio import Client
from transpile.cli import main
from transpile.studio.server import serve

SPEC = 'chart { data t: "t.csv"; rect { x ~ k; y ~ v } }'
ROWS = "k,v\na,1\nb,2\n"


def test_every_request_needs_the_token_the_host_and_the_origin(client):
    port, token = client.address.port, client.address.path
    assert client.address.hostname == "127.0.0.1"
    for path, body in [("", None), ("main.js", None), ("call/start", "{}"), ("upload", "x")]:
        assert client.request(path, body)[0] == 200
        assert client.request(path, body, {"Host": f"localhost:{port}"})[0] == 200
        assert client.request(path, body, {"Origin": f"http://127.0.0.1:{port}"})[0] == 200
        for wrong in ("/", "//", f"{token[:-2]}/", f"{token[:-1]}x/", "/%C3%A9/"):
            assert client.request(wrong + path, body)[0] == 403
        for headers in [
            {"Host": f"studio.invalid:{port}"},
            {"Host": "127.0.0.1"},
            {"Origin": "http://studio.invalid"},
            {"Origin": f"http://127.0.0.1:{port + 1}"},
            {"Origin": "null"},
        ]:
            assert client.request(path, body, headers)[0] == 403


def test_generated_code_gets_no_origin_and_no_network(client):
    policy = client.request("sandbox.html")[2]["Content-Security-Policy"]
    assert policy.startswith("sandbox allow-scripts; default-src 'none'")
    assert "unsafe-eval" not in client.request("")[2]["Content-Security-Policy"]


def test_bad_requests_are_refused_in_words(client):
    for path, body, status in [
        ("call/_edit", "{}", 422),
        ("call/start", "[", 422),
        ("call/start", "[]", 422),
        ("call/preview", '{"draft": 1, "target": "d3"}', 400),
        ("call/preview", '{"draft": {"text": ""}, "target": "ir"}', 400),
    ]:
        found, answer, _ = client.request(path, body)
        assert found == status and b'"message"' in answer
    for path in ("../../pyproject.toml", "%2e%2e/%2e%2e/pyproject.toml", "library/other.js"):
        assert client.request(path)[0] == 404


@pytest.mark.parametrize("way", ["../", "link/", "absolute"])
def test_nothing_outside_the_folder_is_read_or_written(client, folder, way):
    outside = folder.parent
    (folder / "link").symlink_to(outside)
    (outside / "t.csv").write_text(ROWS)
    (outside / "other.viz").write_text("glyph dot() { circle {} }")
    (outside / "dot.svg").write_text(
        '<svg xmlns="http://www.w3.org/2000/svg"><circle r="4"/></svg>'
    )
    way = f"{outside}/" if way == "absolute" else way
    for text in (
        SPEC.replace("t.csv", f"{way}t.csv"),
        f'import "{way}other.viz"\nchart {{ dot() }}',
        f'chart {{ image {{ src: "{way}dot.svg"; width: 9 }} }}',
    ):
        preview = client("preview", draft=text, target="d3")
        assert preview["code"] is None and "outside" in preview["diagnostics"][0]["message"]
    assert "outside" in client.refusal("table_page", draft=SPEC.replace("t.csv", f"{way}t.csv"))
    assert "outside" in client.refusal("open_file", name=f"{way}other.viz")
    assert "outside" in client.refusal("versions", names=[f"{way}t.csv"])
    assert "no `" in client.refusal("open_example", name=f"{way}other.viz")

    upload, saving = client.upload(f"{way}t.csv", b"k,v\nc,3\n"), {"seen": {}, "overwrite": True}
    draft = {"text": "chart {", "files": {upload["name"]: upload["digest"]}}
    assert "outside" in client.refusal("save", draft=draft, name="a.viz", **saving)
    assert "outside" in client.refusal("save", draft=SPEC, name=f"{way}other.viz", **saving)
    assert list(client("add_table", draft="chart {}", upload=upload)["draft"]["files"]) == ["t.csv"]
    assert (outside / "t.csv").read_text() == ROWS and os.listdir(folder) == ["link"]


def test_an_unsaved_file_is_named_by_its_digest_alone(client, folder):
    (folder / ".content").write_text(ROWS)
    draft = {"text": SPEC, "files": {"t.csv": str(folder)}}
    assert "is gone" in client.refusal("table_page", draft=draft)


def test_root_opens_a_wider_folder(folder):
    (folder.parent / "t.csv").write_text(ROWS)
    with serve(folder, root=folder.parent) as address:
        page = Client(address)("table_page", draft=SPEC.replace("t.csv", "../t.csv"))
    assert page["rows"] == [["a", "1"], ["b", "2"]]


def test_saving_never_loses_a_change_on_disk(client, folder):
    spec, table = folder / "a.viz", folder / "t.csv"
    spec.write_bytes(b"// Mine\r\n" + SPEC.encode())
    spec.chmod(0o640)
    table.write_text(ROWS)
    opened = client("open_file", name="a.viz")
    change = {"action": "set", "row": 0, "column": "v", "value": "7"}
    edited = client("change_row", draft=opened["draft"], table="t", change=change)
    draft, seen = edited["draft"], opened["versions"] | edited["versions"]
    draft["text"] += "\n"

    table.write_text(ROWS + "c,3\n")
    assert client("save", draft=draft, name="a.viz", seen=seen)["conflicts"] == ["t.csv"]
    assert client("save", draft=draft, name="a.viz", seen={})["conflicts"] == ["t.csv", "a.viz"]
    assert table.read_text().endswith("c,3\n") and spec.read_text().endswith("}")

    saved = client("save", draft=draft, name="a.viz", seen=seen, overwrite=True)
    assert table.read_text() == "k,v\na,7\nb,2\n"
    assert spec.read_bytes() == b"// Mine\r\n" + SPEC.encode() + b"\r\n"
    assert spec.stat().st_mode & 0o777 == 0o640 and sorted(os.listdir(folder)) == ["a.viz", "t.csv"]
    assert saved["versions"] == client("versions", names=["a.viz", "t.csv"])
    assert len(client("table_page", draft={"text": SPEC, "files": saved["replaced"]})["rows"]) == 3
    assert ".viz" in client.refusal("save", draft=SPEC, name="t.csv", seen={}, overwrite=True)


def test_the_command_prints_its_address_and_cleans_up(folder):
    (folder / "a.viz").write_text("chart {}")
    command = [sys.executable, "-m", "transpile", "studio", folder / "a.viz", "--no-open"]
    scratch = {**os.environ, "TMPDIR": str(folder)}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=scratch) as process:
        try:
            assert Client(process.stdout.readline().strip())("start")["file"] == "a.viz"
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 0 and os.listdir(folder) == ["a.viz"]


def test_the_command_opens_a_browser_or_says_what_is_wrong(client, folder, monkeypatch, capsys):
    def interrupt(address):
        opened.append(address)
        raise KeyboardInterrupt

    opened = []
    monkeypatch.setattr("webbrowser.open", interrupt)
    monkeypatch.setattr("signal.signal", lambda *handler: None)
    assert main(["studio", str(folder / "new.viz")]) == 0
    assert opened == capsys.readouterr().out.split() and urlsplit(opened[0]).port
    assert main(["studio", str(folder / "absent.json")]) == 1
    assert main(["studio", str(folder / "new.viz"), "--port", str(client.address.port)]) == 1
    errors = capsys.readouterr().err
    assert "cannot find the file" in errors and "choose another --port" in errors
