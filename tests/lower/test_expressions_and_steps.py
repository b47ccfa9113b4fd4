import pytest

from tests.support.scenes import draw

ROW = '{n: 7, w: "Ab c", d: "2024-03-10T05:00:00Z", gap: none}, {n: none, w: none, d: none, gap: 1}'
SALES = (
    '{k: "a", v: 1, u: 10}, {k: "b", v: 4, u: 20}, {k: "a", v: 3, u: 30}, {k: "a", v: none, u: 40}'
)


@pytest.mark.parametrize(
    ("expr", "expected"),
    [
        ("1 + n * 2 - -1", "16"),
        ("n / 0", "(missing)"),
        ("gap + 1 > 0 or gap + 1 <= 0", "false"),
        ("round(-2.5) + round(n / 3, 1)", "0.3"),
        ("mod(-n, 3)", "2"),
        ("clamp(n, 0, 5) + min(n, 2) + max(1, n)", "14"),
        ('w + "!" + n', "Ab c!7"),
        ('upper(slice(w, -1)) + replace(w, " ", "_") + length(w)', "CAb_c4"),
        ('n in [1, 7] and not (w in ["x"])', "true"),
        ('["x", "y"][mod(n, 2)]', "y"),
        ("coalesce(gap, n) + if(missing(gap), 1, 0)", "8"),
        ("gap == none", "true"),
        ('format(n / 100, ".0%") + format(d, " %b %Y")', "7% Mar 2024"),
        (
            'year(d) + "/" + month(d) + "/" + day(d) + "/" + weekday(d) + "/" + hour(d)',
            "2024/3/10/0/5",
        ),
        ('(d - date("2024-03-09")) / 3600000', "29"),
        ('d > "2024-03-10"', "true"),
        ("bin(d, step: quarter)", "Q1 2024"),
        ("date(2024, n)", "2024-07-01"),
        ('number("1.5") + chart_width()', "401.5"),
        ("round(degrees(atan(1)))", "45"),
    ],
)
def test_expressions(expr, expected):
    assert draw(f"text {{ where: n == 7; text: {expr} }}", ROW).labels == [expected]


@pytest.mark.parametrize(
    ("steps", "text", "expected"),
    [
        ("where(v >= mean(v))", "v", "4 3"),
        ("derive(v: v * 2, share: v / sum(v)) | top(2)", "share", "0.125 0.5"),
        (
            "group(k, all: count(), some: count(v), each: sum(u) / count())",
            "k + all + some + round(each)",
            "a3227 b1120",
        ),
        ("group(big: u > 15, u: median(u))", 'big + "" + u', "false10 true30"),
        (
            "group(q: quantile(u, 0.25), s: stdev(v), n: distinct(k), l: last(v))",
            'q + "/" + round(s, 2) + "/" + n + l',
            "17.5/1.53/23",
        ),
        ("sort(-k, -v)", "u", "20 30 10 40"),
        ("window(k, total: sum(u))", "total", "10 20 40 80"),
        ("window(u: mean(u), rows: [-1, 1])", "u", "15 20 30 35"),
        ("join(names, on: k == code)", "name", "Ant (missing) Ant Ant"),
        ('top(1) | fold([v, u], key: "m", value: "x")', "m + x", "v1 u10"),
    ],
)
def test_steps(steps, text, expected):
    body = f'data names: [{{code: "a", name: "Ant"}}]\ndata r: t | {steps}\ntext {{ from: r; text: {text} }}'
    assert " ".join(draw(body, SALES).labels) == expected


def test_a_param_shadows_a_column_but_not_in_backticks():
    assert draw("param v: 5\ntext { where: u == 10; text: v * 10 + `v` }", SALES).labels == ["51"]


def test_aggregates_group_by_the_part_of_a_date():
    rows = '{d: "2023-01-01", v: 1}, {d: "2023-06-01", v: 3}, {d: "2024-01-01", v: 5}'
    assert draw('text { text: year(d) + ":" + mean(v) }', rows).labels == ["2023:2", "2024:5"]


@pytest.mark.parametrize(
    ("steps", "text", "expected"),
    [
        (
            "window(k, a: previous(u), b: next(u))",
            'coalesce(a, 0) + "/" + coalesce(b, 0)',
            "0/30 0/0 10/40 30/0",
        ),
        (
            "derive(a: bin(u, most: 3, closed: true), b: bin_end(u, step: 25))",
            'a + "-" + b',
            "10-25 20-25 30-50 30-50",
        ),
        ("top(2) | expand(i: v / 2)", "k + i", "a0 b0 b1"),
        ("stack(u, k, mode: normalize)", "end", "0.125 1 0.5 1"),
        (
            "top(2) | impute(v, k, along: u, also: [5])",
            'k + u + ":" + coalesce(v, 0)',
            "a5:0 a10:1 a20:0 b5:0 b10:0 b20:4",
        ),
        (
            "top(1) | density(v, bandwidth: 2, extent: [1, 3], steps: 1)",
            "round(density, 3)",
            "0.199 0.121",
        ),
        (
            "regression(v, on: u)",
            'u + ":" + round(v, 2) + ":" + round(r2, 2)',
            "10:1.67:0.43 30:3.67:0.43",
        ),
        ("top(1)", "sum(u) / sum(u, from: t)", "0.1"),
    ],
)
def test_statistical_steps(steps, text, expected):
    body = f"data r: t | {steps}\ntext {{ from: r; text: {text} }}"
    assert " ".join(draw(body, SALES).labels) == expected


@pytest.mark.parametrize("value", [0.1, 0.7, 3, 1234.56])
def test_equal_values_have_a_density_around_them(value):
    body = f"data d: t | density(v, extent: [{value - 1}, {value + 1}], steps: 2)\ntext {{ from: d; text: round(density, 2) }}"
    scene = draw(body, ", ".join([f"{{v: {value}}}"] * 3))
    assert scene.labels == ["0.24", "0.47", "0.24"]
