"""Years as people write them: 2001, 98, H25, 令和元年."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from fishports.labels.parsing import Label, parse_all

# The year before each Japanese era's first.
_ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ERAS |= {"t": 1911, "s": 1925, "h": 1988, "r": 2018, "昭": 1925, "平": 1988, "令": 2018}
_ERA_NAMES = {"showa": 1925, "heisei": 1988, "reiwa": 2018}
_AFTER_ERA = re.compile(r"(?:年度?)?(?:漁期|級群?)?$")
_ERA_ENDS = {63: 1925, 30: 1988}  # The last whole year of Showa and of Heisei, and their bases.


def era_base(label: Label) -> int | None:
    """What to add to a year of a Japanese era, or None if the label names no era."""
    if not 1 <= label.low <= 64:
        return None
    return (_ERAS | _ERA_NAMES).get(_AFTER_ERA.sub("", label.unit, count=1))


def year_numbers(labels: Sequence[Label]) -> list[float]:
    """A number for each year, such that the next year is one more.

    Years of an era become Western years. A short year takes the era or century of the full one
    before it (H29, 30, R1 or 1999, 00). Otherwise 98, 99, 00 become 98, 99, 100.
    """
    lows = [label.low for label in labels]
    if math.inf in lows:
        return lows
    if any(era_base(label) for label in labels) or max(lows) >= 1000:
        return _continued(labels, 0)
    for before, after in pairwise(lows):
        if before in _ERA_ENDS and after == 1 and lows.count(1) == 1 and 2 not in lows[:2]:
            return _continued(labels, _ERA_ENDS[int(before)])
    if max(lows) >= 100:
        return lows
    distinct = sorted(set(lows))
    gap, last = max(((b - a, a) for a, b in pairwise(distinct)), default=(0, 0))
    if gap <= distinct[0] + 100 - distinct[-1]:
        return lows
    return [low + 100 if low <= last else low for low in lows]


def are_calendar_years(texts: Sequence[str]) -> bool:
    """Lengths in millimetres may look like years, but never like years in succession."""
    labels = parse_all(texts)
    if not labels:
        return False
    years = sorted(set(year_numbers(labels)))
    close = len(years) == 1 or min(b - a for a, b in pairwise(years)) <= 1
    return years[0] >= 1800 and years[-1] <= 2200 and close


def _continued(labels: Sequence[Label], base: int) -> list[float]:
    years: list[float] = []
    for index, label in enumerate(labels):
        if label.low >= 1000:
            base = int(label.low) // 100 * 100
            years.append(label.low)
            continue
        restarts = index > 0 and label.low <= 1 and label.low < labels[index - 1].low
        if restarts and labels[index - 1].low % 100 in (99, *_ERA_ENDS):
            base = int(years[-1] + 1 - label.low)
        base = era_base(label) or base
        years.append(base + label.low)
    return years
