"""The functions and data steps of the language, for the checker, its hints and the reference."""

from transpile.core.classes import dataclass


@dataclass(frozen=True)
class FunctionInfo:
    """Parameters are type names (`ordered` is a number or a date); `?` marks an optional one."""

    name: str
    topic: str
    parameters: tuple[str, ...]
    help: str


def _topic(topic: str, *lines: tuple[str, str, str]) -> dict[str, FunctionInfo]:
    return {
        name: FunctionInfo(name, topic, tuple(parameters.split()), help)
        for names, parameters, help in lines
        for name in names.split()
    }


AGGREGATES = _topic(
    "Aggregates",
    ("count", "any?", "The number of rows, or of those with a value"),
    ("sum mean median", "number", "Of the values that are not missing"),
    ("stdev", "number", "Standard deviation, with n − 1"),
    ("quantile", "number number", "The R-7 quantile at a constant share from 0 to 1"),
    ("distinct", "any", "The number of different values"),
    ("first last", "any", "In row order"),
)
FUNCTIONS = {
    **_topic(
        "General",
        ("if", "bool any any", "The second argument where the first holds, else the third"),
        ("missing", "any", "Whether a value is missing"),
        ("coalesce", "any any", "The first argument, or the second where it is missing"),
        ("format", "ordered text", "Text by a d3 number or time format"),
        ("number", "any", "Text read as a number; a date as milliseconds; true as 1"),
        ("text", "any", "Any value as text"),
        ("place", "any list", "Where a value is in a list, from 0; the list's length if absent"),
        (
            "selected",
            "name",
            "Whether a `select` has chosen the row; true while none is, unless `empty: false`",
        ),
        ("random", "", "From 0 up to 1, the same in every target"),
    ),
    **_topic(
        "Maths",
        ("abs sign floor ceil sqrt exp log log10", "number", "As usual; `log` is natural"),
        ("round", "number number?", "To so many decimals; halves go upwards"),
        ("mod", "number number", "The remainder, with the sign of the divisor"),
        ("pow", "number number", "A power"),
        ("min max", "ordered ordered?", "Of two values; with one argument, an aggregate"),
        ("clamp", "number number number", "A value kept between two others"),
        ("sin cos tan asin acos atan", "number", "In radians"),
        ("atan2", "number number", "The angle of (y, x), in radians"),
        ("radians degrees", "number", "Converts an angle"),
        ("pi", "", "3.14159…"),
    ),
    **_topic(
        "Text",
        ("upper lower trim", "text", "Changes case, or drops spaces at the ends"),
        ("length", "any", "Characters in a text, or items in a list"),
        ("slice", "text number number?", "From a position up to another; negative counts back"),
        ("contains starts_with ends_with", "text text", "Looks for a part"),
        ("replace", "text text text", "Replaces every occurrence"),
        ("shorten", "text number", "Cuts to so many characters, with an ellipsis"),
    ),
    **_topic(
        "Dates",
        ("date", "any number? number?", "From ISO text, milliseconds, or year, month and day"),
        (
            "year month day hour minute second",
            "date",
            "A part, in the `timezone`; months count from 1",
        ),
        ("weekday", "date", "0 for Sunday to 6"),
    ),
    **_topic(
        "Position",
        (
            "bin",
            "ordered",
            "Gives both ends. Takes `step:` (a number or a date unit), about `count:` or at `most:`"
            " so many; `closed: true` keeps the largest value out of a bin of its own",
        ),
        ("bin_end", "ordered", "The upper end of that bin"),
        ("previous next", "any", "In `window` and `derive`: the value in the neighbouring row"),
        ("index", "name?", "The copy's place, from 0, in the nearest or the named block"),
        ("copies", "name?", "How many copies that block has"),
        ("chart_width chart_height", "", "The size of the picture"),
    ),
    **AGGREGATES,
}

STEPS = {
    "where": ("where(test)", "Keeps the rows that pass"),
    "derive": ("derive(name: value, …)", "Adds or replaces columns, in order"),
    "group": ("group(column, …, name: aggregate, …)", "One row for each combination"),
    "sort": ("sort(column, -column, …)", "Stable; a minus sorts downwards; missing comes last"),
    "window": (
        "window(column, …, name: aggregate, rows: [-2, 0])",
        "Aggregates over neighbouring rows; running without `rows`; `none` is no limit",
    ),
    "join": ("join(table, on: here == there)", "Adds the columns of the first matching row"),
    "fold": ('fold([a, b], key: "key", value: "value")', "Turns columns into rows"),
    "top": ("top(n)", "Keeps the first n rows"),
    "expand": ("expand(name: count)", "Repeats each row, numbering the repeats from 0"),
    "stack": (
        'stack(value, column, …, mode: zero, start: "start", end: "end")',
        "Adds where each row starts and ends in its pile; also `normalize` or `center`",
    ),
    "impute": (
        "impute(value, column, …, along: x, also: [4, 5])",
        "One row for every group at every x; values that were absent are missing",
    ),
    "density": (
        "density(x, column, …, bandwidth: 1, extent: [0, 9], steps: 50, counts: false)",
        "A Gaussian kernel estimate, in columns `value` and `density` (or as those options say)",
    ),
    "regression": (
        "regression(y, column, …, on: x, method: linear, extent: [0, 9])",
        "Points on a least-squares fit, and its `r2`; also `log`, `exp`, `pow` or `poly` (with "
        "`order: 3`). `loess` follows the nearest rows (`bandwidth: 0.3` of them), and has no `r2`",
    ),
}
