"""A whole Vega-Lite document as a Spec."""

import re

from transpile.core.diagnostics import Report
from transpile.frontends.dialects import Document
from transpile.frontends.documents import Places
from transpile.frontends.terms import Term
from transpile.frontends.vegalite.config import Config
from transpile.frontends.vegalite.expressions import term_of, translate
from transpile.frontends.vegalite.guides import legend_reach, text_of
from transpile.frontends.vegalite.layout import Layout, title_of
from transpile.frontends.vegalite.looks import NARROWER, constants_of, font_weight
from transpile.frontends.vegalite.parts import Chain, JsonNode, Reading
from transpile.frontends.vegalite.plain import pared
from transpile.frontends.vegalite.plots import Box
from transpile.frontends.vegalite.selected import with_tests
from transpile.frontends.vegalite.sources import Sources
from transpile.frontends.vegalite.tables import Dataset, Table, Tables
from transpile.frontends.vegalite.views import Plot, ViewReader
from transpile.ir.locale import ENGLISH, NUMBER_TABLES, d3_name
from transpile.ir.names import Names
from transpile.spec import build as b
from transpile.spec import tree as s
from transpile.spec.catalog import SIDES
from transpile.spec.spelling import is_bare
from transpile.spec.walk import walk

_TITLE_ALIGNS = {"start": "left", "middle": "center", "end": "right"}
_TITLE_OFFSET = 4
_WIDEST_MARGIN = 1000
_GUIDE_BLOCKS = ("axis", "legend")


def convert_document(document: Document, report: Report) -> s.Spec:
    reading = Reading(Places(document.text, document.file, report))
    root = JsonNode(document.value, (), reading)
    config = Config(root["config"], _version(root), document.plain)
    if config.plain:
        report.expected.add("left-out")  # The document means it, though no step says so.
    known: dict[str, Term] = {}
    params = _params(root, known)
    tables = Tables(Names(known))
    view = ViewReader(config, Sources(document, root["datasets"], tables, known)).read(root)
    layout = Layout(view, tables, config)
    box = layout.box(view)
    fits = _fits(root, config) and isinstance(view, Plot)
    fits = fits and None not in (b.constant(box.width), b.constant(box.height))
    size = b.setting(
        "size" if fits else "plot_size", config.look([box.width, box.height], *layout.sizes)
    )
    title = title_of(root)
    settings = [size, *_page(root, config, title), *_styles(box.items, config)]
    selects = layout.selects.shared_settings()
    settings += _room_for_legends(box, layout) if not (fits or config.plain) else []
    items = (*settings, *params, *tables.items(), *selects, *box.items)
    chart = with_tests(b.block("chart", *items, subject=text_of(title) or None), layout.selects)
    reading.report_unread()
    return s.Spec((root.locate(pared(chart) if config.plain else chart),))


def _room_for_legends(box: Box, layout: Layout) -> list[s.Item]:
    """The picture grows for legends beside a low plot, and for those with a place of their own."""
    scales = (layout.scales.of(f) for x in layout.selects.layers for f in x.fields.values())
    reaches = [legend_reach(scale) for scale in dict.fromkeys(scales) if scale]
    needed = max((x for x, _ in reaches), default=0), sum(y for _, y in reaches)
    margins: dict[str, b.Value] = {}
    for side, length, reach in zip(
        ("right", "bottom"), (box.width, box.height), needed, strict=True
    ):
        if (pixels := b.constant(length)) is not None and reach > pixels + max(box.rooms[side], 16):
            margins[side] = min(reach - pixels + 8, _WIDEST_MARGIN)
    sides = [margins.get(side, b.name("auto")) for side in SIDES]
    return [b.setting("margin", sides)] if margins else []


def _version(root: JsonNode) -> int:
    schema = root["$schema"]
    if "/schema/vega/" in schema.text(""):
        raise schema.refusal("this is Vega; vizc reads Vega-Lite")
    found = re.search(r"vega-lite/v(\d{1,2})", schema.text(""))
    return int(found[1]) if found else 6


def _params(root: JsonNode, known: dict[str, Term]) -> list[s.Param]:
    """Those with a plain value become the options of the generated function."""
    nothing, params = Table(Dataset(s.Data("", s.Nothing()), {}, known), {}), []
    for part in root["params"].items():
        if "select" in part:
            continue
        name, value = part.need("name").text(), part["value"]
        if part["bind"]:
            part["bind"].warn("input widgets are not drawn; the param is an option of the chart")
        if "expr" in part:
            known[name] = translate(part["expr"], nothing)
            continue
        known[name], root.reading.constants[name] = term_of(value, nothing), value.value
        plain = known[name].kind in ("number", "text", "bool")
        if plain and is_bare(name) and name not in ("width", "height"):
            params.append(part.locate(s.Param(name, known[name].expr)))
            known[name] = Term(b.name(name), known[name].kind)
    return params


def _fits(root: JsonNode, config: Config) -> bool:
    given = Chain([root, config.part])["autosize"]
    given.skip("contains", "resize")
    kind = given["type"] if given.is_object else given
    responsive = "container" in (root["width"].value, root["height"].value)
    return kind.text("fit" if responsive else "pad").startswith("fit")


def _page(root: JsonNode, config: Config, title: JsonNode) -> list[s.Item]:
    both, items = Chain([root, config.part]), list[s.Item]()
    both.skip("padding")  # Margins are measured.
    if (background := both["background"]).given:
        items.append(background.locate(b.setting("background", background.text("") or None)))
    if font := config["font"]:
        items.append(font.locate(b.setting("font", [f.strip() for f in font.text().split(",")])))
    if locale := config["locale"]:
        items.append(locale.locate(b.setting("locale", _locale(locale))))
    if description := root["description"].text(""):
        items.append(b.setting("alt", description))
    if not title:
        return items
    options = Chain([root["title"] if root["title"].is_object else root.made({}), config["title"]])
    anchor = options["anchor"]
    align = config.look(b.name(_TITLE_ALIGNS[anchor.word(_TITLE_ALIGNS, "middle")]), anchor)
    size, color = config.styled(options["fontSize"], 13), config.styled(options["color"], "black")
    shared: dict[str, b.Value] = {"align": align}
    shared |= {key: options[key].number() for key in ("dx", "dy") if options[key]}
    if options["frame"].word(("bounds", "group"), "bounds") == "group":
        shared["over"] = b.name("plot")
    looks = {"title": {**shared, "font_size": size, "fill": color, **_font(options, "font")}}
    if subtitle := options["subtitle"]:
        items.append(b.setting("subtitle", text_of(subtitle)))
        size = config.styled(options["subtitleFontSize"], 11)
        looks["subtitle"] = {**shared, "font_size": size, **_font(options, "subtitleFont")}
        looks["subtitle"] |= {"fill": ink.text()} if (ink := options["subtitleColor"]) else {}
    else:
        options.skip(*(key for part in options for key in part.members if "subtitle" in key))
    if (gap := options["offset"].number(_TITLE_OFFSET) - _TITLE_OFFSET) and not config.plain:
        looks["subtitle" if subtitle else "title"] |= {"gap": gap} if gap > 0 else {"dy": -gap}
    elif gap:
        options["offset"].warn("the library decides how far a title is from the plot")
    styles = (b.block("style", *b.settings(**look), subject=b.name(n)) for n, look in looks.items())
    return [*items, *styles]


def _font(options: Chain, key: str) -> dict[str, b.Value]:
    family, weight = options[key], options[f"{key}Weight"]
    font: dict[str, b.Value] = {"font_weight": font_weight(weight)} if weight else {}
    return font | ({"font": [name.strip() for name in family.text().split(",")]} if family else {})


def _locale(part: JsonNode) -> s.Call:
    entries = []
    for name, usual in vars(ENGLISH).items():
        home = part["number" if name in NUMBER_TABLES else "time"]
        if not (given := home[d3_name(name)]).given:
            continue
        value: b.Value
        if name == "grouping":
            if (value := [size.number() for size in given.items()])[:1] != [3]:
                given.warn("digits are grouped in threes")
                continue
        else:
            value = given.text() if isinstance(usual, str) else [w.text() for w in given.items()]
        entries.append(given.locate(s.Argument(name, given.locate(b.lift(value)))))
    return s.Call("custom", tuple(entries))


def _styles(items: list[s.Item], config: Config) -> list[s.Item]:
    """Vega-Lite's look for the guides that the chart has."""
    blocks = (node for node in walk(items) if isinstance(node, s.Block) and not node.hidden)
    shown, styles = {block.kind for block in blocks}, {}
    narrower = 1 if config.plain else NARROWER
    for part in shown.intersection(_GUIDE_BLOCKS):
        given = constants_of(config[part])
        size = b.times(config.styled(given["labelFontSize"], 10), narrower if part == "axis" else 1)
        color = config.styled(given["labelColor"], "black")
        styles[part] = b.settings(font_size=size, fill=color)
    if "axis" in shown:
        given = constants_of(config["axis"])
        styles["axis"] += b.settings(stroke=config.styled(given["domainColor"], "#888"))
        title_size, weight = given["titleFontSize"], given["titleFontWeight"]
        styles["axis_title"] = b.settings(
            font_size=config.look(round(title_size.number(11) * narrower), title_size),
            font_weight=config.look(font_weight(weight, "bold"), weight),
            fill=config.styled(given["titleColor"], "black"),
        )
        styles["grid"] = b.settings(stroke=config.styled(given["gridColor"], "#ddd"))
    return [b.block("style", *styles[part], subject=b.name(part)) for part in sorted(styles)]
