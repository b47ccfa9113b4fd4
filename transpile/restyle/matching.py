"""Which field takes which place: the most important takes the most effective that it can drive."""

from collections.abc import Sequence
from functools import cache

from transpile.restyle.design import Slot
from transpile.restyle.fields import Field

_MOST = 10
_LAST_RESORT = 8
_MANY_CATEGORIES = 12


def rank(field: Field, slot: Slot) -> int | None:
    """How effective the slot is for this field, from 1; None if the field cannot drive it."""
    column = field.column
    if slot.is_amount:
        return slot.rank if field.quantitative and column.type == "number" else None
    if slot.linear and not field.quantitative:
        return _LAST_RESORT if slot.is_position and not slot.is_binned else None
    if slot.linear or not field.quantitative:
        return slot.rank
    # Measurements make poor categories: any linear channel serves them better.
    few = len(column.values) <= _MANY_CATEGORIES
    return slot.rank if column.is_key and (few or slot.rank == 1) else _LAST_RESORT


def _affinity(field: Field, slot: Slot) -> int:
    """Settles ties: linear channels for quantities, and times where the template runs along."""
    if not field.quantitative:
        return 1
    if field.is_key:
        return (2 + field.column.is_time if slot.is_along else 1) * (not slot.is_amount)
    return 2 * (slot.linear and not slot.is_along)


def match(fields: Sequence[Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """Before all else the most important fields are drawn, and then the positions are filled."""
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
                options.append(
                    (((True, *drawn), filled, (-effect, *ranks), liking), (place, *rest))
                )
        (drawn, filled, ranks, liking), rest = best(first + 1, taken)
        skipped = ((False, *drawn), filled, (0, *ranks), liking), (None, *rest)
        return max([*options, skipped], key=lambda option: option[0])

    places = best(0, frozenset())[1]
    return {slots[i]: field for field, i in zip(fields, places, strict=False) if i is not None}


def likeliest(fields: Sequence[Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """For fields in no order of importance: each slot takes the first that suits it best."""
    chosen: dict[Slot, Field] = {}
    for slot in slots:
        free = [f for f in fields if f not in chosen.values() and rank(f, slot) is not None]
        if slot.is_amount and any(other.is_binned for other in chosen) and slot.is_position:
            continue  # A histogram counts rows unless it is told to weigh them.
        if not slot.is_position:
            free = [f for f in free if _suits(f, slot)]
        if free:
            chosen[slot] = max(free, key=lambda field: _liking(field, slot))
    return chosen


def _suits(field: Field, slot: Slot) -> bool:
    if slot.linear or slot.rank == 7:
        return not field.is_key or slot.rank == slot.channels[0].rank <= 2
    few = len(field.column.values) <= _MANY_CATEGORIES
    return field.is_key and (few or slot.rank == 1 or "text" in slot.shown_as)


def _liking(field: Field, slot: Slot) -> tuple[int, bool, bool]:
    fitting = field.is_key == (slot.is_key and not slot.is_binned)
    return -(rank(field, slot) or 0), fitting, field.column.is_time == slot.column.is_time


def reused(chosen: dict[Slot, Field], slots: Sequence[Slot]) -> dict[Slot, Field]:
    """Slots that are left over repeat the most important field that suits them."""
    filled = dict(chosen)
    for slot in slots:
        fitting = (f for f in chosen.values() if (rank(f, slot) or _LAST_RESORT) < _LAST_RESORT)
        splits = not {"each", "dodge", "series"}.isdisjoint(slot.shown_as)
        if slot not in chosen and not slot.is_position and not splits:
            if (field := next(fitting, None)) is not None:
                filled[slot] = field
    return filled
