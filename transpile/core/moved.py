"""Keeps the import paths of earlier releases working."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "transpile.diagnostics": "transpile.core.diagnostics",
    "transpile.files": "transpile.core.files",
    "transpile.jsontext": "transpile.core.jsontext",
    "transpile.recursion": "transpile.core.recursion",
    "transpile.resources": "transpile.core.resources",
    "transpile.version": "transpile.core.version",
    "transpile.render.assets": "transpile.core.libraries",
    "transpile.reflect": "transpile.frontends.reflect",
    "transpile.extract.holes": "transpile.restyle.holes",
    "transpile.ir.passes.freeze": "transpile.targets.freeze",
    "transpile.ir.evaluate.dates": "transpile.core.dates",
    "transpile.ir.evaluate.numbers": "transpile.core.numbers",
    "transpile.ir.evaluate": "transpile.evaluate",
}
_OLD_NAMES = tuple(MOVED)


def _new_name(name: str) -> str | None:
    if not name.startswith(_OLD_NAMES):
        return None
    moved = (old for old in MOVED if f"{name}.".startswith(f"{old}."))
    return next((MOVED[old] + name.removeprefix(old) for old in moved), None)


class MovedModules:
    """An importer that gives the very module of the new name, so that its classes are the same."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if _new_name(name) else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_new_name(module.__name__) or "")
