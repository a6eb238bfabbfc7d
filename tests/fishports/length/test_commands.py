import shlex
import shutil

import numpy as np
import pytest
from numpy.testing import assert_allclose

from fishports import length

OPTIONS = shlex.split("--m 0.102 --full-class 4 --terminal-f 1.109 --top-selectivity 0.904")
AGES = "age,2001,2002,2003,2004\n1,50,61,40,52\n2,80,71,90,66\n3,60,52,47,63\n4,25,31,26,24\n"
FILES = {
    "samples.csv": "length,2001,2002\n100-110,10,0\n110+,5,4\n",
    "landings.csv": "year,landings\n2002,80\n2001,200\n",
    "rings.csv": "animal,age,length\nA1,2,112\nA1,1,101\nA2,1,90\nA2,2,113\n",
    "key.csv": "length,measured,1,2\n10,40,3,1\n20,60,1,4\n",
    "stock.csv": AGES,
}


@pytest.fixture
def folder(tmp_path, monkeypatch, case):
    """The current folder, with a small table of each kind."""
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    for name, source in {"catch": "6_catch", "p": "8", "growth": "5"}.items():
        shutil.copy(case / f"table{source}.csv", f"{name}.csv")
    return tmp_path


def test_lpa_json_has_every_digit(run_json, folder, abalone, table):
    found = run_json("lpa", "catch.csv", "--transition", "p.csv", *OPTIONS)
    fit = length.lpa(**abalone, terminal_f=1.109, top_selectivity=0.904)
    for name in ("stock", "f", "selectivity", "ss"):
        assert_allclose(found[name], getattr(fit, name), rtol=1e-12)
    assert_allclose(found["stock"], table(10), rtol=0.011)
    assert found["warnings"] == []


def test_a_free_fit_warns_with_the_users_labels(run, folder):
    result = run("lpa", "catch.csv", "--transition", "p.csv", *OPTIONS[:4])
    assert result.exit_code == 0
    assert "do not determine the fit" in result.stderr
    assert "class 140+ of year 1993" in result.stderr


def reverse(text):
    header, *rows = [line.split(",") for line in text.splitlines()]
    return "".join(",".join([row[0], *row[:0:-1]]) + "\n" for row in [header, *rows[::-1]])


def transpose(text):
    columns = zip(*(line.split(",") for line in text.splitlines()), strict=True)
    return "".join(",".join(column) + "\n" for column in columns)


def unlabel(text, *, header):
    return "".join(line.partition(",")[2] + "\n" for line in text.splitlines()[not header :])


def relabel(text, labels):
    rows = [line.split(",")[1:] for line in text.splitlines()[1:]]
    lines = [["class", *labels]] + [[label, *row] for label, row in zip(labels, rows, strict=True)]
    return "".join(",".join(map(str, line)) + "\n" for line in lines)


@pytest.mark.parametrize(
    ("name", "change", "warned"),
    [
        ("catch.csv", reverse, False),
        ("catch.csv", transpose, True),
        ("p.csv", reverse, False),
        ("p.csv", lambda text: unlabel(text, header=False), True),
        ("p.csv", lambda text: unlabel(reverse(text), header=True), True),
        ("p.csv", lambda text: relabel(text, range(1, 10)), False),
        ("p.csv", lambda text: relabel(text, np.arange(102.5, 145, 5)), False),
        ("p.csv", lambda text: relabel(text, range(50, 95, 5)), True),
    ],
)
def test_classes_and_years_are_matched_by_label(run_json, folder, name, change, warned):
    command = "lpa", "catch.csv", "--transition", "p.csv", *OPTIONS
    clean = run_json(*command)
    (folder / name).write_text(change((folder / name).read_text()))
    found = run_json(*command)
    assert_allclose(found["stock"], clean["stock"], rtol=1e-12)
    assert bool(found["warnings"]) == warned


def test_generated_tables_feed_lpa(run, run_json, folder):
    for part, name in (("catch", "c.csv"), ("transition", "t.csv")):
        run("lpa-generate", "--series", "A", "--set", "years=7", "--table", part, "--csv", name)
    options = ["--m", "0.62", "--full-class", "6", "--terminal-f", "0.3", "--top-selectivity", "1"]
    found = run_json("lpa", "c.csv", "--transition", "t.csv", *options)
    true = run_json("lpa-generate", "--series", "A", "--set", "years=7")
    assert_allclose(found["stock"], true["stock"], rtol=0.005)


def test_the_study_is_the_librarys(run_json, serial):
    found = run_json("lpa-simulate", "--datasets", 3, "--seed", 7, "--methods", "lpa", "--jobs", 2)
    study = length.simulate(
        length.series("table3"), datasets=3, seed=7, methods=["lpa"], executor=serial
    )
    assert found["series"]["table3"]["summary"]["lpa"] == vars(study.summary("lpa"))


def test_small_commands_read_their_tables(run_json, folder):
    raised = run_json(
        "raise-catch", "samples.csv", "--landings", "landings.csv", "--length-weight", "1,1"
    )
    assert_allclose(np.array([105, 115]) @ raised["catch"], [200, 80])
    p = run_json("transition-histories", "rings.csv", "--classes", "100,110")
    assert p["transition"] == [[0, 0], [0.5, 0]]
    assert_allclose(run_json("age-length-key", "key.csv")["numbers"], [42, 58])
    spread = run_json(
        "ages-to-lengths", "stock.csv", "--growth", "growth.csv", "--classes", "0,41.2"
    )
    assert_allclose(np.sum(spread["stock"], axis=0), [215, 215, 203, 205], rtol=1e-4)


@pytest.mark.parametrize(
    ("labels", "option", "edges"),
    [
        ("10-14 15-19 20-24", [], [10, 15, 20, 25]),
        ("10 15 20+", [], [10, 15, 20, None]),
        ("10 15 20", ["--lengths", "middle"], [7.5, 12.5, 17.5, 22.5]),
        ("10 15 inf", [], [None, 10, 15, None]),
    ],
)
def test_the_edges_of_a_length_frequency(run_json, save, labels, option, edges):
    rows = "".join(f"{label},{n}\n" for label, n in zip(labels.split(), [3, 9, 4], strict=True))
    assert (
        run_json("mixture", save("length,count\n" + rows), "--means", 15, *option)["edges"] == edges
    )


def test_the_public_data_run_as_they_are(run_json, shared, fish):
    hake = run_json("jones", shared / "fish/lca_hake.csv", "--l-inf", 130, "--k", 0.1, "--m", 0.28)
    assert_allclose(hake["f"], fish("lca_hake")[3], atol=0.005)
    snapper = run_json("age-length-key", shared / "fish/alk_snapper.csv")
    assert_allclose(snapper["proportions"], fish("alk_snapper_expected")[1], atol=5e-5)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("lpa catch.csv --transition catch.csv --m 1 --full-class 4", "9 rows and 8 columns"),
        (
            "lpa catch.csv --transition p.csv --m 1 --full-class 4 --top-selectivity x",
            "tied or free",
        ),
        ("transition-growth --classes 100:140:5", "both --line and --sd"),
        ("transition-growth growth.csv --classes 100:141:5", "FIRST:LAST:WIDTH"),
        ("raise-catch catch.csv --landings landings.csv --length-weight 1,3", 'no year "1986"'),
        ("separable-vpa samples.csv --m 1 --full-age 1 --terminal-f 1", "is by length"),
        ("age-length-key stock.csv", "headed by a word"),
        ("lpa-simulate --set colour=1", "'colour' is not one of years"),
        ("lpa-simulate --class 11", "--class must be at most 10"),
    ],
)
def test_a_bad_call_is_named(run, folder, command, message):
    result = run(*command.split())
    assert result.exit_code == 2
    assert message in result.stderr


def test_a_missing_length_class_is_named(run, save):
    path = save("length,catch\n10-20,5\n30-40,3\n40+,1\n")
    result = run("jones", path, "--l-inf", 90, "--k", 0.2, "--m", 0.2)
    assert "class 10-20 is followed by 30-40" in result.stderr


def test_a_gap_among_bare_lengths_is_pointed_out(run, save):
    result = run("mixture", save("length,count\n10,2\n12,9\n14,5\n18,1\n"), "--means", 13)
    assert "the step after 14 is read as one class 4 wide" in result.stderr
