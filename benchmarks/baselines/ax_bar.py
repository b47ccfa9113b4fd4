"""Bars as a user of matplotlib draws them."""

import csv
import sys

import matplotlib.pyplot as plt

with open(sys.argv[1], newline="", encoding="utf-8") as file:
    rows = list(csv.DictReader(file))
figure, ax = plt.subplots(figsize=(6.4, 4), dpi=100)
ax.bar([float(row["step"]) for row in rows], [float(row["level"]) for row in rows])
ax.set(xlabel="step", ylabel="level")
figure.savefig(sys.argv[2])
