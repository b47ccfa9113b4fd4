"""The figure, its Axes, and drawing on either in pixels."""

import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from matplotlib import ft2font, rc_context
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.collections import PathCollection
from matplotlib.colors import is_color_like, to_rgba_array
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, findSystemFonts, fontManager
from matplotlib.ft2font import FT2Font
from matplotlib.path import Path
from matplotlib.patheffects import Stroke
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Transform, TransformedPath, offset_copy


class SmoothFigure(Figure):
    """Does not snap lines or letters to the pixel grid, whenever it is drawn."""

    draw = rc_context({"path.snap": False, "text.hinting": "none"})(Figure.draw)


@dataclass
class Canvas:
    """Adds artists to a Figure or an Axes, each above the last, in pixels, y down."""

    host: Figure
    transform: Transform
    marks: list = field(default_factory=list, kw_only=True)

    def add(self, artist):
        zorder = len(self.host.axes) if isinstance(self.host, Figure) else 1
        artist.set(transform=self.transform, zorder=zorder, clip_on=False)
        if hasattr(artist, "get_paths"):
            # With one value of each style, a lone path is stamped half a pixel off.
            artist.set_antialiased([True, True])
        self.marks.append(artist)
        return self.host.add_artist(artist)

    def moved(self, x, y):
        return replace(self, transform=Affine2D().translate(x, y) + self.transform)


def new_page(width, height, color):
    fig = SmoothFigure((width / 72, height / 72), dpi=72, facecolor=color)
    pixels = Affine2D().scale(1 / width, -1 / height).translate(0, 1)
    return fig, Canvas(fig, pixels + fig.transFigure)


def follow_limits(marks, first_limits, ax):
    """Under other limits, marks stay within the frame and symbols keep their size."""
    changed = not np.allclose(ax.viewLim.extents, first_limits, 1e-12, 0)
    near = ax.bbox.padded(ax.figure.dpi / 4)
    for mark in marks:
        if isinstance(mark, Text):
            at = mark.get_transform().transform(mark.get_position())
            mark.set_visible(not changed or near.contains(*at))
        elif changed:
            mark.set_clip_on(True)
            if hasattr(mark, "pin"):
                mark.pin()


class Symbols(PathCollection):
    """Shapes that keep their size when the limits of their Axes change."""

    def pin(self):
        points = Affine2D().scale(1 / 72, -1 / 72) + self.figure.dpi_scale_trans
        if self.get_transform() != points:
            paths = self.get_paths()
            corners = (p.vertices[p.codes != Path.CLOSEPOLY].round(6) for p in paths)
            centres = [np.unique(own, axis=0).mean(axis=0) for own in corners]
            pairs = zip(paths, centres, strict=True)
            self.set_paths([Path(p.vertices - centre, p.codes) for p, centre in pairs])
            self.set_offsets(np.reshape(centres, (-1, 2)))
            self.set_offset_transform(self.get_transform())
            self.set_transform(points)


def add_axes(canvas, width, height, **limits):
    """A bare Axes, and a canvas on it whose shapes follow if its limits change."""
    fig, size = canvas.host, np.fmax([width, height], 0.01)
    corner = np.nan_to_num(canvas.transform.transform([0, size[1]]))
    box = np.ravel([corner, size] / fig.bbox.size)
    ax = fig.add_axes(box, zorder=len(fig.axes), facecolor="none", **limits)
    ax.set(xticks=[], yticks=[], axisbelow=True)
    ax.tick_params(length=5, width=1)
    for spine in ax.spines.values():
        spine.set(visible=False, linewidth=1, capstyle="butt", zorder=0.6)
    to_data = canvas.transform.frozen() + ax.transData.frozen().inverted()
    inside = Canvas(ax, to_data + ax.transData)
    follow = partial(follow_limits, inside.marks, ax.viewLim.extents.copy())
    ax.callbacks.connect("xlim_changed", follow)
    ax.callbacks.connect("ylim_changed", follow)
    return ax, inside


def as_written(*texts):
    """Options that keep `$5-$10` as it is, and otherwise leave mathematics on."""
    return {"parse_math": not any(t.count("$") > 1 or r"\$" in t for t in texts)}


def transformed(canvas, matrices):
    """The canvas of a space that is moved, turned or scaled."""
    return replace(canvas, transform=Affine2D(np.squeeze(matrices)) + canvas.transform)


@dataclass
class ClippedCanvas(Canvas):
    clip: TransformedPath

    def add(self, artist):
        super().add(artist).set(clip_path=self.clip, clip_on=True)
        return artist


def clipped(canvas, paths):
    """A canvas that shows only what lies within the first path."""
    clip = TransformedPath(paths[0], canvas.transform)
    return ClippedCanvas(canvas.host, canvas.transform, clip, marks=canvas.marks)


def write(canvas, x, y, text, size, color, rise=0, **style):
    """A text for each row, on its baseline."""
    for *at, words, points, ink in np.broadcast(x, y, text, size, color):
        if points > 0 and np.isfinite(canvas.transform.transform(at)).all():
            for line, drop in lines_of(words, points, rise):
                label = Text(*at, line, color=ink, size=points, **style)
                label.set(**as_written(line))
                canvas.add(label)
                if drop:
                    lower(label, drop)


def lines_of(text, size, rise):
    """Each line and its drop. The first goes up by the share `rise` of the others."""
    lines = text.split("\n")
    first = -rise * (len(lines) - 1)
    return [(one_line(s), 1.2 * size * (first + i)) for i, s in enumerate(lines)]


def lower(label, points):
    """Moves a text down, at right angles to its baseline."""
    turn = np.radians(label.get_rotation())
    x, y = points * np.sin(turn), -points * np.cos(turn)
    label.set_transform(
        offset_copy(label.get_transform(), label.figure, x, y, "points")
    )


def fit_tick_labels(axis, rise, shift=0, angle=0):
    """Turns labels about their ends, and gives each line a text of its own."""
    for label in axis.get_ticklabels():
        size = label.get_size()
        if angle:
            out = 1 if axis.get_ticks_position() == "top" else -1
            edge = axis.axes.get_xaxis_transform()
            label.set_transform(offset_copy(edge, axis.figure, 0, 8 * out, "points"))
            label.set(rotation=-angle, rotation_mode="anchor")
            label.set_ha("right" if angle * out > 0 else "left")
            lower(label, shift)
        lines = lines_of(label.get_text(), size, 0.5 if angle else rise)
        for line, drop in lines if len(lines) > 1 else ():
            copy = axis.axes.text(*label.get_position(), line)
            copy.update_from(label)
            copy.set(rotation_mode="anchor", clip_on=False, **as_written(line))
            lower(copy, drop)
        label.set_visible(len(lines) == 1)


class CrispText(Text):
    """In a bitmap, level text stands on a whole pixel, as it does in a browser."""

    def draw(self, renderer):
        exact = self.get_transform()
        if isinstance(renderer, RendererAgg) and self.get_rotation() == 0:
            y = exact.transform(self.get_position())[1]
            self.set_transform(exact + Affine2D().translate(0, round(y) - y))
        super().draw(renderer)
        self.set_transform(exact)


def write_along(canvas, baselines, text, size, color, outline=None, rise=0, **style):
    """Texts that are turned and scaled as their baselines, once 1 px long, are."""
    rows = np.broadcast(range(len(baselines)), text, size, color, *outline or ())
    for row, words, points, ink, *edge in rows:
        start, end = canvas.transform.transform(baselines[row].vertices)
        dx, dy = end - start
        points = points * np.hypot(dx, dy)
        for line, drop in lines_of(words, points, rise) if points > 0 else ():
            label = CrispText(*baselines[row].vertices[0], line, color=ink, **style)
            label.set(size=points, rotation_mode="anchor", **as_written(line))
            label.set_rotation(np.degrees(np.arctan2(dy, dx)).round(9))
            if edge:
                pen = Stroke(foreground=edge[0], linewidth=edge[1], joinstyle="round")
                label.set_path_effects([pen])
            canvas.add(label)
            if drop:
                lower(label, drop)


def one_line(text):
    return re.sub(r"[ \t\r\n]+", " ", text).strip(" ")


def translucent(colors, opacity=1):
    """Hex colours. What is not a colour, or has no opacity, is invisible."""
    known = [c if is_color_like(c) else "none" for c in np.atleast_1d(colors)]
    *rgb, alpha = to_rgba_array(known).T
    alpha = alpha * np.clip(np.nan_to_num(opacity), 0, 1)
    channels = np.rint(255 * np.column_stack(np.broadcast_arrays(*rgb, alpha)))
    return ["#" + row.tobytes().hex() for row in channels.astype(np.uint8)]


def is_dark(color):
    """Whether white stands out from a colour more than black does."""
    rgba = to_rgba_array(translucent(color))[0]
    light = np.where(rgba <= 0.04045, rgba / 12.92, ((rgba + 0.055) / 1.055) ** 2.4)
    return rgba[3] > 0.5 and light[:3] @ [0.2126, 0.7152, 0.0722] < 0.18


def dashed(lengths):
    """A line style from lengths in pixels."""
    if not isinstance(lengths, list | tuple) or not any(lengths):
        return "solid"
    return (0, tuple(lengths) * (1 + len(lengths) % 2))


def installed(*families):
    return [family for family in families if family in fontManager.get_font_names()]


def check_shaping():
    if not hasattr(ft2font, "__libraqm_version__"):
        message = "before 3.11, matplotlib draws Hebrew and Arabic backwards"
        warnings.warn(message, stacklevel=3)


def add_fallback_fonts(fig):
    """Adds the installed fonts that have the characters which a text's own lacks."""
    texts = [text for text in fig.findobj(Text) if not text.get_text().isascii()]
    lacking = set()
    for text in texts:
        own = FT2Font(findfont(text.get_fontproperties()))
        lacking |= {c for c in map(ord, text.get_text()) if not own.get_char_index(c)}
    for path in sorted(findSystemFonts()) if lacking - {ord("\n")} else []:
        with suppress(OSError, RuntimeError):  # Some fonts hold only bitmaps.
            if found := set(filter((font := FT2Font(path)).get_char_index, lacking)):
                fontManager.addfont(path)
                lacking -= found
                for text in texts:
                    text.set_family([*text.get_family(), font.family_name])
