"""Takes the labels of slices apart into names and the figures that agree with the slices."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from os.path import commonprefix

from transpile.extract.vector import numbers
from transpile.spec import build
from transpile.spec import tree as s

_FIGURE = re.compile(
    r"(?<![\w.,])[$€£¥₹]?(?:\d{1,3}(?:[ \u00a0\u202f]\d{3})+(?!\d)|\d+(?:[.,']\d+)*)"
    r"(?:\s?%|(?:[kKMB]|bn)\b)?"
)
_PUNCTUATION = " \n:;,-–—()[]=|/"
_SLACK = 0.006
"""Of the whole: how far a drawn share may be from the stated one, besides rounding."""


@dataclass
class Figures:
    """One number from each label, by the place of its slice."""

    written: dict[int, str]
    read: dict[int, numbers.Number]
    total: float
    are_shares: bool = False

    def are_rounded(self, shares: Sequence[float]) -> bool:
        """Whether these shares would be written so."""
        half = 0.005 / 10 ** max(map(_decimals, self.written.values())) - 1e-9
        return all(-half <= shares[p] - number.value < half for p, number in self.read.items())

    def spelt(self, column: str) -> s.Expr:
        labels = list(self.written.values())
        if not all("%" in label for label in labels):
            return numbers.label_text(column, labels, list(self.read.values()))
        digits = max(map(_decimals, labels))
        trimmed = "~" * (digits > min(map(_decimals, labels)))
        if not any(re.search(r"\s%", label) for label in labels):
            return build.call("format", build.name(column), f".{digits}{trimmed}%")
        hundreds = build.times(100, build.name(column))
        return build.binary("+", build.call("format", hundreds, f".{digits}{trimmed}f"), " %")


@dataclass
class Wording:
    """`parts` are fixed text, figures, and None where the name stands."""

    parts: list[str | Figures | None] = field(default_factory=list)
    names: dict[int, str] = field(default_factory=dict)

    @property
    def figures(self) -> list[Figures]:
        return [part for part in self.parts if isinstance(part, Figures)]


def wording_of(labels: dict[int, str], shares: Sequence[float]) -> Wording:
    found = {place: list(_FIGURE.finditer(label)) for place, label in labels.items()}
    bare = {place: " ".join(label.split()) for place, label in labels.items() if not found[place]}
    if 0 < len(bare) < len(labels) - 1:
        # Small slices may have room for their names only.
        rest = wording_of({p: label for p, label in labels.items() if p not in bare}, shares)
        if rest.figures and rest.names:
            return Wording(rest.parts, rest.names | bare)
    fewest = min(map(len, found.values()))
    cuts: dict[tuple[tuple[int, int], ...], Figures] = {}
    for slot in (*range(fewest), *range(-fewest, 0)):
        matches = {place: among[slot] for place, among in found.items()}
        if figures := _agreeing({place: match[0] for place, match in matches.items()}, shares):
            spans = tuple(match.span() for match in matches.values())
            if not any(a == b for other in cuts for a, b in zip(spans, other, strict=True)):
                cuts[spans] = figures
    wording, begins = Wording(), [0] * len(labels)
    for spans, figures in sorted(cuts.items(), key=lambda cut: cut[0]):
        between = zip(labels.items(), begins, spans, strict=True)
        _add(wording, {place: label[a : span[0]] for (place, label), a, span in between})
        wording.parts.append(figures)
        begins = [end for _, end in spans]
    _add(wording, {p: label[a:] for (p, label), a in zip(labels.items(), begins, strict=True)})
    # "Item 1", "Item 2" are names, though the slices should happen to grow in step.
    numbered = not wording.names and re.fullmatch(r"[^\W\d]{2,} ", str(wording.parts[0]))
    counts = all(n.value <= len(shares) for f in wording.figures for n in f.read.values())
    if wording.parts.count(None) > 1 or numbered and counts:
        return Wording([None], {place: " ".join(label.split()) for place, label in labels.items()})
    return wording


def _add(wording: Wording, stretches: dict[int, str]) -> None:
    """What stands between figures: the same in every label, or else a name in its punctuation."""
    texts = list(stretches.values())
    if len(set(texts)) == 1 and (len(texts) > 1 or not texts[0].strip(_PUNCTUATION)):
        wording.parts += texts[:1] if texts[0] else []
        return
    head, tail = commonprefix(texts), commonprefix([text[::-1] for text in texts])[::-1]
    head = head[: len(head) - len(head.lstrip(_PUNCTUATION))] if wording.parts else ""
    tail = tail[len(tail.rstrip(_PUNCTUATION.replace(")", "").replace("]", ""))) :]
    for place, text in stretches.items():
        wording.names[place] = " ".join(text.removeprefix(head).removesuffix(tail).split())
    wording.parts += [part for part in (head, None, tail) if part != ""]


def _decimals(written: str) -> int:
    return len(match[1]) if (match := re.search(r"[.,](\d+)\D*$", written)) else 0


def _agreeing(written: dict[int, str], shares: Sequence[float]) -> Figures | None:
    for reading in numbers.readings([re.sub(r"\s%", "%", text) for text in written.values()]):
        read = dict(zip(written, reading, strict=True))
        total = sum(number.value for number in reading) / sum(shares[place] for place in read)
        if total <= 0:
            continue
        percent = all("%" in text for text in written.values())
        if percent and all(abs(n.value - shares[place]) < 3 * _SLACK for place, n in read.items()):
            return Figures(written, read, 1, are_shares=True)
        values = [number.value for number in reading]
        # Years that name equal slices are all but equal themselves.
        if 0 < max(values) - min(values) < 0.02 * max(values) and 1800 < min(values) < 2200:
            continue
        misses = [
            abs(number.value / total - shares[place]) - _rounding(written[place], number) / total
            for place, number in read.items()
        ]
        if len(read) > 1 and max(misses) < _SLACK:
            return Figures(written, read, total)
    return None


def _rounding(written: str, number: numbers.Number) -> float:
    """Half of its last digit, but no more than would still tell slices apart."""
    digits = int(re.sub(r"\D", "", written))
    return number.value * min(0.5 / digits, 0.1) if digits else 0
