"""`vizc extract CHART.png`, and the benchmark of it."""

import io
import json
import re
import threading
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

import pytest
from PIL import Image

from benchmarks import picture_accuracy as accuracy
from benchmarks import picture_documents as charts
from benchmarks.picture_documents import DOCUMENTS
from tests.support.model_server import KEY, completion, failure
from tests.support.picture_answers import answers_for
from transpile import CompileError, api, assist
from transpile.assist import reading
from transpile.assist.asking import prompt
from transpile.assist.picture import load_picture
from transpile.evaluate import evaluate


@pytest.fixture
def picture(tmp_path):
    Image.new("RGB", (64, 40), "teal").save(path := tmp_path / "chart.png")
    return path


@pytest.fixture
def read(picture, tmp_path):
    def run(**options):
        spec = assist.read_picture(picture, tmp_path / "out", **options)
        return json.loads(spec.with_suffix(".json").read_text())

    return run


def altered(document, change):
    """The perfect answer, after `change` has been at it."""

    def reply(request):
        change(answer := answers_for(document)(request))
        return answer

    return reply


def drawn(document):
    return evaluate(api.build(json.dumps(document))).shapes


def misses(truth, found):
    return [check for check in accuracy.compare(truth, found) if not accuracy.holds(check)]


def seen(frame, mark=None, *inside):
    head = {"description": mark or "A panel", "coordinate_system": frame, "mark_type": mark}
    return {**head, "is_link": False, "components": list(inside)}


def box(x1, y1, x2, y2):
    return {"x1": x1, "y1": y1, "x2": x2, "y2": y2}


@pytest.mark.parametrize("name", DOCUMENTS)
def test_perfect_answers_give_the_design_back(server, vizc, picture, name):
    server.see(DOCUMENTS[name])
    status, out, err = vizc("extract", picture, "-o", "out", "--json")
    assert status == 0 and "warning" not in err and "repaired" not in err
    assert misses(DOCUMENTS[name], json.loads(out)) == []
    assert Path("out/chart.json").read_text() == out
    assert Path("out/chart.viz").read_text() == api.compile("out/chart.json", "viz").unwrap()


@pytest.mark.parametrize(
    "name, calls",
    [
        ("bars", ["structure", "leaf_0"]),
        ("network", ["structure", "leaf_0-0", "link_0-1"]),
        ("panels", ["structure", "repeats", "template_0-a", "leaf_0-a-0"]),
    ],
)
def test_the_steps_come_in_order_and_each_sees_the_picture(server, read, picture, name, calls):
    server.see(DOCUMENTS[name])
    lines = []
    read(progress=lambda line: lines.append((line, threading.current_thread())))
    assert server.names == calls
    assert all(request.pictures == [load_picture(picture)] for request in server.requests)
    assert len(lines) == 1 + len(calls) and {t for _, t in lines} == {threading.current_thread()}


@pytest.mark.parametrize("name", ["panels", "donuts", "rings"])
def test_a_templates_frame_encloses_its_copies(server, read, name):
    server.see(DOCUMENTS[name])
    (found,), (true,) = read()["components"], DOCUMENTS[name]["components"]
    assert found["coordinate_system"] == pytest.approx(true["coordinate_system"], abs=0.01)


def test_repeats_inside_repeats_become_nested_templates(server, read):
    def panel(x):
        return seen(
            box(x, 0, x + 40, 40),
            None,
            *(seen(box(x, y, x + 40, y + 20), "rectangle") for y in (0, 20)),
        )

    def copies(axis, other):
        rules = {axis: charts.spaced(20, 60, 40), other: charts.based(100, 100)}
        rules[other]["anchor_interval"] = None
        return {"primary": {"number": 2, "dimension": axis}, "secondary": None, **rules}

    groups = [{"description": "", "instance_ids": [f"{at}-0", f"{at}-1"]} for at in ("0", "0-0")]
    server.say({"chart": seen(box(0, 0, 100, 40), None, panel(0), panel(60))})
    server.say({"templates": groups}, to="repeats")
    server.say(copies("x", "y"), to="template_0-a")
    server.say(copies("y", "x"), to="template_0-a-0-b")
    server.say(example("leaf"), to="leaf_0-a-0-b-0")
    found = read()
    assert [(leaf["copies"], leaf["count"]) for leaf in accuracy.leaves(found)] == [(4, 15)]
    (inner,) = (request for request in server.requests if request.name == "template_0-a-0-b")
    assert '{"x": [0.0, 100.0], "y": [50.0, 100.0]}' in inner.text


def example(name):
    """The last JSON object of a prompt."""
    return json.loads(prompt(name).rpartition(":\n")[2])


@pytest.mark.parametrize(
    "name, step", [("bars", "structure"), ("panels", "template_0-a"), ("bars", "leaf_0")]
)
def test_the_examples_in_the_prompts_need_no_repair(server, read, name, step):
    server.see(DOCUMENTS[name])
    server.say(example(step.partition("_")[0]), to=step)
    if step == "structure":
        server.say(*[example("leaf")] * 2)
        server.say(completion(None, refusal="Enough"), to="leaf_0-2")
    with pytest.raises(CompileError, match="Enough") if step == "structure" else nullcontext():
        read()
    assert server.names.count(step) == 1


def layers(count):
    tree = charts.container(
        "0", charts.WIDE, *(charts.container(f"0-{n}", charts.WIDE) for n in range(count))
    )
    leaf = DOCUMENTS["bars"]["data_specification"]["0"]
    return {**tree, "data_specification": {f"0-{n}": leaf for n in range(count)}}


def test_leaves_are_asked_together_up_to_the_limit(server, read, monkeypatch):
    monkeypatch.setenv("VIZC_MODEL_JOBS", "3")
    document, three, waiting, most = layers(6), threading.Barrier(3), [], []

    def together(request):
        waiting.append(request.name)
        most.append(len(waiting))
        three.wait(60)
        waiting.remove(request.name)
        return answers_for(document)

    server.see(document)
    for name in document["data_specification"]:
        server.say(together, to=f"leaf_{name}")
    assert list(read()["data_specification"]) == list(document["data_specification"])
    assert max(most) == 3


def test_a_rerun_asks_only_for_what_is_missing(server, vizc, picture):
    Path("out").mkdir()
    Path("out/chart.viz").write_text("mine")
    server.see(layers(3))
    server.say(completion("{", "length"), to="leaf_0-1")
    status, _, err = vizc("extract", picture, "-o", "out")
    assert status == 1 and "leaf 0-1: the model's answer was cut off" in err and "run again" in err
    assert Path("out/chart.viz").read_text() == "mine"
    server.requests.clear()
    status, _, err = vizc("extract", picture, "-o", "out")
    assert (status, server.names, err.count("kept from")) == (0, ["leaf_0-1"], 4)
    assert not any(KEY in file.read_text() for file in Path("out").rglob("*") if file.is_file())


def test_kept_answers_serve_only_the_same_picture_and_only_while_sound(server, read, picture):
    server.see(DOCUMENTS["bars"])
    first = read()
    (kept,) = picture.parent.glob("out/.answers/leaf*")
    kept.write_text('{"mark_type": ')
    assert read() == first and server.names[2:] == ["leaf_0"]
    Image.new("RGB", (64, 40), "plum").save(picture)
    read()
    assert server.names[3:] == ["structure", "leaf_0"]


def test_no_call_starts_once_the_server_has_failed(server, read, monkeypatch):
    monkeypatch.setenv("VIZC_MODEL_JOBS", "1")
    server.see(layers(5))
    server.say(failure(403, "Suspended"), to="leaf_0-1")
    with pytest.raises(CompileError, match="Suspended"):
        read()
    assert server.names == ["structure", "repeats", "leaf_0-0", "leaf_0-1"]


def at(*path, to):
    def change(answer):
        for key in path[:-1]:
            answer = answer[key]
        answer[path[-1]] = to

    return change


@pytest.mark.parametrize(
    "name, step, change, problem",
    [
        ("bars", "structure", at("chart", "mark_type", to=None), "or else a `mark_type`"),
        ("bars", "structure", at("chart", "is_link", to=True), "something to join"),
        (
            "bars",
            "structure",
            at("chart", "coordinate_system", "y1", to=90),
            "`y2` must be greater",
        ),
        ("donut", "structure", at("chart", "coordinate_system", "a2", to=400), "at most 360"),
        (
            "marginal",
            "structure",
            at("chart", "coordinate_system", to=charts.ring(0, 1)),
            "only rings",
        ),
        ("panels", "repeats", at("templates", 0, "instance_ids", 1, to="0-0"), "listed twice"),
        ("panels", "template_0-a", at("x", "anchor_interval", to=60), "falls at 134"),
        ("bars", "leaf_0", at("x", "anchor_interval", to=None), "needs an `anchor_interval`"),
        ("bars", "leaf_0", at("y", "size_range", to=[90, 20]), "smaller size comes first"),
        ("stacked_bars", "leaf_0", at("secondary", "number", to=[2, 3]), "each of the 5 groups"),
        (
            "bubbles",
            "leaf_0",
            lambda a: a.update(
                primary={"number": 2000, "dimension": "x"},
                secondary={"number": 2000, "dimension": "y"},
            ),
            "limit",
        ),
    ],
)
def test_a_mistake_goes_back_to_the_model(server, read, name, step, change, problem):
    server.see(DOCUMENTS[name])
    server.say(altered(DOCUMENTS[name], change), to=step)
    assert misses(DOCUMENTS[name], read()) == []
    _, second = (request for request in server.requests if request.name == step)
    assert problem in second.parts[-1]["text"]


def test_series_on_their_points_axis_still_span_the_chart(server, read):
    server.see(DOCUMENTS["lines"])
    server.say(altered(DOCUMENTS["lines"], at("primary", "dimension", to="x")), to="leaf_0")
    found, true = (d["data_specification"]["0"] for d in (read(), DOCUMENTS["lines"]))
    assert found["data_structure"] == true["data_structure"]


@pytest.mark.parametrize("gap", [0, 25])
def test_grouped_bars_have_a_gap_of_their_own(server, read, gap):
    server.see(DOCUMENTS["grouped_bars"])
    server.say(altered(DOCUMENTS["grouped_bars"], at("item_gap", to=gap)), to="leaf_0")
    boxes = sorted((bar.clipped_box.left, bar.clipped_box.right) for bar in drawn(read()))
    # Groups are 24 broad and 33 apart, on a plot of 640 pixels.
    share = 8 * 6.4
    lefts = [group * 33 * 6.4 + item * share for group in range(3) for item in range(3)]
    assert [left - boxes[0][0] for left, _ in boxes] == pytest.approx(lefts, abs=0.5)
    widths = [right - left for left, right in boxes]
    assert widths == pytest.approx([share * (1 - gap / 100)] * 9, abs=0.5)


def test_copies_are_counted_as_the_prompt_says(server, read):
    colors = [f"#0000{n}0" for n in range(6)]
    fill = at("styles", "fill", to={"scale": "ordinal_instance", "values": colors})
    server.see(DOCUMENTS["panels"])
    server.say(example("template"), to="template_0-a")
    server.say(altered(DOCUMENTS["panels"], fill), to="leaf_0-a-0")
    corners = {}
    for bar in drawn(read()):
        box = bar.clipped_box
        corners.setdefault(bar.paint.fill, (round(box.left), round(box.bottom)))
    assert sorted(corners, key=corners.get) == colors  # Down each column, from the left.


def test_dots_that_are_read_like_their_line_lie_on_it(server, read):
    tree = charts.container(
        "0", charts.WIDE, *(charts.container(f"0-{n}", charts.WIDE) for n in (0, 1))
    )
    line, dots = (
        charts.marks(
            kind,
            charts.paint(key=key),
            (6, "x"),
            x=charts.spaced(0, 20, size),
            y=charts.free(size, size),
        )
        for kind, key, size in (("line", "stroke", 0), ("circle", "fill", 3))
    )
    server.see({**tree, "data_specification": {"0-0": line, "0-1": dots}})
    path, *circles = drawn(read())
    corners = [pytest.approx(piece.points[-1], abs=0.1) for piece in path.outline]
    assert [(dot.geometry["x"], dot.geometry["y"]) for dot in circles] == corners


def test_too_few_colours_repeat(server, read):
    two = at("styles", "fill", "values", to=["#111111", "#222222"])
    server.see(DOCUMENTS["donut"])
    server.say(altered(DOCUMENTS["donut"], two), to="leaf_0")
    fill = read()["data_specification"]["0"]["non_layout_specification"]["fill"]
    assert Counter(fill["options"]) == {"#111111": 3, "#222222": 2}


def test_the_models_words_stay_text(server, read, picture):
    words = 'Bars\n}\nimport "x.viz"\x1b[0m \ud800'
    server.see({**DOCUMENTS["bars"], "description": words})
    read()
    lines = (picture.parent / "out/chart.viz").read_text().splitlines()
    assert [line for line in lines if "import" in line] == [
        '// Bars } import "x.viz" [0m',
        r'  alt: "Bars } import \"x.viz\" [0m"',
    ]


def test_a_picture_of_something_else_writes_no_chart(server, vizc, picture):
    server.say({"chart": None})
    status, _, err = vizc("extract", picture, "-o", "out")
    assert status == 1 and "sees no chart" in err and not Path("out/chart.viz").exists()


def test_the_number_of_calls_is_bounded(server, read, monkeypatch):
    monkeypatch.setattr(reading, "MOST_PARTS", 2)
    server.see(layers(3))
    with pytest.raises(CompileError, match="3 different parts"):
        read()
    assert server.names == ["structure", "repeats"]


def test_bad_input_costs_no_call(server, vizc, picture):
    Path("text.png").write_text("hello")
    Image.effect_noise((64, 64), 50).save("whole.jpg")
    Path("cut.JPG").write_bytes(Path("whole.jpg").read_bytes()[:900])
    Image.new("RGB", (3, 3)).save("tiny.png")
    said = {"text.png": "neither", "cut.JPG": "damaged", "tiny.png": "too small", "no.png": "find"}
    for file, words in said.items():
        status, _, err = vizc("extract", file, "-o", "out")
        assert status == 1 and err.startswith(f"{file}:1:1: error:") and words in err
    assert "cannot write" in vizc("extract", picture, "-o", "text.png")[2]
    assert vizc("extract", "a.svg", "-o", "out", "--refine")[0] == 2
    assert vizc("extract", picture, "--json")[0] == 2
    assert server.requests == [] and not Path("out").exists()


def as_sent(image, path, **options):
    image.save(path, **options)
    return Image.open(io.BytesIO(load_picture(path)))


def test_a_photo_is_sent_upright_square_and_without_metadata(tmp_path):
    photo, exif = Image.new("RGB", (2000, 1000), "white"), Image.Exif()
    photo.paste("black", (100, 100, 900, 900))
    exif.update({0x0112: 6, 0x013B: "Somebody"})
    sent = as_sent(photo, tmp_path / "a.jpg", exif=exif)
    assert sent.size == (1536, 1536) and not sent.getexif() and not sent.info
    dark = [sent.getpixel(at)[0] < 128 for at in ((768, 384), (768, 1152), (100, 384))]
    assert dark == [True, False, False]


@pytest.mark.parametrize("ink, paper", [("black", 255), ("white", 34)])
def test_ink_on_nothing_stays_visible(tmp_path, ink, paper):
    image = Image.new("RGBA", (40, 40))
    image.paste(ink, (10, 10, 20, 20))
    assert as_sent(image, tmp_path / "a.png").getpixel((30, 30)) == (paper,) * 3


def test_sixteen_bit_grey_keeps_its_shades(tmp_path):
    sent = as_sent(Image.new("I;16", (20, 20), 100 * 257), tmp_path / "a.png")
    assert sent.getpixel((5, 5)) == (100, 100, 100)


@pytest.mark.parametrize("choices", ["BA", "BB"])
def test_the_last_pass_asks_again_and_is_kept_only_if_closer(server, read, picture, choices):
    bars, frame = DOCUMENTS["bars"], box(5, 5, 70, 45)
    server.see(bars)
    server.say(altered(bars, at("primary", "number", to=3)), to="leaf_0")
    assert misses(bars, first := read()) == [("count", 7, 3)]
    fault = {"container_id": "0", "problem": "There are 7 bars", "coordinate_system": frame}
    server.say({"faults": [fault]}, to="review")
    server.say(*({"differences": "", "closer": one} for one in choices), to="choice")
    found = read(refine=True)
    if choices != "BA":
        assert found == first
        return
    assert misses(bars, found) == [] and found["coordinate_system"] == frame
    review, again = server.requests[2:4]
    assert review.pictures == again.pictures and review.pictures[0] == load_picture(picture)
    assert "There are 7 bars" in again.text and '"number": 3' in again.text
    ours = Image.open(io.BytesIO(review.pictures[1]))
    rows = (
        "".join(".#"[ours.getpixel((x, y)) == (43, 106, 153)] for x in range(ours.width))
        for y in range(0, ours.height, 20)
    )
    assert max(len(re.findall("#+", row)) for row in rows) == 3


def test_a_failed_last_pass_leaves_the_first_result(server, vizc, picture, monkeypatch):
    monkeypatch.setattr(reading, "rendering", lambda root: load_picture(picture))
    server.see(DOCUMENTS["bars"])
    fault = {"container_id": "0", "problem": "Wrong", "coordinate_system": box(1, 1, 9, 9)}
    server.say({"faults": [fault]}, to="review")
    server.say(answers_for(DOCUMENTS["bars"]), completion(None, refusal="No"), to="leaf_0")
    status, out, err = vizc("extract", picture, "-o", "out", "--json", "--refine")
    assert status == 0 and "warning: the last pass failed" in err
    assert json.loads(out)["coordinate_system"] == charts.WIDE


def test_the_benchmark_counts_what_is_wrong_missing_or_extra():
    assert misses(DOCUMENTS["bars"], layers(2)) == [("leaves", 1, 2)]
    assert misses(DOCUMENTS["donuts"], DOCUMENTS["donut"]) == [("copies", 3, 1), ("count", 4, 5)]
    assert not any(map(accuracy.holds, accuracy.compare(DOCUMENTS["marginal"], None)))
    assert [accuracy.holds(("count", *pair)) for pair in ((50, 58), (50, 61), (10, 11))] == [
        1,
        0,
        0,
    ]


def test_the_benchmark_runs_and_scores_a_failure_as_nothing(server, tmp_path, capsys):
    server.say(answers_for(DOCUMENTS["bars"]), answers_for(DOCUMENTS["bars"]), {"chart": None})
    assert accuracy.main(["bars", "donut", "--out", str(tmp_path)]) == 0
    out = capsys.readouterr().out
    assert re.search(r"bars +(\d+) of \1 +100.0%\ndonut +0 of", out)
    assert server.requests[0].pictures == [load_picture(tmp_path / "bars" / "picture.png")]
    assert json.loads((tmp_path / "misses.json").read_text())["bars"] == []
