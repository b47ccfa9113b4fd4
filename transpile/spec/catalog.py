"""The one table of blocks and properties. It drives the checker, its hints and the reference."""

from transpile.core.classes import dataclass

SIDES = ("top", "right", "bottom", "left")
CORNERS = ("top_left", "top_right", "bottom_left", "bottom_right")
ANCHORS = ("center", *SIDES, *CORNERS)
CURVES = ("linear", "monotone", "cardinal", "step", "step_before", "step_after", "bump")
SYMBOLS = ("circle", "square", "triangle", "diamond", "cross", "star", "triangle_down", "times")
OPERATORS = ("over", "in", "out", "atop", "xor")
SCALE_TYPES = (
    *("linear", "log", "symlog", "sqrt", "pow", "time", "band", "point"),
    *("ordinal", "sequential", "diverging", "threshold"),
)
BLENDS = (
    *("normal", "multiply", "screen", "overlay", "darken", "lighten", "color_dodge", "color_burn"),
    *("hard_light", "soft_light", "difference", "exclusion", "hue", "saturation", "color"),
    "luminosity",
)
AVOIDS = ("true", "x", "y", "none")
GESTURES = ("click", "hover", "legend", "brush")
DIRECTIONS = ("x", "y", "both")
STACK_DIRECTIONS = ("right", "left", "down", "up")
MATCHED = ("width", "height", "rotate")
TICK_PLACES = ("middle", "start", "end", "edges")
SWATCHES = ("square", "circle", "ring", "line")
LEGEND_POSITIONS = (*SIDES, *CORNERS)


@dataclass(frozen=True)
class PropertyInfo:
    """`kind` is the type of value; a `channel` may use columns; one that `scales` takes `~`."""

    name: str
    kind: str
    default: str
    help: str
    keywords: tuple[str, ...] = ()
    channel: bool = False
    scales: bool = False


@dataclass(frozen=True)
class BlockInfo:
    name: str
    help: str
    properties: dict[str, PropertyInfo]
    holds_blocks: bool = False


def _scaled(name: str, kind: str, default: str, help: str) -> PropertyInfo:
    return PropertyInfo(name, kind, default, help, channel=True, scales=True)


def _channel(name: str, kind: str, default: str, help: str) -> PropertyInfo:
    return PropertyInfo(name, kind, default, help, channel=True)


def _keyword(name: str, keywords: tuple[str, ...], default: str, help: str) -> PropertyInfo:
    return PropertyInfo(name, "keyword", default, help, keywords)


_setting = PropertyInfo

ROWS = (
    _setting("from", "table", "", "Switches to another table"),
    _setting("where", "test", "", "Keeps the rows that pass"),
)
POINT = (
    _scaled("x", "length", "0", "Position from the left"),
    _scaled("y", "length", "0", "Position: downwards when set, upwards when encoded"),
    _scaled("angle", "number", "0", "Degrees clockwise from twelve o'clock"),
    _scaled("radius", "length", "0", "Distance from the centre"),
)
ENDS = (
    _scaled("x2", "length", "", "The other end, on the scale of `x`"),
    _scaled("y2", "length", "", "The other end, on the scale of `y`"),
    _scaled("angle2", "number", "", "The other end, on the scale of `angle`"),
    _scaled("radius2", "length", "", "The other end, on the scale of `radius`"),
)
SIZE = (
    _scaled("width", "length", "", "Width in pixels"),
    _scaled("height", "length", "", "Height in pixels"),
    _keyword("anchor", ANCHORS, "center", "The point of the box that takes the position"),
)
TRANSFORM = (
    _scaled("rotate", "number", "0", "Degrees clockwise about the position"),
    _scaled("scale", "number", "1", "Enlarges both ways"),
    _scaled("scale_x", "number", "1", "Stretches across"),
    _scaled("scale_y", "number", "1", "Stretches up and down"),
    _setting("scale_stroke", "boolean", "false", "Whether scaling also widens strokes"),
    _scaled("dx", "length", "0", "Moves right after positioning"),
    _scaled("dy", "length", "0", "Moves down after positioning"),
    _scaled("opacity", "number", "1", "From 0 to 1"),
)
BLEND = _keyword("blend", BLENDS, "normal", "How colours mix with what lies beneath")
PAINT = (
    _scaled("fill", "color", "", "Inside colour, or `none`"),
    _scaled("stroke", "color", "", "Outline colour, or `none`"),
    _scaled("fill_opacity", "number", "1", "Opacity of the inside"),
    _scaled("stroke_opacity", "number", "1", "Opacity of the outline"),
    _scaled("stroke_width", "number", "1; 2 for a line", "Outline width in pixels"),
    _scaled("dash", "list", "none", "Lengths of dashes and gaps"),
    _keyword("cap", ("butt", "round", "square"), "butt", "The ends of open strokes"),
    BLEND,
)
INSTANCE = (
    _channel("tooltip", "list", "", "Values shown on hover, where the target can"),
    _channel("z", "any", "", "Paints the mark's shapes in this order"),
    _channel("key", "any", "", "What links find a shape by"),
)
DODGE = _channel("dodge", "any", "", "Puts the categories of this side by side")
DODGE_PADDING = _setting("dodge_padding", "number", "0", "Share of each dodged place left empty")
STACKING = (
    _keyword("stack", ("zero", "normalize", "center", "none"), "zero", "How values pile up"),
    _channel("order", "any", "", "Order along a line, or else within a stack; a minus turns it"),
    _channel("stack_order", "any", "the colours'", "Order within a stack, from its base"),
)
SERIES = (
    _channel("series", "any", "the colour columns", "One shape for each value, or a list of them"),
    _keyword("curve", CURVES, "linear", "How points are joined"),
    _setting("closed", "boolean", "false", "Returns to the first point"),
)
FONT = (
    _scaled("font_size", "number", "11", "In pixels"),
    _keyword("font_weight", ("normal", "bold"), "normal", "Numbers from 600 up are bold"),
    _keyword("font_style", ("normal", "italic"), "normal", "Upright or slanted"),
    _setting("font", "text", "the chart's", "A font family, or a list of them"),
)
ALIGN = _keyword("align", ("left", "center", "right"), "center", "Which end takes the position")
R = _scaled("r", "length", "4", "Radius in pixels; true to area when encoded")
LAYOUT = _setting("layout", "layout", "", "Arranges the copies, or else the children")
GROUP = (*ROWS, *POINT, *TRANSFORM, LAYOUT, _channel("key", "any", "", "What links find it by"))
COORDINATES = (
    _keyword("coord", ("cartesian", "polar"), "cartesian", "The coordinate system"),
    _setting("angle_range", "list", "[0, 360]", "The degrees that a polar frame sweeps"),
    _setting("radius_range", "list", "[0, 100%]", "Its inner and outer radius"),
    _setting("clip", "boolean", "false", "Cuts marks off at the plot rectangle"),
    _keyword("zoom", (*DIRECTIONS, "none"), "none", "What the wheel zooms and a drag pans"),
    _channel("title", "text", "", "A heading"),
)
CHART = (
    _setting("size", "list", "[640, 400]", "Width and height; `auto` takes the drawing's extent"),
    _setting("plot_size", "list", "", "In place of `size`: that of the plot, taken when compiling"),
    _setting("margin", "list", "auto", "Top, right, bottom and left; any of them may be `auto`"),
    _channel("subtitle", "text", "", "A line under the title"),
    _channel("caption", "text", "", "A line at the bottom"),
    _channel("alt", "text", "", "A description for screen readers"),
    _setting("font", "text", '"DejaVu Sans"', "A font family, or a list of them"),
    _setting("background", "color", '"white"', "The page, or `none`; inks are light on a dark one"),
    _setting("locale", "text", '"en-US"', "Separators, currency, and names of months and days"),
    _setting("palette", "list", '"tableau10"', "Colours for categories; marks take the first"),
    _setting("ramp", "list", '"blues"', "Colours for quantities, from low to high"),
    _setting("timezone", "text", '"UTC"', "The zone in which instants are shown and binned"),
    _setting("seed", "number", "0", "Seeds `random()`"),
    _setting("theme", "name", "", "Gives defaults: yours, `newsroom`, `journal`, `slides`, `dark`"),
    _keyword(
        "fit",
        ("content", "tight", "none"),
        "none",
        "Fits the drawing to the plot rectangle; `tight` then trims `size` to its shape",
    ),
    _setting("scale_stroke", "boolean", "false", "Whether `fit` also scales strokes"),
    *COORDINATES,
    *ROWS,
    LAYOUT,
)
SORT = _setting("sort", "order", "first appearance", "`ascending`, `descending` or an expression")
_NUDGE = (
    _setting("dx", "number", "0", "Pixels to the right of its usual place"),
    _setting("dy", "number", "0", "Pixels below its usual place"),
)
GUIDE = (
    _setting("title", "text", "the encoded expression", "A heading, or `none`"),
    _setting("format", "text", "", "A d3 number or time format for labels"),
    _setting("label", "text", "", "Labels as an expression of `value`"),
    _setting("label_color", "color", "the style's", "On an axis, also an expression of `value`"),
    _setting("label_size", "number", "the style's", "The font size of the labels"),
    _keyword("label_weight", FONT[1].keywords, "the style's", "The weight of the labels"),
    _setting("title_color", "color", "the style's", "The colour of the title"),
    _setting("title_size", "number", "the style's", "The font size of the title"),
    _keyword("title_weight", FONT[1].keywords, "the style's", "The weight of the title"),
)
SCALE = (
    _keyword("type", SCALE_TYPES, "by the column's type", "The kind of mapping"),
    _setting("domain", "list", "from the rows", "Categories, cuts, or ends (one may be `auto`)"),
    _setting("range", "list", "by channel", "Pixels, colours or other outputs"),
    _setting("scheme", "text", '"tableau10", "blues"', "A named set of colours"),
    _setting("nice", "boolean", "linear positions", "Rounds the ends out, to so many ticks"),
    _setting("zero", "boolean", "bars and sizes", "Includes zero"),
    _setting("reverse", "boolean", "false", "Turns the range round"),
    _setting("padding", "number", "0.2", "Share of a band left empty, or [inner, outer]; else px"),
    _setting("extend", "number", "0", "Share of the extent added at both ends, or [low, high]"),
    _setting("exponent", "number", "1", "Of a `pow` scale"),
    SORT,
    _setting("share", "text", "", "A name that joins domains, or `none` for one domain a copy"),
    _setting("unknown", "any", "grey for colours", "The output for values outside the domain"),
)
BEHIND = _setting("behind", "boolean", "false", "Paints the mark under its frame's grid and axes")
PICTURE = (
    _scaled("src", "text", "", "The file, relative to the spec"),
    _scaled("tint", "color", "", "Recolours: black becomes this, white stays white"),
    _setting("stretch", "list", "", "The part that may be resized, as two shares of its length"),
)
_WORDS = (
    _channel("text", "text", "", "What to write"),
    _keyword(
        "baseline",
        ("top", "middle", "bottom", "alphabetic"),
        "middle",
        "Which level takes the position",
    ),
    _channel("halo", "color", "none", "A colour around the letters; `true` is the page's"),
    _channel("wrap", "number", "", "The width in pixels at which lines break"),
)
_LINK_SIDES = ("center", *SIDES, "origin")
_COMMON = (*ROWS, *POINT, *TRANSFORM, *PAINT, *INSTANCE, BEHIND)


def _block(name: str, help: str, *properties: PropertyInfo, holds: bool = False) -> BlockInfo:
    return BlockInfo(name, help, {info.name: info for info in properties}, holds)


def _by_name(*blocks: BlockInfo) -> dict[str, BlockInfo]:
    return {block.name: block for block in blocks}


MARKS = _by_name(
    _block(
        "rect",
        "A bar, a cell or a box",
        *(*_COMMON, *ENDS, *SIZE, *STACKING, DODGE, DODGE_PADDING),
        _scaled("corner_radius", "length", "0", "Or four, clockwise from the top left"),
        _channel("gap", "length", "0", "Pixels left free between bars that lie side by side"),
    ),
    _block("circle", "A dot or a bubble", *_COMMON, R, DODGE),
    _block(
        "symbol",
        "A small shape with the area of a circle of radius `r`",
        *(*_COMMON, R, DODGE),
        PropertyInfo("shape", "keyword", "circle", "Which shape", SYMBOLS, True, True),
    ),
    _block(
        "arc", "A slice of a pie or a ring", *_COMMON, *ENDS[2:], *STACKING, DODGE, DODGE_PADDING
    ),
    _block("rule", "A straight line", *_COMMON, *ENDS, DODGE),
    _block("line", "A line through each series", *_COMMON, *SERIES, STACKING[1], DODGE),
    _block(
        "area",
        "The region under or between lines",
        *(*_COMMON, *ENDS, *SERIES, *STACKING),
        _scaled("width", "length", "", "Spreads it to both sides of `x`, as a violin"),
        _scaled("height", "length", "", "Spreads it to both sides of `y`"),
    ),
    _block(
        "text",
        "Text, in one line or several",
        *(*_COMMON, *FONT, ALIGN, DODGE, STACKING[1]),
        _keyword("stack", STACKING[0].keywords, "none", "Centres each label on its part of a pile"),
        *_WORDS,
        _keyword("avoid", AVOIDS, "none", "Keeps labels apart; `x` or `y` is the only way to move"),
        _scaled("r", "length", "4", "The radius of the marks that `avoid: true` keeps off"),
    ),
    _block(
        "note",
        'Text with an arrow to its point: `note "Text" { … }`',
        *(*ROWS, *POINT, TRANSFORM[-1], *FONT, *_WORDS, DODGE),
        _channel("dx", "length", "30; 0 with `dy`", "From the point to the text, rightwards"),
        _channel("dy", "length", "-30; 0 with `dx`", "From the point to the text, downwards"),
        _keyword("align", ALIGN.keywords, "towards the point", ALIGN.help),
        _scaled("fill", "color", "", "Colour of the text"),
        _scaled("stroke", "color", "the text's", "Colour of the arrow, or `none`"),
        _channel("stroke_width", "number", "1", "Of the arrow, in pixels"),
    ),
    _block(
        "path",
        "An outline in SVG path syntax",
        *(*_COMMON, DODGE),
        _scaled("d", "text", "", "The outline, about the position"),
    ),
    _block(
        "polygon",
        "A regular polygon with a corner at the top",
        *(*_COMMON, R, DODGE),
        _channel("sides", "number", "6", "How many sides"),
    ),
    _block(
        "image",
        "An SVG, PNG or JPEG picture",
        *(*ROWS, *POINT, *ENDS[:2], *TRANSFORM, *SIZE, *INSTANCE, BLEND, DODGE, DODGE_PADDING),
        *(BEHIND, *PICTURE),
    ),
    _block(
        "link",
        "Joins two keyed shapes or copies",
        *(*ROWS, *PAINT, *INSTANCE[:2], TRANSFORM[-1], BEHIND),
        _setting("source", "end", "", "`NAME[key]`: where it starts"),
        _setting("target", "end", "", "`NAME[key]`: where it ends"),
        _keyword("source_side", _LINK_SIDES, "center", "Where it leaves the source"),
        _keyword("target_side", _LINK_SIDES, "center", "Where it meets the target"),
        _keyword(
            "shape", ("line", "curve", "band", "picture"), "line; picture with `src`", "Its form"
        ),
        _keyword("curve", CURVES, "linear; bump for a band", "Anything but `linear` bends it"),
        _scaled("width", "number", "the whole side", "Pixels across a band or a picture"),
        _channel("weight", "number", "", "Shares each side among its bands"),
        *PICTURE,
    ),
)
CONTAINERS = _by_name(
    _block("chart", "The picture and its root frame", *CHART, holds=True),
    _block(
        "frame",
        "A plot rectangle with scales and guides of its own",
        *(*ROWS, *POINT[:2], *SIZE[:2], *COORDINATES, LAYOUT, GROUP[-1]),
        holds=True,
    ),
    _block("group", "Moves the origin for its children", *GROUP, holds=True),
    _block("each", "One copy for each value of a column, or each row", *GROUP, SORT, holds=True),
    _block("repeat", "N copies; a fraction crops the last", *GROUP, holds=True),
    _block("combine", "Composes its first child with the rest", *GROUP, BLEND, holds=True),
)
SETTINGS = _by_name(
    _block("scale", "Options of a channel's scale; also in braces after `~`", *SCALE),
    _block(
        "axis",
        "The axis of a position",
        *GUIDE,
        _setting("grid", "boolean", "where values are read", "Lines across the frame"),
        _setting("line", "boolean", "true", "The axis line and its ticks"),
        _setting("tick_marks", "boolean", "as `line`", "The ticks alone"),
        _keyword("title_at", ("middle", "end"), "middle", "At the end, a title is level"),
        _setting("title_offset", "number", "past the labels", "Pixels out to the title's baseline"),
        _keyword("position", SIDES, "bottom, left", "The side of the frame"),
        _setting("rotate", "number", "0", "Turns x labels by -90 to 90; angle labels along spokes"),
        _setting("room", "number", "the margin", "Pixels that the labels and the title may take"),
        _setting("ticks", "number", "by length", "About how many ticks, or a list of values"),
        _keyword("ticks_at", TICK_PLACES, "middle", "Where in a band its tick and grid line are"),
        _keyword("label_align", ALIGN.keywords, "by the side", ALIGN.help),
        _setting("label_offset", "number", "9", "Pixels out to the labels; below 0 is inside"),
        _setting("label_shift", "number", "0", "Pixels along the axis from a tick to its label"),
        _setting("line_color", "color", "the style's", "Of the line and its ticks"),
        _setting("line_width", "number", "the style's", "Of the line and its ticks"),
        _setting("tick_color", "color", "the line's", "A colour, or an expression of `value`"),
        _setting("grid_color", "color", "the style's", "A colour, or an expression of `value`"),
        _setting("grid_width", "number", "the style's", "Of the grid's lines"),
        _setting("grid_dash", "list", "the style's", "Lengths of the grid's dashes and gaps"),
        _setting("in_front", "boolean", "false", "Paints the axis and its grid over the marks"),
        _setting("in_every_cell", "boolean", "in a `stack`", "Labels it in inner facets too"),
    ),
    _block(
        "legend",
        "The legend of a colour, `r` or `shape`",
        *GUIDE,
        _keyword("position", LEGEND_POSITIONS, "right", "A margin, or a corner of the plot"),
        _keyword("direction", ("row", "column"), "by the position", "How the entries follow"),
        _keyword("swatch", SWATCHES, "like the marks", "What shows each colour or size"),
        _setting("swatch_size", "number", "11", "Pixels across a swatch, or [width, height]"),
        _setting("label_gap", "number", "5", "Pixels between a swatch and its label"),
        _setting("step", "number", "by the labels", "Pixels from one entry to the next"),
        _setting("length", "number", "120; 180 in a row", "Pixels along a colour ramp"),
        _setting("ticks", "number", "3 or 4", "About how many values of a size or a ramp"),
        _setting("room", "number", "the margin", "Pixels across a column of entries"),
        *_NUDGE,
    ),
)
_TEXT_STYLE = (FONT[3], FONT[0], FONT[1], PAINT[0])
_PEN = (PAINT[1], _setting("stroke_width", "number", "1", "Line width in pixels"))
_HEADING = (
    _setting("gap", "number", "0", "More pixels between it and the plot"),
    _keyword("over", ("picture", "plot"), "picture", "What it is aligned with"),
)
STYLES = _by_name(
    *(
        _block(part, f"The {part}", *_TEXT_STYLE, ALIGN, *_NUDGE, *_HEADING)
        for part in ("title", "subtitle", "caption")
    ),
    _block("axis", "Axis text, and with `stroke` its lines", *_TEXT_STYLE, *_PEN),
    _block("axis_title", "Axis titles, where they differ from the labels", *_TEXT_STYLE),
    _block("legend_title", "Legend titles, where they differ from the labels", *_TEXT_STYLE),
    _block("swatch", "The filled circles in a legend of sizes", PAINT[0]),
    _block("grid", "Grid lines", *_PEN, PAINT[5]),
    _block("legend", "Legend text", *_TEXT_STYLE),
)
SELECT = _block(
    "select",
    "Rows that a reader chooses, for `selected(NAME)`: `select NAME { … }`",
    _keyword("on", GESTURES, "click", "How they are chosen"),
    _setting("by", "any", "what the first mark encodes", "What chosen rows share, or a list"),
    _keyword("along", DIRECTIONS, "the positions that rows have", "The way a brush runs"),
    _setting("from", "table", "the first mark's", "The table whose rows the page is told of"),
)
BLOCKS = {**MARKS, **CONTAINERS, **SETTINGS, "select": SELECT}

LAYOUTS = _by_name(
    *(
        _block(name, help, _setting("gap", "length", "0", "Space between neighbours"), *more)
        for name, help, more in (
            ("row", "Equal cells, left to right", ()),
            ("column", "Equal cells, top to bottom", ()),
            ("grid", "Equal cells in rows", (_setting("columns", "number", "√n", "Cells a row"),)),
            ("stack", "End to end by extent: `right`, `left`, `up` or `down`", ()),
            ("pack", "Packed as circles", ()),
        )
    ),
    _block(
        "ring",
        "Turned about the origin",
        _setting("radius", "length", "0", "Distance from the origin"),
        _setting("start", "number", "0", "Angle of the first"),
        _setting("step", "number", "360 / n", "Angle between neighbours"),
    ),
)
SNAP = _block(
    "snap",
    "Moves a sibling so that two points meet",
    _setting("offset", "list", "[0, 0]", "Added to the target point"),
    _keyword("only", ("x", "y"), "both", "Moves along one axis"),
)
MATCH = _block(
    "match",
    "Sets a sibling's width, height or rotation from another's",
    _setting("offset", "number", "0", "Added to the target's value"),
)

SCALED_CHANNELS = tuple(
    dict.fromkeys(
        name
        for block in (*MARKS.values(), *CONTAINERS.values())
        for name, info in block.properties.items()
        if info.scales and not name.endswith("2")
    )
)
GUIDED_CHANNELS = {
    "scale": SCALED_CHANNELS,
    "axis": ("x", "y", "angle", "radius"),
    "legend": (
        *("fill", "stroke", "tint", "r", "shape", "dash", "stroke_width"),
        *("opacity", "fill_opacity", "stroke_opacity"),
    ),
}
