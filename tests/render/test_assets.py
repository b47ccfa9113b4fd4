import hashlib
import io
import tarfile
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from transpile.core import libraries as assets
from transpile.core.diagnostics import CompileError

CODE = b"const answer = 42;"
LIBRARY = assets.Library("tiny", "1.0.0", "tiny.js", hashlib.sha256(CODE).hexdigest(), "VIZC_TINY")


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The files of a local CDN. There is no npm, and the cache is empty."""
    files = {"/tiny@1.0.0/tiny.js": CODE}

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200 if self.path in files else 404)
            self.end_headers()
            self.wfile.write(files.get(self.path, b""))

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setattr(assets, "CDN", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setenv("PATH", str(tmp_path))
        monkeypatch.setenv("VIZC_CACHE", str(tmp_path / "cache"))
        yield files
        server.shutdown()


def test_a_library_is_fetched_once(served):
    assert assets.source_of(LIBRARY) == CODE.decode()
    served.clear()
    assert assets.source_of(LIBRARY) == CODE.decode()


def test_a_damaged_copy_is_fetched_again(served):
    assets.source_of(LIBRARY)
    next(assets.cache_folder().iterdir()).write_text("const ans")
    assert assets.source_of(LIBRARY) == CODE.decode()


def test_other_content_is_refused_and_not_kept(served):
    served["/tiny@1.0.0/tiny.js"] = b"const answer = 41;"
    with pytest.raises(CompileError, match="SHA-256"):
        assets.source_of(LIBRARY)
    assert not assets.cache_folder().exists()


def test_a_failure_names_the_setting_that_gets_round_it(served, tmp_path, monkeypatch):
    served.clear()
    with pytest.raises(CompileError, match="404.*VIZC_TINY"):
        assets.source_of(LIBRARY)
    (tmp_path / "mine.js").write_text("mine")
    monkeypatch.setenv("VIZC_TINY", str(tmp_path / "mine.js"))
    assert assets.source_of(LIBRARY) == "mine"


def test_npm_is_preferred(served, tmp_path):
    served.clear()
    with tarfile.open(tmp_path / "packed", "w:gz") as archive:
        member = tarfile.TarInfo("package/tiny.js")
        member.size = len(CODE)
        archive.addfile(member, io.BytesIO(CODE))
    npm = tmp_path / "npm"
    npm.write_text(f'#!/bin/sh\n[ "$2" = tiny@1.0.0 ] && /bin/cp "{tmp_path}/packed" tiny.tgz\n')
    npm.chmod(0o755)
    assert assets.source_of(LIBRARY) == CODE.decode()


def test_a_failing_npm_falls_back_to_the_cdn(served, tmp_path):
    npm = tmp_path / "npm"
    npm.write_text("#!/bin/sh\necho E403 >&2; exit 1\n")
    npm.chmod(0o755)
    code = served.popitem()
    with pytest.raises(CompileError, match="E403.*404"):
        assets.source_of(LIBRARY)
    served.update([code])
    assert assets.source_of(LIBRARY) == CODE.decode()
