"""The chart's `timezone`, which is needed before any table is read."""

from transpile.core.diagnostics import error, suggest
from transpile.core.zones import zone_names
from transpile.spec import tree as s
from transpile.spec.themes import theme_items


def timezone_of(spec: s.Spec) -> str | None:
    charts = (item for item in spec.items if isinstance(item, s.Block) and item.kind == "chart")
    items = (*theme_items(chart, spec), *chart.items) if (chart := next(charts, None)) else ()
    given = [i.value for i in items if isinstance(i, s.Property) and i.name == "timezone"]
    if not given or isinstance(name := given[-1], s.Nothing):
        return None
    if not isinstance(name, s.String):
        message = '`timezone` must be written out in quotes, as in "Asia/Tokyo"'
        raise error("timezone", message, name.span)
    if name.value not in zone_names():
        cities = sorted(zone for zone in zone_names() if zone.endswith(f"/{name.value.title()}"))
        hint = suggest(cities[0] if cities else name.value, sorted(zone_names()), listed=0)
        hint = hint or '; zones have names like "Asia/Tokyo"'
        raise error("timezone", f'unknown time zone "{name.value}"{hint}', name.span)
    return name.value
