"""Helpers kept as real source under templates/, and copied into the code that uses them."""

import ast
import symtable
import sys
from collections.abc import Iterable, Iterator
from functools import cache

from transpile.core.classes import dataclass
from transpile.core.resources import TEMPLATES
from transpile.targets.python.syntax import LINE_LENGTH


@dataclass(frozen=True)
class _Import:
    module: str
    member: str | None
    alias: str | None


def global_names(code: str) -> set[str]:
    """The names that code reads from its module."""

    def search(scope: symtable.SymbolTable) -> Iterator[str]:
        for symbol in scope.get_symbols():
            if symbol.is_referenced() and symbol.is_global():
                yield symbol.get_name()
        for child in scope.get_children():
            yield from search(child)

    return set(search(symtable.symtable(code, "<generated>", "exec")))


class Library:
    """The top-level functions, classes, constants and imports of some modules, by name.

    The modules share one namespace, so their imports of one another (which are relative) are
    dropped. They are formatted by Ruff's defaults and are copied as they stand.
    """

    def __init__(self, sources: Iterable[str]) -> None:
        self._helpers: dict[str, str] = {}
        self._imports: dict[str, _Import] = {}
        for source in sources:
            lines = source.splitlines()
            for statement in ast.parse(source).body:
                self._add(statement, lines)

    def _add(self, statement: ast.stmt, lines: list[str]) -> None:
        match statement:
            case ast.Import(names=names):
                for n in names:
                    self._imports[n.asname or n.name] = _Import(n.name, None, n.asname)
            case ast.ImportFrom(module=str(module), names=names, level=0):
                for n in names:
                    self._imports[n.asname or n.name] = _Import(module, n.name, n.asname)
            case ast.FunctionDef() | ast.ClassDef():
                first = min(node.lineno for node in (statement, *statement.decorator_list))
                self._helpers[statement.name] = "\n".join(lines[first - 1 : statement.end_lineno])
            case ast.Assign(targets=[ast.Name(id=name)]):
                self._helpers[name] = "\n".join(lines[statement.lineno - 1 : statement.end_lineno])

    @property
    def names(self) -> set[str]:
        """Generated code must not use these for anything else."""
        return {*self._helpers, *self._imports}

    def needed_by(self, code: str) -> tuple[str, list[str]]:
        """The import block, and the helpers that `code` uses, directly or not."""
        used: set[str] = set()
        pending = [code]
        while pending:
            found = global_names(pending.pop()) - used
            used |= found
            pending += [self._helpers[name] for name in found if name in self._helpers]
        imports = [known for name, known in self._imports.items() if name in used]
        return _import_block(imports), [s for name, s in self._helpers.items() if name in used]


@cache
def library(*folders: str, imports: str = "") -> Library:
    """The helpers of these folders of templates/. `imports` are further ones that code may need."""
    files = [file for name in folders for file in sorted(TEMPLATES.glob(f"{name}/helpers/*.py"))]
    return Library([imports, *(file.read_text(encoding="utf-8") for file in files)])


def _import_block(imports: list[_Import]) -> str:
    """In isort's order."""
    standard = [i for i in imports if i.module.split(".")[0] in sys.stdlib_module_names]
    sections = (standard, [i for i in imports if i not in standard])
    return "\n\n".join("\n".join(_import_lines(section)) for section in sections if section)


def _import_lines(imports: list[_Import]) -> Iterator[str]:
    members: dict[str, list[str]] = {}
    for known in sorted(imports, key=lambda i: i.module.lower()):
        alias = f" as {known.alias}" if known.alias else ""
        if known.member is None:
            yield f"import {known.module}{alias}"
        else:
            members.setdefault(known.module, []).append(known.member + alias)
    for module, names in members.items():
        names.sort(key=lambda name: (not name.isupper(), not name[0].isupper(), name.lower()))
        line = f"from {module} import {', '.join(names)}"
        if len(line) > LINE_LENGTH:
            line = f"from {module} import (\n" + "".join(f"    {n},\n" for n in names) + ")"
        yield line
