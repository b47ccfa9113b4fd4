"""The one Jinja environment. Templates hold the shape of the output and make no decisions."""

from functools import cache
from typing import TYPE_CHECKING

from transpile.core.resources import TEMPLATES

if TYPE_CHECKING:
    from jinja2 import Environment


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    # Nothing is escaped here: each target quotes users' text for its own language beforehand.
    return Environment(
        loader=FileSystemLoader(TEMPLATES),
        undefined=StrictUndefined,
        auto_reload=False,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )


def render_template(name: str, /, **values: object) -> str:
    """`name` is relative to the templates folder, as in `d3/chart.js.jinja`."""
    return _environment().get_template(name).render(values)
