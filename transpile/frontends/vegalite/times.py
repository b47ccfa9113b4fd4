"""Time units, and dates written as objects. All times are UTC."""

import re
from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.frontends import terms as t
from transpile.frontends.vegalite.parts import JsonNode
from transpile.spec import build as b
from transpile.spec import tree as s

_PARTS = "year quarter month week dayofyear day date hours minutes milliseconds seconds"
_UNIT = re.compile(f"(binned)?(?:utc)?((?:{_PARTS.replace(' ', '|')})+)")
_DAY = 86_400_000
_CLOCK = {"hours": 3_600_000, "minutes": 60_000, "seconds": 1000, "milliseconds": 1}
# A leap year that began on a Sunday, so it holds every date and the weekdays in order.
_ANY_YEAR = 2012
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DAYS = ("sun", "mon", "tue", "wed", "thu", "fri", "sat")
_CALENDAR_BINS = {
    **{"year": "year", "yearquarter": "quarter", "yearmonth": "month", "yearweek": "week"},
    **{"yearquartermonth": "month", "yearmonthdate": "day", "yearmonthdatehours": "hour"},
    **{"yearmonthdatehoursminutes": "minute", "yearmonthdatehoursminutesseconds": "second"},
}
_FORMATS = {
    **{"year": "%Y", "quarter": "Q%q", "month": "%b", "week": "W%U", "day": "%a", "date": "%d"},
    **{"dayofyear": "%j", "hours": "%H:00", "minutes": "00:%M", "seconds": ":%S"},
    **{"milliseconds": ".%L", "year month": "%b %Y", "year month date": "%b %d, %Y"},
    **{"hours minutes": "%H:%M", "hours minutes seconds": "%H:%M:%S", "minutes seconds": "%M:%S"},
}


@dataclass(frozen=True)
class TimeUnit:
    """`binned` values are floored already."""

    parts: tuple[str, ...]
    step: int = 1
    binned: bool = False

    @property
    def name(self) -> str:
        return "".join(self.parts)

    def start(self, date: s.Expr) -> s.Expr:
        if self.name in _CALENDAR_BINS and self.step == 1:
            return b.call("bin", date, step=b.name(_CALENDAR_BINS[self.name]))
        return self._assembled(date, 0)

    def end(self, date: s.Expr) -> s.Expr:
        if self.name in _CALENDAR_BINS and self.step == 1:
            return b.call("bin_end", date, step=b.name(_CALENDAR_BINS[self.name]))
        return self._assembled(date, self.step)

    def _assembled(self, date: s.Expr, later: int) -> s.Expr:
        values = {part: part_of(date, part) for part in self.parts}
        last = self.parts[-1]
        if self.step > 1:
            first = 1 if last in ("date", "week", "dayofyear") else 0
            steps = b.call("floor", b.over(b.minus(values[last], first), self.step))
            values[last] = b.plus(b.times(steps, self.step), first)
        values[last] = _next(values[last]) if later == 1 else b.plus(values[last], later)
        return assembled(values)

    @property
    def format(self) -> str:
        parts, patterns = list(self.parts), []
        while parts:
            count = max(n for n in (1, 2, 3) if " ".join(parts[:n]) in _FORMATS)
            patterns.append(_FORMATS[" ".join(parts[:count])])
            del parts[:count]
        return " ".join(patterns)

    def moment(self, part: JsonNode) -> s.Expr | None:
        """A bare value of a single unit, such as "Jan" or 2006, as a date."""
        is_name = part.is_text and part.value[:3].lower() in (*_MONTHS, *_DAYS)
        is_count = isinstance(part.value, int | float) and abs(part.value) < 10_000
        if len(self.parts) > 1 or not (is_count or (is_name and part.value.isalpha())):
            return None
        return date_time(part.made({self.parts[0]: part}))


def read_time_unit(part: JsonNode) -> TimeUnit | None:
    if not part:
        return None
    word = part if part.is_text else part.need("unit")
    if (found := _UNIT.fullmatch(word.text())) is None:
        raise word.refusal(f"`{word.text()}` is not a time unit")
    parts = tuple(re.findall(_PARTS.replace(" ", "|"), found[2]))
    if part.is_text:
        return TimeUnit(parts, binned=bool(found[1]))
    part.skip("utc")
    return TimeUnit(parts, max(1, int(part["step"].number(1))), part["binned"].flag(bool(found[1])))


def part_of(date: s.Expr, part: str) -> s.Expr:
    """As JavaScript counts: months and quarters from 0."""
    if part in ("month", "quarter"):
        month = b.minus(b.call("month", date), 1)
        return month if part == "month" else b.call("floor", b.over(month, 3))
    if part in ("dayofyear", "week"):
        since = b.binary("-", date, b.call("date", b.call("year", date), 1, 1))
        day = b.plus(b.call("floor", b.over(since, _DAY)), 1)
        week = b.call("floor", b.over(b.plus(b.minus(day, b.call("weekday", date)), 6), 7))
        return day if part == "dayofyear" else week
    if part == "milliseconds":
        return b.call("mod", b.call("number", date), 1000)
    return b.call({"date": "day", "day": "weekday"}.get(part, part.removesuffix("s")), date)


def _next(count: s.Expr) -> s.Expr:
    """One more, written so that `month(a) - 1` comes back as `month(a)`."""
    if isinstance(count, s.Binary) and count.operator == "-" and b.constant(count.right) == 1:
        return count.left
    return b.plus(count, 1)


def assembled(parts: Mapping[str, b.Value]) -> s.Expr:
    """A date from its parts, counted as by `part_of`."""
    year = parts.get("year", _ANY_YEAR)
    month = _next(b.lift(parts.get("month", b.times(parts.get("quarter", 0), 3))))
    day = parts.get("date", parts.get("dayofyear", 1))
    if "week" in parts or "day" in parts:
        opening = b.call("weekday", b.call("date", year, 1, 1)) if "year" in parts else 0
        back = 6 if opening == 0 else b.call("mod", b.plus(opening, 6), 7)
        day = b.minus(b.plus(b.times(parts.get("week", 1), 7), parts.get("day", 0)), back)
    date: s.Expr = b.call("date", year, month, day)
    for name, length in _CLOCK.items():
        date = b.plus(date, b.times(parts.get(name, 0), length))
    return date


def date_time(part: JsonNode) -> s.Expr:
    part.skip("utc")
    values: dict[str, float] = {}
    for name in ("year", "quarter", "month", "date", "day", *_CLOCK):
        given, names = part[name], {"month": _MONTHS, "day": _DAYS}.get(name, ())
        if given.is_text and given.value[:3].lower() in names:
            values[name] = names.index(given.value[:3].lower())
        elif given:
            count = float(given.value) if given.is_text and given.value.isdecimal() else None
            count = given.number() if count is None else count
            values[name] = count % 7 if name == "day" else count - (name in ("month", "quarter"))
    if not values:
        raise part.expected("a value or a date")
    return assembled(values)


def date_of(term: t.Term, part: JsonNode, unit: TimeUnit | None) -> s.Expr:
    """A value that is compared with a field of dates."""
    moment = unit.moment(part) if unit and not unit.binned else None
    return moment or t.as_date(term)
