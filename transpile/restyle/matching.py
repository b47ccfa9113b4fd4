"""Which field takes which place: the most important takes the most effective that it can drive."""

import math
from collections.abc import Sequence
from functools import cache

from transpile.restyle.design import Slot
from transpile.restyle.fields import Field

_MOST = 10
_LAST_RESORT = 8
_MANY_CATEGORIES = 12
_SPLIT_MARKS = ("rect", "arc", "area", "line")


def rank(field: Field, slot: Slot) -> int | None:
    """How effective the slot is for this field, from 1; None if the field cannot drive it."""
    column = field.column
    if slot.is_amount:
        is_amount = field.quantitative and column.type == "number" and not column.is_time
        return slot.rank if is_amount else None
    if slot.is_along and not slot.is_binned:
        return slot.rank + (not (field.quantitative and field.is_key))
    if slot.linear and not field.quantitative:
        return _LAST_RESORT if slot.is_position and not slot.is_binned else None
    if slot.linear or not field.quantitative:
        return slot.rank
    # Measurements make poor categories: any linear channel serves them better.
    few = len(column.values) <= _MANY_CATEGORIES
    if not (few or column.is_key or slot.is_position) and _splits(slot):
        return None
    return slot.rank if column.is_key and (few or slot.rank == 1) else _LAST_RESORT


def _splits(slot: Slot) -> bool:
    """Whether each of its values makes a series, a slice or a part of a stack."""
    return slot.is_key and any(c.use.kind in _SPLIT_MARKS for c in slot.channels)


def _affinity(field: Field, slot: Slot) -> int:
    """Settles ties: linear channels for quantities, and times where the template runs along."""
    if not field.quantitative:
        return 1
    if field.is_key:
        return (2 + field.column.is_time if slot.is_along else 1) * (not slot.is_amount)
    return 3 if slot.is_binned else 2 * (slot.linear and not slot.is_along)


def match(fields: Sequence[Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """Before all else the most important fields are drawn, and then the positions are filled.

    A measurement stands in for a category only where no real one is left for it.
    """
    fields, slots = fields[: 2 * _MOST], slots[:_MOST]
    Merit = tuple[tuple[bool, ...], int, tuple[int, ...], int]

    @cache
    def best(first: int, taken: frozenset[int]) -> tuple[Merit, tuple[int | None, ...]]:
        if first == len(fields):
            return ((), 0, (), 0), ()
        field, options = fields[first], []
        for place, slot in enumerate(slots):
            if place not in taken and (effect := rank(field, slot)) is not None:
                (drawn, filled, ranks, liking), rest = best(first + 1, taken | {place})
                filled, liking = filled + slot.is_position, liking + _affinity(field, slot)
                poorly = effect == _LAST_RESORT and not field.is_key
                drawn = (False, *drawn, True) if poorly else (True, *drawn, False)
                options.append(((drawn, filled, (-effect, *ranks), liking), (place, *rest)))
        (drawn, filled, ranks, liking), rest = best(first + 1, taken)
        skipped = ((False, *drawn, False), filled, (0, *ranks), liking), (None, *rest)
        return max([*options, skipped], key=lambda option: option[0])

    places = best(0, frozenset())[1]
    return {slots[i]: field for field, i in zip(fields, places, strict=False) if i is not None}


def likeliest(fields: Sequence[Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """For fields in no order of importance: those most like the template's own."""
    fields, slots = fields[: 2 * _MOST], slots[:6]

    @cache
    def best(first: int, taken: frozenset[int]) -> tuple[float, tuple[int | None, ...]]:
        if first == len(slots):
            return 0, ()
        score, rest = best(first + 1, taken)
        options: list[tuple[float, tuple[int | None, ...]]] = [(score, (None, *rest))]
        likings = (
            (liking - place / 50 / (first + 1), place)
            for place, field in enumerate(fields)
            if place not in taken and (liking := _liking(field, slots[first], slots))
        )
        for liking, place in sorted(likings, reverse=True)[:4]:
            score, rest = best(first + 1, taken | {place})
            options.append((score + liking, (place, *rest)))
        return max(options, key=lambda option: option[0])

    places = best(0, frozenset())[1]
    return {slot: fields[i] for slot, i in zip(slots, places, strict=True) if i is not None}


def _liking(field: Field, slot: Slot, slots: Sequence[Slot]) -> float:
    """0 for a field that is better not drawn there."""
    column, effect = field.column, rank(field, slot)
    wants_key = slot.is_key and not slot.is_binned
    weighs_bins = slot.is_amount and slot.is_position and any(o.is_binned for o in slots)
    if effect is None or (weighs_bins and len(slots) == 2):
        return 0
    if slot.rank > 1 and field.is_key != wants_key:
        return 0
    if slot.rank > 1 and wants_key and len(column.values) > _MANY_CATEGORIES:
        return 1 if slot.shown_as == ["text"] else 0
    liking = 20 / slot.rank + 10 * slot.is_amount + 8 * (field.is_key == wants_key)
    liking += 3 * (column.is_time == slot.column.is_time) - 2 * (effect == _LAST_RESORT)
    if wants_key:
        liking -= min(2.5, abs(math.log(len(column.values) / max(len(slot.column.values), 1))))
    return liking


def reused(chosen: dict[Slot, Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """Slots that are left over repeat the most important field that suits them."""
    filled = dict(chosen)
    for slot in slots:
        fitting = [f for f in chosen.values() if (rank(f, slot) or _LAST_RESORT) < _LAST_RESORT]
        splits = not {"each", "dodge", "series"}.isdisjoint(slot.shown_as)
        if fitting and slot not in chosen and not slot.is_position and not splits:
            filled[slot] = fitting[0]
    return filled
