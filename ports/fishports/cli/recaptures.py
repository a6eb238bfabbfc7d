"""The table of `fishports tag-mortality`: when each recapture fell, counted from release."""

import re
from dataclasses import dataclass
from datetime import date

import numpy as np

from asprinted.textio.numbers import is_number
from fishports import _checks
from fishports._checks import Floats
from fishports.cli.reading import Reader
from fishports.errors import FishportsError
from fishports.labels import dates
from fishports.labels.headings import BRACKETED, YEAR, Holds, column, key
from fishports.labels.parsing import parse_label, plain, quoted
from fishports.labels.units import unit_of
from fishports.tables.records import Records, header_index, read_records

_ELAPSED = column(
    "day",
    ", ".join(
        f"{before} {unit} {after}"
        for unit in ("time", "hours", "days", "weeks", "months", "years")
        for before in ("", "time", "elapsed")
        for after in ("", "at liberty", "at large", "after release", "since release", "elapsed")
    ),
    Holds.TEXT,
).also("経過日数, 放流後日数, 日数, 日, 時間, 経過時間, 経過週数, 経過月数, 経過年数, 月数")
_DATE = column(
    "date", "recapture date, date of recapture, 日付, 年月日, 月日, 再捕日, 再捕年月日", Holds.TEXT
)
_RELEASE = column("release date", "date of release, date released, 放流日, 放流年月日", Holds.TEXT)
_MONTH = column(
    "month", "months, mon, mo, mth, mm, recapture month, month of recapture, 月, 再捕月", Holds.TEXT
)
_BARE_PERIOD = column("day", "month, week, 月, 週", Holds.TEXT)
_RECAPTURES = column(
    "recaptures",
    "recapture, recaptured, recoveries, recovered, count, counts, 再捕尾数, 再捕数, 再捕",
    Holds.FISH,
)
_OF_CALENDAR = re.compile(r"julian|calendar|of (?:the )?(?:year|month)|doy|通日")
_NOTED_UNIT = re.compile(r"(?:\bin|\bunits?:?|単位:?) ?(hours|weeks|months|years|[ヶか]?月|週)")


@dataclass(frozen=True)
class Recaptures:
    """Row i's `counts` fell after time `first[i]` and up to `last[i]`, which are in `unit`s."""

    table: Records
    first: Floats
    last: Floats
    counts: Floats
    unit: str


def read_recaptures(
    read: Reader, path: str, release_date: str | None, until: float | None
) -> Recaptures:
    source = read.source(path)
    clocks = [_ELAPSED, _DATE, _BARE_PERIOD]
    found = [c for c in clocks if header_index(source, [c, _RECAPTURES]) is not None]
    found += [c for c in clocks if header_index(source, [c]) is not None]
    clock = found[0] if found else _ELAPSED
    table = read_records(source, [clock, _RECAPTURES])
    calendar = [c for c in (_DATE, _MONTH, YEAR, _RELEASE) if c is not clock]
    table = table.having(
        {c: i for i, heading in table.unused().items() for c in calendar if c.matches(heading)}
    )
    written = _written_dates(table, release_date is not None)
    if written is None:
        if release_date is not None:
            raise FishportsError(
                f"{table.name}: --release-date needs dates, but the table has none"
            )
        if clock is _BARE_PERIOD:
            _check_counts_from_release(table)
        table = read_records(source, [clock.holding(Holds.LABELS), _RECAPTURES])
        read.accept(table)
        unit = _time_unit(table)
        first, last = _spans(table, unit, until)
        read.say(table.name, f"{unit}s since release")
    else:
        read.accept(table)
        released = _release(table, release_date)
        first = last = _days_at_liberty(table, written, released)
        unit = "day"
        read.say(table.name, f"dates, as days since {released}")
    counts = table.numbers("recaptures", advice="write 0 if none was recaptured")
    return Recaptures(table, first, last, counts * (table.unit("recaptures").scale or 1), unit)


def _written_dates(table: Records, asked: bool) -> list[str] | None:
    """Each row's date, unless the table counts the time from release."""
    if "day" not in table or (asked and "date" in table):
        return list(table.texts("date"))
    texts = table.texts("day")
    if all(map(dates.looks_like_date, texts)):
        return list(texts)
    if "day" in table.source.headings or key(table.heading("day")) not in ("day", "日"):
        return None
    days = [label.low if (label := parse_label(text)) else 0 for text in texts]
    if "date" in table:
        parts = [list(map(int, re.findall(r"\d+", text))) for text in table.texts("date")]
        is_of_month = all(day in part for day, part in zip(days, parts, strict=True))
        return list(table.texts("date")) if is_of_month else None
    if "month" not in table or max(days) > 31:
        return None
    years = table.texts("year") if "year" in table else [""] * len(table)
    return list(map(dates.joined, years, table.texts("month"), texts))


def _release(table: Records, option: str | None) -> date:
    if option is not None:
        return dates.read_dates([option], None, lambda _: "--release-date")[0]
    if "release date" not in table:
        name = "date" if "date" in table else "day"
        text = table.texts(name)[0]
        raise FishportsError(
            f"{table.place(0, name)}: {quoted(text)} is not a number of days since release, but a "
            "date; give the release date, as in --release-date 2020-05-01"
            + f". If it does count from release, say --column day={table.heading(name)}"
            * (name == "day" and is_number(text))
        )
    texts = table.texts("release date")
    released = set(dates.read_dates(texts, None, lambda row: table.place(row, "release date")))
    if len(released) > 1:
        raise FishportsError(
            f"{table.name}: has {len(released)} release dates, but the method follows one release; "
            f'pick it, as in "{table.name}:{table.heading("release date")}={texts[0]}"'
        )
    return released.pop()


def _days_at_liberty(table: Records, written: list[str], released: date) -> Floats:
    def place(row: int) -> str:
        return f"{table.name}: row {table.lines[row]}"

    days = np.array([(day - released).days for day in dates.read_dates(written, released, place)])
    for row in np.flatnonzero(days < 0)[:1]:
        raise FishportsError(
            f"{place(row)}: {quoted(written[row])} is before the release on {released}; if it is "
            "in a later year, write the year"
        )
    return days.astype(np.float64)


def _check_counts_from_release(table: Records) -> None:
    """A column "month" may hold months of the calendar."""
    heading, labels = table.heading("day"), list(map(parse_label, table.texts("day")))
    first = labels[0]
    if "year" in table or first is None or first.low > 1 or first.unit:
        raise FishportsError(
            f"{table.name}: column {quoted(heading)} looks like the calendar's; give dates, or "
            f'head it "{unit_of(heading).time}s since release"'
        )
    _checks.warn(f"{table.name}: column {quoted(heading)} is read as the time since release")


def _time_unit(table: Records) -> str:
    """The unit in the heading or in the cells, or else days."""
    heading = table.heading("day")
    if _OF_CALENDAR.search(plain(heading)):
        raise FishportsError(
            f"{table.name}: column {quoted(heading)} counts days of the calendar, but days since "
            "release are needed; subtract the day of release"
        )
    labels = [label for label in map(parse_label, set(table.texts("day"))) if label]
    units = {unit_of(f"({label.unit})").time for label in labels} | {unit_of(heading).time}
    units.discard("")
    for note in table.body.notes if not units else ():
        units |= {unit_of(f"({text})").time for text in _NOTED_UNIT.findall(plain(note))} - {""}
    if len(units) > 1:
        raise FishportsError(
            f"{table.name}: the time is in {' and '.join(sorted(units))}s; use one"
        )
    if not units and BRACKETED.search(heading):
        raise FishportsError(
            f"{table.name}: the unit in {quoted(heading)} is not known; use hours, days, weeks, "
            "months or years"
        )
    return units.pop() if units else "day"


def _spans(table: Records, unit: str, until: float | None) -> tuple[Floats, Floats]:
    first, texts = table.numbers("day"), table.texts("day")
    last = first.copy()
    for row, text in enumerate(texts):
        label = parse_label(text)
        if is_number(text) or label is None:
            continue
        place = f"{table.place(row, 'day')}: {quoted(text)}"
        backward = label.high is not None and label.high < label.low
        other_unit = label.unit == "月" or (label.unit and not unit_of(f"({label.unit})").time)
        if other_unit or backward or "/" in text or np.isinf(label.low):
            raise FishportsError(f"{place} is not a number of {unit}s")
        if label.plus and (until is None or label.low < until):
            raise FishportsError(f"{place} has no last {unit}; give --until {label.low:g} or less")
        last[row] = np.inf if label.plus else label.high or label.low
    if (first < last)[~np.isinf(last)].any():
        reached = 0.0
        for row in np.lexsort((last, first)).tolist():
            if not 0 <= first[row] - reached <= 1:  # 1-20 may be followed by 20-40 or by 21-40.
                raise FishportsError(
                    f"{table.place(row, 'day')}: {quoted(texts[row])} does not follow on from "
                    f"{unit} {reached:g}; periods must join, so list an empty one with 0"
                )
            first[row], reached = reached, last[row]
    return first, last
