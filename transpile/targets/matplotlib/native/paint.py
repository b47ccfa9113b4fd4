"""A layer's colours, widths and dashes, as matplotlib's keywords."""

from transpile.ir import view as v
from transpile.ir.build import number_of
from transpile.ir.expr import NO_PAINT, Expr
from transpile.targets.matplotlib.native.labels import words
from transpile.targets.matplotlib.native.outputs import dash_style
from transpile.targets.matplotlib.native.program import given, in_points
from transpile.targets.matplotlib.native.reader import Reader, times
from transpile.targets.python import quote
from transpile.targets.python.code import Code

INK = Code('plt.rcParams["text.color"]')
Style = dict[str, str | None]
_STYLES = ("fill", "stroke", "shape", "dash", "opacity", "stroke_width", "r")


def style_keys(read: Reader) -> list[Expr]:
    """The categories that set shapes apart, so that each group can have one style and a label."""
    keys = []
    for channel in _STYLES:
        field, scale = read.shapes.field(channel), read.shapes.scale(channel)
        single = channel in v.LISTED_CHANNELS
        if field and (single or (scale and scale.discrete and "z" not in read)):
            keys.append(field)
    return keys


def usual_color(read: Reader, *, alone: bool = False) -> Code | None:
    """One call `alone` on its Axes takes the next colour of the cycle."""
    if palette := read.program.view.page.palette:
        return read.program.code(palette[0])
    only = alone and not read.loop and len(read.program.plan.marks) == 1
    return None if only else Code('"C0"')


def _faded(read: Reader, paint: str, one: bool) -> Code | None:
    parts = [read.output(channel, one=one) for channel in ("opacity", f"{paint}_opacity")]
    present = [part for part in parts if part and part.text != "1"]
    return times(present[0], present[1]) if len(present) > 1 else next(iter(present), None)


def _with_alpha(color: Code | None, alpha: Code | None) -> Code | None:
    if alpha is None:
        return color
    color = color or Code('"C0"')
    vector = color.vector or alpha.vector
    return Code(f"to_rgba{'_array' * vector}({color}, {alpha})", vector)


def _text(read: Reader, name: str, code: Code | None) -> str | None:
    return None if code is None else read.named(name, code).text


def pen(read: Reader, *, one: bool = False, usual_width: float = 1) -> Style:
    width, dash = read.output("stroke_width", one=one), read.output("dash", one=one)
    style: Style = {"linewidth": _text(read, "linewidth", width and in_points(width))}
    if dash and (field := read.field("dash")):
        pixels = number_of(read.field("stroke_width") or NO_PAINT) or usual_width
        encoded = read.is_encoded("dash")
        style["linestyle"] = dash.text if encoded else dash_style(dash, field, pixels)
    return style


def filled(read: Reader, *, one: bool = False, face: str = "color") -> Style:
    """For a shape with an inside. `face` is the keyword of its colour."""
    fill = read.output("fill", one=one) or usual_color(read, alone=True)
    stroke = None if read.field("stroke") == NO_PAINT else read.output("stroke", one=one)
    inside, outside = _faded(read, "fill", one), _faded(read, "stroke", one)
    hollow = read.field("fill") == NO_PAINT
    alpha = outside if hollow else inside
    if (stroke and not hollow and inside != outside) or (alpha and alpha.vector):
        fill = fill if hollow else _with_alpha(fill, inside)
        stroke, alpha = stroke and _with_alpha(stroke, outside), None
    style = {
        "facecolor" if stroke and face == "color" else face: _text(read, "color", fill),
        "edgecolor": _text(read, "edgecolor", stroke),
        "alpha": _text(read, "alpha", alpha),
    }
    lines = pen(read, one=one)
    return given({**style, **(lines if stroke else {}), "label": label(read)})


def stroked(read: Reader, usual: Code | None, *, one: bool = False, cap: str = "capstyle") -> Style:
    """For a line. `cap` is the keyword for its ends."""
    read.field("fill"), read.field("fill_opacity")
    color, alpha = read.output("stroke", one=one) or usual, _faded(read, "stroke", one)
    if alpha and alpha.vector:
        color, alpha = _with_alpha(color, alpha), None
    ends = (read.layer.mark.cap or "").replace("square", "projecting")
    style = {"color": _text(read, "color", color), "alpha": _text(read, "alpha", alpha)}
    lines = pen(read, one=one, usual_width=2)
    return given({**style, **lines, cap: quote(ends) if ends else None, "label": label(read)})


def label(read: Reader) -> str | None:
    """What `ax.legend()` calls the artist, if this layer stands for its category."""
    if read.labelled is None:
        return None
    value = read.code(read.labelled.field)
    if value.vector and read.by_row:
        value = read.named(f"{read.labelled.channel}_value", value)
    elif value.vector:
        if not (read.loop and read.layer.runs):
            return None
        value = Code(f"{value.atom}.iloc[0]")
    scale = read.program.scale_of(read.labelled)
    assert scale
    if not read.repeats:
        return words(read.program, scale, value)
    # Only the first of a category's artists gets its name.
    key, names = Code(read.local.key), read.local.unlabelled
    every = read.outputs.domains.categories(scale)
    read.setup.append(
        f"{names} = {{{key}: {words(read.program, scale, key)} for {key} in {every}}}"
    )
    return f"{names}.pop({value}, None)"
