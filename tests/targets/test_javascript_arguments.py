"""What generated JavaScript does with the data and options that it is called with."""

import json
import re
from functools import cache

import pytest

import transpile
from transpile.data.texts import MISSING

STYLES = {"d3": ("d3", False), "plot": ("plot", False), "native plot": ("plot", True)}
LABELS = "text { x ~ n; y ~ n; text: word }"
SALES = f'data sales: [{{word: "own", n: 1}}]\n{LABELS}'
TWO_TABLES = f"""{SALES}
data shops: [{{word: "shop", n: 2}}]
text {{ from: shops; x ~ n; y ~ n; text: word }}"""
TAGGED_ROWS = 'rows.map((d) => ({ ...d, [Symbol.toStringTag]: "Row" }))'  # As Arrow's are.
CALL = """async ({ default: chart }) => {
  const rows = [{ word: "a", n: "3" }, { word: "b", n: 4 }];
  const columns = { word: ["a", "b"], n: Float64Array.of(3, 4) };
  const [warnings, warn] = [[], console.warn];
  console.warn = (message) => warnings.push(message);
  try {
    const texts = Array.from(chart(ARGUMENTS).querySelectorAll("text"), (t) => t.textContent);
    return { words: texts.filter((text) => /^[a-z]+$/.test(text)).sort(), warnings };
  } catch (error) {
    return { error: String(error) };
  } finally {
    console.warn = warn;
  }
}"""


@cache
def code_of(body, style, embed=True):
    target, native = STYLES[style]
    spec = f"chart {{ axis x: none; axis y: none\n{body} }}"
    result = transpile.compile(spec, target, native=native, embed=embed)
    assert result.native == native
    return result.unwrap()


@pytest.fixture(params=STYLES)
def call(request, browser):
    def run(arguments, body=SALES, embed=True):
        code = code_of(body, request.param, embed)
        return browser.run(code, CALL.replace("ARGUMENTS", arguments))

    return run


def quietly(*words):
    return {"words": list(words), "warnings": []}


def test_a_table_is_rows_or_columns_alone_or_by_name(call):
    tables = ["rows", "rows.values()", TAGGED_ROWS, "columns", "new Map(Object.entries(columns))"]
    for table in tables:
        for data in (table, f"{{ sales: {table}, other: [1] }}", f'new Map([["sales", {table}]])'):
            assert call(data) == quietly("a", "b"), data
    assert call("columns", embed=False) == quietly("a", "b")


def test_only_giving_nothing_keeps_the_embedded_rows(call):
    for data in ("", "null", "{}", "new Map()"):
        assert call(data) == quietly("own"), data
    for data in ("[]", "{ sales: [] }", "{ word: [], n: [] }"):
        assert call(data) == quietly(), data


def test_a_table_that_is_left_out_keeps_its_rows(call):
    assert call("columns", TWO_TABLES) == quietly("a", "b", "shop")
    assert call("{ shops: columns }", TWO_TABLES) == quietly("a", "b", "own")
    assert 'no table "Shops", only "sales", "shops"' in call("{ Shops: rows }", TWO_TABLES)["error"]


def test_a_column_may_have_the_name_of_its_table(call):
    body = SALES.replace("sales", "n")
    for data in ("columns", "{ n: rows }", "{ n: columns }"):
        assert call(data, body) == quietly("a", "b"), data


def test_data_that_cannot_be_drawn_is_an_error_that_says_why(call):
    faults = {
        "{ Sales: rows, costs: columns }": 'no table "Sales", "costs", only "sales"',
        'new Map([["Sales", rows]])': 'no table "Sales"',
        "{ Sales: [] }": 'they have "Sales"',
        "{ width: 900 }": 'no table "width"',
        "{ word: ['a'], N: [1] }": 'no column "n"; they have "word", "N"',
        "{ word: ['a'], n: [1, 2] }": "arrays of one length",
        "{ word: 'ab', n: [1, 2] }": "arrays of one length",
        "Promise.resolve(rows)": '"sales", but got Promise',
        "{ sales: Promise.resolve(rows) }": '"sales", but got Promise',
        "{ sales: undefined }": '"sales", but got Undefined',
        "new Response()": "but got Response",
        "'sales.csv'": "but got String",
    }
    for data, message in faults.items():
        assert message in call(data).get("error", ""), data


def test_cells_that_do_not_convert_are_counted_once(call):
    drawn = call("{ word: [...'abcd'], n: ['1,200', '5', 'NA', '2,400'] }")
    message = 'Cannot read 2 of 3 cells in the column "n" of "sales", such as "1,200"'
    assert drawn == {"words": ["b"], "warnings": [message]}


def test_words_for_missing_are_no_failures(call):
    blanks = [None, " NA ", *sorted(MISSING)]
    assert call(json.dumps([{"word": "a", "n": cell} for cell in blanks])) == quietly()


@pytest.mark.parametrize(
    ("own", "test", "good", "bad"),
    [
        ("1", "c > 0", "2", "$2"),
        ('"2024-01-31"', "year(c) > 0", "2024-02-01", "1 Feb"),
        ("true", "c", "yes", "oui"),
    ],
)
def test_a_column_of_which_no_cell_converts_is_an_error(call, own, test, good, bad):
    body = f"""data sales: [{{word: "own", n: 1, c: {own}}}]
    text {{ where: {test}; x ~ n; y ~ n; text: word }}"""
    assert call(f"{{ ...columns, c: ['', '{good}'] }}", body) == quietly("b")
    error = call(f"{{ ...columns, c: ['', '{bad}'] }}", body)["error"]
    assert f'column "c" of "sales", such as "{bad}"' in error


def test_a_column_with_its_own_format_is_checked_too(call, tmp_path):
    (file := tmp_path / "sales.csv").write_text("word,n,Sold On\nown,1,31/01/2024\n")
    body = f"""data sales: "{file.as_posix()}" {{ `Sold On`: date("%d/%m/%Y") }}
    text {{ where: month(`Sold On`) == 2; x ~ n; y ~ n; text: word }}"""
    drawn = call("{ ...columns, 'Sold On': ['soon', '01/02/2024'] }", body)
    message = 'Cannot read 1 of 2 cells in the column "Sold On" of "sales", such as "soon"'
    assert drawn == {"words": ["b"], "warnings": [message]}


@pytest.mark.parametrize("style", ["d3", "plot"])
def test_an_unknown_option_is_a_warning_in_exact_code(browser, style):
    params = "".join(f"param a_rather_long_name_{i}: 1\n" for i in range(4))
    for body in (SALES, params + SALES):
        script = CALL.replace("ARGUMENTS", "rows, { widht: 9, height: 300 }")
        drawn = browser.run(code_of(body, style), script)
        assert drawn["words"] == ["a", "b"]
        (warning,) = drawn["warnings"]
        assert re.match('The chart has no option "widht", only .*"width"', warning)
    assert "a_rather_long_name_3" in warning
