"""Labels are drawn as outlines; they must come back as texts, and marks must stay marks."""

import math

import matplotlib as mpl
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

from tests.support.foreign_charts import figure_svg
from transpile.extract.artwork import infer_glyph
from transpile.extract.chromium import resolve
from transpile.extract.drawings import interpret
from transpile.extract.vector.forms import pieces_of
from transpile.extract.vector.leftovers import Leftovers
from transpile.extract.vector.outlined import ocr, take_outlined_text

NAMES, VALUES = ["Profit", "Office", "Coffee", "Waffle"], [1.2, -0.7, 2.4, 0.3]


def bars(axes):
    axes.bar(NAMES, VALUES)
    axes.set(title="Staff efficiency", ylabel="Net flow")


def chart(browser, paint=bars, font="DejaVu Sans"):
    return resolve(figure_svg(paint, **{"svg.fonttype": "path", "font.family": font}), browser)


def outline(words, x, y, angle=0, font="STIXGeneral", split=False):
    """One path for all the words, or with `split` one for each."""
    face = FontProperties(family=font)
    if split:
        paths, done = [], ""
        for word in words.split():
            start = TextPath((0, 0), done + "|", 14, face).vertices[-4:-1, 0].min() if done else 0
            paths.append(outline(word, x + start, y, font=font))
            done += word + " "
        return "".join(paths)
    letters = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}
    d = "".join(
        letters[code] + ("" if code == 79 else " ".join(f"{n:.3f}" for n in points))
        for points, code in TextPath((0, 0), words, 14, face).iter_segments()
    )
    return f'<path transform="translate({x} {y}) rotate({angle}) scale(1 -1)" d="{d}"/>'


def taken(drawing):
    left = Leftovers(pieces_of(drawing.shapes), list(drawing.texts))
    return left, take_outlined_text(left)


def drawn(browser, *parts):
    size = 'xmlns="http://www.w3.org/2000/svg" width="600" height="400"'
    frame = '<path d="M1 1H599V399" fill="none" stroke="gray"/>'
    return resolve(f"<svg {size}>{frame}{''.join(parts)}</svg>", browser)


def words(left):
    return [text.text for text in left.texts]


@pytest.fixture
def no_ocr(monkeypatch):
    monkeypatch.setattr(ocr, "is_installed", lambda: False)


def assert_bars(found):
    assert [list(row.values())[0] for row in found.rows] == NAMES
    assert [list(row.values())[1] for row in found.rows] == pytest.approx(VALUES, abs=0.01)
    assert "Staff efficiency" in found.viz() and "Net flow" in found.viz()


def test_ligatures_of_the_default_font_are_read_without_ocr(browser, no_ocr):
    assert_bars(interpret(chart(browser)))


def test_letters_that_look_alike_take_the_script_of_their_word(browser, no_ocr):
    cities = ["Москва", "Αθήνα", "Łódź", "Cork"]
    left, _ = taken(chart(browser, lambda axes: axes.bar(cities, [1, 2, 3, 4])))
    assert words(left)[:4] == cities


@pytest.mark.parametrize("font", ["STIXGeneral", "DejaVu Sans Mono", "DejaVu Serif"])
def test_other_fonts_are_read_by_ocr_with_a_warning(browser, font):
    found = interpret(chart(browser, font=font))
    assert_bars(found)
    assert any("OCR" in warning for warning in found.warnings)


def test_without_ocr_labels_are_set_aside_and_the_extra_is_named(browser, no_ocr):
    found = interpret(chart(browser, font="STIXGeneral"))
    assert len(found.rows) == len(NAMES)
    assert any("vizc[ocr]" in warning for warning in found.warnings)


def test_signs_points_and_zeros_are_exact(browser):
    labels = ["−0.05", "0", "1,000", "1.000", "10.5%", "−11", "O", "Oil", "$20k", "0,5", "2010"]
    left, _ = taken(drawn(browser, *(outline(s, 50, 30 + 25 * i) for i, s in enumerate(labels))))
    assert words(left) == labels


def test_powers_of_ten_keep_their_exponents(browser):
    def paint(axes):
        axes.semilogy([0.01, 100])
        axes.set_xticks([])

    with mpl.rc_context({"mathtext.fontset": "stix"}):
        left, _ = taken(chart(browser, paint, "STIXGeneral"))
    assert words(left) == ["10^−2", "10^−1", "10^0", "10^1", "10^2"]


@pytest.mark.parametrize("angle", [0, -90, 90, -45, 30])
def test_turned_labels_keep_their_angle_and_place(browser, angle):
    labels = ["North Sea", "Egypt", "May 2020"]
    left, _ = taken(
        drawn(browser, *(outline(s, 100 + 90 * i, 200, angle) for i, s in enumerate(labels)))
    )
    assert [(text.text, text.angle) for text in left.texts] == [(s, angle) for s in labels]
    assert all(text.box.holds((100 + 90 * i, 200), 1) for i, text in enumerate(left.texts))
    assert [text.size for text in left.texts] == pytest.approx([14] * 3, rel=0.1)


def test_words_in_paths_of_their_own_make_a_line_beside_real_text(browser):
    real = "".join(f'<text x="{40 * i}" y="300">{i}</text>' for i in range(5))
    left, _ = taken(drawn(browser, real, outline("Rain in the hills", 50, 50, split=True)))
    assert words(left) == [*"01234", "Rain in the hills"]


def test_crowded_labels_of_an_axis_stay_apart(browser):
    years = [str(year) for year in range(2001, 2007)]
    left, _ = taken(drawn(browser, *(outline(s, 50 + 33 * i, 50) for i, s in enumerate(years))))
    assert words(left) == years


def test_roman_numerals_of_plain_bars_are_labels(browser):
    names = ["I", "II", "III", "IV", "V"]
    parts = (outline(s, 50 + 60 * i, 50, font="DejaVu Sans") for i, s in enumerate(names))
    left, _ = taken(drawn(browser, *parts, outline("Reign", 50, 90, font="DejaVu Sans")))
    assert words(left) == [*names, "Reign"]


def star(x, y, r):
    corners = ((r if i % 2 else r / 2.5, math.pi * i / 5) for i in range(10))
    points = " ".join(f"{x + k * math.sin(a)},{y + k * math.cos(a)}" for k, a in corners)
    return f'<polygon points="{points}"/>'


MARKS = {
    "dots": lambda x, i: f'<circle cx="{x}" cy="96" r="{1 + i % 4}"/>',
    "bars": lambda x, i: f'<rect x="{x}" y="{90 + i % 3}" width="1.5" height="{10 - i % 3}"/>',
    "stars": lambda x, i: star(x, 95, 5 + i % 2),
    "rings": lambda x, i: f'<path d="M{x} 90a5 5 0 1 0 .01 0zm0 1a4 4 0 1 1-.01 0z"/>',
    "figures": lambda x, i: f'<path d="M{x} 90h8v2h-3v3l2 5h-2l-1-3l-1 3h-2l2-5v-3h-3z"/>',
    "boxes with whiskers": lambda x, i: f'<path d="M{x} 93h3v-3c0 0-2 0-2 0c0 0 4 0 4 0c0 0-2 0-2 0v3h3v{2 + i % 3}h-6z"/>',
}


@pytest.mark.parametrize("kind", MARKS)
def test_marks_in_the_ink_of_the_labels_stay_marks(browser, kind):
    marks = [MARKS[kind](200 + 12 * i, i) for i in range(8)]
    source = drawn(browser, outline("Harbour", 20, 100), *marks, outline("Boats", 20, 140))
    left, _ = taken(source)
    assert words(left) == ["Harbour", "Boats"]
    assert len({piece.shape for piece in left.pieces}) == len(marks) + 1


def test_artwork_gets_its_names_from_outlines(browser):
    names, petal = ["Ayr", "Bude", "Cork"], "M0 0C-9-9-9-20 0-30C9-20 9-9 0 0Z"
    parts = [
        f'<path transform="translate({100 + 150 * i} {90 + 40 * i * i}) rotate({angle})" d="{petal}"/>'
        for i in range(3)
        for angle in (0, 120, 240)
    ]
    parts += [outline(name, 90 + 150 * i, 130 + 40 * i * i) for i, name in enumerate(names)]
    assert [row["name"] for row in infer_glyph(drawn(browser, *parts)).rows] == names


def test_ocr_is_not_loaded_for_real_text(browser, monkeypatch):
    monkeypatch.setattr(ocr, "is_installed", lambda: pytest.fail("it was asked for"))
    left, warnings = taken(resolve(figure_svg(bars), browser))
    assert warnings == [] and "Profit" in words(left)
