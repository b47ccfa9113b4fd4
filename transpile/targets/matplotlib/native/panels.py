"""One plot on one Axes."""

from collections.abc import Sequence
from dataclasses import replace

from transpile.ir import view as v
from transpile.targets.matplotlib.native import boxes, polar, strokes, texts
from transpile.targets.matplotlib.native.axes import AxisWriter
from transpile.targets.matplotlib.native.contexts import Axis, Mark, Panel, Scale
from transpile.targets.matplotlib.native.legends import Legends
from transpile.targets.matplotlib.native.positions import Place, Position
from transpile.targets.matplotlib.native.program import FONT_SIZE, given, number
from transpile.targets.matplotlib.native.reader import Reader, rows_of_cell
from transpile.targets.matplotlib.native.shapes import Shapes
from transpile.targets.native import Plot
from transpile.targets.python import quote

_DRAWERS = {
    "rect": boxes.rect,
    "arc": boxes.rect,
    "rule": strokes.rule,
    "line": strokes.line,
    "area": strokes.area,
    "text": texts.text,
    "note": texts.text,
}
_USUAL_ORDER = {"text": 3, "note": 3, "line": 2, "step": 2, "rule": 2, "rules": 2, "segment": 2}
_AXIS_ROOM = 60


class PanelWriter:
    """After `panel`, `clear` has the pixels that the axis on each side takes."""

    def __init__(
        self, legends: Legends, plot: Plot, layers: Sequence[Shapes], place: Place
    ) -> None:
        self.legends, self.outputs, self.domains = legends, legends.outputs, legends.domains
        self.program, self.plot, self.layers, self.place = legends.program, plot, layers, place
        self.setup: list[str] = []
        self.clear: dict[str, float] = {}
        self.is_pie = polar.is_pie(self.program, plot, layers)
        self.scales = {
            scale.channel: scale for scale in map(self.program.view.scale, plot.panel.scales)
        }

    def _cartesian(self) -> dict[str, Position]:
        place, positions = self.place, {}
        for name, whole, share in zip("xy", place.size, place.labelled, strict=True):
            scale, pixels = self.scales.get(name), max(whole - _AXIS_ROOM * share - 15, whole / 3)
            positions[name] = self.position(name, scale, pixels)
        return positions

    def position(self, channel: str, scale: v.ScaleDef | None, pixels: float) -> Position:
        if scale is None or not scale.discrete:
            return Position(channel, scale, pixels)
        index, count = self.domains.categories(scale), len(self.domains.seen(scale)) or 1
        if scale.free and self.place.cell:
            own = [
                s.code(f, rows_of_cell(s, self.place.cell)).text
                for s, f in self.domains.uses(scale)
                if s.name
            ]
            shown = own[0] if len(own) == 1 else f"pd.concat([{', '.join(own)}])"
            whole, index = index, self.program.local(("own", index), f"own_{index}")
            self.setup.append(f"{index} = {whole}[{whole}.isin({shown})]")
        uses = self.domains.uses(scale)
        by_name = all(
            field.type == "text" and _takes_names(shapes, channel) for shapes, field in uses
        )
        return Position(channel, scale, pixels, index, count, by_name and not scale.share)

    def panel(self, *, twin: bool = False) -> Panel:
        ax, positions = self.place.ax, self._cartesian()
        before, after, properties = list[Scale](), list[Scale](), dict[str, str | None]()
        shown = ["x", "y"]
        if self.plot.polar:
            frame = polar.Frame(self, min(self.place.size) * 0.4)
            positions |= frame.positions
            shown = [] if self.is_pie else ["angle", "radius"]
            before, after = frame.before(), frame.after()
        writers = [AxisWriter(self.domains, ax, positions[name], self.layers) for name in shown]
        axes = self._axes(writers, twin)
        marks = self._marks(positions, frame if self.is_pie else None)
        for writer in writers:
            before += [*self._shared(writer), *writer.before()]
        after = [*(scale for writer in writers for scale in writer.after()), *after]
        for axis in axes:
            if axis.title and not axis.title_style:
                properties[f"{axis.name}label"] = axis.title
        if any(axis.grid for axis in axes) or (self.plot.polar and not self.is_pie):
            properties["axisbelow"] = "True"
        if any(
            mark.kind in ("bar", "barh") and f"{'yx'[mark.kind == 'barh']}2" in shapes.layer
            for mark, shapes in zip(marks, self.layers, strict=True)
        ):
            self.setup.append(f"{ax}.use_sticky_edges = False")
        if self.is_pie and (outside := list(filter(texts.is_outside, self.layers))):
            reach = 1.9 if any(shapes.layer.mark.avoid for shapes in outside) else 1.4
            properties |= {"xlim": "(-2.8, 2.8)", "ylim": f"(-1.4, {reach})"}
        lines = [axis.spine for axis, writer in zip(axes, writers, strict=True) if writer.has_line]
        if axes and not lines and not any(mark.kind == "backdrop" for mark in marks):
            properties["frame_on"] = "False"
        elif not self.plot.polar and (
            any(w.scale and not w.has_line for w in writers)
            or any(map(writers[0].overhangs, self.layers))
        ):
            bare = (quote(side) for side in ("top", "right", "bottom", "left") if side not in lines)
            self.setup.append(f"{ax}.spines[[{', '.join(bare)}]].set_visible(False)")
        subplot = (
            {"subplot_kw": '{"projection": "polar"}'} if self.plot.polar and not self.is_pie else {}
        )
        return Panel(ax, subplot, self.setup, before, marks, after, axes, given(properties))

    def _axes(self, writers: Sequence[AxisWriter], twin: bool) -> list[Axis]:
        """The labels of each take room from the other."""
        axes, (width, height) = list[Axis](), self.place.size
        for writer in reversed(writers):
            if writer.position.channel == "x" and (taken := self.clear.get("left", 0)) > _AXIS_ROOM:
                pixels = max(
                    writer.position.pixels - (taken - _AXIS_ROOM) * self.place.labelled[0],
                    width / 4,
                )
                writer.position = replace(writer.position, pixels=pixels)
            axis = writer.guide(0.35 * (width if writer.name == "y" else height), twin=twin)
            scale = writer.scale
            depth = (
                3 * FONT_SIZE
                if writer.name == "y" and scale and not scale.discrete and writer.depth
                else writer.depth
            )
            self.clear[axis.spine] = depth + 6 * bool(depth) + 1.5 * FONT_SIZE * bool(axis.title)
            axes.insert(0, axis)
        if (taken := self.clear.get("bottom", 0)) > _AXIS_ROOM and not self.plot.polar:
            upright = writers[1]
            if upright.scale and not upright.scale.discrete:
                pixels = max(upright.position.pixels - taken + _AXIS_ROOM, height / 4)
                upright.position = replace(upright.position, pixels=pixels)
                axes[1] = upright.guide(0, twin=twin)
        return axes

    def _shared(self, writer: AxisWriter) -> list[Scale]:
        scale, place = writer.scale, self.place
        if not scale or scale.discrete or scale.channel == "angle":
            return []
        others = [other for other in self.domains.sharing(scale) if other.channel == scale.channel]
        if not (len(others) > 1 or (place.joined and not scale.free)):
            return []
        self.program.shares_axes = True
        name = quote(f"{scale.channel}: {scale.share or scale.name}")
        first = f"{self.program.local.shared}.setdefault({name}, {place.ax})"
        return [Scale("shared", place.ax, writer.name, domain=first)]

    def _marks(self, positions: dict[str, Position], pie: polar.Frame | None) -> list[Mark]:
        marks, level, chosen = list[Mark](), 0, list[str]()
        for shapes in self.layers:
            read = Reader(shapes, self.outputs, self.place.ax, positions, self.place.cell)
            read.labelled, kind = self.legends.labelled.get(shapes), shapes.layer.mark.kind
            if pie:
                mark = (
                    texts.text(read, on_pie=True)
                    if kind in ("text", "note")
                    else boxes.pie(read, pie.start, pie.sweep > 0, pie.radii)
                )
            else:
                mark = _DRAWERS.get(kind, strokes.dots)(read)
            usual = _USUAL_ORDER.get(mark.kind, 1)
            if shapes.layer.mark.behind:
                mark = replace(mark, style={**mark.style, "zorder": "0"})
            elif usual < level and not pie:
                mark = replace(mark, style={**mark.style, "zorder": number(level)})
            else:
                level = usual
            if self.place.cell and marks and mark.setup[:1] == chosen:
                mark = replace(mark, setup=mark.setup[1:])
            chosen = read.setup[:1] if read.shapes.name else chosen
            marks.append(mark)
        return marks


def _takes_names(shapes: Shapes, channel: str) -> bool:
    """Whether it is drawn without any arithmetic on its categories."""
    layer = shapes.layer
    sized = any(
        name in layer for name in ("width", "height", f"{channel}2", f"d{channel}", "dodge")
    )
    if layer.mark.kind == "text":
        return "dodge" not in layer
    cell = (
        layer.mark.kind == "rect"
        and layer.rises is None
        and f"{v.OTHER_AXIS[channel]}2" not in layer
    )
    return channel in ("x", "y") and not (sized or cell or layer.mark.curve)
