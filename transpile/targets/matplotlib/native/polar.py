"""Polar frames: a pie on ordinary Axes, or anything else on polar ones."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Protocol

from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import Expr
from transpile.targets.matplotlib.native.contexts import Scale
from transpile.targets.matplotlib.native.domains import Domains
from transpile.targets.matplotlib.native.positions import Place, Position
from transpile.targets.matplotlib.native.program import Program, number
from transpile.targets.matplotlib.native.reader import rows_of_cell, with_whole
from transpile.targets.matplotlib.native.shapes import Shapes, of_rows
from transpile.targets.native import NotNative, Plot


class Host(Protocol):
    """What a Frame needs of the panel that it lies in."""

    program: Program
    domains: Domains
    plot: Plot
    place: Place
    layers: Sequence[Shapes]
    scales: dict[str, v.ScaleDef]
    setup: list[str]
    is_pie: bool

    def position(self, channel: str, scale: v.ScaleDef | None, pixels: float) -> Position: ...


def sweep_of(program: Program, plot: Plot) -> tuple[float, float]:
    """The first angle, and the degrees from there to the last."""
    scales = map(program.view.scale, plot.panel.scales)
    scale = next((scale for scale in scales if scale.channel == "angle"), None)
    ends = (scale and scale.range) or (plot.panel.polar and plot.panel.polar.angles)
    first, last = (program.estimate(end) for end in (ends[0], ends[-1])) if ends else (0, 360)
    return (last, first - last) if scale and scale.reverse else (first, last - first)


def is_pie(program: Program, plot: Plot, layers: Sequence[Shapes]) -> bool:
    """Whether `ax.pie` can draw it: whole turns, with radii that are set, and perhaps labels."""
    arcs = [shapes for shapes in layers if shapes.layer.mark.kind not in ("text", "note")]
    if not arcs or any(shapes.scale("radius") for shapes in layers):
        return False
    for shapes in arcs:
        layer, scale = shapes.layer, shapes.scale("angle")
        if not (
            scale
            and layer.mark.kind in ("arc", "rect")
            and layer.rises == "angle"
            and layer.stack
            and shapes.stacks
        ):
            return False
        varying = {e.channel for e in layer.encodings if of_rows(e.field)}
        radii = [with_whole(f, 1) for name in ("radius", "radius2") if (f := shapes.field(name))]
        shared = shapes.within.keys and not scale.free and layer.stack != "normalize"
        if (
            shared
            or scale.domain
            or None in map(number_of, radii)
            or varying - {"angle", "fill", "order", "stack_order"}
            or "x" in layer
            or "y" in layer
        ):
            return False
    return abs(sweep_of(program, plot)[1]) == 360


class Frame:
    """`radii` are shares of the outer radius, which has about `pixels`."""

    def __init__(self, panel: Host, pixels: float) -> None:
        self.panel, self.program, self.ax = panel, panel.program, panel.place.ax
        if "x" in panel.scales or "y" in panel.scales:
            raise NotNative("polar marks on `x` and `y`", panel.plot.marks[0].layer.span)
        self.start, self.sweep = sweep_of(self.program, panel.plot)
        scale, polar = panel.scales.get("radius"), panel.plot.panel.polar
        ends = (scale and scale.range) or (polar and polar.radii)
        inner, outer = (
            (self._share(end, pixels) for end in (ends[0], ends[-1])) if ends else (0.0, 1.0)
        )
        self.radii = inner, outer
        if scale:
            scale = scale.replace(range=None)
        radius = replace(panel.position("radius", scale, pixels), radii=self.radii)
        self.positions = {"angle": self._angle(), "radius": radius}

    def _share(self, radius: Expr, pixels: float) -> float:
        return self.program.estimate(with_whole(radius, pixels)) / pixels

    def _angle(self) -> Position:
        panel, local, scale = self.panel, self.program.local, self.panel.scales.get("angle")
        full = abs(self.sweep) >= 360
        turn = "2 * np.pi" if full else f"np.radians({number(abs(self.sweep))})"
        position = replace(panel.position("angle", scale, 1000), full_circle=full, turn=turn)
        if scale is None or (
            panel.is_pie
            and not any(s.layer.mark.kind == "text" and s.scale("angle") for s in panel.layers)
        ):
            return position
        if scale.discrete:
            bands = any(kind in ("arc", "rect") for kind in scale.marks)
            count = f"len({position.categories})" + ("" if full or bands else " - 1")
            panel.setup.append(f"{local.turn} = {turn} / max({count}, 1)")
            return replace(position, unit=local.turn, start="+ 0.5" if bands else "")
        if scale.type != "linear":
            raise NotNative(f"an `angle` on a `{scale.type}` scale", scale.span)
        cell = panel.place.cell if scale.free or panel.is_pie else {}
        values = panel.domains.values(scale, lambda s: rows_of_cell(s, cell) if cell else s.name)
        if panel.is_pie:
            arc = next(s for s in panel.layers if s.layer.mark.kind != "text")
            assert arc.length
            total = f"{arc.code(arc.length, rows_of_cell(arc, cell)).atom}.sum()"
            low, high = "0", "1" if scale.stack == "normalize" else total
        else:
            ends = ["0" if scale.from_zero or scale.zero else f"{values}.min()", f"{values}.max()"]
            domain = scale.domain or (None, None)
            low, high = (
                self.program.option(end, scale).atom if end else usual
                for end, usual in zip((domain[0], domain[-1]), ends, strict=True)
            )
        span = high if low == "0" else f"{high} - {low}"
        panel.setup.append(
            f"{local.turn} = {'-' * (panel.is_pie and self.sweep < 0)}{turn} / ({span} or 1)"
        )
        position = replace(
            position, unit=local.turn, start="" if low == "0" else f"- {low}", ends=f"{low}, {high}"
        )
        return replace(position, offset=self.start) if panel.is_pie else position

    def before(self) -> list[Scale]:
        if self.panel.is_pie:
            return []
        options = {
            "direction": "-1" if self.sweep > 0 else "1",
            "offset": f"np.radians({number(90 - self.start)})",
        }
        limits = "" if abs(self.sweep) >= 360 else f"0, {self.positions['angle'].turn}"
        return [Scale("polar", self.ax, domain=limits, options=options)]

    def after(self) -> list[Scale]:
        inner, outer = self.radii
        if self.panel.is_pie or not inner or not self.positions["radius"].scale:
            return []
        return [Scale("hole", self.ax, range=number(inner / ((outer - inner) or 1)))]
