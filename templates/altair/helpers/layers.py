"""Layers that draw nothing."""

import altair as alt


def listing(name, rows, field, order=None):
    """A hidden layer that lets expressions read `field` of all the rows.

    A transform sees one row at a time, but it may ask for the domain of a scale, and
    `domain('NAME_strokeDash')` is then the list of this field's values.
    """
    sort = order and {"field": order, "op": "min"}
    dash = alt.StrokeDash(f"{field}:N", sort=sort, legend=None)
    return rows.mark_point(opacity=0, aria=False).encode(dash).properties(name=name)
