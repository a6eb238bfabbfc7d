"""Row and column labels: 3+, 100-105, X2001, 2歳, 令和元年."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

_NUMBER = r"\d+(?:[.,]\d+)?"
_LABEL = re.compile(
    rf"(?:(?P<prefix>[^\W\d_]{{1,6}})[ ._-]?)?[\[(]?(?P<low>{_NUMBER})"
    rf"(?: ?(?:[-~〜ー/]|to|, ) ?(?P<high>{_NUMBER})[\])]?)?[ _]?(?P<suffix>[^\W\d_]{{1,6}})?\.?"
)
_MACHINE_NUMBER = re.compile(r"\d(?:\.\d+)?e[+-]\d\d|[12] \d{3}")  # 2.001e+03 and 2 001
_OPEN_END = re.compile(
    r"^(?:>=?|≥|≧|\+(?=\d+$)) ?"
    r"|[ _]?(?:\+(?: ?gp)?|plus|以上|(?:and|&|or) (?:over|older|more)|[-~〜<≤≦]$)"
)
_PLUS_WORD = re.compile(r"'?(?:\+ ?(?:gp|group)?|plus[ _.-]?(?:gp|group)?|older|プラスグループ)")
_REMARK = re.compile(r"(?<=\S) ?\([^()]*\)(?=年度?$|$)")
_FIRST_YEAR = re.compile(r"(?:^|(?<=[shrt和成正治]))元(?=年|$)")
_OTHER_ERA = re.compile(r"[/・] ?(?:[hr]|平成|令和)[1元](?:年度?)?$")  # H31/R1 is one year.
_DASHES = dict.fromkeys(map(ord, "‐‑‒–—―−"), "-")
_RAISED = re.compile("[²³¹⁰-₉①-⓿¼-¾]")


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
    """The numbers in a label such as `3+`, `100-105`, `age 2` or `2001年`; None if it has none.

    A footnote mark and a remark in brackets are ignored. 元年 is year 1 of its era.
    """
    if len(text) > 40 or _RAISED.search(text):
        return None
    bare = plain(text).strip("*†‡※'’ ")
    if _MACHINE_NUMBER.fullmatch(bare):
        return Label(float(bare.replace(" ", "")), None, False, "")
    if not _LABEL.fullmatch(bare):
        bare = _REMARK.sub("", bare)
    bare = _OTHER_ERA.sub("", bare)
    bare = _FIRST_YEAR.sub("1", bare).replace("当歳", "0歳")
    bare, open_ends = _OPEN_END.subn("", bare)
    if bare in ("inf", "∞"):
        return Label(float("inf"), None, True, "")
    match = _LABEL.fullmatch(bare)
    if not match:
        return None
    return Label(
        _number(match["low"]),
        _number(match["high"]) if match["high"] else None,
        open_ends > 0,
        (match["prefix"] or "") + (match["suffix"] or ""),
    )


def parse_all(texts: Sequence[str]) -> list[Label] | None:
    """The numbers in every label, or None if any label has none."""
    labels = [label for label in map(parse_label, texts) if label]
    return labels if len(labels) == len(texts) else None


def with_plus_named(texts: Sequence[str]) -> tuple[str, ...]:
    """The labels, with a last one such as `+gp` written as the age after the one before it."""
    if len(texts) > 1 and _PLUS_WORD.fullmatch(plain(texts[-1])):
        before = parse_label(texts[-2])
        if before and before.high is None and before.low < 200:
            return (*texts[:-1], f"{before.low + 1:g}+")
    return tuple(texts)


def bare_age(label: str) -> str:
    """An age's label as it follows the word "age" in a message: "Age_3" is "3"."""
    return re.sub(r"(?i)^age[ _.-]?", "", label)


def plain(text: str) -> str:
    """Lower case, with full-width forms and dashes as their ASCII forms."""
    return " ".join(unicodedata.normalize("NFKC", text).translate(_DASHES).casefold().split())


def quoted(text: str, most: int = 40) -> str:
    """A cell as a message shows it."""
    return f'"{text}"' if len(text) <= most else f'"{text[: most - 3]}..."'


def listed(texts: Sequence[str], most: int = 8) -> str:
    """The first few cells as a message shows them."""
    shown = ", ".join(map(quoted, texts[:most]))
    return shown if len(texts) <= most else f"{shown} and {len(texts) - most} more"


def _number(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):  # A year formatted as 2,001.
        return float(text.replace(",", ""))
    return float(text.replace(",", "."))
