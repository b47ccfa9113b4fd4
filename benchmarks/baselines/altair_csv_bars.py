"""The stacked bars of the gallery, by a user of Altair who does without pandas."""

import csv
import sys

import altair as alt


def stacked_bars(file):
    with open(file, newline="", encoding="utf-8") as lines:
        rows = [{**row, "loaves": float(row["loaves"])} for row in csv.DictReader(lines)]
    return (
        alt.Chart(alt.Data(values=rows), title="Loaves sold")
        .mark_bar()
        .encode(x=alt.X("day:N", sort=None), y="sum(loaves):Q", color="bread:N")
    )


if __name__ == "__main__":
    print(stacked_bars(sys.argv[1]).to_json())
