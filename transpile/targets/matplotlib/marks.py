"""Each mark as one collection, or as a run of texts or pictures."""

import textwrap
from dataclasses import replace

from transpile.ir import marks as m
from transpile.ir.build import number_of, text_of
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Call, Column, Const, Expr, Scaled, Var
from transpile.ir.nodes import IDENTITY, Asset, Transform
from transpile.ir.walk import descendants
from transpile.targets.matplotlib.expressions import Printer
from transpile.targets.matplotlib.fonts import family
from transpile.targets.python import literal, quote
from transpile.targets.python.code import Binding, Code, invoke, listed, names_of

_CURVES = {"linear": None, "step": "stepped"}
"""The other curves have helpers of their own names."""
_OUTLINES: dict[type[m.Mark], tuple[str, tuple[str, ...]]] = {
    m.Rect: ("rect_paths", ("x", "y", "x2", "y2")),
    m.Image: ("rect_paths", ("x", "y", "x2", "y2")),
    m.Rule: ("rule_paths", ("x", "y", "x2", "y2")),
    m.Circle: ("circle_paths", ("x", "y", "r")),
    m.Arc: ("arc_paths", ("x", "y", "angle", "angle2", "radius", "radius2")),
    m.Line: ("line_paths", ("x", "y")),
    m.Area: ("area_paths", ("x", "y", "x2", "y2")),
}
_LOCALS = {"x": "x0", "y": "y0", "x2": "x1", "y2": "y1"}
_ROOM = 60
"""Characters of arguments that still fit on one line."""


def placement(print: Printer, transform: Transform) -> Code | None:
    """An array of matrices; None for the identity."""
    parts = {k: print(v) for k, v in transform.__dict__.items() if v != getattr(IDENTITY, k)}
    vector = any(part.vector for part in parts.values())
    return Code(invoke("placement", **parts), vector) if parts else None


class MarkWriter:
    """`space` is code for the matrices of the copies that the rows lie in, if they differ."""

    def __init__(self, print: Printer, mark: m.Mark, space: str | None, keys: tuple[Column, ...]):
        self.print, self.body, self.mark = print, print.body, mark
        self.space, self.keys = space, keys

    def draw(self, canvas: str, *, turned: bool, hidden_text: bool, on_axes: bool) -> None:
        mark = self.mark
        if isinstance(mark, m.Text):
            self._text(canvas, mark, turned, hidden_text)
            return
        self.body.add(f"shapes = {self.shapes()}")
        if isinstance(mark, m.Image):
            opacity = mark.paint.fill_opacity
            options = {"opacity": None if opacity == ONE else self.print(opacity)}
            options["tints"] = self.print(mark.tint) if mark.tint else None
            self.body.add(invoke("show_images", canvas, self._image(mark), "shapes", **options))
        else:
            style = self._style()
            for key, name in (("fc", "fills"), ("ec", "edges")):
                if len(str(style.get(key, ""))) > _ROOM / 2:
                    self.body.add(f"{name} = {style[key]}")
                    style[key] = name
            pinned = on_axes and _is_symbol(mark) and not (turned or self.space)
            kind = "Symbols" if pinned else "PathCollection"
            self.body.add(f"{canvas}.add({invoke(kind, 'shapes', **style)})")

    # Geometry

    def shapes(self) -> str:
        """A list of paths, one for each instance."""
        mark = self.mark
        if isinstance(mark, m.Path):
            return self._placed(self._path(mark))
        helper, fields = _OUTLINES[type(mark)]
        if isinstance(mark, m.Line) and mark.shows_lone_points:
            helper = "capped_line_paths"
        args = self._arguments({name: getattr(mark, name) for name in fields})
        if isinstance(mark, m.Rect) and mark.corner_radius != ZERO:
            helper = "rounded_rect_paths"
            args += map(self.print, mark.corners or [mark.corner_radius])
        if isinstance(mark, m.Series):
            return self._placed(self._series(mark, helper, args))
        return self._placed(Code(invoke(helper, *args), any(arg.vector for arg in args)))

    def _arguments(self, fields: dict[str, Expr]) -> list[Code]:
        """Coordinates get lines of their own if they are long, or part of one another."""
        print, args = self.print, []
        is_long = sum(len(print(value).text) for value in fields.values()) > _ROOM
        for name, value in fields.items():
            code = print(value)
            if is_long and name in _LOCALS and len(code.text) > 16:
                self.body.add(f"{_LOCALS[name]} = {code}")
                code = Code(_LOCALS[name], code.vector)
                print = print.knowing(value, code)
            args.append(code)
        return args

    def _series(self, mark: m.Series, helper: str, args: list[Code]) -> Code:
        rows, keys = self.print.rows, (*self.keys, *mark.series)
        curve = _CURVES.get(mark.curve, mark.curve)
        if mark.closed:
            curve = "cardinal_loop" if curve == "cardinal" else "straight_loop"
        elif curve and mark.along == "y":
            curve = f"along_y({curve})"
        styling = descendants((mark.paint, mark.transform))
        if self.space or any(isinstance(part, Column | Scaled) for part in styling):
            firsts = f"drop_duplicates({names_of(keys)})" if keys else "head(1)"
            self.body.add(f"firsts = {rows.name}.{firsts}")
            self.print = Printer(self.body, replace(rows, name="firsts"))
            self.space = self.space and f"{self.space}[firsts.index]"
        return Code(invoke(helper, rows.name, names_of(keys), *args, curve=curve), True)

    def _path(self, mark: m.Path) -> Code:
        if mark.choice == ZERO and mark.outlines:
            return self._outline(mark.outlines[0])
        if mark.outlines and all(map(_is_fixed, mark.outlines)):
            texts = "".join(f"    {self._path_data(outline)},\n" for outline in mark.outlines)
            outlines = invoke("svg_paths", self.body.constant(f"{mark.name}_paths", f"[\n{texts}]"))
        else:
            outlines = listed(map(self._outline, mark.outlines))
        choice = (
            self.print.column(mark.choice) if self.print.rows.vector else self.print(mark.choice)
        )
        return Code(invoke("chosen_paths", choice, outlines), choice.vector)

    def _outline(self, outline: m.Outline) -> Code:
        segments = outline.segments
        if _is_fixed(outline):
            return Code(f"[svg_path({self._path_data(outline)})]")
        numbers = [self.print(n) for s in segments for n in s.numbers or (ZERO, ZERO)]
        commands = "".join(segment.command for segment in segments)
        code = invoke("to_paths", listed(numbers), f'path_codes("{commands}")')
        return Code(code, any(number.vector for number in numbers))

    def _path_data(self, outline: m.Outline) -> str:
        words = [word for segment in outline.segments for word in _words(segment)]
        return self._text_constant(f"{self.mark.name}_path", words)

    def _text_constant(self, preferred: str, words: list[str]) -> str:
        """Words in a module-level string, which is written once however often it is used."""
        lines = textwrap.fill(" ".join(words), 88, break_on_hyphens=False)
        return self.body.constant(preferred, f'"""\n{lines}\n"""')

    def _image(self, mark: m.Image) -> str:
        asset = self.body.definitions[mark.asset]
        assert isinstance(asset, Asset)
        data = asset.url.partition(",")[2]
        lines = [data[start : start + 88] for start in range(0, len(data), 88)]
        return f"decode_image({self._text_constant(f'{asset.name}_base64', lines)})"

    def _placed(self, paths: Code) -> str:
        own, rows = placement(self.print, self.mark.transform), self.print.rows
        matrices = " @ ".join(str(part) for part in (self.space, own) if part)
        code = invoke("placed", paths, matrices) if matrices else paths.text
        counted = paths.vector or self.space or (own and own.vector)
        return code if counted or not rows.vector else f"{code} * len({rows.name})"

    # Paint

    def color(self, color: Expr, opacity: Expr = ONE) -> str:
        code = self.print(color)
        if color == NO_PAINT or (opacity == ONE and self._is_color(color)):
            return code.text
        return invoke("translucent", code, *([] if opacity == ONE else [self.print(opacity)]))

    def _is_color(self, color: Expr) -> bool:
        """Whether matplotlib is sure to know it; text from rows or options may be anything."""
        if isinstance(color, Scaled):
            scale = self.body.scale(color.scale)
            return all(map(self._is_color, (*scale.range, scale.unknown or NO_PAINT)))
        if isinstance(color, Call) and color.function == "if":
            return all(map(self._is_color, color.args[1:]))
        return isinstance(color, Const) and text_of(color) != "transparent"

    def _width(self) -> str:
        width = self.mark.paint.stroke_width
        if (known := number_of(width)) is not None:
            return literal(max(0.0, known))
        return f"np.fmax({self.print(width)}, 0)"

    def _style(self) -> dict[str, object]:
        mark, paint = self.mark, self.mark.paint
        hollow = isinstance(mark, m.Rule) or (isinstance(mark, m.Line) and not mark.closed)
        style: dict[str, object] = {
            "fc": '"none"' if hollow else self.color(paint.fill, paint.fill_opacity)
        }
        if paint.stroke == NO_PAINT:
            return {**style, "lw": 0}
        style |= {"ec": self.color(paint.stroke, paint.stroke_opacity), "lw": self._width()}
        if paint.dash is not None:
            self.body.settings["lines.scale_dashes"] = "False"
            dash = self.print(paint.dash)
            style["ls"] = f'[*map(dashed, {dash})] or "-"' if dash.vector else f"[dashed({dash})]"
        style["joinstyle"] = '"miter"' if isinstance(mark, m.Rect) else None
        style["capstyle"] = {"round": '"round"', "square": '"projecting"'}.get(paint.cap)
        return style

    def _text(self, canvas: str, mark: m.Text, turned: bool, hidden_text: bool) -> None:
        paint, size = mark.paint, self.print(mark.font_size)
        x, y = self._arguments({"x": mark.x, "y": mark.y + mark.shift})
        words = self.print(mark.text)
        if len(words.text) > _ROOM / 2 and not isinstance(mark.text, Const | Var):
            self.body.add(f"labels = {words}")
            words = Code("labels", words.vector)
        style = {
            "rise": literal(mark.rise) if mark.rise and m.may_break(mark.text) else None,
            "ha": None if mark.align == "left" else quote(mark.align),
            "family": family(mark.fonts),
            "weight": '"bold"' if mark.bold else None,
            "style": '"italic"' if mark.italic else None,
        }
        fill, stroked = self.color(paint.fill, paint.fill_opacity), paint.stroke != NO_PAINT
        if not (turned or stroked or self.space or mark.transform != IDENTITY):
            if self.print.rows.vector and not (x.vector or y.vector or words.vector):
                x = self.print.column(mark.x)
            if self.print.rows.vector and len(fill) > _ROOM / 2:
                self.body.add(f"colors = {fill}")
                fill = "colors"
            self.body.add(invoke("write", canvas, x, y, words, size, fill, **style))
            return
        baselines = Code(invoke("baseline_paths", x, y), x.vector or y.vector, Binding.ATOM)
        self.body.add(f"shapes = {self._placed(baselines)}")
        args = (canvas, "shapes", words, size)
        if paint.fill != NO_PAINT or hidden_text:
            self.body.add(invoke("write_along", *args, fill, **style))
        if stroked:
            pen = f"({self.color(paint.stroke, paint.stroke_opacity)}, {self._width()})"
            self.body.add(invoke("write_along", *args, '"none"', outline=pen, **style))


def _is_symbol(mark: m.Mark) -> bool:
    """Whether its size is in pixels, whatever the scales of its position."""
    if isinstance(mark, m.Path):
        return all(map(_is_fixed, mark.outlines))
    return isinstance(mark, m.Circle)


def _is_fixed(outline: m.Outline) -> bool:
    return all(number_of(n) is not None for segment in outline.segments for n in segment.numbers)


def _words(segment: m.Segment) -> list[str]:
    numbers = [literal(round(number_of(number) or 0.0, 6)) for number in segment.numbers]
    return [
        segment.command,
        *(f"{x},{y}" for x, y in zip(numbers[::2], numbers[1::2], strict=True)),
    ]
