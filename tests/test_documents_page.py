"""The commands on the page about JSON documents do what it says."""

import re
import shlex
import shutil
from pathlib import Path

from transpile.api import build
from transpile.cli import main
from transpile.evaluate import evaluate

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "documents.md").read_text(encoding="utf-8")


def block(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL))


def test_the_commands_lead_from_documents_to_charts(tmp_path, monkeypatch):
    for dialect in ("revis", "gdsl"):
        shutil.copytree(ROOT / "golden" / dialect, tmp_path / "golden" / dialect)
    monkeypatch.chdir(tmp_path)
    Path("orchard.csv").write_text(block("csv"))
    Path("sun.json").write_text(block("json"))
    for command in block("sh").replace("\\\n", "").splitlines():
        assert main(shlex.split(command)[1:]) == 0, command

    assert {"2022", "2024", "Quinces"} <= set(evaluate(build(Path("orchard.viz"))).labels)
    assert "Quinces" in Path("site/index.html").read_text(encoding="utf-8")
    module = Path("site/orchard.js").read_text(encoding="utf-8")
    assert "Revenue" in module and "Quinces" not in module
    fills = [shape.paint.fill for shape in evaluate(build(Path("sunny.viz"))).shapes]
    assert (fills.count("gold"), fills.count("orange")) == (1, 8)
