"""Reads a column as numbers: one decimal mark and one unit must serve all its cells."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain, islice

from transpile.core.classes import dataclass
from transpile.data import numbers, suffixes
from transpile.data.overrides import Override
from transpile.data.texts import MISSING, SAMPLE, Texts


@dataclass
class NumberColumn:
    """What `read` finds doubtful is a warning, unless the override has settled it."""

    texts: Texts

    def read(self, override: Override | None = None) -> dict[str, float | None]:
        values, decimal = self.texts.values, override.decimal if override else None
        if self.texts.column.kind == "number" or (decimal != "," and self.is_plain(values)):
            if not decimal:
                self.doubt_points()
            return {text: float(text) for text in values if len(text) < 300}
        bare, powers = self._without_suffixes(override)
        decimal = decimal or self._decimal_mark(bare, declared=bool(override))
        reading = {text: numbers.read_number(bare[text], decimal) for text in values}
        self._doubt_signs([text for text in values if reading[text] is not None])
        for text, power in powers.items():
            if (number := reading[text]) is not None:
                reading[text] = float(f"{number * 10**power:.15g}")
        return reading

    def is_plain(self, texts: Sequence[str]) -> bool:
        return numbers.all_plain(texts) and not self._points_may_group

    @cached_property
    def suffixed(self) -> dict[str, suffixes.Suffixed]:
        ending = (text for text in self.texts.values if text[-2:].strip("0123456789.,"))
        return {text: cell for text in ending if (cell := suffixes.split(text))}

    @cached_property
    def units(self) -> dict[str, str]:
        """A cell for each unit, the commonest first. Multipliers and flags are none."""
        if self._multiplied or suffixes.are_flags(self._worded, beside_bare=self._has_bare):
            return {}
        examples = {cell.word: text for text, cell in reversed(self.suffixed.items())}
        words = Counter(cell.word for cell in self._worded)
        return {word: examples[word] for word, _ in words.most_common()}

    @property
    def _worded(self) -> list[suffixes.Suffixed]:
        return [cell for cell in self.suffixed.values() if cell.word]

    @cached_property
    def _multiplied(self) -> bool:
        return suffixes.multiply(self._worded, beside_bare=self._has_bare)

    @cached_property
    def _has_bare(self) -> bool:
        """Whether some number has no word after it. Zero needs none."""
        cells = self.suffixed
        bare = (text for text in self.texts.values if text not in cells or not cells[text].word)
        return any(numbers.read_number(t, mark) for t in bare for mark in ".,")

    def _without_suffixes(self, override: Override | None) -> tuple[dict[str, str], dict[str, int]]:
        """Each text's number, and powers of ten. A cell in another unit stays unreadable."""
        unit = override.unit if override else None
        if unit:
            dropped = {suffixes.singular(unit)}
        elif self.units:
            dropped = set() if self._has_bare else {next(iter(self.units))}
        else:
            dropped = {cell.word for cell in self._worded}
        read = {text: cell for text, cell in self.suffixed.items() if cell.word in {"", *dropped}}
        multiplied = not unit and self._multiplied
        powers = {t: suffixes.power(c.word) for t, c in read.items() if multiplied and c.word}
        if not unit:
            self._doubt_suffixes(read, declared=bool(override))
        return {t: read[t].number if t in read else t for t in self.texts.values}, powers

    def _doubt_suffixes(self, read: dict[str, suffixes.Suffixed], *, declared: bool) -> None:
        texts = self.texts
        scaling = next((text for text, cell in read.items() if suffixes.power(cell.word)), None)
        if scaling:
            number, word = read[scaling].number, read[scaling].word
            times = f"{number} × {10 ** suffixes.power(word):,}"
            as_unit = f'number(unit: "{word}")'
            if self._multiplied and not declared:
                message = f"{texts.cell(scaling)} is read as {times}; to confirm that, write "
                texts.warn("unit", f"{message}{texts.fix('number')} after the source", scaling)
            elif not self._multiplied:
                message = (
                    f"{texts.cell(scaling)} is read as {number}, not as {times}; to confirm that, "
                    f"write {texts.fix(as_unit)} after the source"
                )
                texts.warn("unit", message, scaling)
        flags = not self.units and not self._multiplied
        marked = [text for text, cell in read.items() if cell.mark or flags]
        if marked and not declared:
            message = (
                f"{texts.cell(marked[0])} is read without its mark ({texts.rows(marked):,} in all);"
                f" after the table's source write {texts.fix('number')} to confirm that, or "
                f"{texts.fix('text')} to keep the column as text"
            )
            texts.warn("footnote", message, marked[0])

    def _doubt_signs(self, read: Sequence[str]) -> None:
        signs = numbers.signs_in("\n".join(read))
        if len(signs) > 1:
            one, other = (
                next(text for text in read if sign in numbers.signs_in(text)) for sign in signs[:2]
            )
            message = f"{self.texts.cell(other)} is in another unit than `{one}`, yet counts alike"
            self.texts.warn("unit", message, other)

    def _decimal_mark(self, bare: dict[str, str], *, declared: bool) -> str:
        if shown := _shown_mark(bare.values()):
            return shown
        # Other columns may settle a comma. A point is a thousands separator only among `;`.
        settles = self.texts.table.continental or "," in "".join(bare)
        if settles and self._mark_of_table:
            return self._mark_of_table
        for text, number in bare.items():
            if "," in number or (self._points_may_group and "." in number):
                message = self._both_marks(text, number, taken=declared)
                if message and not declared:
                    raise self.texts.error("ambiguous", message, text)
                if message:
                    self.texts.warn("ambiguous", message, text)
                    return "."
        self.doubt_points()
        return "."

    def _both_marks(self, text: str, number: str, *, taken: bool) -> str | None:
        point, comma = (numbers.read_number(number, mark) for mark in ".,")
        if point is None or comma is None or point == comma:
            return None
        pairs = ((point, "."), (comma, ","))
        readings = [(f"{value:.15g}", f'number(decimal: "{mark}")') for value, mark in pairs]
        return self.texts.choice(text, readings, taken=taken)

    def doubt_points(self) -> None:
        """Three decimals are common, so 1.234 is doubted only where more speaks for thousands."""
        if self.texts.column.kind or not self._three_decimals or self._mark_of_table:
            return
        bare = {t: self.suffixed[t].number if t in self.suffixed else t for t in self.texts.values}
        dotted = [text for text, number in bare.items() if "." in number]
        whole = [numbers.read_number(n, ".") or 0 for n in bare.values() if "." not in n]
        if not dotted or _shown_mark(bare.values()) or any(abs(n) >= 1000 for n in whole):
            return
        largest = max(abs(numbers.read_number(bare[text], ".") or 0) for text in dotted)
        # A program that keeps the zeros of 1.200 would write 980 as 980.000.
        padded = any(whole) and any(bare[text].endswith("0") for text in dotted)
        is_money = numbers.signs_in(dotted[0]) not in ([], ["%"])
        tabbed = "\t" in self.texts.table.locate(0).source_line
        likely = padded or is_money or tabbed or any(n > 10 * largest for n in whole)
        if likely and (message := self._both_marks(dotted[0], bare[dotted[0]], taken=True)):
            self.texts.warn("ambiguous", message, dotted[0])

    @cached_property
    def _three_decimals(self) -> bool:
        cells = self.texts.column.cells
        dotted = (text for text in cells if "." in text and text.lower() not in MISSING)
        first = next(dotted, None)
        return first is not None and all(map(numbers.THREE_DECIMALS.search, chain([first], dotted)))

    @property
    def _points_may_group(self) -> bool:
        """Whether 1.234 may well be more than a thousand."""
        return self._three_decimals and (self.texts.table.continental or self._mark_of_table == ",")

    @cached_property
    def _mark_of_table(self) -> str | None:
        columns = (column.cells[:SAMPLE] for column in self.texts.table.columns)
        marks = {_shown_mark(dict.fromkeys(cells)) for cells in columns} - {None}
        return marks.pop() if len(marks) == 1 else None


def _shown_mark(texts: Iterable[str]) -> str | None:
    shown = filter(None, map(numbers.decimal_mark, texts))
    votes = Counter(islice(shown, SAMPLE))
    return votes.most_common(1)[0][0] if votes else None
