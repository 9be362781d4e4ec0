"""Turns a CSV result into lines of `name: value value ...`, rounded to ten digits."""

import csv
import sys


def spell(cell: str) -> str:
    return f"{round(float(cell), 12) + 0.0:.10g}"


for name, *cells in zip(*csv.reader(sys.stdin)):
    print(f"{name}:", *map(spell, cells))
