"""The stacked bars of the gallery, as a user of Altair writes them."""

import sys

import altair as alt
import pandas as pd


def stacked_bars(file):
    return (
        alt.Chart(pd.read_csv(file), title="Loaves sold")
        .mark_bar()
        .encode(x=alt.X("day:N", sort=None), y="sum(loaves):Q", color="bread:N")
    )


if __name__ == "__main__":
    print(stacked_bars(sys.argv[1]).to_json())
