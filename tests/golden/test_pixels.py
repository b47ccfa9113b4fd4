import io

import numpy as np
import pytest
from PIL import Image

from transpile.cli import main
from transpile.golden import pixels
from transpile.render.png import decode


def page():
    return np.full((40, 60, 3), 255, np.uint8)


def test_the_distance_is_the_largest_mean_of_a_window():
    random = np.random.default_rng(3)
    a, b = random.integers(0, 256, (2, 14, 17, 3), dtype=np.uint8)
    signed = a.astype(int) - b
    windows = (signed[max(0, y - 4) : y + 5, max(0, x - 4) : x + 5] for y, x in np.ndindex(14, 17))
    largest = max(np.abs(window.sum(axis=(0, 1))).max() for window in windows)
    assert pixels.distance(a, b).value == pytest.approx(largest / 81)


def test_a_smoothed_line_is_the_same_and_a_moved_edge_is_not():
    crisp, smooth, bar, wider = page(), page(), page(), page()
    crisp[:, 20], smooth[:, 20:22] = 0, 127
    bar[10:, 10:20], wider[10:, 10:22] = 100, 100
    assert pixels.differences(crisp, smooth, 20) == []
    assert "differ by 34.4" in pixels.differences(bar, wider, 20)[0]


def test_a_compact_picture_keeps_flat_colours_exactly():
    picture = page()
    picture[:20] = (78, 121, 167)
    picture[30:] = np.random.default_rng(1).integers(100, 130, (10, 60, 3))
    png = pixels.compact_png(picture)
    assert Image.open(io.BytesIO(png)).mode == "P"
    assert np.array_equal(decode(png)[:30], picture[:30])
    assert pixels.distance(decode(png), picture).value <= 3


def test_a_photograph_is_kept_whole():
    picture = np.random.default_rng(1).integers(0, 256, (160, 160, 3), dtype=np.uint8)
    assert np.array_equal(decode(pixels.compact_png(picture)), picture)


@pytest.fixture
def pictures(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    spotted = page()
    spotted[10:20, 10:20] = 0
    Image.fromarray(page()).save("blank.png")
    Image.fromarray(spotted).save("spotted.png")
    Image.new("RGBA", (60, 40)).save("clear.png")
    Image.new("RGB", (61, 40), "white").save("wide.png")
    (tmp_path / "text.png").write_text("no picture")


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("clear.png", 0, "same"),
        ("spotted.png", 1, "differ by 255.0 around (14, 14)"),
        ("spotted.png --tolerance 255", 0, "same"),
        ("wide.png -o d.png", 1, "size 60x40 became 61x40"),
        ("text.png", 1, "text.png:1:1: error: cannot read"),
        ("absent.png", 1, "cannot find"),
    ],
)
def test_diff_command(words, status, message, pictures, capsys):
    assert main(["diff", "blank.png", *words.split()]) == status
    assert message in capsys.readouterr().err


def test_diff_draws_the_difference_but_never_over_an_input(pictures):
    main(["diff", "blank.png", "spotted.png", "-o", "d.png"])
    drawn = Image.open("d.png")
    assert (drawn.getpixel((15, 15)), drawn.getpixel((40, 30))) == ((214, 0, 110), (255, 255, 255))
    with pytest.raises(SystemExit, match="2"):
        main(["diff", "blank.png", "spotted.png", "-o", "blank.png"])
