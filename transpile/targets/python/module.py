"""Puts a generated module together. Only its hand-made part is formatted."""

import os
import subprocess
from collections.abc import Sequence
from functools import cache

from transpile.targets.python.library import Library


def format_python(code: str) -> str:
    """By Ruff's default settings, whatever the user's own are."""
    command = [_ruff(), "format", "--isolated", "--no-cache", "--config", "format.line-ending='lf'"]
    done = subprocess.run([*command, "-"], input=code.encode(), capture_output=True, check=False)
    if done.returncode:
        raise SyntaxError(done.stderr.decode(errors="replace").strip())
    return done.stdout.decode()


@cache
def _ruff() -> str:
    from ruff import find_ruff_bin

    return os.fsdecode(find_ruff_bin())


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
