"""The expression printer: pandas for columns, and plain Python for single values."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from functools import reduce

from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, number_of, text_of
from transpile.ir.expr import (
    Call,
    Column,
    Const,
    Expr,
    Items,
    Local,
    Member,
    Rank,
    Record,
    Scaled,
    ScaleInfo,
    Values,
    Var,
)
from transpile.ir.routines import is_routine
from transpile.ir.scales import Scale
from transpile.ir.tables import Param, Summary, Value
from transpile.targets.matplotlib.code import DTYPES, Body, Rows, or_zero
from transpile.targets.python import functions, literal, quote
from transpile.targets.python.code import Binding, Code, invoke, listed
from transpile.targets.python.formats import date_format, number_format

MISSING = {
    "number": "np.nan",
    "text": quote(MISSING_TEXT),
    "bool": "False",
    "date": "pd.NaT",
    "list": "[]",
}
_KEEP_NUMBERS = {"add", "sub", "mul", "neg", "min", "max", "floor", "ceil", "round", "abs"}
_COUNTS = ("length", "size", "text_width", "longest_line", "count_lines", "most_lines")
_FORMATS = {"format_number": (number_format, "d3_format")}
_FORMATS["format_date"] = (date_format, "d3_time_format")


def constant(expr: Const) -> Code:
    if expr.value is None:
        return Code(MISSING[expr.type])
    if expr.type == "date":
        moment = datetime(1970, 1, 1) + timedelta(milliseconds=float(expr.value))
        return Code(f'pd.Timestamp("{moment.isoformat().removesuffix("T00:00:00")}", tz="UTC")')
    text = literal(expr.value)
    return Code(text, binding=Binding.ATOM if isinstance(expr.value, str) else Binding.UNARY)


def unknown_output(scale: Scale) -> str:
    kind = scale.range[0].type
    return '"none"' if kind == "text" else MISSING[kind]


class Printer:
    def __init__(self, body: Body, rows: Rows | None = None) -> None:
        self.body, self.rows = body, rows or Rows()

    def __call__(self, expr: Expr) -> Code:
        if self.rows.known and expr in self.rows.known:
            return self.rows.known[expr]
        match expr:
            case Const():
                return constant(expr)
            case Column():
                return Code(f"{self.rows.name}[{quote(expr.name)}]", self.rows.vector)
            case Var():
                return Code(self.body.variable(expr.name))
            case Items():
                items = list(map(self, expr.items))
                return self._row_by_row(expr) if _any_vector(items) else Code(listed(items))
            case Local():
                return Code(expr.name)
            case Record():
                return Code(
                    invoke("SimpleNamespace", **{name: self(value) for name, value in expr.fields})
                )
            case Member():
                record = self(expr.value)
                return self._row_by_row(expr) if record.vector else Code(f"{record}.{expr.name}")
            case Values():
                return Code(self.body.variable(expr.domain))
            case Rank():
                value = self(expr.value)
                return Code(invoke("rank_in", self.body.variable(expr.domain), value), value.vector)
            case Scaled():
                return self._with_scale(expr, lambda p, scale: p._scaled(scale, expr))
            case ScaleInfo():
                return self._with_scale(expr, lambda p, scale: p._fact(scale, expr))
        assert isinstance(expr, Call)
        return self._call(expr)

    def column(self, expr: Expr) -> Code:
        """A Series, even if every row has the same value."""
        return self._spread(self(expr), expr.type)

    def numbers(self, expr: Expr) -> str:
        """One for each row, in a Series or else from a generator, which is the plainer to read."""
        column = self.column(expr)
        if self._each_row not in column.text:
            return column.text
        return f"{Printer(self.body, Rows('row'))(expr)} {self._each_row}"

    @property
    def _each_row(self) -> str:
        return f'for row in {self.rows.name}.to_dict("records")'

    def knowing(self, expr: Expr, code: Code) -> "Printer":
        return Printer(self.body, replace(self.rows, known={**self.rows.known, expr: code}))

    def certain(self, expr: Expr) -> bool:
        """Whether a number can never be missing."""
        match expr:
            case Const():
                return expr.value is not None
            case Local() | Member():
                return True
            case ScaleInfo():
                return expr.fact not in ("start", "end")
            case Var():
                match definition := self.body.definitions[expr.name]:
                    case Param():
                        return self.certain(definition.default)
                    case Value():
                        return self.certain(definition.value)
                    case Summary():
                        return definition.measure.reducer in ("count", "sum", "distinct")
            case Call(function="ratio", args=(a, b)):
                return self.certain(a) and self._never_zero(b)
            case Call(function="if", args=(_, a, b)):
                return self.certain(a) and self.certain(b)
            case Call():
                keeps = expr.function in _KEEP_NUMBERS and all(map(self.certain, expr.args))
                return keeps or expr.function in _COUNTS or is_routine(expr.function)
        return False

    def _never_zero(self, expr: Expr) -> bool:
        if isinstance(expr, Call) and expr.function == "max":
            return self.certain(expr) and any((number_of(a) or 0) > 0 for a in expr.args)
        if isinstance(expr, Call) and expr.function == "add":
            return self._is_width(expr.args[0]) and (number_of(expr.args[1]) or 0) > 0
        return bool(number_of(expr))

    def _is_width(self, expr: Expr) -> bool:
        """Whether it is a multiple of the width of some text, and so never negative."""
        match expr:
            case Var(name=name) if isinstance(value := self.body.definitions[name], Value):
                return self._is_width(value.value)
            case Call(function="mul", args=(factor, other)):
                return (number_of(factor) or 0) > 0 and self._is_width(other)
        return isinstance(expr, Call) and expr.function in ("text_width", "tick_width")

    def _spread(self, code: Code, kind: str) -> Code:
        if code.vector:
            return code
        cells = f"[{code}] * len({self.rows.name})" if kind == "list" else code
        return Code(f"pd.Series({cells}, {self.rows.name}.index, {DTYPES[kind]})", True)

    def _row_by_row(self, expr: Expr) -> Code:
        """For the few things that pandas cannot do to a whole column."""
        cell = Printer(self.body, Rows("row"))(expr)
        cells = f"[{cell} {self._each_row}]"
        return Code(f"pd.Series({cells}, {self.rows.name}.index, {DTYPES[expr.type]})", True)

    # Scales

    def scale_of(self, name: str) -> str | None:
        """The one scale that all rows share, if they do."""
        scale, variable, rows = self.body.scale(name), self.body.variable(name), self.rows
        if not scale.copies:
            return variable
        if not rows.vector or not scale.keys:
            return f"{variable}.of({rows.name if scale.keys else '{}'})"
        return f"{variable}.of({rows.copy})" if set(scale.keys) <= set(rows.keys) else None

    def _with_scale(self, expr: Scaled | ScaleInfo, use: Callable[["Printer", str], Code]) -> Code:
        if scale := self.scale_of(expr.scale):
            return use(self, scale)
        compute = f"lambda scale, part: {use(Printer(self.body, Rows('part', True)), 'scale')}"
        dtype = [] if expr.type == "number" else [DTYPES[expr.type]]
        apply = f"{self.body.variable(expr.scale)}.apply"
        return Code(invoke(apply, self.rows.name, compute, *dtype), True)

    def _scaled(self, variable: str, expr: Scaled) -> Code:
        scale, value = self.body.scale(expr.scale), self(expr.value)
        unknown = str(self(scale.unknown)) if scale.unknown else unknown_output(scale)
        if scale.kind == "ordinal":
            if not value.vector:
                return Code(f"{variable}.get({value}, {unknown})")
            code = f"{value.atom}.map({variable})" + ".astype(float)" * (expr.type == "number")
            is_filled = expr.type != "list" and unknown != MISSING["number"]
            return Code(code + f".fillna({unknown})" * is_filled, True)
        result = Code(f"{variable}({value})", value.vector)
        if scale.unknown is None or scale.kind == "threshold" or expr.type != "number":
            return result
        return functions.coalesce(result, self(scale.unknown))

    def domain_of(self, name: str, variable: str) -> str:
        is_dict = self.body.scale(name).kind == "ordinal"
        return f"list({variable})" if is_dict else f"{variable}.domain"

    def _fact(self, variable: str, expr: ScaleInfo) -> Code:
        is_dict = self.body.scale(expr.scale).kind == "ordinal"
        domain = variable if is_dict else f"{variable}.domain"
        facts = {
            "start": f"{domain}[0]",
            "end": f"{domain}[-1]",
            "count": f"len({domain})",
            "domain": f"list({domain})" if is_dict else domain,
        }
        return Code(facts.get(expr.fact, "0" if is_dict else f"{variable}.{expr.fact}"))

    # Calls

    def _call(self, expr: Call) -> Code:
        name, args = expr.function, list(map(self, expr.args))
        vector = _any_vector(args)
        if is_routine(name):
            return self._routine(expr, args)
        if name in functions.LIST_FORMS:
            form = functions.LIST_FORMS[name]
            return self._row_by_row(expr) if vector else Code(form.format(args[0].atom))
        if name == "if":
            return self._choice(expr, *args)
        if name in ("min", "max"):
            return self._extreme(expr, args)
        if name in _FORMATS:
            return self._formatted(expr, args)
        if name == "in" and isinstance(expr.args[1], Items) and args[1].vector:
            tests = (call("eq", expr.args[0], item) for item in expr.args[1].items)
            return self(reduce(lambda a, b: call("or", a, b), tests))
        if name == "pick":
            return self._each(expr, args, "item_at", [MISSING[expr.type]])
        if name in functions.CELL_HELPERS:
            return self._each(expr, args, functions.CELL_HELPERS[name], [])
        if name in functions.TEXT_METHODS and _any_vector(args[1:]):
            return self._row_by_row(expr)
        if name in ("div", "ratio", "mod", "rem"):
            safe = self._never_zero(expr.args[1]) or (vector and name != "div")
            name = f"plain_{name}" if safe else name
        if name in ("floor_date", "next_date"):
            return functions.by_unit(name, args[0], text_of(expr.args[1]) or "day")
        if variable := or_zero(expr):
            done = variable.name in self.body.zeroed
            return args[0] if done else Code(invoke("np.nan_to_num", args[0]))
        if name == "coalesce" and vector:
            args[0] = self._spread(args[0], expr.type)
        return functions.apply(name, args)

    def _routine(self, expr: Call, args: list[Code]) -> Code:
        self.body.routines[expr.function] = None
        return self._each(expr, args, expr.function, [])

    def _choice(self, expr: Call, test: Code, a: Code, b: Code) -> Code:
        if not test.vector:
            if vector := a.vector or b.vector:
                a, b = self._spread(a, expr.type), self._spread(b, expr.type)
            choice = "{} if {} else {}".format(*(part.at(Binding.OR) for part in (a, test, b)))
            return Code(choice, vector, Binding.IF)
        if expr.type == "list":
            return self._row_by_row(expr)
        if b.vector and not a.vector:
            return Code(f"{b.atom}.mask({test}, {a})", True)
        return Code(f"{self._spread(a, expr.type).atom}.where({test}, {b})", True)

    def _extreme(self, expr: Call, args: list[Code]) -> Code:
        doubtful = [a for a, e in zip(args, expr.args, strict=True) if not self.certain(e)]
        if not _any_vector(args) and len(doubtful) < 2:
            # The builtins keep a NaN only if it comes first.
            return Code(invoke(expr.function, *doubtful, *(a for a in args if a not in doubtful)))
        function = f"np.{expr.function}imum"
        return reduce(lambda a, b: Code(invoke(function, a, b), a.vector or b.vector), args)

    def _formatted(self, expr: Call, args: list[Code]) -> Code:
        specialised, general = _FORMATS[expr.function]
        specifier, locale, numbers = text_of(expr.args[1]), self.body.locale, None
        if expr.function == "format_date" and locale.changes_dates(specifier):
            dates = self.body.shared_constant("date_locale", locale.for_dates())
            return self._each(expr, args, "local_date", [dates])
        if expr.function == "format_number" and (tables := locale.for_numbers()):
            numbers = self.body.shared_constant("number_locale", tables)
        if specifier is None:
            return self._each(expr, args, general, [], numbers)
        helper, *extra = specialised(specifier)
        return self._each(expr, args[:1], helper, extra, numbers)

    def _each(
        self, expr: Call, args: list[Code], helper: str, extra: list[str], locale: str | None = None
    ) -> Code:
        """A helper that takes single values. With a `locale`, it writes a number for that."""

        def applied(cells: Sequence[object]) -> str:
            code = invoke(helper, *cells, *extra)
            return invoke("local_number", code, locale) if locale else code

        vectors = [arg for arg in args if arg.vector]
        if not vectors:
            return Code(applied(args))
        measures = expr.function in ("to_number", "text_width", "count_lines")
        mappable = (
            expr.type == "text" or measures or is_routine(expr.function) and expr.type == "number"
        )
        if (
            len(vectors) > 1
            or not mappable
            or any(
                a.vector and e.type in ("list", "record")
                for a, e in zip(args, expr.args, strict=False)
            )
        ):
            return self._row_by_row(expr)
        cells = ["value" if arg.vector else arg for arg in args]
        function = f"lambda value: {applied(cells)}"
        function = helper if len(cells) + len(extra) == 1 and not locale else function
        # Mapped to numbers, a column of no dates would stay one of dates.
        plain = ".astype(object)" * (expr.function == "date_step")
        return Code(f"{vectors[0].atom}{plain}.map({function}).astype({DTYPES[expr.type]})", True)


def _any_vector(codes: list[Code]) -> bool:
    return any(code.vector for code in codes)
