"""`fishports vpa` on tables as they are kept."""

import re
import subprocess
import sys

import numpy as np
import pytest

from fishports import cohort
from fishports.tables import read_at_age, read_table

VPA = ["--m", 0.2, "--terminal-f", 0.5]
PLUS = [*VPA, "--plus-group", "--oldest-ratio", 1]
CATCH = np.array([[950, 1300, 870, 990], [610, 540, 720, 500], [230, 260, 210, 300]])
STOCK = cohort.vpa(CATCH, 0.2, 0.5).stock.tolist()


def wide(corner, rows, columns, values):
    body = zip(rows.split(), np.asarray(values).tolist(), strict=True)
    lines = [[corner, *columns.split()], *([label, *line] for label, line in body)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


def lowestoft(kind, form, body, title="A stock"):
    return f"{title}\n1 {kind}\n2001\t2004\n1 3\n{form}\n{body}\n"


PLAIN = wide("age", "1 2 3", "2001 2002 2003 2004", CATCH)
BY_YEAR = "\n".join(" ".join(map(str, year)) for year in CATCH.T)
CELLS = [(age + 1, 2001 + year, CATCH[age, year]) for age, year in np.ndindex(CATCH.shape)]
LONG = "age,year,catch\n" + "".join("{},{},{}\n".format(*cell) for cell in CELLS)
M_TABLE = wide("", "1 2 3", "2001 2002 2003 2004", np.full((3, 4), 0.2))
BLOCKS = f"# results\n\n# M at age\n{M_TABLE}\n# catch at age\n{PLAIN}\n# Current F\n0.5\n0.6\n"
STACKED = "year,label,fleet,age_1,age_2,age_3\n" + "".join(
    f"{2001 + j},{label},NA,{','.join(map(str, values))}\n"
    for label, table in (("waa", np.ones((4, 3))), ("caa", CATCH.T))
    for j, values in enumerate(table)
)
FORMS = {
    "two-digit years in rows": wide("Year", "71 72 73 74", "Age1 Age2 Age3", CATCH.T),
    "only the corner says year": wide("Year", "11 12 13 14", "1 2 3", CATCH.T),
    "only the numbers say year": wide("", "97 98 99 00", "1 2 3", CATCH.T),
    "the corner names the columns": wide("Year", "1 2 3", "71 72 73 74", CATCH),
    "a heading over the columns": ",Age\n" + wide("", "5 6 7 8", "1 2 3", CATCH.T),
    "eras in rows": wide("年度", "S62 S63 H1 H2", "1歳 2歳 3歳", CATCH.T),
    "the first year of an era": wide("年齢", "1 2 3", "昭和62年 63年 平成元年 2年", CATCH),
    "an era without its name": wide("年度", "29 30 元 2", "1 2 3", CATCH.T),
    "a year of two eras": wide("age", "1 2 3", "H29 H30 H31/R1 R2*", CATCH),
    "+gp": wide("Year", "2001 2002 2003 2004", "1 2 +gp", CATCH.T),
    "Lowestoft": lowestoft(2, 1, BY_YEAR),
    "Lowestoft with comments": lowestoft(2, "1 # by age", BY_YEAR.replace("\n", " # a year\n")),
    "Lowestoft with commas": lowestoft(2, 1, BY_YEAR.replace(" ", ", "), title=""),
    "Lowestoft wrapped": lowestoft(2, 1, BY_YEAR.replace("610 ", "610\n")),
    "long": LONG,
    "long, from FLR": '"",year,unit,data,age\n'
    + "".join(f"{i},{y},unique,{c},{a}\n" for i, (a, y, c) in enumerate(CELLS[::-1])),
    "frasyr's blocks": BLOCKS,
    "stacked quantities": STACKED,
}


@pytest.mark.parametrize("form", FORMS)
def test_forms(run_json, save, form):
    path = save(FORMS[form])
    found = run_json("vpa", path, *VPA, "--no-plus-group")
    assert (found["stock"], found["warnings"], len(found["read"])) == (STOCK, [], 1)
    assert read_at_age(path).values.tolist() == CATCH.tolist()


def test_read_table_takes_long_and_lowestoft_files(save):
    for text in (LONG, FORMS["Lowestoft"]):
        table = read_table(save(text))
        assert (table.rows, table["2002"].tolist()) == (("1", "2", "3"), CATCH[:, 1].tolist())


def test_the_line_says_how_the_table_was_read(run, save):
    path = save("単位: 千尾\n" + FORMS["eras in rows"])
    result = run("vpa", path, *VPA)
    assert result.stderr == (
        f"fishports: read {path}: years in rows and ages in columns; ages 1歳 to 3歳, "
        "years S62 to H2; in thousands\n"
    )
    assert result.stdout.startswith("Stock at the start of the year, in thousands")


REFUSALS = {
    "not clear whether the rows": wide("", "11 12 13 14", "1 2 3", CATCH.T),
    '"H29" and "R1" are not consecutive': PLAIN.replace("2001,2002,2003,2004", "H28,H29,R1,R2"),
    "0.5 apart; half-year": wide("age", "0 0.5 1", "1 2 3 4", CATCH),
    "by month, quarter or season": wide("age", "1 2 3", "2001Q1 2001Q2 2001Q3 2001Q4", CATCH),
    "by year class": wide("Year class", "2001 2002 2003 2004", "1 2 3", CATCH.T),
    '"inf" .* not consecutive': PLAIN.replace("\n3,", "\ninf,"),
    "by length": PLAIN.replace("age", "Length (cm)"),
    '"unaged", holds numbers': wide("Year", "2001 2002 2003 2004", "1 2 unaged", CATCH.T),
    '"2004-07" is more than one year': PLAIN.replace("2004", "2004-07"),
    "say --plus-group$": PLAIN.replace(",300", ",NA"),
    "write 0 only if none was caught": PLAIN.replace("540", ""),
    "0 would mean no fishing": "year,1,2\n2001,5,3\n2002,NA,NA\n2003,4,2\n",
    "no row has age 2 in 2002": LONG.replace("2,2002,540\n", ""),
    "table.csv:fleet=a": "year,age,fleet,catch\n2001,1,a,5\n2001,1,b,4\n",
    'differ in "quarter"': "year,quarter,age,catch\n2001,1,1,5\n2001,2,1,4\n",
    "say --column catch=HEADING": LONG.replace("catch", "weight"),
    "use one unit": "year,age,catch,unit\n2001,1,5,thousands\n2001,2,4,fish\n",
    'blocks "M at age", "landed"': BLOCKS.replace("catch at age", "landed"),
    r"type is 5 \(natural mortality\)": lowestoft(5, 1, BY_YEAR),
    "data form is 2": lowestoft(2, 2, "1 2 3"),
    "data form 4 is not read": lowestoft(2, 4, BY_YEAR),
    "row 10: more values": lowestoft(2, 1, BY_YEAR + "\n1 2 3"),
    "row 7: 2 values": lowestoft(2, 1, BY_YEAR.replace("540 ", "")),
    "row 7: 4 values": lowestoft(2, 1, BY_YEAR.replace("540", "540 1")),
    "9 values": lowestoft(2, 1, BY_YEAR.rpartition("\n")[0]),
    'row 7, year 2002, age 2: "-1" is negative': lowestoft(2, 1, BY_YEAR.replace("540", "-1")),
    "tuning file": "A stock\n101\nSurvey\n2001 2002\n1 1 0 1\n1 2\n1 5 4\n1 6 3\n",
    "index of other files": "A stock\n1\nla.dat\ncn.dat\ncw.dat\n",
}


@pytest.mark.parametrize("message", REFUSALS)
def test_what_is_not_read_is_refused_by_name(refusal, save, message):
    said = refusal("vpa", save(REFUSALS[message]), *VPA)
    assert re.search(message, said), said
    assert ("write 0" in said) == any(word in message for word in ("write 0", "no row has"))


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("Catch (tonnes)\n" + PLAIN, 'says "tonnes", but numbers of fish'),
        (wide("Age", "10 11 12", "1 2 3 4", CATCH), "10 to 12 are read as ages"),
        (PLAIN.replace("\n3,", "\n+gp,") + "TONSLAND,5,6,7,8\n", 'row "TONSLAND"'),
        ("# Weight at age\n" + PLAIN, "is read as catch"),
        (
            PLAIN + "Total,1790,2500,1800,1790\n",
            'the "Total" is 2500, but the cells add up to 2100',
        ),
        (PLAIN + "#4,5,6,7,8\n", "row 5 starts with #"),
        (lowestoft(1, 1, BY_YEAR, "Catch in numbers"), "used all the same"),
    ],
)
def test_a_doubt_warns(run_json, save, text, warning):
    found = run_json("vpa", save(text), *VPA, "--no-plus-group")
    assert found["stock"] == STOCK
    assert [warning in said for said in found["warnings"]] == [True]


@pytest.mark.parametrize(
    ("text", "m"),
    [
        (
            lowestoft(5, 1, "0.4 0.3 0.2\n" * 3 + "1 2 3"),
            [[0.4] * 3 + [1], [0.3] * 3 + [2], [0.2] * 3 + [3]],
        ),
        (lowestoft(5, 2, "0.4 0.3 0.2"), [0.4, 0.3, 0.2]),
        (lowestoft(5, 3, "0.3"), 0.3),
        (lowestoft(5, 5, "0.1\n0.2\n0.3\n0.4"), [[0.1, 0.2, 0.3, 0.4]]),
        ("year,M\nH16,.4\nH15,.3\nH14,.2\nH13,.1\n", [[0.1, 0.2, 0.3, 0.4]]),
        ("age,weight,M\n1,5,.4\n2+,9,.3\n", [0.4, 0.3, 0.3]),
        ("age,1,2,3\nM,.4,.3,.2\n", [0.4, 0.3, 0.2]),
        (BLOCKS, 0.2),
    ],
)
def test_tables_of_m(run_json, save, text, m):
    found = run_json("vpa", save(PLAIN), "--m-table", save(text, "m.dat"), "--terminal-f", 0.5)
    assert found["stock"] == cohort.vpa(CATCH, m, 0.5).stock.tolist()


def test_m_is_never_taken_from_another_quantity_or_advised_to_be_zero(refusal, save):
    for text in ("age,weight\n1,1\n2,2\n3,3\n", lowestoft(4, 3, "1"), "age,M\n1,.2\n2,\n3,.2\n"):
        said = refusal("vpa", save(PLAIN), "--m-table", save(text, "m.dat"), "--terminal-f", 1)
        assert "m.dat" in said.splitlines()[-1]
        assert "write 0" not in said


def test_parts_of_a_file_and_columns_by_name(run_json, refusal, save):
    path = save(BLOCKS.replace("catch at age", "landed fish"))
    assert run_json("vpa", f"{path}:landed", *VPA)["stock"] == STOCK
    path = save(
        "sex,age,year,x,y\n" + "".join(f"{s},{a},{y},1,{c}\n" for a, y, c in CELLS for s in "FM")
    )
    assert run_json("vpa", f"{path}:sex=f", *VPA, "--column", "catch=y")["stock"] == STOCK
    assert "no table has that heading" in refusal("vpa", save(LONG), *VPA, "--column", "catch=z")


CHANGING = "age,2001,2002,2003,2004\n1,90,80,85,70\n2,60,65,50,55\n3,45,30,35,50\n4,,20,18,\n"


def test_our_own_csv_reads_back(run, run_json, save, tmp_path):
    first = run_json("vpa", save(CHANGING), *PLUS, "--mean-f", "2-4", "--csv", tmp_path / "out.csv")
    assert run_json("vpa", tmp_path / "out.csv", *PLUS)["stock"] == first["stock"]
    assert [stock is None for stock in first["stock"][3]] == [True, False, False, True]
    assert "age 3 is read as the plus group" in first["warnings"][0]
    assert first["mean_f"][0] == pytest.approx((first["f"][1][0] + 2 * first["f"][2][0]) / 3)


def test_pooled_ages_chosen_years_mean_f_and_biomass(run_json, save):
    weights = save("age,weight\n1,1\n2,2\n3,5\n", "w.csv")
    options = "--plus-age", 2, "--years", "2002:2004", "--mean-f", "1:2", "--weights", weights
    found = run_json("vpa", save(PLAIN), *VPA, "--oldest-ratio", 1, *options)
    catch = CATCH[:, 1:]
    old = catch[1] + catch[2]
    expected = cohort.vpa([catch[0], old], 0.2, 0.5, oldest_ratio=1, plus_group=True)
    assert (found["ages"], found["stock"]) == (["1", "2+"], expected.stock.tolist())
    assert found["mean_f"] == pytest.approx(expected.f.mean(axis=0))
    weight = (2 * catch[1] + 5 * catch[2]) / old
    assert found["biomass"] == pytest.approx(expected.stock[0] + weight * expected.stock[1])


def test_fish_that_vanish_are_named_with_their_year(run_json, save):
    text = "age,2001,2002,2003,2004\n1,900,950,800,850\n2,500,450,480,400\n3+,350,0,8,9\n"
    found = run_json("vpa", save(text), *PLUS)
    stock, f = np.array(found["stock"]), np.array(found["f"])
    lost = (stock * np.exp(-f - 0.2))[1:, 1].sum() - stock[2, 2]
    assert lost > 100
    assert found["lost"] == pytest.approx([0, lost, 0, 0])
    assert any(f"{lost:.0f} fish vanish from 2002 to 2003" in said for said in found["warnings"])


def test_what_is_not_determined_is_a_gap(run, save, monkeypatch):
    from matplotlib.figure import Figure

    figure = Figure()
    monkeypatch.setattr("fishports.cli.figure.render", lambda draw, _: draw(figure) or b"")
    path = save("age,2001,2002,2003\n1,90,80,0\n2,60,65,0\n")
    result = run(
        "vpa", path, *VPA, "--mean-f", "1-2", "--csv", "-", "--plot", path.with_name("f.png")
    )
    assert "1,2003,0.0,,0.0" in result.stdout
    assert figure.axes[1].images[0].get_array().mask.tolist() == [[False, False, True]] * 2
    assert np.isnan(figure.axes[2].lines[0].get_ydata()).tolist() == [False, False, True]


@pytest.mark.parametrize("piped", [False, True])
def test_an_input_on_stdin_is_not_overwritten(save, piped):
    path = save(PLAIN)
    command = [sys.executable, "-c", "from fishports.cli.main import main; main()", "vpa", "-"]
    with path.open("rb") as file:
        given = {"input": file.read()} if piped else {"stdin": file}
        done = subprocess.run(
            [*command, *map(str, VPA), "--csv", path], capture_output=True, **given
        )
    assert (done.returncode, path.read_text()) == (2, PLAIN)
    assert b"this is an input" in done.stderr
