"""Draws the pictures of extract.md: a matplotlib chart, its extraction, and a restyling."""

import io
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib as mpl
from matplotlib.figure import Figure

from transpile.cli import main

IMAGES = Path(__file__).resolve().with_name("images")
LOANS = IMAGES.parents[1] / "golden" / "data" / "loans.csv"
CATCH = {"Cod": [34, 41, 28, 46], "Hake": [22, 18, 31, 25], "Sole": [9, 14, 12, 19]}
COLOURS = ["#264653", "#2a9d8f", "#e9c46a"]


def source() -> str:
    with mpl.rc_context({"svg.fonttype": "none", "svg.hashsalt": "catch"}):
        axes = Figure((6, 3.6), layout="constrained").subplots()
        feet = [0] * 4
        for (fish, tons), colour in zip(CATCH.items(), COLOURS, strict=True):
            axes.bar(["Q1", "Q2", "Q3", "Q4"], tons, bottom=feet, label=fish, color=colour)
            feet = [foot + ton for foot, ton in zip(feet, tons, strict=True)]
        axes.set(title="Landings", ylabel="Tons", axisbelow=True)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e4e4e4")
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
        axes.figure.savefig(markup := io.StringIO(), format="svg", metadata={"Date": None})
    return markup.getvalue()


if __name__ == "__main__":
    (svg := IMAGES / "landings.svg").write_text(source(), encoding="utf-8")
    with TemporaryDirectory() as folder:
        os.chdir(folder)
        fields = ["--fields", "loans,year,genre"]
        for command in (
            ["extract", svg, "-o", "out"],
            ["render", "out/chart.viz", "-o", IMAGES / "landings-extracted.png"],
            ["restyle", svg, "--data", LOANS, *fields, "-t", "viz", "-o", "loans.viz"],
            ["render", "loans.viz", "-o", IMAGES / "landings-restyled.png"],
        ):
            if status := main(list(map(str, command))):
                raise SystemExit(status)
        os.chdir(IMAGES)
