"""Says in the units of the data how one table became another: "Sat, Rye: 41 became 61"."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from transpile.golden.shown_rows import Row, Shown
from transpile.golden.wording import counted, listed, shortened

Pair = tuple[Row, Row]


def row_changes(old: Shown, new: Shown) -> list[str]:
    """Columns that only one of them has are passed over. The largest changes come first."""
    columns = tuple(column for column in new.columns if column in old.columns)
    if not columns:
        return []
    old, new = _narrowed(old, columns), _narrowed(new, columns)
    before, after = Counter(old.rows), Counter(new.rows)
    gone, come = list((before - after).elements()), list((after - before).elements())
    words, pairs = _Words(old, new), []
    for column in range(new.keys, len(columns)):
        pairs += _take_pairs(gone, come, partial(_without, column))
    pairs += _take_pairs(gone, come, lambda row: row[: new.keys], balanced=True)
    renamed = [line for key in range(new.keys) for line in _renamings(old, new, key, gone, come)]
    return [
        *renamed,
        *words.rows(come, "added"),
        *words.rows(gone, "gone"),
        *map(words.change, sorted(pairs, key=_size, reverse=True)),
    ]


def _narrowed(table: Shown, columns: Row) -> Shown:
    places = [table.columns.index(column) for column in columns]
    rows = [tuple(row[place] for place in places) for row in table.rows]
    keys = sum(place < table.keys for place in places)
    return replace(table, columns=columns, keys=keys, rows=rows)


def _without(column: int, row: Row) -> Row:
    return row[:column] + row[column + 1 :]


def _take_pairs(
    gone: list[Row], come: list[Row], key: Callable[[Row], Row], balanced: bool = False
) -> list[Pair]:
    """Removes and pairs the rows of equal key, in order; if `balanced`, where both have as many."""
    waiting: dict[Row, deque[Row]] = defaultdict(deque)
    for row in come:
        waiting[key(row)].append(row)
    if balanced:
        counts = Counter(map(key, gone))
        waiting = {name: rows for name, rows in waiting.items() if counts[name] == len(rows)}
    pairs = [(row, waiting[key(row)].popleft()) for row in gone if waiting.get(key(row))]
    for rows, taken in ((gone, (a for a, _ in pairs)), (come, (b for _, b in pairs))):
        rows[:] = (Counter(rows) - Counter(taken)).elements()
    return pairs


def _renamings(old: Shown, new: Shown, key: int, gone: list[Row], come: list[Row]) -> Iterator[str]:
    """A category of which every row now stands under one new name."""
    groups: list[dict[str, list[Row]]] = [defaultdict(list), defaultdict(list)]
    for group, rows, other in zip(groups, (gone, come), (new, old), strict=True):
        kept = {row[key] for row in other.rows}
        for row in rows:
            if row[key] not in kept and not row[key][:1].isdigit():
                group[row[key]].append(_without(key, row))
    names = {tuple(sorted(rows)): name for name, rows in groups[1].items()}
    renamed = {a: b for a, rows in groups[0].items() if (b := names.pop(tuple(sorted(rows)), ""))}
    for rows, taken in ((gone, set(renamed)), (come, set(renamed.values()))):
        rows[:] = [row for row in rows if row[key] not in taken]
    return (f"{new.columns[key]}: {_cell(a)} became {_cell(b)}" for a, b in renamed.items())


def _size(pair: Pair) -> float:
    return max(map(_distance, *pair))


def _distance(old: str, new: str) -> float:
    try:
        return 0.0 if old == new else abs(float(new) - float(old))
    except ValueError:
        return float("inf")


def _cell(text: str) -> str:
    return shortened(text) or "blank"


class _Words:
    def __init__(self, old: Shown, new: Shown) -> None:
        self.table, self.values = new, range(new.keys, len(new.columns))
        self.shared = {
            key
            for table in (old, new)
            for key, count in Counter(row[: new.keys] for row in table.rows).items()
            if count > 1
        }

    def change(self, pair: Pair) -> str:
        old, new = pair
        changed = [i for i in self.values if old[i] != new[i]]
        name = self._keys(new)
        if new[: self.table.keys] in self.shared:  # Its other values tell it from its namesakes.
            name += (self._titled(new, i) for i in self.values if i not in changed)
        told = (f"{self._value(old, i)} became {_cell(new[i])}" for i in changed)
        return f"{', '.join(name) or self.table.label}: {', '.join(told)}"

    def rows(self, rows: list[Row], verb: str) -> list[str]:
        names = [self._whole(row) for row in rows]
        return [f"{counted(len(rows), 'row')} {verb}: {listed(names)}"] if rows else []

    def _whole(self, row: Row) -> str:
        keys, values = ", ".join(self._keys(row)), ", ".join(
            self._value(row, i) for i in self.values
        )
        return f"{keys} ({values})" if keys and values else keys or values

    def _keys(self, row: Row) -> list[str]:
        """A bare number would not say what it is."""
        return [
            self._titled(row, i) if _distance(row[i], "0") < float("inf") else _cell(row[i])
            for i in range(self.table.keys)
        ]

    def _value(self, row: Row, column: int) -> str:
        is_plain = len(self.values) == 1 and self.table.keys
        return _cell(row[column]) if is_plain else self._titled(row, column)

    def _titled(self, row: Row, column: int) -> str:
        return f"{self.table.columns[column]} {_cell(row[column])}"
