"""Seeded values: plain draws, clouds of points, and the fields of shared sources."""

import math
from collections.abc import Sequence
from random import Random
from typing import TypeVar

from transpile.core.diagnostics import suggest
from transpile.frontends.documents import JsonPath
from transpile.frontends.revis import model as m
from transpile.frontends.revis.design import Design

T = TypeVar("T")


def draw(dice: Random, low: float, high: float) -> float:
    """A number as a person would write it: whole, unless the range is narrow."""
    value = round(low + dice.random() * (high - low), 0 if high - low >= 20 else 2)
    return max(low, min(high, value))


def spread(
    dice: Random, count: int, low: float, high: float, reach: Sequence[float]
) -> list[float]:
    """Draws that include the ends in `reach`, so that a scale over them covers the whole range."""
    values = [draw(dice, low, high) for _ in range(count)]
    if count > len(reach):
        ranked = sorted(range(count), key=values.__getitem__)
        for end in reach:
            values[ranked[-1 if end == high else 0]] = end
    return values


def shuffled(dice: Random, things: Sequence[T]) -> list[T]:
    """`Random.shuffle` may change between versions of Python, while `random()` may not."""
    return sorted(things, key=lambda _: dice.random())


def dealt(dice: Random, things: Sequence[T], count: int) -> list[T]:
    """Picks at random, but none twice before each has been picked."""
    rounds = math.ceil(count / len(things))
    return [thing for _ in range(rounds) for thing in shuffled(dice, things)][:count]


def cloud(generator: m.PositionGenerator, count: int, dice: Random) -> list[tuple[float, float]]:
    outliers = [
        (
            (point.get("x", 50), point.get("y", 50))
            if isinstance(point, dict)
            else (point[0], point[1])
        )
        for point in generator.outliers[:count]
    ]
    points = [_sample(generator, dice) for _ in range(count - len(outliers))]
    return [(_clamped(x), _clamped(y)) for x, y in (*points, *outliers)]


def _clamped(value: float) -> float:
    return round(max(0, min(100, value)), 2)


def _sample(generator: m.PositionGenerator, dice: Random) -> tuple[float, float]:
    left = dice.random() * (generator.background_weight + sum(c.weight for c in generator.clusters))
    for cluster in generator.clusters:
        if (left := left - cluster.weight) < 0:
            size, turn = math.sqrt(-2 * math.log(1 - dice.random())), math.tau * dice.random()
            across, link = size * math.cos(turn), cluster.correlation
            up = link * across + math.sqrt(1 - link**2) * size * math.sin(turn)
            x, y = cluster.spread if isinstance(cluster.spread, list) else [cluster.spread] * 2
            return cluster.center[0] + x * across, cluster.center[1] + y * up
    return 100 * dice.random(), 100 * dice.random()


def source_columns(name: str, asker: JsonPath, design: Design) -> dict[str, list[float]]:
    sources = design.document.data_sources or {}
    if name not in sources:
        raise design.places.refusal(asker, f"unknown data source `{name}`{suggest(name, sources)}")
    source = sources[name]
    lengths = [len(field.values or ()) for field in source.fields.values()]
    count = max(lengths, default=0) if source.count is None else source.count
    return {
        key: _field(field, count, ("data_sources", name, "fields", key), design)
        for key, field in source.fields.items()
    }


def _field(field: m.SourceField, count: int, path: JsonPath, design: Design) -> list[float]:
    values, rule, dice = field.values, field.generator, design.dice(*path)
    if values is not None and len(values) != count:
        message = f"there are {len(values)} values, but the source's `count` is {count}"
        raise design.places.refusal((*path, "values"), message)
    if values is not None and (design.stored or rule is None):
        return values
    if rule is not None and rule.type == "sequence":
        return [rule.start + index * rule.step for index in range(count)]
    if rule is not None and rule.type == "uniform":
        return [draw(dice, *sorted((rule.min, rule.max))) for _ in range(count)]
    if values is None or rule is None:
        raise design.places.refusal(
            path, "this field needs `values`, or a generator that makes them"
        )
    return [_clamped(value + rule.amount * (2 * dice.random() - 1)) for value in values]
