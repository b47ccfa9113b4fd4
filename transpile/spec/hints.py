"""What people write for blocks and properties, from other libraries or from plain English."""

from collections.abc import Container

_MEANT = {
    "rect": "bar bars column columns box cell tile heatmap histogram rectangle",
    "circle": "point points dot dots scatter bubble",
    "arc": "pie donut slice wedge",
    "text": "label labels",
    "note": "annotation",
    "each": "facet facets",
    "rule": "tick segment",
    "fill": "color colour hue",
    "stroke": "color colour border outline",
    "r": "size",
    "font_size": "size fontsize",
    "stroke_width": "size linewidth thickness",
    "opacity": "alpha",
    "angle": "theta",
    "dash": "linestyle linetype",
    "series": "detail group",
    "curve": "interpolate",
}
_STROKED = ("line", "rule", "link")
_FORMS = {
    "data": 'a table has a name, as in `data sales: "sales.csv"`',
    "param": "a param has a name, as in `param year: 2020`",
}


def hint_for(word: str, known: Container[str], owner: str = "") -> str:
    """The end of a message about an unknown word in a block of the kind `owner`, or nothing."""
    if word in _FORMS:
        return f"; {_FORMS[word]}"
    for name, words in _MEANT.items():
        if (
            word.lower() in words.split()
            and name in known
            and not (name == "fill" and owner in _STROKED)
        ):
            return f"; did you mean `{name}`?"
    return ""
