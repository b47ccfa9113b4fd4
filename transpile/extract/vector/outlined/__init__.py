"""Text that was turned into outlines: found by geometry, then read exactly or by OCR."""

from collections.abc import Iterator
from dataclasses import replace

from transpile.evaluate.bounds import Bounds
from transpile.extract.vector.forms import Piece, pieces_of
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.outlined import ocr
from transpile.extract.vector.outlined.blots import blots_of
from transpile.extract.vector.outlined.dejavu import read_dejavu
from transpile.extract.vector.outlined.labels import Label, evened, label_of
from transpile.extract.vector.outlined.lines import Line
from transpile.extract.vector.outlined.locating import locate
from transpile.extract.vector.outlined.spelling import spell

__all__ = ["take_outlined_text"]

_LEGIBLE = 0.6


def take_outlined_text(left: Leftovers) -> list[str]:
    """Replaces outlines of letters with texts, which have no words if they cannot be read.

    Returns the warnings that the user should get.
    """
    if not any(piece.form == "region" and piece.filled for piece in left.pieces):
        return []
    shapes = list(dict.fromkeys(piece.shape for piece in left.pieces))
    whole = Bounds.union(shape.box for shape in shapes)
    if not (lines := locate(blots_of(shapes, max(whole.width, whole.height) / 5))):
        return []
    exact, lines = _reconciled(read_dejavu(shapes, [line.angle for line in lines]), lines)
    guessed = list(evened(list(_guessed(lines))))
    labels = sorted(exact + guessed, key=lambda label: label.first.order)
    left.texts += [label.as_text() for label in labels]
    left.pieces = _without(labels, left.pieces)
    return _warnings(exact, guessed)


def _reconciled(exact: list[Label], lines: list[Line]) -> tuple[list[Label], list[Line]]:
    """A line with any letter that is not known is read as a whole, by other means."""
    known = {shape for label in exact for shape, _ in label.ink}
    unknown = [line for line in lines if any(blot.shape not in known for blot in line.letters)]
    if len(unknown) == len(lines):
        return [], lines
    claimed = {blot.shape for line in unknown for blot in line.blots}
    return [label for label in exact if not any(s in claimed for s, _ in label.ink)], unknown


def _guessed(lines: list[Line]) -> Iterator[Label]:
    """A figure or two that read as nothing at all are no letters."""
    if not ocr.is_installed():
        yield from (label_of(line, "") for line in lines)
        return
    for line, guess in spell(lines):
        # A lone character shares the odds with its doubles, as 0 does with O.
        if guess.confidence >= (_LEGIBLE if len(guess.text) > 1 else _LEGIBLE / 3):
            yield label_of(line, guess.text)
        elif len(line.letters) > 2:
            yield label_of(line, "")


def _without(labels: list[Label], pieces: list[Piece]) -> list[Piece]:
    """Halos go with their letters. What else shares a path with letters stays."""
    ink = {run.start for label in labels for _, run in label.ink}
    boxes = {shape.box for label in labels for shape, _ in label.ink}
    kept: list[Piece] = []
    for piece in pieces:
        shape = piece.shape
        rest = tuple(run for run in piece.runs if shape.box not in boxes or run.start not in ink)
        if len(rest) == len(piece.runs):
            kept.append(piece)
        elif rest:
            kept += pieces_of([replace(shape, runs=rest)])
    return kept


def _warnings(exact: list[Label], guessed: list[Label]) -> list[str]:
    def counted(count: int) -> str:
        return "1 label is an outline" if count == 1 else f"{count} labels are outlines"

    read = sum(bool(label.text) for label in guessed)
    warnings = []
    if exact:
        warnings.append(f"{counted(len(exact))}, not text, read by the shapes of their letters")
    if read:
        warnings.append(f"{counted(read)}, not text, read by OCR; check names and numbers")
    if unread := len(guessed) - read:
        cure = "" if ocr.is_installed() else "; to read them, `pip install 'vizc[ocr]'`"
        warnings.append(f"{counted(unread)}, not text, and left unread{cure}")
    return warnings
