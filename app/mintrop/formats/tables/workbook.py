"""The rows of an Excel workbook."""

import io
import warnings
import zipfile
from functools import lru_cache
from typing import Any

from mintrop.formats.loaded import Loaded
from mintrop.formats.tables.cells import MOST_ROWS, Row, trimmed
from mintrop.formats.tables.text import LARGEST_TEXT
from mintrop.messages.message import Message
from mintrop.survey.errors import MintropError

ZIP_START = b"PK\x03\x04"
OLD_EXCEL_START = b"\xd0\xcf\x11\xe0"

_MOST_CELLS = 5_000_000
"""In a sheet, with the empty ones ahead of each row's last."""


def _sheets(data: bytes, name: str) -> dict[str, list[Row]]:
    """The rows of each visible sheet that holds any. Formulas give the value that was saved with them."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist() if "/media/" not in entry.filename) > LARGEST_TEXT:
                raise MintropError(f"{name} unpacks to more than {LARGEST_TEXT // 2**20} MB.", "Save its table as CSV.")
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which do not matter here
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            sheets = {sheet.title: _rows(sheet, name) for sheet in book.worksheets if sheet.sheet_state == "visible"}
    except MintropError:
        raise
    except Exception as error:  # a damaged workbook fails in the zip, XML or openpyxl code, with their own errors
        raise MintropError(f"{name} is not an .xlsx workbook, or is damaged ({error}).") from error
    return {title: rows for title, rows in sheets.items() if rows}


@lru_cache(maxsize=1)
def workbook_rows(data: bytes, name: str) -> Loaded[list[Row]]:
    """The rows of the sheet with the most numbers, so that a cover sheet is passed over."""
    sheets = _sheets(data, name)
    if len(sheets) < 2:
        return Loaded(next(iter(sheets.values()), []))
    title = max(sheets, key=lambda title: sum(row.number_count for row in sheets[title]))
    note = Message("sheet_chosen", file=name, count=len(sheets), title=title)
    return Loaded(sheets[title], (note,))


def _rows(sheet: Any, name: str) -> list[Row]:
    sheet.reset_dimensions()  # some programs state too small a range
    stored = []
    count = 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if (count := count + len(values)) > _MOST_CELLS or number > 2 * MOST_ROWS:
            raise MintropError(
                f'{name}: the sheet "{sheet.title}" spans more than {_MOST_CELLS:,} cells or {MOST_ROWS:,} rows '
                f"by row {number}.",
                "Delete stray cells far from the table, or save it as CSV.",
            )
        stored += [(number, values)] * bool(values)
    return [Row(number, cells) for number, values in stored if (cells := trimmed([_text(each) for each in values]))]


def _text(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return "" if value is None else str(value)
