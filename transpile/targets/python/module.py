"""Puts a generated module together. Only its hand-made part passes through black."""

from collections.abc import Sequence

from transpile.targets.python.library import Library


def format_python(code: str) -> str:
    """By black's default settings."""
    import black

    return black.format_str(code, mode=black.Mode())


def assemble(
    header: str,
    body: str,
    helpers: Library,
    constants: Sequence[str] = (),
    footer: str = "",
    routines: Sequence[str] = (),
) -> str:
    """Docstring, imports, `body`, `routines`, the helpers they use, `constants`, `footer`.

    `body` is formatted here; the rest must be formatted already. `constants` are long assignments
    such as `embedded_rows`; they come after the code, so only function bodies may read them.
    """
    tables = "pd" if any("pd." in constant[:200] for constant in constants) else ""
    imports, used = helpers.needed_by("\n".join([body, *routines, footer, tables]))
    blocks = [format_python(body).strip("\n"), *routines, *used, *constants, footer.strip("\n")]
    opening = "\n\n".join(filter(None, [header, imports]))
    gap = "\n" if blocks[0].startswith(("def ", "class ", "@")) else ""
    return f"{opening}\n\n{gap}" + "\n\n\n".join(filter(None, blocks)) + "\n"
