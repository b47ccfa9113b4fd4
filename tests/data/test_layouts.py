"""Tables as pandas, R, spreadsheets and statistics offices lay them out."""

import pytest

from transpile.core.diagnostics import CompileError, Report
from transpile.data.delimited import read_delimited
from transpile.data.raw import Wanted

PLAIN = "k,v|a,1|b,2"
YEARS = "k,2023 men,2023 women,2024 men,2024 women|a,1,2,3,4|b,5,6,7,8"


def read(lines, names="k,v"):
    """The table with `|` between its rows, and the code and line of each warning."""
    report, wanted = Report(), Wanted(set(names.split(",")))
    table = read_delimited(lines.replace("|", "\n") + "\n", "t.csv", wanted, report)
    rows = zip(*([column.header, *column.cells] for column in table.columns), strict=True)
    return "|".join(map(",".join, rows)), [(d.code, d.span.line) for d in report.diagnostics]


@pytest.mark.parametrize("names", ["k,v", "other"])
@pytest.mark.parametrize(
    ("lines", "expected", "warnings"),
    [
        ("# Pier|# Units: mm, daily|k,v|a,1|b,2", PLAIN, []),
        ("# one; two, three, four|" * 70 + "|k;v|a;1|b;2", PLAIN, []),
        ("#made by hand|k,v|a,1|# moved, twice, in May|b,2|# end", PLAIN, []),
        ("k,v|# in mm, daily|a,1|b,2", PLAIN, []),
        (PLAIN + "|Source: the port,", PLAIN, [("footnote", 4)]),
        (PLAIN + "||Source: the port, 2024|* not final|x", PLAIN, [("footnote", 5)]),
        (PLAIN + "|Source:,the port", PLAIN, [("footnote", 4)]),
        (PLAIN + "|,|Harbour board,", PLAIN, [("footnote", 5)]),
        (PLAIN + "|Figures are rounded to tonnes.", PLAIN, [("footnote", 4)]),
        (PLAIN + "|c,|Note: rounded,", PLAIN + "|c,", [("footnote", 5)]),
        (PLAIN + "|(2 rows)", PLAIN, [("footnote", 4)]),
        ("k,v|,kg|a,1|b,2", PLAIN, [("units-row", 2)]),
        ("k,v|name,[m/s]|a,1|b,2", PLAIN, [("units-row", 2)]),
        ("k,v|s,°C|1,1|2,2", "k,v|1,1|2,2", [("units-row", 2)]),
        ("k,v|a,1|k,v|b,2", PLAIN, [("repeated-header", 3)]),
        ("k,v|a,1|\ufeffk,v|b,2", PLAIN, [("repeated-header", 3)]),
        ('"k","v"|"1","a",1|"2","b",2', "column 1,k,v|1,a,1|2,b,2", []),
        ('"k" "v"|"1" "a b" 1|"2" "b" 2', "column 1,k,v|1,a b,1|2,b,2", []),
        ("k\tv|x\ta\t1|y\tb\t2", "column 1,k,v|x,a,1|y,b,2", []),
        (",k,v|0,a,1|1,b,2", "column 1,k,v|0,a,1|1,b,2", []),
        (",2023,,2024,|k,men,women,men,women|a,1,2,3,4|b,5,6,7,8", YEARS, []),
        ("k,2023,,2024,|,men,women,men,women|a,1,2,3,4|b,5,6,7,8", YEARS, []),
        (",2023,2023,2024,2024|,men,women,men,women|k,,,,|a,1,2,3,4|b,5,6,7,8", YEARS, []),
        (",v,v|,sum,max|k,,|a,1,2|b,3,4", "k,v sum,v max|a,1,2|b,3,4", []),
        (",v,v|year,2023,2024|k,,|a,1,2|b,3,4", "k,v 2023,v 2024|a,1,2|b,3,4", []),
        (",v|,sum|k,|a,1|b,2", PLAIN, [("units-row", 2)]),
        (PLAIN + "||Footnotes:|1,Rounded to tonnes", PLAIN, [("footnote", 5)]),
        ("k,v|2020,1|2021,2|1 Not yet final,", "k,v|2020,1|2021,2", [("footnote", 4)]),
        ("k,q,v|a,x,1|,y,2|b,x,3|,y,4", "k,q,v|a,x,1|a,y,2|b,x,3|b,y,4", [("ditto", 3)]),
        ("k,q,v|a,w,1|,x,2|b,y,3|,z,4", "k,q,v|a,w,1|,x,2|b,y,3|,z,4", [("ditto", 3)]),
    ],
)
def test_a_layout_gives_its_data_and_says_what_is_left_out(lines, expected, warnings, names):
    assert read(lines, names) == (expected, warnings)


@pytest.mark.parametrize("names", ["k,v", "other"])
@pytest.mark.parametrize(
    "lines",
    [
        "k,v|#ff0000,1|#00ff00,|blue,3",
        "k,v|# of cats,1|dogs,2",
        "#,k,v|1,a,1|2,b,2",
        "#,k,v|#1,a,1|x,b,2",
        "# of cats,k,v|1,a,1|2,b,2",
        "#id,k,v|1,a,1|2,b,2",
        "k|#a|b",
        "k,v|a,1|b,2|New South Wales,",
        "k,v|Up,1|Jaws,2|Star Wars: Andor,",
        "k,v|Source: mail,1|Source: web,2|Source: shop,",
        "k,v|a,1|b,2|Source: web,3",
        "k,v|a,|b,1|c,2",
        "k,v|a,lots|b,1|c,2",
        "k,v|a,n/a|b,1|c,2",
        "k,v|a,5%|b,1%|c,2%",
        "k,v|a,(5)|b,1|c,2",
        "k,v|a,M|b,8|c,L|d,10|e,S",
        "k,v|NA,NA|1,2|3,4",
        "k,v,w|a,NA,NA|b,1,2|c,3,4",
        "0,1|0,1|1,1",
        "k,q,v|a,0,1|,1,2|b,0,3|,1,4",
        "k,v|a,1|b,2|Total,7",
        "k,q,v|a,x,1|,y,2|a,x,3|,y,4",
    ],
)
def test_rows_that_only_look_like_asides_stay(lines, names):
    assert read(lines, names) == (lines, [])


def test_a_header_in_a_comment_is_found():
    assert read("# made by NumPy|# k,v|1,2|3,4") == ("k,v|1,2|3,4", [])


def test_the_spec_chooses_between_the_lower_header_and_both():
    lines = ",Sales,|k,old,new|a,1,2|b,3,4"
    assert read(lines, "k,old")[0] == "k,old,new|a,1,2|b,3,4"
    assert read(lines, "k,sales old")[0] == "k,Sales old,Sales new|a,1,2|b,3,4"


def test_decimal_commas_are_not_taken_for_names_of_rows():
    with pytest.raises(CompileError, match="3 cells"):
        read("k,v|1,1,5|2,2,5|3,3,5")
