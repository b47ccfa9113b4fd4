"""Code generators: each turns the IR into the text of one target."""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from transpile.core.diagnostics import Report
    from transpile.ir.nodes import Chart

TARGETS = {
    "d3": "transpile.targets.d3",
    "html": "transpile.targets.html",
    "altair": "transpile.targets.altair",
    "vega-lite": "transpile.targets.vegalite",
    "matplotlib": "transpile.targets.matplotlib",
    "plot": "transpile.targets.plot",
    "ir": "transpile.targets.ir",
}
TARGET_NAMES = (*TARGETS, "view", "viz")
"""`view` and `viz` print earlier stages, so they have no generator here."""


class Target(Protocol):
    GAPS: dict[str, str]

    def emit(self, chart: "Chart", report: "Report", *, embed: bool = True) -> str: ...


def load_target(name: str) -> Target:
    return cast(Target, import_module(TARGETS[name]))
