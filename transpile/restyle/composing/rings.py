"""Designs that are round, or whose parts are linked."""

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.cartesian import compose_cartesian
from transpile.restyle.composing.concentric import concentric, rings_of
from transpile.restyle.composing.edges import find_edges
from transpile.restyle.composing.figures import figure
from transpile.restyle.composing.networks import network, with_linked_panels
from transpile.restyle.composing.parts import Part
from transpile.restyle.composing.sketch import Sketch
from transpile.restyle.request import Outcome, Request


def compose_rings(request: Request, parts: list[Part]) -> Outcome:
    links = [part for part in parts if part.ends]
    others = [part for part in parts if not part.ends]
    if not links:
        return _unlinked(request, others)
    link, ends = _main_link(links, others)
    sketch = Sketch(request)
    edges = find_edges(sketch, links, own=bool(ends), two_sided=len(set(ends)) > 1)
    if edges and ends:
        return network(sketch, link, ends, others, edges)
    outcome = _unlinked(request, others)
    if edges:
        return with_linked_panels(request, outcome, link, edges)
    w.leave_out(request, link, f"give a table of its two ends with `--data {link.name}=FILE`")
    return outcome


def _main_link(links: list[Part], others: list[Part]) -> tuple[Part, list[Part]]:
    """With the parts at its two ends, unless it joins panels or lone marks."""
    nodes = {part.alias: part for part in others if not part.template and part.count > 1}
    for link in links:
        if ends := [nodes[end] for end in link.ends or () if end in nodes]:
            return link, [ends[0], ends[-1]]
    return links[0], []


def _unlinked(request: Request, parts: list[Part]) -> Outcome:
    drawn = [part for part in parts if not part.is_decoration]
    polar = [part for part in drawn if part.polar]
    if 2 * sum(part.count for part in polar) <= sum(part.count for part in drawn):
        for part in polar:
            w.leave_out(request, part, "it is round, and the rest of the design is not")
        if not (straight := [part for part in parts if not part.polar]):
            raise request.refusal("this design has no part that a field could feed")
        return compose_cartesian(request, straight)
    main = max(polar, key=lambda part: part.count)
    own = [part for part in polar if _same_centre(part, main)]
    copies = [p for p in polar if p not in own and p.mark in {part.mark for part in own}]
    for part in drawn:
        if part not in own and part not in copies:
            w.leave_out(request, part)
    sketch, rings = Sketch(request), rings_of(own)
    hubs = [p for p in parts if p.polar and p.is_decoration and _same_centre(p, main)]
    if len(rings) > 1 and not (copies or main.template):
        return concentric(sketch, rings, hubs)
    ring = next(ring for ring in rings if main in ring)
    for part in own:
        if part not in ring:
            w.leave_out(request, part, "small figures have room for one ring")
    threads = (p for p in parts if p.mark == "rule" and p.is_decoration and not p.polar)
    thread = next((p for p in threads if not p.box.length("y")), None)
    return figure(sketch, ring, hubs, copies, thread)


def _same_centre(one: Part, other: Part) -> bool:
    apart = (abs(sum(one.box.ends(axis)) - sum(other.box.ends(axis))) for axis in "xy")
    return one.template is other.template and max(apart) < 0.2 * one.box.length("x")
