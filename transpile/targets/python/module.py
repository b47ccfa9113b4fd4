"""Puts a generated module together. Only its hand-made part is formatted."""

from collections.abc import Sequence

from transpile.targets.python.library import Library


def format_python(code: str) -> str:
    """By Ruff's default settings, in this process: compiling starts no program."""
    from ruff_api import format_string

    return format_string("chart.py", code)


def assemble(
    header: str,
    body: str,
    helpers: Library,
    constants: Sequence[str] = (),
    footer: str = "",
    routines: Sequence[str] = (),
) -> str:
    """Docstring, imports, `body`, `routines`, the helpers they use, `constants`, `footer`.

    `body` and `routines` are formatted here; the rest must be formatted already. `constants` are
    long assignments such as `embedded_rows`; they come after the code, so only function bodies
    may read them.
    """
    tables = "pd" if any("pd." in constant[:200] for constant in constants) else ""
    code = "\n\n\n".join([body, *routines])
    imports, used = helpers.needed_by("\n".join([code, footer, tables]))
    blocks = [format_python(code).strip("\n"), *used, *constants, footer.strip("\n")]
    opening = "\n\n".join(filter(None, [header, imports]))
    gap = "\n" if blocks[0].startswith(("def ", "class ", "@")) else ""
    return f"{opening}\n\n{gap}" + "\n\n\n".join(filter(None, blocks)) + "\n"
