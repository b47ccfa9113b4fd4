"""An edited cell changes its own bytes alone, in its column's form, or the user is asked."""

import io

import pytest
from playwright.sync_api import expect

from transpile.core.diagnostics import CompileError
from transpile.studio.rows import RowChange, change_row
from transpile.studio.tables import page
from transpile.studio.workspace import Draft, Workspace

GERMAN = (
    "Umsatz 2024;;;;\r\n;;;;\r\nk;v;Preis;Anteil;Tag\r\n"
    "Köln;10,5;1.200,50 €;12,5%;14.03.2024\r\n;;;;\r\n"
    '"Bonn\nBeuel";8,25;-980,00 €;7,0%;02.04.2024\r\n\r\nQuelle: Amt;;;;\r\n'
)


def spec(name="t.csv", types=""):
    return f'chart {{ data t: "{name}" {types}; rect {{ x ~ k; y ~ v }} }}'


@pytest.fixture
def edit(folder, tmp_path):
    """Gives the file's new bytes, the rows that the page shows, and the question if any."""
    workspace = Workspace(folder, folder, tmp_path / "scratch", tmp_path / "state")

    def edit(content, row, column="", value="", action="set", name="t.csv", types="", **more):
        (folder / name).write_bytes(content)
        change = RowChange(action=action, row=row, column=column, value=value, **more)
        changed = change_row(workspace, Draft(text=spec(name, types)), "t", change)
        rows = page(workspace.spec(changed.draft), "t", 0)["rows"]
        return workspace.read(name, changed.draft), rows, changed.question

    return edit


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "row, column, typed, old, new",
    [
        (0, "v", "10.7", "10,5", "10,7"),
        (0, "Preis", "1234567.5", "1.200,50 €", "1.234.567,50 €"),
        (1, "Tag", "2025-01-09", "02.04.2024", "09.01.2025"),
        (1, "k", "Bonn\nSüd", "Beuel", "Süd"),
    ],
)
def test_only_the_cell_changes(edit, encoding, row, column, typed, old, new):
    content, rows, _ = edit(GERMAN.encode(encoding), row, column, typed)
    assert content == GERMAN.replace(old, new).encode(encoding) and typed in rows[row]


@pytest.mark.parametrize(
    "old, other, typed, new",
    [
        ("12,5%", "7,0%", "13", "13,0%"),
        ("12,5", "7", "13,25", "13,25"),
        ("12,5", "7", "1.125", "1,125"),
        ("$1,200.00", "($5.00)", "-3400", "($3,400.00)"),
        ("-5 €", "-7 €", "6", "6 €"),
        ("1'200.5", "3.25", "-45000", "-45'000.0"),
        ("12,34,567", "5", "9876543", "98,76,543"),
        ("12 kg", "7 kg", "8", "8 kg"),
        ("1.2k", "3.5k", "4100", "4.1k"),
        ("+49", "+33", "+44", "+44"),
        ("", "2,50", "3", "3,00"),
        ("2", "3", "", ""),
        ("14/03/2024", "01/02/2024", "2024-05-06", "06/05/2024"),
        ("3/14/2024", "12/25/2024", "2024-05-06", "5/6/2024"),
        ("14.03.2024", "15.03.2024", "1.2.2025", "01.02.2025"),
        ("14-MAR-24", "02-APR-24", "2025-12-01", "01-DEC-25"),
        ("March 14th, 2024", "May 2nd, 2024", "2024-06-21", "June 21st, 2024"),
        ("2024-03-14 09:30", "2024-03-15 10:00", "2024-03-14T18:05:00Z", "2024-03-14 18:05"),
        ("2024-03-14T09:30+02:00", "", "2024-03-14T08:00:00Z", "2024-03-14T10:00+02:00"),
        ("TRUE", "TRUE", "false", "FALSE"),
        ("x", "y", "+49 30 1234", "+49 30 1234"),
        ("x", "y", "+1+cmd|x", "'+1+cmd|x"),
        ("x", "y", "@SUM(A1)", "'@SUM(A1)"),
        ("x", "y", '=A1;"b"', '"\'=A1;""b"""'),
        ('"x"', "y", "z", '"z"'),
        ("oops", "2", "1", "1"),
    ],
)
def test_a_cell_takes_its_columns_form(edit, old, other, typed, new):
    text = "k;c;v\na;1;{}\nb;2;" + other + "\n"
    assert edit(text.format(old).encode(), 0, "v", typed)[0].decode() == text.format(new)


@pytest.mark.parametrize(
    "text",
    [
        ",k,v\n0,a,1\n1,b,§",
        '"k" "v"\n"1" "a" 1\n"2" "b" §\n',
        "sep=|\rk|v\ra|1\rb|§\r\x1a",
        "# by hand\nk , v , w\na , 1 , x\n# more\nb ,  § , y\n",
        'k,,v\n"a\r\n""b""",,1\nk,,v\n5" nail,,"§"\n',
    ],
)
def test_cells_are_found_in_any_layout(edit, text):
    content = edit(text.replace("§", "2").encode(), 1, "v", "7")[0]
    assert content.decode() == text.replace("§", "7")


def test_rows_are_added_repeated_and_deleted_among_the_notes(edit):
    first = "Köln;10,5;1.200,50 €;12,5%;14.03.2024\r\n"
    assert edit(GERMAN.encode(), 0, action="copy")[0].decode() == GERMAN.replace(first, first * 2)
    assert edit(GERMAN.encode(), 0, action="delete")[0].decode() == GERMAN.replace(first, "")
    added = GERMAN.replace("04.2024\r\n", "04.2024\r\nUlm;;;;\r\n")
    assert edit(GERMAN.encode(), 2, "k", "Ulm", "add")[0].decode() == added
    assert edit(b"k,v\na,1", 1, "v", "2", "add")[0] == b"k,v\na,1\n,2"
    assert edit(b"k,v\na,1\n", 1, "k", "a b c d", "add")[0] == b"k,v\na,1\na b c d,NA\n"
    assert edit(b"k,v\n", 0, "k", "a", "add")[0] == b"k,v\na,\n"


def test_a_month_is_named_in_the_columns_language(edit):
    text = "k;v\n14. März 2024;1\n2. Oktober 2024;2\n"
    content = edit(text.encode(), 0, "k", "2024-12-05", types="{ k: date }")[0]
    assert content.decode() == text.replace("14. März", "5. Dezember")


def test_the_spec_states_an_order_of_dates_that_no_cell_shows_any_more(edit):
    content, rows, _ = edit(b"k,v\n14/03/2024,1\n01/02/2024,2\n", 0, action="delete")
    assert (content, rows) == (b"k,v\n01/02/2024,2\n", [("2024-02-01", "2")])


@pytest.mark.parametrize(
    "start, gap, end",
    [("[\r\n  ", ",\r\n  ", "\r\n]"), ('{"by": [1], "rows": [', ", ", "]}"), ("", "\n", "\n")],
)
def test_json_is_edited_in_place(edit, start, gap, end):
    one, two = '{"k":"a", "v":1.50, "at":{"day":"14.03.2024"}}', '{"k":"b"}'

    def after(*change):
        content = edit((start + one + gap + two + end).encode(), *change, name="t.json")[0]
        return content.decode().removeprefix(start).removesuffix(end).split(gap + "{")

    assert after(0, "k", "=ü") == [one.replace('"a"', '"=ü"'), two[1:]]
    assert after(0, "at.day", "2025-01-09")[0] == one.replace("14.03.2024", "09.01.2025")
    assert after(1, "v", "2.5") == [one, '"k":"b", "v": 2.5}']
    assert after(2, "k", "c", "add") == [one, two[1:], '"k": "c"}']
    assert after(1, "", "", "copy") == [one, two[1:], two[1:]]
    assert after(1, "", "", "delete") == [one]


def workbook():
    from openpyxl import Workbook

    book, file = Workbook(), io.BytesIO()
    book.active.append(["k", "v"])
    book.active.append(["Köln", 1])
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    "name, make, reason",
    [
        ("t.xlsx", workbook, "formulas"),
        ("t.json", lambda: b'{"k": ["a"], "v": [1]}', "JSON"),
        ("t.csv", lambda: "k,v\nKöln,1\n".encode("cp1252"), "has no `Ł`"),
    ],
)
def test_a_copy_is_made_only_when_the_user_agrees(edit, name, make, reason):
    before = make()
    content, rows, question = edit(before, 0, "k", "Łódź", name=name)
    assert content == before and rows[0][0] != "Łódź" and reason in question
    assert edit(before, 0, "k", "Łódź", name=name, in_copy=True) == (before, [("Łódź", "1")], None)


@pytest.mark.parametrize("column, typed", [("v", "=1+1"), ("Tag", "31.02.2024")])
def test_what_does_not_fit_is_refused(edit, column, typed):
    with pytest.raises(CompileError, match="is not a"):
        edit(GERMAN.encode(), 0, column, typed)


def test_an_order_of_day_and_month_is_not_guessed(edit):
    with pytest.raises(CompileError, match="2024-03-14"):
        edit(b"k,v\n2024-01-01,1\n2024-01-02,2\n", 0, "k", "03/04/2024")
    assert edit(b"k,v\n1/14/2024,1\n1/15/2024,2\n", 0, "k", "3/4/2024")[1][0][0] == "2024-03-04"


def test_the_grid_edits_adds_deletes_and_asks(start, folder):
    text = GERMAN.replace('\r\n;;;;\r\n"', '\r\nEssen;1,5;2,00 €;1,0%;15.03.2024\r\n"')
    (folder / "t.csv").write_bytes(text.encode("cp1252"))
    studio = start(spec())
    studio.set("#data", "v, row 1", "10.7")
    studio.set("#data", "k, row 3", studio.control("#data", "k, row 3").input_value() + "!")
    studio.control("#data", "Delete row 2").dblclick(delay=60)
    studio.settle()
    studio.press("Add row")
    for text in ("Ulm", "3.5"):
        studio.page.keyboard.type(text)
        studio.page.keyboard.press("Tab")
    studio.settle()
    studio.set("#data", "k, row 1", "Łódź")
    studio.shot("copy-question")
    studio.press("Cancel")
    expect(studio.control("#data", "k, row 1")).to_have_value("Köln", timeout=60_000)
    studio.press("Save")
    expected = GERMAN.replace("10,5", "10,7").replace("Beuel", "Beuel!")
    expected = expected.replace('\r\n;;;;\r\n"', '\r\n"').replace(
        "04.2024", "04.2024\r\nUlm;3,5;;;"
    )
    assert (folder / "t.csv").read_bytes() == expected.encode("cp1252")
    studio.set("#data", "k, row 1", "Łódź")
    studio.press("Edit a copy")
    expect(studio.page.locator("#editor")).to_contain_text("t-edited.csv", timeout=60_000)
    studio.page.set_viewport_size({"width": 960, "height": 768})
    studio.press("Add row")
    studio.shot("add-row")
