"""Reads a column as dates: one order of day, month and year must serve all its cells."""

from collections.abc import Mapping

from transpile.core.classes import dataclass
from transpile.core.dates import make_date, moment
from transpile.core.patterns import regex
from transpile.data import dates
from transpile.data.month_names import in_english
from transpile.data.overrides import Override
from transpile.data.texts import Texts

Dates = dict[str, float | None]

_FISCAL = regex(r"\s*(\d{4})[-/](\d\d)\s*")
_COUNT = regex(r"\s*-?\d+(?:\.\d+)?\s*")
_STAMP = regex(r"\s*(?:19|20)\d\d(?:0[1-9]|1[0-2])(?:[0-2]\d|3[01])[0-2]\d(?:[0-5]\d){0,2}\s*")
_ALL_DIGITS = {"%Y%m%d": regex(r"\d{8}"), "%Y%m": regex(r"\d{6}")}
_MONTH_AND_NUMBER = regex(r"\s*[^\W\d_]{3,}\.?([- /])(0[1-9]|[12]\d|3[01])\s*")
_WORD = regex(r"[^\W\d_]{3}")
_FULL_YEAR = regex(r"\d{4}")
_DISTANT = make_date(2045, 1, 1)


@dataclass
class DateColumn:
    """After `read`, `format` is the one that generated code needs for cells like these."""

    texts: Texts
    format: str | None = None

    def read(self, override: Override | None = None, *, needed: bool) -> Dates:
        """Where dates are `needed`, what might be a number or a label is read too."""
        self.format = override.date_format if override else None
        if not self.format and needed:
            self.format = self.counted()
        if pattern := self.format:
            reading = {text: dates.read_formatted(text, pattern) for text in self.texts.values}
        else:
            reading = self._as_written(needed)
        if override and override.since:
            self.format = None  # It would put two-digit years in other centuries.
            return {text: _since(text, at, override.since) for text, at in reading.items()}
        self._doubt_century(reading, pattern)
        return reading

    def counted(self) -> str | None:
        """The format of seconds or milliseconds since 1970, told apart by their size."""
        counts = [text for text in self.texts.values if _COUNT.fullmatch(text)]
        if 2 * len(counts) <= len(self.texts.values) or all(map(_STAMP.fullmatch, counts)):
            return None
        sizes = [abs(float(text)) for text in counts]
        if 1e8 <= max(sizes) < 1e10:
            return "%s"
        # Seconds among milliseconds would all fall in January 1970.
        mixed = 1e9 < min(sizes) < 3e9 and all(size > 1e12 or size < 3e9 for size in sizes)
        return "%Q" if 1e10 <= max(sizes) < 1e13 and not mixed else None

    def are_fiscal_years(self) -> bool:
        """Whether each is a year and the next, as 2010-11 is."""
        matches = map(_FISCAL.fullmatch, self.texts.values or [""])
        return all(found and (int(found[1]) + 1) % 100 == int(found[2]) for found in matches)

    def doubt_fiscal_years(self, *, as_text: bool) -> None:
        """Says nothing where 2012-13 shows that they are no months."""
        values = self.texts.values
        months = [dates.read_iso(text) for text in values]
        if None not in months and (first := months[0]) is not None:
            readings = [("a fiscal year", "text"), (f"{moment(first):%B %Y}", 'date("%Y-%m")')]
            message = self.texts.choice(values[0], readings[:: 1 if as_text else -1], taken=True)
            self.texts.warn("ambiguous", message, values[0])

    def _as_written(self, needed: bool) -> Dates:
        values = self.texts.values
        spelt = {text: text for text in values}
        by_month = _read(spelt, False, needed)
        if any(at is None and _WORD.search(text) for text, at in by_month.items()):
            translated = _read(in_english(values), False, needed)
            if translated and _gaps(translated) < _gaps(by_month):
                return translated
        if needed and values:
            self._doubt_month_and_number(by_month)
            fitting = (f for f, digits in _ALL_DIGITS.items() if all(map(digits.fullmatch, values)))
            self.format = next(fitting, None)
        if all(text[:4].isdigit() for text in values):
            return by_month
        return self._in_best_order(by_month, _read(spelt, True, needed))

    def _in_best_order(self, by_month: Dates, by_day: Dates) -> Dates:
        orders = {"mdy": by_month, "dmy": by_day}
        if any(map(dates.read_year_first, self.texts.sample)):
            orders["ymd"] = {text: dates.read_year_first(text) for text in self.texts.values}
        fewest = min(map(_gaps, orders.values()))
        orders = {order: reading for order, reading in orders.items() if _gaps(reading) == fewest}
        best = next(iter(orders.values()))
        if "mdy" in orders and "dmy" in orders and (text := _differing(by_month, by_day)):
            raise self.texts.error("ambiguous", self._choice(text, orders, taken=False), text)
        text = _differing(best, orders["ymd"]) if "ymd" in orders else None
        if text and ("-" in text or not _fills_months(best, orders["ymd"])):
            both = {"dmy" if "dmy" in orders else "mdy": best, "ymd": orders["ymd"]}
            self.texts.warn("ambiguous", self._choice(text, both, taken=True), text)
        return best

    def _choice(self, text: str, orders: Mapping[str, Dates], *, taken: bool) -> str:
        readings = [
            (dates.write_iso(at, with_time=False), f'date("{dates.format_of(text, order)}")')
            for order, reading in orders.items()
            if (at := reading[text]) is not None
        ]
        return self.texts.choice(text, readings, taken=taken)

    def _doubt_month_and_number(self, reading: Dates) -> None:
        """A spreadsheet writes Mar-24 for a month, and also for a day."""
        text = next(iter(reading), "")
        if (at := reading.get(text)) is not None and all(map(_MONTH_AND_NUMBER.fullmatch, reading)):
            name = "%b" if len(text.strip()) == 6 else "%B"
            pattern = f"{name}{text.strip()[-3]}%y"
            if all(dates.read_formatted(cell, pattern) == reading[cell] for cell in reading):
                readings = [(f"{moment(at):%B %Y}", f'date("{pattern}")'), ("a day", "text")]
                self.texts.warn("ambiguous", self.texts.choice(text, readings, taken=True), text)

    def _doubt_century(self, reading: Dates, pattern: str | None) -> None:
        for text, at in reading.items():
            if at is not None and at >= _DISTANT and _has_short_year(text):
                given, year = f'"{pattern}", ' if pattern else "", moment(at).year
                readings = [
                    (f"a day in {year}", f"date({given}since: 1969)"),
                    (f"one in {year - 100}", f"date({given}since: 1930)"),
                ]
                self.texts.warn("ambiguous", self.texts.choice(text, readings, taken=True), text)
                return


def _read(spelt: Mapping[str, str], day_first: bool, needed: bool) -> Dates:
    return {text: dates.read_date(spelt[text], day_first, partial=needed) for text in spelt}


def _gaps(reading: Dates) -> int:
    return list(reading.values()).count(None)


def _differing(one: Dates, other: Dates) -> str | None:
    return next((t for t in one if one[t] != other[t] and None not in (one[t], other[t])), None)


def _fills_months(reading: Dates, year_first: Dates) -> bool:
    """Whether the rows fill a few months, where year first would scatter them over decades."""
    years = [
        {moment(at).year for at in found.values() if at is not None}
        for found in (reading, year_first)
    ]
    return len(years[1]) > max(20, len(years[0]))


def _has_short_year(text: str) -> bool:
    return not _FULL_YEAR.search(text) and not _COUNT.fullmatch(text)


def _since(text: str, at: float | None, first_year: int) -> float | None:
    if at is None or not _has_short_year(text):
        return at
    when = moment(at)
    year = first_year + (when.year - first_year) % 100
    time = at - make_date(when.year, when.month, when.day)
    return make_date(year, when.month, when.day) + time
