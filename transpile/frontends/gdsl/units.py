"""Walks the units of a document: basic containers, repeaters and compositors."""

import math
import re
from dataclasses import replace

from transpile.core.diagnostics import error, suggest
from transpile.frontends.gdsl import arrangements, flow
from transpile.frontends.gdsl.attributes import SCALES, Attributes, snake_case
from transpile.frontends.gdsl.elements import convert_element, pivot_steps, scaling
from transpile.frontends.gdsl.expressions import as_size, number_in
from transpile.frontends.gdsl.flow import Datum, Level
from transpile.frontends.gdsl.model import Unit
from transpile.frontends.gdsl.place import Place
from transpile.frontends.gdsl.placing import Piece, Step
from transpile.frontends.gdsl.relations import Child, related
from transpile.frontends.terms import Term, literal
from transpile.ir.names import identifier, plural
from transpile.spec import build as b
from transpile.spec import tree as s

MAX_INSTANCES = 100_000
_MADE_UP_ID = re.compile(r"\(.*\)|DSL_.*|(Vector|Group|Frame|Rectangle|Ellipse)[\s\d_]*|[\W\d]*")
_WORDS_IN_A_NAME = 3


def convert_unit(unit: Unit, place: Place, slot: int | None = None) -> Child:
    """`slot` is the unit's position in a compositor."""
    for key in unit.model_extra or ():
        hint = suggest(key, Unit.model_fields, listed=0)
        place.at(key).warn(f"`{key}` is no key of a unit, so it is left out{hint}")
    place, piece = replace(place, name=place.conversion.names.fresh(_name(unit, place))), None
    with place.conversion.places.report.recover():
        if unit.kind == "repeat":
            piece = _repeater(unit, place, slot)
        else:
            piece = _basic(unit, place) if unit.kind == "single" else _compositor(unit, place)
    if piece is not None:
        block = replace(piece.block, name=place.name, label=unit.id)
        piece = replace(piece, block=b.described(block, unit.description))
    return Child(unit, place, piece)


def _name(unit: Unit, place: Place) -> str:
    noun = _noun(unit)
    if _own_noun(unit) or unit.kind == "single":
        return noun
    if unit.kind == "combine":
        return noun if "units" in place.path else "drawing"
    shape = "ring" if arrangements.coordinates_of(unit.source) == "polar" else "row"
    return f"{noun}_{shape}" if plural(noun) == noun else plural(noun)


def _own_noun(unit: Unit) -> str:
    """The id, unless an editor made it up; then a short description."""
    if not _MADE_UP_ID.fullmatch(unit.id):
        return identifier(unit.id, "unit")
    is_short = 0 < len(unit.description.split()) <= _WORDS_IN_A_NAME
    return identifier(unit.description, "unit") if is_short else ""


def _noun(unit: Unit) -> str:
    if own := _own_noun(unit):
        return own
    if unit.kind == "single":
        kind = identifier(unit.source.type, "shape")
        return identifier(unit.id, kind) if unit.id else kind
    if unit.kind == "combine":
        return "figure"
    return _noun(unit.units[0]) if len(unit.units) == 1 else "item"


def _basic(unit: Unit, place: Place) -> Piece | None:
    if unit.units:
        place.at("units").warn("a basic container has no children, so these are left out")
    return convert_element(
        unit, replace(place, datum=flow.for_single(unit.encoded_data, place.datum))
    )


def _compositor(unit: Unit, place: Place) -> Piece | None:
    datum = flow.for_combine(unit.encoded_data, place.datum)
    attributes = Attributes(unit, replace(place, datum=datum))
    steps, opacity = (*pivot_steps(unit.origin_point), scaling(attributes)), attributes.numbers(
        opacity=1
    )
    attributes.finish()
    children = [
        convert_unit(child, replace(place.at("units", k), datum=flow.for_child(datum, k)), k)
        for k, child in enumerate(unit.units)
    ]
    if not (items := related(children, unit.relation, place)):
        return None
    return Piece(b.block("group", *opacity, *items), steps, _stroked(children))


def _stroked(children: list[Child]) -> bool:
    return any(child.piece and child.piece.stroked for child in children)


def _repeater(unit: Unit, place: Place, slot: int | None) -> Piece | None:
    conversion, source = place.conversion, unit.source
    arrays = flow.arrays_of(unit.encoded_data, place.datum)
    if not (count := _count(unit, arrays, place)):
        return None
    noun = _noun(unit)
    level = Level(
        place.name,
        conversion.nouns.fresh(re.sub(r"(?<=[cs]h)es$|(?<=..[^siu])s$", "", noun)),
        count,
    )
    chain = (*place.chain, level)
    inside = replace(place, datum=flow.for_instances(arrays, level), chain=chain, repeat=level)
    slots = {} if slot is None else {"index": literal(slot)}
    before = replace(place, chain=chain, once=True, parameters={**place.parameters, **slots})
    given = _parameters(unit, before, replace(inside, parameters={}), count)
    inside = replace(inside, parameters=_visible(unit, given))
    children = [convert_unit(child, inside.at("units", k)) for k, child in enumerate(unit.units)]
    evenly = conversion.tables.drives(level) and arrangements.closes_ring(given["theta"], count)
    arranged = arrangements.arrange(source, given, evenly=evenly)
    if not (items := _content(children, unit, arranged.base, place)):
        return None
    block = conversion.tables.copies(chain, *arranged.settings, *items)
    return Piece(block, pivot_steps(unit.origin_point), _stroked(children))


def _content(children: list[Child], unit: Unit, base: Step, place: Place) -> list[s.Item]:
    if len(children) == 1 and (piece := children[0].piece):
        return related([replace(children[0], piece=piece.then(base))], unit.relation, place)
    items = related(children, unit.relation, place)
    return [b.block("group", *base.settings(False), *items)] if base.moves and items else items


def _count(unit: Unit, arrays: Datum, place: Place) -> int:
    at = place.at(*(("source",) if unit.repeat_count is None else ()), "repeat_count")
    if unit.count is not None:
        count = int(unit.count)
    elif count := max(map(len, arrays.values.values())):
        at.warn(f"this repeat has no `repeat_count`, so it takes its data's: {count}")
    else:
        raise error("document", "a repeat needs a `repeat_count`", at.span)
    if count < 0:
        raise error("document", "`repeat_count` cannot be negative", at.span)
    if (total := count * math.prod(level.count for level in place.chain)) > MAX_INSTANCES:
        message = f"this makes {total:,} instances, past the limit of {MAX_INSTANCES:,}"
        raise error("limit", message, at.span)
    return count


def _parameters(unit: Unit, before: Place, inside: Place, count: int) -> dict[str, s.Expr]:
    """Expressions see the repeat from outside, except where a flexible one places an instance."""
    source, constants = unit.source, Attributes(unit, before)
    given = {
        name: b.number(constants.constant(name) if name in "xy" else getattr(source, name))
        for name in arrangements.PARAMETERS
    }
    kind, system = arrangements.arrangement_of(source), arrangements.coordinates_of(source)
    if (kind, system) == ("stacked", "polar"):
        before.at("source").warn("only a cartesian repeat can be stacked, so this one is uniform")
    own = arrangements.FLEXIBLE_PARAMETERS[system] if kind == "flexible" else ()
    functions = {
        snake_case(key): key for key, text in unit.data_function.items() if text is not None
    }
    for name, key in functions.items():
        at = (inside if name in own else before).at("data_function", key)
        if name not in given:
            why = "a repeat ignores scale" if name in SCALES else f"`{name}` is no layout parameter"
            at.warn(f"{why}, so this expression is left out")
        elif value := at.computed(unit.data_function[key] or "0", Term(given[name])):
            given[name] = as_size(value)
    for name in own:
        has_field = any(v is not None for v in inside.datum.member(name).values.values())
        if name not in functions and has_field:
            value = inside.at("encoded_data").computed(f"value.{name}", Term(given[name]))
            given[name] = as_size(value) if value else given[name]
    if source.scale_center and (source.repeat_rule, system) == ("non_uniform_scale", "cartesian"):
        given["scale_begin"] = b.times(-(count - 1) / 2, given["scale_interval"])
    return given


def _visible(unit: Unit, given: dict[str, s.Expr]) -> dict[str, Term]:
    """The parameters that the children's expressions may name."""
    others = {
        name: literal(value if (size := number_in(value)) is None else size)
        for name, value in (unit.source.model_extra or {}).items()
        if isinstance(value, str) or number_in(value) is not None
    }
    named = {name: Term(value) for name, value in given.items()}
    return {**others, **named, "repeat_count": Term(b.call("copies"))}
