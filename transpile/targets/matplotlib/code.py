"""The function body that is being written."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import field

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report
from transpile.ir.base import Model
from transpile.ir.expr import ZERO, Call, Column, Expr, Var
from transpile.ir.locale import ENGLISH
from transpile.ir.nodes import Chart
from transpile.ir.routines import routine_names
from transpile.ir.scales import Scale
from transpile.ir.schema import schemas
from transpile.ir.tables import Summary
from transpile.ir.walk import references
from transpile.targets.python import Library, identifiers
from transpile.targets.python.code import Code
from transpile.targets.python.module import format_python

# The local variables that generated code uses for itself.
_OWN_NAMES = """
    chart data options fig page rows copy row value values scale shapes firsts first
    x0 y0 x1 y1 labels ticks part window matrix t types fills edges colors tick_count
"""
DTYPES = {
    "number": "float",
    "text": "str",
    "bool": "bool",
    "date": '"datetime64[ms, UTC]"',
    "list": "object",
    "record": "object",
}


@dataclass(frozen=True)
class Rows:
    """Where columns are read: a DataFrame (`vector`) or one row, in the variable `name`.

    `known` holds code that stands for some expressions. `copy` is the row of the innermost loop,
    with which all these rows share its `keys`.
    """

    name: str = ""
    vector: bool = False
    known: Mapping[Expr, Code] = field(default_factory=dict)
    copy: str = ""
    keys: tuple[Column, ...] = ()


def _zero_if_missing(chart: Chart) -> set[str]:
    """The minima and maxima that are only ever read as `coalesce(name, 0)`."""
    names = {
        d.name
        for d in chart.definitions
        if isinstance(d, Summary) and d.measure.reducer in ("min", "max")
        if d.measure.type == "number"
    }
    pending: list[Model] = [chart]
    while pending:
        part = pending.pop()
        if isinstance(part, Var):
            names.discard(part.name)
        elif not or_zero(part) and not names.isdisjoint(references(part)):
            pending += part.inner_models()
    return names


def or_zero(expr: Model) -> Var | None:
    """The variable in `coalesce(variable, 0)`."""
    match expr:
        case Call(function="coalesce", args=(Var() as variable, other)) if other == ZERO:
            return variable
    return None


class Body:
    """The statements of `chart`, and the names in it."""

    def __init__(self, chart: Chart, helpers: Library, report: Report) -> None:
        self.report, self.locale = report, chart.locale or ENGLISH
        self._shared: dict[str, str] = {}
        self.definitions = {definition.name: definition for definition in chart.definitions}
        self.schemas = schemas(chart.definitions)
        self.names = identifiers(
            [*helpers.names, *routine_names(), "SimpleNamespace", *_OWN_NAMES.split()]
        )
        self._variables = {name: self.names.fresh(name) for name in self.definitions}
        self.zeroed = _zero_if_missing(chart)
        self.used: set[str] = set()
        self.routines: dict[str, None] = {}
        self.constants: list[str] = []
        self.settings: dict[str, str] = {}
        self._lines: list[str] = []
        self._depth = 0

    def variable(self, definition: str) -> str:
        """Only definitions that were asked for here are written."""
        self.used.add(definition)
        return self._variables[definition]

    def calling(self, helper: str, *routines: str) -> str:
        """A helper that calls these routines."""
        self.routines |= dict.fromkeys(routines)
        return helper

    def scale(self, name: str) -> Scale:
        scale = self.definitions[name]
        assert isinstance(scale, Scale)
        return scale

    def constant_name(self, preferred: str) -> str:
        return self.names.fresh(f"{preferred}_constant").replace("_constant", "").upper()

    def constant(self, preferred: str, value: str) -> str:
        """Formatted code as a constant of the module, written once however often it is used."""
        if value not in self._shared:
            name = self._shared[value] = self.constant_name(preferred)
            self.constants.append(f"{name} = {value}")
        return self._shared[value]

    def shared_constant(self, preferred: str, value: object) -> str:
        """A constant of the module, written once however often it is asked for."""
        if preferred not in self._shared:
            name = self._shared[preferred] = self.constant_name(preferred)
            self.constants.append(format_python(f"{name} = {value!r}").strip())
        return self._shared[preferred]

    def add(self, line: str) -> None:
        self._lines.append("    " * self._depth + line)

    def blank(self) -> None:
        if self._lines and self._lines[-1].strip() and not self._lines[-1].endswith(":"):
            self._lines.append("")

    @contextmanager
    def block(self, header: str) -> Iterator[None]:
        self.add(header)
        self._depth += 1
        yield
        self._depth -= 1

    def take(self) -> list[str]:
        lines, self._lines = self._lines, []
        return lines
