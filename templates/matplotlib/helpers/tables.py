"""Steps on DataFrames that pandas has no single call for."""

import numpy as np
import pandas as pd


def first_matches(rows, keys, table, table_keys):
    """For each row, the position of the first match in `table`, or -1."""
    if not keys or not len(table) or not len(rows):
        return np.full(len(rows), 0 if len(table) else -1)
    on = list(range(len(keys)))
    known = table[table_keys].set_axis(on, axis=1).assign(position=range(len(table)))
    found = rows[keys].set_axis(on, axis=1).merge(known.drop_duplicates(on), how="left")
    return found["position"].fillna(-1).to_numpy(int)


def look_up(rows, table, on, take):
    """Adds columns from the first match. Both mappings lead from here to `table`."""
    positions = first_matches(rows, list(on), table, list(on.values()))
    rows = rows.copy()
    for name, column in take.items():
        cells = table[column].reset_index(drop=True)
        blank = {"b": False, "O": "(missing)"}.get(cells.dtype.kind, np.nan)
        rows[name] = cells.reindex(positions, fill_value=blank).set_axis(rows.index)
    return rows


def rows_of(table, copy, keys):
    """The rows that belong to one copy."""
    for key in keys:
        table = table[
            table[key].isna() if pd.isna(copy[key]) else table[key] == copy[key]
        ]
    return table


def by_copy(table, copies, keys):
    """The rows in the order of their copies, and the position of each one's copy."""
    positions = first_matches(table, keys, copies, keys)
    order = np.argsort(positions, kind="stable")[np.sum(positions < 0) :]
    return table.iloc[order].reset_index(drop=True), positions[order]


def repeat_rows(rows, count, name):
    """Each row `count` times, rounded up, and numbered from 0 in the column `name`."""
    counts = np.ceil(np.fmax(np.broadcast_to(count, len(rows)), 0)).astype(int)
    repeated = rows.iloc[np.repeat(range(len(rows)), counts).astype(int)]
    repeated = repeated.reset_index(drop=True)
    repeated[name] = np.arange(len(repeated)) - np.repeat(
        counts.cumsum() - counts, counts
    )
    return repeated


def fold_columns(rows, columns, key, value):
    folded = rows.loc[rows.index.repeat(len(columns))].reset_index(drop=True)
    cells = pd.concat([rows[column].reset_index(drop=True) for column in columns])
    folded[key] = pd.Series(columns * len(rows), dtype=str)
    folded[value] = cells.sort_index(kind="stable").reset_index(drop=True)
    return folded


def fill_gaps(rows, keys, series, along, value):
    """Adds a zero wherever a series lacks a value of `along` that another has."""
    identity = list(dict.fromkeys([*keys, *series]))
    places = list(dict.fromkeys([*keys, along]))
    members = rows.drop_duplicates(identity) if identity else rows.head(1)
    if along in identity:
        return rows.copy()
    how = {"on": keys} if keys else {"how": "cross"}
    grid = members.drop(columns=along).merge(rows[places].drop_duplicates(), **how)
    grid[value] = 0.0
    filled = pd.concat([rows, grid], ignore_index=True)
    return filled[
        (filled.index < len(rows)) | ~filled.duplicated([*identity, along])
    ].copy()


def slide(values, before, after, reduce, dtype=float):
    """`reduce` over the rows around each one. None stands for all on that side."""
    before, after = (len(values) if n is None else n for n in (before, after))
    ends = [(max(0, i - before), max(0, i + after + 1)) for i in range(len(values))]
    return pd.Series([reduce(values.iloc[a:b]) for a, b in ends], values.index, dtype)


def first_of(values, missing=np.nan):
    return next(iter(values.dropna()), missing)


def tick_table(scales, copies, ticks, dtype):
    """The keys, `value` and `index` of each tick of a ScalePerCopy."""
    values = [ticks(scales.of(copy), copy) for copy in scales.copies]
    table = repeat_rows(copies[scales.keys], list(map(len, values)), "index")
    table["value"] = pd.Series(
        [value for part in values for value in part], dtype=dtype
    )
    return table


def least(numbers):
    """Of those that are not missing; 0 if there are none."""
    return np.nan_to_num(pd.Series(numbers, dtype=float).min())


def greatest(numbers):
    """Of those that are not missing; 0 if there are none."""
    return np.nan_to_num(pd.Series(numbers, dtype=float).max())


def numbered(values, dtype):
    """A table of `value` and `index`."""
    return pd.Series(values, dtype=dtype, name="value").reset_index()
