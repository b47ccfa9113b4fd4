"""The names by which `--fields` knows a template's slots, and the fields that it puts in them."""

from collections.abc import Sequence
from dataclasses import replace

from transpile.restyle import matching
from transpile.restyle.design import Showing, Slot
from transpile.restyle.fields import Field
from transpile.restyle.request import Request, check_places, place_name


def _part(showing: Showing) -> str:
    return getattr(showing.use.holders[-1], "name", None) or showing.use.kind


def slot_places(slots: Sequence[Slot]) -> dict[Slot, list[str]]:
    """A channel that several slots have goes by its mark, or failing that by the slot's column."""
    places: dict[Slot, list[str]] = {}
    for slot in slots:
        others = [showing for other in slots if other is not slot for showing in other.channels]
        found: dict[str, str] = {}
        for showing in slot.channels:
            channel = showing.use.channel
            rivals = {_part(rival) for rival in others if rival.use.channel == channel}
            part = slot.name if _part(showing) in rivals else _part(showing)
            found.setdefault(channel, place_name(part if rivals else None, channel))
        places[slot] = list(found.values())
    return places


def assign(request: Request, places: dict[Slot, list[str]]) -> dict[Slot, Field]:
    """Overrides first; the other fields share the slots that are left."""
    check_places(request, [place for some in places.values() for place in some])
    chosen: dict[Slot, Field] = {}
    for (part, channel), field in request.overrides.items():
        wanted = place_name(part, channel)
        named = [s for s in places if (wanted in places[s] if part else channel in s.shown_as)]
        slot = next((s for s in named if chosen.get(s, field).name == field.name), None)
        if slot is None:
            both = f"`{chosen[named[0]].name}` and `{field.name}`"
            shared = " and ".join(f"`{place}`" for place in places[named[0]])
            raise request.refusal(f"{shared} show one field in this template, not {both}")
        if matching.rank(field, slot) is None:
            if slot.linear or slot.is_amount:
                needs = "numbers that are no dates" if slot.is_amount else "a quantity"
                raise request.refusal(f"`{wanted}` needs {needs}, so it cannot show `{field.name}`")
            field = replace(field, quantitative=False)
        chosen[slot] = field
    taken = {field.name for field in chosen.values()}
    choose = matching.match if request.table.ranked else matching.likeliest
    rest = [field for field in request.table.fields if field.name not in taken]
    return chosen | choose(rest, [slot for slot in places if slot not in chosen])
