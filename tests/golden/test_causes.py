"""A change is told by its cause: in the units of the data, or as a line of the spec."""

import json
from dataclasses import replace

import pytest

from transpile.golden.checker import Checker
from transpile.golden.source import MOST_ROWS, read_source
from transpile.golden.store import Store

ROWS = """day,bread,loaves,price,date
Fri,Rye,30,2,2024-03-01
Fri,Spelt,12,3,2024-03-02
Sat,Rye,40,2,2024-03-03
Sat,Rye,1,5,2024-03-04
Sat,Spelt,9,4,2024-03-05
Sun,Rye,20,6,2024-03-06
"""
BARS = "rect { x ~ day; y ~ sum(loaves); fill ~ bread }"
LINE = "line { x ~ date; y ~ loaves }"
DOTS = "circle { x ~ price; y ~ loaves }"


def write(folder, mark=BARS, rows=ROWS):
    (folder / "sales.csv").write_text(rows, encoding="utf-8")
    spec = folder / "chart.viz"
    spec.write_text(f'chart {{\n  data sales: "sales.csv"\n\n  {mark}\n}}\n', encoding="utf-8")
    return spec


def stored(spec):
    return json.loads(json.dumps(read_source(spec).stored))


def causes(spec, approved):
    return [cause.message for cause in read_source(spec).causes(approved)]


@pytest.mark.parametrize(
    ("mark", "old", "new", "told"),
    [
        (BARS, "Rye,40", "Rye,60", ["Sat, Rye: 41 became 61"]),
        (BARS, "Sun,Rye,20,6,2024-03-06\n", "", ["1 row gone: Sun, Rye (20)"]),
        (BARS, "Sun,", 'Mon,"Oat, ""dark""",7,1,\nSun,', ['1 row added: Mon, Oat, "dark" (7)']),
        (BARS, "Spelt", "Emmer", ["bread: Spelt became Emmer"]),
        (BARS, ",6,", ",7,", []),
        (LINE, "Rye,40", "Rye,60.5", ["2024-03-03: 40 became 60.5"]),
        (LINE, "Rye,40", "Rye,", ["2024-03-03: 40 became blank"]),
        ("line { x ~ loaves; y ~ price }", ",6,", ",7,", ["loaves 20: 6 became 7"]),
        (DOTS, "Rye,40", "Rye,60", ["price 2: loaves 40 became 60"]),
        (DOTS, "40,2", "60,1", ["sales: loaves 40 became 60, price 2 became 1"]),
        (
            "each day { layout: row; rect { x ~ bread; y ~ sum(loaves) } }",
            "Rye,40",
            "Rye,60",
            ["Sat, Rye: 41 became 61"],
        ),
    ],
)
def test_a_changed_cell_is_told_as_the_chart_shows_it(mark, old, new, told, tmp_path):
    approved = stored(write(tmp_path, mark))
    assert causes(write(tmp_path, mark, ROWS.replace(old, new)), approved) == told


def test_an_edit_leads_the_values_that_follow_from_it(tmp_path):
    approved = stored(write(tmp_path))
    edited = BARS.replace("sum", "max")
    spec = write(tmp_path, f"// The best batch.\n  {edited}")
    assert causes(spec, approved)[0] == f"line 5: `{BARS}` became `{edited}`"
    assert read_source(spec).causes(approved)[0].line == 5
    assert causes(write(tmp_path, f"{BARS}\n  axis y {{ grid: false }}"), approved) == [
        "line 5 is new: `axis y { grid: false }`"
    ]
    assert causes(write(tmp_path, BARS.replace("; ", "\n    ")), approved) == []


def test_an_edit_to_an_imported_file_is_named(tmp_path):
    theme, spec = tmp_path / "house.viz", write(tmp_path, f"theme: house\n  {BARS}")
    spec.write_text(f'import "house.viz"\n{spec.read_text()}')
    theme.write_text('theme house {\n  background: "white"\n}\n')
    approved = stored(spec)
    theme.write_text(theme.read_text().replace("white", "ivory"))
    assert causes(spec, approved) == [
        'house.viz, line 2: `background: "white"` became `background: "ivory"`'
    ]


def test_a_long_table_leaves_a_short_record_that_names_the_column(tmp_path):
    rows = "price,loaves\n" + "".join(f"{i},{i % 7}\n" for i in range(MOST_ROWS + 1))
    approved = stored(write(tmp_path, DOTS, rows))
    assert len(json.dumps(approved)) < 400
    spec = write(tmp_path, DOTS, rows.replace("\n8,1\n", "\n8,2\n"))
    assert causes(spec, approved) == ["sales: values of loaves changed"]


@pytest.mark.parametrize("part", ["text", "inputs", "shown"])
@pytest.mark.parametrize("damage", [None, 7, [{"rows": []}], {"sales": 1, "spec": 1}])
def test_a_damaged_source_explains_nothing(part, damage, tmp_path):
    approved = stored(write(tmp_path)) | {part: damage}
    assert causes(write(tmp_path, rows=ROWS.replace("40", "60")), approved) == []


@pytest.mark.parametrize(("target", "native"), [("d3", False), ("matplotlib", True)])
def test_a_bar_that_rescales_its_axis_comes_before_the_ticks(
    target, native, tmp_path, vizc_renderer
):
    checker = Checker(Store(tmp_path / "golden"), vizc_renderer, [target], native=native)
    replace(checker, update=True).check(write(tmp_path))
    spec = write(tmp_path, rows=ROWS.replace("Rye,40", "Rye,80"))
    outcome = checker.check(spec)[0]
    cause, bar, rest, guides, _ = outcome.details
    assert cause == "Sat, Rye: 41 became 81"
    assert bar.startswith("rect at" if native else "rect for Sat, Rye") and "taller" in bar
    assert rest == "4 rects were rescaled together"
    assert guides.startswith("around the marks, ")

    file = checker.store.files(spec, outcome.check)[1]
    record = json.loads(file.read_bytes())
    assert '\n"Sat,Rye,41",\n' in file.read_text(encoding="utf-8")
    del record["source"]  # As earlier releases wrote it.
    file.write_text(json.dumps(record))
    assert checker.check(spec)[0].details[:3] == [bar, rest, guides]
