"""Changes of clips, masks, images and order fail their check, though the pixels hardly differ."""

import json
from dataclasses import replace

import pytest
from PIL import Image

from transpile.golden.checker import Checker
from transpile.golden.marks import marks_of
from transpile.golden.outcome import TARGETS
from transpile.golden.painting import painting_changes
from transpile.golden.record import Record, dump_record, load_record
from transpile.golden.store import Store
from transpile.render.svg_ink import svg_inks

CHART = """chart {
  size: [200, 140]
  margin: [20, 20, 20, 20]
  data rows: [{name: "Feb", tall: 9, high: 9}]
  each name {
    combine in {
      rect { x: 10; y: 100; width: 20; height: 10 * tall; anchor: bottom; fill: "#fafafa" }
      image { x: 0; y: 0; width: 20; height: 100; anchor: top_left; src: "pale.png" }
    }
    combine in {
      image { x: 30; y: 0; width: 20; height: 100; anchor: top_left; src: "pale.png" }
      rect { x: 40; y: 100; width: 20; height: 10 * high; anchor: bottom }
    }
  }
  frame {
    clip: true
    rule { x: 70; y: -10; x2: 90; y2: 40; stroke: "#888888"; stroke_width: 0.3 }
  }
  circle { x: 120; y: 50; r: 1.5; fill: "#ff0000" }
  circle { x: 121; y: 50; r: 1.5; fill: "#0000ff" }
  image { x: 140; y: 80; width: 20; height: 20; src: "icon.png" }
}
"""
RED, BLUE = (line for line in CHART.splitlines(keepends=True) if "circle" in line)
PLANTED = {
    "bar in the mask": ("tall: 9", "tall: 2", "rect for Feb is 70 px shorter"),
    "bar as the mask": ("high: 9", "high: 2", "rect for Feb is 70 px shorter"),
    "clip": ("clip: true", "clip: false", "rule at (100, 35) is no longer clipped"),
    "order": (RED + BLUE, BLUE + RED, "is now painted over circle"),
    "image": ("icon.png", "pale.png", "changed picture"),
}


@pytest.fixture(scope="module")
def check(tmp_path_factory, vizc_renderer):
    folder = tmp_path_factory.mktemp("painting")
    for name, colour in {"pale": "#f4f4f4", "icon": "#f0f0f0"}.items():
        Image.new("RGB", (8, 8), colour).save(folder / f"{name}.png")
    checker = Checker(Store(folder / "golden"), vizc_renderer)

    def checked(old="", new="", **options):
        assert old in CHART
        (spec := folder / "chart.viz").write_text(CHART.replace(old, new))
        return replace(checker, **options).check(spec)

    assert not any(outcome.failed for outcome in checked(update=True))
    return checked


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("kind", PLANTED)
def test_a_change_that_pixels_miss_fails_and_is_named(kind, target, check):
    old, new, words = PLANTED[kind]
    [outcome] = check(old, new, targets=[target])
    findings = "\n".join(outcome.findings)
    assert outcome.status == "changed" and words in findings and "pixels" not in findings, outcome


def test_the_chart_as_approved_passes(check):
    assert {outcome.status for outcome in check()} == {"passed"}


def marks(body):
    return marks_of(
        svg_inks(f'<svg viewBox="0 0 400 400">{body}</svg>', indirect=True)[1], 400, 400
    )


def said(old, new):
    record = load_record(dump_record(Record({}, marks(old))))
    return [change.message for change in painting_changes(record, marks(new))]


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ('<circle cx="9" cy="9" r="4"/>', '<circle cx="11" cy="9" r="4"/>'),
        ('<circle cx="9" cy="9" r="4"/>', '<circle cx="16" cy="16" r="4" fill="red"/>'),
        ('<rect width="9.3" height="9"/>', '<rect x="9.3" width="9" height="9" fill="red"/>'),
        ('<path d="M0,0L50,37L0,37Z"/>', '<path d="M0,0L50,37L50,0Z" fill="red"/>'),
        ('<path d="M0,0H40V40H0ZM9,9V31H31V9Z"/>', '<circle cx="20" cy="20" r="4" fill="red"/>'),
    ],
)
def test_an_order_that_cannot_be_seen_is_no_change(one, other):
    assert said(one + other, other + one) == said(other + one, one + other) == []


def test_one_swap_is_found_in_a_crowd():
    dots = [
        f'<circle cx="{5 + i % 50 * 3}" cy="{5 + i // 50 * 5}" r="2" fill="#{i % 3 * 4}00"/>'
        for i in range(500)
    ]
    swapped = [*dots[:60], dots[61], dots[60], *dots[62:]]
    message = "circle at (35, 10) is now painted over circle at (38, 10)"
    assert said("".join(dots), "".join(swapped)) == [message]


def test_a_clip_counts_only_where_it_cuts():
    clipped = (
        '<clipPath id="c"><rect width="50" height="50"/></clipPath><g clip-path="url(#c)">{}</g>'
    )
    inside, across = '<circle cx="9" cy="9" r="4"/>', '<circle cx="49" cy="9" r="4"/>'
    assert len(marks(clipped.format(inside))) == 1 and said(inside, clipped.format(inside)) == []
    message = "circle at (49, 9) is now clipped, from (0, 0) to (50, 50)"
    assert said(across, clipped.format(across)) == [message]


def test_a_record_of_format_1_is_checked_beside_newer_ones(tmp_path, vizc_renderer):
    (spec := tmp_path / "chart.viz").write_text(CHART)
    for name in ("pale", "icon"):
        Image.new("RGB", (8, 8), "#f4f4f4").save(tmp_path / f"{name}.png")
    checker = Checker(Store(tmp_path / "golden"), vizc_renderer, ["matplotlib"])
    replace(checker, update=True).check(spec)
    file = checker.store.files(spec, "matplotlib")[1]
    groups = [g for g in json.loads(file.read_text())["marks"] if g["kind"] in ("line", "circle")]
    old = [{name: group[name] for name in ("kind", "noun", "look", "each")} for group in groups]
    file.write_text(json.dumps({"versions": {}, "marks": old}))
    assert [outcome.status for outcome in checker.check(spec)] == ["passed"]
    spec.write_text(CHART.replace("#ff0000", "#ff0800"))
    assert "changed fill from #ff0000 to #ff0800" in "".join(checker.check(spec)[0].findings)
