"""Discrete domains in their simplest form."""

from transpile.ir import tables as t
from transpile.ir.build import call
from transpile.ir.expr import Column, Rank
from transpile.ir.passes.builder import Builder, Keys, Rows
from transpile.ir.scales import Categories, Part


def merge_parts(builder: Builder) -> None:
    """Afterwards, a Categories that has no keys has one part and no `only`."""
    for domain in list(builder.definitions.values()):
        if isinstance(domain, Categories) and not domain.keys:
            builder.define(_merged(builder, domain))


def distinct_rows(builder: Builder, parts: tuple[Part, ...], keys: Keys) -> tuple[Rows, Column]:
    """One row for each combination of keys and text, in order of first appearance."""
    value = builder.column("category", "text")
    distinct = t.Aggregate(keys=(*keys, value), measures=())
    each = [
        builder.rows(part.table).then(t.Derive(name=value.name, value=part.value), distinct)
        for part in parts
    ]
    if len(each) == 1:
        return each[0], value
    tables = tuple(rows.named(f"{p.table}_categories") for rows, p in zip(each, parts, strict=True))
    return Rows(builder, t.Union(tables=tables, columns=(*keys, value))).then(distinct), value


def order_of(builder: Builder, preferred: str, parts: tuple[Part, ...]) -> str:
    """A domain with no keys that holds the texts of these parts."""
    domain = Categories(name=builder.names.fresh(preferred), parts=parts)
    return builder.define(_merged(builder, domain))


def _merged(builder: Builder, domain: Categories) -> Categories:
    parts: tuple[Part, ...] = ()
    for part in domain.parts:
        if not any(_covers(builder, earlier, part) for earlier in parts):
            parts += (part,)
    narrowed = domain.only and not set(parts) <= set(domain.only)
    if len(parts) == 1 and not narrowed:
        return domain.replace(parts=parts, only=())
    rows, value = distinct_rows(builder, parts, ())
    if narrowed:
        shown = order_of(builder, f"{domain.name}_shown", domain.only)
        rows.then(t.Filter(test=call("ge", Rank(domain=shown, value=value), 0)))
    return domain.replace(
        parts=(Part(table=rows.named(f"{domain.name}_rows"), value=value),), only=()
    )


def _covers(builder: Builder, whole: Part, part: Part) -> bool:
    columns = builder.reads(part.value)
    return whole.value == part.value and builder.inherits(part.table, whole.table, columns)
