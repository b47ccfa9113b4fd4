"""What a half-typed spec declares: each statement is parsed alone, so a fault hides no other."""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from transpile.core.diagnostics import CompileError
from transpile.edit.columns import Column, Tables, tables_in
from transpile.frontends.imports import inline_imports
from transpile.frontends.viz import parse
from transpile.lsp.place import Place, Statement
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.check import subject_word
from transpile.spec.paths import resolve
from transpile.spec.themes import SHIPPED


class Declared:
    def __init__(self, place: Place, path: Path) -> None:
        self.place, self.path = place, path
        self._around = list(place.statement.lineage())[1:]

    def names(self, kind: str) -> list[str]:
        """Of the statements that start with this word, other than the one being typed."""
        return [one.word(1) for one in self._all(kind) if one is not self.place.statement]

    def aliases(self) -> list[str]:
        pairs = ((one, i) for one in self.place.statements for i in range(len(one.tokens)))
        return [one.word(i + 1) for one, i in pairs if one.tokens[i].type == "AS"]

    def params(self) -> list[str]:
        """Those of the blocks around the cursor, of their themes, and of a glyph around it."""
        names = []
        for block in self._around:
            names += [one.word(1) for one in block.children if one.kind == "param"]
            if block.kind == "glyph":
                names += self.glyphs().get(block.word(1), ())
            names += self.themes().get(_setting(block, "theme") or "", ())
        return names

    def glyphs(self) -> dict[str, list[str]]:
        """With the names of their parameters."""
        heads = (one.text(_first_brace(one)) + "{}" for one in self._all("glyph"))
        items = (*self._imported(), *(item for head in heads for item in self._parsed(head)))
        return {i.name: [name for name, _ in i.parameters] for i in items if isinstance(i, s.Glyph)}

    def themes(self) -> dict[str, list[str]]:
        """With the names of their params."""
        found: dict[str, list[str]] = {name: [] for name in SHIPPED}
        for item in self._imported():
            if isinstance(item, s.Block):
                found[subject_word(item)] = [i.name for i in item.items if isinstance(i, s.Param)]
        for theme in self._all("theme"):
            found[theme.word(1)] = [one.word(1) for one in theme.children if one.kind == "param"]
        return found

    def columns(self, table: str | None = None) -> list[Column]:
        """Of the table named, or else those that the cursor's statement can use."""
        statement = self.place.statement
        if table is not None:
            return self._table(table)
        for line in statement.lineage():
            if line.kind == "data":
                return self._table(line.word(1), line)
        switches = (name for block in self._around if (name := _setting(block, "from")))
        own = _setting(statement, "from")
        chosen = own or next(switches, None) or next(iter(self.names("data")), "")
        return self._table(chosen)

    def _table(self, name: str, typed: Statement | None = None) -> list[Column]:
        """As far as its lines are sound; the one being `typed` counts up to the cursor's step."""
        params = [item for one in self._all("param") for item in self._parsed(one.text())]
        tables: list[s.Item] = []
        for line in self._all("data"):
            stops: list[int | None] = [t.start for t in line.tokens if t.type == "VBAR"]
            if line is not typed:
                stops.append(None)
            elif line is self.place.statement:
                stops = [stop for stop in stops if stop and stop < self.place.start]
            else:
                stops = [_first_brace(line)]
            for stop in reversed(stops):
                item = self._parsed(line.text(stop))
                found = self._tables(*params, *tables, *item) or self._tables(*tables, *item)
                if line.word(1) in found:
                    if line.word(1) == name:
                        return found[name]
                    tables += item
                    break
        return []

    def _tables(self, *items: s.Item) -> Tables:
        spec = self._spec(b.block("chart", *items))
        changed = []
        for item in items:
            if isinstance(item, s.Data) and isinstance(item.source, s.String):
                with suppress(CompileError, OSError):
                    changed.append(resolve(spec, item.source).stat().st_mtime_ns)
        return _remembered_tables(spec, self.path, tuple(changed))

    def _imported(self) -> list[s.Item]:
        items: list[s.Item] = []
        for line in self._all("import"):
            with suppress(CompileError):
                items += inline_imports(self._spec(*self._parsed(line.text()))).items
        return items

    def _all(self, kind: str) -> list[Statement]:
        return [one for one in self.place.statements if one.kind == kind]

    def _spec(self, *items: s.Item) -> s.Spec:
        return s.Spec(items, str(self.path), self.path.parent)

    def _parsed(self, text: str) -> tuple[s.Item, ...]:
        try:
            return parse(text, str(self.path)).items
        except CompileError:
            return ()


@lru_cache(64)
def _remembered_tables(spec: s.Spec, path: Path, changed: tuple[int, ...]) -> Tables:
    """Files are read again only when they, or the lines that read them, have changed."""
    return tables_in(spec)


def _setting(block: Statement, name: str) -> str | None:
    given = (one for one in block.children if one.kind == ":" and one.word(0) == name)
    return next((one.word(2) for one in given), None)


def _first_brace(statement: Statement) -> int | None:
    return next((token.start for token in statement.tokens if token.type == "LBRACE"), None)
