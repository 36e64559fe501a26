import numpy as np
import openpyxl
import pytest

from formats.builders import saved
from mintrop.formats.tables.table import parse_table, read_table
from mintrop.formats.tables.text import read_bytes
from mintrop.survey.errors import MintropError
from mintrop.survey.units import Units

CLEAN = "x_m,elevation_m,name\n0,606.457,a\n-2.5,1605.25,b\n10,604,c\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
FORMS = {
    "clean": CLEAN,
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-be"),
    "code page and title": ("Línea 2, cantera\n\n" + CLEAN.upper() + ",,\n").encode("cp1252"),
    "title with numbers": "Line,2,2024\n" + CLEAN,
    "old line endings": CLEAN.replace("\n", "\r") + "\x1a",
    "decimal commas": EUROPEAN,
    "declared separator": "sep=;\n" + EUROPEAN,
    "spaces and decimal commas": EUROPEAN.replace(";", "   "),
    "quoted decimal commas": '"' + EUROPEAN.replace(";", '","').replace("\n", '"\n"')[:-1],
    "thousands": EUROPEAN.replace("1605", "1.605"),
    "thousands with spaces": EUROPEAN.replace("1605", "1 605"),
    "typographic minus": CLEAN.replace("-", "−"),
    "commented header": "# survey of 2024\n# " + CLEAN.replace(",", " "),
    "comment under the header": CLEAN.replace(",", " ").replace("name\n", "name\n# levelled by Ann\n"),
    "units in brackets": CLEAN.replace(",", " ").replace("_m", " (metres)"),
    "row of units": CLEAN.replace("_m", "").replace("name\n", "name\n[m],[m],\n"),
    "units given twice": CLEAN.replace("name\n", "name\nm,m,\n"),
    "repeated header": CLEAN.replace("10,", "x_m,elevation_m,name\n10,"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "ditto marks": CLEAN.replace(",a\n", ',"\n').replace(",c\n", ',"\n'),
    "line break in a cell": CLEAN.replace(",b", ',"b\nagain"'),
    "total": CLEAN + "Total,2815.7\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_saved_forms_give_the_same_numbers(tmp_path, form):
    table = read_table(saved(tmp_path / "a.csv", FORMS[form]))
    assert table.header == ("x_m", "elevation_m", "name")
    assert table.lengths("x").tolist() == [0, -2.5, 10]
    assert table.lengths("height", "elevation").tolist() == [606.457, 1605.25, 604]


@pytest.mark.parametrize(
    ("name", "encoding"), [("Süd é", "cp1252"), ("Профиль первый, карьер", "cp1251"), ("線", "utf-8")]
)
def test_names_survive_their_encoding(tmp_path, name, encoding):
    assert read_table(saved(tmp_path / "a.csv", f"file;x\n{name};1\n".encode(encoding))).texts(0) == [name]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x,z\n0,1\n\n2,l.5\n", r'line 4: under “z”, "l\.5" is not a number'),
        ("0,6o6\n1,605\n2,604\n", "line 1: under column 2"),
        ("x,z\n0,\n1,2\n", "line 2: under “z”, the value is missing"),
        ("x,z\n0,inf\n1,2\n", "line 2"),
        ("x,z\n0,1e99\n", "too large"),
        ("x,z\n#DIV/0!,1\n1,2\n", "line 2"),
        ("x,z\n0,1\n1,2,5\n2,3\n", "line 3: there are 3 values for 2 columns"),
        ("x,z,file\n0,1,a\n1,2,5,b\n", "line 3: there are 4 values"),
        ("x z t\n0 1 2\n1 3\n", "line 3: there are 2 values"),
        ("x;z\n0;999,5\n1;1.000\n", "line 3.*decimals or thousands"),
        ("x,z\n", "no rows of numbers"),
    ],
)
def test_errors_name_the_line_and_cause(text, message):
    with pytest.raises(MintropError, match=f"pasted.*{message}"):
        table = parse_table(text, "pasted")
        table.numbers(0), table.numbers(1)


def test_lengths_follow_the_heading_and_then_the_choice():
    table = parse_table("A (feet),b,c_m,d\n10,10,10,n/a\n", "pasted")
    assert [table.lengths(stem, units=Units.FEET)[0] for stem in "abc"] == [3.048, 3.048, 10]
    assert np.isnan(table.lengths("d", required=False)).all()
    assert table.lengths("e") is None


def test_one_pasted_column_may_have_decimal_commas():
    assert parse_table("0\n0,5\n1\n1,5\n", "pasted").numbers(0).tolist() == [0, 0.5, 1, 1.5]


def test_rows_left_out_are_listed():
    assert "line 3 left out" in str(parse_table("x,z\n0,1\n#1,2\n2,3\n", "pasted").notes[0])


def test_two_different_columns_of_one_name_are_refused():
    with pytest.raises(MintropError, match="2 columns named x"):
        parse_table("x,X\n1,2\n", "pasted").find("x")


def test_a_workbook_gives_its_sheet_of_numbers(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Quarry survey"])
    sheet = book.create_sheet("Levels")
    for row in (["Line 2"], [], [None, "X (m)", "Z"], [None, 0, 606.457], [None, "2.5", "oops"]):
        sheet.append(row)
    book.save(tmp_path / "a.xlsx")
    table = read_table(tmp_path / "a.xlsx")
    assert table.lengths("x").tolist() == [0, 2.5]
    assert '"Levels" was read' in str(table.notes[0])
    with pytest.raises(MintropError, match=r"a\.xlsx, line 5"):
        table.numbers(1)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"PK\3\4cut", "damaged"),
        (b"\xd0\xcf\x11\xe0", "old"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_other_files_are_refused_by_name(tmp_path, content, message):
    with pytest.raises(MintropError, match=rf"a\.csv.*{message}"):
        read_table(saved(tmp_path / "a.csv", content))


def test_missing_and_oversized_files(tmp_path):
    with pytest.raises(MintropError, match="does not exist"):
        read_table(tmp_path / "a.csv")
    with pytest.raises(MintropError, match="the limit is"):
        read_bytes(saved(tmp_path / "a.csv", CLEAN), limit=10)


def test_a_workbook_with_stray_cells_in_its_last_column_is_refused_before_it_is_read(tmp_path):
    book = openpyxl.Workbook()
    for row in range(1, 2000):
        book.active.cell(row, 1, row)
        book.active.cell(row, 16384, 0)
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(MintropError, match=r"a\.xlsx.*stray cells"):
        read_table(tmp_path / "a.xlsx")
