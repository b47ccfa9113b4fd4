"""Past a limit comes one refusal that names it. `python -m benchmarks` times these refusals."""

import openpyxl
import pyarrow
import pytest
from pyarrow import parquet

import transpile
from tests.support.large_specs import GROWING, LARGE_SPECS, LARGE_TABLES, OVER_TABLE
from transpile.frontends.viz import scanner


@pytest.mark.parametrize("name", LARGE_SPECS)
def test_a_spec_past_a_limit(name):
    make, words = LARGE_SPECS[name]
    (found,) = transpile.compile(make()).errors
    assert found.code == "limit" and words in found.message


@pytest.mark.parametrize("name", LARGE_TABLES)
def test_a_table_past_a_limit(tmp_path, name):
    write, words = LARGE_TABLES[name]
    write(tmp_path / "table")
    (found,) = transpile.compile(OVER_TABLE, folder=tmp_path).errors
    (tmp_path / "table").unlink()
    assert found.code == "limit" and words in found.message


@pytest.mark.parametrize("form", ["xlsx", "parquet", "parquet categories"])
def test_a_repeated_text_counts_each_time(tmp_path, monkeypatch, form):
    reader = "workbook" if form == "xlsx" else "parquet"
    monkeypatch.setattr(f"transpile.data.{reader}.MAX_BYTES", 1_000_000)
    rows = {"k": ["a" * 20_000] * 60, "v": range(60)}
    if form == "xlsx":
        book = openpyxl.Workbook()
        for row in [list(rows), *zip(*rows.values(), strict=True)]:
            book.active.append(row)
        book.save(tmp_path / "table")
    else:
        table = pyarrow.table({**rows, "k": pyarrow.array(rows["k"]).dictionary_encode()})
        parquet.write_table(table, tmp_path / "table", store_schema="categories" in form)
    (found,) = transpile.compile(OVER_TABLE, folder=tmp_path).errors
    assert "unpacked" in found.message and "limit of 1 MB" in found.message


def test_rows_have_more_room_than_the_rest_of_a_spec(monkeypatch):
    monkeypatch.setattr(scanner, "MAX_CODE_TOKENS", 100)
    rows = "data t: [\n" + "{a: 1}, // A row.\n" * 200 + "]"
    assert transpile.tables(f"chart {{ {rows} }}").inputs["t"].size == 200


@pytest.mark.parametrize("name", GROWING)
def test_output_never_outgrows_its_spec_by_much(name):
    """What would double with each line is refused."""
    result = transpile.compile(spec := GROWING[name](16))
    assert len(result.code) < 10_000 + 100 * len(spec)
    assert (
        result.code
        or "mistakes" in name
        or "properties" in name
        or result.errors[0].code == "limit"
    )
