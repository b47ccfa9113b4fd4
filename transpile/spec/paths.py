"""The one way from a path written in a spec to a file."""

import os
import re
from pathlib import Path

from transpile.core.diagnostics import Span, error
from transpile.core.patterns import regex
from transpile.spec.tree import Spec, String

MAX_IMAGE_BYTES = 20_000_000
_URL = regex(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)


def is_url(path: str) -> bool:
    return bool(_URL.match(path)) or path.startswith("data:")


def resolve(spec: Spec, path: String) -> Path:
    """Where `path` leads, starting from the file that it was written in. It need not exist."""
    if is_url(path.value):
        message = "compiling never uses the network; save the file and give its path"
        raise error("path", f"cannot read `{path.value[:80]}`: {message}", path.span)
    if not path.value or not path.value.replace("\u00a0", " ").isprintable():
        raise error("path", f"{path.value!r} is not the name of a file", path.span)
    folder = Path(path.span.file).parent if path.span.file in spec.imported else spec.folder
    file = folder / _for_system(path.value)
    if spec.root is not None and not real(file).is_relative_to(real(spec.root)):
        message = f"`{path.value}` is outside `{spec.root}`, the folder that --root allows"
        raise error("outside-root", message, path.span)
    return spec.redirect(file) if spec.redirect else file


def read_image(spec: Spec, path: str, span: Span) -> bytes:
    file = resolve(spec, String(path, span=span))
    try:
        if not file.is_file():
            raise error("no-file", f"there is no file `{path}`", span)
        if file.stat().st_size > MAX_IMAGE_BYTES:
            raise error(
                "limit", f"`{path}` is past the limit of {MAX_IMAGE_BYTES // 10**6} MB", span
            )
        return file.read_bytes()
    except OSError as failure:
        raise error("no-file", f"cannot read `{path}`: {failure.strerror}", span) from None


def _for_system(name: str) -> str:
    """In a locale that cannot spell a name, the file's is taken to be UTF-8."""
    try:
        os.fsencode(name)
    except UnicodeEncodeError:
        return os.fsdecode(name.encode())
    return name


def real(path: Path) -> Path:
    """The absolute path without links. Unlike `Path.resolve`, it bears a loop of links."""
    return Path(os.path.realpath(path))
