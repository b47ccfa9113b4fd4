"""Parquet files."""

import io
from typing import Any

from transpile.core.diagnostics import Span
from transpile.core.files import check_size
from transpile.data.arrow import arrow_columns
from transpile.data.binary import library, reading
from transpile.data.raw import MAX_BYTES, RawTable, Wanted, check_shape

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
        columns = arrow_columns(table, Span(file))
    return RawTable(columns, table.num_rows, lambda row: Span(file, path=f"[{row}]"))


def _spelled_out(column: Any) -> Any:
    return column.dictionary_decode() if hasattr(column, "dictionary") else column
