"""What is still unexplained in a drawing. Each step of the reading takes its part away."""

from collections.abc import Iterable
from dataclasses import dataclass

from transpile.extract.shapes import Text
from transpile.extract.vector.forms import Piece


@dataclass
class Leftovers:
    pieces: list[Piece]
    texts: list[Text]

    def copy(self) -> "Leftovers":
        return Leftovers(list(self.pieces), list(self.texts))

    def take(self, found: Iterable[Piece | Text | None]) -> None:
        taken = set(found)
        self.pieces = [piece for piece in self.pieces if piece not in taken]
        self.texts = [text for text in self.texts if text not in taken]
