import subprocess
import sys

import pytest

from transpile.cli import main

HEAD = 'chart {\n  data sales: "sales.csv"\n'
COLUMNS = ["region", "unit price", "units"]
FIELD = 5


def offered(editor, text):
    return editor.about("completion", position=editor.open(text))


def marked(editor, diagnostic):
    return editor.edited({"range": diagnostic["range"], "newText": "□"})


def test_messages_follow_the_unsaved_text(editor):
    editor.open(HEAD + "rect { x ~ regoin; y ~ units } }")
    [found] = editor.published()["diagnostics"]
    assert (found["code"], found["severity"]) == ("unknown-column", 1)
    editor.change(HEAD + "rect { x ~ ")
    version = editor.change(HEAD + "rect { x ~ region; y ~ units } }")
    while (published := editor.published())["version"] != version:
        pass
    assert published["diagnostics"] == []


@pytest.mark.parametrize("start, end", [("", "\n"), ("\ufeff", "\r\n")])
def test_positions_count_utf16_and_only_real_line_ends(editor, start, end):
    text = f'{start}chart "😀\u2028😀" {{ sise: 1{end} caption: "😀"; nope: 2 }}'
    editor.open(text)
    found = [marked(editor, one) for one in editor.published()["diagnostics"]]
    assert found == [text.replace("sise", "□"), text.replace("nope", "□")]


def test_an_editor_may_count_bytes(start_editor, editor):
    other = start_editor(editor.folder, {"general": {"positionEncodings": ["utf-8"]}})
    other.open('chart "😀é" { sise: 1 }')
    assert other.published()["diagnostics"][0]["range"]["start"]["character"] == 17
    other.tell("exit")
    assert other.process.wait(30) == 1


@pytest.mark.parametrize(
    "line, wrong, right",
    [
        ("rect { x ~ region; y ~ unit_price }", "unit_price", "`unit price`"),
        ("bar { x ~ region; y ~ units }", "bar", "rect"),
        ('rect { tooltip: "😀"; color ~ region; x ~ region; y ~ units }', "color", "fill"),
        ("rect { x ~ region; y ~ avg(units) }", "avg", "mean"),
        ('rect { x ~ region; y ~ units; fill: "tomatto" }', "tomatto", "tomato"),
        ("line { x ~ region; y ~ units; curve: monotne }", "monotne", "monotone"),
        ("line { x ~ region; y ~ units; curve ~ step }", "curve ~", "curve:"),
        ("rect { x ~ region; y ~ units; stack: non }", "non", "none"),
        ("rect { x ~ region; y ~ units; where: units>1&&units<99 }", "&&", " and "),
    ],
)
def test_a_quick_fix_mends_the_spec(editor, line, wrong, right):
    editor.open(HEAD + line + "\n}")
    [found] = editor.published()["diagnostics"]
    [action] = editor.about("codeAction", range=found["range"], context={"diagnostics": [found]})
    [edit] = action["edit"]["changes"][editor.uri]
    assert editor.edited(edit) == HEAD + line.replace(wrong, right) + "\n}"


def test_a_fault_in_another_file_is_shown_at_its_name_until_it_is_saved(editor):
    part = editor.folder / "broken.viz"
    part.write_text("\nglyph g { circle { colr: 1 } }")
    editor.open('import "broken.viz"\nchart { g() }')
    [found] = editor.published()["diagnostics"]
    assert found["message"].startswith("broken.viz:2:20: unknown property")
    assert marked(editor, found) == "import □\nchart { g() }"
    part.write_text("glyph g { circle { r: 1 } }")
    editor.tell("textDocument/didSave", textDocument={"uri": part.as_uri()})
    assert editor.published()["diagnostics"] == []


def test_a_file_of_parts_needs_no_chart_and_a_new_text_no_file(editor):
    editor.open("glyph g { circle { r: 1 } }")
    assert editor.published()["diagnostics"] == []
    editor.open(HEAD + "rect { x ~ region; y ~ units } }", "untitled:Untitled-1")
    assert editor.published()["diagnostics"] == []


@pytest.mark.parametrize(
    "text, present, absent",
    [
        ("‸", "chart import glyph theme", "rect"),
        ("chart { re‸", "rect each data size axis", "chart fill"),
        ("chart { rect { x: 1 }\n circle { ‸", "r fill", "corner_radius rect"),
        ("chart { rect {}\n ‸ }", "rect size", "fill"),
        ("chart { rect { y ~ a { ‸", "domain type", "fill"),
        ("chart { rect { y ~ a { type: ‸ }", "log band", "sum"),
        ("chart { line { curve: mo‸\n", "monotone step", "sum"),
        ("chart { axis y { label: upper(‸", "value", "step"),
        ("chart { rect { x ~ bin(a, ‸", "step most closed", "value"),
        (HEAD + "| regression(units, ‸", "on method region", "name"),
        ("chart { axis ‸", "x angle", "fill"),
        ("chart { style grid { ‸", "dash", "font"),
        ("chart { layout: grid(‸", "columns gap", "radius"),
        ("theme mine {}\nchart { theme: ‸", "mine dark", "sum"),
        ('import "parts.viz"\nchart { ‸', "dot", "big"),
        ('import "parts.viz"\nchart { dot(‸', "big", "dot"),
        ("glyph g(tall) { rect { height: ‸", "tall sum", "rect"),
        ("chart { group { param a: 1 }\n param b: 2; rect { x: ‸", "b", "a"),
        ("chart { rect as a {}\n snap ‸", "a", "rect"),
        ('chart { rect { fill: "to‸', "tomato", "sum"),
        (HEAD + "  | ‸", "derive fold", "sum"),
        (HEAD + "rect { from: ‸", "sales", "region"),
    ],
)
def test_completion_fits_the_place(editor, text, present, absent):
    labels = {item["label"] for item in offered(editor, text)}
    assert set(present.split()) <= labels and not labels & set(absent.split())


@pytest.mark.parametrize(
    "text, columns",
    [
        (HEAD + "rect { x ~ ‸", COLUMNS),
        (HEAD + "rect { x ~ ; y ~ sum(un‸ }\n circle {", COLUMNS),
        (HEAD + "each ‸", COLUMNS),
        ('chart { rect { x ~ sum(‸\n }\n data sales: "sales.csv" }', COLUMNS),
        (HEAD + "data b: [{k: 1}]\n group { rect { x ~ max(‸ }\n from: b } }", ["k"]),
        (HEAD + "| group(region, n: count())\n rect { x ~ ‸", ["region", "n"]),
        (HEAD + "| derive(a: 1) | where(‸) | group(region) }", [*COLUMNS, "a"]),
        (HEAD + "| where(nope > 1)\n rect { x ~ ‸", COLUMNS),
        (HEAD + 'data b: "absent.csv"; param p: nope(1)\n rect { x ~ ‸', COLUMNS),
        ('chart { data sales: "sales.csv" { ‸', COLUMNS),
        (HEAD + "rect { // x ~ ‸", []),
        (HEAD + 'text { text: "a ‸', []),
    ],
)
def test_columns_are_those_in_view(editor, text, columns):
    assert [item["label"] for item in offered(editor, text) if item["kind"] == FIELD] == columns


@pytest.mark.parametrize(
    "typed, column, result",
    [
        ("un‸", "unit price", "`unit price`"),
        ("`unit p‸", "unit price", "`unit price`"),
        ("`‸`", "unit price", "`unit price`"),
        ("re‸gn", "region", "region"),
        ("‸", "units", "`units`"),
    ],
)
def test_a_column_gets_backticks_where_it_needs_them(editor, typed, column, result):
    text = HEAD + 'param units: 1; text { text: "😀"; x ~ %s } }'
    items = offered(editor, text % typed)
    [item] = (one for one in items if (one["label"], one["kind"]) == (column, FIELD))
    assert editor.edited(item["textEdit"]) == text % result


def test_columns_follow_their_file(editor):
    for column in ("old", "new"):
        (editor.folder / "live.csv").write_text(f"{column}\n1\n")
        assert offered(editor, 'chart { data t: "live.csv"; rect { x ~ ‸')[0]["label"] == column


@pytest.mark.parametrize(
    "line, help",
    [
        ("te‸xt { text: text(units) }", "Text, in one line or several"),
        ("text { te‸xt: text(units) }", "What to write"),
        ("text { text: ‸text(units) }", "Any value as text"),
        ("rect { x ~ `unit‸ price`", "unit price: number column"),
        ("| to‸p(3)", "Keeps the first n rows"),
        ("legend fill { posi‸tion: ", "A margin, or a corner"),
    ],
)
def test_hover_tells_words_apart(editor, line, help):
    assert help in editor.about("hover", position=editor.open(HEAD + line))["contents"]["value"]


def test_formatting_keeps_line_ends_and_leaves_broken_text(editor):
    options = {"tabSize": 4, "insertSpaces": True}
    editor.open('// 😀\r\nchart   "😀"{size:[1,2]}')
    [edit] = editor.about("formatting", options=options)
    assert editor.edited(edit) == '// 😀\r\nchart "😀" {\r\n  size: [1, 2]\r\n}\r\n'
    editor.open("chart { x ~ ")
    assert editor.about("formatting", options=options) is None


def test_without_the_extra_the_error_names_it(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "pygls", None)
    assert main(["lsp"]) == 1
    assert "vizc[lsp]" in capsys.readouterr().err


def test_a_spec_named_lsp_compiles_and_loads_nothing_for_editors(tmp_path):
    (tmp_path / "lsp").write_text("chart { circle { r: 3 } }")
    script = f"import os, sys; from transpile.cli import main; import transpile.api; os.chdir({str(tmp_path)!r}); main(['lsp']); print(*sys.modules)"
    out = subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60)
    assert "export default function chart" in out
    assert not {"pygls", "pygments", "transpile.lsp"} & set(out.split())
