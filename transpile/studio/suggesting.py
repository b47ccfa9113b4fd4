"""Chooses a few charts that fit a table, and writes their specs."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, pairwise, product

from transpile.data.texts import MISSING
from transpile.restyle.columns import Column, label
from transpile.spec.spelling import spell_name, spell_text

_COLOURS = 8
_BARS = 20
_LONGEST_LABEL = 45
_MOST_DOTS = 10_000
_MOST_STEPS = 600
_YEAR_MS = 365.25 * 86_400_000
_CODES = re.compile(
    r"\b(id|code|zip|plz|postcode|phone|no|nr|key|cluster|lat|lon|lng|latitude|longitude)\b"
    r"|^(index|column \d+)$"
)
_AMOUNTS = re.compile(
    r"\b(amount|costs?|count|deaths|profit|quantity|qty|revenue|sales|sold|spend|total|units"
    r"|visitors|umsatz|menge|anzahl|betrag)\b"
)
_RATES = re.compile(r"%|\b(average|avg|mean|per|percent|price|rate|share)\b")
_STEPS = re.compile(r"\b(age|day|hour|month|quarter|week|weekday|monat|quartal|tag)\b")


@dataclass(frozen=True)
class Suggestion:
    """`steps` follow the table's source, and `body` is the lines of the chart after that."""

    kind: str
    title: str
    steps: Sequence[str]
    body: Sequence[str]

    def text(self, table: str) -> str:
        """`table` is the `data` line."""
        lines = [" | ".join([table, *self.steps]), "", *self.body]
        return f"chart {spell_text(self.title)} {{\n" + "\n".join(lines) + "\n}\n"


def suggestions(columns: Sequence[Column]) -> list[list[Suggestion]]:
    """For each kind of chart that fits, its candidates. The best kinds and candidates are first."""
    table = _Table(columns)
    kinds = (table.lines, table.side_by_side, table.bars, table.crossings, table.places)
    others = (table.scatters, table.histograms, table.counts)
    found = [candidates for kind in (*kinds, *others) if (candidates := list(kind()))]
    spares = (table.shares, table.dots, table.areas) if len(found) < 4 else ()
    return found + [candidates for kind in spares if (candidates := list(kind()))]


def _words(column: Column) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column.name)
    return spaced.lower()


def _name(column: Column) -> str:
    return spell_name(column.name)


def _inline(column: Column) -> str:
    """Its name within a sentence. A capital of its own stays, as German nouns need theirs."""
    words = label(column.name)
    return words[0].lower() + words[1:] if column.name[0].islower() else words


def _rows(*columns: Column) -> list[tuple[object, ...]]:
    return [row for row in zip(*(c.cells for c in columns), strict=True) if None not in row]


def _repeats(*keys: Column) -> bool:
    rows = _rows(*keys)
    return len(set(rows)) < len(rows)


def _filled(*columns: Column) -> list[str]:
    gappy = [column for column in columns if len(column.present) < len(column.cells)]
    tests = " and ".join(f"not missing({_name(column)})" for column in gappy)
    return [f"where({tests})"] if gappy else []


def _titled(guide: str, channel: str, title: str) -> str:
    return f"{guide} {channel} {{ title: {spell_text(title)} }}"


def _adds_up(measure: Column) -> bool:
    return bool(_AMOUNTS.search(_words(measure))) and not _RATES.search(_words(measure))


def _amount(measure: Column, combined: bool) -> tuple[str, str]:
    """The expression and its title. A mean is never false, so only plain amounts are summed."""
    if not combined:
        return _name(measure), label(measure.name)
    if _adds_up(measure):
        is_named = _words(measure).startswith("total")
        return f"sum({_name(measure)})", (
            label(measure.name) if is_named else f"Total {_inline(measure)}"
        )
    return f"mean({_name(measure)})", f"Mean {_inline(measure)}"


def _has_own_order(column: Column) -> bool:
    """As months, years and sizes have, which sorting by value would scramble."""
    is_numbered = all(re.match(r"\W*Q?\d", str(value)) for value in column.values)
    return column.is_ordered or is_numbered or bool(_STEPS.search(_words(column)))


class _Table:
    """The columns by what they can do. Few of each are tried, so that a wide table is quick."""

    def __init__(self, columns: Sequence[Column]) -> None:
        self.size = len(columns[0].cells) if columns else 0
        usable = [c for c in columns if c.type != "list" and len(c.values) > 1]
        usable.sort(key=lambda column: 2 * len(column.present) < self.size)
        self.usable = usable
        times = [c for c in usable if c.is_time and len(c.values) > 2 and not _is_bunched(c)]
        self.times = sorted(times, key=lambda column: column.type != "date")[:1]
        numbers = [c for c in usable if c.type == "number" and not c.is_time]
        numbers = [c for c in numbers if not _CODES.search(_words(c))]
        steps = [c for c in numbers if c.is_key and _STEPS.search(_words(c))]
        measures = (
            column for column in numbers if column not in steps and not self._is_flag(column)
        )
        self.measures = sorted(measures, key=self._dullness)[:4]
        texts = [c for c in usable if not c.is_ordered]
        texts = [c for c in texts if max(len(str(v)) for v in c.values) <= _LONGEST_LABEL]
        years = [c for c in usable if c.is_time and c.type == "number"]
        brief = [c for c in (*steps, *years) if len(c.values) <= _BARS]
        self.categories = sorted([*texts, *brief], key=self._awkwardness)[:5]
        self.groups = [c for c in texts if len(c.values) <= _COLOURS and _repeats(c)][:3]

    def _is_flag(self, number: Column) -> bool:
        return len(number.values) == 2 and self.size > 12

    def _is_grade(self, number: Column) -> bool:
        return len(number.values) <= min(12, self.size / 3)

    def _dullness(self, measure: Column) -> tuple[bool, ...]:
        is_sparse, is_amount = 2 * len(measure.present) < self.size, _adds_up(measure)
        return is_sparse, self._is_grade(measure), not is_amount, _crowding(measure) > 0.6

    def _awkwardness(self, category: Column) -> tuple[bool, ...]:
        has_blanks = any(str(value).lower() in MISSING for value in category.values)
        return category in self.times, len(category.values) > _BARS, has_blanks

    def _legend(self, channel: str, group: Column | None) -> tuple[str, list[str]]:
        if not group:
            return "", []
        return f"; {channel} ~ {_name(group)}", [_titled("legend", channel, label(group.name))]

    def lines(self) -> Iterator[Suggestion]:
        for time, measure in product(self.times, self.measures):
            # A series has a row at most times; a kind of weather, which comes and goes, is none.
            series = (g for g in self.groups if len(set(_rows(time, g))) >= 0.6 * _pairs(time, g))
            group = next(series, None) if _repeats(time) else None
            keys = [time, group] if group else [time]
            x, unit = _coarser(time)
            combined = bool(unit) or _repeats(*keys)
            y, amount = _amount(measure, combined)
            stroke, legend = self._legend("stroke", group)
            body = [
                _titled("axis", "x", label(time.name)),
                _titled("axis", "y", amount),
                *legend,
                f"line {{ x ~ {x}; y ~ {y}{stroke} }}",
            ]
            title = f"{amount} by {unit or _inline(time)}"
            # A line must not run through a time that has no value.
            yield Suggestion("Line", title, _filled(*keys, *[measure] * combined), body)

    def areas(self) -> Iterator[Suggestion]:
        for line in self.lines():
            if "stroke ~" not in (mark := line.body[-1]):
                body = [*line.body[:-1], "area" + mark.removeprefix("line")]
                yield Suggestion("Area", line.title, line.steps, body)

    def side_by_side(self) -> Iterator[Suggestion]:
        """Columns of one size, with a row for each name, are the series of a wide table."""
        sizes = [measure.magnitude for measure in self.measures]
        if len(sizes) < 2 or max(sizes) > 3 * min(sizes) or self.size * len(sizes) > 40:
            return
        series = sorted(self.measures, key=self.usable.index)
        for key in (c for c in self.categories if len(c.values) == self.size):
            fold = f'fold([{", ".join(map(_name, series))}], key: "Series", value: "Value")'
            mark = f"rect {{ x ~ {_band(key)}; y ~ Value; dodge: Series; fill ~ Series }}"
            names = ", ".join([label(series[0].name), *map(_inline, series[1:-1])])
            title = f"{names} and {_inline(series[-1])} by {_inline(key)}"
            body = [_titled("axis", "x", label(key.name)), "legend fill { title: none }", mark]
            yield Suggestion("Grouped bars", title, [fold], body)

    def dots(self) -> Iterator[Suggestion]:
        for bars in self.bars():
            mark = "circle" + bars.body[-1].removeprefix("rect").removesuffix(" }") + "; r: 6 }"
            yield Suggestion("Dots", bars.title, bars.steps, [*bars.body[:-1], mark])

    def shares(self) -> Iterator[Suggestion]:
        for measure, part in product(self.measures, self.categories):
            is_few = len(part.values) <= 6 and not part.is_ordered
            if is_few and _adds_up(measure) and measure.extent[0] >= 0:
                mark = f"arc {{ angle ~ sum({_name(measure)}); fill ~ {_name(part)} }}"
                body = ["coord: polar", _titled("legend", "fill", label(part.name)), mark]
                title = f"Share of {_inline(measure)} by {_inline(part)}"
                yield Suggestion("Pie", title, _filled(part, measure), body)

    def places(self) -> Iterator[Suggestion]:
        numbers = {_words(c): c for c in self.usable if c.type == "number"}
        x = next((numbers[word] for word in ("longitude", "lon", "lng") if word in numbers), None)
        y = next((numbers[word] for word in ("latitude", "lat") if word in numbers), None)
        if x and y and self.size <= _MOST_DOTS:
            yield self._scatter(x, y)

    def bars(self) -> Iterator[Suggestion]:
        for measure, category in product(self.measures, self.categories):
            yield _bars("Bars", category, *_amount(measure, _repeats(category)), measure)

    def counts(self) -> Iterator[Suggestion]:
        for category in self.categories:
            tallies = Counter(category.present).values()
            is_telling = len(set(tallies)) > 1 and max(tallies) < 0.95 * self.size
            if is_telling and (2 * len(tallies) <= self.size or self.size < 100):
                yield _bars("Counts", category, "count()", "Number of rows")

    def crossings(self) -> Iterator[Suggestion]:
        brief = [column for column in self.categories if len(column.values) <= _BARS]
        measure = next(iter(self.measures), None)
        for pair in combinations(brief, 2):
            few, many = sorted(pair, key=lambda column: len(column.values))
            if len(set(_rows(*pair))) < max(0.6 * _pairs(*pair), len(many.values) + 1):
                continue
            value, amount = ("count()", "Number of rows")
            if measure:
                value, amount = _amount(measure, _repeats(*pair))
            steps = _filled(*pair, *filter(None, [measure]))
            title = f"{amount} by {_inline(many)} and {_inline(few)}"
            if len(few.values) <= 4 and _pairs(*pair) <= 40:
                fill = f"fill ~ {_name(few)}" + " { type: ordinal }" * few.is_ordered
                body = [
                    _titled("axis", "x", label(many.name)),
                    _titled("axis", "y", amount),
                    _titled("legend", "fill", label(few.name)),
                    f"rect {{ x ~ {_band(many)}; y ~ {value}; dodge: {_name(few)}; {fill} }}",
                ]
                yield Suggestion("Grouped bars", title, steps, body)
            else:
                body = [
                    _titled("axis", "x", label(few.name)),
                    _titled("axis", "y", label(many.name)),
                    _titled("legend", "fill", amount),
                    f"rect {{ x ~ {_band(few)}; y ~ {_band(many)}; fill ~ {value} }}",
                ]
                yield Suggestion("Heatmap", title, steps, body)

    def scatters(self) -> Iterator[Suggestion]:
        for y, x in combinations(self.measures, 2):
            if 6 <= len(_rows(x, y)) <= _MOST_DOTS and not any(map(self._is_grade, (x, y))):
                yield self._scatter(x, y)

    def _scatter(self, x: Column, y: Column) -> Suggestion:
        group = next((g for g in self.groups if len(g.present) == self.size), None)
        fill, legend = self._legend("fill", group)
        look = "r: 4; opacity: 0.8" if self.size < 300 else "r: 2.5; opacity: 0.6"
        body = [
            _titled("axis", "x", label(x.name)),
            _titled("axis", "y", label(y.name)),
            *legend,
            f"circle {{ x ~ {_name(x)}; y ~ {_name(y)}{fill}; {look} }}",
        ]
        title = f"{label(y.name)} against {_inline(x)}"
        return Suggestion("Scatter plot", title, _filled(x, y), body)

    def histograms(self) -> Iterator[Suggestion]:
        for measure in self.measures:
            if len(measure.present) >= 20 and len(measure.values) >= 8 and _crowding(measure) < 0.7:
                body = [
                    _titled("axis", "x", label(measure.name)),
                    _titled("axis", "y", "Number of rows"),
                    f"rect {{ x ~ bin({_name(measure)}, count: {min(20, self.size // 4)}); "
                    "y ~ count() }",
                ]
                title = f"Distribution of {_inline(measure)}"
                yield Suggestion("Histogram", title, _filled(measure), body)


def _crowding(measure: Column) -> float:
    """The share of its rows that would fall in the first of twenty bins."""
    low, high = measure.extent
    return sum(cell < low + (high - low) / 20 for cell in measure.present) / len(measure.present)


def _is_bunched(time: Column) -> bool:
    """Whether many of its steps would be too short to see."""
    gaps = sorted(b - a for a, b in pairwise(sorted(time.values)))
    return bool(len(gaps) < 100 and gaps[len(gaps) // 3] < sum(gaps) / 250)


def _pairs(one: Column, other: Column) -> int:
    return len(one.values) * len(other.values)


def _band(column: Column) -> str:
    return _name(column) + " { type: band }" * column.is_ordered


def _coarser(time: Column) -> tuple[str, str]:
    """The position of a time, and the unit that it is rounded to if there are too many to draw."""
    name, years = _name(time), (time.extent[1] - time.extent[0]) / _YEAR_MS
    if time.type != "date":
        return name, ""
    if len(time.values) <= _MOST_STEPS or years < 0.03:
        return name, ""
    unit = "year" if years > 40 else "month" if years > 1.5 else "day"
    parts = ["year", "month", "day"][: ["year", "month", "day"].index(unit) + 1]
    arguments = [*(f"{part}({name})" for part in parts), "1", "1"][:3]
    return f"date({', '.join(arguments)})", unit


def _bars(kind: str, category: Column, value: str, amount: str, *read: Column) -> Suggestion:
    """Upright in the categories' own order, or else lying and ranked, with only the top of many."""
    steps, title = _filled(category, *read), f"{amount} by {_inline(category)}"
    name, count = _name(category), len({row[0] for row in _rows(category, *read)})
    if _has_own_order(category) and count <= _BARS:
        along, across = "x", "y"
        mark = f"rect {{ x ~ {_band(category)}; y ~ {value} }}"
    else:
        along, across = "y", "x"
        if not read or value != _name(read[0]):
            made = spell_name(amount if amount != category.name else f"{amount} value")
            steps, value = [*steps, f"group({name}, {made}: {value})"], made
        steps.append(f"sort(-{value})")
        if count > _BARS:
            steps, title = [*steps, "top(15)"], f"{title}: the top 15 of {count:,}"
        mark = f"rect {{ y ~ {name}; x ~ {value} }}"
    axes = [_titled("axis", along, label(category.name)), _titled("axis", across, amount)]
    return Suggestion(kind, title, steps, [*axes, mark])
