"""Text from cells, column names, the spec and file names stays text when the output runs."""

import json
import os
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import pytest
from hypothesis import HealthCheck, Phase, example, given, settings
from hypothesis import strategies as st
from matplotlib.text import Text

import transpile
from tests.support import generated
from tests.support.same_chart import read_chart
from transpile.data.raw import fold
from transpile.render.vega import draw_vega_lite
from transpile.spec.spelling import spell_name, spell_text
from transpile.targets import NATIVE_TARGETS

# Each would end a literal, a comment or an element somewhere, or have a meaning inside one.
PIECES = [
    *("'", '"', "`", "\\", '"""', "'''", "\\n", "\\u0041", "\\N{BULLET}", "\n", "\r", "\u2028"),
    *("${1+1}", "{1+1}", "{{ 1+1 }}", "%s", "$x^2$", "$&", "*/", "/*", "//", "#", "'+(1+1)+'"),
    *("</script>", "</title>", "<!--", "]]>", "<b>", "&amp;", "<script>window.ran=1</script>"),
    *("a.b", "[0]", "datum.x", ":Q", "sum(x)", "__proto__", "constructor", "é", "\u202e", "😀"),
]
letters = st.characters(exclude_categories=["Cs"], exclude_characters="\0")
texts = (
    st.lists(st.sampled_from(PIECES) | letters, min_size=1, max_size=4)
    .map("".join)
    .filter(lambda text: text.strip() and fold(text))
)
ROLES = ("cell", "other_cell", "column", "measure", "table", "param", "literal", "title", "file")
casts = st.lists(texts, min_size=len(ROLES), max_size=len(ROLES), unique_by=fold).map(
    lambda drawn: dict(zip(ROLES, drawn, strict=True))
)
EVERYTHING = {role: f"{role}{''.join(PIECES)}" for role in ROLES}
examples = settings(
    max_examples=int(os.environ.get("VIZC_FUZZ", "6")),
    derandomize="VIZC_FUZZ" not in os.environ,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)

SPEC = """
chart {title} {{
  size: [16000, 300]
  alt: {title}
  param option: {literal}
  param {param}: 1
  data {table}: {file} {{ {column}: text }}
  legend fill {{ position: bottom }}
  rect as {table} {{ x ~ {column}; y ~ sum({measure}); fill ~ {column}; tooltip: [{column}] }}
  text {{ x ~ {column}; y ~ sum({measure}); text: "<" + {column} + {literal} }}
  text {{ where: {column} == {cell}; x: 500; text: format({measure}, "d") + option }}
}}
"""
NATIVE_SPEC = """
chart {title} {{
  size: [16000, 300]
  subtitle: {title} + option
  alt: {title}
  param option: {literal}
  param {param}: 1
  data {table}: {file} {{ {column}: text }} | derive(two: 2 * {measure})
  rect as {table} {{ x ~ {column}; y ~ sum({measure}); fill ~ {column}; tooltip: [{column}] }}
  text {{ x ~ {column}; y ~ sum({measure}); text: "<" + {column} + {literal} }}
  text {{ where: {column} == {cell}; x ~ {column}; y ~ two; text: format({measure}, "d") + option }}
}}
"""


def compiled(cast, folder, target, native=False):
    file = "".join(c if c.isprintable() and c != "/" else "_" for c in cast["file"])[:50]
    rows = [{cast["column"]: cast[role], cast["measure"]: 7} for role in ("cell", "other_cell")]
    (folder / f"{file}.json").write_text(json.dumps(rows))
    words = {role: spell_text(cast[role]) for role in ("title", "literal", "cell")}
    words |= {
        role: spell_name(cast[role], quoted=True)
        for role in ("column", "measure", "table", "param")
    }
    spec = folder / f"{file}.viz"
    text = (NATIVE_SPEC if native else SPEC).format(file=spell_text(f"{file}.json"), **words)
    spec.write_text(text, encoding="utf-8")
    if target == "viz":
        spec.write_text(transpile.compile(spec, "viz").unwrap(), encoding="utf-8")
    result = transpile.compile(spec, "d3" if target == "viz" else target, native=native)
    inherited = {cast["column"], cast["measure"]} & {"__proto__", "constructor"}
    if native and inherited and target in ("altair", "vega-lite"):
        assert not result.native
        return None
    assert result.native == native, result.diagnostics
    return result.unwrap()


def svg_texts(markup):
    root = ElementTree.fromstring(markup)
    assert not {element.tag.rpartition("}")[2] for element in root.iter()} & {"script", "b"}
    for text in root.findall(".//{*}text"):
        for tooltip in text.findall("{*}title"):
            tooltip.text = ""
        yield "".join(text.itertext())


def module_texts(code, browser):
    return svg_texts(browser.svg(code))


def vega_texts(code, browser):
    draw_vega_lite(browser, code)
    return svg_texts(browser.markup())


def altair_texts(code, browser):
    return vega_texts(json.dumps(generated.Altair(code).spec(None, {})), browser)


def page_texts(code, browser):
    with browser.context.new_page() as page:
        page.set_content(code)
        page.wait_for_selector("body > svg", state="attached")
        assert (page.locator("script, b").count(), page.evaluate("window.ran")) == (2, None)
        return page.locator("svg text").all_text_contents()


def figure_texts(code, browser):
    labels = generated.Matplotlib(code).chart().findobj(Text)
    written = [text.get_text() for text in labels]
    drawn = [text._preprocess_math(text.get_text()) for text in labels]
    assert drawn == [(words, False) for words in written]
    return written


READERS = {
    "d3": module_texts,
    "plot": module_texts,
    "viz": module_texts,
    "html": page_texts,
    "matplotlib": figure_texts,
    "vega-lite": vega_texts,
    "altair": altair_texts,
}


def legible(text):
    """Each line is a text of its own, and XML has no control characters."""
    return re.sub(r"[\s\x00-\x1f\ufffd-\uffff]", "", text)


@pytest.mark.parametrize("target", READERS)
@examples
@given(cast=casts)
@example(cast=EVERYTHING)
def test_text_is_drawn_as_it_was_written(browser, tmp_path_factory, target, cast):
    folder = tmp_path_factory.mktemp("text")
    drawn = legible("".join(READERS[target](compiled(cast, folder, target), browser)))
    literal = cast["literal"]
    expected = [f"<{cast['cell']}{literal}", f"<{cast['other_cell']}{literal}", f"7{literal}"]
    assert [text for text in [*expected, cast["title"]] if legible(text) not in drawn] == []
    assert browser.page.evaluate("window.ran") is None


@pytest.mark.parametrize("target", NATIVE_TARGETS)
@settings(examples, max_examples=int(os.environ.get("VIZC_FUZZ", "1")))
@given(cast=casts)
@example(cast=EVERYTHING)
@example(cast={role: role + '\\"+(' for role in ROLES} | {"cell": "\\", "literal": "$"})
@example(cast={role: role for role in ROLES} | {"measure": "__proto__"})
def test_native_code_draws_text_as_it_was_written(browser, tmp_path_factory, target, cast):
    code = compiled(cast, tmp_path_factory.mktemp("text"), target, native=True)
    if code is None:  # The exact code stands in.
        return
    reading, literal = read_chart(code, target, browser), cast["literal"]
    labels = [legible(m.ink.text) for panel in reading.panels for m in panel.marks if m.ink.text]
    expected = [f"<{cast['cell']}{literal}", f"<{cast['other_cell']}{literal}", f"7{literal}"]
    assert [text for text in expected if legible(text) not in labels] == []
    written = legible("".join(reading.words))
    assert legible(cast["title"] + literal) in written and "(asmathematics)" not in written
    assert browser.page.locator("body script, body b").count() == 0
    assert browser.page.evaluate("window.ran") is None


@pytest.mark.parametrize("target", NATIVE_TARGETS)
def test_a_spec_cannot_name_a_template(target, tmp_path, monkeypatch):
    for folder in (tmp_path, tmp_path / "templates"):
        planted = folder / target.replace("-", "") / "native" / "chart.jinja"
        planted.parent.mkdir(parents=True)
        planted.write_text("PLANTED")
    monkeypatch.chdir(tmp_path)

    def compile_with(line):
        spec = f'chart {{ {line}; data t: [{{a: "b", n: 1}}]; rect {{ x ~ a; y ~ n }} }}'
        (tmp_path / "chart.viz").write_text(spec)
        return transpile.compile(tmp_path / "chart.viz", target, native=True)

    assert not any(compile_with(f'{name}: "templates"').ok for name in ("template", "templates"))
    include = f"{{% include '{planted.relative_to(tmp_path / 'templates').as_posix()}' %}}"
    for line in ('param templates: "templates"', f'title: "{include}"'):
        result = compile_with(line)
        assert result.native and "PLANTED" not in result.unwrap()
    assert include in result.code


@examples
@given(cell=texts)
@example(cell=EVERYTHING["cell"])
def test_text_stays_text_in_the_svg_that_vega_lite_builds_to_stretch_it(browser, cell):
    spec = f"""chart {{
      data t: [{{word: {spell_text(cell)}}}]
      text {{ x: 50; y: 50; scale_x: 2; text: word; fill: word }}
    }}"""
    draw_vega_lite(browser, transpile.compile(spec, "vega-lite").unwrap())
    images = ElementTree.fromstring(browser.markup()).findall(".//{*}image")
    urls = (url for image in images for name, url in image.items() if name.endswith("href"))
    lines = (line for url in urls for line in svg_texts(unquote(url.partition(",")[2])))
    assert legible("".join(lines)) == legible(cell)


@pytest.mark.parametrize("font", ["a<b", "a&b", 'a"b', "a;b", "a\nb"])
def test_a_font_is_only_a_name(font):
    (found,) = transpile.check(f"chart {{ font: {spell_text(font)} }}").errors
    assert "font families" in found.message


def test_vega_lite_keeps_a_column_called_proto_in_a_browser(browser):
    spec = 'chart { data t: [{`__proto__`: "kept"}]; text { text: `__proto__` } }'
    assert "kept" in vega_texts(transpile.compile(spec, "vega-lite").unwrap(), browser)
