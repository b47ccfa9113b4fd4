"""Vega-Lite pastes a field's title into the expressions of tooltips and descriptions.

It escapes only quotes there, so a backslash or a line break would end the text and begin code.
"""

from transpile.core.patterns import regex
from transpile.targets.vegalite.native.spec import Json, Node, Setting, Unit, children

_BREAKS = regex("[\r\n\u2028\u2029]")
_WITH_LEGENDS = ("color", "fill", "stroke", "size", "shape", "strokeDash", "strokeWidth")
_GUIDES = {
    **dict.fromkeys(("x", "y"), "axis"),
    **dict.fromkeys((*_WITH_LEGENDS, "opacity", "fillOpacity", "strokeOpacity"), "legend"),
}


def keep_titles_as_text(node: Node) -> None:
    """Such a title moves to the axis or the legend, which take it as it is."""
    if isinstance(node, Unit):
        for channel, given in node.encoding.items():
            each = [_safe(channel, one) for one in (given if isinstance(given, list) else [given])]
            node.encoding[channel] = each if isinstance(given, list) else each[0]
    for child in children(node):
        keep_titles_as_text(child)


def _safe(channel: str, definition: Json) -> Json:
    title = definition.get("title") or ""
    words = " ".join(map(str, title)) if isinstance(title, list) else str(title)
    if not (isinstance(title, Setting) or "\\" in words or _BREAKS.search(words)):
        return definition
    if channel == "tooltip" and not isinstance(title, Setting):
        return definition | {"title": _BREAKS.sub(" ", words).replace("\\", "\\\\")}
    rest, guide = {k: part for k, part in definition.items() if k != "title"}, _GUIDES.get(channel)
    if guide is None or rest.get(guide, {}) is None:
        return rest
    return rest | {guide: {"title": title, **rest.get(guide, {})}}
