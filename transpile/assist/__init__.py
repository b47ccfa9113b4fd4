"""Commands that ask a language model. Only `propose` and the reading of a picture send anything.

The package can be imported without `openai`. Failures are CompileError.
"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Literal, get_args

from transpile.assist.proposal import Proposal
from transpile.assist.setup import missing_setup, read_setup
from transpile.core.diagnostics import Report

if TYPE_CHECKING:
    from transpile.assist.steps import Reading

__all__ = [
    "PICTURE_SUFFIXES",
    "Proposal",
    "Route",
    "missing_setup",
    "propose",
    "read_picture",
    "read_setup",
    "reading_of",
]

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg")
Route = Literal["data", "design"]


def propose(viz_text: str, sentence: str, *, folder: Path, root: Path | None = None) -> Proposal:
    """What `sentence` asks of the spec, whose paths start from `folder`. The result compiles.

    As when compiling, `root` is the folder that the spec's paths may not leave.
    """
    read_setup()  # Says what to install, before an import would fail.
    from transpile.assist.dialogue import propose_for
    from transpile.frontends.load import load_spec

    spec = load_spec(f"{viz_text}\n", Report(), folder=folder, root=root)
    return propose_for(spec, sentence)


def read_picture(
    picture: Path,
    folder: Path,
    *,
    read: Route = "design",
    refine: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Path:
    """Writes chart.viz into `folder`, and returns its path.

    Beside it is chart.csv with estimated values if `read` is "data", and else chart.json. `refine`
    has the model compare the result with the picture, or do so more often. `progress` is called on
    the caller's thread with one line at a time, and then with each warning.
    """
    reading = reading_of(picture, folder, read=read, refine=refine, progress=progress)
    if progress:
        for warning in reading.warnings:
            progress(f"warning: {warning.message}")
    return reading.spec


def reading_of(
    picture: Path,
    folder: Path,
    *,
    read: Route,
    refine: bool = False,
    progress: Callable[[str], None] | None = None,
) -> "Reading":
    """As `read_picture`, with the warnings and what `--json` prints."""
    if read not in get_args(Route):
        raise ValueError(f'`read` is "data" or "design", not {read!r}')
    setup = read_setup()
    from transpile.assist import data_reading, reading

    reader = data_reading.read_data if read == "data" else reading.read
    return reader(setup, picture, folder, refine=refine, progress=progress)
