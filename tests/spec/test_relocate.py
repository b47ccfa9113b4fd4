from transpile.frontends.imports import inline_imports
from transpile.frontends.viz import parse
from transpile.spec.relocate import relocate

SPEC = """
import "@lib.viz"
glyph icon(label, file: "@default.svg") { image { src: file }; text { text: label } }
chart {
  param logo: "@logo.png"
  param file: "not a path.svg"
  data t: "@data/t.csv"
  data absolute: "/srv/t.csv"
  image { src: if(kind == "a.svg", logo, ["@b.svg"][0]) }
  image { src: "@art/" + kind + ".svg" }
  icon("label.svg", "@second.svg")
  imported(picture: "@given.svg")
}
"""


def test_every_path_and_nothing_else_is_rewritten(tmp_path):
    (tmp_path / "lib.viz").write_text(
        'glyph imported(picture: "own.svg") { image { src: picture } }'
    )
    written = parse(SPEC.replace("@", ""), "main.viz", tmp_path)
    moved = relocate(written, inline_imports(written), tmp_path / "out")
    assert moved == parse(SPEC.replace("@", "../"))
    assert relocate(written, inline_imports(written), tmp_path) == written
