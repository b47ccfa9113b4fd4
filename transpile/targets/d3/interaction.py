"""Tooltips, selections and zooming, as calls to helpers. A chart without them gets none."""

from dataclasses import replace

from transpile.ir import marks as m
from transpile.ir.base import Model
from transpile.ir.expr import Const, Expr, Var
from transpile.ir.nodes import Frame, Legend, Node
from transpile.ir.passes.rest import selections_of
from transpile.ir.scales import Scale
from transpile.ir.selections import Pick, Selection
from transpile.ir.walk import all_nodes, references
from transpile.targets.d3 import syntax as js
from transpile.targets.d3.expressions import Translator
from transpile.targets.d3.module import Module
from transpile.targets.d3.places import Place, per_copy
from transpile.targets.d3.root import SVG
from transpile.targets.d3.syntax import Js

_PICKERS = {"click": "pickOnClick", "hover": "pickOnHover", "brush": "brushByKeys"}


def sort_selections(module: Module) -> None:
    """A selection that only paints shapes needs no new drawing, which keeps hovering quick."""
    chart = module.chart
    if not (selections := selections_of(chart)):
        return
    nodes = (part for node in all_nodes(chart.children) for part in _beyond_paint(module, node))
    read = set(references((*chart.definitions, *nodes)))
    for selection in selections:
        (module.redrawn_by if selection.name in read else module.restyled_by).append(selection.name)
    if module.redrawn_by:
        module.helper("redrawOn")


def _beyond_paint(module: Module, node: Node) -> list[Model]:
    spared: list[object] = [getattr(node, "paint", None)]
    if isinstance(node, m.Circle) and module.certainty.never_negative(node.r):
        spared += [node.r] if module.certainty.is_present(node.r, node.table) else []
    own = (part for part in node.inner_models() if not isinstance(part, Node | Pick))
    return [part for part in own if not any(part is other for other in spared)]


def is_restyled(module: Module, code: Js) -> bool:
    return any(js.mentions(code, module.name_of(name)) for name in module.restyled_by)


def responds(module: Module, mark: m.Mark) -> bool:
    return bool(mark.tooltip or mark.picks or set(module.restyled_by) & set(references(mark)))


def tooltip_text(mark: m.Mark, translate: Translator) -> Js | None:
    parts: list[str | Js] = []
    for caption, text in mark.tooltip:
        plain = not caption or isinstance(text, Const) and text.value == caption
        parts += ["\n", "" if plain else f"{caption}: ", translate(text)]
    return js.template(*parts[1:]) if parts else None


def with_tooltip(shapes: Js, mark: m.Mark, translate: Translator) -> Js:
    if not (text := tooltip_text(mark, translate)):
        return shapes
    noun = mark.tags[0] if isinstance(mark, m.Series) and mark.tags else mark.name
    describe = translate.module.local(js.callback(text), f"{noun}_tooltip")
    return shapes.call("call", translate.module.helper("addTooltip"), describe)


def with_picks(group: Js, mark: m.Mark, translate: Translator) -> Js:
    module = translate.module
    for pick in mark.picks:
        picker = module.helper(_PICKERS[module.find(pick.selection.name, Selection).on])
        group = group.call("call", picker, *_picking(pick, translate))
    return group


def _picking(pick: Pick, translate: Translator) -> tuple[Js, Js]:
    return translate(pick.selection), js.callback(js.lift(list(map(translate, pick.fields))))


def by_nearest_row(group: Js, mark: m.Series, place: Place, translate: Translator) -> Js:
    if not (mark.tooltip or mark.picks):
        return group
    point = js.callback(js.lift([translate.pixels(mark.x), translate.pixels(mark.y)]))
    options: dict[str, js.Like] = {} if mark.closed else {"along": mark.along}
    if place.size and not js.mentions(size := _size(place.size, place, translate.module)):
        options["size"] = size
    return group.call("call", translate.module.helper("byNearestRow"), point, js.record(options))


def _size(size: tuple[Expr, Expr], place: Place, module: Module) -> Js:
    return js.lift(list(map(Translator(module, place.table).pixels, size)))


def _scales(frame: Frame) -> dict[str, str]:
    return {axis: name for axis, name in (("x", frame.x_scale), ("y", frame.y_scale)) if name}


def _zooms(module: Module, frame: Frame) -> dict[str, Var]:
    zooms = {axis: module.find(name, Scale).zoom for axis, name in _scales(frame).items()}
    return {axis: zoom for axis, zoom in zooms.items() if zoom}


def has_gestures(module: Module, frame: Frame) -> bool:
    return bool(frame.brushes or _zooms(module, frame))


def kept_in_frame(module: Module, frame: Frame, place: Place) -> Place:
    """Where the marks of a frame go. Once it is zoomed, some of them lie outside it."""
    if not (zooms := _zooms(module, frame)):
        return place
    selections = [module.name_of(zoom.name) for zoom in zooms.values()]
    size = js.callback(_size((frame.width, frame.height), place, module))
    group = module.helper("addZoomedGroup")(place.selection, selections, size)
    return replace(place, selection=module.declare(group, f"{frame.name}_marks"))


def add_gestures(module: Module, frame: Frame, place: Place) -> None:
    translate, zooms = Translator(module, place.table), _zooms(module, frame)
    scales = {axis: translate.scale(name) for axis, name in _scales(frame).items()}
    size, calls = _size((frame.width, frame.height), place, module), []
    if zooms:
        pairs = js.record({axis: [scales[axis], translate(zoom)] for axis, zoom in zooms.items()})
        calls.append([module.helper("addZoom"), pairs, size])
    for brush in frame.brushes:
        along = js.record({axis: scales[axis] for axis in brush.channels})
        calls.append([module.helper("addBrush"), translate(brush.selection), along, size])
    done = [word for word, has in (("zooming", zooms), ("brushing", frame.brushes)) if has]
    module.begin("mark", " and ".join(done).capitalize())
    module.body.append(per_copy(place.selection, calls))


def pick_entries(module: Module, legend: Legend, place: Place) -> None:
    for pick in legend.picks:
        picking = _picking(pick, Translator(module))
        module.body.append(module.helper("pickEntries")(place.selection, *picking))


def publish_choices(module: Module) -> None:
    if not (selections := selections_of(module.chart)):
        return
    module.begin("selections")
    rows = {}
    for choice in module.chart.choices:
        picking = _picking(choice, Translator(module, choice.table))
        option = module.find(choice.selection.name, Selection).option
        rows[option] = module.helper("chosenRows")(module.name_of(choice.table), *picking)
    named = js.record({one.option: module.name_of(one.name) for one in selections})
    module.body.append(module.helper("publish")(SVG, named, js.Arrow("", js.record(rows))))
