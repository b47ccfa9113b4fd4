"""What vizc keeps on disk is never stale, and never needed."""

import os

import pytest

from transpile.core.cache import kept


@pytest.fixture
def sources(tmp_path, monkeypatch):
    monkeypatch.setenv("VIZC_CACHE", str(tmp_path / "cache"))
    (tmp_path / "sources").mkdir()
    (tmp_path / "sources" / "a.txt").write_text("one")
    return tmp_path / "sources"


def test_a_value_is_kept_until_a_source_changes(sources):
    assert kept("value", [sources], lambda: {"a": (1, 2)}) == {"a": (1, 2)}
    assert kept("value", [sources], lambda: "other") == {"a": (1, 2)}
    os.utime(sources / "a.txt", ns=(1, 1))
    assert kept("value", [sources], lambda: "edited") == "edited"
    (sources / "b.txt").touch()
    assert kept("value", [sources], lambda: "added") == "added"


@pytest.mark.parametrize("damage", [b"", b"\x00", b"N", b")\x02"])
def test_a_damaged_file_is_replaced(sources, damage):
    kept("value", [sources], lambda: 1)
    (file,) = (sources.parent / "cache").iterdir()
    file.write_bytes(damage)
    assert [kept("value", [sources], lambda n=n: n) for n in (2, 3)] == [2, 2]


def test_a_folder_that_cannot_be_made_costs_only_time(sources, monkeypatch):
    monkeypatch.setenv("VIZC_CACHE", str(sources / "a.txt" / "cache"))
    assert [kept("value", [sources], lambda n=n: n) for n in (1, 2)] == [1, 2]
