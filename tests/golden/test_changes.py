"""From SVG to a record, and from a record and new SVG to words."""

import random
from itertools import count

import pytest

from transpile.golden import pairing
from transpile.golden.changes import changes
from transpile.golden.marks import Mark, marks_of
from transpile.golden.record import Record, dump_record, load_record
from transpile.render.svg_ink import svg_inks


def marks(body):
    return marks_of(svg_inks(f'<svg viewBox="0 0 400 400">{body}</svg>')[1], 400, 400)


def said(old, new):
    stored = load_record(dump_record(Record({}, marks(old))))
    return [change.message for change in changes(stored.marks, marks(new))]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('<rect x="5" y="5" width="20" height="9"/>', '<path d="M25,14h-20v-9h20Z"/>'),
        ('<circle cx="9" cy="9" r="4"/>', '<path d="M13,9A4,4,0,1,1,5,9A4,4,0,1,1,13,9"/>'),
        ('<path d="M0,0L30,5L9,40Z"/>', '<path d="M9,40L30,5L0,0Z"/>'),
        ('<circle cx="9.04" r="4"/>', '<g transform="translate(9.06)"><circle r="4"/></g>'),
        ('<text x="9">a</text><text>b</text>', '<text>b</text><text x="9"> a </text>'),
        ("", '<rect width="400" height="400" fill="white"/><rect width="9" height="0"/>'),
    ],
)
def test_other_markup_for_the_same_picture_is_no_change(old, new):
    assert said(old, new) == []


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            '<rect width="8" height="8"/>',
            '<circle cx="4" cy="4" r="4"/>',
            "rect at (4, 4) changed shape",
        ),
        (
            '<path d="M0,0L9,9" stroke="red"/>',
            '<path d="M0,9L9,0" stroke="red"/>',
            "line at (4, 4) changed shape",
        ),
        ('<circle r="2"/>' * 2, '<circle r="2"/>', "1 circle fewer: at (0, 0)"),
        ("<text>a b</text>", "<text>a\u2028c</text>", 'label "a b" became "a\\u2028c"'),
        (
            "<text>a</text>",
            '<text font-style="italic">a</text>',
            "label a changed style from normal to italic",
        ),
        ("<text>a</text>", '<text transform="rotate(90)">a</text>', "label a is turned"),
    ],
)
def test_a_change_is_put_in_words(old, new, message):
    assert said(old, new) == [message]


def test_one_lost_dot_is_found_in_a_crowd():
    place = random.Random(5).uniform
    dots = [f'<circle cx="{place(0, 9)}" cy="{place(0, 9)}" r="1"/>' for _ in range(300)]
    [message] = said("".join(dots), "".join(dots[:99] + dots[100:]))
    assert message.startswith("1 circle fewer")


def test_a_crowd_that_moves_is_one_change():
    place = random.Random(5).randrange
    dots = "".join(f'<circle cx="{place(30)}" cy="{place(30)}" r="1"/>' for _ in range(300))
    assert said(dots, f'<g transform="translate(3)">{dots}</g>') == ["300 circles moved 3 px right"]


@pytest.mark.parametrize(
    "content",
    [
        b"<<<<<<< HEAD",
        b"[]",
        b'{"versions":{},"marks":[{"kind":"rect","noun":"","look":{},"each":[["",[1]]]}]}',
        b'{"versions":{},"marks":[{"kind":"rect","look":{"fill":"x"},"each":[["",[1,1,2,2]]]}]}',
    ],
)
def test_a_damaged_record_is_refused(content):
    with pytest.raises(ValueError, match="damaged"):
        load_record(content)


def dots(places, fill="#000000"):
    return [Mark("circle", (x, y, x + 4, y + 4), {"fill": fill}, noun="circle") for x, y in places]


@pytest.mark.parametrize("spread", [3, 600], ids=["piled", "scattered"])
@pytest.mark.parametrize(
    ("alter", "told"),
    [
        (lambda at: dots((x + 0.2, y) for x, y in at), []),
        (lambda at: dots((x + 0.5, y) for x, y in at), ["3000 circles moved 0.5 px right"]),
        (lambda at: dots((x, y * 1.01 + 700) for x, y in at), ["3000 circles moved"]),
        (lambda at: dots(at, "#ff0000"), ["3000 circles changed fill from #000000 to #ff0000"]),
        (
            lambda at: dots((x + 0.5, y) for x, y in at[1:]),
            ["1 circle fewer", "2999 circles moved"],
        ),
    ],
)
def test_a_crowd_is_summed_up_in_a_few_comparisons_a_mark(spread, alter, told, monkeypatch):
    place, compared = random.Random(5).randrange, count()
    places = [(place(spread), place(spread)) for _ in range(3000)]
    for name in ("_coincide", "restyled", "_same_identity"):
        own = getattr(pairing, name)
        monkeypatch.setattr(pairing, name, lambda *a, own=own: [next(compared), own(*a)][1])
    found = changes(dots(places), alter(places))
    assert len(found) == len(told) and all(map(str.startswith, (c.message for c in found), told))
    assert next(compared) < 5 * len(places)


def test_a_crowd_that_changes_shape_is_not_hidden_by_a_mark_that_barely_moves():
    def crowd(path, x):
        shapes = (f'<path transform="translate({i})" d="{path}"/>' for i in range(600))
        return f'{"".join(shapes)}<rect x="{x}" y="50" width="4" height="4"/>'

    [message] = said(crowd("M0,0L9,0L0,9Z", 0), crowd("M0,0L9,9L0,9Z", 0.1))
    assert message.startswith("600 shapes") and message.endswith("changed shape")
