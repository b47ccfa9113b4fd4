"""An editor that talks to a real `vizc lsp` over its standard input and output."""

import json
import queue
import re
import subprocess
import sys
import threading
from itertools import count
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).parents[2]


class Editor:
    def __init__(self, folder, capabilities=None):
        self.folder, self.numbers, self.inbox = folder, count(1), queue.Queue()
        command = [sys.executable, "-m", "transpile", "lsp", "--stdio"]
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.process = subprocess.Popen(command, cwd=CHECKOUT, **pipes)
        threading.Thread(target=self._listen, daemon=True).start()
        self.ask("initialize", capabilities=capabilities or {}, rootUri=folder.as_uri())
        self.uri = None

    def _listen(self):
        out = self.process.stdout
        while header := b"".join(iter(lambda: out.readline().rstrip(b"\r\n"), b"")):
            self.inbox.put(json.loads(out.read(int(re.search(rb"Length: (\d+)", header)[1]))))

    def tell(self, method, id=None, **params):
        message = {"jsonrpc": "2.0", "method": method, "params": params or None, "id": id}
        body = json.dumps({k: v for k, v in message.items() if v is not None}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def _wait(self, wanted):
        while not wanted(message := self.inbox.get(timeout=60)):
            pass
        return message

    def ask(self, method, **params):
        number = next(self.numbers)
        self.tell(method, number, **params)
        answer = self._wait(lambda message: message.get("id") == number)
        assert "error" not in answer, answer
        return answer["result"]

    def about(self, method, **params):
        return self.ask(f"textDocument/{method}", textDocument={"uri": self.uri}, **params)

    def open(self, text, uri=None):
        """Opens a text that is on no disk, and gives the position of its `‸`."""
        if self.uri:
            self.tell("textDocument/didClose", textDocument={"uri": self.uri})
        self.uri = uri or (self.folder / f"spec {next(self.numbers)}.viz").as_uri()
        self.text = text.replace("‸", "")
        document = {"uri": self.uri, "languageId": "viz", "version": 0, "text": self.text}
        self.tell("textDocument/didOpen", textDocument=document)
        lines = re.split(r"\r\n|\n", text.partition("‸")[0])
        return {"line": len(lines) - 1, "character": len(lines[-1].encode("utf-16-le")) // 2}

    def change(self, text):
        self.text, version = text, next(self.numbers)
        document = {"uri": self.uri, "version": version}
        self.tell("textDocument/didChange", textDocument=document, contentChanges=[{"text": text}])
        return version

    def published(self):
        return self._wait(lambda m: m.get("params", {}).get("uri") == self.uri)["params"]

    def edited(self, edit):
        def cut(position):
            lines = re.findall(r"[^\n]*\n?", self.text)
            return (
                len("".join(lines[: position["line"]]).encode("utf-16-le"))
                + 2 * position["character"]
            )

        units = self.text.encode("utf-16-le")
        head, tail = units[: cut(edit["range"]["start"])], units[cut(edit["range"]["end"]) :]
        return head.decode("utf-16-le") + edit["newText"] + tail.decode("utf-16-le")

    def quit(self):
        self.ask("shutdown")
        self.tell("exit")
        return self.process.wait(30)


@pytest.fixture(scope="session")
def start_editor():
    return Editor


@pytest.fixture(scope="session")
def editor(tmp_path_factory):
    pytest.importorskip("pygls")
    folder = tmp_path_factory.mktemp("my charts é")
    (folder / "sales.csv").write_text("region,unit price,units\nEast,2,10\nWest,3,20\n")
    (folder / "parts.viz").write_text("glyph dot(big: 3) { circle { r: big } }\n")
    editor = Editor(folder)
    yield editor
    assert editor.quit() == 0
