"""Where a document comes from: a file of the folder, the gallery, or something dropped."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from transpile import api, assist
from transpile.core.diagnostics import CompileError, Report, Span
from transpile.core.files import decode
from transpile.core.jsontext import load_json, looks_like_json
from transpile.core.resources import GALLERY
from transpile.frontends.dialects import Document
from transpile.frontends.load import load_spec, read_text
from transpile.frontends.revis.chart import plot_box
from transpile.frontends.revis.design import read_design
from transpile.frontends.revis.regions import CANVAS
from transpile.spec.paths import real
from transpile.spec.printer import print_spec
from transpile.spec.tree import Spec, String
from transpile.spec.walk import rewrite
from transpile.studio.saving import renamed
from transpile.studio.workspace import Draft, Reading, Versions, Workspace, digest_of, refusal

_BLANKS = {
    "chart": "chart {\n  size: [640, 400]\n}\n",
    "glyph": "chart {\n  size: [480, 480]\n  margin: 32\n  fit: content\n}\n",
}
_SHELVES = {
    "charts": "Charts",
    "pictorial": "Pictorial",
    "revis": "Composites",
    "gdsl": "Glyphs",
}


@dataclass(frozen=True)
class Opened:
    """`name` is the one to save under. `versions` has it if that is the file that was read.

    For a bitmap, `plot` is where the plot rectangle lies in the square around it: its left, top,
    width and height, as shares of the side.
    """

    name: str
    draft: Draft
    versions: Versions = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    plot: tuple[float, float, float, float] | None = None


def open_file(workspace: Workspace, name: str) -> Opened:
    """A `.viz` file that is not there yet starts blank."""
    if name.endswith(".viz") and not workspace.path(name).exists():
        return Opened(name, Draft(text=_BLANKS["chart"]))
    content = workspace.read(name)
    opened = _from_text(workspace, name, content)
    if name.endswith(".viz") and not looks_like_json(decode(content, Span(name))):
        return replace(opened, name=name, versions={name: digest_of(content)})
    return opened


def open_blank(workspace: Workspace, kind: str) -> Opened:
    """A glyph is drawn about the origin, and then fitted to the picture."""
    return Opened(_new_name(workspace, kind), Draft(text=_BLANKS[kind]))


def _new_name(workspace: Workspace, name: str) -> str:
    return workspace.free_name(f"{Path(name).stem}.viz")


def _from_text(workspace: Workspace, name: str, content: bytes) -> Opened:
    text, report = decode(content, Span(name)), Report()
    if looks_like_json(text):
        spec = load_spec(text + "\n", report, folder=workspace.folder, root=workspace.root)
        report.raise_errors()
        document, text = text, print_spec(spec)
        workspace.documents[text] = document
    draft = Draft(text=text.replace("\r\n", "\n").replace("\r", "\n"))
    notes = [found.message for found in report.diagnostics]
    return Opened(_new_name(workspace, name), draft, notes=notes)


def open_dropped(
    workspace: Workspace,
    name: str,
    digest: str,
    read: assist.Route,
    progress: Callable[[str], None],
) -> Opened:
    # A browser does not say where a file is from, but its name and content do.
    if name.endswith(".viz") and _is_in_folder(workspace, name, digest):
        return open_file(workspace, name)
    file = workspace.kept(digest, name := workspace.free_name(name, digest=digest))
    suffix = file.suffix.lower()
    if suffix in (".viz", ".json"):
        return _from_text(workspace, name, file.read_bytes())
    if suffix == ".svg":
        return _from_drawing(workspace, file)
    if suffix in assist.PICTURE_SUFFIXES:
        return _from_picture(workspace, file, read, progress)
    raise refusal(f"`{name}` is not a PNG, JPEG, SVG, JSON or .viz file")


def _is_in_folder(workspace: Workspace, name: str, digest: str) -> bool:
    try:
        return Path(name).name == name and workspace.version(name) == digest
    except CompileError:
        return False


def _from_drawing(workspace: Workspace, file: Path) -> Opened:
    from transpile.extract import extract

    found = extract(file, compare=False)
    return _with_table(
        workspace,
        file,
        found.spec,
        found.csv().encode() if found.rows else None,
        list(found.warnings),
    )


def _with_table(
    workspace: Workspace, file: Path, spec: Spec, rows: bytes | None, notes: list[str]
) -> Opened:
    """What was extracted from `file`, with its table named after that."""
    from transpile.extract.result import DATA_FILE

    digest = workspace.keep(rows or b"")
    table = workspace.free_name(f"{file.stem}.csv", digest=digest)
    spec = rewrite(spec, lambda node: String(table) if node == String(DATA_FILE) else None)
    draft = Draft(text=print_spec(spec), files={table: digest} if rows else {})
    return Opened(_new_name(workspace, file.name), draft, notes=notes)


def _from_picture(
    workspace: Workspace, file: Path, read: assist.Route, progress: Callable[[str], None]
) -> Opened:
    if problem := assist.missing_setup():
        raise refusal(problem)
    # Beside the picture, where a second try finds the steps that the first one finished.
    reading = assist.reading_of(file, file.parent / "reading", read=read, progress=progress)
    written, notes = reading.spec, [found.message for found in reading.warnings]
    if read == "data":
        spec, rows = load_spec(written, Report()), written.with_suffix(".csv").read_bytes()
        return _with_table(workspace, file, spec, rows, notes)
    draft, document = Draft(text=read_text(written).text), written.with_suffix(".json")
    workspace.documents[draft.text] = read_text(document).text
    return Opened(_new_name(workspace, file.name), draft, notes=notes, plot=_plot(document))


def _plot(path: Path) -> tuple[float, float, float, float]:
    """The model describes the whole picture, and the chart is then cropped to what it found."""
    read = read_text(path)
    document = Document(load_json(read.text, read.file), read.text, read.file, read.folder)
    box, canvas = plot_box(read_design(document, Report())), CANVAS.box
    left, right = (canvas.share("x", edge) / 100 for edge in box.x)
    bottom, top = (canvas.share("y", edge) / 100 for edge in box.y)
    return left, top, right - left, bottom - top


@cache
def gallery() -> dict[str, list[str]]:
    """The examples on each shelf, as paths from the gallery's folder."""
    shelves = {
        title: [
            f"{folder}/{file.name}"
            for file in sorted((GALLERY / folder).glob("*"))
            if file.suffix in (".viz", ".json")
        ]
        for folder, title in _SHELVES.items()
    }
    return {title: examples for title, examples in shelves.items() if examples}


def _example(name: str) -> Path:
    if not any(name in examples for examples in gallery().values()):
        raise refusal(f"the gallery has no `{name}`")
    return GALLERY / name


@cache
def example_code(name: str) -> str:
    return api.compile(_example(name), root=GALLERY).unwrap()


def open_example(workspace: Workspace, name: str) -> Opened:
    """Its data, art and themes come along as unsaved files, under names that are free."""
    reading = Reading({})
    spec = replace(load_spec(_example(name), Report(), root=GALLERY), redirect=reading)
    text = api.compile(spec, "viz", destination=GALLERY / "example.viz").unwrap()
    files = {
        path.relative_to(real(GALLERY)).as_posix(): workspace.keep(path.read_bytes())
        for path in sorted(reading.asked)
    }
    if name.endswith(".json") and not files:
        workspace.documents[text] = read_text(_example(name)).text
    taken = [file for file in files if workspace.version(file) not in (None, files[file])]
    draft = renamed(workspace, Draft(text=text, files=files), taken)
    return Opened(_new_name(workspace, name), draft)
