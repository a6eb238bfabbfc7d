"""Forms that take an inference to read, and whether the reader warns of it."""

import warnings

import pytest

from fishports import FishportsError, FishportsWarning
from fishports.tables import read_columns, read_table

VALUES = [[5573, 4288], [1052, 821]]


def read(reader, *arguments):
    with warnings.catch_warnings(record=True, action="always") as caught:
        return reader(*arguments), " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("age\t1986\t1987\n2\t5,573\t4,288\n3+\t1,052\t821\n", '"5,573" is read as 5573'),
        ("age;1986;1987\n2;5.573;4.288\n3+;1.052;821\n", '"5.573" is read as 5573'),
        ("age,1986,1987\n2,５，５７３,４，２８８\n3+,１，０５２,８２１\n", ""),
        ("age,1986,1987\n2,5573,4288\n3+,1052,†821\n", 'column 3 ("1987"): the footnote mark'),
        (",size_group,X1986,X1987\n1,2,5573,4288\n2,3+,1052,821\n", ""),
        (",stage,1986,1987\n0,2,5573,4288\n1,3+,1052,821\n", ""),
        ("age X1986 X1987\n1 2 5573 4288\n2 3+ 1052 821\n", "row numbers"),
    ],
)
def test_two_way_tables(save, text, warning):
    table, said = read(read_table, save(text))
    assert (table.rows, table.values.tolist()) == (("2", "3+"), VALUES)
    assert warning in said
    assert bool(said) == bool(warning)


def test_semicolons_go_with_decimal_commas(save):
    with pytest.warns(FishportsWarning, match="read as 5.573"):
        table = read_table(save("age;1986;1987\n2;5,573;4,288\n3;1,052;0\n"))
    assert table.values.tolist() == [[5.573, 4.288], [1.052, 0]]


def test_a_title_with_years_in_it_is_no_header(save):
    table = read_table(save("Catch, 1986, 1988\n\nage,1986,1987,1988\n1,4,5,6\n2,7,8,9\n"))
    assert table.values.tolist() == [[4, 5, 6], [7, 8, 9]]


def test_a_weight_column_is_not_taken_for_labels(save):
    table, said = read(read_table, save(",weight,1986,1987\n1,10,5573,4288\n2,20,1052,821\n"))
    assert (table.rows, table.values.tolist()) == (("1", "2"), VALUES)
    assert "left out" in said


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Day,No. of recaptures\n2,1500\n30,6\n1200,1\n", ""),
        ("day,total recaptures,recaptures\n2,9,1500\n30,9,6\n1200,9,1\n", ""),
        ('day,recaptures\n2,"1,500"\n30,6\n1200,1\n', ""),
        ('"day"\t"recaptures"\n"1"\t2\t1500\n"2"\t30\t6\n"3"\t1200\t1\n', "row numbers"),
        ("day\trecaptures\tday\trecaptures\n2\t1500\t1200\t1\n30\t6\t合 計\t1507\n", "2 blocks"),
    ],
)
def test_named_columns(save, text, warning):
    table, said = read(read_columns, save(text), ["day", "recaptures"])
    assert table.values.tolist() == [[2, 1500], [30, 6], [1200, 1]]
    assert warning in said
    assert bool(said) == bool(warning)


def test_a_bad_cell_in_a_later_block_has_its_own_column(save):
    path = save("day,recaptures,,day,recaptures\n1,2,,3,x\n")
    with pytest.raises(FishportsError, match=r'row 2, column 5 .*"x" is not a number'):
        read(read_columns, path, ["day", "recaptures"])
