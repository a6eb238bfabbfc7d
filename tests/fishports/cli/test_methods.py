"""Each subcommand, from a user's file to its result."""

import numpy as np
import pytest

from fishports import biwa_matrix, cohort

SHARES = ".058,.343,.536,.063"
CATCH = "age,2001,2002,2003\n0,1200,1100,900\n1,800,700,650\n2,300,320,280\n"
VALUES = [[1200, 1100, 900], [800, 700, 650], [300, 320, 280]]
VPA = ["--m", 0.2, "--terminal-f", 0.5]
AGES = "age,death,fecundity,stock\n0,.9,0,1000\n1,.2,1,90\n2,1,3,50\n"
AGED = "year,returns,age2,age3,age4,age5\n" + "".join(f"{y},100,1,3,5,1\n" for y in range(6))


def rows(header, *columns):
    return header + "\n" + "".join(",".join(map(str, r)) + "\n" for r in zip(*columns, strict=True))


@pytest.fixture
def recaptures(save, recoveries):
    return save(rows("Day,Recaptures", *recoveries[:, ::-1]) + "Total,71\n")


def test_tag_mortality(run, run_json, recaptures, file_regression):
    words = ["tag-mortality", recaptures, "--released", 1340, "--until", 80, "--bin", 20]
    found = run_json(*words)
    assert found["theta"] == pytest.approx(80.96147156, abs=5e-9)
    assert found["f"] == pytest.approx(0.00082231, abs=5e-9)
    assert run_json(*words, "--bracket", "10,100")["theta"] == pytest.approx(80.96147, abs=9e-5)
    assert run_json(*words[:4], "--until", 78)["theta"] == pytest.approx(82.26722007)
    assert run_json(*words[:4], "--ends", "20,40,60,80") == found
    file_regression.check(run(*words).stdout)


def test_recaptures_that_are_already_pooled(run_json, save):
    path = save("day,recaptures\n20,20\n40,15\n60,11\n80,10\n100,0\n")
    assert "say --pooled" in run_json("tag-mortality", path)["warnings"][0]
    found = run_json("tag-mortality", path, "--pooled", "--until", 80)
    assert (found["theta"], found["f"]) == (pytest.approx(80.96147156), None)


@pytest.mark.parametrize(
    "days",
    [
        "1-20 21-40 41-60 61-80 81+",
        "0-20 20-40 40-60 60-80 80-400",
        "0日 21日 60日 80日 81日",
    ],
)
def test_days_may_be_labels_or_periods(run_json, save, days):
    path = save(rows("day,recaptures", days.split(), [20, 15, 11, 10, 15]))
    for flags in (["--bin", 20], [])[: 1 + ("-" in days)]:
        found = run_json("tag-mortality", path, "--until", 80, *flags)
        assert (found["theta"], found["censored"]) == (pytest.approx(80.96147156), 15)


def test_a_bin_that_does_not_divide_the_time_leaves_a_short_last_period(run_json, recaptures):
    found = run_json("tag-mortality", recaptures, "--until", 78, "--bin", 20)
    assert found["ends"] == [20, 40, 60, 78]
    assert found["theta"] == pytest.approx(89.2348241804)  # The root of (5), by brentq.


def test_a_missing_first_return_is_named(run_json, save):
    path = save("year,returns,released\n1,,9\n2,5,9\n3,5,9\n4,5,9\n5,5,9\n")
    found = run_json("salmon-return", path, "--shares", SHARES)
    assert 'row 2, column 2 ("returns"): the value is missing' in found["warnings"][0]


def test_salmon_return(run_json, save, otsuchi):
    path = save(rows("year,returns", range(1981, 1964, -1), otsuchi[0, ::-1]))
    found = run_json("salmon-return", path, "--shares", SHARES)
    assert found["class_returns"] == pytest.approx(otsuchi[1], abs=0.6)
    assert found["year_class"] == list(range(1961, 1978))
    assert "below zero" in found["warnings"][0]
    found = run_json("salmon-return", path, "--shares", ".39,.61")
    assert found["class_returns"] == pytest.approx(otsuchi[2], abs=0.5)


def test_releases_belong_to_the_year_of_their_row(run_json, save):
    def rates(text, *flags):
        path = save("year,returns,released\n" + text)
        found = run_json("salmon-return", path, "--shares", "0,0,1,0", *flags)
        return found["return_rate"], found["warnings"]

    assert rates("1,,100\n2,,200\n3,,400\n4,,800\n5,8,\n6,8,\n7,8,\n") == ([0.08, 0.04, 0.02], [])
    full = "5,8,100\n6,8,200\n7,8,400\n8,8,800\n9,8,50\n"
    assert rates(full, "--released-by-class") == ([0.08, 0.04, 0.02, 0.01, 0.16], [])
    found, (warning,) = rates(full)
    assert found == [None] * 4 + [0.08]
    assert "year class 1, 2, 3, 4" in warning


def test_salmon_ages(run_json, save):
    found = run_json("salmon-ages", save(AGED))
    assert found["class_returns"] == pytest.approx([60, 90, 100, 100, 100, 90])
    assert found["share_age4"] == [None, None, 0.5, 0.5, 0.5, None]


@pytest.mark.parametrize("method", ["exact", "pope", "nagai", "substitution"])
def test_vpa_at_full_precision(run_json, save, method):
    found = run_json("vpa", save(CATCH), *VPA, "--method", method)
    assert found["stock"] == cohort.vpa(VALUES, 0.2, 0.5, method=method).stock.tolist()
    assert found["f"][-1] == [row[-1] for row in found["f"]] == [0.5] * 3


@pytest.mark.parametrize(
    "text",
    [
        "age,2003,2001,2002\n2,280,300,320\n0,900,1200,1100\n1,650,800,700\n",
        "year,0,1,2\n2001,1200,800,300\n2002,1100,700,320\n2003,900,650,280\n",
        CATCH.replace("2001,2002,2003", "98,99,00"),
        CATCH.replace("2001,2002,2003", "H30,R1,R2"),
        CATCH.replace("2001,2002,2003", "2001/02,2002/03,2003/04"),
        CATCH.replace("\n0,", "\n0+,").replace("\n1,", "\n1+,").replace("\n2,", "\n2+,"),
    ],
)
def test_vpa_puts_ages_and_years_in_order(run_json, save, text):
    assert run_json("vpa", save(text), *VPA)["stock"] == cohort.vpa(VALUES, 0.2, 0.5).stock.tolist()


@pytest.mark.filterwarnings("ignore:with its F given")
@pytest.mark.parametrize("flag", [None, "--no-plus-group", "--plus-group"])
def test_a_plus_label_warns_and_only_the_option_changes_the_result(run_json, save, flag):
    found = run_json("vpa", save(CATCH.replace("\n2,", "\n2+,")), *VPA, *filter(None, [flag]))
    expected = cohort.vpa(VALUES, 0.2, 0.5, plus_group=flag == "--plus-group")
    assert found["stock"] == expected.stock.tolist()
    assert any("--plus-group" in warning for warning in found["warnings"]) == (flag is None)


def test_a_cohort_that_ends_in_zero_is_named(run_json, save):
    found = run_json("vpa", save(CATCH.replace("280", "0")), *VPA)
    assert "only zero catches follow age 1 in 2002" in found["warnings"][-1]


def test_m_by_age_from_a_list_or_a_table(run_json, save):
    expected = cohort.vpa(VALUES, [0.5, 0.3, 0.2], [0.1, 0.4, 0.6]).stock.tolist()
    by_age = save("age,M\n1,.3\n0,.5\n2,.2\n3,.1\n", "m.csv")
    by_year = save(
        rows("age,2000,2001,2002,2003", range(3), [9] * 3, *[[0.5, 0.3, 0.2]] * 3), "y.csv"
    )
    for m in (["--m", ".5,.3,.2"], ["--m-table", by_age], ["--m-table", by_year]):
        assert run_json("vpa", save(CATCH), "--terminal-f", ".1,.4,.6", *m)["stock"] == expected


def test_the_frasyr_result(run_json, shared):
    def table(name):
        path = shared / "fish" / f"vpa_pma_expected_{name}.csv"
        return np.loadtxt(path, delimiter=",", skiprows=1, usecols=range(1, 31))

    found = run_json(
        *("vpa", shared / "fish" / "vpa_pma_catch.csv", "--m", 0.5, "--method", "pope"),
        *(
            "--terminal-f",
            ",".join(map(str, table("F")[:, -1])),
            "--plus-group",
            "--oldest-ratio",
            1,
        ),
    )
    np.testing.assert_allclose(found["stock"], table("N"), rtol=1e-9)


def test_cohort(run_json, save):
    found = run_json("cohort", save("age,catch\n2,300\n1,500\n"), *VPA)
    assert found["stock"] == cohort.backward([500, 300], 0.2, terminal_f=0.5).stock.tolist()
    found = run_json("cohort", save("catch,m,duration\n50,.2,.5\n30,.1,2\n"), "--initial", 200)
    expected = cohort.forward([50, 30], [0.2, 0.1], initial=200, durations=[0.5, 2])
    assert (found["f"], found["minimum_stock"]) == (expected.f.tolist(), expected.minimum_stock)


def test_catch_equation_says_which_methods_break_down(run_json):
    found = run_json("catch-equation", "--catch", 8755.61, "--stock", 10000, "--m", 0.3)
    assert (found["exact"]["f"], found["substitution"]) == (pytest.approx(3, abs=1e-4), None)
    assert len(found["warnings"]) == 3


def test_catch_errors_and_survivor_cv(run_json):
    found = run_json("catch-errors", "--f", "2,3", "--m", 0.3)
    assert found["substitution_1"] == [pytest.approx(-0.698, abs=5e-4), None]
    found = run_json("survivor-cv", "--released", 100, "--z", np.log(2), "--days", "1,2")
    assert found["cv"] == [pytest.approx([0.1, 0.03**0.5])]


def test_biwa_matrix(run_json, save):
    found = run_json("biwa-matrix", save(AGES))
    assert [found["b"], found["growth_rate"]] == pytest.approx([1 / (0.1 * 0.2 + 0.08 * 3), 1])
    catches = save("age,2021,2020\n0,0,0\n1,20,10\n2,0,0\n", "catches.csv")
    found = run_json("biwa-matrix", save(AGES), "--b", 5, "--catches", catches)
    model = biwa_matrix.biwa_model([0.9, 0.2, 1], [0, 1, 3], 5)
    expected = model.project([1000, 90, 50], catch=[[0, 0], [10, 20], [0, 0]])
    assert found["stock"] == expected.stock.tolist()
    assert run_json("biwa-matrix", save(AGES), "--model", "basic")["stock"][0] == [1000] * 11


@pytest.mark.parametrize(
    ("words", "text", "message"),
    [
        (["vpa", *VPA], CATCH.replace("2003", "2005"), '"2002" and "2005" are not consecutive'),
        (["vpa", *VPA], CATCH.replace("2003", "2OO3"), '"2OO3" does not say which year'),
        (["vpa", *VPA], CATCH.replace("\n1,", "\n1+,"), "only the last age"),
        (["vpa", "--m", "0,2", "--terminal-f", 1], CATCH, "--m must be one value or one for each"),
        (["vpa", "--m", "nan", "--terminal-f", 1], CATCH, "--m: 'nan' is not a number"),
        (["vpa", "--terminal-f", 1], CATCH, "--m or --m-table"),
        (["salmon-return", "--shares", SHARES], "year,returns\n1,5\n2,5\n4,5\n", '"4" (row 4)'),
        (["salmon-return", "--shares", SHARES], "year,returns\n1,\n2,5\n3,5\n4,1\n", "missing"),
        (["salmon-return", "--shares", ".5,.3,.2"], AGED, "but has 3"),
        (["tag-mortality"], "day,recaptures\n1,1\n5,9\n", "condition 6"),
        (["tag-mortality", "--bin", 0], "day,recaptures\n1,9\n5,1\n", "--bin must be greater"),
        (["tag-mortality"], "day,recaptures\n1,9\n1O,1\n", 'column 1 ("day"): "1O" is not'),
        (["tag-mortality"], "day,recaptures\n4/15,9\n4/20,1\n", '"4/15" is not a number of days'),
        (["tag-mortality"], "day,recaptures\n1,9\n5+,1\n", '"5+" has no last day'),
        (["tag-mortality"], "day,recaptures\n1-5,9\n8-9,1\n", "does not follow on from day 5"),
        (["tag-mortality", "--bin", 3], "day,recaptures\n1-5,9\n6-9,1\n", "split at day 3"),
        (["cohort", "--m", 0.2], "catch\n5\n", "give one of"),
        (["biwa-matrix"], AGES.replace(".9", "90"), 'row 2, column "death": 90 is over 1'),
        (["biwa-matrix"], AGES.replace("\n0,", "\n3,"), "must start at 0"),
    ],
)
def test_faults_are_named(run, save, words, text, message):
    result = run(*words, save(text))
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
