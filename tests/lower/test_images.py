import pytest
from PIL import Image

from tests.support.scenes import boxes, draw, near, spec
from transpile.api import build, check
from transpile.ir.nodes import Asset

SVG = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 20 40">{}</svg>'


@pytest.fixture
def art(tmp_path):
    shapes = {
        "full": '<rect width="20" height="40"/>',
        "two": '<g transform="scale(2)"><circle cx="5" cy="5" r="5"/></g><rect y="20" width="20" height="20" fill="#808080"/>',
        "ring": '<path fill-rule="evenodd" d="M0,0H20V40H0Z M5,5H15V35H5Z"/>',
        "shaded": '<linearGradient id="g"><stop stop-color="red"/></linearGradient><rect width="20" height="40" fill="url(#g)"/>',
        "nosy": '<image href="/etc/hostname"/>',
    }
    for name, content in shapes.items():
        (tmp_path / f"{name}.svg").write_text(SVG.format(content))
    for name in ("photo.png", "photo.jpg"):
        Image.new("RGB", (20, 40), "teal").save(tmp_path / name)
    (tmp_path / "broken.png").write_bytes(b"\x89PNG")
    return tmp_path


@pytest.mark.parametrize("file", ["full.svg", "shaded.svg", "photo.png", "photo.jpg"])
def test_a_missing_dimension_keeps_the_aspect_ratio(art, file):
    scene = draw(
        f'image {{ src: "{file}"; x: 100; y: 100; height: 80; anchor: bottom }}', folder=art
    )
    assert boxes(scene) == [(80, 20, 120, 100)]


def test_the_largest_value_has_the_natural_size(art):
    scene = draw(
        'image { src: "full.svg"; height ~ v; anchor: top_left }', "{v: 8}, {v: 2}", folder=art
    )
    assert boxes(scene) == [(0, 0, 20, 40), (0, 0, 5, 10)]


def test_a_tint_makes_black_the_colour_and_lightens_grey(art):
    for tint in ('tint: "#ff0000"', 'tint ~ k { range: ["#ff0000"] }'):
        scene = draw(f'image {{ src: "two.svg"; {tint} }}', '{k: "a"}', folder=art)
        assert [shape.paint.fill for shape in scene.shapes] == ["#ff0000", "#ff8080"]


def test_stretch_leaves_the_ends_undistorted(art):
    body = 'image { src: "two.svg"; height: 100 * v; stretch: [50%, 100%]; anchor: top_left }'
    assert boxes(draw(body, "{v: 1}", folder=art)) == near([(0, 0, 20, 20), (0, 20, 20, 100)])


def test_a_stretched_bitmap_is_drawn_in_slices(art):
    body = 'image { src: "photo.png"; height: 100; stretch: [25%, 75%]; anchor: top_left }'
    assert [box[1::2] for box in boxes(draw(body, folder=art))] == [
        (0, 10.5),
        (10, 90),
        (89.5, 100),
    ]


def test_rows_choose_among_files_each_embedded_once(art):
    rows = '{f: "photo.png"}, {f: "full.svg"}, {f: "photo.png"}'
    body = 'image { src: f }\nimage { src: "photo.png" }'
    assert [s.kind for s in draw(body, rows, folder=art).shapes] == [
        "image",
        "path",
        "image",
        "image",
    ]
    assert sum(isinstance(d, Asset) for d in build(spec(body, rows), folder=art).definitions) == 1


def test_even_odd_holes_are_wound_the_other_way(art):
    (shape,) = draw('image { src: "ring.svg"; anchor: top_left }', folder=art).shapes
    points = [piece.points[-1] for piece in shape.outline if piece.points]
    assert points[:2] == [(0, 0), (20, 0)] and points[4:6] == [(5, 35), (15, 35)]


@pytest.mark.parametrize(
    ("file", "words"), [("broken.png", "not a readable"), ("nosy.svg", "refers to")]
)
def test_bad_images_are_refused(art, file, words):
    assert words in check(spec(f'image {{ src: "{file}" }}'), folder=art).errors[0].message
