"""The commands that make LPA's two tables: `raise-catch` and the two `transition-` methods."""

from collections import defaultdict
from typing import Annotated, Any

import numpy as np
import typer

from fishports import length
from fishports._checks import Floats
from fishports.cli import axes, length_plots, length_tables
from fishports.cli.frame import Reader, TableFile, command, numbers
from fishports.cli.report import Report, matrix_sheet
from fishports.errors import FishportsError
from fishports.tables import Table, parse_label

Classes = Annotated[
    str,
    typer.Option(
        metavar="LIST", help="Lower limits, as 100,105,110 or FIRST:LAST:WIDTH. The last is open."
    ),
]
TopMidpoint = Annotated[
    float | None,
    typer.Option(help="The length that stands for the top class. [default: as if not open]"),
]
_OLDEST = 500


def register(app: typer.Typer) -> None:
    example = (
        "fishports raise-catch samples.csv --landings landings.csv "
        "--length-weight 9.209e-8,3.059 --csv catch.csv"
    )
    command(app, "raise-catch", example=example)(raise_catch)
    example = "fishports transition-histories rings.csv --classes 100:140:5 --csv p.csv"
    command(app, "transition-histories", example=example)(from_histories)
    example = (
        "fishports transition-growth growth.csv --classes 100:140:5 --csv p.csv\n"
        "fishports transition-growth --line=-7.598,0.903 --sd 5.46,0.0753 --classes 100:140:5"
    )
    command(app, "transition-growth", example=example)(from_growth)


def raise_catch(
    read: Reader,
    file: TableFile,
    landings: Annotated[str, typer.Option(metavar="TABLE", help="Columns: year, landings.")],
    length_weight: Annotated[
        str, typer.Option(metavar="A,B", help="Weight = A × length^B, in the landings' unit.")
    ],
    top_midpoint: TopMidpoint = None,
    fill_empty: Annotated[
        bool, typer.Option("--fill-empty", help="Interpolate empty cells by equation (57).")
    ] = False,
) -> Report:
    """Catch at length from length samples and landed weight.

    TABLE holds the numbers measured, with years in columns and classes in rows, labelled as
    100-105 or by their lower limits.
    """
    samples = length_tables.ascending(axes.by_year(read.table(file)))
    aliases = {"year": ["年", "年度"], "landings": ["weight", "catch", "total", "漁獲量"]}
    landed = read.columns(landings, ["year", "landings"], aliases=aliases, labels=["year"])
    a, b = _pair("--length-weight", length_weight)
    limits = length_tables.lower_limits(samples)
    weights = length.class_weights(limits, a=a, b=b, top_midpoint=top_midpoint)
    classes, years = samples.rows, samples.columns
    amounts = [_landings(landed, year) for year in years]
    with length_tables.named(classes, years):
        raised = length.raise_catch(samples.values, weights, amounts, fill_empty=fill_empty)
    notes = [f"Interpolated: {classes[i]} in {years[j]}" for i, j in np.argwhere(raised.filled)]
    if (raised.factors[raised.factors > 0] < 1).any():
        notes.append("The samples outweigh the landings: are A and the landings in one unit?")
    return Report(
        {"classes": classes, "years": years, "weights": weights, **vars(raised)},
        [
            matrix_sheet("Catch in numbers", "class", classes, years, raised.catch),
            matrix_sheet("Raising factor", "year", ["factor"], years, [raised.factors]),
        ],
        lambda figure: length_plots.table(figure, "Catch", classes, years, raised.catch),
        notes=notes,
    )


def from_histories(read: Reader, file: TableFile, classes: Classes) -> Report:
    """LPA's matrix P from growth histories (method 1).

    TABLE has the columns animal (such as 12 or A12), age (from 1) and length: one row for each
    ring read.
    """
    aliases = {"animal": ["id", "fish", "individual", "個体", "個体番号"], "age": ["年齢"]}
    table = read.columns(
        file,
        ["animal", "age", "length"],
        aliases={**aliases, "length": length_tables.LENGTH},
        labels=["animal"],
    )
    animals: dict[str, dict[int, float]] = defaultdict(dict)
    for name, line, (age, size) in zip(table.rows, table.lines, table.values[:, 1:], strict=True):
        place = f"{table.source}: row {line}"
        if not age.is_integer() or not 1 <= age <= _OLDEST:
            raise FishportsError(f"{place}: the age must be whole, 1 to {_OLDEST}, but is {age:g}")
        if animals[name].setdefault(int(age), size) != size:
            raise FishportsError(f"{place}: animal {name} has a second length at age {age:g}")
    histories = [[at.get(age + 1, np.nan) for age in range(max(at))] for at in animals.values()]
    limits, names = length_tables.class_option(classes)
    p = length.transition_from_histories(histories, limits)
    return _transition(p, names, {"animals": len(animals)}, [f"From {len(animals)} animals."])


def from_growth(
    read: Reader,
    classes: Classes,
    file: Annotated[str | None, typer.Argument(metavar="[TABLE]", help="CSV, TSV or xlsx.")] = None,
    line: Annotated[
        str | None, typer.Option(metavar="A,B", help="Last year's mean length = A + B × length.")
    ] = None,
    sd: Annotated[
        str | None, typer.Option(metavar="A[,B]", help="Its s.d. = A + B × that mean.")
    ] = None,
    top_midpoint: TopMidpoint = None,
) -> Report:
    """LPA's matrix P from mean lengths at age (method 2).

    TABLE has the columns age, mean and sd, to which the two lines are fitted. --line and --sd
    take the place of either.
    """
    lines: dict[str, float] = {}
    if file is not None:
        columns = read.columns(file, list(length_tables.AT_AGE), aliases=length_tables.AT_AGE)
        table = axes.by_row(columns, "age")
        lines |= vars(length.growth_lines(table["mean"], table["sd"]))
    elif line is None or sd is None:
        raise FishportsError("give a TABLE of mean lengths at age, or both --line and --sd")
    if line is not None:
        lines["intercept"], lines["slope"] = _pair("--line", line)
    if sd is not None:
        lines["sd_intercept"], lines["sd_slope"] = _pair("--sd", sd if "," in sd else f"{sd},0")
    growth = length.GrowthLines(**lines)
    limits, names = length_tables.class_option(classes)
    with length_tables.named(names):
        p = length.transition_from_growth(growth, limits, top_midpoint=top_midpoint)
    notes = [
        f"Last year's mean length = {growth.intercept:.5g} + {growth.slope:.5g} × length",
        f"Its s.d. = {growth.sd_intercept:.5g} + {growth.sd_slope:.5g} × that mean",
    ]
    return _transition(p, names, lines, notes)


def _transition(p: Floats, names: list[str], more: dict[str, Any], notes: list[str]) -> Report:
    title = "P: rows are the class in year j + 1, columns the class in year j"
    return Report(
        {"classes": names, "transition": p, **more},
        [matrix_sheet(title, "class", names, names, p, 3)],
        lambda figure: length_plots.table(
            figure, "Probability", names, names, p, "Class a year before"
        ),
        notes=notes,
    )


def _pair(option: str, text: str) -> tuple[float, float]:
    if len(values := numbers(option, text)) != 2:
        raise FishportsError(f"{option} takes two numbers, as A,B, but is {text!r}")
    return values[0], values[1]


def _landings(table: Table, year: str) -> float:
    label = parse_label(year)
    found = table["landings"][table["year"] == (label.low if label else np.nan)]
    if len(found) != 1:
        raise FishportsError(f"{table.source} needs one row for {year}, but has {len(found)}")
    return float(found[0])
