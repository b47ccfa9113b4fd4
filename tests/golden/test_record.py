"""The record beside an approved picture."""

from transpile.golden.record import Record, dump_record, load_record


def test_the_source_comes_back_as_it_was_stored():
    source = {"spec": 'bar { x ~ "曜日" }\n', "rows": [["Sat", 41.5, None]]}
    assert load_record(dump_record(Record({}, [], source))).source == source


def test_a_record_without_a_source_has_an_empty_one():
    assert load_record(b'{"versions":{},"marks":[]}').source == {}
