"""`change_mark`."""

from dataclasses import replace

from transpile import api
from transpile.edit import pies
from transpile.edit.addresses import Target, at_route, find, nodes, put
from transpile.edit.carrying import COLOURS, POSITIONS, Carrier
from transpile.edit.meaning import Meaning, count_shapes, meaning_of
from transpile.edit.operations import ChangeMark
from transpile.edit.settings import set_params
from transpile.edit.values import Site, read_mark, with_item
from transpile.ir.view import Reduce
from transpile.ir.walk import found
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_setting, nested_items, subject_word


def change_mark(spec: s.Spec, operation: ChangeMark, site: Site, options: api.Options) -> s.Spec:
    target = find(spec, operation.target, site.at("target").span)
    if target.kind not in catalog.MARKS:
        raise site.at("target").refusal(f"`{target.address}` is a `{target.kind}`, and no mark")
    at = site.at("mark")
    kind = read_mark(operation.mark, at)
    if kind == target.kind:
        return set_params(spec, target.route, operation.params, site.at("params"))
    if "link" in (kind, target.kind):
        raise at.refusal("a `link` joins other shapes, and has no positions to carry over")
    before = meaning_of(spec, target.route, options)
    can_stack = "stack" in catalog.MARKS[kind].properties
    if before and before.layer.stack == "normalize" and not can_stack:
        raise at.refusal(
            f"a `{kind}` cannot stack into shares; use an `area`, or else remove `stack` first"
        )
    mark = _carried(spec, target, kind, before, options)
    is_rolled_up, is_unrolled = pies.is_rolled_up(mark), pies.is_unrolled(mark)
    if is_rolled_up:
        pies.roll_up(mark, before)
    elif is_unrolled:
        pies.unroll(mark)
    params = {item.name for item in nested_items(spec.items) if isinstance(item, s.Param)}
    spec = put(spec, target.route, mark.finish(before, params))
    spec = set_params(spec, target.route, operation.params, site.at("params"))
    if lost := [name for name in dict.fromkeys(mark.dropped) if name not in operation.params]:
        names = ", ".join(f"`{name}`" for name in lost)
        at.warn(f"`{target.address}` loses {names} on becoming `{kind}`")
    place = [block.route for block in nodes(spec)].index(target.route)
    if is_rolled_up or is_unrolled:
        spec = pies.with_coordinates(spec, target, is_rolled_up, at)
        target = nodes(spec)[place]
    elif before and (after := meaning_of(spec, target.route, options)):
        _tell_of_stacking(before, after, at)
        _tell_of_followers(spec, target, before, after, at)
        if kind == "rect" and "point" in after.scales.values() and "width" not in after.layer:
            at.warn("bars have no width on a `point` scale; give that scale `type: band`")
    for old, new in mark.renamed.items():
        if old in COLOURS and mark.encoded(new):
            spec = _with_settings_moved(spec, target, old, new)
    return spec


def _carried(
    spec: s.Spec, target: Target, kind: str, meaning: Meaning | None, options: api.Options
) -> Carrier:
    """Rows that pile up in one bar show their sum, so a mark that cannot stack has to say it."""
    block = target.node
    assert isinstance(block, s.Block)
    layer = meaning.layer if meaning else None
    amount = target.properties.get(layer.rises or "") if layer and layer.stack else None
    if layer and amount and kind not in ("rect", "arc"):
        is_aggregated = any(found(Reduce, encoding.field) for encoding in layer.encodings)
        total = b.located(b.call("sum", amount.value), amount.value.span)
        summed = with_item(block, replace(amount, value=total))
        if not is_aggregated and target.kind != "area":
            fewer = count_shapes(put(spec, target.route, summed), options)
            if fewer is not None and fewer < (count_shapes(spec, options) or 0):
                block = summed
    return Carrier(block, kind)


def _tell_of_stacking(before: Meaning, after: Meaning, site: Site) -> None:
    was, now = (bool(meaning.layer.stack) for meaning in (before, after))
    layer = before.layer if was else after.layer
    places = [one.field for one in layer.encodings if one.channel in POSITIONS]
    colours = [one.field for one in layer.encodings if one.channel in COLOURS and one.scale]
    has_series = any(colour not in places and colour.type != "number" for colour in colours)
    if was != now and has_series and "dodge" not in layer:
        if was:
            site.warn("the series no longer stack: each shows its own values")
        else:
            cure = "`dodge` puts them side by side" if layer.mark.kind == "rect" else ""
            site.warn(f"the series now stack; {cure or '`stack: none` overlays them'}")


def _tell_of_followers(
    spec: s.Spec, mark: Target, before: Meaning, after: Meaning, site: Site
) -> None:
    """Labels that were dodged or stacked with the mark no longer lie on it."""
    ways = {
        "dodge": before.layer.dodges and not after.layer.dodges,
        "stack": before.layer.stack and not after.layer.stack,
    }
    for other in nodes(spec):
        if (
            other.kind == "text"
            and other.route != mark.route
            and other.route[:-1] == mark.route[:-1]
        ):
            for way in (way for way, ended in ways.items() if ended and way in other.properties):
                site.warn(
                    f"`{other.address}` still has `{way}`; remove that to keep it on the mark"
                )


def _with_settings_moved(spec: s.Spec, mark: Target, old: str, new: str) -> s.Spec:
    """`legend fill` and `scale fill` follow the colour, and also stay if other marks need them."""
    blocks = nodes(spec)
    for route in [outer.route for outer in mark.lineage()]:
        holder = at_route(spec, route).node
        inside = (block for block in blocks if block.route[: len(route)] == route)
        is_needed = any(old in t.properties and t.properties[old].encoded for t in inside)
        settings = [i for i in holder.items if isinstance(i, s.Block) and is_setting(i)]
        taken = {setting.kind for setting in settings if subject_word(setting) == new}
        moved = [one for one in settings if subject_word(one) == old and one.kind not in taken]
        items: list[s.Item] = []
        for item in holder.items:
            if isinstance(item, s.Block) and item in moved:
                items += [item] if is_needed else []
                item = replace(item, subject=b.located(b.name(new), item.span))
            items.append(item)
        spec = put(spec, route, replace(holder, items=tuple(items)))
    return spec
