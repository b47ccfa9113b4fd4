"""Routines that choose ticks and write their labels."""

from collections.abc import Sequence
from typing import NamedTuple

from transpile.ir.routines.primitives import (
    Date,
    ceil,
    day,
    first_from,
    floor,
    format_date,
    format_number,
    hour,
    log10,
    make_date,
    millis,
    minute,
    month,
    second,
    text_width,
)

MINUTE = 60
HOUR = 3600
DAY = 86400
MONTH = 30 * DAY
YEAR = 365 * DAY
TIME_STEPS = (
    1,
    5,
    15,
    30,
    60,
    300,
    900,
    1800,
    HOUR,
    3 * HOUR,
    6 * HOUR,
    12 * HOUR,
    DAY,
    2 * DAY,
    7 * DAY,
    MONTH,
    3 * MONTH,
    YEAR,
)
DURATION_STEPS = (
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    300,
    600,
    900,
    1800,
    3600,
    7200,
    10800,
    21600,
    43200,
)


class TickPlan(NamedTuple):
    """No label is wider than those of `inner` and `outer`. `ends` are the axis's own."""

    inner: float
    outer: float
    ends: Sequence[float]


class DatePlan(NamedTuple):
    """`step` and `span` are seconds. A `wide` date has long names."""

    ticks: float
    step: float
    span: float
    wide: Date


def round_step(rough: float) -> float:
    """The nearest of 1, 2 and 5 times a power of ten."""
    power = 10.0 ** floor(log10(rough))
    error = rough / power
    return power * (10 if error >= 7.071 else 5 if error >= 3.162 else 2 if error >= 1.414 else 1)


def has_two_ticks(low: float, high: float, count: float) -> bool:
    """Whether asking for `count` ticks gives two at least."""
    step = round_step((high - low) / count)
    return floor(high / step + 1e-9) > ceil(low / step - 1e-9)


def count_ticks(domain: Sequence[float], wanted: float, room: float, least: float) -> float:
    """How many ticks to ask for: no more than have `room`, `least` apart, and two if possible."""
    low = min(domain[0], domain[-1])
    high = max(domain[0], domain[-1])
    most = max(1, (high - low) / max(least, 1e-14 * max(-low, high)))
    asked = max(1, min(wanted, most))
    fits = (high - low) / round_step((high - low) / asked) <= room
    count = asked if fits else max(1, min(asked, room / 1.42))
    more = count + 1 if has_two_ticks(low, high, count + 1) else count + 2.2
    return count if has_two_ticks(low, high, count) else min(more, most)


def widen(domain: Sequence[float], step: float) -> Sequence[float]:
    """The ends, moved out to multiples of a `step`, unless that would flatten the data."""
    low = step * floor(domain[0] / step + 1e-9)
    high = step * ceil(domain[-1] / step - 1e-9)
    return [low, high] if domain[-1] - domain[0] >= step / 10 else [domain[0], domain[-1]]


def plan_ticks(domain: Sequence[float], wanted: float, least: float, nice: bool) -> TickPlan:
    """The ticks with the longest labels, before an axis has a length."""
    first = min(domain[0], domain[-1])
    last = max(domain[0], domain[-1])
    ticks = max(1, min(wanted, (last - first) / max(least, 1e-14 * max(-first, last))))
    rough = round_step((last - first) / ticks)
    start = rough * floor(first / rough + 1e-9) if nice else first
    end = rough * ceil(last / rough - 1e-9) if nice else last
    step = round_step((end - start) / ticks)
    low = step * (floor(start / step + 1e-9) if nice else ceil(start / step))
    high = step * (ceil(end / step - 1e-9) if nice else floor(end / step))
    return TickPlan(
        inner=low + step if low < 0 and -10 * low > high else high - step,
        outer=low if low < 0 and -10 * low > high else high,
        ends=[low, high] if nice else [first, last],
    )


def plan_log_ticks(domain: Sequence[float]) -> TickPlan:
    """The ticks with the longest labels on a log or a symlog axis."""
    first = min(domain[0], domain[-1])
    last = max(domain[0], domain[-1])
    high = 10 ** floor(log10(max(last, -first)))
    low = 10 ** floor(log10(first)) if first > 0 else -min(high, 1e5) if first < 0 else 1
    small = low if low < 1 else min(high, 1e5)
    inner = plan_ticks(domain, 5, 0, False).inner if first > last / 3 else small
    return TickPlan(inner=inner, outer=high, ends=[first, last])


def compact_number(value: float, size: float) -> str:
    """In the unit that suits `size`: k, M, B or T."""
    unit = 1e12 if size >= 1e12 else 1e9 if size >= 1e9 else 1e6 if size >= 1e6 else 1e3
    letter = "T" if size >= 1e12 else "B" if size >= 1e9 else "M" if size >= 1e6 else "k"
    return format_number(value / unit, ".15~g") + letter


def power_of_ten(value: float) -> str:
    """As in 2e-6."""
    return format_number(value, ".12~e").replace("e+", "e").replace("e-", "e−")


def tick_label(value: float, domain: Sequence[float]) -> str:
    """A number, in the one notation that suits its whole axis."""
    reach = max(abs(domain[0]), abs(domain[-1]))
    large = reach >= 1e6 and abs(domain[-1] - domain[0]) > reach / 1000
    usual = compact_number(value, reach) if large else format_number(value, ",.15~g")
    return "0" if value == 0 else power_of_ten(value) if reach < 1e-3 or reach >= 1e15 else usual


def brief_label(value: float, domain: Sequence[float], limit: float) -> str:
    """For tight places, where thousands are shortened too if the axis reaches the `limit`."""
    reach = max(abs(domain[0]), abs(domain[-1]))
    brief = (
        value != 0 and reach >= limit and reach < 1e6 and abs(domain[-1] - domain[0]) > reach / 20
    )
    return compact_number(value, reach) if brief else tick_label(value, domain)


def tick_width(domain: Sequence[float], wanted: float, least: float, nice: bool) -> float:
    """Of an axis's widest label, in ems."""
    plan = plan_ticks(domain, wanted, least, nice)
    inner = text_width(tick_label(plan.inner, plan.ends))
    return max(inner, text_width(tick_label(plan.outer, plan.ends)))


def whole_step(value: float) -> float:
    """How far apart ticks have to be: 1 for a whole number, and 0 for another."""
    return 0 if value > floor(value) else 1


def last_digit(domain: Sequence[float], digits: float) -> float:
    """What the last of so many significant digits is worth, at the larger end."""
    return 10 ** (ceil(log10(max(abs(domain[0]), abs(domain[-1]), 1e-300))) - digits)


def log_label(value: float, domain: Sequence[float]) -> str:
    """A number on a log axis, in the one notation that suits all of it."""
    reach = max(abs(domain[0]), abs(domain[-1]))
    least = min(domain[0], domain[-1])
    large = reach >= 1e6 and abs(value) >= 1000
    usual = compact_number(value, abs(value)) if large else format_number(value, ",.15~g")
    return (
        power_of_ten(value)
        if value != 0 and (reach >= 1e15 or least > 0 and least < 1e-4)
        else usual
    )


def log_width(domain: Sequence[float]) -> float:
    """Of a log axis's widest label, in ems."""
    plan = plan_log_ticks(domain)
    return max(text_width(log_label(plan.inner, domain)), text_width(log_label(plan.outer, domain)))


def has_log_label(value: float, domain: Sequence[float], room: float) -> bool:
    """With `room` for so many labels: all, or 1, 2 and 5, or 1 and 3, or powers of ten."""
    decades = abs(log10(domain[-1] / domain[0]))
    power = floor(log10(value) + 1e-9)
    digit = floor(value / 10**power * 100 + 0.5) / 100
    some = (
        digit == 2 or digit == 5 if room >= decades / 0.3 else digit == 3 and room >= decades / 0.47
    )
    every = 1 if decades >= floor(room) else ceil(decades / room)
    return room >= decades / 0.045 or decades < 0.35 or some or digit == 1 and power % every == 0


def symlog_ticks(domain: Sequence[float], room: float) -> Sequence[float]:
    """Zero and powers of ten, or even steps if the domain is too short. Some lie outside it."""
    low = min(domain[0], domain[-1])
    high = max(domain[0], domain[-1])
    start = log10(1 + abs(low))
    end = log10(1 + abs(high))
    decades = start + end if low * high < 0 else abs(end - start)
    a = 10 ** ceil(max(decades / max(room, 1), floor(max(start, end)) / 6, 0.1))
    step = round_step((high - low) / max(3.2, min(room / 4, 4)))
    b = step * ceil(low / step)
    even = [b, b + step, b + 2 * step, b + 3 * step, b + 4 * step, b + 5 * step]
    return (
        even
        if decades < 2.05
        else [-(a**6), -(a**5), -(a**4), -(a**3), -(a**2), -a, 0, a, a**2, a**3, a**4, a**5, a**6]
    )


def duration_ticks(domain: Sequence[float], count: float) -> Sequence[float]:
    """Round milliseconds, at most `count` steps to the domain. Some lie outside it."""
    low = min(domain[0], domain[-1])
    rough = abs(domain[-1] - domain[0]) / 1000 / max(3, min(count, 10))
    unit = HOUR if rough > 1 else 1
    steps = DURATION_STEPS
    decimal = max(0.001, unit * round_step(1.6 * rough / unit))
    step = 1000 * (first_from(steps, rough) if rough > 1 and rough <= 12 * HOUR else decimal)
    a = step * ceil(low / step)
    b = a + 5 * step
    return [
        a,
        a + step,
        a + 2 * step,
        a + 3 * step,
        a + 4 * step,
        b,
        b + step,
        b + 2 * step,
        b + 3 * step,
        b + 4 * step,
        b + 5 * step,
    ]


def seconds_in(unit: str) -> float:
    """From a second to a year."""
    clock = HOUR if unit == "hour" else MINUTE if unit == "minute" else 1
    days = 7 * DAY if unit == "week" else DAY if unit == "day" else clock
    months = 3 * MONTH if unit == "quarter" else MONTH if unit == "month" else days
    return YEAR if unit == "year" else months


def date_step(date: Date) -> float:
    """The seconds of the largest unit, from hour to year, that begins at a date."""
    days = DAY if day(date) > 1 else MONTH if month(date) > 1 else YEAR
    return 0 if minute(date) + second(date) > 0 else HOUR if hour(date) > 0 else days


def plan_dates(domain: Sequence[Date], wanted: float, least: float) -> DatePlan:
    """Ticks at least `least` seconds apart, and two of them if possible."""
    span = max(abs(millis(domain[-1]) - millis(domain[0])) / 1000, 0.001)
    rough = span / max(wanted, 2)
    steps = TIME_STEPS
    near = first_from(steps, max(least, rough / 1.7))
    listed = near if near <= span / 2 else first_from(steps, max(least, span / 9))
    years = YEAR * round_step(min(rough, span / 3.2) / YEAR)
    calendar = max(years, listed) if listed >= YEAR else listed
    step = calendar if rough >= 1 or least >= 1 and span >= 1 else max(round_step(rough), 0.001)
    return DatePlan(ticks=span / step, step=step, span=span, wide=make_date(2000, 9, 27))


def wide_tick(plan: DatePlan) -> Date:
    """A date that could be a tick, and has long names."""
    month = 1 if plan.step >= YEAR else 10 if plan.step >= 3 * MONTH else 9
    return make_date(2000, month, 1) if plan.step >= MONTH else plan.wide


def date_label(date: Date, plan: DatePlan) -> str:
    """As much of a date as tells the ticks of its axis apart."""
    clock = "%H:%M" if plan.step >= MINUTE else "%H:%M:%S" if plan.step >= 1 else "%M:%S.%L"
    time = clock if plan.span < DAY else "%b %-d " + clock
    dated = "%b %-d" if plan.span < YEAR else "%b %-d, %Y"
    calendar = "%Y" if plan.step >= YEAR else "%b %Y" if plan.step >= MONTH else dated
    return format_date(date, calendar if plan.step >= DAY else time)


def has_date_label(date: Date, plan: DatePlan, room: float) -> bool:
    """With `room` for so many labels, some ticks may have to go without."""
    every = max(1, min(ceil(plan.ticks / room), floor(plan.ticks / 2)))
    mean = plan.step * (1.00066 if plan.step >= YEAR else 1.01456 if plan.step >= MONTH else 1)
    return floor(millis(date) / 1000 / mean + 0.25) % every == 0


def from_days(days: float) -> float:
    """In milliseconds."""
    return days * DAY * 1000
