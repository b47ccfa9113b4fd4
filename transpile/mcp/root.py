"""The folder that an agent may read and write."""

from dataclasses import dataclass
from pathlib import Path

from transpile.core.diagnostics import CompileError, Span, error
from transpile.core.files import write_file
from transpile.frontends.load import is_text
from transpile.spec.paths import is_url, real


def refusal(message: str) -> CompileError:
    return error("mcp", message, Span("vizc"))


@dataclass(frozen=True)
class Root:
    """`folder` is the current one too, so that messages and specs name files from there."""

    folder: Path

    def path(self, name: str) -> Path:
        if not name.isprintable() or name in ("", "-") or is_url(name):
            raise refusal(f"{name[:80]!r} is not the name of a file")
        if not real(self.folder / name).is_relative_to(self.folder):
            raise refusal(f"`{name}` is outside the folder that is open, `{self.folder}`")
        return Path(name)

    def file(self, name: str) -> Path:
        """Devices and pipes would hold the server up, and `./-` would be its own input."""
        if not (path := self.path(name)).is_file() or path == Path("-"):
            raise refusal(f"there is no file `{name}` in `{self.folder}`")
        return path

    def source(self, spec: str) -> str | Path:
        return spec if is_text(spec) else self.file(spec)

    def table(self, name: str) -> str:
        """A workbook's name may be followed by `#` and a sheet."""
        from transpile.data.load import split_sheet

        self.file(str(split_sheet(name)[0]))
        return name

    def write(self, files: dict[str, str | bytes], overwrite: bool) -> None:
        paths = {self.path(name): content for name, content in files.items()}
        for path in paths:
            if any(part.startswith(".") for part in real(path).relative_to(self.folder).parts):
                raise refusal(f"`{path}` is hidden, and no place for a chart")
            if path.exists() and not (overwrite and path.is_file()):
                raise refusal(f"`{path}` exists; choose another name, or set `overwrite`")
        for path, content in paths.items():
            write_file(path, content)
