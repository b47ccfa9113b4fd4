"""`modify_params`: constants on a block, under the names of .viz or of GlyphWeaver."""

from dataclasses import replace

from transpile.core.diagnostics import suggest
from transpile.edit import rows
from transpile.edit.addresses import Holder, Target, at_route, find, matches, put
from transpile.edit.operations import ModifyParams, Params, Value
from transpile.edit.roots import progression
from transpile.edit.values import Site, read_value, with_item, without
from transpile.frontends.gdsl.attributes import snake_case
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.check import is_drawing, is_setting
from transpile.spec.walk import walk

_SVG_NAMES = {
    **{"text_content": "text", "path_d": "d", "url": "src", "cx": "x", "cy": "y"},
    **{"rx": "corner_radius", "stroke_dasharray": "dash", "stroke_linecap": "cap"},
    **{"background_color": "background", "font_family": "font", "color": "fill"},
}
_RING_OPTIONS = {"theta": "step", "theta_offset": "start", "r_base": "radius"}
_COUNTS = ("repeat_count", "count")
_STEPS = {"interval_x": "x", "interval_y": "y"}
REPEAT_PARAMETERS = (*_RING_OPTIONS, *_STEPS, "x_offset", "relative_base", "gap", "direction")
_MOST_ROWS = 10_000


def modify_params(spec: s.Spec, operation: ModifyParams, site: Site) -> s.Spec:
    spec = _with_setting_block(spec, operation.target, site.at("target"))
    route = find(spec, operation.target, site.at("target").span).route
    return set_params(spec, route, operation.params, site.at("params"))


def set_params(spec: s.Spec, route: tuple[int, ...], params: Params, site: Site) -> s.Spec:
    for key, value in params.items():
        spec = _set(spec, at_route(spec, route), key, value, site.at(key))
    return spec


def _with_setting_block(spec: s.Spec, address: str, site: Site) -> s.Spec:
    """`axis x`, `legend fill` and their like are implied until something is set in them."""
    around, _, last = address.rpartition("/")
    kind, _, subject = last.partition(" ")
    if kind not in (*catalog.SETTINGS, "style") or not subject or matches(spec, address):
        return spec
    parent = find(spec, around or "chart", site.span)
    block = b.located(b.block(kind, subject=b.name(subject)), site.span)
    return put(spec, parent.route, replace(parent.node, items=(*parent.node.items, block)))


def holder_of(spec: s.Spec, target: Target, key: str, site: Site) -> tuple[Target, str]:
    """The block that has this property, and its name there.

    A group passes on what it lacks to its one unnamed child, since the two are one element.
    """
    word, inner = snake_case(key), target
    while True:
        for name in (word, _SVG_NAMES.get(word, word)):
            if name in inner.accepts:
                return inner, name
        drawn = [(n, item) for n, item in enumerate(inner.node.items) if is_drawing(item)]
        if inner.kind != "group" or len(drawn) != 1 or getattr(drawn[0][1], "name", None):
            break
        inner = at_route(spec, (*inner.route, drawn[0][0]))
    repeats = (*_COUNTS, *REPEAT_PARAMETERS) if target.kind in ("each", "repeat") else ()
    hint = suggest(word, [*inner.accepts, *repeats])
    raise site.refusal(f"`{target.address}` is a `{inner.kind}`, which has no `{key}`{hint}")


def _set(spec: s.Spec, target: Target, key: str, value: Value, site: Site) -> s.Spec:
    node, word = target.node, snake_case(key)
    if target.kind in ("each", "repeat") and word in (*_COUNTS, *REPEAT_PARAMETERS):
        number = read_value(value, site, catalog.LAYOUTS["ring"].properties["step"])
        return set_repeat_parameter(spec, target, word, number, site)
    if (changed := _with_parameter(spec, node, key, value, site)) is not None:
        return put(spec, target.route, changed)
    if isinstance(node, s.Block) and word == "hidden" and node.kind in ("axis", "legend"):
        return put(spec, target.route, replace(node, hidden=bool(value), items=()))
    if word in ("gap", "direction") and "layout" in target.properties:
        return set_repeat_parameter(spec, target, word, read_value(value, site), site)
    if isinstance(node, s.Block) and (node.kind, word) == ("chart", "title") and node.subject:
        title = None if value is None else b.located(read_value(value, site), site.span)
        return put(spec, target.route, replace(without(node, "title"), subject=title))
    holder, name = holder_of(spec, target, key, site)
    node = holder.node
    if value is None:
        return put(spec, holder.route, without(node, name))
    if isinstance(node, s.Block) and is_setting(node):
        node = replace(node, hidden=False)
    setting = b.setting(name, read_value(value, site, holder.accepts[name]))
    return put(spec, holder.route, with_item(node, b.located(setting, site.span)))


def _with_parameter(
    spec: s.Spec, node: Holder, key: str, value: Value, site: Site
) -> Holder | None:
    """If `key` is a `param` of the block, or a parameter of the glyph that it is or uses."""
    glyphs = {item.name: item for item in spec.items if isinstance(item, s.Glyph)}
    glyph = glyphs.get(node.glyph) if isinstance(node, s.Use) else node
    names = [name for name, _ in glyph.parameters] if isinstance(glyph, s.Glyph) else []
    is_param = any(isinstance(item, s.Param) and item.name == key for item in node.items)
    if not is_param and key not in names:
        return None
    given = b.located(read_value(value, site), site.span)
    if is_param:
        return with_item(node, s.Param(key, given, span=site.span))
    if isinstance(node, s.Glyph):
        return replace(node, parameters=tuple((dict(node.parameters) | {key: given}).items()))
    assert isinstance(node, s.Use)
    named = {a.name or names[min(n, len(names) - 1)]: a for n, a in enumerate(node.arguments)}
    old = named.get(key, s.Argument(key, given, span=site.span))
    named[key] = replace(old, value=given, encoded=False)
    return replace(node, arguments=tuple(named.values()))


def set_repeat_parameter(
    spec: s.Spec, target: Target, word: str, value: s.Expr, site: Site
) -> s.Spec:
    node, value = target.node, b.located(value, site.span)
    if word in _COUNTS:
        return _with_count(spec, target, value, site)
    if word in ("r_base", "relative_base"):
        return put(spec, target.route, _with_base(node, word, value, site))
    if isinstance(value, s.Nothing) and word in (*_STEPS, "x_offset"):
        value = b.number(0)
    if word in _STEPS or word == "x_offset":
        axis = _STEPS.get(word, "x")
        step, offset = progression(target.properties.get(axis))
        step, offset = (value, offset) if word in _STEPS else (step, value)
        setting = b.setting(axis, b.plus(b.times(step, b.call("index")), offset))
        if word in _STEPS and _layout(target).function == "stack":
            node = without(node, "layout")
    else:
        setting = b.setting("layout", _with_option(target, word, value, site))
    return put(spec, target.route, with_item(node, b.located(setting, site.span)))


def _with_count(spec: s.Spec, target: Target, count: s.Expr, site: Site) -> s.Spec:
    assert isinstance(target.node, s.Block)
    if target.kind == "repeat":
        return put(spec, target.route, replace(target.node, subject=count))
    if inlined := rows.inlined(spec, target):
        site.warn(
            f"the rows of `{target.address}` are now in the spec, and no longer in their file"
        )
        spec, target = inlined, at_route(inlined, target.route)
    if (backing := rows.backing(spec, target)) is None:
        raise site.refusal(f"`{target.address}` takes its copies from rows; filter it with `where`")
    if not 1 <= (number := b.constant(count) or 0) <= _MOST_ROWS:
        raise site.refusal(f"the copies are rows, so their count is from 1 to {_MOST_ROWS:,}")
    # Copies that share a fixed length are samples along it.
    steps = (progression(target.properties.get(axis))[0] for axis in "xy")
    if b.call("copies") in walk(steps) and backing.key is None and len(backing.families) == 1:
        return backing.resampled(spec, int(number))
    return backing.resized(spec, int(number))


def _layout(target: Target) -> s.Call:
    match getattr(target.properties.get("layout"), "value", None):
        case s.Call() as call:
            return call
        case s.Name(word):
            return b.call(word)
    return b.call("")


def _with_option(target: Target, word: str, value: s.Expr, site: Site) -> s.Expr:
    layout = _layout(target)
    wanted = "ring" if word in _RING_OPTIONS else "stack"
    if layout.function not in ("", wanted) and (word != "gap" or layout.function == "ring"):
        raise site.refusal(
            f"`{word}` is for a `{wanted}`, but this layout is a `{layout.function}`"
        )
    name = None if word == "direction" else _RING_OPTIONS.get(word, word)
    given = b.name(value.value) if name is None and isinstance(value, s.String) else value
    options = {argument.name: argument for argument in layout.arguments}
    options[name] = s.Argument(name, given)
    kept = (a for a in options.values() if not isinstance(a.value, s.Nothing))
    return s.Call(layout.function or wanted, tuple(sorted(kept, key=lambda a: a.name is not None)))


def _with_base(node: Holder, word: str, value: s.Expr, site: Site) -> Holder:
    """An instance's place before it turns is the position of the repeat's content."""
    pair = value.items if isinstance(value, s.ListOf) else (value, b.number(0))
    if len(pair) != 2 or (word == "relative_base") != isinstance(value, s.ListOf):
        raise site.refusal("`r_base` is a number, and `relative_base` a pair or `{x, y}`")
    content = [item for item in node.items if is_drawing(item) or isinstance(item, s.Constraint)]
    only = content[0] if len(content) == 1 else None
    is_wrapper = isinstance(only, s.Block) and only.kind == "group" and not only.name
    group = only if is_wrapper and isinstance(only, s.Block) else b.block("group", *content)
    for axis, position in zip("xy", pair, strict=True):
        setting = b.located(b.setting(axis, position), site.span)
        group = without(group, axis) if b.constant(position) == 0 else with_item(group, setting)
    rest = (item for item in node.items if not any(item is part for part in content))
    return replace(node, items=(*rest, b.located(group, site.span)))
