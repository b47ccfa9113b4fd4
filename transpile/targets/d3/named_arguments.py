"""Routines of many parameters take all but the first by name, and only where they are unusual."""

from transpile.targets.d3 import syntax as js
from transpile.targets.d3.printer import one_line
from transpile.targets.d3.syntax import Js, lift

_LATER_PARAMETERS = {
    "place_legend": ("count", "size", "swatch", "title", "room", "across"),
    "fit_across": ("pitch", "room", "before", "size"),
}


def _usual(first: Js) -> dict[str, Js]:
    return {
        "count": first.dot("length"),
        "size": lift(11),
        "swatch": lift([16, 18]),
        "across": lift(False),
    }


def takes_options(routine: str) -> bool:
    return routine in _LATER_PARAMETERS


def optional(parameter: str) -> bool:
    return parameter in _usual(js.ROW)


def arguments(routine: str, given: list[Js]) -> list[Js]:
    if routine not in _LATER_PARAMETERS:
        return given
    pairs, usual = zip(_LATER_PARAMETERS[routine], given[1:], strict=True), _usual(given[0])
    return [given[0], js.record({name: code for name, code in pairs if usual.get(name) != code})]


def parameters(routine: str, names: list[str]) -> tuple[list[str], list[str]]:
    """The function's parameters, and the lines that open it."""
    if routine not in _LATER_PARAMETERS:
        return names, []
    usual = _usual(js.Name(names[0]))
    named = (f"{name} = {one_line(usual[name])}" if name in usual else name for name in names[1:])
    return [names[0], "options"], [f"  const {{ {', '.join(named)} }} = options;"]
