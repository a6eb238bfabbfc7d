"""What a heading says decides the unit, and no column of fish is dropped."""

import numpy as np
import pytest

from fishports import length, salmon_return, tag_mortality
from fishports.labels.units import unit_of


@pytest.mark.parametrize(
    ("heading", "scale"),
    [
        *[(text, 1e3) for text in ("n (千尾)", "n_thousands", "n ('000)", "n (×1,000)", "n (10³)")],
        *[(text, 1e6) for text in ("n（百万尾）", "n (100万尾)", "n in millions", "n [1e6]")],
        ("n (億尾)", 1e8),
        ("n (fish)", 1),
        *[(text, None) for text in ("千葉", "n (1000 released)", "n 2000", "n (10^-3)")],
    ],
)
def test_scales(heading, scale):
    assert unit_of(heading).scale == scale


RETURNS = "2001,8,\n2002,8,\n2003,8,\n2004,8,\n2005,,160\n2006,,160\n2007,,160\n"


@pytest.mark.parametrize(
    "header",
    [
        "年度,放流数(百万尾),来遊数(千尾)",
        "year,released (thousands),returns",
        "年度,放流数,来遊数\n,(百万尾),(千尾)",
        "単位: 千尾\n年度,放流数(百万尾),来遊数",
        "Releases in millions; returns in thousands\nyear,released,returns",
    ],
)
def test_units_count_towards_the_return_rate(run_json, save, header):
    found = run_json("salmon-return", save(f"{header}\n{RETURNS}"), "--shares", ".4,.6")
    assert (found["return_rate"], found["warnings"]) == (pytest.approx([0.02] * 3), [])


def test_a_return_rate_above_one_warns_with_its_class(run_json, save):
    found = run_json(
        "salmon-return", save("year,released,returns\n" + RETURNS), "--shares", ".4,.6"
    )
    assert "is 20 in class 2001" in found["warnings"][0]


def aged(ages, cells, late):
    rows = [f"{year},100,{late if year == 2016 else cells}\n" for year in range(2010, 2020)]
    return f"year,returns,{ages}\n" + "".join(rows)


def test_every_age_goes_to_its_own_class(run_json, refusal, save):
    found = run_json("salmon-ages", save(aged("6歳,2歳,3歳,4歳,5歳", "0,1,3,5,1", "5,1,1,2,1")))
    by_class = dict(zip(found["year_class"], found["class_returns"], strict=True))
    assert [by_class[year] for year in range(2009, 2014)] == pytest.approx([100, 150, 100, 70, 80])
    assert '"unknown"' in refusal("salmon-ages", save(aged("3,4,unknown", "3,5,0", "3,5,2")))
    assert "add up to 0.8" in refusal("salmon-ages", save(aged("3,4", ".4,.6", ".3,.5")))


def test_equation_13_removes_a_negative_class(run_json, run, save):
    path = save("year,returns\n2001,500\n2002,300\n2003,1000\n")
    words = "salmon-return", path, "--shares", ".4,.6"
    assert run_json(*words)["class_returns"][1] < 0
    # By (11), C3 = θ/0.6, C2 = (300 − 0.4·C3)/0.6 and C1 = (500 − 0.4·C2)/0.6.
    assert "--last-return from 0 to 450." in run(*words).stdout
    assert run_json(*words, "--last-return", 270)["class_returns"] == pytest.approx([700, 200, 450])
    found = run_json(*words, "--last-return", "auto")
    assert (found["class_returns"], found["warnings"]) == (pytest.approx([500 / 0.6, 0, 750]), [])


def test_equation_13_names_other_shares_where_no_last_return_helps(refusal, save, otsuchi):
    path = save("year,returns\n" + "".join(f"{y},{r}\n" for y, r in enumerate(otsuchi[0])))
    said = refusal("salmon-return", path, "--shares", ".39,.61", "--last-return", "auto")
    assert "--shares 0.19,0.81" in said
    assert salmon_return.last_return_line(otsuchi[0], [0.2, 0.8]).feasible is None


@pytest.mark.parametrize(
    "text",
    [
        "year,month,day,recaptures\n2019,12,22,20\n2020,1,14,9\n2020,2,20,3\n",
        "date,recaptures\n2019-12-22,20\n14 Jan 2020,9\n2020/2/20,3\n",
        "date,recaptures\n22/12/2019,20\n14/01/2020,9\n20/02/2020,3\n",
        "再捕日,再捕尾数\n令和元年12月22日,20\nR2.1.14,9\n2020年2月20日,3\n",
    ],
)
def test_dates_need_the_release_date(run_json, refusal, save, text):
    words = "tag-mortality", save(text), "--bin", 10
    assert "--release-date" in refusal(*words)
    periods = tag_mortality.pool([2, 25, 62], [20, 9, 3], width=10)
    expected = tag_mortality.estimate(periods.ends, periods.counts)
    assert run_json(*words, "--release-date", "2019-12-20")["z"] == expected.z


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,recaptures\n3/5/2020,20\n2/6/2020,9\n", "order of day and month"),
        ("月,日,再捕尾数\n5,3,20\n1,2,9\n", "before the release"),
        ("day,recaptures\n3,20\n12,9\n", "needs dates"),
    ],
)
def test_dates_in_doubt(refusal, save, text, message):
    assert message in refusal("tag-mortality", save(text), "--release-date", "2020-05-01")


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("Time (months)", "month"), ("経過週数", "week"), ("Years at large", "year")],
)
def test_the_unit_of_time(run, save, heading, unit):
    said = run("tag-mortality", save(f"{heading},recaptures\n1,30\n2,12\n3,7\n")).stdout
    assert f"Z (per {unit})" in said
    assert "day" not in said


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("day,recaptures (cumulative)", '"cumulative"'),
        ("Day (of year),recaptures", "days of the calendar"),
        ("month,recaptures", "looks like the calendar's"),
        ("Time (tides),recaptures", "is not known"),
    ],
)
def test_other_times_and_counts_are_refused(refusal, save, header, message):
    assert message in refusal("tag-mortality", save(f"{header}\n4,30\n5,12\n6,7\n"))


def test_a_like_column_that_is_not_used_warns(run_json, save):
    found = run_json("tag-mortality", save("day,recaptures,recaptures_net\n1,9,4\n2,3,1\n3,1,0\n"))
    assert '"recaptures_net" is not used' in found["warnings"][0]


def test_one_late_recapture_leaves_the_residuals_readable(run, save, monkeypatch):
    from matplotlib.figure import Figure

    figure = Figure()
    monkeypatch.setattr("fishports.cli.figure.render", lambda draw, _: draw(figure) or b"")
    path = save("day,recaptures\n1,900\n2,300\n3,90\n200,1\n")
    assert run("tag-mortality", path, "--plot", path.with_name("fit.png")).exit_code == 0
    assert 5 < figure.axes[1].get_ylim()[1] < 40


@pytest.mark.parametrize(
    ("heading", "lengths", "warned"),
    [
        ("midLengths", "14 18 22", False),
        ("体長(中央値)", "14 18 22", False),
        ("Length (upper limit)", "16 20 24", False),
        ("length", "12 16 20", False),
        ("midpoint", "12-16 16-20 20+", False),
        ("length", "14 18 22", True),
    ],
)
def test_what_a_bare_length_marks(run_json, save, heading, lengths, warned):
    rows = "".join(f"{x},{n}\n" for x, n in zip(lengths.split(), [70, 90, 20], strict=True))
    found = run_json(
        "jones", save(f"{heading},catch\n{rows}"), "--l-inf", 40, "--k", 0.3, "--m", 0.4
    )
    limits = [14, 18, 22] if warned else [12, 16, 20]
    assert found["f"] == length.jones([70, 90, 20], limits, l_inf=40, k=0.3, m=0.4).f.tolist()
    assert ["may be midpoints" in said for said in found["warnings"]] == [True] * warned


def test_the_units_of_other_commands(run_json, save):
    text = "age,death (%),fecundity,stock (thousands),catch (fish)\n"
    text += "0,90,0,10,0\n1,20,1,2,500\n2,100,3,1,0\n"
    found = run_json("biwa-matrix", save(text), "--years", 1)
    assert [row[1] for row in found["stock"][1:]] == pytest.approx([1, 1.1])
    text = "catch,duration (months),M (per year)\n5,6,.24\n3,6,.24\n"
    assert run_json("cohort", save(text), "--terminal-f", 0.1)["m"] == pytest.approx([0.02] * 2)
    landings = save("year,landings (thousand kg)\n2018,4\n2019,8\n", "landings.csv")
    samples = save("midLengths,H30,R1\n15,1,1\n25,1,1\n")
    found = run_json("raise-catch", samples, "--landings", landings, "--length-weight", "1,1")
    assert np.allclose(found["catch"], [[100, 200]] * 2)


V = "--m 0.2 --terminal-f 0.5 --plus-group --oldest-ratio 1"
KNOWN = [
    ("two_digit_years_in_rows.csv", f"vpa {V}", lambda r: round(r["stock"][0][-1]), 2725),
    ("era_years_in_rows.csv", f"vpa {V}", lambda r: round(r["stock"][0][-1]), 2725),
    (
        "reiwa_gannen_middle.csv",
        "vpa --m 0.2 --terminal-f 0.5",
        lambda r: np.round(r["total_stock"]).tolist(),
        [6205, 5756, 5431, 5340],
    ),
    (
        "plus_group_zero.csv",
        f"vpa {V}",
        lambda r: "791 fish vanish from 2002" in r["warnings"][1],
        True,
    ),
    (
        "plus_group_changes.csv",
        f"vpa {V}",
        lambda r: (r["stock"][4][3:], r["lost"]),
        ([None] * 2, [0] * 5),
    ),
    ("lowestoft_cn.dat", f"vpa {V}", lambda r: r["catch"][0], [1200, 1100, 900]),
    ("long_table.csv", f"vpa {V}", lambda r: r["catch"][0], [1200, 1100, 900]),
    (
        "salmon_age6.csv",
        "salmon-ages",
        lambda r: np.round(r["class_returns"][3:7]).tolist(),
        [4500, 1000, 1000, 1000],
    ),
    (
        "salmon_units.csv",
        "salmon-return --shares .4,.6",
        lambda r: round(r["return_rate"][0], 9),
        0.03,
    ),
    (
        "calendar_day.csv",
        "tag-mortality --bin 10 --release-date 2020-05-01",
        lambda r: round(r["z"], 4),
        0.0368,
    ),
    ("time_in_months.csv", "tag-mortality", lambda r: r["time_unit"], "month"),
    (
        "jones_midpoints.csv",
        "jones --l-inf 75 --k .3 --m .4",
        lambda r: np.round(r["f"][:5], 3).tolist(),
        [0.083, 0.657, 0.81, 0.659, 0.502],
    ),
]


@pytest.mark.parametrize(("name", "command", "part", "right"), KNOWN, ids=[k[0] for k in KNOWN])
def test_the_reference_tables(run_json, shared, name, command, part, right):
    assert part(run_json(*command.split(), shared / "faults" / "tables" / name)) == right
