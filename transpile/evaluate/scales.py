"""Scales with their domains and ranges worked out: one object for each copy."""

import math
from bisect import bisect_right
from collections.abc import Callable, Sequence
from typing import Any

from transpile.core.numbers import round_half_up
from transpile.evaluate import ticks
from transpile.ir.scales import DAY, SLACK, Scale

_OF_NOTHING = {"number": (0.0, 1.0), "log": (1.0, 10.0), "date": (0.0, DAY)}


def extent(kind: str, cells: Sequence[float | None]) -> list[float]:
    """The ends of an Extent."""
    values = [cell for cell in cells if cell is not None and (kind != "log" or cell > 0)]
    low, high = (min(values), max(values)) if values else _OF_NOTHING[kind]
    if low != high:
        return [low, high]
    if kind == "log":
        return [low / 2, low * 2]
    if kind == "date":
        return [low - DAY, low + DAY]
    return [low - 1, low + 1] if low else [0.0, 1.0]


class BuiltScale:
    """Call it with a value. The result is `unknown`, by default None, where there is none.

    This class itself maps nothing: it stands for a copy that does not exist.
    """

    bandwidth = step = 0.0

    def __init__(
        self, definition: Scale, domain: list[Any], outputs: list[Any], unknown: Any
    ) -> None:
        self.definition = definition
        self.domain = domain
        self.range = outputs
        self.unknown = unknown

    def __call__(self, value: Any) -> Any:
        result = None if value is None else self._map(value)
        return self.unknown if result is None else result

    def _map(self, value: Any) -> Any:
        return None

    def ticks(self, count: float | None = None) -> list[Any]:
        return self.domain

    def fact(self, name: str) -> Any:
        """What a ScaleInfo stands for."""
        if name in ("start", "end"):
            return self.domain[0 if name == "start" else -1] if self.domain else None
        if name == "domain":
            return tuple(self.domain)
        return {"bandwidth": self.bandwidth, "step": self.step}.get(name, float(len(self.domain)))


class _Threshold(BuiltScale):
    def _map(self, value: float) -> Any:
        cuts = [cut for cut in self.domain if cut is not None][: len(self.range) - 1]
        return self.range[bisect_right(cuts, value)]


class _Ordinal(BuiltScale):
    def __init__(
        self, definition: Scale, domain: list[Any], outputs: list[Any], unknown: Any
    ) -> None:
        super().__init__(definition, list(dict.fromkeys(domain)), outputs, unknown)
        self._lookup = dict(zip(self.domain, self._outputs(), strict=False))

    def _outputs(self) -> list[Any]:
        return self.range * math.ceil(len(self.domain) / max(1, len(self.range)))

    def _map(self, value: str) -> Any:
        return self._lookup.get(value)


class _Band(_Ordinal):
    def _outputs(self) -> list[Any]:
        if None in self.range:
            return []
        inner, outer = min(1, self.definition.padding_inner), self.definition.padding_outer
        low, high = sorted((self.range[0], self.range[-1]))
        count = len(self.domain)
        self.step = (high - low) / max(1, count - inner + 2 * outer)
        self.bandwidth = self.step * (1 - inner)
        first = low + (high - low - self.step * (count - inner)) / 2
        starts = [first + self.step * i for i in range(count)]
        return starts[::-1] if self.range[-1] < self.range[0] else starts


class _Continuous(BuiltScale):
    def __init__(
        self, definition: Scale, domain: list[Any], outputs: list[Any], unknown: Any
    ) -> None:
        super().__init__(definition, domain, outputs, unknown)
        self._warp = _warp(definition)
        self._colours = isinstance(outputs[0], str)
        self._stops: list[float] = []
        self._ends: list[Any] = list(map(_channels, outputs)) if self._colours else outputs
        if None not in (*domain, *outputs) and (definition.kind != "log" or min(domain) > 0):
            self._stops = list(map(self._warp, domain))
            if self._stops[-1] < self._stops[0]:
                self._stops, self._ends = self._stops[::-1], self._ends[::-1]

    def _map(self, value: float) -> Any:
        if not self._stops:
            return None
        try:
            place = self._warp(value)
        except (ArithmeticError, ValueError):
            return None
        upper = bisect_right(self._stops, place, 1, len(self._stops) - 1)
        low, high = self._stops[upper - 1], self._stops[upper]
        share = (place - low) / (high - low) if high != low else 0.5
        if self._colours:
            share = min(1, max(0, share))
        if len(self._stops) != len(self._ends):  # Two stops, and the range evenly between them.
            pieces = len(self._ends) - 1
            upper = max(1, min(pieces, int(min(1, max(0, share)) * pieces) + 1))
            share = share * pieces - (upper - 1)
        first, second = self._ends[upper - 1], self._ends[min(upper, len(self._ends) - 1)]
        if self._colours:
            return _blend(first, second, share)
        result = first * (1 - share) + second * share
        return result if math.isfinite(result) else None

    def ticks(self, count: float | None = None) -> list[Any]:
        if None in self.domain:
            return []
        start, end = self.domain[0], self.domain[-1]
        kinds = {"log": ticks.log_ticks, "time": ticks.time_ticks}
        choose = kinds.get(self.definition.kind, ticks.linear_ticks)
        try:
            values = choose(min(start, end), max(start, end), 10 if count is None else count)
        except OverflowError:  # Dates beyond the calendar.
            return []
        return values[::-1] if end < start else values


def build_scale(
    definition: Scale, domain: list[Any], outputs: list[Any], unknown: Any, nice: float | None
) -> BuiltScale:
    if nice and definition.kind in ("linear", "pow", "symlog") and None not in domain:
        start, *middle, end = domain
        slack = abs(end - start) * SLACK * (nice >= 2)
        low, high = ticks.nice(min(start, end) + slack, max(start, end) - slack, nice)
        domain = [high, *middle, low] if end < start else [low, *middle, high]
    kinds = {"band": _Band, "ordinal": _Ordinal, "threshold": _Threshold}
    return kinds.get(definition.kind, _Continuous)(definition, domain, outputs, unknown)


def _warp(definition: Scale) -> Callable[[float], float]:
    if definition.kind == "log":
        return math.log
    if definition.kind == "symlog":
        return lambda value: math.copysign(math.log1p(abs(value)), value)
    if definition.kind == "pow":
        return lambda value: math.copysign(math.pow(abs(value), definition.exponent), value)
    return float


def _channels(colour: str) -> tuple[int, ...]:
    digits = colour[1:] if len(colour) > 5 else "".join(2 * digit for digit in colour[1:])
    return tuple(bytes.fromhex(digits.ljust(8, "f")))


def _blend(first: tuple[int, ...], second: tuple[int, ...], share: float) -> str:
    mixed = bytes(
        int(round_half_up(a + (b - a) * share)) for a, b in zip(first, second, strict=True)
    )
    return "#" + mixed.removesuffix(b"\xff").hex()
