"""Bins and units of time: Vega-Lite's own where they divide the rows alike, or else computed."""

from transpile.ir import view as v
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import TRUE, Call, Expr
from transpile.ir.view.bins import DEFAULT_BINS
from transpile.targets.vegalite.native.spec import Json
from transpile.targets.vegalite.syntax import plain

UNITS = {
    "year": "year",
    "quarter": "yearquarter",
    "month": "yearmonth",
    "week": "yearweek",
    "day": "yearmonthdate",
    "hour": "yearmonthdatehours",
    "minute": "yearmonthdatehoursminutes",
    "second": "yearmonthdatehoursminutesseconds",
}
_PARTS = (("year", "year", 2012), ("month", "month", 1), ("day", "date", 1))
_WHOLE_UNITS = "year month date yearmonth monthdate yearmonthdate"


def time_unit(expr: Expr) -> tuple[str, Expr] | None:
    """The `timeUnit` that gives this date, and the date that it is taken of."""
    match expr:
        case v.Bin(type="date", step=Expr() as step, value=value):
            return f"utc{UNITS[text_of(step) or '']}", value
        case v.Bin() | v.BinEnd():
            return None
        case v.GroupKey():
            return time_unit(expr.value)
        case Call(function="floor_date", args=(value, step)):
            return f"utc{UNITS[text_of(step) or '']}", value
        case Call(function="make_date"):
            unit, dates = "", set[Expr]()
            for arg, (function, word, usual) in zip(expr.args, _PARTS, strict=True):
                part = arg.value if isinstance(arg, v.DatePart) else arg
                if isinstance(part, Call) and part.function == function:
                    unit, dates = unit + word, dates | {part.args[0]}
                elif number_of(part) != usual:
                    return None
            if len(dates) == 1 and unit in _WHOLE_UNITS.split():
                return f"utc{unit}", dates.pop()
    return None


def ends_unit(start: Expr, end: Expr) -> bool:
    """Whether `end` is where the unit of time that begins at `start` is over."""
    if time_unit(start) is None:
        return False
    match start, end:
        case _, v.BinEnd():
            return end.value == start
        case _, Call(function="next_date", args=(floor, _)):
            return floor == start
        case Call(function="make_date"), Call(function="make_date"):
            finest = max(place for place, arg in enumerate(start.args) if number_of(arg) is None)
            return end.args == tuple(a + 1 if i == finest else a for i, a in enumerate(start.args))
    return False


def own_bin(bin: Expr) -> Json | bool | None:
    """Vega-Lite's last bin always takes in its upper end."""
    if not isinstance(bin, v.Bin) or bin.type != "number" or bin.closed != TRUE:
        return None
    if bin.step:
        return {"step": plain(step)} if (step := number_of(bin.step)) else None
    count = number_of(bin.count or DEFAULT_BINS)
    if not (bin.at_most and count):
        return None
    return count == number_of(DEFAULT_BINS) or {"maxbins": plain(count)}
