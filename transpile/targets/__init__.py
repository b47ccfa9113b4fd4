"""Code generators: each turns the IR into the text of one target."""

from importlib import import_module
from typing import TYPE_CHECKING, Protocol, cast

if TYPE_CHECKING:
    from transpile.core.diagnostics import Report
    from transpile.ir.nodes import Chart
    from transpile.targets.native import Plan

TARGETS = {
    "d3": "transpile.targets.d3",
    "html": "transpile.targets.html",
    "react": "transpile.targets.react",
    "altair": "transpile.targets.altair",
    "vega-lite": "transpile.targets.vegalite",
    "matplotlib": "transpile.targets.matplotlib",
    "plot": "transpile.targets.plot",
    "ir": "transpile.targets.ir",
}
TARGET_NAMES = (*TARGETS, "view", "viz")
"""`view` and `viz` print earlier stages, so they have no generator here."""
NATIVE_TARGETS = ("matplotlib", "altair", "vega-lite", "plot")
"""These have a second style, in their package's `native`. D3 has one form."""
TYPED_TARGETS = ("d3", "react")
"""These can be TypeScript: their `emit` takes `typed`."""
EXACT_STYLE = "Exact style: one picture in every target. For short, ordinary code, try --native."
"""The header comment of those that have comments."""


class Target(Protocol):
    GAPS: dict[str, str]

    def emit(self, chart: "Chart", report: "Report", *, embed: bool = True) -> str: ...


def load_target(name: str) -> Target:
    return cast(Target, import_module(TARGETS[name]))


def is_typed(target: str, suffix: str, asked: bool | None) -> bool:
    """Unless it is `asked`, the file's suffix decides, and then only React is TypeScript."""
    if asked is not None or target not in TYPED_TARGETS:
        return bool(asked) and target in TYPED_TARGETS
    if suffix.lower() in (".ts", ".tsx", ".mts"):
        return True
    return target == "react" and suffix.lower() not in (".js", ".jsx", ".mjs")


class NativeTarget(Protocol):
    def emit(self, plan: "Plan") -> str:
        """Raises NotNative."""


def load_native(name: str) -> NativeTarget:
    return cast(NativeTarget, import_module(f"{TARGETS[name]}.native"))
