import pytest

from asprinted.errors import InputError
from asprinted.source.data import read_data


@pytest.mark.parametrize(
    "data",
    [
        "2,1.5,-3E2,0",
        "2\n1.5, -3E2,\n\n\t0\n",
        "2,,\r\n1.5,-3E2,0\r\n,,\r\n\x1a",
        "2\t\t\n1.5\t-3E2\t0\n".encode("utf-16"),
        "\ufeff2;;\r1.5;-3E2;0",
        "```csv\n2,1.5,-3E2,0\n```",
        "sep=|\n2|1.5|-3E2|0",
        "２，１．５，−３E２，０".encode("cp932"),
        '"2","1.5"\n"-3E2","0"\n',
    ],
)
def test_files_as_people_save_them(write, data):
    assert read_data(write(data)) == ["2", "1.5", "-3E2", "0"]


def test_strings_are_written_as_in_a_data_statement(write):
    path = write('サケ, "a, b; c" ,"",12:30,red snapper,"007"\n')
    assert read_data(path) == ["サケ", '"a, b; c"', '""', '"12:30"', "red snapper", '"007"']


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("1\n2,,3", "row 2, column 2: the cell is empty"),
        ("1\n\t2\t3", "row 2, column 1: the cell is empty"),
        ("1,2,3\n4,5,\n7,8,9", "row 2, column 3: the cell is empty"),
        ("1,2,\n3,4,5\n6,7,8", "row 1, column 3: the cell is empty"),
        ("1985;;\n1986;4;5", "row 1, column 2: the cell is empty"),
        ("1;0,5", "row 1, column 2: 0,5 could be one number or several"),
        ('1,"1,234"', "column 2: .* could be one number or several"),
        ("\nage,length\n1,2", "row 2, column 1: age looks like a heading"),
        ("Catch,,\n1,2,3", "row 1, column 1: Catch looks like a heading"),
        ("1 2 3", "could be one number or several"),
        ('1,"open', "column 2: the quotes"),
        ('"a""b"', "cannot hold a quote"),
        ("\n,,\n", "no values"),
    ],
)
def test_ambiguous_cells_are_refused_by_place(write, data, message):
    with pytest.raises(InputError, match=message):
        read_data(write(data))
