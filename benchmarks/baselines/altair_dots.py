"""Times a generated `chart` in turn with the same dots as a user of Altair writes them."""

import runpy
import sys
import time
from statistics import median
from timeit import timeit

import altair as alt
import pandas as pd

table, module, clock = sys.argv[1:]
rows = pd.read_csv(table, usecols=["weight", "level", "kind"])
alt.data_transformers.disable_max_rows()


def plain():
    return alt.Chart(rows).mark_circle().encode(x="weight:Q", y="level:Q", color="kind:N")


def seconds(chart):
    return timeit(lambda: chart().to_dict(), "gc.enable()", getattr(time, clock), number=1)


generated = runpy.run_path(module)["chart"]
rounds = [(seconds(generated), seconds(plain)) for _ in range(10)][1:]
print([median(own) for own in zip(*rounds, strict=True)])
