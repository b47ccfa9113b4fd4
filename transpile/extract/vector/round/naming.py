"""Names for slices, spokes and series, and the admission that some were made up."""

from collections.abc import Collection, Sequence

from transpile.extract.vector.forms import Piece
from transpile.extract.vector.layers import Reading


def legend_names(pieces: Sequence[Piece], reading: Reading) -> list[str]:
    """Empty where the legend has no entry. Pieces of one colour take its entries in turn."""
    legend = reading.legend("colour")
    if not legend:
        return [""] * len(pieces)
    entries = [legend.entry_for(piece) for piece in pieces]
    if len(pieces) == len(legend.entries) > len(set(entries)) and None not in entries:
        drawn = sorted(pieces, key=lambda piece: piece.shape.order)
        entries = [legend.entries[drawn.index(piece)] for piece in pieces]
    return [entry.label.text if entry else "" for entry in entries]


def in_legend_order(colours: dict[str, str], reading: Reading) -> dict[str, str]:
    legend = reading.legend("colour")
    listed = [entry.label.text for entry in legend.entries] if legend else []
    return {name: colours[name] for name in (*listed, *colours) if name in colours}


def numbered(
    names: Sequence[str], things: str, reading: Reading, earlier: Collection[str] = ()
) -> list[str]:
    """Distinct names, with one made up for each that is empty and is not among the `earlier`."""
    word = "series" if things == "series" else "item"
    if not all(names):
        some = "some" if any(names) else "the"
        reading.remark(f"{some} {things} have no names that could be read, so they are numbered")
    return [
        (
            f"{word} {n + len(earlier)}"
            if not name
            else f"{name} {n}" if names.count(name) > 1 else name
        )
        for n, name in enumerate(names, 1)
    ]
