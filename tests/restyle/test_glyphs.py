"""GlyphWeaver designs with a user's table: sizes, places and keys, as they are drawn."""

import json
import math
from pathlib import Path

import pytest

from tests.support.gdsl import box, combine, repeat, single, stick
from transpile import api
from transpile.core.diagnostics import CompileError
from transpile.evaluate import evaluate
from transpile.restyle import restyle

GALLERY = Path(__file__).parents[2] / "golden" / "gdsl"
STEM, PETAL, COLOURS = "#00aa00", "#aa0000", ["#110000", "#002200", "#000033"]
SCORES = """town,topic,score,people
Ash,Air,80,1000
Ash,Jobs,40,1000
Ash,Rent,20,1000
Ash,Rent,40,1000
Brill,Rent,10,4000
Brill,Air,20,4000
"""


def petals(functions=None, data=None, count=3):
    shape = single("leaf", "PATH", functions, path_d="M0,0 L2,-20 L0,-40 L-2,-20 Z", fill=PETAL)
    return repeat("head", count, shape, data=data, coordinate_system="polar", theta=360 / count)


def garden():
    stem = single("stalk", "PATH", {"scale_y": "random()+1"}, path_d="M0,0 L0,-100", stroke=STEM)
    head = petals({"scale": "random()+0.5", "fill": "value"}, COLOURS)
    name = single("name", "TEXT", text_content="Mexico")
    return repeat(
        "row", 4, stem, head, name, interval_x=90, relation=[stick("head", "stalk", "top")]
    )


class Chart:
    def __init__(self, folder, design, fields, table=SCORES):
        if not isinstance(design, Path):
            (folder / "design.json").write_text(json.dumps({"dsl": combine(design)}))
            design = folder / "design.json"
        (folder / "rows.csv").write_text(table)
        self.result = restyle(design, folder / "rows.csv", fields.split())
        self.text = api.compile(self.result.spec, "viz").code
        self.built = api.build(self.text, strict=True)
        self.scene = evaluate(self.built)

    def painted(self, *colours):
        return [s for s in self.scene.shapes if s.role == "data" and {*colours} & {*s.paint[:3:2]}]

    def label(self, words):
        return next(shape for shape in self.scene.shapes if shape.text == words)

    def on_axis(self, y, ticks):
        """The value at a height, by the grid lines of a frame, which are at these."""
        lines = [s.box.top for s in self.scene.shapes if s.role == "grid"]
        return ticks * (max(lines) - y) / (max(lines) - min(lines))


def length(petal):
    return math.dist(petal.matrix.apply(0, 0), petal.matrix.apply(0, -40))


def turn(petal):
    return round(petal.matrix.rotation) % 360


def test_petals_stems_and_key_have_their_values(tmp_path):
    chart = Chart(tmp_path, garden(), "score town topic")
    *drawn, large, middle, small = chart.painted(*COLOURS)
    unit = length(drawn[0]) / 80
    found = [(p.paint.fill, turn(p), round(length(p) / unit)) for p in drawn]
    air, jobs, rent = COLOURS
    # Brill has no Jobs, and its other petals keep their places. Ash's Rent is a mean.
    ash = [(air, 0, 80), (jobs, 120, 40), (rent, 240, 30)]
    assert sorted(found) == sorted([*ash, (air, 0, 20), (rent, 240, 10)])
    assert [round(length(p) / unit) for p in (large, middle, small)] == [80, 40, 16]
    stems = chart.painted(STEM)
    assert [chart.on_axis(s.box.top, 50) for s in stems] == pytest.approx([45, 15], abs=0.1)
    assert drawn[0].matrix.f == pytest.approx(stems[0].box.top)
    assert {"Ash", "Brill", "Air", "Jobs", "Rent", "Mean score", "16"} <= {*chart.scene.labels}
    assert chart.scene.labels.count("Ash") == 1
    assert "Mexico" not in chart.text and "random" not in chart.text


def test_other_rows_stay_on_the_page_and_apart(tmp_path):
    chart = Chart(tmp_path, garden(), "score town topic")
    rows = [{"town": f"T{t}", "topic": f"P{p}", "score": 900} for t in range(9) for p in range(5)]
    chart.scene = evaluate(chart.built, {"rows": rows})
    drawn = chart.painted(*COLOURS)[:45]
    assert {turn(petal) for petal in drawn} == {0, 72, 144, 216, 288}
    assert all(min(p.box) >= 0 and p.box.right <= chart.scene.width for p in drawn)
    centres = [petal.matrix.apply(0, 0) for petal in drawn[::5]]
    nearest = min(math.dist(a, b) for a in centres for b in centres if a != b)
    assert nearest > 1.8 * length(drawn[0])


def test_a_field_can_be_put_on_a_channel(tmp_path):
    chart = Chart(tmp_path, garden(), "stalk.scale_y=score people town topic")
    assert chart.result.channels["people"] == ["leaf.scale"]
    lengths = [length(petal) for petal in chart.painted(*COLOURS)[:5]]
    assert max(lengths) / min(lengths) == pytest.approx(4)


def test_a_ring_with_nothing_open_is_scaled_and_named(tmp_path):
    chart = Chart(tmp_path, petals(count=8), "sum(score) topic")
    drawn = chart.painted(PETAL)[:3]
    assert [100 * length(p) / length(drawn[0]) for p in drawn] == pytest.approx([100, 40, 70])
    for petal, name in zip(drawn, ("Air", "Jobs", "Rent"), strict=True):
        x, y = (chart.label(name).geometry[n] - petal.matrix[4 + "xy".index(n)] for n in "xy")
        assert math.degrees(math.atan2(x, -y)) == pytest.approx(petal.matrix.rotation, abs=5)


def test_a_whole_glyph_is_true_to_area(tmp_path):
    design = repeat("row", 3, box(functions={"scale": "random()"}, fill=PETAL), interval_x=20)
    chart = Chart(tmp_path, design, "people town")
    ash, brill, *_ = chart.painted(PETAL)
    assert brill.box.width / ash.box.width == pytest.approx(2)
    assert {"1,000", "4,000"} <= {*chart.scene.labels}


def test_an_open_height_has_an_axis(tmp_path):
    design = repeat("row", 3, box(functions={"y": "-100*random()"}, fill=PETAL), interval_x=20)
    chart = Chart(tmp_path, design, "people town")
    heights = [chart.on_axis(shape.box.top, 4000) for shape in chart.painted(PETAL)]
    assert heights == pytest.approx([1000, 4000], abs=10)


def test_more_measures_than_channels_become_the_parts(tmp_path):
    table = "town,a,b,c\nAsh,1,300,20\nBrill,4,150,80\n"
    drawn = Chart(tmp_path, garden(), "town a b c", table).painted(*COLOURS)[:6]
    shares = [length(petal) / length(drawn[1]) for petal in drawn]
    assert shares == pytest.approx([0.25, 1, 0.25, 1, 0.5, 1])


def test_a_table_without_names_is_refused(tmp_path):
    with pytest.raises(CompileError, match="column of names"):
        Chart(tmp_path, garden(), "a", "a\n1.5\n2\n7.25\n")


@pytest.mark.parametrize("name", ["balloons", "bookshelf", "ferns", "star_chart"])
def test_every_field_changes_the_picture(tmp_path, name):
    chart = Chart(tmp_path, GALLERY / f"{name}.json", "score people town")
    rows = [{"town": "Ash", "score": 1, "people": 2}, {"town": "Brill", "score": 3, "people": 4}]

    def boxes(**changes):
        scene = evaluate(chart.built, {"rows": [rows[0] | changes, rows[1]]})
        return [shape.box for shape in scene.shapes if shape.text is None]

    assert boxes() != boxes(score=2) and boxes() != boxes(people=3)
    assert {"Ash", "Brill"} <= {*chart.scene.labels}
