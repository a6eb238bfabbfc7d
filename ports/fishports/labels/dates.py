"""Dates as people write them: 2020-05-03, 3/5/2020, 3 May 2020, 令和2年5月3日."""

import re
from collections.abc import Callable, Sequence
from datetime import date

from fishports.errors import FishportsError
from fishports.labels.parsing import parse_label, plain, quoted
from fishports.labels.years import era_base

_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec"
_MONTH_NAME = re.compile(rf"({_MONTHS.replace(' ', '|')})[a-z]*")
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d.*$")
_JAPANESE = re.compile(r"(?:(.+)年)? ?(\d\d?) ?月 ?(\d\d?) ?日?")
_YEAR_FIRST = re.compile(r"(\d{4}|[^\W\d]{1,2}\d\d?)[-/.](\d\d?)[-/.](\d\d?)|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4}|\d\d)|(\d\d?)/(\d\d?)()")

Parts = tuple[str, str, str]  # year (blank if not written), month, day


def looks_like_date(text: str) -> bool:
    return bool(_readings(text))


def joined(year: str, month: str, day: str) -> str:
    """One date from three columns."""
    name = _MONTH_NAME.match(plain(month))
    month = _month_number(name) if name else month.removesuffix("月")
    return f"{year.removesuffix('年')}年" * bool(year) + f"{month}月{day.removesuffix('日')}日"


def read_dates(texts: Sequence[str], near: date | None, place: Callable[[int], str]) -> list[date]:
    """One order of day, month and year must fit all of `texts`, and no other.

    A date without its year, or its century, takes that of `near`.
    """
    options = []
    for row, text in enumerate(texts):
        found = {order: _date(parts, near) for order, parts in _readings(text).items()}
        options.append({order: day for order, day in found.items() if day})
        if not options[-1]:
            raise FishportsError(f"{place(row)}: {quoted(text)} is not a date such as 2020-05-03")
    fitting = set()
    for order in ("dmy", "mdy", "ymd"):
        days = tuple(option.get("sure") or option.get(order) for option in options)
        if all(days):
            fitting.add(days)
    if len(fitting) != 1:
        row = next(row for row, option in enumerate(options) if "sure" not in option)
        raise FishportsError(
            f"{place(row)}: the order of day and month in {quoted(texts[row])} is not certain; "
            "write dates as 2020-05-03"
        )
    return [day for day in fitting.pop() if day]


def _readings(text: str) -> dict[str, Parts]:
    """The parts of a date under each order that it may have. "sure" is the only one possible."""
    text = _TIME_OF_DAY.sub("", plain(text[:60]))
    if match := _JAPANESE.fullmatch(text):
        return {"sure": (match[1] or "", match[2], match[3])}
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = filter(None, match.groups())
        return {"sure": (year, month, day)}
    if match := _YEAR_LAST.fullmatch(text):
        a, b, c = (part for part in match.groups() if part is not None)
        return {"dmy": (c, b, a), "mdy": (c, a, b)} | ({"ymd": (a, b, c)} if len(c) == 2 else {})
    name, numbers = _MONTH_NAME.search(text), re.findall(r"\d+", text)
    if name is None or len(numbers) not in (1, 2):
        return {}
    day, year = [*sorted(numbers, key=lambda number: len(number) > 2), ""][:2]
    return {"sure": (year, _month_number(name), day)}


def _month_number(name: re.Match[str]) -> str:
    return str(_MONTHS.split().index(name[1]) + 1)


def _date(parts: Parts, near: date | None) -> date | None:
    label = parse_label(parts[0] + "年") if parts[0] else None
    if label and (era_base(label) or label.low >= 1000):
        year = int(label.low) + (era_base(label) or 0)
    elif near is None or (parts[0] and not label):
        return None
    elif label:
        year = near.year + (int(label.low) - near.year + 50) % 100 - 50
    else:
        year = near.year
    try:
        return date(year, int(parts[1]), int(parts[2]))
    except (ValueError, OverflowError):
        return None
