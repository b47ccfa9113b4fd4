"""Jinja: the templates that come with vizc, and the user's own in place of them."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

from transpile.core.cache import cache_folder
from transpile.core.diagnostics import CompileError, Report, Span, error, suggest
from transpile.core.resources import TEMPLATES

if TYPE_CHECKING:
    from jinja2 import Environment

_OWN_FOLDER: ContextVar[Path | None] = ContextVar("templates", default=None)
_FILE = "chart.jinja"


@cache
def _environment(folder: Path) -> "Environment":
    from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined

    class Cache(FileSystemBytecodeCache):
        def dump_bytecode(self, bucket: Any) -> None:
            with suppress(OSError):
                Path(self.directory).mkdir(parents=True, exist_ok=True)
                super().dump_bytecode(bucket)

        def load_bytecode(self, bucket: Any) -> None:
            with suppress(OSError, EOFError, ValueError):
                super().load_bytecode(bucket)

    # Nothing is escaped here: each target quotes users' text for its own language beforehand.
    return Environment(
        loader=FileSystemLoader(folder),
        bytecode_cache=Cache(str(cache_folder() / "templates")) if folder == TEMPLATES else None,
        undefined=StrictUndefined,
        auto_reload=folder != TEMPLATES,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def _folders(name: str) -> list[Path]:
    """Those that have this template, the user's last."""
    own = _OWN_FOLDER.get()
    return [TEMPLATES, *([own] if own and (own / name).is_file() else [])]


def render_template(name: str, /, **values: object) -> str:
    """`name` is relative to the templates folder, as in `html/page.html.jinja`."""
    return _environment(_folders(name)[-1]).get_template(name).render(values)


class _Macros:
    """The macros of one file. Those that the user defines win; `usual` has vizc's."""

    def __init__(self, name: str, folders: list[Path], values: Mapping[str, object]) -> None:
        self._name, self._folders, self._values = name, folders, values
        self._modules: list[object] = []

    def __getattr__(self, macro: str) -> Any:
        self._modules = self._modules or [
            _environment(folder).get_template(self._name).make_module(dict(self._values))
            for folder in reversed(self._folders)
        ]
        for module in self._modules:
            if not macro.startswith("_") and hasattr(module, macro):
                return getattr(module, macro)
        raise AttributeError(macro)

    __getitem__: Callable[..., Any] = __getattr__


@cache
def _stems(folder: str) -> list[str]:
    return [file.stem for file in (TEMPLATES / folder).glob("*.jinja")]


def render_macros(folder: str, /, **values: object) -> str:
    """Renders `chart.jinja` of a folder such as `matplotlib/native`.

    It and all macros see `values`, and each other file by its name: `marks.bar(…)` is a macro of
    `marks.jinja`, and `usual.marks.bar(…)` is that macro as it comes with vizc.
    """
    usual: dict[str, _Macros] = {}
    values["usual"] = usual
    for stem in _stems(folder):
        name = f"{folder}/{stem}.jinja"
        usual[stem] = _Macros(name, [TEMPLATES], values)
        values[stem] = _Macros(name, _folders(name), values)
    return render_template(f"{folder}/{_FILE}", **values)


@contextmanager
def own_templates(folder: Path | None, report: Report) -> Iterator[None]:
    """In the block, files in `folder` override those at the same paths in vizc's templates."""
    if folder is None:
        yield
        return
    _check_names(folder, report)
    token = _OWN_FOLDER.set(folder.absolute())
    try:
        yield
    except CompileError:
        raise
    except Exception as failure:
        raise _located(failure, folder) from None
    finally:
        _OWN_FOLDER.reset(token)


def _check_names(folder: Path, report: Report) -> None:
    if not folder.is_dir():
        raise error("template", "this is not a folder of templates", Span(str(folder)))
    known = [file.relative_to(TEMPLATES).as_posix() for file in TEMPLATES.rglob("*.jinja")]
    for file in sorted(folder.rglob("*.jinja")):
        if (name := file.relative_to(folder).as_posix()) not in known:
            message = f"vizc has no template `{name}` to override{suggest(name, sorted(known))}"
            report.warn("template", message, Span(str(file)))


def _located(failure: Exception, folder: Path) -> CompileError:
    """At its line in the user's templates. If it lies elsewhere, they may still be its cause."""
    import traceback

    cause = getattr(failure, "message", None) or str(failure).partition("\n")[0]
    for frame in reversed(traceback.extract_tb(failure.__traceback__)):
        if (file := Path(frame.filename)).is_relative_to(folder.absolute()):
            shown = folder / file.relative_to(folder.absolute())
            span = Span(str(shown), frame.lineno or 1, source_line=frame.line or "")
            return error("template", f"the template fails: {cause}", span)
    return error(
        "template", f"no code can be made with these templates: {cause}", Span(str(folder))
    )
