"""Writes gallery.md from the specs under golden/ and their approved pictures."""

import html
import json
import os
from itertools import groupby
from pathlib import Path

from transpile.golden.discovery import find_specs
from transpile.golden.outcome import TARGETS
from transpile.golden.store import Store

PAGE = Path(__file__).resolve().with_name("gallery.md")
GALLERY = PAGE.parent.parent / "golden"
LONGEST_LISTING = 70
FIRST_FOLDERS = ("pictorial", "charts")
HEADINGS = {
    "pictorial": "Pictorial charts",
    "revis": "ReVis documents",
    "gdsl": "GlyphWeaver documents",
    "vegalite": "Vega-Lite documents",
}
INTRODUCTION = """\
# Gallery

Every chart under `golden/`, beside its spec. The tests draw each one in D3, Altair and matplotlib
and compare it with the approved pictures in `golden/approved`; the picture shown is D3's.

To add a chart, put its spec in a folder of `golden/`, look at what it draws, and run:

```sh
vizc golden golden/FOLDER/NAME.viz --update
python docs/make_gallery.py    # writes this page
```
"""


def _link(file: Path) -> str:
    return Path(os.path.relpath(file, PAGE.parent)).as_posix()


def _words(name: str) -> str:
    return name.replace("_", " ").replace("/", ": ").capitalize()


def _entry(spec: Path, store: Store) -> str:
    """A spec's opening comment is its description. A JSON document has a key for it."""
    lines = spec.read_text(encoding="utf-8").splitlines()
    summary = lines.pop(0).removeprefix("//").strip() if lines[0].startswith("//") else ""
    if spec.suffix == ".json" and not summary:
        document = json.loads("\n".join(lines))
        summary = document.get("dsl", document).get("description", "")
    if len(lines) > LONGEST_LISTING:
        lines = [*lines[: LONGEST_LISTING // 2], "…"]
    title = _words(spec.name.partition(".")[0])
    pictures = {target: store.files(spec, target)[0] for target in TARGETS}
    pictures = {target: file for target, file in pictures.items() if file.exists()}
    links = [f"[{name}]({_link(file)})" for name, file in {spec.name: spec, **pictures}.items()]
    shown = next(iter(pictures.values()), None)
    alt = html.escape(summary or title)
    picture = f'<img src="{_link(shown)}" alt="{alt}" width="440">' if shown else "Not approved"
    listing = "\n".join([f"```{spec.suffix[1:]}", *lines, "```"])
    table = f'<table><tr><td valign="top" width="460">{picture}</td><td>'
    parts = [f"### {title}", summary, " · ".join(links), table, listing, "</td></tr></table>"]
    return "\n\n".join(filter(None, parts)) + "\n"


def gallery(root: Path = GALLERY) -> str:
    store = Store(root / "approved")

    def folder(spec: Path) -> str:
        return spec.parent.relative_to(root).as_posix()

    def place(spec: Path) -> tuple[int, str]:
        name = folder(spec)
        return (*FIRST_FOLDERS, name).index(name), name

    sections = [INTRODUCTION]
    for name, specs in groupby(sorted(find_specs([root], store), key=place), folder):
        sections.append(f"## {HEADINGS.get(name, _words(name))}\n")
        sections += [_entry(spec, store) for spec in specs]
    return "\n".join(sections)


if __name__ == "__main__":
    PAGE.write_text(gallery(), encoding="utf-8", newline="\n")
