"""Short ways to write IR by hand."""

from transpile.ir import tables as t
from transpile.ir.build import lift
from transpile.ir.marks import Paint
from transpile.ir.nodes import Chart
from transpile.ir.scales import Fixed, Scale

INK = Paint(fill=lift("black"))


def table(name, *steps, types=None, **columns):
    """An embedded table. A column is text if it holds any, else numbers, unless `types` says."""

    def kind(header):
        guess = "text" if any(isinstance(cell, str) for cell in columns[header]) else "number"
        return (types or {}).get(header, guess)

    source = t.Input(
        label=name,
        fields=tuple(t.Field(name=header, header=header, type=kind(header)) for header in columns),
        size=len(next(iter(columns.values()))),
        cells=tuple(columns.values()),
    )
    return t.Table(name=name, source=source, steps=steps)


def derived(name, source, *steps):
    return t.Table(name=name, source=t.From(table=source), steps=steps)


def fixed_scale(name, kind, domain, outputs, **options):
    """A scale and its domain."""
    values = Fixed(name=f"{name}_domain", values=tuple(map(lift, domain)))
    stops = tuple(map(lift, outputs))
    return values, Scale(name=name, kind=kind, domain=values.name, range=stops, **options)


def node(model, name, **fields):
    """A node, with plain numbers taken as constants."""
    lifted = {k: lift(v) if type(v) in (int, float) else v for k, v in fields.items()}
    return model(name=name, **{"paint": INK, **lifted} if "paint" in model.model_fields else lifted)


def chart(definitions, *children):
    size = [
        t.Param(name=n, option=n, default=lift(v)) for n, v in (("width", 400), ("height", 300))
    ]
    return Chart(
        title="",
        fonts=("sans-serif",),
        background=lift("white"),
        definitions=(*size, *definitions),
        children=children,
    )
