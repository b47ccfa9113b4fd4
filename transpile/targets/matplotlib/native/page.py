"""What surrounds the plots: the title, subtitle and caption, the legends and the background."""

from dataclasses import replace

from transpile.core import colors
from transpile.ir import view as v
from transpile.ir.build import text_of
from transpile.ir.look import Look
from transpile.targets import native as n
from transpile.targets.matplotlib.native import contexts as c
from transpile.targets.matplotlib.native.figures import FigureWriter
from transpile.targets.matplotlib.native.positions import Place
from transpile.targets.matplotlib.native.program import FONT_SIZE, POINTS, Program, given, number
from transpile.targets.python import quote

_SIDES = {"left": 0, "center": 0.5, "right": 1}
_SIZES = {"title": 1.2 * FONT_SIZE, "subtitle": FONT_SIZE, "caption": 0.83 * FONT_SIZE}
_INKED = "text.color axes.labelcolor axes.edgecolor xtick.color ytick.color"


class PageWriter:
    def __init__(self, program: Program) -> None:
        self.program, self.view, self.local = program, program.view, program.local
        self.writer = FigureWriter(program)
        self.legends = self.writer.legends
        width, height = program.size
        headings = sum(
            heading is not None
            for heading in (self.view.title, self.view.subtitle, self.view.caption)
        )
        self.size = width - self.legends.width(width), height - 22 * headings

    def page(self) -> c.Page:
        figure, program = self.program.plan.figure, self.program
        if isinstance(figure, n.Plot | n.Overlay):
            drawn = self.writer.write(figure, Place("ax", "", self.size))
            assert isinstance(drawn, c.Panel)
            page = self._on_axes(drawn)
        else:
            page = self._on_figure(figure)
        setup = [*page.setup, *[f"{self.local.shared} = {{}}"] * program.shares_axes]
        setup += [f"{self.local.crowded} = []"] * bool(program.finishing)
        return replace(page, setup=setup, finish=list(dict.fromkeys(program.finishing)))

    def _words(self, role: str, room: float) -> tuple[str, dict[str, str | None], str, float]:
        """Its text, its font, its side and its height in pixels."""
        heading: v.Heading = getattr(self.view, role)
        size = heading.font.size or _SIZES[role]
        text = self.program.fitted(heading.text, room, size * (1.13 if heading.font.bold else 1))
        font = self.program.font(heading.font)
        if role == "caption":
            font.setdefault("size", '"small"')
        usual = (
            "right"
            if role == "caption"
            else (self.view.title and self.view.title.align) or "center"
        )
        return text, font, heading.align or usual, 1.25 * size * (text.count("\\n") + 1)

    def _hanging(
        self,
        role: str,
        ax: str,
        above: str,
        gap: float,
        room: float,
        va: str = "top",
        x: str = '"axes fraction"',
    ) -> c.Heading:
        text, font, side, _ = self._words(role, room)
        system = above if above == x else f"({x}, {above})"
        style = {
            "xycoords": system,
            "ha": None if side == "left" else quote(side),
            "va": quote(va),
            **font,
        }
        return c.Heading("attached", ax, text, style, f"({_SIDES[side]}, 0), (0, {number(-gap)})")

    def _on_axes(self, panel: c.Panel) -> c.Page:
        view, clear, local = self.view, self.writer.clear, self.local
        room = self.size[0] - clear.get("left", 0) * 0.8 - 20
        plot = room, self.size[1] - clear.get("bottom", 0)
        guides: list[c.Guide] = [*self.legends.draw("ax", None, plot, clear, bool(panel.twins))]
        above = self.legends.height["top"] + self._overhang(panel)
        if view.title:
            text, font, side, _ = self._words("title", room)
            above += self._words("subtitle", room)[3] + 4 if view.subtitle else 0
            style = given(
                {
                    "loc": None if side == "center" else quote(side),
                    "pad": number(6 + above * POINTS, 0) if above else None,
                    **font,
                }
            )
            if panel.guides or any(
                isinstance(g, c.Colorbar) and g.style.get("location") == '"top"' for g in guides
            ):
                guides.append(
                    c.Heading("suptitle", "ax.figure", text, font, named=bool(view.subtitle))
                )
            elif style or view.subtitle:
                guides.append(c.Heading("title", "ax", text, style, named=bool(view.subtitle)))
            else:
                panel = replace(panel, properties={"title": text, **panel.properties})
        if view.subtitle and view.title:
            guides.append(self._hanging("subtitle", "ax", local.title, 3, room))
        elif view.subtitle:
            text, font, side, _ = self._words("subtitle", room)
            guides.append(
                c.Heading("title", "ax", text, {"loc": quote(side), "size": '"medium"', **font})
            )
        if view.caption:
            bottom = any(axis.name == "x" and not (axis.hidden or axis.side) for axis in panel.axes)
            lowest, gap = "ax.xaxis.label" if bottom and not panel.subplot else '"axes fraction"', (
                24 if panel.subplot else 6
            )
            if any(axis.name == "x" and axis.setup and not axis.title for axis in panel.axes):
                gap += 10  # The year of a date axis stands where its title would.
            if self.legends.height["bottom"]:
                lowest, gap = '"axes fraction"', round(
                    (clear.get("bottom", 0) + self.legends.height["bottom"]) * POINTS
                )
            if any(key.is_ramp and key.position == "bottom" for key in self.legends.keys):
                text, font, side, _ = self._words("caption", room)
                guides.append(
                    c.Heading("supxlabel", "ax.figure", text, {**self._aligned(side), **font})
                )
            else:
                guides.append(self._hanging("caption", "ax", lowest, gap, room))
        return c.Page(panel, [], guides, [])

    def _overhang(self, panel: c.Panel) -> float:
        """Of text that is set above the Axes."""
        above = [
            mark
            for mark in panel.marks
            if mark.kind == "text" and mark.at["y"] == "1" and "xycoords" in mark.style
        ]
        return FONT_SIZE * any(", -" not in (mark.at["offset"] or ", -") for mark in above)

    def _on_figure(self, figure: n.Figure) -> c.Page:
        view, fig = self.view, self.local.fig
        sides = {key.position for key in self.legends.keys if not key.is_ramp}
        # A legend would take the very place of the title or the caption.
        apart = (
            (view.title and any(s.startswith("top") for s in sides))
            or (view.caption and any(s.startswith("bottom") for s in sides))
            or (view.title and len(self.legends.keys) > 1)
        )
        parent = self.local.body if apart else fig
        drawn = self.writer.write(figure, Place("ax", parent, self.size))
        guides: list[c.Guide] = [
            *self.legends.draw(parent, self._beside(drawn, parent), self.size, {}, False)
        ]
        room = self.program.size[0] - 20
        if view.title or view.subtitle:
            text, font, side, _ = self._words("title" if view.title else "subtitle", room)
            both = bool(view.title and view.subtitle)
            if both:
                lines = self._words("subtitle", room)[0].count("\\n") + 1
                text = (
                    text[:-1] + "\\n" * lines + text[-1]
                    if text[0] == '"' == text[-1] and " + " not in text and ".format" not in text
                    else f"{text} + {quote(chr(10) * lines)}"
                )
            guides.append(
                c.Heading("suptitle", fig, text, {**self._aligned(side), **font}, named=both)
            )
            if both:
                title = self.local.title
                subtitle = self._hanging(
                    "subtitle", f"{fig}.axes[0]", title, 0, room, "bottom", title
                )
                guides.append(replace(subtitle, style={**subtitle.style, "in_layout": "False"}))
        if view.caption:
            text, font, side, _ = self._words("caption", room)
            guides.append(c.Heading("supxlabel", fig, text, {**self._aligned(side), **font}))
        return c.Page(drawn, [f"{parent} = {fig}.subfigures()"] * bool(apart), guides, [])

    def _beside(self, figure: c.Figure, parent: str) -> str:
        """The Axes that make room for a colour bar. They must be of one (sub)figure."""
        cells = (
            [figure.cell]
            if isinstance(figure, c.Facets)
            else [cell[2] for cell in getattr(figure, "cells", ())]
        )
        flat = all(isinstance(cell, c.Panel) for cell in cells)
        return f"{parent}.axes" if flat else f"{parent}.axes[-1].figure.axes"

    def _aligned(self, side: str) -> dict[str, str | None]:
        return (
            {}
            if side == "center"
            else {"x": "0.01" if side == "left" else "0.99", "ha": quote(side)}
        )

    def style(self) -> tuple[list[str], str | None]:
        """Statements, and the rcParams that the page is drawn under, if the spec gives any."""
        page, program, lines = self.view.page, self.program, []
        entries = [f'"font.family": {program.family(page.fonts)}'] if page.fonts else []
        if page.background is None:
            return [], f"{{{entries[0]}}}" if entries else None
        paper, known = program.code(page.background), text_of(page.background)
        entries += [f'"{part}.facecolor": {paper}' for part in ("figure", "axes")]
        lines.append(f"{self.local.look} = {{{', '.join(entries)}}}")
        if known is None or colors.is_dark(known):
            lines.append(f"{self.local.inked} = {quote(_INKED)}")
            ink = program.code(Look(page.background).ink)
            lines.append(f"{self.local.look} |= dict.fromkeys({self.local.inked}.split(), {ink})")
        return lines, self.local.look
