"""Nodes as the text of an SVG image, for what no Vega mark can do: masks, filters and shears."""

from collections.abc import Iterable

from transpile.ir import marks as m
from transpile.ir import tables as t
from transpile.ir.build import all_of, call, lift, present, text_of
from transpile.ir.expr import NO_PAINT, ONE, ZERO, Expr
from transpile.ir.nodes import Composite, Group, Node
from transpile.ir.passes import paths
from transpile.ir.passes.builder import Rows, same_keys
from transpile.ir.passes.flatten import Leaf, Place, settle
from transpile.ir.passes.paths import Digits, gather, text
from transpile.ir.passes.placement import Placement
from transpile.targets.vegalite.nodes import Picture
from transpile.targets.vegalite.upright import asset_url, page_path, placed

Box = tuple[Expr, Expr, Expr, Expr]

_ANCHORS = {"left": "start", "center": "middle", "right": "end"}
_EVERYWHERE = 'x="-20000" y="-20000" width="40000" height="40000"'
_TINT = (
    '" result="tint"/><feColorMatrix in="SourceGraphic" values="{grey} {grey} {grey} 0 0 0 0 1"/>'
    '<feBlend in2="tint" mode="screen"/><feComposite in2="SourceGraphic" operator="in"/></filter>'
).format(grey=".333 .333 .333 0 0")


def wrapped(leaf: Leaf, page: Box, fonts: Iterable[str]) -> Picture:
    """One image as large as the page, which holds every instance of the node."""
    node, place = leaf.node, leaf.place
    rows = place.builder.rows(place.table)
    content = _instances(node, place, rows)
    for group, inside in reversed(place.clips):
        content = _clipped(content, group, inside, rows)
    left, top, width, height = page
    head = '<svg xmlns="http://www.w3.org/2000/svg" font-family="', _escaped(lift(", ".join(fonts)))
    view = (
        '" viewBox="',
        left,
        " ",
        top,
        " ",
        width,
        " ",
        height,
        '" width="',
        width,
        '" height="',
        height,
    )
    document = text(*head, *view, '">', gather(rows, (), "markup", content), "</svg>")
    for character, escape in (("%", "%25"), ("#", "%23")):
        document = call("replace", document, character, escape)
    return Picture(
        **{name: getattr(node, name) for name in ("name", "role", "span")},
        table=rows.named(f"{node.name}_picture"),
        paint=m.Paint(),
        x=left,
        y=top,
        x2=left + width,
        y2=top + height,
        url=text("data:image/svg+xml;charset=utf-8,", document),
    )


def _instances(node: Node, place: Place, host: Rows) -> Expr:
    """The markup of all of a node's instances in each copy, as a value of the copies' rows."""
    if node.table is None and isinstance(node, Group | Composite):
        return _container(node, place, host)
    rows = place.builder.rows(node.table or place.table)
    if isinstance(node, m.Mark):
        element = _element(node, place, rows)
    else:
        assert isinstance(node, Group)
        element = _container(node, place, rows)
    markup = gather(rows, place.keys, "markup", element)
    # A copy with no instances gets the text for a missing value, which SVG does not show.
    return host.join(rows.named(f"{node.name}_markup"), same_keys(place.keys), markup)[0]


def _container(node: Group | Composite, place: Place, rows: Rows) -> Expr:
    def all_of_them(children: Iterable[Node], inside: Place) -> Expr:
        return text("", *(_instances(child, inside, rows) for child in children))

    if isinstance(node, Group):
        inside = place.enter(node)
        content = all_of_them(node.children, inside)
        return _clipped(content, node, inside, rows) if node.clip else content
    name = _unique_id(node, rows)
    parts = {"source": node.source, "backdrop": node.backdrop}
    operands = [
        text('<g id="', name, f'-{side}">', all_of_them(nodes, place), "</g>")
        for side, nodes in parts.items()
    ]
    return text("<defs>", *operands, "</defs>", _combined(node, name))


def _unique_id(node: Node, rows: Rows) -> Expr:
    return rows.store("id", text(f"{node.name}-", rows.enumerate("copy")))


def _combined(node: Composite, name: Expr) -> Expr:
    def use(side: str, style: str = "") -> Expr:
        return text('<use href="#', name, f'-{side}"', f' style="{style}"' * bool(style), "/>")

    def masked(content: Expr, by: str, inside: bool) -> Expr:
        cover = use(by, "filter:brightness(0) invert(1)" if inside else "filter:brightness(0)")
        paper = "" if inside else f'<rect {_EVERYWHERE} fill="white"/>'
        mask = text('<mask id="', name, f'-{by}-mask" maskUnits="userSpaceOnUse" {_EVERYWHERE}>')
        return text(
            mask, paper, cover, '</mask><g mask="url(#', name, f'-{by}-mask)">', content, "</g>"
        )

    source, backdrop = use("source"), use("backdrop")
    blended = use("source", "" if node.blend == "normal" else f"mix-blend-mode:{node.blend}")
    if node.operator == "over":
        return text('<g style="isolation:isolate">', backdrop, blended, "</g>")
    if node.operator in ("out", "xor"):
        rest = masked(backdrop, "source", False) if node.operator == "xor" else ""
        return text(rest, masked(source, "backdrop", False))
    if node.blend != "normal":
        source = masked(text(backdrop, blended), "source", True)
    return text(backdrop if node.operator == "atop" else "", masked(source, "backdrop", True))


def _clipped(content: Expr, group: Group, inside: Place, rows: Rows) -> Expr:
    assert group.clip is not None
    corners = [settle(rows, inside.hold(f"clip_{name}", value)) for name, value in group.clip]
    box = paths.path_text(paths.rectangle(*corners), settle(rows, inside.placement).point)
    name = _unique_id(group, rows)
    clip = text('<clipPath id="', name, '"><path d="', box, '"/></clipPath>')
    return text(clip, '<g clip-path="url(#', name, ')">', content, "</g>")


def _element(mark: m.Mark, place: Place, rows: Rows) -> Expr:
    if not isinstance(mark, m.Text | m.Image):
        mark, data = page_path(Leaf(mark, place), rows)
        return text('<path d="', data, '"', _paint(mark), "/>")
    bare, placement = placed(rows, mark, place)
    numbers = [*paths.geometry(bare), *placement.point(ONE, ONE)]
    rows.then(t.Filter(test=all_of(map(present, numbers))))
    if isinstance(mark, m.Image):
        return _image(mark, placement, rows)
    attributes = _attributes(
        x=mark.x,
        y=mark.y + mark.shift,
        font_size=mark.font_size,
        font_weight=lift("bold" if mark.bold else "normal"),
        font_style=lift("italic" if mark.italic else "normal"),
        text_anchor=lift(_ANCHORS[mark.align]),
        **({"font_family": _escaped(lift(", ".join(mark.fonts)))} if mark.fonts else {}),
    )
    head = text("<text", _matrix(placement), attributes, _paint(mark))
    return text(head, ">", _escaped(mark.text), "</text>")


def _image(mark: m.Image, placement: Placement, rows: Rows) -> Expr:
    box = _attributes(x=mark.x, y=mark.y, width=mark.x2 - mark.x, height=mark.y2 - mark.y)
    url = rows.builder.value(mark.asset, lift(asset_url(rows, mark)))
    style = text(_attributes(opacity=mark.paint.fill_opacity), _blend(mark.paint))
    image = text(
        '<image preserveAspectRatio="none" href="', url, '"', _matrix(placement), box, style
    )
    if mark.tint is None:
        return text(image, "/>")
    name = _unique_id(mark, rows)
    head = text('<filter id="', name, '" color-interpolation-filters="sRGB"><feFlood flood-color="')
    return text(head, _escaped(mark.tint), _TINT, image, ' filter="url(#', name, ')"/>')


def _matrix(placement: Placement) -> Expr:
    numbers = (*placement.vector(ONE, ZERO), *placement.vector(ZERO, ONE), placement.x, placement.y)
    return text(' transform="matrix(', *(part for n in numbers for part in (n, " ")), ')"')


def _paint(mark: m.Mark) -> Expr:
    paint = mark.paint
    is_open = isinstance(mark, m.Rule) or isinstance(mark, m.Line) and not mark.closed
    values = {"fill": NO_PAINT if is_open else paint.fill}
    if paint.fill_opacity != ONE:
        values["fill_opacity"] = call("coalesce", paint.fill_opacity, 0)
    if paint.stroke != NO_PAINT:
        values |= {
            "stroke": paint.stroke,
            "stroke_opacity": call("coalesce", paint.stroke_opacity, 0),
            "stroke_width": call("coalesce", paint.stroke_width, 0),
            "stroke_linecap": lift(paint.cap),
            "stroke_linejoin": lift("miter" if isinstance(mark, m.Rect) else "round"),
        }
        if paint.dash is not None:
            values["stroke_dasharray"] = Digits(value=paint.dash)
    return text(_attributes(**values), _blend(paint))


def _blend(paint: m.Paint) -> str:
    return "" if paint.blend == "normal" else f' style="mix-blend-mode:{paint.blend}"'


def _attributes(**values: Expr) -> Expr:
    return text(*(text(f' {k.replace("_", "-")}="', _escaped(v), '"') for k, v in values.items()))


def _escaped(value: Expr) -> Expr:
    if value.type != "text":
        return value
    for character, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ('"', "&quot;")):
        known = text_of(value)
        value = (
            call("replace", value, character, entity)
            if known is None
            else lift(known.replace(character, entity))
        )
    return value
