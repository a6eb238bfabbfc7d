"""The commands that make LPA's two tables: `raise-catch` and the two `transition-` methods."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
import typer

from fishports import _checks, length
from fishports._checks import Floats
from fishports.cli import length_plots
from fishports.cli.command import TableFile, command, numbers
from fishports.cli.length_classes import Marks, class_edges, class_option, lower_limits
from fishports.cli.length_samples import Binning, counts_by_year, read_growth
from fishports.cli.reading import Reader, in_unit
from fishports.cli.report import Report, matrix_sheet
from fishports.cli.wording import named
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import AGE, COUNT, LENGTH, YEAR, Axis, Holds, column
from fishports.labels.units import Mark, unit_of
from fishports.tables.long_form import is_long
from fishports.tables.numbers import is_missing
from fishports.tables.records import header_index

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
_LANDINGS = column("landings", "landed, weight, catch, total, yield, 漁獲量, 水揚量, 水揚げ量")
_MEASURED = COUNT.also("measured, value, catch, 測定尾数")
_ANIMAL = column("animal", "id, fish, fish id, individual, 個体, 個体番号", Holds.TEXT)


def register(app: typer.Typer) -> None:
    example = (
        "fishports raise-catch samples.csv --landings landings.csv "
        "--length-weight 9.209e-8,3.059 --csv raised.csv"
    )
    command(app, "raise-catch", example=example)(raise_catch)
    example = "fishports transition-histories rings.csv --classes 100:140:5 --csv p.csv"
    command(app, "transition-histories", example=example)(from_histories)
    example = (
        "fishports transition-growth abalone_growth.csv --classes 100:140:5 --csv p.csv\n"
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
    lengths: Marks = None,
    binning: Binning = None,
) -> Report:
    """Catch at length from length samples and landed weight.

    TABLE holds the numbers measured by class and year, with classes labelled as 100-105 or by
    bare lengths. Or it has one row for each fish, with the columns year and length.
    """
    counts, limits, classes, years = _samples(read, file, lengths, binning)
    landed = read.records(landings, [YEAR, _LANDINGS])
    rows = order.find(landed.name, Axis.YEAR, years, landed.texts("year"))
    amounts, unit = landed.take(rows).numbers("landings"), landed.unit("landings")
    amounts *= unit.scale or 1
    read.say(landed.name, in_unit(unit), f"--length-weight gives {unit.weight}" * bool(unit.weight))
    a, b = _pair("--length-weight", length_weight)
    weights = length.class_weights(limits, a=a, b=b, top_midpoint=top_midpoint)
    with named(classes, years):
        raised = length.raise_catch(counts, weights, amounts, fill_empty=fill_empty)
    notes = [f"Interpolated: {classes[i]} in {years[j]}" for i, j in np.argwhere(raised.filled)]
    for j in np.flatnonzero((raised.factors > 0) & (raised.factors < 1))[:1]:
        _checks.warn(
            f"the sample of {years[j]} outweighs its landings: are A and the landings in one unit?"
        )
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
    table = read.records(file, [_ANIMAL, AGE, LENGTH.holding(Holds.NUMBERS)])
    animals: dict[str, dict[int, float]] = defaultdict(dict)
    for row in np.flatnonzero([is_missing(name) for name in table.texts("animal")])[:1].tolist():
        raise FishportsError(table.gap(row, "animal"))
    rings = table.texts("animal"), table.lines, table.numbers("age"), table.numbers("length")
    for name, line, age, size in zip(*rings, strict=True):
        place = f"{table.name}: row {line}"
        if not age.is_integer() or not 1 <= age <= _OLDEST:
            raise FishportsError(f"{place}: the age must be whole, 1 to {_OLDEST}, but is {age:g}")
        if animals[name].setdefault(int(age), size) != size:
            raise FishportsError(f"{place}: animal {name} has a second length at age {age:g}")
    histories = [[at.get(age + 1, np.nan) for age in range(max(at))] for at in animals.values()]
    limits, names = class_option(classes)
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

    TABLE has the columns age, mean and sd, to which the two lines are fitted. Or it has one row
    for each fish, with its age and length. --line and --sd take the place of either line.
    """
    lines: dict[str, float] = {}
    if file is not None:
        at_age = read_growth(read, file)
        rows = at_age.successive()
        lines |= vars(length.growth_lines(at_age.means[rows], at_age.sds[rows]))
    elif line is None or sd is None:
        raise FishportsError("give a TABLE of mean lengths at age, or both --line and --sd")
    if line is not None:
        lines["intercept"], lines["slope"] = _pair("--line", line)
    if sd is not None:
        lines["sd_intercept"], lines["sd_slope"] = _pair("--sd", sd if "," in sd else f"{sd},0")
    growth = length.GrowthLines(**lines)
    limits, names = class_option(classes)
    with named(names):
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


def _samples(
    read: Reader, file: str, mark: Mark | None, binning: str | None
) -> tuple[Floats, Floats, Sequence[str], Sequence[str]]:
    """The numbers measured by class and year, the lower limits, the classes and the years."""
    source = read.source(file)
    has_counts = header_index(source, [YEAR, LENGTH, _MEASURED]) is not None
    if is_long(source, YEAR, LENGTH) and (binning is not None or not has_counts):
        found, years = counts_by_year(read, file, binning)
        return found.counts, found.edges[:-1], found.names, years
    if binning is not None:
        raise FishportsError("--classes needs a table with the columns year and length")
    table = read.by_year(file, Axis.LENGTH, _MEASURED)
    table.refuse_gaps("write 0 only if none was measured")
    edges = class_edges(read, table.source, table.rows, mark or unit_of(table.corner).mark)
    return table.values, lower_limits(edges), table.rows, table.columns
