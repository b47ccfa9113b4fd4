"""What a sheet says beside its values, which openpyxl drops when it reads row by row."""

import importlib
import io
import re
import zipfile
from dataclasses import field
from xml.etree.ElementTree import iterparse

from transpile.core.classes import dataclass
from transpile.data.merged import Merge

_WORTH_READING = re.compile(rb'[<:](?:f[ >/]|mergeCell )|hidden="[1t]')
_TO_RECALCULATE = re.compile(rb'fullCalcOnLoad="[1t]')


@dataclass
class Notes:
    """Rows and columns count from 0. `unsaved` are the formulas that have no value."""

    merged: list[Merge] = field(default_factory=list)
    unsaved: set[tuple[int, int]] = field(default_factory=set)
    hidden: list[int] = field(default_factory=list)


def read_notes(archive: zipfile.ZipFile, path: str) -> Notes:
    names = importlib.import_module("openpyxl.utils.cell")
    notes, xml = Notes(), archive.read(path)
    if not _WORTH_READING.search(xml):
        return notes
    row, zeros, is_calculated = -1, set(), False
    for _, element in iterparse(io.BytesIO(xml)):
        tag = element.tag.rpartition("}")[2]
        if tag == "mergeCell":
            left, top, right, bottom = (n - 1 for n in names.range_boundaries(element.get("ref")))
            notes.merged.append(Merge(top, left, bottom, right))
        elif tag == "row":
            row, column = int(float(element.get("r", row + 2))) - 1, -1
            if element.get("hidden") in ("1", "true"):
                notes.hidden.append(row)
            for cell in element:
                place = cell.get("r")
                column = names.coordinate_to_tuple(place)[1] - 1 if place else column + 1
                if cell.find("{*}f") is None:
                    continue
                value = cell.findtext("{*}v")
                if value == "0":
                    zeros.add((row, column))
                elif value or (value == "" and cell.get("t") == "str"):
                    is_calculated = True
                elif cell.get("t") != "inlineStr":
                    notes.unsaved.add((row, column))
            element.clear()
    if zeros and not is_calculated and _asks_to_recalculate(archive):
        notes.unsaved |= zeros  # XlsxWriter, which pandas and polars use, saves 0 for each formula.
    return notes


def _asks_to_recalculate(archive: zipfile.ZipFile) -> bool:
    part = "xl/workbook.xml"
    return part in archive.namelist() and bool(_TO_RECALCULATE.search(archive.read(part)))
