"""What the braces after a table's source say: the types of columns, and how to open the file."""

from dataclasses import field, replace
from typing import Literal

from transpile.core.classes import dataclass
from transpile.core.diagnostics import Report, Span, error, suggest
from transpile.spec.tree import Argument, Call, Data, Expr, Name, Number, Property, String

ColumnType = Literal["number", "text", "bool", "date", "duration"]
TYPES: dict[str, ColumnType] = {
    "number": "number",
    "text": "text",
    "date": "date",
    "duration": "duration",
    "boolean": "bool",
}
_FORMS = (
    'a column\'s type is `number`, `number(decimal: ",")`, `number(unit: "kg")`, `text`, '
    '`boolean`, `duration`, `date`, `date("%d/%m/%Y")` or `date(since: 1930)`'
)


@dataclass(frozen=True)
class Override:
    type: ColumnType
    date_format: str | None = None
    decimal: str | None = None
    unit: str | None = None
    since: int | None = None
    """The first of the hundred years in which two-digit years fall."""
    span: Span = field(default=Span(), compare=False)


def is_file_setting(setting: Property) -> bool:
    """`sheet: "Q1"` names a sheet, while `sheet: text` types a column of that name."""
    return setting.name in ("sheet", "encoding") and isinstance(setting.value, String)


def file_setting(data: Data, name: str) -> str | None:
    values = (setting.value for setting in data.overrides if setting.name == name)
    return next((value.value for value in values if isinstance(value, String)), None)


def read_overrides(data: Data, report: Report) -> dict[str, Override]:
    overrides = {}
    for setting in data.overrides:
        with report.recover():
            if not is_file_setting(setting):
                overrides[setting.name] = _override(setting.value, setting.span)
    return overrides


def _override(value: Expr, span: Span) -> Override:
    match value:
        case Name(word) if word in TYPES:
            return Override(TYPES[word], span=span)
        case Name(word):
            raise error("override", f"unknown type `{word}`{suggest(word, TYPES)}", value.span)
        case Call(word, arguments) if word in TYPES:
            override = Override(TYPES[word], span=span)
            for argument in arguments:
                override = _refined(override, argument, value.span)
            return override
    raise error("override", _FORMS, value.span)


def _refined(override: Override, argument: Argument, span: Span) -> Override:
    match override.type, argument:
        case "date", Argument(None | "format", String(pattern)) if not override.date_format:
            return replace(override, date_format=pattern)
        case "date", Argument("since", Number(year)) if year in range(1, 9900):
            return replace(override, since=int(year))
        case "number", Argument(None | "decimal", String("." | "," as mark)):
            return replace(override, decimal=mark)
        case "number", Argument("unit", String(unit)):
            return replace(override, unit=unit)
    raise error("override", _FORMS, span)
