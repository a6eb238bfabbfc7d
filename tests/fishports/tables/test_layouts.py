"""One table, saved in generated layouts, gives the clean result or a refusal, never another."""

import json

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from fishports import cohort


def era(year, names):
    name, base = next((n, b) for n, b in zip(names, (2018, 1988, 1925), strict=True) if year > b)
    return f"{name}{year - base}"


YEARS = [
    str,
    "{}年度".format,
    "X{}".format,
    lambda year: f"{year % 100:02}",
    lambda year: f"{year}/{(year + 1) % 100:02}",
    lambda year: era(year, "RHS"),
    lambda year: era(year, ["令和", "平成", "昭和"]).replace("和1", "和元", year == 2019) + "年",
]
AGES = ["{}", "Age {}", "age_{}", "{}歳", "A{}"]


@st.composite
def layouts(draw):
    """The catch as ages by years, and the bytes of a file that holds it."""
    pick = lambda *options: draw(st.sampled_from(options))  # noqa: E731
    first_age, first_year = draw(st.integers(0, 3)), pick(1962, 1986, 1997, 2001, 2009, 2016)
    shape = draw(st.integers(2, 5)), draw(st.integers(2, 6))
    random = np.random.default_rng(draw(st.integers(0, 99)))
    catch = random.integers(1, 9000, shape) / pick(1, 4, 1000)
    years = [pick(*YEARS)] * shape[1]
    years = [style(first_year + j) for j, style in enumerate(years)]
    style = pick(*AGES)
    ages = [style.format(first_age + i) for i in range(shape[0])]
    ages[-1] += pick("", "+")
    age, year, value = pick(
        ("age", "year", "catch"), ("Age", "Year", "N"), ("年齢", "年度", "漁獲尾数")
    )
    separator = pick(",", "\t", ";")
    # Comma-separated files and Japanese ones have a decimal point.
    is_japanese = not "".join([age, *ages, *years]).isascii()
    mark = "." if separator == "," or is_japanese else pick(".", ",")
    cells = np.char.replace(np.char.mod("%.10g", catch), ".", mark).tolist()
    down, across = (
        draw(st.permutations(range(size))) if pick(0, 0, 1) else range(size) for size in shape
    )

    form = pick("ages in rows", "years in rows", "long")
    if form == "long":
        rows = [
            [age, year, value],
            *([ages[i], years[j], cells[i][j]] for i in down for j in across),
        ]
        columns = draw(st.permutations(range(3)))
        rows = [[row[k] for k in columns] for row in rows]
    else:
        rows = [
            ["", *(years[j] for j in across)],
            *([ages[i], *(cells[i][j] for j in across)] for i in down),
        ]
        if form == "years in rows":
            rows = [list(row) for row in zip(*rows, strict=True)]
        rows[0][0] = pick(year, f"{year}/{age}") if form == "years in rows" else pick(age, year, "")
        if rows[0][0] and pick(0, 0, 1):
            rows = [[*row[1:], row[0]] for row in rows]
    if pick(0, 0, 1):
        rows = [[name, *row] for name, row in zip(["stock", *["cod"] * 99], rows, strict=False)]
    lines = pick([], ["Catch at age"], ["# exported", ""]) + [separator.join(row) for row in rows]
    return catch, pick("\n", "\r\n").join(lines).encode(
        pick("utf-8", "utf-8-sig", "utf-16", "cp932")
    )


def test_a_layout_gives_the_clean_result_or_a_refusal(run, tmp_path):
    path, statuses = tmp_path / "catch.csv", []

    @settings(max_examples=150)
    @given(layouts())
    def check(layout):
        catch, data = layout
        path.write_bytes(data)
        result = run("vpa", path, "--m", 0.2, "--terminal-f", 0.5, "--json")
        statuses.append(result.exit_code)
        if result.exit_code == 0:
            assert json.loads(result.stdout)["stock"] == cohort.vpa(catch, 0.2, 0.5).stock.tolist()
        else:
            assert (result.exit_code, result.stdout) == (2, "")

    check()
    assert statuses.count(0) > 0.8 * len(statuses)
