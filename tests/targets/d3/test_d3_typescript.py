"""TypeScript output, under the compiler's strict settings and those of Vite's template."""

import json
import re
from pathlib import Path

import pytest
from PIL import Image

import transpile
from tests.support import npm
from tests.support.random_tables import with_ordinary_table
from transpile.cli import main
from transpile.golden.discovery import candidates, is_spec
from transpile.targets.d3.helpers import helper_sources, in_language

ROOT = Path(__file__).parents[3]
SETTINGS = {
    **dict.fromkeys(("strict", "noEmit", "skipLibCheck", "noFallthroughCasesInSwitch"), True),
    **dict.fromkeys(("noUnusedLocals", "noUnusedParameters"), True),
    **dict.fromkeys(("erasableSyntaxOnly", "verbatimModuleSyntax"), True),
    "target": "es2022",
    "lib": ["es2022", "dom", "dom.iterable"],
    "module": "esnext",
    "moduleResolution": "bundler",
    "jsx": "react-jsx",
    "types": [],
}
SALES = """chart {
  param least: 0
  param note: "Sold"
  param open: true
  param since: date("2020-01-01")
  param breads: ["Rye"]
  data sales: [{bread: "Rye", "loaves sold": 4}]
  data row: [{goal: 3}]
  title: note
  select pick { on: click }
  rect {
    from: sales
    where: open and bread in breads and `loaves sold` > least and year(since) > 2000
    x ~ bread; y ~ `loaves sold`; opacity: if(selected(pick), 1, 0.2)
  }
  rule { from: row; y ~ goal }
}"""
ROWS = '[{day: "2020-01-01", kind: "a", n: 1, ok: true}, {day: "2021-01-01", kind: "b", n: 9, ok: false}]'
UNUSUAL = [
    "circle { x ~ n; y ~ ok; fill ~ n { type: symlog } }",
    'frame { coord: polar; arc { fill: "red" } }',
    "circle { x ~ day; y ~ kind; fill ~ day; r ~ n; stroke ~ ok }",
    "zoom: both; select s { on: brush }; circle { x ~ day; y ~ n; r: if(selected(s), 4, 2) }",
    "select s { on: brush }; rect { x ~ kind; y ~ n; opacity: if(selected(s), 1, 0.3) }",
    "select s { on: hover }; line { x ~ day; y ~ n; stroke ~ kind; tooltip: [day, n]\n"
    " stroke_width: if(selected(s), 3, 1) }",
    'param days: [date("2020-01-01")]; circle { where: day in days; x ~ max(day); y ~ kind }',
    'param at: date("2020-05-01"); circle { x ~ day; y ~ n }; rule { x ~ at }',
    'circle { x ~ if(ok, day, date("2020-05-01")); y ~ n { type: log }; tooltip: [min(day)] }',
    "rect { x ~ bin(n); y ~ count() }; text { x: 9; y: 9; text: max(day) }",
]
CALLER = """
import * as d3 from "d3";
import chart, { type ChartOptions, type SalesRow } from "./sales";
import Bare from "./bare";
import Sales from "./component";
interface Own { bread: string; "loaves sold": number; shop: Date }
declare const own: Own[];
export const rows: SalesRow[] = [{ bread: "Rye", "loaves sold": 1 }];
export const options: ChartOptions = { width: 300, least: 2, since: new Date(), pick: ["Rye"] };
export const picked: (number | null)[] = chart().value.pick.map((d) => d["loaves sold"]);
export const uses = [
  chart(rows, options),
  chart(own, { ...chart().state, breads: ["Spelt"] }),
  chart([{ bread: "Rye", "loaves sold": null, shop: 7 }]),
  chart(d3.csvParse("")),
  chart(d3.csvParse("").filter((d) => d.bread)),
  chart({ bread: ["Rye"], "loaves sold": new Float64Array(1) }),
  chart({ sales: new Set(own), row: [{ goal: 1 }] }),
  <Sales data={own} least={1} onSelect={(value) => value.pick[0].bread?.trim()} />,
  <Bare data={rows} />,
"""
MISTAKES = [
    'chart([{ bread: "Rye", "loaves sold": true }])',
    'chart([{ bread: 1, "loaves sold": 1 }])',
    'chart([{ bread: "Rye", loaves: 1 }])',
    'chart({ sales: [{ bread: "Rye", "loaves sold": new Date() }] })',
    'chart({ bread: ["Rye"], "loaves sold": [true] })',
    "chart({ Sales: rows })",
    'chart(d3.csv("sales.csv"))',
    "chart(rows, { widht: 300 })",
    'chart(rows, { least: "2" })',
    "chart(rows, { breads: [1] })",
    "chart().value.pock",
    "chart().value.pick[0].shop",
    "<Sales lest={1} />",
    "<Sales onSelect={(value) => value.pick[0].bread?.toFixed()} />",
    "<Bare />",
]


def gallery(folder):
    parity = with_ordinary_table(ROOT / "tests/parity/specs", folder)
    Image.new("RGB", (60, 40)).save(parity / "tile.png")
    return [*filter(is_spec, candidates(ROOT / "golden")), *parity.glob("*.viz")]


@pytest.fixture(scope="module")
def errors(tmp_path_factory):
    """Of one run over every chart and a caller, as file, line and message."""
    folder = npm.project(tmp_path_factory.mktemp("typescript"))
    specs = gallery(folder)
    assert len(specs) > 100
    files = {
        f"{spec.parent.name}-{spec.stem}.ts": transpile.compile(spec, typescript=True)
        for spec in specs
    }
    for number, body in enumerate(UNUSUAL):
        text = f"chart {{ data t: {ROWS}\n{body} }}"
        files[f"unusual-{number}.ts"] = transpile.compile(text, typescript=True)
    files["sales.ts"] = transpile.compile(SALES, typescript=True)
    files["component.tsx"] = transpile.compile(SALES, "react")
    files["bare.tsx"] = transpile.compile(SALES, "react", embed=False)
    files["rowless.tsx"] = transpile.compile("chart { circle { x: 9; y: 9; r: 5 } }", "react")
    for name, result in files.items():
        assert "@ts-" not in result.unwrap()
        (folder / name).write_text(result.code, encoding="utf-8")
    (folder / "caller.tsx").write_text(CALLER + "".join(f"{m},\n" for m in MISTAKES) + "];")
    (folder / "tsconfig.json").write_text(json.dumps({"compilerOptions": SETTINGS}))
    done = npm.run(folder, "tsc", "--pretty", "false")
    assert not done.stderr
    return re.findall(r"^(?:(.+)\((\d+),\d+\): )?error (.*)", done.stdout, re.MULTILINE)


def test_every_chart_passes(errors):
    assert [error for error in errors if error[0] != "caller.tsx"] == []


def test_a_caller_is_told_of_its_mistakes_and_of_nothing_else(errors):
    lines = [*CALLER.splitlines(), *MISTAKES]
    faulted = {lines[int(line) - 1] for file, line, _ in errors if file == "caller.tsx"}
    assert faulted == set(MISTAKES)


def test_a_comment_with_one_star_is_typescript():
    source = "/** Twice. */\nconst f = /*<T,>*/(a/*: T[]*/) => a.at(0)/*!*/ * 2; // So."
    assert in_language(source, False) == "/** Twice. */\nconst f = (a) => a.at(0) * 2; // So."
    typed = "/** Twice. */\nconst f = <T,>(a: T[]) => a.at(0)! * 2; // So."
    assert in_language(source, True) == typed


def test_no_helper_says_any():
    prose = r"/\*\*.*?\*/|//[^\n]*"
    code = (re.sub(prose, "", source, flags=re.S) for source in helper_sources(True).values())
    assert [source for source in code if re.search(r"\bany\b", source)] == []


@pytest.mark.parametrize(
    ("arguments", "file", "typed"),
    [
        ("a.viz -o a.js", "a.js", False),
        ("a.viz -o a.ts", "a.ts", True),
        ("a.viz -o a.txt --typescript", "a.txt", True),
        ("a.viz -t react -o a.tsx", "a.tsx", True),
        ("a.viz -t react -o a.jsx", "a.jsx", False),
        ("build a.viz -o out", "out/a.js", False),
        ("build a.viz -o out --typescript", "out/a.ts", True),
        ("build a.viz -o out -t react", "out/a.tsx", True),
        ("build a.viz -o out -t react --no-typescript", "out/a.jsx", False),
    ],
)
def test_the_suffix_or_a_flag_chooses_the_language(arguments, file, typed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("a.viz").write_text(SALES)
    assert main(arguments.split()) == 0
    assert ("export interface SalesRow" in Path(file).read_text(encoding="utf-8")) == typed


def test_a_param_cannot_take_the_name_of_a_prop():
    result = transpile.compile("chart { param ref: 2; circle { x: 9; y: 9; r: ref } }", "react")
    assert "`ref` cannot be a prop" in result.errors[0].message
