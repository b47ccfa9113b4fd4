"""Ticks that tell the truth, and text that gets room, against values worked out by hand."""

import pytest

from tests.support.scenes import draw, labels, messages

PAGE = "size: [640, 400]"
NAMES = [f"Department of {name}" for name in ("Health", "Housing", "Home Affairs")]


def ticks(values, more="", axis="y", head=PAGE):
    sample = '{v: "2020-01-01"}' if isinstance(values[0], str) else "{v: 1.5}"
    scene = draw(f"{more}\ncircle {{ {axis} ~ v }}", sample, [{"v": v} for v in values], head=head)
    return labels(scene, f"{axis}_axis_label")


@pytest.mark.parametrize(
    ("values", "more", "expected"),
    [
        ([0, 2], "", "0 1 2"),
        ([0.2, 0.8], 'axis y { format: "d" }', "0 1"),
        ([0, 0.021], 'axis y { format: ".0%" }', "0% 1% 2% 3%"),
        ([0, 1.2e9], "", "0 0.2B 0.4B 0.6B 0.8B 1B 1.2B"),
        ([0, 6e-7], "", "0 1e−7 2e−7 3e−7 4e−7 5e−7 6e−7"),
        ([0, 3e9], 'axis y { format: "s"; ticks: 3 }', "0 1G 2G 3G"),
        ([1e9 + 1, 1e9 + 3], "", "1,000,000,001 1,000,000,002 1,000,000,003"),
        ([1, 1e8], "scale y { type: log }", "1 10 100 1k 10k 100k 1M 10M 100M"),
        ([-100, 1000], "scale y { type: symlog }", "−100 −10 0 10 100 1,000"),
    ],
)
def test_number_ticks(values, more, expected):
    assert ticks(values, more) == expected.split()


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (["2021-03-09", "2021-03-11"], ["Mar 9", "Mar 10", "Mar 11"]),
        (["2021-11-01", "2022-01-01"], ["Nov 2021", "Dec 2021", "Jan 2022"]),
        (
            ["2020-01-01T00:00:00.000", "2020-01-01T00:00:00.006"],
            [f"00:00.00{n}" for n in range(7)],
        ),
        (["2020-01-01", "2022-01-01"], ["2020", "2021", "2022"]),
    ],
)
def test_dates_are_no_finer_than_the_data(values, expected):
    assert ticks(values, axis="x") == expected


def test_a_narrow_given_margin_shortens_thousands():
    assert ticks([0, 40000], "axis y { title: none; ticks: 2 }", head="margin: 40") == [
        "0",
        "20k",
        "40k",
    ]


@pytest.mark.parametrize(("count", "angle"), [(3, 0), (16, -45), (32, -90)])
def test_categories_on_x_turn_only_when_they_must(count, angle):
    rows = [{"k": f"Region{n}", "v": 1000} for n in range(count)]
    scene = draw("rect { x ~ k; y ~ v }", '{k: "a", v: 1}', rows, head=PAGE)
    written = [shape for shape in scene.shapes if (shape.text or "").startswith("Region")]
    assert [round(shape.geometry["rotate"]) for shape in written] == [angle] * count


def test_categories_wrap_before_they_turn():
    rows = [{"k": name, "v": 1} for name in NAMES]
    scene = draw("rect { x ~ k; y ~ v }", '{k: "a", v: 1}', rows, {"width": 380}, head=PAGE)
    assert labels(scene, "x_axis_label")[:2] == ["Department of", "Health"]


def test_a_legend_moves_above_a_narrow_plot():
    def highest(width, role):
        scene = draw(
            "rect { x ~ k; y ~ v; fill ~ k }", '{k: "a", v: 1}', None, {"width": width}, head=PAGE
        )
        return scene.bounds([role])

    assert highest(640, "legend").left > highest(640, "data").right
    assert highest(340, "legend").bottom < highest(340, "data").top


@pytest.mark.parametrize("channel", ["r", "stroke_width"])
def test_a_legend_of_samples_has_as_many_as_it_is_asked_for(channel):
    body = f'legend {channel} {{ ticks: 8; step: 13 }}\ncircle {{ x ~ v; stroke: "red"; {channel} ~ v {{ domain: [0, 360]; range: [0, 6] }} }}'
    scene = draw(body, "{v: 10}, {v: 360}", head=PAGE)
    assert labels(scene, "legend_label") == [str(n) for n in range(50, 351, 50)]


def test_encodings_of_one_column_share_a_legend():
    body = "line { x ~ x; y ~ x; stroke ~ k; dash ~ k; opacity ~ k }"
    scene = draw(body, '{k: "a", x: 1}, {k: "b", x: 2}', head=PAGE)
    assert labels(scene, "legend_label") == ["a", "b"]
    first, second = (shape.paint for shape in scene.of("legend_swatch"))
    assert (first.dash, second.dash) == ((), (6, 3))
    assert first.stroke != second.stroke and first.stroke_opacity < second.stroke_opacity


def test_a_margin_takes_in_the_labels_of_later_rows():
    body = "rect { y ~ k; x ~ v }\ntext { y ~ k; x ~ v; text: k; align: left; dx: 4 }"
    scene = draw(body, '{k: "a", v: 1}', [{"k": NAMES[2], "v": 10}], head=PAGE)
    assert 620 < scene.of("label")[0].box.right < 640


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("rect { y ~ k; x ~ v }", "the y axis has no room for 30 of its 60 labels, such as `n1`"),
        ("circle { x ~ v; r ~ k }", "the legend has no room for"),
        ('text { x ~ v; y: 9; text: k + " and more" }', "overlap"),
    ],
)
def test_what_has_no_room_is_named(body, words):
    rows = ", ".join(f'{{k: "n{n}", v: {n}}}' for n in range(60))
    (message,) = messages(body, rows, head="size: [640, 480]")
    assert words in message and "`size`" in message


@pytest.mark.parametrize("free", ["", "scale y { share: none }"])
def test_frames_in_cells_keep_room_for_their_guides(free):
    rows = ", ".join(f'{{k: "n{n % 4}", v: {n * 900}}}' for n in range(8))
    body = f"each k {{ layout: grid(columns: 2); frame {{ title: k; {free}\ncircle {{ x ~ v; y ~ v }} }} }}"
    assert messages(body, rows, head=PAGE) == []


@pytest.mark.parametrize(
    "place", ["x: 50%; y: -30", "x: -40; y: 50%; rotate: -90", "x: 100%; dx: 40; y: 9"]
)
def test_margins_take_in_the_headers_of_cells(place):
    body = f"each k {{ layout: grid(columns: 2, gap: 90); text {{ {place}; text: k }} }}"
    assert messages(body, '{k: "first"}, {k: "second"}', head=PAGE) == []
