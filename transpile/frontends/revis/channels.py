"""Placements as the properties of a mark, and of the frame whose scales it uses."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from transpile.frontends.revis.placing import Bands, Fixed, Measure, Placement
from transpile.frontends.revis.regions import CARTESIAN, Box, Region, percent
from transpile.spec import build as b
from transpile.spec import tree as s

SIZES = {"x": "width", "y": "height"}


@dataclass
class Channels:
    frame: list[s.Item] = field(default_factory=list)
    mark: list[s.Item] = field(default_factory=list)


def channels_of(
    placements: Mapping[str, Placement], region: Region, space: Box, kind: str
) -> Channels:
    """The frame covers just the spans of the scales, so that they need no ranges."""
    found = Channels()
    if region.polar:
        found.frame += [b.setting("coord", b.name("polar"))]
        found.frame += [p for axis in CARTESIAN for p in space.frame(axis, region.box.ends(axis))]
    for axis, placement in placements.items():
        if isinstance(placement, Fixed):
            fixed = _fixed_polar if region.polar else _fixed
            fixed(found, axis, placement, region, space, kind)
            continue
        start, end = (region.at(axis, local) for local in placement.span)
        if region.polar:
            found.frame += region.polar_range(axis, placement.span)
        else:
            found.frame += space.frame(axis, (start, end))
        found.mark += encoded(axis, placement)
    return found


def _fixed(found: Channels, axis: str, fixed: Fixed, region: Region, space: Box, kind: str) -> None:
    pixels = region.at(axis, fixed.span[0]), region.at(axis, fixed.span[1])
    start, end = (percent(space.share(axis, pixel)) for pixel in pixels)
    if kind == "frame":
        found.mark += space.frame(axis, pixels)
    elif kind != "rect" or space.frame(axis, pixels):
        found.mark.append(b.setting(axis, start))
        found.mark += [b.setting(f"{axis}2", end)] if start != end or kind == "rect" else []


def _fixed_polar(
    found: Channels, axis: str, fixed: Fixed, region: Region, space: Box, kind: str
) -> None:
    start, end = fixed.span
    if axis == "radius" and start == end and kind not in ("arc", "rule", "area"):
        found.frame += region.polar_range(axis, (min(0, start), end))
    elif axis == "angle" and kind != "arc" and not region.sector:
        found.mark.append(b.setting(axis, region.polar_value(axis, start)))
        found.mark += [b.setting("angle2", region.polar_value(axis, end))] if start != end else []
    else:
        found.frame += region.polar_range(axis, fixed.span)
        found.mark += [b.encoding(axis, 0, domain=[0, 1])] if kind != "arc" else []
        found.mark += [b.encoding(f"{axis}2", 1)] if kind != "arc" and start != end else []


def encoded(axis: str, placement: Bands | Measure) -> list[s.Property]:
    backwards = placement.span[0] > placement.span[1]
    if isinstance(placement, Bands):
        return _banded(axis, placement, backwards != (axis == "y"))
    options: dict[str, b.Value] = {"nice": False}
    if placement.domain:
        options = {"domain": placement.domain}
    elif placement.stack == "normalize":
        options = {}
    options |= _given(zero=placement.zero, padding=placement.inset)
    options |= _given(reverse=backwards, share=placement.share)
    found = [b.encoding(axis, placement.low, **options)]
    if placement.high is not None:
        found.append(b.encoding(f"{axis}2", placement.high))
    if placement.width:
        length = abs(placement.span[1] - placement.span[0])
        found.append(b.setting(SIZES[axis], percent(100 * placement.width / length)))
    if placement.stack not in (None, "zero"):
        found.append(
            b.setting("stack", None if placement.stack == "none" else b.name(placement.stack))
        )
    return found


def _given(**options: b.Value) -> dict[str, b.Value]:
    return {key: value for key, value in options.items() if value}


def _banded(axis: str, bands: Bands, reverse: bool) -> list[s.Property]:
    options: dict[str, b.Value] = {"type": b.name("point"), "padding": bands.inset}
    if bands.padding:
        inner, outer = (round(share, 4) for share in bands.padding)
        options = {"type": b.name("band")} if bands.ranked else {}
        options["padding"] = inner if inner == outer else [inner, outer]
    found = [b.encoding(axis, bands.key, **options, **_given(reverse=reverse, share=bands.share))]
    if bands.dodge:
        found.append(b.setting("dodge", bands.dodge))
    if round(bands.dodge_padding, 4):
        found.append(b.setting("dodge_padding", round(bands.dodge_padding, 4)))
    return found
