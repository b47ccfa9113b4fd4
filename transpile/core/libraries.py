"""JavaScript libraries: pinned here, fetched on first use and kept in the user's cache."""

import os
from collections.abc import Callable
from pathlib import Path

from transpile.core.cache import cache_folder
from transpile.core.classes import dataclass
from transpile.core.diagnostics import Span, error
from transpile.core.files import MEGABYTE, read_bytes, write_file

CDN = "https://cdn.jsdelivr.net/npm"
_SIZE_LIMIT = 20 * MEGABYTE
_TIMEOUT_SECONDS = 60


@dataclass(frozen=True)
class Library:
    """`file` is the bundle's path in the npm package; `setting` may name a local copy of it.

    `additions` are further files of the package, which follow it and count in the hash.
    """

    package: str
    version: str
    file: str
    sha256: str
    setting: str
    additions: tuple[str, ...] = ()

    @property
    def files(self) -> tuple[str, ...]:
        return self.file, *self.additions

    @property
    def release(self) -> str:
        return f"{self.package}@{self.version}"

    @property
    def url(self) -> str:
        return f"{CDN}/{self.release}/{self.file}"

    @property
    def module_url(self) -> str:
        return f"{CDN}/{self.release}/+esm"

    def matches(self, content: bytes) -> bool:
        import hashlib

        return hashlib.sha256(content).hexdigest() == self.sha256


D3 = Library(
    package="d3",
    version="7.9.0",
    file="dist/d3.min.js",
    sha256="f2094bbf6141b359722c4fe454eb6c4b0f0e42cc10cc7af921fc158fceb86539",
    setting="VIZC_D3",
)
PLOT = Library(
    package="@observablehq/plot",
    version="0.6.19",
    file="dist/plot.umd.min.js",
    sha256="0c1f1a0f0ea13cc8fc143bf014dd14ca90abb92d06f9e22a28bb76e42000d131",
    setting="VIZC_PLOT",
)
ACE = Library(
    package="ace-builds",
    version="1.45.2",
    file="src-min-noconflict/ace.js",
    sha256="9815a778dd22170fb6f23ab4d36ee34d35010118bd5346674546c2451c1b528b",
    setting="VIZC_ACE",
    additions=tuple(
        f"src-min-noconflict/{name}.js"
        for name in ("ext-searchbox", "ext-language_tools", "mode-javascript", "mode-python")
    ),
)


class _Unavailable(Exception):
    pass


def source_of(library: Library) -> str:
    """The library's code. A local copy is the user's choice, so its hash is not checked."""
    if given := os.environ.get(library.setting):
        return read_bytes(Path(given), _SIZE_LIMIT, Span(library.setting)).decode(errors="replace")
    kept = cache_folder() / f"{library.release.replace('/', '-')}.js"
    if kept.is_file() and library.matches(content := kept.read_bytes()):
        return content.decode()
    content = _fetch(library)
    write_file(kept, content)
    return content.decode()


def _fetch(library: Library) -> bytes:
    """npm comes first, since it knows the user's registry and proxy."""
    import shutil

    ways: dict[str, Callable[[Library], bytes]] = {f"from {CDN}": _from_cdn}
    if npm := shutil.which("npm"):
        ways = {"with npm": lambda library: _from_npm(library, npm), **ways}
    failures = []
    for way, fetch in ways.items():
        try:
            if library.matches(content := fetch(library)):
                return content
            raise _Unavailable("what arrived does not have the pinned SHA-256 hash")
        except _Unavailable as cause:
            failures.append(f"{way} ({cause})")
    message = (
        f"cannot fetch {library.release} {' or '.join(failures)};"
        f" save {library.url} and set {library.setting} to its path"
    )
    raise error("asset", message, Span("vizc"))


def _from_npm(library: Library, npm: str) -> bytes:
    import subprocess
    import tarfile
    import tempfile

    command = [npm, "pack", library.release, "--ignore-scripts", "--loglevel=error"]
    with tempfile.TemporaryDirectory() as folder:
        try:
            run = subprocess.run(
                command, cwd=folder, capture_output=True, text=True, timeout=_TIMEOUT_SECONDS
            )
            archives = list(Path(folder).glob("*.tgz"))
            if run.returncode or not archives:
                raise _Unavailable(run.stderr.strip().partition("\n")[0] or "it gave no package")
            with tarfile.open(archives[0]) as archive:
                members = (archive.extractfile(f"package/{file}") for file in library.files)
                return b"".join(member.read(_SIZE_LIMIT) for member in members if member)
        except (OSError, KeyError, tarfile.TarError, subprocess.TimeoutExpired) as failure:
            raise _Unavailable(failure) from None


def _from_cdn(library: Library) -> bytes:
    from http.client import HTTPException
    from urllib.request import urlopen

    def fetched(file: str) -> bytes:
        with urlopen(f"{CDN}/{library.release}/{file}", timeout=_TIMEOUT_SECONDS) as response:
            return bytes(response.read(_SIZE_LIMIT))

    try:
        return b"".join(map(fetched, library.files))
    except (OSError, HTTPException) as failure:
        raise _Unavailable(failure) from None
