"""Commands that ask a language model. Only `propose` and `read_picture` send anything.

The package can be imported without `openai`. Failures are CompileError.
"""

from collections.abc import Callable
from pathlib import Path

from transpile.assist.proposal import Proposal
from transpile.assist.setup import missing_setup, read_setup
from transpile.core.diagnostics import Report

__all__ = ["PICTURE_SUFFIXES", "Proposal", "missing_setup", "propose", "read_picture", "read_setup"]

PICTURE_SUFFIXES = (".png", ".jpg", ".jpeg")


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
    refine: bool = False,
    progress: Callable[[str], None] | None = None,
) -> Path:
    """Writes chart.json and chart.viz into `folder`, and returns the path of chart.viz.

    `refine` adds a pass in which the model sees the result beside the picture. `progress` is
    called on the caller's thread with one line at a time.
    """
    setup = read_setup()
    from transpile.assist.reading import read

    reading = read(setup, picture, folder, refine=refine, progress=progress)
    if progress:
        for warning in reading.warnings:
            progress(f"warning: {warning.message}")
    return reading.spec
