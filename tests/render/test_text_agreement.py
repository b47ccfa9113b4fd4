import transpile
from transpile.golden import pixels
from transpile.golden.outcome import TOLERANCE
from transpile.render.png import decode

BOLD_WORDS = """chart {
  size: [300, 420]
  margin: 0
  repeat 14 {
    x: 150
    y: 14.3 + 28.1 * index()
    text { text: "Shrimp 310"; font_size: 9 + index(); font_weight: bold; fill: "black" }
  }
}"""


def test_bold_text_between_pixels_looks_alike_in_chromium_and_matplotlib(vizc_renderer):
    pictures = [
        decode(vizc_renderer.render(transpile.compile(BOLD_WORDS, target).code, target))
        for target in ("d3", "matplotlib")
    ]
    assert pixels.differences(*pictures, TOLERANCE) == []
