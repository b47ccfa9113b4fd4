"""What the parts of one generated module share: names, helpers and hoisted constants."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import field
from functools import lru_cache
from typing import Any, TypeVar

from transpile.core.classes import dataclass
from transpile.ir.base import ValueType
from transpile.ir.expr import Expr
from transpile.ir.names import identifier
from transpile.ir.nodes import Asset, Chart
from transpile.ir.routines import routine_names
from transpile.ir.scales import Domain, Scale
from transpile.ir.tables import Definition, Margin, Table, Value
from transpile.ir.walk import descendants, references
from transpile.targets.d3.certainty import Certainty
from transpile.targets.d3.helpers import helper_sources
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import (
    D3,
    Assign,
    Blank,
    Call,
    Js,
    Name,
    Statement,
    lift,
    mentions,
    record,
)

D = TypeVar("D", bound=Definition)

_KEYWORDS = """
    arguments async await break case catch class const continue debugger default delete do else
    enum eval export extends false finally for function if implements import in instanceof
    interface let new null package private protected public return static super switch this throw
    true try typeof undefined var void while with yield document window isFinite isNaN parseFloat
"""
_OWN_WORDS = "a b chart d d3 data domain i key margin match options rows soFar svg tables value"
MARGIN = "margin"
LABEL = Blank("label")
"""The picture's accessible name."""
RESERVED = frozenset((_KEYWORDS + _OWN_WORDS).split())
_LONGEST_INLINE_TEXT = 60
_KINDS = ((Table, "rows"), (Scale, "scale"), (Domain, "domain"), (Asset, "image"))


@lru_cache(1024)
def camel_case(words: str) -> str:
    first, *others = identifier(words).split("_")
    return first + "".join(word.capitalize() for word in others)


def cell_key(column: str) -> str:
    """The property of a row that holds this column. `__proto__` would not be an ordinary one."""
    return "$" + column if column.lstrip("$") == "__proto__" else column


@dataclass
class Format:
    name: Name
    code: Js
    meets_missing: bool = False


@dataclass
class Paragraph:
    kind: str
    title: str = ""
    selector: str = ""
    statements: list[Statement] = field(default_factory=list)


@dataclass
class Module:
    """`paragraphs` make up the chart's function; `constants` lie outside it."""

    chart: Chart
    paragraphs: list[Paragraph] = field(default_factory=lambda: [Paragraph("rows")])
    write_definition: Callable[[Definition], None] | None = None
    shorthands: dict[Expr, Expr | Callable[[], Js]] = field(default_factory=dict)
    """What to write for expressions that have a name."""
    noted: set[Expr] = field(default_factory=set)
    """The plans of legends whose labels have come with their note on the rest."""
    redrawn_by: list[str] = field(default_factory=list)
    restyled_by: list[str] = field(default_factory=list)
    """The selections that change only how shapes are painted, which needs no new drawing."""
    constants: dict[Js, Name] = field(default_factory=dict)
    formats: dict[Js, Format] = field(default_factory=dict)
    axis_labels: dict[str, dict[Expr, Callable[[], Js]]] = field(default_factory=dict)
    """By axis, the shorthand for its own labels."""
    axis_formats: list[Js] = field(default_factory=list)
    locales: dict[Js, Name] = field(default_factory=dict)
    helpers: set[str] = field(default_factory=set)
    routines: dict[str, None] = field(default_factory=dict)
    strayed: set[str] = field(default_factory=set)
    """The ordinal scales that may be given a value outside their domain."""
    plot_scales: set[str] = field(default_factory=set)
    """The scales that are Observable Plot's, which have properties where D3's have methods."""
    holes: dict[str, Name] = field(default_factory=dict)
    """By table, the object in which the user is to name its columns."""
    text_style: dict[str, Js] = field(default_factory=dict)
    """The attributes that every element inherits from the root."""
    kinds: dict[Js, ValueType] | None = None
    """For TypeScript, what the code of each expression stands for."""

    def __post_init__(self) -> None:
        definitions = self.chart.definitions
        self.definitions = {definition.name: definition for definition in definitions}
        self._taken = {*RESERVED, *helper_sources(), *map(camel_case, routine_names())}
        self._written: set[str] = set()
        self._locals: dict[Js, Name] = {}
        self._names = {definition.name: self._name_for(definition) for definition in definitions}
        self.certainty = Certainty(definitions)
        users = (*definitions, *self.chart.children)
        self.uses = Counter(name for user in users for name in references(user))

    def _name_for(self, definition: Definition) -> Name:
        if isinstance(definition, Margin):
            return Name(f"{MARGIN}.{definition.side}")
        if isinstance(definition, Scale) and definition.keys:
            return self.fresh(f"{definition.name}_of")
        kind = next((word for model, word in _KINDS if isinstance(definition, model)), "value")
        return self.fresh(definition.name, f"{definition.name}_{kind}")

    def fresh(self, *preferences: str) -> Name:
        """The first preferred that is free, or else the last with a number."""
        names = [camel_case(preferred) for preferred in preferences]
        name, number = next((name for name in names if name not in self._taken), None), 2
        while name is None or name in self._taken:
            name, number = f"{names[-1]}{number}", number + 1
        self._taken.add(name)
        return Name(name)

    def find(self, name: str, kind: type[D]) -> D:
        definition = self.definitions[name]
        assert isinstance(definition, kind)
        return definition

    @property
    def body(self) -> list[Statement]:
        return self.paragraphs[-1].statements

    def begin(self, kind: str, title: str = "", selector: str = "") -> None:
        """A new paragraph, unless the last is of this sort."""
        last = self.paragraphs[-1]
        if (last.kind, last.title, last.selector) != (kind, title, selector):
            self.paragraphs.append(Paragraph(kind, title, selector))

    def name_of(self, definition: str) -> Name:
        if definition not in self._written:
            self.need([definition])
        return self._names[definition]

    def written(self) -> dict[Name, Definition]:
        return {self._names[name]: self.definitions[name] for name in self._written}

    def need(self, names: Iterable[str]) -> None:
        """Writes the definitions that are still lacking, each after those that it needs."""
        pending = [("", iter(names))]
        while pending and self.write_definition:
            if (name := next(pending[-1][1], None)) is None:
                if (done := pending.pop()[0]) and done not in self._written:
                    self._written.add(done)
                    self.write_definition(self.definitions[done])
            elif name not in self._written:
                definition = self.definitions[name]
                # A shorthand may make do without some of what it stands for.
                needs = [] if self._has_shorthand(definition) else references(definition)
                pending.append((name, iter(needs)))

    def _has_shorthand(self, definition: Definition) -> bool:
        parts = descendants(definition) if isinstance(definition, Value) else ()
        return any(callable(self.shorthands.get(p)) for p in parts if isinstance(p, Expr))

    def depending_on(self, names: Iterable[str]) -> set[str]:
        """These definitions, and all that need them."""
        found = set(names)
        for definition in self.chart.definitions if found else ():
            if not found.isdisjoint(references(definition)):
                found.add(definition.name)
        return found

    def helper(self, name: str, *routines: str) -> Js:
        """`routines` are those that it calls."""
        self.helpers.add(name)
        self.routines |= dict.fromkeys(routines)
        return Name(name)

    def declare(self, value: Js, *preferences: str) -> Name:
        name = self.fresh(*preferences)
        self.body.append(Assign(name.text, value))
        return name

    def local(self, value: Js, *preferences: str) -> Name:
        """Names a value in the chart's function, the first time that it is needed."""
        if value not in self._locals:
            self._locals[value] = self.declare(value, *preferences)
        return self._locals[value]

    def brief(self, words: Js, preferred: str) -> Js:
        """A long text that reads no row gets a statement of its own."""
        is_long = len(one_line(words)) > _LONGEST_INLINE_TEXT and not mentions(words)
        return self.declare(words, f"{preferred}_text") if is_long else words

    def constant(self, value: Js, *preferences: str) -> Name:
        if value not in self.constants:
            self.constants[value] = self.fresh(*preferences)
        return self.constants[value]

    def locale(self, maker: str, tables: dict[str, Any], preferred: str) -> Name:
        code = D3.call(maker, record({name: lift(table) for name, table in tables.items()}))
        if code not in self.locales:
            self.locales[code] = self.fresh(preferred)
        return self.locales[code]

    def format(self, code: Js, *preferences: str, meets_missing: bool) -> Name:
        if code not in self.formats:
            self.formats[code] = Format(self.fresh(*preferences), code)
        self.formats[code].meets_missing |= meets_missing
        return self.formats[code].name

    def as_format(self, label: Js, value: Js) -> Js | None:
        """The format, if a label is no more than a value put through one."""
        formats = [*(hoisted.name for hoisted in self.formats.values()), *self.axis_formats]
        is_plain = isinstance(label, Call) and label.args == (value,) and label.callee in formats
        return label.callee if isinstance(label, Call) and is_plain else None

    def hoisted(self) -> list[Statement]:
        statements: list[Statement] = [Assign(n.text, code) for code, n in self.locales.items()]
        statements += [
            Assign(f.name.text, self.helper("orMissing")(f.code) if f.meets_missing else f.code)
            for f in self.formats.values()
        ]
        return statements + [Assign(name.text, value) for value, name in self.constants.items()]
