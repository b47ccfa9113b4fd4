"""Expressions as an analyst writes them: pandas for columns, and plain Python for single values."""

import re
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from datetime import datetime, timedelta
from functools import reduce

from transpile.core.classes import dataclass
from transpile.core.patterns import regex
from transpile.ir import view as v
from transpile.ir.base import MISSING_TEXT
from transpile.ir.build import call, lift, number_of, text_of
from transpile.ir.expr import Call, Column, Const, Expr, Items, Var
from transpile.ir.locale import Locale
from transpile.ir.view.bins import DEFAULT_BINS
from transpile.targets.python import functions
from transpile.targets.python.code import Binding, Code, invoke, listed
from transpile.targets.python.frames import formats
from transpile.targets.python.syntax import literal, quote

METHODS = {"count": "size", "stdev": "std", "distinct": "nunique"}
MISSING = {"number": "np.nan", "text": quote(MISSING_TEXT), "bool": "False", "date": "pd.NaT"}
_PERIODS = {"week": "W-SAT", "month": "M", "quarter": "Q", "year": "Y"}
_DATE_PARTS = ("year", "month", "day", "hour", "minute", "second")
_NUMPY = {name: name for name in ("sqrt", "exp", "log", "log10")}
_NUMPY |= {"asin": "arcsin", "acos": "arccos"}
_TEXT_METHODS = ("upper", "lower")
_FITS_F_STRING = regex(r'[\w.,()\[\] "+\-*/%]+', re.ASCII)


@dataclass(frozen=True)
class Context:
    """`variable` names a definition. `keep` stores code under a name, before it is used."""

    locale: Locale
    variable: Callable[[str], str]
    keep: Callable[[str, str], str]


def reduction(reducer: str, values: str, kind: str = "number", p: float | None = None) -> str:
    """Of a Series."""
    if reducer == "count":
        return f"len({values})"
    if reducer in ("first", "last"):
        present = f"{values}.dropna()" if kind in ("number", "date") else values
        return f"next(iter({present}{'[::-1]' * (reducer == 'last')}), {MISSING[kind]})"
    return f"{values}.{METHODS.get(reducer, reducer)}({literal(p) if p is not None else ''})"


@dataclass(frozen=True)
class Printer:
    """Columns are read in the DataFrame `rows`, or in one row of it unless that is a `vector`.

    An aggregate covers all the rows. `known` has code that stands for some expressions. The
    width of bins is taken from `whole`, if that is more than the rows.
    """

    context: Context
    rows: str = ""
    known: Mapping[Expr, Code] = field(default_factory=dict)
    vector: bool = True
    whole: str = ""

    def __call__(self, expr: Expr) -> Code:
        if expr in self.known:
            return self.known[expr]
        match expr:
            case Const():
                return _constant(expr)
            case Column():
                return Code(f"{self.rows}[{quote(expr.name)}]", self.vector)
            case Var():
                return Code(self.context.variable(expr.name))
            case Items():
                items = list(map(self, expr.items))
                return self._row_by_row(expr) if _any_vector(items) else Code(listed(items))
            case v.Reduce():
                values = self.column(expr.value).atom if expr.value else self.rows
                return Code(reduction(expr.reducer, values, expr.type, expr.p))
            case v.Bin():
                return self._bin(expr)
            case v.BinEnd(value=v.Bin(type="date", step=Expr() as unit)):
                return self(call("next_date", expr.value, unit))
            case v.BinEnd(value=v.Bin() as start):
                return functions.apply("add", [self(start), self.bin_width(start)])
            case v.GroupKey():
                return self(expr.value)
            case v.RowNumber():
                return Code(f"pd.Series(range(len({self.rows})), {self.rows}.index)", True)
            case Call():
                return self._call(expr)
        raise ValueError(f"{type(expr).__name__} has no meaning in a frame; give it as `known`")

    def column(self, expr: Expr) -> Code:
        """A Series, even if every row has the same value."""
        return self._spread(self(expr))

    def _spread(self, code: Code) -> Code:
        return code if code.vector else Code(f"pd.Series({code}, {self.rows}.index)", True)

    def _row_by_row(self, expr: Expr) -> Code:
        """For the few things that pandas cannot do to a whole column."""
        parts: dict[Expr, Code] = {}

        def collect(part: Expr) -> None:
            code = self(part) if not isinstance(part, Items) else None
            if code is not None:
                parts[part] = code
            for item in part.items if isinstance(part, Items) else ():
                collect(item)

        for part in expr.args if isinstance(expr, Call) else (expr,):
            collect(part)
        columns = [part for part, code in parts.items() if code.vector]
        names = ["cell"] if len(columns) == 1 else [f"cell{i + 1}" for i in range(len(columns))]
        cells = {**parts, **dict(zip(columns, map(Code, names), strict=True))}
        result = replace(self, known=cells)(expr)
        if len(columns) == 1:
            return self._mapped(parts[columns[0]], f"lambda cell: {result}", expr.type)
        each = f"for {', '.join(names)} in {invoke('zip', *map(parts.get, columns))}"
        kind = {"number": "float", "bool": "bool", "text": "str"}.get(expr.type)
        return Code(
            invoke("pd.Series", f"[{result} {each}]", f"{self.rows}.index", dtype=kind), True
        )

    def _mapped(self, values: Code, function: str, kind: str) -> Code:
        # With no rows, `map` would keep the type that it was given.
        dtype = {"number": ".astype(float)", "bool": ".astype(bool)", "text": ".astype(str)"}
        return Code(f"{values.atom}.map({function}){dtype.get(kind, '')}", True)

    # Bins

    def bin_width(self, bin: v.Bin) -> Code:
        if bin.step is not None:
            return self(bin.step)
        values = Printer(self.context, self.whole or self.rows).column(bin.value)
        count = [self(bin.count)] if bin.count and bin.count != DEFAULT_BINS else []
        width = invoke("bin_width", values, *count, at_most=bin.at_most or None)
        return Code(self.context.keep(f"{bin.name}_width", width))

    def _bin(self, bin: v.Bin) -> Code:
        if bin.type == "date" and bin.step:
            return self(call("floor_date", bin.value, bin.step))
        value, width = self(bin.value), self.bin_width(bin)
        if bin.step is not None and (number_of(bin.step) or 0.5).is_integer():
            number = functions.binary(value, "//", Binding.PRODUCT, width)
        else:
            # The nudge keeps 0.3 in the bin from 0.3, although 0.3 / 0.1 is a little under 3.
            number = Code(f"np.floor({functions.apply('plain_div', [value, width])} + 1e-9)", True)
        plain = functions.apply("mul", [number, width])
        if bin.closed is None or bin.closed == lift(False):
            return plain
        closed = Code(invoke("closed_bins", value, width), True)
        return closed if bin.closed == lift(True) else self._choice(self(bin.closed), closed, plain)

    # Calls

    def _call(self, expr: Call) -> Code:
        name = expr.function
        if name in ("format_number", "format_date"):
            return self._formatted(expr)
        lists = [arg for arg in expr.args if isinstance(arg, Items) and self(arg).vector]
        if lists and name == "in":
            tests = (call("eq", expr.args[0], item) for item in lists[0].items)
            return self(reduce(lambda a, b: call("or", a, b), tests))
        if lists:
            return self._row_by_row(expr)
        args = list(map(self, expr.args))
        first, vector = args[0], _any_vector(args)
        helper = functions.CELL_HELPERS.get(name) or {"pick": "item_at"}.get(name)
        match name:
            case "if":
                return self._choice(*args)
            case "concat" if not vector:
                return self._joined(expr)
            case "div" | "ratio" | "mod" | "rem":
                return functions.apply(f"plain_{name}", [first, _divisor(expr.args[1], args[1])])
            case "pow" if first.vector or (number_of(expr.args[0]) or 0) > 0:
                # NumPy refuses negative whole powers of whole numbers.
                power = number_of(expr.args[1]) or 0
                exponent = repr(power) if power < 0 else args[1].atom
                return Code(f"{first.atom} ** {exponent}", vector, Binding.UNARY)
            case "log" | "log10" | "sqrt" if vector:
                test = ">=" if name == "sqrt" else ">"
                plain = isinstance(expr.args[0], Column)
                valid = f"{first} {test} 0" if plain else f"lambda x: x {test} 0"
                return Code(f"np.{name}({first.atom}.where({valid}))", True)
            case "neg" if vector and expr.args[0].type != "number":
                # Only an order can be the opposite of a text or a date.
                return Code(f'{first.atom}.rank(method="dense", ascending=False)', True)
            case "min" | "max":
                return reduce(lambda a, b: _extreme(name, a, b), args)
            case "floor_date" if vector and (unit := text_of(expr.args[1])) in _PERIODS:
                return Code(invoke("period_start", first, quote(_PERIODS[unit])), True)
            case "floor_date" | "next_date":
                return functions.by_unit(name, first, text_of(expr.args[1]) or "day")
            case "coalesce" if vector:
                return functions.coalesce(self._spread(first), args[1])
            case "to_number" if vector:
                return Code(f'pd.to_numeric({first}, errors="coerce").astype(float)', True)
            case "slice" if not _any_vector(args[1:]) and None not in map(number_of, expr.args[1:]):
                start, end = (int(number_of(arg) or 0) for arg in expr.args[1:])
                return Code(f"{first.atom}{'.str' * vector}[{start or ''}:{end}]", vector)
            case "length" if vector:
                return Code(f"{first.atom}.str.len().astype(float)", True)
        if name in _NUMPY:
            return Code(invoke(f"np.{_NUMPY[name]}", first), vector)
        if vector and name in _DATE_PARTS:
            return Code(f"{first.atom}.dt.{name}", True)
        if vector and name in _TEXT_METHODS:
            return Code(f"{first.atom}.str.{name}()", True)
        by_cell = helper or name in functions.LIST_FORMS
        if vector and (by_cell or name in functions.TEXT_METHODS and _any_vector(args[1:])):
            return self._row_by_row(expr)
        if helper:
            missing = [MISSING.get(expr.type, "[]")] * (name == "pick" and expr.type != "number")
            return Code(invoke(helper, *args, *missing))
        if by_cell:
            return Code(functions.LIST_FORMS[name].format(first.atom))
        return functions.apply(name, args)

    def _choice(self, test: Code, a: Code, b: Code) -> Code:
        if not test.vector:
            if vector := a.vector or b.vector:
                a, b = self._spread(a), self._spread(b)
            return Code(f"{a.at(Binding.OR)} if {test.at(Binding.OR)} else {b}", vector, Binding.IF)
        if a.vector:
            return Code(f"{a.atom}.where({test}, {b})", True)
        if b.vector:
            return Code(f"{b.atom}.mask({test}, {a})", True)
        if a.text.startswith(("pd.", "[")):
            return Code(f"{test.atom}.map(lambda yes: {a.at(Binding.OR)} if yes else {b})", True)
        return Code(f"{test.atom}.map({{True: {a}, False: {b}}})", True)

    # Text

    def _formatted(self, expr: Call) -> Code:
        subject, pattern = expr.args
        if isinstance(pattern, Call) and pattern.function == "if":
            test, *patterns = pattern.args
            a, b = (self(call(expr.function, subject, each)) for each in patterns)
            return self._choice(self(test), a, b)
        value, specifier, locale = self(subject), text_of(pattern), self.context.locale
        if specifier is None:
            general = "d3_format" if subject.type == "number" else "d3_time_format"
            varies = value.vector or self(pattern).vector
            return self._row_by_row(expr) if varies else Code(invoke(general, value, self(pattern)))
        if not value.vector:
            if self._own_format(expr):
                return self._joined(expr)
            write = formats.date_text if subject.type == "date" else formats.number_text
            return Code(write(value.text, specifier, locale))
        filled = f".fillna({MISSING['text']})"
        if subject.type == "date" and formats.is_strftime(specifier, locale):
            return Code(f"{value.atom}.dt.strftime({quote(specifier)}){filled}", True)
        function = formats.formatter(specifier, subject.type, locale)
        if subject.type == "date" or not formats.python_format(specifier, locale):
            return self._mapped(value, function, "text")
        return Code(f'{value.atom}.map({function}, "ignore").astype(object){filled}', True)

    def _joined(self, expr: Call) -> Code:
        """An f-string, or `str.format` where the parts do not fit into one."""
        pieces: list[str | tuple[str, str]] = []
        for part in _concatenated(expr):
            if isinstance(part, Const):
                pieces.append(str(part.value).replace("{", "{{").replace("}", "}}"))
            elif own := self._own_format(part):
                pieces.append(own)
            else:
                pieces.append((self(part).text, ""))
        values = [piece[0] for piece in pieces if isinstance(piece, tuple)]
        inline = all(map(_FITS_F_STRING.fullmatch, values))
        inline = inline and not any('"' in piece for piece in pieces if isinstance(piece, str))
        text = "".join(
            p if isinstance(p, str) else "{" + p[0].replace('"', "'") * inline + p[1] + "}"
            for p in pieces
        )
        return Code(f"f{quote(text)}" if inline else invoke(f"{quote(text)}.format", *values))

    def _own_format(self, part: Expr) -> tuple[str, str] | None:
        """The code of a number, and what follows it in an f-string."""
        if part in self.known or not (isinstance(part, Call) and part.function == "format_number"):
            return None
        specifier = text_of(part.args[1])
        own = None if specifier is None else formats.python_format(specifier, self.context.locale)
        return (self(part.args[0]).text, f":{own[1]}") if own and not own[0] else None


def _concatenated(expr: Expr) -> list[Expr]:
    if isinstance(expr, Call) and expr.function == "concat":
        return [part for arg in expr.args for part in _concatenated(arg)]
    return [expr]


def _constant(expr: Const) -> Code:
    if expr.value is None:
        return Code(MISSING.get(expr.type, "[]"))
    if expr.type == "date":
        moment = datetime(1970, 1, 1) + timedelta(milliseconds=float(expr.value))
        return Code(f'pd.Timestamp("{moment.isoformat().removesuffix("T00:00:00")}", tz="UTC")')
    text = literal(expr.value)
    return Code(text, binding=Binding.UNARY if text.startswith("-") else Binding.ATOM)


def _divisor(expr: Expr, code: Code) -> Code:
    """What is divided by zero is missing."""
    match expr:
        case Const() if expr.value:
            return code
        case Call(function="log", args=(base,)) if (number_of(base) or 0) > 1:
            return code
    if code.vector:
        return Code(f"{code.atom}.replace(0, np.nan)", True)
    return Code(f"{code.at(Binding.AND)} or np.nan", binding=Binding.OR)


def _extreme(name: str, a: Code, b: Code) -> Code:
    return Code(invoke(f"np.{name}imum", a, b), a.vector or b.vector)


def _any_vector(codes: list[Code]) -> bool:
    return any(code.vector for code in codes)
