"""A table as people save it gives the clean file's result."""

import io

import openpyxl
import pytest

from fishports import FishportsWarning
from fishports.tables import Label, parse_label, read_columns, read_table

pytestmark = pytest.mark.filterwarnings("error")

CLEAN = "age,2001,2002,2003\n1,12000.5,1100,900.25\n2,800,7000,0\n3+,100,90,5\n"
VALUES = [[12000.5, 1100, 900.25], [800, 7000, 0], [100, 90, 5]]
JAPANESE = "マサバの年齢別漁獲尾数,,,\n単位：千尾,,,\n" + CLEAN.replace("age", "年齢")
LINES = CLEAN.splitlines()
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
FULL_WIDTH = {code: code + 0xFEE0 for code in map(ord, "0123456789.+")}


def each_line(pattern, *cells):
    return "".join(pattern.format(*pair) + "\n" for pair in zip(LINES, cells or LINES, strict=True))


FORMS = {
    "clean": CLEAN,
    "CRLF and Ctrl-Z": CLEAN.replace("\n", "\r\n") + "\x1a",
    "CR": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "comma and tab": CLEAN.replace(",", ",\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": SEMICOLONS,
    "decimal commas under a title with a comma": "Fang, 2003\n\n" + SEMICOLONS,
    "declared separator": "sep=;\n" + SEMICOLONS,
    "quoted decimal commas": CLEAN.replace("12000.5", '"12000,5"').replace("900.25", '"900,25"'),
    "thousands commas": CLEAN.replace("12000.5", '"12,000.5"').replace("1100", '"1,100"'),
    "thousands points": SEMICOLONS.replace("12000", "12.000").replace("1100", "1.100"),
    "thousands spaces": SEMICOLONS.replace("12000", "12\u202f000").replace("7000", "7\xa0000"),
    "thousands apostrophes": CLEAN.replace("12000", "12'000"),
    "exponents": CLEAN.replace("7000", "7.0E+03"),
    "full-width digits": CLEAN.translate(FULL_WIDTH),
    "full-width commas": CLEAN.translate(FULL_WIDTH).replace(",", "，"),
    "padding": CLEAN.replace(",", " ,\u3000"),
    "all quoted": '"' + CLEAN.replace(",", '","').replace("\n", '"\n"')[:-1],
    "titles and blank rows": "Table 6\nCatch, in thousands\n,,,\n\n" + CLEAN.replace("\n", "\n\n"),
    "title with a year": "Assessment,2004\n" + CLEAN,
    "title in three parts": "Stock,cod,North Sea,numbers\n" + CLEAN,
    "heading over the years": "age,Year,,\n" + CLEAN.removeprefix("age"),
    "units": CLEAN.replace("2003\n", "2003\n-,(1000),(1000),thousands\n"),
    "comments": "# made by R\n" + CLEAN.replace("2,800", "# checked, 2004\n2,800"),
    "footnotes": CLEAN + "\nSource: survey, 2004\n* provisional\nAll gears combined\n",
    "total row": CLEAN + "Total,12900.5,8190,905.25\n",
    "Japanese total row": CLEAN + "合 計,12900.5,8190,905.25\n",
    "total column": each_line("{},{}", "TOTAL", 14000.75, 7800, 195),
    "blank columns around": "Catch\n" + each_line(",,{},,"),
    "labels last": "".join(",".join(line.split(",", 1)[::-1]) + "\n" for line in LINES),
    "a column of names": each_line("{1},{0}", "stock", "cod", "cod", "cod"),
    "no corner": CLEAN.removeprefix("age"),
    "R's write.table": CLEAN.removeprefix("age,").replace(",", " "),
    "row numbers": each_line("{1},{0}", '""', 1, 2, 3),
    "Markdown": each_line("|{}|").replace(",", "|").replace("|\n", "|\n|---|---|---|---|\n", 1),
    "Windows-1252": CLEAN.replace("age", "Âge (années)").encode("cp1252"),
    "a stray byte": JAPANESE.encode().replace(b"\n", b"\xff\n", 1),
} | {
    encoding: JAPANESE.translate(FULL_WIDTH).encode(encoding)
    for encoding in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932", "euc_jp")
}


def workbook(**sheets):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(data)
    return data.getvalue()


CELLS = [["age", 2001, 2002.0, "2003"], [1, *VALUES[0]], [2, *VALUES[1]], ["3+", *VALUES[2]]]
FORMS["xlsx"] = workbook(Catch=CELLS)
FORMS["xlsx with notes"] = workbook(
    Notes=[["Read me"], ["version", 2]],
    Catch=[
        ["Catch"],
        [],
        *([None, *row] for row in CELLS[:3]),
        [None, "3+", "１００", 90, 5, "sic"],
    ],
)


@pytest.mark.parametrize("form", FORMS)
def test_forms(save, form):
    table = read_table(save(FORMS[form]))
    assert table.values.tolist() == VALUES
    assert (table.rows, table.columns) == (("1", "2", "3+"), ("2001", "2002", "2003"))


def test_a_sheet_by_name(save):
    path = save(workbook(M=[["age", "m"], [1, 0.2], [2, 1.234]], Catch=CELLS), "book.xlsx")
    assert read_table(f"{path}:catch").values.tolist() == VALUES
    assert read_table(f"{path}:M")["m"].tolist() == [0.2, 1.234]


@pytest.mark.parametrize(
    ("text", "options", "value"),
    [
        ('age,1,2\n1,"1,234",5', {}, 1234),
        ("age,1,2\n1,1.234,5", {}, 1.234),
        ("年齢\t1\t2\n1\t1,234\t5", {}, 1234),
        ("age;1;2\n1;1,234;0,5", {}, 1.234),
        ("age\t1\t2\n1\t1,234\t1,234,567", {}, 1234),
        ("age;1;2\n1;1,234;5", {"decimal": "comma"}, 1.234),
        ("age;1;2\n1;1,234;5", {"decimal": "point"}, 1234),
        ("年龄,1,2\n1,１２,5".encode("gbk"), {"encoding": "gbk"}, 12),
    ],
)
def test_what_settles_a_doubtful_number(save, text, options, value):
    assert read_table(save(text), **options).values[0, 0] == value


def test_a_named_column_among_years(save):
    path = save(
        "Class,Mean weight(g),Year,\n,,1986,1987\n100-105,130.32,5573,4288\n105+,150,54,69\n"
    )
    with pytest.warns(FishportsWarning, match=r'left out.*"Mean weight\(g\)"'):
        assert read_table(path).values.tolist() == [[5573, 4288], [54, 69]]
    assert read_table(path, keep_named=True).columns == ("Mean weight(g)", "1986", "1987")


def test_a_starred_row_is_data_and_names_may_label_both_ways(save):
    assert read_table(save(CLEAN.replace("3+", "*3"))).values.tolist() == VALUES
    table = read_table(save("Stocks\nstock,m,k\ncod,0.2,0.1\nling,0.3,0.4\n"))
    assert (table.rows, table["k"].tolist()) == (("cod", "ling"), [0.1, 0.4])


@pytest.mark.parametrize(
    "text",
    [
        "Tagging, 1987\n\nDAY,Recaptures\n2,1\n30,4\nTotal,5\n",
        "# day,recaptures\n2,1\n30,4\n",
        'tag,recaptures (fish),note,Day [d]\n#17,1,"two\nlines; 3",2\nUnit 4,4,,30\nTotal,5,,\n',
        "ｄａｙ\t再捕尾数\n２\t１\n３０\t４\n合計\t５\n".encode("cp932"),
        "day;recaptures\n2;1\nday;recaptures\n30;4;;99\n",
        workbook(Sheet1=[["day", "recaptures", None, "mean"], [2, 1, None, 2.5], [30, 4]]),
    ],
)
def test_named_columns(save, text):
    table = read_columns(save(text), ["day", "recaptures"], aliases={"recaptures": ["再捕尾数"]})
    assert table.values.tolist() == [[2, 1], [30, 4]]


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("3", (3, None, False, "")),
        ("Age 3+", (3, None, True, "age")),
        ("３歳以上", (3, None, True, "歳")),
        ("≥140", (140, None, True, "")),
        ("140-", (140, None, True, "")),
        ("100 – 105", (100, 105, False, "")),
        ("100～105mm", (100, 105, False, "mm")),
        ("[10, 15)", (10, 15, False, "")),
        ("10,5-11,5", (10.5, 11.5, False, "")),
        ("X2001", (2001, None, False, "x")),
        ("2.001e+03", (2001, None, False, "")),
        ("令和元年*", (1, None, False, "令和年")),
        ("2,001", (2001, None, False, "")),
    ],
)
def test_labels(text, label):
    assert parse_label(text) == Label(*label)


@pytest.mark.parametrize("text", ["", "age", "2OO1", "-3", "2024-01-02"])
def test_text_that_is_no_label(text):
    assert parse_label(text) is None
