"""Domains and scales."""

import re
import textwrap

from transpile.ir.build import lift, number_of
from transpile.ir.expr import Call, Const, Expr
from transpile.ir.scales import Categories, Domain, Extent, Fixed, Part, Scale
from transpile.targets.matplotlib.code import Body, Rows
from transpile.targets.matplotlib.expressions import Printer, unknown_output
from transpile.targets.python import literal
from transpile.targets.python.code import Code, invoke, listed, names_of

_EXTENTS = {"number": "extent_of", "log": "log_extent_of", "date": "date_extent_of"}
_CLASSES = {
    "linear": "PiecewiseScale",
    "log": "LogScale",
    "symlog": "SymlogScale",
    "pow": "PowerScale",
    "time": "TimeScale",
}
_TICKS = {"log": "log_ticks", "time": "time_ticks"}


def ticks_of(print: Printer, scale: Scale, variable: str, count: Expr | None) -> str:
    domain = print.domain_of(scale.name, variable)
    if scale.discrete or count is None:
        return domain
    return invoke(_TICKS.get(scale.kind, "linear_ticks"), domain, print(count))


def with_named_count(print: Printer, count: Expr) -> Printer:
    """A count of ticks that takes some working out gets a statement of its own."""
    if not isinstance(count, Call):
        return print
    print.body.add(f"tick_count = {print(count)}")
    return print.knowing(count, Code("tick_count"))


def is_straight(body: Body, scale: Scale) -> bool:
    """Whether it is a LinearScale: two stops that are known to differ."""
    if scale.kind not in ("linear", "time") or len(scale.range) != 2:
        return False
    domain = body.definitions[scale.domain]
    if not isinstance(domain, Fixed):
        return True
    ends = set(map(number_of, domain.values))
    return len(domain.values) == len(ends) == 2 and None not in ends


def write_domain(body: Body, domain: Domain) -> None:
    """A domain with keys is written out in the scales that use it."""
    body.add(f"{body.variable(domain.name)} = {_domain(Printer(body), domain, keyed=False)}")


def _domain(print: Printer, domain: Domain, *, keyed: bool) -> str:
    def cells(part: Part, narrowed: bool = keyed) -> str:
        table = print.body.variable(part.table)
        if narrowed:
            table = f"rows_of({table}, copy, {names_of(domain.keys)})"
        return Printer(print.body, Rows(table, True)).column(part.value).text

    if isinstance(domain, Fixed):
        return listed(map(print, domain.values))
    if isinstance(domain, Extent):
        columns = [*map(cells, domain.parts), *map(print, domain.include)]
        return invoke(_EXTENTS[domain.kind], *columns or ["[]"])
    assert isinstance(domain, Categories)
    parts = [cells(part, False) for part in domain.parts]
    every = parts[0] if len(parts) == 1 else listed(f"*({part})" for part in parts)
    distinct = f"list(dict.fromkeys({every}))"
    return invoke("only_among", distinct, *map(cells, domain.only)) if domain.only else distinct


def write_scale(body: Body, scale: Scale) -> None:
    print = Printer(body, Rows("copy"))
    code = _scale(print, scale)
    if scale.copies:
        copies = body.variable(scale.copies)
        code = invoke("ScalePerCopy", copies, names_of(scale.keys), f"lambda copy: {code}")
    body.add(f"{body.variable(scale.name)} = {code}")


def _scale(print: Printer, scale: Scale) -> str:
    domain, outputs = _stops(print, scale), listed(map(print, scale.range))
    is_color = scale.range[0].type == "text"
    unknown = print(scale.unknown) if scale.unknown else None
    if len(outputs) > 60 and _fixed(scale) and (scale.kind == "ordinal" or is_color):
        outputs = _named_range(print, scale)
    if scale.kind == "ordinal":
        return f"dict(zip({domain}, cycle({outputs})))"
    if scale.kind == "band":
        paddings = {"inner": literal(min(1, scale.padding_inner))}
        return invoke("BandScale", domain, outputs, **paddings, outer=literal(scale.padding_outer))
    if scale.kind == "threshold":
        return invoke("ThresholdScale", domain, outputs, unknown or unknown_output(scale))
    if not is_color:
        return _continuous(print, scale, domain)
    given = print.body.definitions[scale.domain]
    count = len(given.values) if isinstance(given, Fixed) else 2
    shares = scale.replace(range=tuple(lift(i / (count - 1)) for i in range(count)))
    return invoke("ColorScale", _continuous(print, shares, domain), outputs, unknown=unknown)


def _fixed(scale: Scale) -> bool:
    return all(isinstance(output, Const) for output in scale.range)


def _named_range(print: Printer, scale: Scale) -> str:
    """A constant of the module, which scales with equal outputs share."""
    value = _palette([str(print(output)) for output in scale.range])
    preferred = f"{scale.name}_range" if scale.kind == "ordinal" else "palette"
    return print.body.constant(preferred, value)


def _palette(colors: list[str]) -> str:
    if all(re.fullmatch(r'"#\w+"', color) for color in colors):
        words = textwrap.fill(" ".join(color.strip('"') for color in colors), 88)
        return f'"""\n{words}\n""".split()'
    return "[\n" + "".join(f"    {color},\n" for color in colors) + "]"


def _stops(print: Printer, scale: Scale) -> str:
    domain = print.body.definitions[scale.domain]
    assert isinstance(domain, Domain)
    is_inline = domain.keys or not isinstance(domain, Categories | Extent)
    code = _domain(print, domain, keyed=True) if is_inline else print.body.variable(domain.name)
    if scale.nice is None or scale.kind not in ("linear", "pow", "symlog"):
        return code
    plain = isinstance(domain, Extent) and print.certain(scale.nice) and number_of(scale.nice) != 0
    return invoke("nice" if plain else "nice_ends", code, print(scale.nice))


def _continuous(print: Printer, scale: Scale, domain: str) -> str:
    kind = "LinearScale" if is_straight(print.body, scale) else _CLASSES[scale.kind]
    exponent = literal(scale.exponent) if scale.kind == "pow" else None
    return invoke(kind, domain, listed(map(print, scale.range)), exponent=exponent)
