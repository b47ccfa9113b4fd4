"""Cartesian frames as real Axes, with limits in data units, ticks, grid lines and labels."""

import re

from transpile.ir.build import call, column, lift, number_of, text_of
from transpile.ir.expr import ONE, TRUE, ZERO, Call, Expr
from transpile.ir.marks import RISES, Baseline, baseline_shift, may_break
from transpile.ir.nodes import LABEL_PADDING, TICK_SIZE, TICK_SLACK, Axis, Frame, Pen
from transpile.ir.routines import is_routine
from transpile.ir.scales import Scale
from transpile.ir.schema import tick_type
from transpile.targets.matplotlib.code import Code, invoke, listed
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.matplotlib.fonts import family
from transpile.targets.matplotlib.scales import is_straight, ticks_of
from transpile.targets.python import literal, quote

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
        ax, axis, direction = self.ax, self.axis, quote(self.direction)
        self.print.body.blank()
        if axis.line:
            line = {"color": self.print(axis.line.color), "lw": _width(axis.line)}
            self.add(invoke(f"{ax}.spines[{quote(axis.side)}].set", visible=True, **line))
        if axis.grid:
            style = {"color": self.print(axis.grid.color), "lw": literal(axis.grid.width)}
            if axis.grid.dash:
                self.print.body.settings["lines.scale_dashes"] = "False"
                style["ls"] = f"dashed({listed(map(literal, axis.grid.dash))})"
            else:
                style["solid_capstyle"] = '"butt"'
            self.add(invoke(f"{ax}.grid", axis=direction, **style, clip_on=False))
        if axis.side in ("top", "right"):
            self.add(f"{ax}.{self.direction}axis.tick_{axis.side}()")
        self._tick_style()
        self._ticks()
        if axis.title is not None:
            self._title(axis.title)

    def _tick_style(self) -> None:
        axis = self.axis
        options: dict[str, object] = {}
        options["color"] = self.print(axis.tick.color) if axis.tick else '"none"'
        options["width"] = axis.tick and _width(axis.tick)
        options["labelcolor"] = self.print(axis.label_style.fill)
        if self.direction == "x":
            shift = self._shift() * (1 if axis.side == "bottom" else -1)
            options["pad"] = literal(LABEL_PADDING + shift)
        if axis.labelled != TRUE:
            self.add(f"on = bool({self.print(axis.labelled)})")
            options |= {axis.side: "on", f"label{axis.side}": "on"}
        self.add(invoke(f"{self.ax}.tick_params", quote(self.direction), **options))

    def _shift(self) -> float:
        baseline = _BASELINES.get(self.axis.side, "middle")
        return number_of(baseline_shift(baseline, lift(self.axis.label_style.size))) or 0

    def _ticks(self) -> None:
        ax, axis, print = self.ax, self.axis, self.print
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
            self.add(f"ticks = {ticks_of(print, self.scale, variable, axis.count or lift(10))}")
        label = known(axis.label)
        breaks = may_break(axis.label)
        text = label if breaks or _is_one_line(axis.label) else f"one_line({label})"
        self.add(f"labels = [{text} for value in {values}]")
        options = {"size": literal(axis.label_style.size), "va": '"baseline"'}
        if fonts := family(axis.label_style.fonts):
            options["family"] = fonts
        if axis.label_style.bold:
            options["weight"] = '"bold"'
        if self.direction == "y":
            reach = TICK_SIZE + LABEL_PADDING
            edge = f"{ax}.get_yaxis_transform()"
            self.add(f"beside = {_offset(edge, reach * self._outwards, -self._shift())}")
            options["transform"] = "beside"
        self.add(invoke(f"{ax}.set_{self.direction}ticks", "ticks", "labels", **options))
        if breaks or axis.angle != ZERO:
            fitting = [literal(RISES[_BASELINES.get(axis.side, "middle")])]
            if axis.angle != ZERO:
                shift = baseline_shift("middle", lift(axis.label_style.size))
                fitting += [print(shift).text, print(axis.angle).text]
            self.add(invoke("fit_tick_labels", f"{ax}.{self.direction}axis", *fitting))

    @property
    def _outwards(self) -> int:
        return 1 if self.axis.side in ("top", "right") else -1

    def _title(self, title: Expr) -> None:
        ax, axis, style = self.ax, self.axis, self.axis.title_style
        self.add(
            invoke(
                f"{ax}.set_{self.direction}label",
                self.print(title),
                size=literal(style.size),
                color=self.print(style.fill),
                family=family(style.fonts),
                weight='"bold"' if style.bold else None,
                rotation=-90 if axis.side == "right" else None,
                va='"baseline"',
            )
        )
        order = 1 if self.direction == "x" else -1
        place = (0.5, int(self._outwards > 0))[::order]
        x, y = ("0", self.print(axis.title_offset * self._outwards).text)[::order]
        offset = f'offset_copy({ax}.transAxes, fig, {x}, {y}, "points")'
        self.add(invoke(f"{ax}.{self.direction}axis.set_label_coords", *place, offset))


def _width(pen: Pen) -> str | None:
    return None if pen.width == 1 else literal(pen.width)


def _offset(transform: str, x: float, y: float) -> str:
    return f'offset_copy({transform}, fig, {literal(x)}, {literal(y)}, "points")'


def _is_one_line(text: Expr) -> bool:
    """Formats without spaces of their own give no white space to collapse."""
    if not isinstance(text, Call):
        return False
    if text.function == "if":
        return all(map(_is_one_line, text.args[1:]))
    if is_routine(text.function):
        return True
    pattern = text_of(text.args[-1]) if text.function.startswith("format_") else None
    return pattern is not None and not re.search(r"  |\n|%[e_]|^[^.]*[1-9]|^ ", pattern)
