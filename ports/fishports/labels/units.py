"""The unit that a heading states: 千尾, millions, (cm), months, %, midpoint."""

import math
import re
from dataclasses import dataclass
from enum import StrEnum

from fishports.labels.parsing import plain


class Mark(StrEnum):
    """The point of its class that a bare length stands for."""

    LOWER = "lower"
    MIDDLE = "middle"
    UPPER = "upper"


@dataclass(frozen=True)
class Unit:
    """What a heading says about its numbers. Each field is empty where it says nothing.

    `scale` is the number of things that 1 stands for. `length` is a key of `MILLIMETRES`, and
    `time` of `DAYS`. `derived` is a word such as "cumulative": the numbers are not plain counts.
    """

    scale: float | None = None
    percent: bool = False
    length: str = ""
    time: str = ""
    weight: str = ""
    mark: Mark | None = None
    derived: str = ""


MILLIMETRES = {"mm": 1.0, "cm": 10.0, "inch": 25.4, "m": 1000.0}
DAYS = {"hour": 1 / 24, "day": 1.0, "week": 7.0, "month": 365.25 / 12}
DAYS |= {"quarter": 365.25 / 4, "year": 365.25}


def _words(latin: str, japanese: str = "") -> re.Pattern[str]:
    return re.compile("|".join(filter(None, [rf"(?<![a-z])(?:{latin})(?![a-z])", japanese])))


_LENGTHS = {
    "mm": _words("mm|millimet(?:er|re)s?", "ミリ"),
    "cm": _words("cm|centimet(?:er|re)s?", "センチ"),
    "inch": _words(r"inch|inches|(?<=\()in(?=\))"),
    "m": _words(r"met(?:er|re)s?|(?<=\()m(?=\))"),
}
_TIMES = {
    "month": _words("months?|monthly|mon|mos?|mths?", "月(?!日)"),
    "week": _words("weeks?|weekly|wks?|(?<=[(/])w", "週"),
    "quarter": _words("quarters?|qtrs?", "四半期"),
    "hour": _words("hours?|hrs?|(?<=[(/])h", r"\(時間\)"),
    "day": _words("days?|daily|(?<=[(/])d", "日"),
    "year": _words("years?|yearly|annual|yrs?|(?<=[(/])y", r"年数|[(/]年|経過年"),
}
_WEIGHTS = {
    "tonnes": _words("tonnes?|tons?|mt|kt|(?<=[( _0千万])t", "トン"),
    "kg": _words("kg|kilograms?", "キロ"),
    "g": _words("grams?|(?<=[( _])g", "グラム"),
    "lb": _words("lbs?|pounds?"),
}
_MARKS = {
    Mark.MIDDLE: _words(
        "mid[ _.-]?(?:points?|lengths?|len|values?|l)?|middle|cent(?:er|re)|class mark|ml|lmid",
        "中央|中点|階級値|中心",
    ),
    Mark.UPPER: _words("upper(?:limit|bound)?", "上限"),
    Mark.LOWER: _words("lower(?:limit|bound)?", "下限"),
}
_PERCENT = _words("per ?cent|percentage|pct|perc", "%|パーセント")
_DERIVED = _words(
    "cumulative|cumul|cum|accumulated|running total|log(?! ?book)|log10|ln|cpue|per effort",
    "累積|累計|積算|対数",
)

_POWERS = {"hundred": 1e2, "thousand": 1e3, "thous": 1e3, "million": 1e6, "mill": 1e6, "mio": 1e6}
_POWERS |= {"mil": 1e6, "billion": 1e9, "十": 1e1, "百": 1e2, "千": 1e3, "万": 1e4, "億": 1e8}
_POWER = re.compile("|".join(_POWERS))
_TIMES_TEN = r"10{1,9}|10{0,2}(?:[, ]000)+"
_NAMED_SCALE = re.compile(
    rf"(?:(?<![\d.,])({_TIMES_TEN}) ?)?"
    r"([十百千万億]+(?=[尾匹個粒本t)\]]|トン|$)"
    r"|(?<![a-z])(?:(?:hundred|thousand|thous|million|mill|mil|mio|billion)s?(?![a-z])(?: of)? ?)+)"
)
_EXPONENT = re.compile(r"(?<![\d.])(?:10 ?(?:\^|\*\*) ?|1e\+?)(\d\d?)(?!\d)")
_ROUND_SCALE = re.compile(
    rf"(?:[(\[×*:]|(?<![a-z])(?:x|in )) ?({_TIMES_TEN})"
    r"(?= ?(?:fish|ind\w*|t|tonnes|kg)?\.? ?(?:[)\];、]|$))"
    rf"|(?<![\d.,])({_TIMES_TEN})(?='?s\b|[尾匹個粒])"
)
_ZEROS = re.compile(r"(?<![\d.,])(000(?:[, ]?000)?)(?!\d)")
_RAISED_DIGITS = re.compile("[⁰¹²³⁴-⁹]+")
_SCALE_NAMES = {
    1: "single fish",
    1e2: "hundreds",
    1e3: "thousands",
    1e6: "millions",
    1e9: "billions",
}


def unit_of(heading: str) -> Unit:
    text = _lowered(heading)
    derived = _DERIVED.search(text)
    return Unit(
        scale=_scale(text),
        percent=bool(_PERCENT.search(text)),
        length=_first(_LENGTHS, text),
        time=_first(_TIMES, text),
        weight=_first(_WEIGHTS, text),
        mark=next((mark for mark, words in _MARKS.items() if words.search(text)), None),
        derived=derived[0] if derived else "",
    )


def without_unit(heading: str) -> str:
    """A heading without the words of its scale or measure: "catch_thousands" is "catch_"."""
    text = _lowered(heading)
    for pattern in (_EXPONENT, _NAMED_SCALE, _ROUND_SCALE, _ZEROS, _PERCENT):
        text = pattern.sub(" ", text)
    for pattern in (*_LENGTHS.values(), *_WEIGHTS.values()):
        text = pattern.sub(" ", text)
    return text.removesuffix(" 尾")


def scale_name(scale: float) -> str:
    return _SCALE_NAMES.get(scale, f"units of {scale:,.0f}")


def _lowered(heading: str) -> str:
    return plain(_RAISED_DIGITS.sub(lambda digits: "^" + digits[0], heading[:300]))


def _first(patterns: dict[str, re.Pattern[str]], text: str) -> str:
    return next((name for name, words in patterns.items() if words.search(text)), "")


def _scale(text: str) -> float | None:
    if match := _NAMED_SCALE.search(text):
        powers = [_POWERS[word] for word in _POWER.findall(match[2])]
        return _digits(match[1] or "1") * math.prod(powers)
    if match := _EXPONENT.search(text):
        return 10.0 ** int(match[1])
    if match := _ROUND_SCALE.search(text):
        return _digits(match[1] or match[2])
    if "(k)" in text:
        return 1e3
    if match := _ZEROS.search(text):
        return _digits("1" + match[1])
    if re.search(r"[(\[:] ?(?:尾|匹|個体|fish|numbers?|n|no\.?|ind\w*\.?) ?(?:[)\]]|$)", text):
        return 1.0
    return None


def _digits(text: str) -> float:
    return float(re.sub(r"\D", "", text))
