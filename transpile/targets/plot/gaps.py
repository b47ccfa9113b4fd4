"""What the Plot target refuses to draw."""

from transpile.core.diagnostics import CompileError, Span, error

_REASONS = {
    "arcs": "Plot has no polar coordinates",
    "charts without an x or y scale": "Plot draws rows on cartesian scales",
    "several frames": "a plot has one pair of scales, which only facets repeat",
    "a position scale for each copy": "facets share their scales and their size",
    "copies that are not facets": "Plot repeats only a frame, in a row, a column or a grid",
    "combine": "Plot has no compositing",
    "bitmaps": "Plot cannot stretch or tint a picture",
    "turned or scaled shapes": "Plot turns only text and paths",
    "clips": "Plot cuts marks off only at the frame of their own scales",
    "dashes or corners that vary": "Plot takes one value for the whole mark",
}
GAPS = {feature: f"an error: {reason}" for feature, reason in _REASONS.items()}


def refusal(feature: str, span: Span) -> CompileError:
    message = f"the plot target cannot draw {feature}: {_REASONS[feature]}; use `--target d3`"
    return error("target-gap", message, span)
