"""Totals among the rows are never counted with them in silence."""

import pytest

import transpile


@pytest.fixture
def warnings(tmp_path):
    def warnings(lines, more=""):
        (tmp_path / "t.csv").write_text(lines.replace("|", "\n"))
        spec = f'chart {{ data t: "t.csv"; {more} rect {{ x ~ k; y ~ v }} }}'
        return transpile.tables(spec, folder=tmp_path).diagnostics

    return warnings


@pytest.mark.parametrize(
    ("lines", "line"),
    [
        ("k,v|Total,3|a,1|b,2", 2),
        ("k,v|a,1|b,2|Subtotal,3|c,4|d,5|Subtotal,9|Grand Total,12", 4),
        ("k,v|North total,3|a,1|b,2|South total,9|c,4|d,5", 2),
        ("k,v|a,33.3|b,33.3|c,33.3|All,100", 5),
        ("y,k,v|2020,m,1|2021,m,2|2020,f,4|2021,f,8|2020,Insgesamt,5|2021,Insgesamt,10", 6),
    ],
)
def test_a_total_is_found_anywhere(warnings, lines, line):
    (found,) = warnings(lines)
    assert (found.code, found.span.line) == ("total-row", line)
    step = found.message.split("`")[1]
    assert not warnings(lines, f"data u: t {step};")


@pytest.mark.parametrize("lines", ["k,v|Shell,5|Total,4|BP,3", "k,v|a,0|b,0|Total,0"])
def test_a_category_called_total_is_no_sum(warnings, lines):
    assert not warnings(lines)
