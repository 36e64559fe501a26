"""Writes tables as an Excel workbook."""

import math
import re
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from mintrop.formats.names import plain_text
from mintrop.formats.output import assembling, write_csv


def write_workbook(path: Path, tables: Mapping[str, Mapping[str, ArrayLike]]) -> None:
    """A sheet for each table, with its headings frozen. Text is stored as text, whatever it starts with."""
    import openpyxl
    from openpyxl.styles import Font

    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for title, columns in tables.items():
        sheet = book.create_sheet(_sheet_name(title, book.sheetnames))
        sheet.freeze_panes = "A2"
        for place, (name, values) in enumerate(columns.items(), 1):
            for row, value in enumerate([name, *np.asarray(values).tolist()], 1):
                cell = sheet.cell(row, place)
                if isinstance(value, str):
                    cell.value = plain_text(value)
                    cell.data_type = "s"
                elif math.isfinite(value):
                    cell.value = value
            sheet.cell(1, place).font = Font(bold=True)
            sheet.column_dimensions[sheet.cell(1, place).column_letter].width = max(len(name) + 3, 10)
    with assembling(path) as content:
        book.save(content)


def write_table(path: Path, title: str, columns: Mapping[str, ArrayLike]) -> None:
    """One table as CSV, or for any other extension as a workbook whose sheet has this title."""
    if path.suffix.lower() == ".csv":
        write_csv(path, columns)
    else:
        write_workbook(path, {title: columns})


def _sheet_name(title: str, taken: list[str]) -> str:
    """Excel takes 31 letters, none of a few signs, and no name twice."""
    name = re.sub(r"[\[\]:*?/\\'\n]", " ", plain_text(title)).strip()[:31] or "Table"
    return f"{name[:26]} ({len(taken) + 1})" if name.lower() in map(str.lower, taken) else name
