"""Which way round a table is, and the order of its ages and years. Gaps and repeats are refused."""

import re
from collections.abc import Sequence
from itertools import pairwise

from fishports import _checks
from fishports.errors import FishportsError
from fishports.labels.headings import Axis, axes_named, axis_named
from fishports.labels.parsing import Label, parse_all, parse_label, plain, quoted
from fishports.labels.units import unit_of
from fishports.labels.years import are_calendar_years, year_numbers

_OLDEST_FIRST_AGE = 25  # Labels that start higher are not ages.
_SIGNS = {
    Axis.COHORT: re.compile(r"年級|^(?:yc|cohort) ?\d"),
    Axis.SEASON: re.compile(
        r"\d ?[-_.]?[qh][1-4]$|^q[1-4]\b|\d ?(?:mo|months?|[ヶかカ]?月)|[上下前後]期"
    ),
    Axis.AGE: re.compile(r"^(?:age|a[ _.]?\d)|[歳才齢]|年魚|\d\+? ?(?:years?|yrs?|wr)\b"),
    Axis.LENGTH: re.compile(r"\d ?[cm]m\b|^len"),
    Axis.YEAR: re.compile(r"^(?:years?|yr|fy|y)[ _.]?\d|年度|元年|\d\d年$|^'\d\d$|^\d\d/\d\d$"),
}
_AGE_WORDS = re.compile(r"(?:age|a|x)?(?:[歳才齢年]魚?|years?|yrs?|y|wr|group|gp)?")


def axis_of(texts: Sequence[str]) -> Axis | None:
    """What the labels themselves say that they are."""
    if are_calendar_years(texts) and not _SIGNS[Axis.COHORT].search(plain(texts[0])):
        return Axis.YEAR
    for axis, sign in _SIGNS.items():
        if 2 * sum(bool(sign.search(plain(text))) for text in texts) > len(texts):
            return axis
    return None


def years_in_rows(
    source: str, kind: Axis, corner: str, rows: Sequence[str], columns: Sequence[str]
) -> bool:
    """Whether a table of `kind` by year has its years in rows.

    The labels' own words count first, then the heading in the corner. That heading ranks second
    because some programs, frasyr among them, use it to name the columns.
    """
    down, across, named = axis_of(rows), axis_of(columns), axis_named(corner)
    if named is Axis.SEASON and (down is Axis.YEAR or _start(rows) > _OLDEST_FIRST_AGE):
        named = Axis.YEAR  # A fishing season.
    refuse_other_axes(source, kind, corner * (named is not Axis.YEAR), {down, across, named})
    if down is Axis.YEAR and across is Axis.YEAR:
        raise FishportsError(
            f"{source}: both the rows and the columns are years; one must be {kind}s"
        )
    if Axis.YEAR in (down, across):
        answer = down is Axis.YEAR
    elif down or across:
        answer = down is None
    else:
        answer = _turned_by_numbers(source, kind, corner, rows, columns)
    if answer and named in (Axis.AGE, Axis.LENGTH):
        _checks.warn(
            f"{source}: the rows are headed {quoted(corner)}, but their labels are years; "
            "they are read as years"
        )
    return answer


def consecutive(
    source: str, kind: str, texts: Sequence[str], lines: Sequence[int] = ()
) -> list[int]:
    """The order in which the labels count up by one. `lines` are their rows in the file."""

    def shown(index: int) -> str:
        return quoted(texts[index]) + (f" (row {lines[index]})" if lines else "")

    labels = _labels(source, kind, texts, lines)
    numbers = label_numbers(kind, labels)
    order = sorted(range(len(texts)), key=numbers.__getitem__)
    for a, b in pairwise(order):
        step = numbers[b] - numbers[a]
        pair = f"{source}: the {kind}s {shown(a)} and {shown(b)}"
        if step == 0:
            raise FishportsError(f"{pair} are the same; every {kind} is needed once")
        if step < 1 - 1e-9:
            raise FishportsError(
                f"{pair} are {step:.3g} apart; half-year and other steps shorter than a year are "
                "not read"
            )
        if step > 1 + 1e-9:
            raise FishportsError(f"{pair} are not consecutive; every {kind} is needed once")
    if not _completed_years(labels):
        for index in order[:-1]:
            if labels[index].plus:
                raise FishportsError(
                    f"{source}: only the last {kind} can be open-ended: {shown(index)}"
                )
    last = labels[order[-1]]
    if kind == Axis.YEAR and (last.plus or _spans_years(last)):
        raise FishportsError(f"{source}: {shown(order[-1])} is more than one year")
    return order


def label_numbers(kind: str, labels: Sequence[Label]) -> list[float]:
    return year_numbers(labels) if kind == Axis.YEAR else [label.low for label in labels]


def find(source: str, kind: str, wanted: Sequence[str], texts: Sequence[str]) -> list[int]:
    """Where each of the `wanted` labels is among `texts`, going by their numbers.

    H30 is found as 2018, and 98 as 1998.
    """
    sought = label_numbers(kind, _labels(source, kind, wanted))
    offered = label_numbers(kind, _labels(source, kind, texts))
    if kind == Axis.YEAR and min(*sought, *offered) < 200 and max(*sought, *offered) >= 100:
        sought, offered = ([year % 100 for year in years] for years in (sought, offered))
    for text, number in zip(wanted, sought, strict=True):
        if number not in offered:
            raise FishportsError(f"{source}: has no {kind} {quoted(text)}")
        if offered.count(number) > 1:
            raise FishportsError(f"{source}: has {kind} {quoted(text)} more than once")
    return [offered.index(number) for number in sought]


def has_plus_group(ages: Sequence[str]) -> bool:
    """Whether the last label holds older fish too, as `6+` and `6-9` do."""
    labels = parse_all(ages)
    if not labels or _completed_years(labels):
        return False
    return labels[-1].plus or (labels[-1].high or 0) > labels[-1].low + 1


def is_age(label: Label) -> bool:
    """Whether a label has no words but those that go with an age."""
    return bool(_AGE_WORDS.fullmatch(label.unit))


def _labels(source: str, kind: str, texts: Sequence[str], lines: Sequence[int] = ()) -> list[Label]:
    labels: list[Label] = []
    for index, text in enumerate(texts):
        label = parse_label(text)
        place = f"{source}: the label {quoted(text)}" + (f" (row {lines[index]})" if lines else "")
        if _SIGNS[Axis.SEASON].search(plain(text)):
            raise FishportsError(f"{place} is part of a year; steps under a year are not read")
        if label is None or (kind == Axis.AGE and labels and _is_odd_age(label, labels[0])):
            raise FishportsError(f"{place} does not say which {kind} it is")
        labels.append(label)
    return labels


def _is_odd_age(label: Label, first: Label) -> bool:
    """Among ages, "index4" or "1O" is something else."""
    return label.unit != first.unit and not is_age(label)


def refuse_other_axes(source: str, kind: Axis, corner: str, said: set[Axis | None]) -> None:
    if Axis.COHORT in said:
        raise FishportsError(
            f"{source}: the table is by year class, but the method needs the year of the catch"
        )
    if Axis.SEASON in said or unit_of(corner).time not in ("", "year"):
        raise FishportsError(
            f"{source}: the table is by month, quarter or season; steps under a year are not read"
        )
    if kind is Axis.AGE and Axis.LENGTH in said and Axis.AGE not in said:
        raise FishportsError(f"{source}: the table is by length, but the method needs ages")


def _turned_by_numbers(
    source: str, kind: Axis, corner: str, rows: Sequence[str], columns: Sequence[str]
) -> bool:
    """`years_in_rows` for bare numbers. Ages nearly always start lower than short years do."""
    named, down, across = axis_named(corner), _start(rows), _start(columns)
    if _cannot_be_years(rows) != _cannot_be_years(columns):
        return _cannot_be_years(columns)
    if kind is not Axis.AGE or parse_all(rows) is None or parse_all(columns) is None:
        return named is Axis.YEAR
    if (down > _OLDEST_FIRST_AGE) != (across > _OLDEST_FIRST_AGE):
        return down > _OLDEST_FIRST_AGE
    if named in (Axis.AGE, Axis.YEAR) and len(axes_named(corner)) == 2:
        return named is Axis.YEAR
    if named is Axis.AGE:
        looks_like_years = down > max(across, 4) or _has_leading_zero(rows)
        if looks_like_years and not _has_leading_zero(columns):
            _checks.warn(
                f"{source}: {rows[0]} to {rows[-1]} are read as ages, as they are headed "
                f'{quoted(corner)}; if they are years, head them "year"'
            )
        return False
    if _has_leading_zero(rows) != _has_leading_zero(columns):
        return _has_leading_zero(rows)
    if down == across or (down > across) == (named is Axis.YEAR):
        return named is Axis.YEAR
    raise FishportsError(
        f"{source}: it is not clear whether the rows ({rows[0]} to {rows[-1]}) or the columns "
        f'({columns[0]} to {columns[-1]}) are the years; head the labels "age/year" if the rows '
        'are ages, or "year/age"'
    )


def _has_leading_zero(texts: Sequence[str]) -> bool:
    return any(re.fullmatch(r"0\d", text) for text in texts)


def _cannot_be_years(texts: Sequence[str]) -> bool:
    """Open-ended groups, and classes more than 1 apart."""
    labels = parse_all(texts) or []
    years = sorted(year_numbers(labels)) if labels else []
    steps = [b - a for a, b in pairwise(years)]
    return any(label.plus for label in labels) or min(steps, default=1) > 1


def _start(texts: Sequence[str]) -> float:
    labels = parse_all(texts)
    return min(year_numbers(labels)) if labels else 0


def _spans_years(label: Label) -> bool:
    """2001/02 is one season, but 2001-05 is five."""
    return label.high is not None and (label.high - label.low) % 100 > 1


def _completed_years(labels: Sequence[Label]) -> bool:
    """Freshwater biologists write every age as 0+, 1+, 2+."""
    return all(label.plus for label in labels)
