"""Reads the inks of a matplotlib figure, by having it draw onto a recorder."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from matplotlib.backend_bases import RendererBase
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D

from transpile.render.ink import (
    PLAIN,
    Clip,
    Colour,
    Ink,
    Points,
    Setting,
    closed,
    flatten,
    image_inks,
    nominal_width,
    picture_digest,
    rgba,
    shape_inks,
    text_inks,
)

_COMMANDS = {Path.MOVETO: "M", Path.CURVE4: "C", Path.CLOSEPOLY: "Z"}
_CAPS = {"projecting": "square"}
_BLACK = (0, 0, 0, 1)


def figure_inks(figure: Figure, *, indirect: bool = False) -> tuple[tuple[float, ...], list[Ink]]:
    """The size of the picture, and its inks. Images and what composites hold need `indirect`."""
    recorder = Recorder(figure)
    special = [artist for artist in figure.findobj() if _needs_opening(artist)]
    for artist in special:
        vars(artist)["draw"] = partial(Recorder.open, artist=artist)
    try:
        figure.draw(recorder)
    finally:
        for artist in special:
            vars(artist).pop("draw", None)
    inks = [ink for ink in recorder.inks if indirect or not ink.setting.indirect]
    return recorder.get_canvas_width_height(), inks


def _needs_opening(artist: Any) -> bool:
    """Generated code's Composite, Blended and Picture draw pixels, and a halo draws paths."""
    if isinstance(artist, Text):
        return bool(artist.get_path_effects())
    return any(hasattr(artist, name) for name in ("layers", "layer", "corners"))


class Recorder(RendererBase):
    """RendererBase breaks collections and markers down to single paths."""

    def __init__(self, figure: Figure) -> None:
        super().__init__()
        self.dpi = figure.dpi
        self.width, self.height = figure.bbox.size
        self.inks: list[Ink] = []
        self._setting = PLAIN
        self._halo: tuple[Colour, float] | None = None
        self._clipped: dict[object, Setting] = {}
        self._pictures: dict[int, str] = {}

    def open(self, artist: Any) -> None:
        """Records what an artist is made of."""
        if not _needs_opening(artist):
            artist.draw(self)
        elif isinstance(artist, Text):
            self._open_text(artist)
        elif artist.get_visible():
            gc = self.new_gc()
            gc.set_clip_path(artist.get_clip_path() if artist.get_clip_on() else None)
            with self._within(replace(self._setting_of(gc), indirect=True)):
                (
                    self._open_picture(artist)
                    if hasattr(artist, "corners")
                    else self._open_layers(artist)
                )

    @contextmanager
    def _within(self, setting: Setting) -> Iterator[None]:
        outer, self._setting = self._setting, setting
        yield
        self._setting = outer

    def _open_text(self, text: Text) -> None:
        effects = text.get_path_effects()
        pen = getattr(effects[0], "_gc", {})
        if pen.get("linewidth") and (colour := to_rgba(pen.get("foreground", "none")))[3]:
            self._halo = colour, self.points_to_pixels(pen["linewidth"])
        text.set_path_effects([])
        type(text).draw(text, self)
        text.set_path_effects(effects)
        self._halo = None

    def _open_picture(self, artist: Any) -> None:
        if id(artist.image) not in self._pictures:
            self._pictures[id(artist.image)] = picture_digest(artist.image)
        corners = np.array(self._points(artist.get_transform().transform(artist.corners)))
        picture = self._pictures[id(artist.image)]
        self.inks += image_inks(corners, picture, float(artist.opacity), self._setting)

    def _open_layers(self, artist: Any) -> None:
        name = artist.blend.__name__ if artist.blend else self._setting.blend
        setting = replace(self._setting, blend=name.removeprefix("blend_").replace("_", "-"))
        if hasattr(artist, "layer"):
            self._open_layer(artist.layer, setting)
            return
        (source, backdrop), operator, start = artist.layers, artist.operator, len(self.inks)
        self._open_layer(backdrop, replace(self._setting, layer=f"backdrop of {operator}"))
        below = self.inks[start:]
        if operator == "in" and [(ink.kind, ink.colour) for ink in below] == [("fill", _BLACK)]:
            del self.inks[start:]  # This is how text is clipped, and how clips nest.
            setting = replace(setting, clips=(*setting.clips, Clip(below[0].runs)))
        else:
            setting = replace(setting, layer=f"source of {operator}")
        self._open_layer(source, setting)

    def _open_layer(self, layer: Any, setting: Setting) -> None:
        with self._within(setting):
            for artist in layer.artists:
                self.open(artist)

    def _setting_of(self, gc: Any, *, is_text: bool = False) -> Setting:
        """Agg does not clip text to a path."""
        paths = []
        if (box := gc.get_clip_rectangle()) is not None:
            paths.append(Path(box.corners()[[0, 1, 3, 2]]))
        path, transform = gc.get_clip_path()
        if path is not None and not is_text:
            paths.append(transform.transform_path(path))
        if not paths:
            return self._setting
        key = (self._setting, *(np.asarray(path.vertices).tobytes() for path in paths))
        if key not in self._clipped:
            clips = (Clip(closed(self._runs(path, Affine2D()))) for path in paths)
            self._clipped[key] = replace(self._setting, clips=(*self._setting.clips, *clips))
        return self._clipped[key]

    def get_canvas_width_height(self) -> tuple[float, float]:
        return self.width, self.height

    def points_to_pixels(self, points: Any) -> Any:
        return points * self.dpi / 72

    def get_text_width_height_descent(
        self, s: str, prop: Any, ismath: Any
    ) -> tuple[float, float, float]:
        size = self.points_to_pixels(prop.get_size_in_points())
        return nominal_width(" ".join(s.split()), size), size, 0.2 * size

    def draw_text(
        self,
        gc: Any,
        x: float,
        y: float,
        s: str,
        prop: Any,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        text = f"{s} (as mathematics)" if ismath else s
        size, colour = self.points_to_pixels(prop.get_size_in_points()), tuple(gc.get_rgb())
        bold, italic = prop.get_weight() in ("bold", 700), prop.get_style() != "normal"
        self.inks += text_inks(
            text,
            (x, y),
            -angle,
            size,
            "left",
            colour,
            bold,
            italic=italic,
            font=prop.get_family()[0],
            halo=self._halo,
            setting=self._setting_of(gc, is_text=True),
        )

    def draw_path(self, gc: Any, path: Any, transform: Any, rgbFace: Any = None) -> None:
        fill = rgba(None) if rgbFace is None else (*rgbFace, 1.0)[:4]
        if rgbFace is not None and gc.get_forced_alpha():
            fill = (*fill[:3], gc.get_alpha())
        lengths = gc.get_dashes()[1]
        dash = [] if lengths is None else [self.points_to_pixels(length) for length in lengths]
        width = self.points_to_pixels(gc.get_linewidth())
        runs, stroke, cap = self._runs(path, transform), tuple(gc.get_rgb()), gc.get_capstyle()
        self.inks += shape_inks(
            runs, fill, stroke, width, dash, cap=_CAPS.get(cap, cap), setting=self._setting_of(gc)
        )

    def draw_image(self, gc: Any, x: float, y: float, im: Any, transform: Any = None) -> None:
        """It arrives resampled, so what it shows is left to the pixels."""
        height, width = im.shape[:2]
        corners = np.array([[0, height], [width, height], [width, 0], [0, 0]]) + (x, y)
        self.inks += image_inks(np.array(self._points(corners)), "", 1.0, self._setting_of(gc))

    def _runs(self, path: Any, transform: Any) -> list[Points]:
        return flatten(
            (_COMMANDS.get(code, "L"), [] if code == Path.CLOSEPOLY else self._points(numbers))
            for numbers, code in path.iter_segments(transform, simplify=False)
        )

    def _points(self, numbers: Any) -> list[tuple[float, float]]:
        return [(x, self.height - y) for x, y in numbers.reshape(-1, 2).tolist()]
