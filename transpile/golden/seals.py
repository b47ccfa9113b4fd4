"""Tells that a chart would pass, without drawing it.

A seal is a digest of all that the verdict depends on, the approved files included. It is written
into a chart's records only when every check has passed.
"""

import hashlib
import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path

from transpile import api
from transpile.core.diagnostics import Report
from transpile.core.files import write_file
from transpile.core.libraries import D3, source_of
from transpile.core.resources import TEMPLATES
from transpile.render.extra import installed_version
from transpile.render.fonts import machine_fonts
from transpile.render.renderer import Renderer
from transpile.targets import load_target

_SEAL = re.compile(rb',\n"seal":"(\w+)"(?=\}\s*\Z)')
_LIBRARIES = ("numpy", "pillow", "playwright", "vl-convert-python")
_PACKAGE = Path(__file__).parent.parent


def chart_digest(spec: Path, native: bool, templates: Path | None) -> str | None:
    """Of what code is generated from, which is quicker than generating it. None after an error."""
    parts = [_compiler(), _folder_digest(templates) if templates else ""]
    for style in (False, True) if native else (False,):
        result = api.compile(spec, "view", embed=False, native=style)
        if not (result.ok and result.chart):
            return None
        nodes = load_target("ir").emit(result.chart, Report())  # With the rows and the images.
        parts += [result.code, nodes, *machine_fonts(result.chart, nodes)]
    return digest(parts)


def renderer_digest(renderer: Renderer, targets: Sequence[str]) -> str:
    versions = [repr((target, renderer.versions(target))) for target in targets]
    d3 = source_of(D3) if "d3" in targets else ""  # VIZC_D3 may name any copy.
    return digest([*versions, d3, str(renderer.scale), *map(installed_version, _LIBRARIES)])


def is_sealed(drawn_from: str, files: Sequence[Path]) -> bool:
    """`files` are the chart's approved pictures and records."""
    seals = (_SEAL.search(_content(file)) for file in files if file.suffix == ".json")
    return _seal_of(drawn_from, files) in {seal[1].decode() for seal in seals if seal}


def seal(drawn_from: str, files: Sequence[Path], records: Iterable[Path]) -> None:
    ending = f',\n"seal":"{_seal_of(drawn_from, files)}"}}\n'.encode()
    for record in records:
        write_file(record, _unsealed(record).removesuffix(b"}") + ending)


def digest(parts: Iterable[str | bytes]) -> str:
    whole = hashlib.sha256()
    for part in parts:
        content = part.encode("utf-8", "surrogatepass") if isinstance(part, str) else part
        whole.update(hashlib.sha256(content).digest())
    return whole.hexdigest()[:32]


def _seal_of(drawn_from: str, files: Sequence[Path]) -> str:
    contents = (_unsealed(file) if file.suffix == ".json" else _content(file) for file in files)
    return digest([drawn_from, *contents])


def _unsealed(record: Path) -> bytes:
    return _SEAL.sub(b"", _content(record)).rstrip(b"\n")


def _content(file: Path) -> bytes:
    """Git may change the line endings of text."""
    try:
        content = file.read_bytes()
    except OSError:
        return b""
    return content if file.suffix == ".png" else content.replace(b"\r\n", b"\n")


@cache
def _compiler() -> str:
    """A vizc that is installed from a commit changes without a new version."""
    return digest(map(_folder_digest, (_PACKAGE, TEMPLATES)))


def _folder_digest(folder: Path) -> str:
    def parts() -> Iterator[str | bytes]:
        for name in sorted(file.relative_to(folder).parts for file in folder.rglob("*.*")):
            if not any(part[0] == "." or part == "__pycache__" for part in name):
                yield from ("/".join(name), _content(folder.joinpath(*name)))

    return digest(parts())
