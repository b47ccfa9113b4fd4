"""Parquet files."""

import io
from datetime import UTC
from typing import Any

from transpile.core.diagnostics import Span
from transpile.core.files import check_size
from transpile.data.binary import library, reading
from transpile.data.raw import MAX_BYTES, RawTable, Wanted, check_shape, typed_column

_BATCH_ROWS = 256


def read_parquet(content: bytes, file: str, wanted: Wanted) -> RawTable:
    parquet = library("pyarrow.parquet", "parquet", wanted.span)
    with reading("a Parquet file", file):
        source = parquet.ParquetFile(io.BytesIO(content))
        about = source.metadata
        check_shape(about.num_rows, about.num_columns, Span(file))
        size = sum(about.row_group(i).total_byte_size for i in range(about.num_row_groups))
        check_size(size, MAX_BYTES, "the unpacked table", Span(file))
        size = 0  # The declared size counts a repeated text once.
        for batch in source.iter_batches(_BATCH_ROWS, use_threads=False):
            size += sum(_spelled_out(column).nbytes for column in batch.columns)
            check_size(size, MAX_BYTES, "the unpacked table", Span(file))
        table = source.read(use_threads=False)
        columns = [
            typed_column(name, _values(column))
            for name, column in zip(table.column_names, table.columns, strict=True)
        ]
    return RawTable(columns, table.num_rows, lambda row: Span(file, path=f"[{row}]"))


def _spelled_out(column: Any) -> Any:
    return column.dictionary_decode() if hasattr(column, "dictionary") else column


def _values(column: Any) -> list[object]:
    kind = str(column.type)
    if kind == "float":  # By way of text, or 0.1 would become 0.10000000149.
        column = column.cast("string").cast("double")
    elif kind.startswith("timestamp"):
        times = column.cast("timestamp[ms]", safe=False).to_pylist()
        return [at and at.replace(tzinfo=UTC) for at in times] if column.type.tz else list(times)
    values: list[object] = column.to_pylist()
    return values
