"""Selections and zooming as params, each on one of the marks of a plot."""

from collections.abc import Sequence

from transpile.core.classes import dataclass
from transpile.ir import view as v
from transpile.ir.base import Model
from transpile.ir.expr import FALSE, TRUE, Call, Var
from transpile.ir.selections import Pick
from transpile.ir.walk import rewrite
from transpile.targets.vegalite.native.context import Box, Context
from transpile.targets.vegalite.native.formulas import escaped
from transpile.targets.vegalite.native.layers import LayerFields
from transpile.targets.vegalite.native.predicates import Unanswered, unescaped
from transpile.targets.vegalite.native.spec import Json, Unit

_DRAG = "[pointerdown[{}event.shiftKey], window:pointerup] > window:pointermove!"
_HOVER = {"on": "pointerover", "clear": "pointerout"}
_HARDER_TO_HIT = ("area", "line", "rule", "text")
_LACKS = {
    "brush": "it brushes only an `x` or a `y` that shows the values themselves or their bins",
    "legend": "its legends choose only among plain values",
}


@dataclass(frozen=True)
class Drawn:
    """A layer, and the unit that it has become."""

    writer: LayerFields
    unit: Unit


class Params:
    """Layers may not repeat a param, so the plots that share a box make each once."""

    def __init__(self, context: Context) -> None:
        self.context, self.stores = context, context.words.stores
        self.made: dict[Var, tuple[str, ...]] = {}
        self._in_box: list[tuple[Box, Var]] = []

    def _is_new(self, selection: Var, box: Box) -> bool:
        return not any(other is box and made == selection for other, made in self._in_box)

    def add(self, layers: Sequence[Drawn], box: Box) -> None:
        layers = sorted(layers, key=self._difficulty)
        zooms = [self._zoom(drawn, box) for drawn in layers]
        for drawn in layers:
            for pick in drawn.writer.layer.picks:
                if self._is_new(pick.selection, box):
                    self._pick(pick, drawn, box)
            for channel, name in drawn.unit.scales.items():
                legend = self.context.view.scale(name).legend
                for pick in legend.picks if legend else ():
                    self._legend(pick, drawn.unit, drawn.unit.encoding[channel])
        params = (param for drawn in layers for param in drawn.unit.params)
        brushes = [p for p in params if p["select"]["type"] == "interval" and "bind" not in p]
        for zoom in filter(None, zooms if brushes else ()):
            # A drag brushes, and with Shift it pans.
            zoom["select"]["translate"] = _DRAG.format("")
            for brush in brushes:
                drag = _DRAG.format("!")
                brush["select"] |= {"on": drag, "translate": drag, "zoom": False}

    def _difficulty(self, drawn: Drawn) -> tuple[bool, int]:
        mark = drawn.unit.mark
        rank = _HARDER_TO_HIT.index(mark) if mark in _HARDER_TO_HIT else -1
        return self.context.follows_selection(drawn.writer.marks), rank

    def _declare(self, pick: Pick, unit: Unit, fields: Sequence[str], **parts: object) -> bool:
        if self.made.setdefault(pick.selection, tuple(fields)) != tuple(fields):
            return False
        unit.params = [*unit.params, {"name": self.stores.name(pick.selection), **parts}]
        return True

    def _pick(self, pick: Pick, drawn: Drawn, box: Box) -> None:
        on = self.stores.definition(pick.selection).on
        select: Json
        if on == "brush":
            fields = self._brushed(pick, drawn)
            select = {"type": "interval", "encodings": list(pick.channels)}
        else:
            fields = [drawn.writer.fields.name(field) for field in pick.fields]
            select = {"type": "point", "fields": list(map(escaped, fields))}
            select |= _HOVER if on == "hover" else {}
        if fields and self._declare(pick, drawn.unit, fields, select=select):
            self._in_box.append((box, pick.selection))

    def _brushed(self, pick: Pick, drawn: Drawn) -> list[str]:
        """The names under which Vega-Lite keeps the brush's ends; none if it cannot."""
        choice = next(c for c in self.context.view.choices if c.selection == pick.selection)
        names = []
        for axis, by in zip(pick.channels, choice.fields, strict=True):
            shown, definition = drawn.writer.channels[axis].field, drawn.unit.encoding.get(axis, {})
            continuous = axis not in drawn.writer.discrete
            if continuous and isinstance(shown, v.Bin):
                shown = shown.value
            unit = definition.get("timeUnit")
            same = shown == self.context.words.opened(by) and (continuous or not unit)
            if not same or "field" not in definition or axis not in drawn.unit.scales:
                return []
            names.append("_".join(filter(None, [unit, unescaped(definition["field"])])))
        return names

    def _legend(self, pick: Pick, unit: Unit, definition: Json) -> None:
        plain = "field" in definition and not {"timeUnit", "bin", "aggregate"} & definition.keys()
        if plain and pick.selection not in self.made:
            select = {"type": "point", "fields": [definition["field"]]}
            names = [unescaped(definition["field"])]
            self._declare(pick, unit, names, select=select, bind="legend")

    def _zoom(self, drawn: Drawn, box: Box) -> Json | None:
        unit, axes = drawn.unit, dict[str, Var]()
        for axis in "xy":
            zoom = axis in unit.scales and self.context.view.scale(unit.scales[axis]).zoom
            if zoom and "field" in unit.encoding[axis] and self._is_new(zoom, box):
                axes[axis], self.made[zoom] = zoom, ()
                self._in_box.append((box, zoom))
        if not axes:
            return None
        name = self.stores.name(tuple(axes.items()), "zoom")
        param = {"name": name, "select": {"type": "interval", "encodings": list(axes)}}
        unit.params = [*unit.params, param | {"bind": "scales"}]
        return unit.params[-1]

    def check(self) -> None:
        view = self.context.view
        zooms = (scale.zoom for scale in view.scales if scale.zoom)
        for selection in (*(choice.selection for choice in view.choices), *zooms):
            if selection not in self.made:
                on = self.stores.definition(selection).on
                raise Unanswered(selection, _LACKS.get(on, "no mark has a field to make it on"))


def without(view: v.View, selection: Var) -> v.View:
    """As it is while that one has nothing chosen."""

    def others(picks: Sequence[Pick]) -> tuple[Pick, ...]:
        return tuple(pick for pick in picks if pick.selection != selection)

    def rested(part: Model) -> Model:
        if isinstance(part, v.Block) and part.where == TRUE:
            part = part.replace(where=None)
        match part:
            case Call(function="selected" | "chosen") if part.args[0] == selection:
                return TRUE if part.function == "selected" else FALSE
            case v.Layer() | v.LegendDef():
                return part.replace(picks=others(part.picks))
            case v.ScaleDef() if part.zoom == selection:
                return part.replace(zoom=None)
        return part

    return rewrite(view, rested).replace(choices=others(view.choices))
