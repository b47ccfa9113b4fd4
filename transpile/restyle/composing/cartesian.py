"""Designs whose parts lie along x and y."""

from transpile.restyle.composing import writing as w
from transpile.restyle.composing.parts import AMOUNTS, OTHER, Part
from transpile.restyle.request import Outcome, Pool, Request
from transpile.spec import build as b


def compose_cartesian(request: Request, parts: list[Part]) -> Outcome:
    pool = Pool(request.table, request.overrides)
    part = max(parts, key=lambda part: part.box.area)
    rising = part.axis_with(*AMOUNTS) or "y"
    value, key = pool.take("quantity", rising), pool.take("key", OTHER[rising])
    if key is None:
        raise request.refusal("this design needs a column of categories")
    length = w.amount(value, [key])
    mark = b.block(
        part.mark,
        b.encoding(OTHER[rising], w.column(key), padding=part.axes[OTHER[rising]].gap),
        b.encoding(rising, length),
        *w.look(part),
    )
    items = [w.guide("axis", rising, title=w.heading(value, length)), mark]
    return pool.outcome(w.chart(request, w.title_of([value], [key]), (600, 420), items))
