"""Reads the charts that are drawn about a centre: pies, radars and polar areas."""

from collections.abc import Sequence

from transpile.extract.result import Extraction
from transpile.extract.vector.forms import area_of
from transpile.extract.vector.layers import Reading, RecoveredLayer
from transpile.extract.vector.round.circles import Dial
from transpile.extract.vector.round.hubs import find_hubs
from transpile.extract.vector.round.outlines import find_radar
from transpile.extract.vector.round.petals import find_rose
from transpile.extract.vector.round.pies import read_pies
from transpile.extract.vector.round.radars import read_radar
from transpile.extract.vector.round.rings import find_rings
from transpile.extract.vector.round.roses import read_rose
from transpile.extract.vector.round.sectors import is_solid
from transpile.extract.vector.writing import written

__all__ = ["read_round"]


def read_round(reading: Reading) -> Extraction | None:
    """None if it is no such chart, and then the reading is left as it was."""
    if not (found := _read(reading)):
        return None
    layers, dial = found
    return written(layers, reading, dial.box, settings=dial.settings)


def _read(reading: Reading) -> tuple[list[RecoveredLayer], Dial] | None:
    pieces, texts = reading.left.pieces, reading.left.texts
    radar = find_radar(pieces, texts)
    if radar and _is_the_subject([Dial(radar.web.centre, radar.web.radius)], reading):
        return read_radar(radar, reading)
    hubs = find_hubs(pieces)
    rose = find_rose(hubs[0], pieces, texts) if hubs else None
    if rose and _is_the_subject([Dial(rose.web.centre, max(rose.reaches))], reading):
        return read_rose(rose, reading)
    rings = [ring for hub in hubs for ring in find_rings(hub, reading.paper)]
    rings = [ring for ring in rings if ring.outer > rings[0].outer / 5]
    rings.sort(key=lambda ring: (round(ring.centre[1] / 40), round(ring.centre[0] / 40)))
    if rings and _is_the_subject([Dial(ring.centre, ring.outer) for ring in rings], reading):
        return read_pies(rings, reading)
    return None


def _is_the_subject(dials: Sequence[Dial], reading: Reading) -> bool:
    """Rather than a logo, or a detail of something larger."""
    boxes = [dial.box for dial in dials]
    own = sum(box.width * box.height for box in boxes)
    others = sum(
        area_of(piece.runs[0].points)
        for piece in reading.left.pieces
        if is_solid(piece) and not any(piece.box.distance(box) == 0 for box in boxes)
    )
    return own > max(others, 0.02 * reading.drawing.width * reading.drawing.height)
