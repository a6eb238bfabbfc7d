"""Row and column labels: 3+, 100-105, X2001, 2歳."""

import re
from dataclasses import dataclass

from fishports.tables.cells import clean

_NUMBER = r"\d+(?:[.,]\d+)?"
_LABEL = re.compile(
    rf"(?P<prefix>[^\W\d_]{{1,6}})?[ ._]?[\[(]?(?P<low>{_NUMBER})"
    rf"(?: ?(?:[-~〜ー/]|to|, ) ?(?P<high>{_NUMBER})[\])]?)? ?(?P<suffix>[^\W\d_]{{1,6}})?\.?"
)
_OPEN_END = re.compile(r"^(?:>=?|≥|≧|\+(?=\d+$)) ?| ?(?:\+|plus|以上|and over|or more|[-~〜<≤≦]$)")


@dataclass(frozen=True)
class Label:
    """`low` is a label's number and `high` the end of a range.

    `plus` marks an open-ended group. `unit` is the text around the number, in lower case.
    """

    low: float
    high: float | None
    plus: bool
    unit: str


def parse_label(text: str) -> Label | None:
    """The numbers in a label such as `3+`, `100-105`, `age 2` or `2001年`; None if it has none."""
    if len(text) > 40:
        return None
    bare, open_ends = _OPEN_END.subn("", clean(text).casefold())
    if bare in ("inf", "∞"):
        return Label(float("inf"), None, True, "")
    if not (match := _LABEL.fullmatch(bare)):
        return None
    return Label(
        _number(match["low"]),
        _number(match["high"]) if match["high"] else None,
        open_ends > 0,
        (match["prefix"] or "") + (match["suffix"] or ""),
    )


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):  # A year formatted as 2,001.
        return float(text.replace(",", ""))
    return float(text.replace(",", "."))
