"""Carries the properties of a mark over to another type of mark."""

from collections.abc import Collection
from dataclasses import replace

from transpile.edit.meaning import Meaning
from transpile.edit.values import with_item, without
from transpile.spec import build as b
from transpile.spec import catalog
from transpile.spec import tree as s
from transpile.spec.walk import rewrite, walk

POSITIONS = ("x", "y", "angle", "radius")
COLOURS = ("fill", "stroke")
SERIES = ("line", "area")
STROKED = ("line", "rule")
_ROUND = ("circle", "symbol", "polygon")
_PEN = ("stroke_width", "dash", "cap")
_ALIKE = {
    "width": ("rect", "image"),
    "height": ("rect", "image"),
    "r": _ROUND,
    "order": SERIES,
}
"""These mean one thing on the marks listed, and another on the rest."""


class Carrier:
    """A mark on its way to `kind`, with the names of what it has `dropped` and `renamed`."""

    def __init__(self, block: s.Block, kind: str) -> None:
        self.block, self.old, self.kind = block, block.kind, kind
        self.dropped: list[str] = []
        self.renamed: dict[str, str] = {}

    def get(self, name: str) -> s.Property | None:
        return next((item for item in self.properties if item.name == name), None)

    def encoded(self, name: str) -> s.Property | None:
        return item if (item := self.get(name)) and item.encoded else None

    @property
    def properties(self) -> list[s.Property]:
        return [item for item in self.block.items if isinstance(item, s.Property)]

    def set(self, item: s.Property) -> None:
        self.block = with_item(self.block, b.located(item, self.block.span))

    def discard(self, name: str) -> None:
        """Of what the new mark says in another way."""
        self.block = without(self.block, name)

    def drop(self, *names: str) -> None:
        for name in filter(self.get, names):
            self.discard(name)
            self.dropped.append(name)

    def rename(self, old: str, new: str) -> None:
        if item := self.get(old):
            self.drop(new)
            items = (replace(item, name=new) if one is item else one for one in self.block.items)
            self.block = replace(self.block, items=tuple(items))
            self.renamed[old] = new

    def finish(self, meaning: Meaning | None, params: Collection[str]) -> s.Block:
        self._wording(meaning)
        sizes = self._sizes()
        if self.kind in SERIES and self.old not in SERIES:
            self._join(meaning, params)
        self._paint()
        accepted = catalog.MARKS[self.kind].properties
        for name in (item.name for item in self.properties):
            alike = _ALIKE.get(name, ())
            if name not in accepted or (self.old in alike) != (self.kind in alike):
                self.drop(name)
        for size in sizes:
            self.set(size)
        return replace(self.block, kind=self.kind)

    def _paint(self) -> None:
        """The colour goes to the part that shows it. An outline is no line, nor the reverse."""
        if (self.old in STROKED) == (self.kind in STROKED):
            return
        fill = self.get("fill")
        is_hollow = fill is not None and fill.value in (s.Nothing(), s.String("none"))
        if is_hollow:
            self.discard("fill")
        if self.old in STROKED:
            self.rename("stroke", "fill")
            self.rename("stroke_opacity", "fill_opacity")
            self.drop(*_PEN)
        elif is_hollow or (self.encoded("stroke") and not self.encoded("fill")):
            self.drop("fill", "fill_opacity")
        else:
            self.drop("stroke", "stroke_opacity", *_PEN)
            self.rename("fill", "stroke")
            self.rename("fill_opacity", "stroke_opacity")

    def _join(self, meaning: Meaning | None, params: Collection[str]) -> None:
        """Separate shapes become the points of series."""
        places = [item.value for item in map(self.encoded, POSITIONS) if item]
        for name in (*COLOURS, "opacity", "fill_opacity"):
            if (item := self.get(name)) and _follows(item.value, places, params):
                self.drop(name)  # Each point would be a series of its own.
        dodge, scales = self.get("dodge"), meaning.scales if meaning else {}
        colours = [item for item in map(self.encoded, COLOURS) if item]
        graded = [item for item in colours if scales.get(item.name, "ordinal") != "ordinal"]
        # A graded colour splits no series, and would show only the value of the first point.
        self.drop(*(item.name for item in graded if not dodge or item.value != dodge.value))
        if dodge:
            self.discard("dodge")
            if all(item.value != dodge.value or item in graded for item in colours):
                self.set(b.setting("series", dodge.value))
            if self.kind == "area" and not self.get("stack"):
                self.set(b.setting("stack", s.Nothing()))
                if not (self.get("opacity") or self.get("fill_opacity")):
                    self.set(b.setting("opacity", 0.6))
        for name in meaning.numbered_bands if meaning else ():
            # Bars took these numbers as categories. A series would not, nor run along y.
            if item := self.encoded(name):
                given = {option.name for option in item.options}
                if "type" not in given and (name == "y" or given & {"sort", "padding", "domain"}):
                    band = b.located(b.setting("type", b.name("band")), item.span)
                    self.set(replace(item, options=(band, *item.options)))

    def _sizes(self) -> tuple[s.Property, ...]:
        """A box and a round shape of a fixed size keep it."""
        r, width, height = (self._length(name) for name in ("r", "width", "height"))
        if self.old in _ROUND and self.kind == "rect" and r:
            if not any(map(self.encoded, POSITIONS)):
                self.discard("r")
                return b.settings(width=2 * r, height=2 * r)
        elif self.old == "rect" and self.kind in _ROUND and width and height:
            self.discard("width")
            self.discard("height")
            return b.settings(r=min(width, height) / 2)
        return ()

    def _length(self, name: str) -> float | None:
        return b.constant(item.value) if (item := self.get(name)) and not item.encoded else None

    def _wording(self, meaning: Meaning | None) -> None:
        """A note's subject is its text. A mark that had none shows its amount."""
        if self.block.subject is not None:
            self.set(b.setting("text", self.block.subject))
            self.block = replace(self.block, subject=None)
        amount = self.encoded((meaning and meaning.layer.rises) or "y")
        if self.kind in ("text", "note") and amount and not self.get("text"):
            self.set(b.setting("text", amount.value))


def _follows(value: s.Expr, places: list[s.Expr], params: Collection[str]) -> bool:
    """Whether it varies with the positions, and with nothing else."""
    rest = rewrite(value, lambda node: s.Nothing() if node in places else None)
    names = {node.name for node in walk([rest]) if isinstance(node, s.Name)}
    return rest != value and names <= set(params)
