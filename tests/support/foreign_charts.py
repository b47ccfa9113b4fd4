"""Charts that D3, Plot, Vega-Lite and matplotlib draw from seeded rows, with no help from vizc."""

import io
import random
from dataclasses import asdict, dataclass
from datetime import UTC, datetime, timedelta
from itertools import groupby, pairwise
from pathlib import Path

KINDS = {
    **dict.fromkeys(("bars", "across", "negative", "year-bars"), "bar"),
    **dict.fromkeys(("lines", "days", "months", "hours", "curve", "spline", "steps"), "line"),
    **dict.fromkeys(("scatter", "log"), "scatter"),
    **dict.fromkeys(("area", "stacked-area"), "area"),
    **{name: name for name in ("histogram", "bubble", "strip", "pie", "heatmap")},
    **{"stacked-bars": "stacked-bar", "grouped": "grouped-bar", "layers": "bar+line"},
}
LIBRARIES = ("d3", "plot", "vega_lite", "matplotlib")
_LACKING = {("plot", "pie"), ("matplotlib", "curve"), ("matplotlib", "spline")}
CASES = [
    (library, name) for library in LIBRARIES for name in KINDS if (library, name) not in _LACKING
]
_PLACES = ["Accra", "Bern", "Côte d'Or", "Delhi", "Fès", "La Paz", "Quito", "R&D"]
_SERIES = ["Apples", "Figs", "Limes", "Pears"]


@dataclass
class Seeded:
    name: str
    rows: list
    bins: list | None
    width: int
    height: int
    grid: bool


def seeded(name, seed=0):
    chance = random.Random(f"{name} {seed}")
    places = sorted(chance.sample(_PLACES, chance.randint(3, 6)))
    series = _SERIES[: chance.randint(2, 4)]
    unit = chance.choice([0.01, 1, 1, 100])

    def amount(low=10, high=99):
        return round(chance.randint(low, high) * unit, 2)

    def along(xs, names):
        return [{"x": x, "y": amount(), "series": one} for one in names for x in xs]

    def dots(x, names=(None,)):
        return [{"x": x(), "y": amount(), "series": one} for one in names for _ in range(9)]

    start = datetime(chance.randint(2015, 2024), chance.randint(1, 12), 1, tzinfo=UTC)
    count = chance.randint(14, 60)
    moments = {
        "days": [start + timedelta(days=day) for day in range(count)],
        "hours": [start + timedelta(hours=hour) for hour in range(count)],
        "months": [
            start.replace(year=start.year + m // 12, month=m % 12 + 1) for m in range(count)
        ],
    }
    bins = [5 * edge for edge in range(2, chance.randint(9, 15))] if name == "histogram" else None
    makers = {
        "bars": lambda: along(places, [None]),
        "year-bars": lambda: along([str(year) for year in range(2015, 2021)], [None]),
        "across": lambda: [{"x": amount(), "y": place} for place in places],
        "negative": lambda: [{"x": p, "y": amount() * (-1) ** i} for i, p in enumerate(places)],
        "stacked-bars": lambda: along(places, series),
        "grouped": lambda: along(places, series),
        "layers": lambda: along(places, [None])
        + [{**r, "line": True} for r in along(places, [None])],
        "histogram": lambda: [
            {"x": a, "end": b, "y": chance.randint(1, 40)} for a, b in pairwise(bins)
        ],
        "scatter": lambda: dots(lambda: amount(-50, 50), series),
        "log": lambda: dots(lambda: round(10 ** chance.uniform(1, 4.5)), series),
        "bubble": lambda: [{**r, "size": chance.randint(9, 200)} for r in dots(amount)],
        "strip": lambda: [{"x": amount(), "y": place} for place in places for _ in range(5)],
        "pie": lambda: [{"series": one, "y": amount()} for one in places],
        "heatmap": lambda: [
            {"x": place, "y": one, "shade": chance.randint(0, 100)}
            for place in places
            for one in series
        ],
        "area": lambda: along([moment.isoformat() for moment in moments["months"]], [None]),
    }
    xs = [moment.isoformat() for moment in moments[name]] if name in moments else range(0, 50, 5)
    rows = makers.get(name, lambda: along(xs, series[: 1 if name in moments else None]))()
    rows = [{key: cell for key, cell in row.items() if cell is not None} for row in rows]
    if name in moments:
        rows = [{"x": row["x"], "y": row["y"]} for row in rows]
    size = chance.randrange(560, 760, 20), chance.randrange(320, 420, 20)
    return Seeded(name, rows, bins, *size, grid=chance.random() < 0.5)


def draw(library, chart, browser):
    """SVG markup."""
    if library == "matplotlib":
        return figure_svg(lambda axes: _matplotlib(axes, chart), chart.width, chart.height)
    if library == "vega_lite":
        import vl_convert

        return vl_convert.vegalite_to_svg(_vega_lite(chart))
    code = Path(__file__).with_name(f"foreign_{library}.js").read_text()
    return browser.svg(code, [asdict(chart)])


def figure_svg(paint, width=600, height=360, **settings):
    import matplotlib as mpl
    from matplotlib.figure import Figure

    with mpl.rc_context({"svg.fonttype": "none", **settings}):
        figure = Figure((width / 96, height / 96), layout="constrained")
        paint(figure.subplots())
        figure.savefig(markup := io.StringIO(), format="svg")
    return markup.getvalue()


def _is_dated(chart):
    return "T00:" in str(chart.rows[0].get("x"))


def _matplotlib(axes, chart):
    name = chart.name
    groups = [
        (key, list(rows))
        for key, rows in groupby(chart.rows, lambda r: r.get("series", r.get("line")))
    ]
    if name == "pie":
        axes.pie(
            [row["y"] for row in chart.rows], labels=[key for key, _ in groups], autopct="%.0f%%"
        )
        return
    feet = [0] * len(groups[0][1])
    for number, (key, rows) in enumerate(groups):
        xs, ys = ([row[column] for row in rows] for column in "xy")
        xs = [datetime.fromisoformat(x) for x in xs] if _is_dated(chart) else xs
        tops = [foot + y for foot, y in zip(feet, ys, strict=True)] if "stacked" in name else ys
        if name == "heatmap":
            columns, lines = list(dict.fromkeys(xs)), list(dict.fromkeys(ys))
            shades = [[row["shade"] for row in rows if row["y"] == line] for line in lines]
            axes.figure.colorbar(axes.pcolormesh(columns, lines, shades), label="Shade")
        elif name == "histogram":
            axes.hist(xs, chart.bins, weights=ys, edgecolor="white")
        elif name == "grouped":
            breadth = 0.8 / len(groups)
            axes.bar(
                [i - 0.4 + breadth * (number + 0.5) for i in range(len(xs))], ys, breadth, label=key
            )
            axes.set_xticks(range(len(xs)), xs)
        elif name == "across":
            axes.barh(ys, xs)
        elif "area" in name:
            axes.fill_between(xs, feet, tops, label=key)
        elif KINDS[name] in ("scatter", "bubble", "strip"):
            axes.scatter(xs, ys, [row.get("size", 30) for row in rows], label=key)
        elif KINDS[name] == "line" or key is True:
            style = {"drawstyle": "steps-mid"} if name == "steps" else {"marker": "o" * chart.grid}
            axes.plot(xs, ys, label=key, color=f"C{number}", **style)
        else:
            axes.bar(xs, ys, bottom=feet, label=key)
        feet = tops if "stacked" in name else feet
    if name == "log":
        axes.set_xscale("log")
    if _is_dated(chart):
        axes.tick_params("x", rotation=30)
    axes.grid(chart.grid and name != "heatmap")
    axes.set_title("Seeded")
    if "series" in chart.rows[0]:
        axes.legend()


def _vega_lite(chart):
    name, first = chart.name, chart.rows[0]

    def field(column, **more):
        kind = "nominal" if isinstance(first[column], str) else "quantitative"
        return {"field": column, "type": kind, **more}

    spec = {"data": {"values": chart.rows}, "width": chart.width - 160, "height": chart.height - 80}
    colour = {"color": field("series")} if "series" in first else {}
    if name == "pie":
        return {**spec, "mark": "arc", "encoding": {"theta": field("y"), **colour}}
    x = field("x", type="temporal", scale={"type": "utc"}) if _is_dated(chart) else field("x")
    more = {
        "log": lambda: {"x": field("x", scale={"type": "log"})},
        "grouped": lambda: {"xOffset": field("series")},
        "bubble": lambda: {"size": field("size")},
        "heatmap": lambda: {"color": field("shade")},
        "histogram": lambda: {"x": field("x", bin="binned"), "x2": {"field": "end"}},
    }
    spec["encoding"] = {"x": x, "y": field("y"), **colour, **more.get(name, dict)()}
    if name == "layers":
        bars = {"mark": "bar", "transform": [{"filter": "!datum.line"}]}
        line = {"mark": {"type": "line", "color": "red"}, "transform": [{"filter": "datum.line"}]}
        return {**spec, "layer": [bars, line]}
    marks = {"scatter": "point", "bubble": "circle", "strip": "tick", "heatmap": "rect"}
    mark = {"type": {**marks, "line": "line", "area": "area"}.get(KINDS[name], "bar")}
    if curve := {"curve": "monotone", "spline": "basis", "steps": "step-before"}.get(name):
        mark["interpolate"] = curve
    return {**spec, "mark": mark, "title": "Seeded"}


def assert_recovers(found, chart):
    """Some columns hold the rows: names exactly, and numbers to a share of their span."""
    assert found.kind == KINDS[chart.name]
    assert len(found.rows) == len(found.sources) == len(chart.rows)
    wanted = {key: [row[key] for row in chart.rows] for key in chart.rows[0] if key != "line"}
    if chart.name == "pie":
        wanted["y"] = [y / sum(wanted["y"]) for y in wanted["y"]]
    got = {key.removeprefix("relative_"): [row[key] for row in found.rows] for key in found.rows[0]}
    if _is_dated(chart):
        # Labels that name no year, or no month, leave only the distances between the dates.
        doubted = any("no year" in warning for warning in found.warnings)
        dates = next(key for key, cells in got.items() if isinstance(cells[0], datetime))
        pair = [datetime.fromisoformat(x) for x in wanted["x"]], got[dates]
        wanted["x"], got[dates] = (
            [m.timestamp() - doubted * min(side).timestamp() for m in side] for side in pair
        )
    if "size" in wanted:
        wanted["size"], got["size"] = (
            [v / max(side) for v in side] for side in (wanted["size"], got["size"])
        )
    columns = {key: _column_for(key, cells, got) for key, cells in wanted.items()}
    rows = list(zip(*(got[column] for column in columns.values()), strict=True))
    slack = [_slack(key, cells) for key, cells in wanted.items()]
    for row in zip(*wanted.values(), strict=True):
        assert any(all(map(_close, row, other, slack)) for other in rows), row


def _slack(key, cells):
    share = 0.025 if key in ("shade", "size") else 0.004
    return (
        0
        if isinstance(cells[0], str)
        else share * (max(cells) - min(cells)) + 1e-3 * (max(cells) < 1)
    )


def _close(wanted, got, slack):
    if isinstance(wanted, str) or isinstance(got, str):
        return wanted == got
    return abs(wanted - got) <= slack


def _column_for(key, cells, got):
    slack = [_slack(key, cells)] * len(cells)
    for column, other in got.items():
        if None not in other and all(map(_close, sorted(cells), sorted(other), slack)):
            return column
    raise AssertionError(f"no column holds {key}: {sorted(cells)[:4]}")
