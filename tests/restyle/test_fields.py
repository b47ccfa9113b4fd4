"""Fields that are put in their places by name, further tables, and composite templates."""

import shlex

import pytest

from tests.restyle.test_restyle import BARS, BUBBLES, GALLERY, OLD, PORTS, labels, marks
from transpile.api import build, compile
from transpile.cli import main
from transpile.core.diagnostics import CompileError
from transpile.restyle import restyle

LAYERS = "rect as bars { x ~ k; y ~ v }; line { x ~ k; y ~ u }"
CATCH = "port,fish,tons\nAyr,cod,1\nAyr,ling,2\nBude,cod,3\nBude,ling,4\nBude,ling,2\n"


@pytest.fixture
def styled(tmp_path):
    def run(body, table, *fields, **options):
        (file := tmp_path / "new.csv").write_text(table)
        template = body if ".viz" in str(body) else f"chart {{ data old: {OLD}; {body} }}"
        return restyle(template, file, fields, **options)

    return run


@pytest.mark.parametrize(
    ("body", "fields", "places"),
    [
        (BUBBLES, ["r=boats", "depth", "y=port"], {"boats": "r", "depth": "x", "port": "y"}),
        (LAYERS, ["line.y=boats", "depth", "port"], {"boats": "line.y", "depth": "bars.y"}),
        (BARS, ["y=mean(depth)", "boats:category"], {"depth": "y", "boats": "x"}),
    ],
)
def test_a_field_goes_where_it_is_sent_and_the_answer_can_be_asked_again(
    styled, body, fields, places
):
    found = styled(body, PORTS, *fields)
    assert {name: found.channels[name][0] for name in places} == places
    assert styled(body, PORTS, *reversed(found.fields)).spec == found.spec


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (["size=boats"], "no `size`, only `bars.y`, `line.y`, `x`"),
        (["dots.y=boats"], "no `dots.y`"),
        (["bars.y=port"], "cannot show `port`"),
        (["x=port", "x=boats"], "fills `x` twice"),
        (["x=prot"], "did you mean `port`"),
    ],
)
def test_a_wrong_place_is_refused(styled, fields, words):
    with pytest.raises(CompileError, match=words):
        styled(LAYERS, PORTS, *fields)


def test_a_column_may_have_an_equals_sign_in_its_name(styled):
    assert styled(BARS, "k,x=1\na,2\n", "x=1", "k").channels["x=1"] == ["y"]


def test_the_command_takes_a_table_of_links_and_says_what_went_where(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "towns.csv").write_text('"town, old",lon,lat\nA,1,50\nB,7,52\nC,4,58\n')
    (tmp_path / "roads.csv").write_text("a,b,trips\nA,B,100\nB,C,400\n")
    command = ["restyle", str(GALLERY / "charts/network.viz"), "--data", "towns.csv", "-t", "viz"]
    command += ["--data", "routes=roads.csv", "-o", "out/map.viz"]
    assert main([*command, "--fields", 'y=lon,lat,"town, old"']) == 0
    said = shlex.split(capsys.readouterr().err)[-2:]
    assert said == ["--fields", 'y=lon,x=lat,"text=town, old"']
    text = (tmp_path / "out/map.viz").read_text()
    assert '"../towns.csv"' in text and "stroke_width ~ trips" in text
    assert build(tmp_path / "out/map.viz")
    assert main([*command, *said, "--data", "rails=roads.csv"]) == 1
    assert "no further table `rails`, only `routes`" in capsys.readouterr().err


def test_dates_that_a_template_formats_stay_apart_and_lines_do_not_double_back(styled):
    table = "day,n,t\n2020-01-01,1,5\n2020-01-01,2,7\n2021-01-01,6,9\n"
    found = styled(GALLERY / "charts/dual_axis.viz", table, "n", "t", "day")
    assert labels(found, "x_axis_label") == ["2020", "2021"]
    first, second = marks(found, "rect")
    assert second.box.height == pytest.approx(2 * first.box.height)


def test_a_density_follows_its_column(styled):
    found = styled(GALLERY / "charts/violins.viz", CATCH.replace("ling", "cod"))
    assert labels(found, "x_axis_label") == ["Ayr", "Bude"]


SIGNED = """data sides: old | derive(side: if(u == 3, "F", "M"), signed: if(u == 3, -v, v))
    axis y: none; rect { from: sides; x ~ signed; y ~ k; fill ~ side }"""


def test_a_pyramid_is_split_by_a_category_and_its_rows_are_named(styled):
    found = styled(SIGNED, CATCH, "tons", "port", "fish")
    boxes = sorted((bar.box for bar in marks(found, "rect")), key=lambda box: (box.top, box.left))
    middle, unit = boxes[0].right, boxes[0].width
    ends = [(box.left + box.right - 2 * middle) / unit for box in boxes]
    assert ends == pytest.approx([-1, 2, -3, 6])
    assert labels(found, "y_axis_label") == ["Ayr", "Bude"]


def test_two_filtered_halves_each_take_a_category_on_one_scale(styled):
    half = (
        'data {0}s: old | where(g == "{0}"); frame {{ x: {1}; width: 45%; height: 40 * distinct(u)'
    )
    half += "; rect {{ from: {0}s; x ~ sum(v); y ~ u {{ type: band }}; fill ~ g }} }}"
    found = styled(
        f"{half.format('p', 0)}; {half.format('q', '55%')}", CATCH, "tons", "port", "fish"
    )
    widths = [bar.box.width for bar in marks(found, "rect")]
    assert [width / widths[0] for width in widths] == pytest.approx([1, 3, 2, 6])


def test_whole_numbers_that_are_measurements_are_averaged(styled):
    table = "k,units,unit_price\na,1,10\na,3,30\nb,4,20\n"
    for field in ("units", "unit_price"):
        first, second = marks(styled(BARS, table, field, "k"), "rect")
        assert first.box.height == pytest.approx(second.box.height)


@pytest.mark.parametrize(
    "body",
    [
        'line { x ~ u; y ~ v }; note "Record of " + v { where: v == max(v); x ~ u; y ~ v }',
        'each k { sort: place(k, ["Record", "b"]); layout: row; frame { rect { y ~ sum(v) } } }',
    ],
)
def test_nothing_is_left_that_speaks_of_the_old_rows(styled, body):
    assert "Record" not in compile(styled(body, PORTS).spec, "viz").unwrap()
