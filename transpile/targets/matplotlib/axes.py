"""Cartesian frames as real Axes, with limits in data units, ticks, grid lines and labels."""

import re

from transpile.ir.build import call, column, lift, text_of
from transpile.ir.expr import ONE, TRUE, ZERO, Call, Expr
from transpile.ir.look import ON_WHITE
from transpile.ir.marks import RISES, Baseline, baseline_shift, may_break
from transpile.ir.nodes import TICK_SLACK, Axis, Frame, Pen, TextStyle
from transpile.ir.routines import is_routine
from transpile.ir.scales import Scale
from transpile.ir.schema import tick_type
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.matplotlib.fonts import family
from transpile.targets.matplotlib.guides import unless
from transpile.targets.matplotlib.scales import is_straight, ticks_of, with_named_count
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Code, invoke, listed

_DIRECTIONS = {"top": "x", "bottom": "x", "left": "y", "right": "y"}
_BASELINES: dict[str, Baseline] = {"top": "bottom", "bottom": "top"}


def fits_axes(frame: Frame, scales: dict[str, Scale]) -> bool:
    """An Axes has one axis each way, along a scale that can be inverted."""
    along = {"x": frame.x_scale, "y": frame.y_scale}
    axes = [child for child in frame.children if isinstance(child, Axis)]
    used = [scales[name] for name in along.values() if name]
    return (
        bool(used)
        and not any(scale.kind in ("ordinal", "threshold") for scale in used)
        and not any(scale.kind == "time" and len(scale.range) > 2 for scale in used)
        and len({_DIRECTIONS[axis.side] for axis in axes}) == len(axes)
        and all(axis.scale == along[_DIRECTIONS[axis.side]] for axis in axes)
        and not any(axis.values and scales[axis.scale].discrete for axis in axes)
    )


def limits(print: Printer, frame: Frame) -> dict[str, str]:
    """The keyword arguments that put an Axes in data units."""
    options: dict[str, str] = {}
    sides = {"x": (frame.x_scale, (ZERO, frame.width)), "y": (frame.y_scale, (frame.height, ZERO))}
    for direction, (name, ends) in sides.items():
        if name is None:
            continue
        scale, variable = print.body.scale(name), print.scale_of(name)
        straight = is_straight(print.body, scale)
        if scale.kind == "log" and len(scale.range) == 2:
            options[f"{direction}scale"] = '"log"'
        elif not straight and scale.kind not in ("band", "time"):
            options[f"{direction}scale"] = f"axis_scale({variable})"
        invert = f"inverse({variable})" if straight else f"{variable}.invert"
        if straight and scale.range == ends:
            options[f"{direction}lim"] = f"{variable}.domain"
        elif scale.kind == "band" and scale.range in (ends, ends[::-1]):
            options[f"{direction}lim"] = f"{variable}.limits" + "[::-1]" * (scale.range != ends)
        else:
            options[f"{direction}lim"] = listed(f"{invert}({print(end)})" for end in ends)
    return options


class AxisWriter:
    def __init__(self, print: Printer, ax: str, axis: Axis, frame: Frame) -> None:
        self.print, self.ax, self.axis = print, ax, axis
        self.add, self.scale = print.body.add, print.body.scale(axis.scale)
        self.direction = _DIRECTIONS[axis.side]
        self.length = frame.width if self.direction == "x" else frame.height

    def write(self) -> None:
        ax, axis, side = self.ax, self.axis, quote(self.axis.side)
        self.print.body.blank()
        self._ticks()
        self._widths()
        if axis.grid:
            self._grid(axis.grid)
        pens = {"line": axis.line, "tick": axis.tick}
        style = {name: self._color(pen, ON_WHITE.line) for name, pen in pens.items()}
        style |= self._font(axis.label_style, ON_WHITE.axis_label)
        if axis.labelled != TRUE:
            style["visible"] = self.print(axis.labelled)
        self.add(invoke("draw_axis", ax, side, "ticks", "labels", **style))
        self._fit_labels()
        if axis.title is not None:
            title = self.print(axis.title), self.print(axis.title_offset)
            font = self._font(axis.title_style, ON_WHITE.axis_title)
            self.add(invoke("label_axis", ax, side, *title, **font))

    def _color(self, pen: Pen | None, usual: Pen) -> object:
        return unless(usual.color, pen.color, self.print(pen.color)) if pen else "None"

    def _font(self, style: TextStyle, usual: TextStyle) -> dict[str, object]:
        return {
            "size": unless(usual.size, style.size, literal(style.size)),
            "color": unless(usual.fill, style.fill, self.print(style.fill)),
            "family": family(style.fonts),
            "weight": '"bold"' if style.bold else None,
        }

    def _widths(self) -> None:
        ax, axis = self.ax, self.axis
        if axis.line and (width := _width(axis.line)):
            self.add(f"{ax}.spines[{quote(axis.side)}].set_linewidth({width})")
        if axis.tick and (width := _width(axis.tick)):
            self.add(invoke(f"{ax}.tick_params", quote(self.direction), width=width))

    def _grid(self, grid: Pen) -> None:
        style = {"color": self._color(grid, ON_WHITE.grid), "lw": _width(grid)}
        if grid.dash:
            self.print.body.settings["lines.scale_dashes"] = "False"
            style["ls"] = f"dashed({listed(map(literal, grid.dash))})"
        self.add(invoke("draw_grid", self.ax, quote(self.direction), **style))

    def _ticks(self) -> None:
        axis, print = self.axis, self.print
        variable = print.scale_of(axis.scale) or ""
        values, known = "ticks", print.knowing(
            column("value", tick_type(self.scale)), Code("value")
        )
        if axis.values is not None:
            inside = f"-{TICK_SLACK} < {variable}(t) < {print(self.length + TICK_SLACK)}"
            self.add(f"ticks = [t for t in {print(axis.values)} if {inside}]")
        elif self.scale.kind == "band":
            every = f"int({print(call('max', axis.every, 1))})"
            stride = "" if axis.every == ONE else f", {every}"
            self.add(f"ticks = range(0, len({variable}.domain){stride})")
            values = f"{variable}.domain" + "[:: ticks.step]" * bool(stride)
        else:
            count = axis.count or lift(10)
            ticks = ticks_of(with_named_count(print, count), self.scale, variable, count)
            self.add(f"ticks = {ticks}")
        label = known(axis.label)
        breaks = may_break(axis.label)
        text = label if breaks or _is_one_line(axis.label) else f"one_line({label})"
        self.add(f"labels = [{text} for value in {values}]")

    def _fit_labels(self) -> None:
        ax, axis, print = self.ax, self.axis, self.print
        if may_break(axis.label) or axis.angle != ZERO:
            fitting = [literal(RISES[_BASELINES.get(axis.side, "middle")])]
            if axis.angle != ZERO:
                shift = baseline_shift("middle", lift(axis.label_style.size))
                fitting += [print(shift).text, print(axis.angle).text]
            self.add(invoke("fit_tick_labels", f"{ax}.{self.direction}axis", *fitting))


def _width(pen: Pen) -> str | None:
    return None if pen.width == 1 else literal(pen.width)


def _is_one_line(text: Expr) -> bool:
    """Formats without spaces of their own give no white space to collapse."""
    if not isinstance(text, Call):
        return text_of(text) == ""
    if text.function == "if":
        return all(map(_is_one_line, text.args[1:]))
    if is_routine(text.function):
        return True
    pattern = text_of(text.args[-1]) if text.function.startswith("format_") else None
    return pattern is not None and not re.search(r"  |\n|%[e_]|^[^.]*[1-9]|^ ", pattern)
