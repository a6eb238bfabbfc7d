"""`fishports cohort`."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fishports import cohort
from fishports._checks import Floats
from fishports.cli.command import TableFile, command
from fishports.cli.plots import BARS, label_ticks
from fishports.cli.reading import Reader, in_unit
from fishports.cli.report import Report, column_sheet
from fishports.errors import FishportsError
from fishports.labels import order
from fishports.labels.headings import AGE, CATCH, YEAR, Holds, M, column
from fishports.labels.parsing import parse_all, quoted
from fishports.labels.units import DAYS
from fishports.tables.records import Records

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_AGE_IN_ANY_UNIT = column("period", ", ".join(["age", "月齢", *AGE.aliases]), Holds.LABELS)
_DURATION = column("duration", "durations, 期間長")


class Method(StrEnum):
    exact = "exact"
    pope = "pope"
    nagai = "nagai"
    substitution = "substitution"


MethodOption = Annotated[Method, typer.Option(help="How the catch equation is solved.")]


def register(app: typer.Typer) -> None:
    command(app, "cohort", example="fishports cohort cohort.csv --m 0.2 --terminal-f 0.5")(single)


def single(
    read: Reader,
    file: TableFile,
    m: Annotated[
        float | None, typer.Option(help="Natural mortality, unless TABLE has a column m.")
    ] = None,
    terminal_f: Annotated[float | None, typer.Option(help="Work back from the last F.")] = None,
    survivors: Annotated[
        float | None, typer.Option(help="Work back from the fish left at the end.")
    ] = None,
    initial: Annotated[float | None, typer.Option(help="Work forward from this stock.")] = None,
    method: MethodOption = Method.exact,
) -> Report:
    """One cohort, and its minimum stock (Ishioka and Kishida).

    TABLE has a row a period, with the column catch and optionally m and duration; rates are per
    unit of duration. A column age or year puts the rows in order. --survivors and --initial are
    in the unit of the catch.
    """
    if [terminal_f, survivors, initial].count(None) != 2:
        raise FishportsError("give one of --terminal-f, --survivors and --initial")
    table = read.records(file, [CATCH], [_AGE_IN_ANY_UNIT, YEAR, M, _DURATION])
    if (m is None) != ("m" in table):
        raise FishportsError("give natural mortality with either --m or a column m")
    clock = next((name for name in ("period", "year") if name in table), None)
    labels = tuple(str(period + 1) for period in range(len(table)))
    if clock:
        table = table.take(_in_time_order(table, clock))
        labels = table.texts(clock)
    time = _time_unit(table, clock)
    catch = table.numbers("catch", advice="write 0 only if none was caught")
    natural = _natural_mortality(table, time) if m is None else m
    unit = in_unit(table.unit("catch"))
    read.say(table.name, unit, f"rates per {time or 'period'}")
    options: dict[str, Any] = {"method": method.value, "durations": 1.0}
    if "duration" in table:
        options["durations"] = table.numbers("duration")
    if initial is not None:
        result = cohort.forward(catch, natural, initial=initial, **options)
    else:
        result = cohort.backward(
            catch, natural, terminal_f=terminal_f, survivors=survivors, **options
        )

    def plot(figure: "Figure") -> None:
        fish, rates = figure.subplots(1, 2)
        fish.plot(result.stock, "o-", label="Stock at the start")
        fish.bar(range(len(catch)), catch, color=BARS, label="Catch")
        fish.set(xlabel="Period", ylabel=f"Fish {unit}")
        fish.legend()
        rates.plot(result.f, "o-")
        rates.set(
            xlabel="Period", ylabel="Fishing mortality F", ylim=(0, 1.1 * result.f.max() or 1)
        )
        for panel in (fish, rates):
            label_ticks(panel.xaxis, labels)

    columns = {"period": labels, "catch": catch, "stock": result.stock, "f": result.f}
    notes = [f"Survivors: {result.survivors:.6g}", f"Minimum stock: {result.minimum_stock:.6g}"]
    if time not in ("", "year"):
        notes.append(f"F and M are per {time}.")
    return Report(
        {**options, "m": natural, "periods": labels, **vars(result), "time_unit": time or None},
        [column_sheet(f"The cohort {unit}".strip(), columns | {"factor": result.factor})],
        plot,
        notes=notes,
    )


def _in_time_order(table: Records, clock: str) -> list[int]:
    """Without durations the periods must be consecutive. With them, they need only an order."""
    kind, texts = "age" if clock == "period" else clock, table.texts(clock)
    labels = parse_all(texts)
    if "duration" not in table or labels is None:
        if labels and table.unit(clock).time not in ("", "year"):
            texts = tuple(f"{label.low:g}" for label in labels)
        return order.consecutive(table.name, kind, texts, table.lines)
    numbers = order.label_numbers(kind, labels)
    if len(set(numbers)) < len(numbers) and numbers != sorted(numbers):
        raise FishportsError(
            f"{table.name}: the {kind}s repeat and are not in order; list the earliest period first"
        )
    return sorted(range(len(numbers)), key=numbers.__getitem__)


def _time_unit(table: Records, clock: str | None) -> str:
    if "duration" in table:
        return table.unit("duration").time
    return (table.unit(clock).time or "year") if clock else ""


def _natural_mortality(table: Records, time: str) -> Floats:
    """The column m, per unit of the table's time."""
    unit = table.unit("m")
    if unit.percent:
        raise FishportsError(
            f"{table.name}: column {quoted(table.heading('m'))} is in per cent, but M is an "
            "instantaneous rate"
        )
    if unit.time and time:
        return table.numbers("m") * (DAYS[time] / DAYS[unit.time])
    return table.numbers("m")
