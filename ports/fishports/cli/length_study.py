"""`fishports lpa-simulate` and `fishports lpa-generate`."""

from dataclasses import astuple, fields, replace
from enum import StrEnum
from typing import Annotated, Any

import numpy as np
import typer

from fishports import _checks, length
from fishports.cli import length_plots
from fishports.cli.command import command, numbers
from fishports.cli.length_classes import class_names
from fishports.cli.report import Report, Sheet, matrix_sheet
from fishports.errors import FishportsError
from fishports.length.study import process_pool

Series = Annotated[
    str,
    typer.Option(metavar="NAME", help="The paper's settings: A, B, table3, or a code like AG10."),
]
Seed = Annotated[int, typer.Option(help="One seed always gives one result.")]
Changes = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="NAME=VALUE", help="Change a setting, as in cv_m=0.1 or years=20."
    ),
]
_TITLES = {"alk": "ALK + VPA", "lfa": "LFA + VPA", "lpa": "LPA"}
_STATISTICS = ["mean", "s.d.", "min.", "10%", "25%", "50%", "75%", "90%", "max."]


class Part(StrEnum):
    catch = "catch"
    transition = "transition"
    stock = "stock"
    fishing = "fishing"


def register(app: typer.Typer) -> None:
    example = (
        "fishports lpa-simulate --series table3 --datasets 50 --seed 0 --plot errors.png\n"
        "fishports lpa-simulate --series AG01,AG02,AG05,AG10,AG20 --methods lpa"
    )
    command(app, "lpa-simulate", example=example)(simulate)
    example = (
        "fishports lpa-generate --series B --seed 1 --csv simulated.csv\n"
        "fishports lpa-generate --series B --seed 1 --table transition --csv simulated_p.csv"
    )
    command(app, "lpa-generate", example=example)(generate)


def simulate(
    series: Series = "table3",
    datasets: Annotated[int, typer.Option(help="Data sets for each series.")] = 50,
    seed: Seed = 0,
    methods: Annotated[
        str, typer.Option(metavar="LIST", help="alk and lfa are each followed by Pope's VPA.")
    ] = "alk,lfa,lpa",
    changes: Changes = None,
    length_class: Annotated[
        int, typer.Option("--class", help="The class to report, counted from 1.")
    ] = 6,
    year: Annotated[int, typer.Option(help="The year to report, counted from 1.")] = 5,
    full_class: Annotated[int, typer.Option(help="LPA's class of selectivity 1.")] = 6,
    free: Annotated[
        bool, typer.Option("--free", help="LPA estimates its terminal values, as in the paper.")
    ] = False,
    jobs: Annotated[int | None, typer.Option(help="Processes. [default: one a core]")] = None,
) -> Report:
    """Matsuishi's simulation study of accuracy.

    Reports (estimate - truth) / truth in one class and year, as the paper's Table 4 does. Several
    series may be given, with commas. --csv and --json hold every class, year and data set.
    """
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    scenarios = {name.strip(): _scenario(name, changes) for name in series.split(",")}
    for scenario in scenarios.values():
        _checks.whole("--class", length_class, at_least=1, at_most=scenario.classes)
        _checks.whole("--year", year, at_least=1, at_most=scenario.years)
    workers = None if jobs is None else _checks.whole("--jobs", jobs, at_least=1, at_most=1024)
    console = Console(stderr=True)
    # No refreshing thread, because the pool forks.
    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=console,
        auto_refresh=False,
        transient=console.is_terminal,
    )
    with bar, process_pool(workers) as pool:
        task = bar.add_task("Data sets", total=datasets * len(scenarios))
        studies = {
            name: length.simulate(
                scenario,
                datasets=datasets,
                seed=seed,
                methods=[method.strip().lower() for method in methods.split(",")],
                full_class=full_class,
                free=free,
                executor=pool,
                progress=lambda: bar.update(task, advance=1, refresh=True),
            )
            for name, scenario in scenarios.items()
        }
    return _report(studies, length_class, year)


def generate(
    series: Series = "B",
    seed: Seed = 0,
    changes: Changes = None,
    table: Annotated[Part, typer.Option(help="The table for --csv and --plot.")] = Part.catch,
) -> Report:
    """A simulated catch at length, with its P and true stock."""
    scenario = _scenario(series, changes)
    data = length.generate(scenario, seed=seed)
    classes, years = class_names(data.limits), [str(j + 1) for j in range(scenario.years)]
    titles = ["Catch", "Transition matrix P", "True stock", "True fishing mortality"]
    values = {part.value: getattr(data, part) for part in Part}
    columns = {part: classes if part is Part.transition else years for part in Part}
    sheets = {
        part: matrix_sheet(title, "class", classes, columns[part], values[part])
        for part, title in zip(Part, titles, strict=True)
    }
    across = "Class a year before" if table is Part.transition else "Year"
    return Report(
        {"scenario": scenario, "seed": seed, "classes": classes, "years": years, **values},
        list(sheets.values()),
        lambda figure: length_plots.table(
            figure, sheets[table].title, classes, columns[table], values[table], across
        ),
        sheets[table],
    )


def _scenario(name: str, changes: list[str] | None) -> length.Scenario:
    known = [field.name for field in fields(length.Scenario)]
    settings: dict[str, Any] = {}
    for change in changes or []:
        key, _, text = change.partition("=")
        if (key := key.strip().replace("-", "_")) not in known:
            raise FishportsError(f"--set: {key!r} is not one of {', '.join(known)}")
        values = numbers(f"--set {key}", text)
        settings[key] = values[0] if len(values) == 1 else tuple(values)
    return replace(length.series(name), **settings)


def _report(studies: dict[str, length.Study], length_class: int, year: int) -> Report:
    errors, summaries, notes, data = {}, {}, [], {}
    for name, study in studies.items():
        own = {m: study.summary(m, length_class=length_class, year=year) for m in study.errors}
        data[name] = {"summary": own, **vars(study)}
        for method, summary in own.items():
            label = f"{name} {_TITLES[method]}" if len(studies) > 1 else _TITLES[method]
            errors[label], summaries[label] = study.errors[method], astuple(summary)[1:]
            if count := study.warned[method]:
                notes.append(f"{label}: {count} of {len(errors[label])} fits came with a warning.")
    title = f"Relative error of the stock in class {length_class}, year {year}"
    table = list(zip(*summaries.values(), strict=True))
    rows = [
        [name, method, *place, error]
        for name, study in studies.items()
        for method, sets in study.errors.items()
        for place, error in zip(
            (np.argwhere(~np.isnan(sets)) + 1).tolist(), sets[~np.isnan(sets)].tolist(), strict=True
        )
    ]
    return Report(
        {"class": length_class, "year": year, "series": data},
        [matrix_sheet(title, "", _STATISTICS, summaries, table, 4)],
        lambda figure: length_plots.study(figure, errors, length_class, year),
        Sheet("", ["series", "method", "dataset", "class", "year", "relative_error"], rows),
        notes,
    )
