import pytest

from tests.support.scenes import boxes, centres, draw, labels, near

SIGNED = '{k: "b", s: "q", v: 3}, {k: "b", s: "p", v: -1}, {k: "a", s: "p", v: 2}, {k: "a", s: "q", v: 2}'
BANDS = "x ~ k { padding: 0 }"


def test_stacks_keep_two_totals_with_the_first_category_at_the_base():
    scene = draw(f"rect {{ {BANDS}; y ~ v {{ domain: [-2, 4] }}; fill ~ s }}", SIGNED)
    assert sorted(boxes(scene)) == [
        (0, 50, 200, 200),
        (0, 200, 200, 250),
        (200, 0, 400, 100),
        (200, 100, 400, 200),
    ]
    assert {s.paint.fill for s in scene.shapes if round(s.box.bottom) == 200} == {"#4e79a7"}


def test_normalize_divides_by_the_sum_of_absolute_values():
    scene = draw(
        f"rect {{ {BANDS}; y ~ v {{ domain: [-0.5, 1] }}; fill ~ s; stack: normalize }}", SIGNED
    )
    assert sorted(boxes(scene))[:2] == [(0, 50, 200, 200), (0, 200, 200, 250)]


def test_a_centred_stack_lies_evenly_about_zero():
    scene = draw(f'rect {{ where: k == "a"; {BANDS}; y ~ v; fill ~ s; stack: center }}', SIGNED)
    assert sorted(boxes(scene)) == [(0, 0, 400, 150), (0, 150, 400, 300)]


def test_dodge_divides_the_band_in_the_order_of_the_colours():
    scene = draw(f"rect {{ {BANDS}; y ~ abs(v) {{ domain: [0, 3] }}; fill ~ s; dodge: s }}", SIGNED)
    assert sorted(boxes(scene)) == [
        (0, 0, 100, 300),
        (100, 200, 200, 300),
        (200, 100, 300, 300),
        (300, 100, 400, 300),
    ]


def test_bars_over_numbers_get_bands_in_rising_order():
    scene = draw(
        "rect { x ~ year { padding: 0 }; y ~ v }", "{year: 2021, v: 10}, {year: 2019, v: 5}"
    )
    assert boxes(scene) == [(200, 0, 400, 300), (0, 150, 200, 300)]


def test_bars_over_dates_keep_their_gaps():
    rows = '{d: "2024-01-01", v: 1}, {d: "2024-01-02", v: 1}, {d: "2024-01-04", v: 1}'
    unit = 400 / 3.8
    expected = [(0, 0.8), (1, 1.8), (3, 3.8)]
    assert [b[::2] for b in boxes(draw("rect { x ~ d; y ~ v }", rows))] == near(
        [(a * unit, b * unit) for a, b in expected]
    )


def test_bars_rise_from_the_start_of_a_log_or_a_given_domain():
    rows = '{k: "a", v: 100}'
    assert boxes(draw(f"rect {{ {BANDS}; y ~ v {{ type: log; domain: [10, 1000] }} }}", rows)) == [
        (0, 150, 400, 300)
    ]
    assert boxes(draw(f"rect {{ {BANDS}; y ~ v {{ domain: [50, 150] }} }}", rows)) == [
        (0, 150, 400, 300)
    ]


def test_bins_give_both_ends_and_group_the_aggregate():
    scene = draw("rect { x ~ bin(v, step: 0.1); y ~ count() }", "{v: 0.3}, {v: 0.39}, {v: 0.45}")
    assert boxes(scene) == [(0, 0, 200, 300), (200, 150, 400, 300)]


def test_a_count_of_bins_chooses_a_round_step_from_the_rows():
    body = "rect { x ~ bin(v, count: 4); y ~ count() }"
    assert len(boxes(draw(body, "{v: 0}, {v: 1}, {v: 7}"))) == 2
    assert boxes(draw(body, "{v: 0}", data=[{"v": v} for v in (0, 30, 199)]))[0] == (0, 0, 100, 300)


@pytest.mark.parametrize(
    ("body", "box"),
    [
        ("rect { x: 100; y: 100; width: 40; height: 20 }", (80, 90, 120, 110)),
        (
            "rect { x: 50%; y: 100% - 10; width: 40; height: 20; anchor: bottom_right }",
            (160, 270, 200, 290),
        ),
        (
            "rect { x: 100; y: 100; width: 40; height: 20; anchor: left; rotate: 90 }",
            (90, 100, 110, 140),
        ),
        ("rect { y: 10; y2: 30 }", (0, 10, 400, 30)),
        ("rule { x: 25% }", (100, 0, 100, 300)),
        ("rule { x: 10; y: 20; y2: 50; dx: 5 }", (15, 20, 15, 50)),
        ("circle { x: 100; y: 100; r: 10; scale_x: 2 }", (80, 90, 120, 110)),
        ("arc { x: 100; y: 100; angle: 90; angle2: 180; radius: 50 }", (100, 100, 150, 150)),
        ("polygon { x: 100; y: 100; r: 10; sides: 4 }", (90, 90, 110, 110)),
        ('path { x: 100; y: 100; d: "M0,0 q10,-20 20,0 z" }', (100, 90, 120, 100)),
        (
            'path { x: 100; y: 100; d: "M-10,0 A10,10 0 0 1 10,0"; rotate: 180 }',
            (90, 100, 110, 110),
        ),
        (
            'text { x: 100; y: 100; text: "abcd"; font_size: 10; align: right }',
            (74.56, 95, 100, 105),
        ),
    ],
)
def test_set_channels_are_pixels(body, box):
    assert boxes(draw(body)) == near([box])


def test_a_mark_that_mentions_only_keys_draws_once_a_copy():
    scene = draw(
        "each k { layout: row\n text { x: 50%; text: k + sum(v) }\n circle { x: 50% } }", SIGNED
    )
    assert scene.labels == ["b2", "a4"]
    assert centres(scene, "circle") == [(100, 0), (300, 0)]


def test_a_sum_of_no_rows_is_zero_in_its_copy():
    assert draw("each k { text { where: v < 0; text: sum(v) } }", SIGNED).labels == ["−1", "0"]


def test_r_is_true_to_area():
    scene = draw("circle { r ~ v { range: [0, 20] } }\nlegend r: none", "{v: 100}, {v: 25}")
    assert [shape.geometry["r"] for shape in scene.shapes] == [20, 10]


def test_symbols_have_the_area_of_their_circle():
    (box,) = boxes(draw("symbol { shape: square; r: 10 }"))
    assert (box[2] - box[0]) ** 2 == pytest.approx(314.16, abs=0.5)


def test_polygons_take_their_sides_from_rows():
    scene = draw("polygon { x: 100 * n; y: 100; r: 10; sides: n }", "{n: 3}, {n: 4}")
    assert boxes(scene) == near([(291.34, 90, 308.66, 105), (390, 90, 410, 110)])


def test_lines_run_in_x_order_one_a_series():
    rows = '{x: 2, y: 0, s: "a"}, {x: 0, y: 5, s: "b"}, {x: 0, y: 10, s: "a"}, {x: 1, y: 5, s: "b"}'
    first, second = draw("line { x ~ x; y ~ y; stroke ~ s }", rows).shapes
    assert [piece.points[-1] for piece in first.outline] == [(0, 0), (400, 300)]
    assert [piece.points[-1] for piece in second.outline] == [(0, 150), (200, 150)]


def test_a_stacked_area_counts_an_absent_x_as_zero_and_keeps_its_style():
    rows = '{x: 0, y: 1, s: "a", o: 1}, {x: 1, y: 1, s: "a", o: 1}, {x: 1, y: 1, s: "b", o: 0.5}'
    top = draw("area { x ~ x; y ~ y; fill ~ s; opacity: o }", rows).shapes[1]
    assert {piece.points[-1] for piece in top.outline if piece.points} == {
        (0, 150),
        (400, 0),
        (400, 150),
    }
    assert top.paint.fill_opacity == 0.5


def test_discrete_angles_start_at_twelve_and_close():
    rows = ", ".join(f'{{k: "{k}", v: 1}}' for k in "abcd")
    scene = draw(
        "coord: polar\naxis angle: none\naxis radius: none\nline { angle ~ k; radius ~ v { zero: true } }",
        rows,
    )
    (line,) = scene.shapes
    assert [p.points[-1] for p in line.outline if p.points] == near(
        [(200, 0), (350, 150), (200, 300), (50, 150)]
    )
    assert line.outline[-1][0] == "Z"


def test_z_orders_the_shapes_of_a_mark():
    assert draw("text { text: k + s; z: -v }", SIGNED).labels == ["bq", "ap", "aq", "bp"]


def test_avoid_moves_only_labels_that_overlap():
    rows = "{x: 50, y: 100}, {x: 50, y: 102}, {x: 50, y: 200}, {x: 300, y: 101}"
    scene = draw('text { x: x; y: y; text: "label"; font_size: 10; avoid: y }', rows)
    assert sorted(centres(scene)) == near([(50, 95), (50, 107), (50, 200), (300, 101)])


def test_stacked_text_sits_in_the_middle_of_its_part():
    body = (
        f'text {{ where: k == "a"; {BANDS}; y ~ v; text: s; stack: zero; order: s; font_size: 10 }}'
    )
    assert centres(draw(body, SIGNED)) == [(200, 225), (200, 75)]


def test_years_have_no_thousands_separator():
    scene = draw("text { text: year }\ntext { text: n }", "{year: 2024, n: 2024}")
    assert labels(scene, "label") == ["2024", "2,024"]


def test_tooltips_are_captioned():
    (shape,) = draw("circle { tooltip: [k, mean(v)] }", '{k: "a", v: 1}, {k: "a", v: 2}').shapes
    assert shape.tooltip == (("k", "a"), ("mean of v", "1.5"))


def test_random_differs_by_call_copy_row_and_seed():
    body = "repeat 3 { circle { x: 100 * random() + 0 * v; y: 100 * random() } }"
    points = centres(draw(body, "{v: 1}, {v: 2}"))
    numbers = [n for point in points for n in point]
    assert len(set(numbers)) == 12 and all(0 <= n < 100 for n in numbers)
    assert centres(draw(f"seed: 1\n{body}", "{v: 1}, {v: 2}")) != points
