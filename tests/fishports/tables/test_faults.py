"""A faulty, ambiguous or oversized table is refused with its place and cause."""

import io
import random
import warnings
import zipfile

import numpy as np
import openpyxl
import pytest

from fishports import FishportsError
from fishports.tables import read_columns, read_table

TABLE = "Catch\nage,2001,2002\n1,10,20\n2,30,{}\n3+,50,60\n"
CELL = r'table.csv: row 4 \("2"\), column 3 \("2002"\): '
SHEET = "xl/worksheets/sheet1.xml"


def workbook(last=60, sheets=1, edit=lambda xml: xml, compression=zipfile.ZIP_DEFLATED):
    book, saved, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["age", 2001, 2002], [1, 10, 20], [2, 50, last]):
        book.active.append(row)
    for _ in range(sheets - 1):
        book.copy_worksheet(book.active)
    book.save(saved)
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(edited, "w", compression) as new:
        for name in old.namelist():
            content = edit(old.read(name)) if name == SHEET else old.read(name)
            new.writestr(zipfile.ZipInfo(name), content, compression)
    return edited.getvalue()


def with_rows(xml):
    return workbook(edit=lambda sheet: sheet.replace(b"</sheetData>", xml + b"</sheetData>"))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        *[(cell, "the value is missing") for cell in ("", "NA", "-", "#N/A", "nan")],
        *[(cell, ".* is negative") for cell in ("-4", "−4", "▲4")],
        *[
            (cell, ".* is not a number")
            for cell in ("4O", "†", "10²", "<5", "4%", "inf", "1.2.3", "4 5", "(4)", "1-2")
        ],
        ("1e999", ".* is too large"),
    ],
)
def test_a_bad_cell_is_named_by_row_and_column(save, cell, cause):
    with pytest.raises(FishportsError, match=CELL + cause):
        read_table(save(TABLE.format(cell)))


FAULTS = {
    'row 2 .* column 2 .*"1,234" is ambiguous.*--decimal': "age;1;2\n1;1,234;5\n",
    '"1.234" is ambiguous': "age\t1\t2\n1\t1.234\t5\n",
    '"1,235" is ambiguous': 'age,1,2\n1,"1,235",5678\n',
    '"1,500" is ambiguous': "age;1;2\n1;1,500;2,250\n2;3,125;40\n",
    '"1.892" is ambiguous': "age\t1\t2\n1\t1.892\t3.080\n2\t3.537\t1.844\n",
    '"1,23" is ambiguous': 'age,1,2,3\n1,"1,234","5,678","1,23"\n',
    '"3.5" has a different decimal mark from "1,5"': "age;1;2;3\n1;1,5;2,5;3.5\n",
    "row 4, column 4: .* no heading.*needs quotes": TABLE.format("1,234"),
    "row 4: a quote is opened and not closed": TABLE.format('"40'),
    r'row 5 \("3\+"\), column 2 .* missing': TABLE.format(4).replace("3+,50,60", "3+"),
    "row 3, column 1: no label": TABLE.format(4).replace("\n1,", "\n,"),
    'rows 3 and 4 are both labelled "1"': TABLE.format(4).replace("\n2,", "\n1,"),
    'columns 2 and 3 are both labelled "2001"': TABLE.format(4).replace("2002", "2001"),
    "row 1, column 3: no heading": "age,2001,,2003\n1,2,3,4\n2,3,4,5\n",
    "row 1 holds data, and no header": "1,10,20\n2,30,40\n3,50,60\n",
    "no data under the header": "age,2001,2002\n",
    "no table found": "Dear colleague,\nthe table follows.\n",
    "the file is empty": "\n,,\n",
    "not a text file": b"\0\0\0\rIHDR" + bytes(range(30, 99)),
    "old .xls": b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1",
    "not valid utf-16": "age,1".encode("utf-16")[:-1],
    "damaged workbook": workbook()[:-40],
    "row 3 .* column 3 .* formula never calculated": workbook("=B3*2"),
    '"True" is not a number': workbook(True),
    r"several sheets hold tables \(Sheet, Sheet Copy\)": workbook(sheets=2),
}
OVERSIZED = {
    "file": ("10 MiB", lambda: b"1" * (10 * 2**20 + 1)),
    "cells": ("500,000 cells", lambda: "1,2\n" * 250_001),
    "one row": ("500,000 cells", lambda: "1,2\n" + "1," * 500_000),
    "one cell": ("32,767 characters", lambda: TABLE.format("1" * 200_000)),
    "zip bomb": ("30 MB", lambda: with_rows(b" " * 30_000_000)),
    "xlsx cells": ("500,000 cells", lambda: with_rows(b"<c><v>1</v></c>" * 500_001)),
    "far columns": ("500,000 cells", lambda: with_rows(b'<row><c r="ZZZ9"/></row>' * 200)),
    "far row": ("1,048,576 rows", lambda: with_rows(b'<row r="99999999999"/>')),
    "entities": ("entity", lambda: workbook(edit=b'<!DOCTYPE a [<!ENTITY b "c">]>'.__add__)),
    "bzip2": ("damaged", lambda: workbook(compression=zipfile.ZIP_BZIP2)),
}


@pytest.mark.parametrize("message", FAULTS)
def test_faults(save, message):
    with pytest.raises(FishportsError, match=message):
        read_table(save(FAULTS[message]))


@pytest.mark.parametrize("kind", OVERSIZED)
def test_limits(save, kind):
    limit, content = OVERSIZED[kind]
    with pytest.raises(FishportsError, match=limit):
        read_table(save(content()))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Title\nday,fish\n1,2\n", 'no column is headed "recaptures".* row 2 has "day", "fish"'),
        ("day,1,2\nrecaptures,5,3\n", "day and recaptures run along rows"),
        ("day,cumulative recaptures\n1,2\n", 'no column is headed "recaptures"'),
        ("day\trecaptures\n2\t1\t9\n5\t3\t4\n", 'row 2, column 3: "9" has no heading'),
        ("day,recaptures,day\n1,2,3\n", 'columns 1 and 3 both stand for "day"'),
        ("day,recaptures\n1,1,200\n", "row 2, column 3.*needs quotes"),
        ("day,recaptures\n1,2\n5\n", r'row 3, column 2 \("recaptures"\): the value is missing'),
        ('day,recaptures,site\n1,2,"\n2,3,"\n3,1,bay\n', "row 2: a quote is opened"),
    ],
)
def test_faults_in_named_columns(save, text, message):
    with pytest.raises(FishportsError, match=message):
        read_columns(save(text), ["day", "recaptures"])


def test_a_missing_file_or_sheet(save, tmp_path):
    with pytest.raises(FishportsError, match="cannot read: No such file"):
        read_table(tmp_path / "absent.csv")
    with pytest.raises(FishportsError, match="no sheet 'Catch'; it has Sheet"):
        read_table(f"{save(workbook())}:Catch")


def damaged(data, dice):
    pieces = [
        *(bytes([b]) for b in b',;\t"\n\r .-+#0e\0\xff'),
        *"３ ² 計 age 1e9 <c>".encode().split(),
    ]
    data = bytearray(data)
    for _ in range(dice.randint(1, 4)):
        at = dice.randrange(len(data) + 1)
        data[at : at + dice.choice([0, 0, 1, 1, 9])] = dice.choice([b"", *pieces])
    return bytes(data)


def test_damaged_files_give_a_table_or_our_error(save):
    dice, text = random.Random(0), TABLE.format("4.5")
    seeds = [text.encode(), text.replace(",", ";").encode(), text.encode("utf-16")]
    files = [damaged(dice.choice(seeds), dice) for _ in range(600)]
    files += [damaged(workbook(), dice) for _ in range(5)]
    files += [workbook(edit=lambda xml: damaged(xml, dice)) for _ in range(15)]
    read = 0
    for data in files:
        for reader in (
            read_table,
            lambda path: read_columns(path, ["2001"], optional=["age"], labels=["age"]),
        ):
            try:
                with warnings.catch_warnings(action="ignore"):
                    table = reader(save(data))
            except FishportsError:
                continue
            assert table.values.shape == (len(table.rows), len(table.columns))
            assert np.all(table.values >= 0)
            read += 1
    assert 100 < read < 1000
