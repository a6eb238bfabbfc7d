"""The names that people give to columns and tables, in English and Japanese."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, StrEnum, auto
from functools import cached_property, lru_cache

from fishports.labels.parsing import plain
from fishports.labels.units import without_unit

BRACKETED = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")
_FILLERS = {"number", "numbers", "num", "no", "n", "of", "fish", "total", "in"}
_FILLERS |= {"tagged", "tag", "tags"}
_TOTAL = re.compile(
    r"(grand|sub)?(totals?|sum|mean|average)|all(ages|years)?|totalnum|[合総小]?計|総数|平均"
)


class Holds(Enum):
    """What the cells of a column are."""

    TEXT = auto()
    LABELS = auto()
    FISH = auto()
    NUMBERS = auto()


@dataclass(frozen=True)
class Column:
    """A quantity that a command looks for, and the other headings that stand for it."""

    name: str
    aliases: tuple[str, ...] = ()
    holds: Holds = Holds.NUMBERS

    def also(self, aliases: str) -> "Column":
        return replace(self, aliases=self.aliases + column("", aliases).aliases)

    def holding(self, holds: Holds) -> "Column":
        return replace(self, holds=holds)

    @cached_property
    def keys(self) -> set[str]:
        return set(map(key, (self.name, *self.aliases)))

    def matches(self, heading: str) -> bool:
        return not self.keys.isdisjoint({key(heading), gist(heading)})


def column(name: str, aliases: str = "", holds: Holds = Holds.NUMBERS) -> Column:
    """A `Column` from aliases that commas separate."""
    return Column(name, tuple(filter(None, map(str.strip, aliases.split(",")))), holds)


YEAR = column(
    "year",
    "years, yr, fishing year, calendar year, fiscal year, catch year, year4, "
    "jahr, année, año, år, 昭和, 平成, 令和, "
    "年, 年度, 年次, 西暦, 和暦, 暦年, 漁期, 漁期年, 漁獲年, 漁獲年度",
    Holds.LABELS,
)
AGE = column(
    "age",
    "ages, age group, age class, wr, winter rings, otolith age, otoage, scale age, final age, "
    "alter, âge, edad, alder, 年齢, 年令, 齢, 推定年齢",
    Holds.LABELS,
)
LENGTH = column(
    "length",
    "lengths, len, class, length class, length group, length bin, size, size class, size group, "
    "tl, fl, sl, total length, fork length, standard length, shell length, lngtclass, "
    "midlengths, midlength, midpoint, midpoints, mid, length midpoint, class midpoint, length mid, "
    "lmid, ml, "
    "lower, lower limit, lower length, length lower, upper limit, upper length, "
    "体長, 全長, 尾叉長, 標準体長, 被鱗体長, 殻長, 体長階級, 階級, 階級値, 体長中央値, 体長下限",
    Holds.LABELS,
)
COUNT = column(
    "count",
    "counts, freq, frequency, number, numbers, num, n, number of fish, no of fish, "
    "尾数, 個体数, 度数",
    Holds.FISH,
)
CATCH = column(
    "catch",
    "catches, caa, canum, cn, catch.n, catage, catch at age, catch at length, catch numbers, "
    "catch in numbers, caught, 漁獲尾数, 漁獲, 年齢別漁獲尾数",
    Holds.FISH,
)
M = column("m", "natural mortality, m at age, natmor, natmort, nm, 自然死亡係数")
WEIGHT = column(
    "weight",
    "weights, mean weight, body weight, weight at age, weight at age for biomass calculation, "
    "waa, stock.wt, wt, w, wgt, wght, mass, 体重, 平均体重, 年齢別体重",
)
STOCK = column(
    "stock", "naa, stock.n, numbers at age, abundance, 資源尾数, 年齢別資源尾数", Holds.FISH
)
MATURITY = column("maturity", "maturity at age, maa, mat, 成熟率")
FISHING = column("f", "faa, fishing mortality, fishing mortality at age, 漁獲係数")
BIOMASS = column("biomass", "ssb, baa, 資源量, 親魚量")
QUANTITIES = (CATCH, M, WEIGHT, STOCK, MATURITY, FISHING, BIOMASS)


class Axis(StrEnum):
    """What runs along one side of a table."""

    YEAR = "year"
    AGE = "age"
    LENGTH = "length"
    COHORT = "year class"
    SEASON = "season"


_AXES = {
    Axis.YEAR: YEAR,
    Axis.AGE: AGE.also("月齢, age mon, age months"),
    Axis.LENGTH: LENGTH,
    Axis.COHORT: column(
        "cohort", "year class, yrclass, yc, brood year, birth year, 年級, 年級群, 発生年"
    ),
    Axis.SEASON: column("season", "month, months, quarter, qtr, half, half year, 月, 四半期, 半期"),
}


@lru_cache(4096)
def key(heading: str) -> str:
    """A heading without its case, spacing and brackets: "Day (d)" is "day"."""
    return re.sub(r"[\W_]+", "", BRACKETED.sub("", plain(heading[:200])))


def words(heading: str) -> list[str]:
    """The words of a heading, without its unit and those that add nothing."""
    parts = re.split(r"[\W_]+", without_unit(BRACKETED.sub("", plain(heading[:200]))))
    return [word for word in parts if word and word not in _FILLERS]


@lru_cache(4096)
def gist(heading: str) -> str:
    """The heart of a heading: "released" in "Number of fish released" or "released_millions"."""
    return "".join(words(heading))


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(key(label)))


def axis_named(heading: str) -> Axis | None:
    """The axis that a heading names. Of two, as in "year/age", the first labels the rows."""
    return axes_named(heading)[0]


def axes_named(heading: str) -> list[Axis | None]:
    return [
        next((axis for axis, names in _AXES.items() if names.matches(part)), None)
        for part in re.split(r"[\\/|¥＼／]", BRACKETED.sub("", heading), maxsplit=1)
    ]


def quantity_named(heading: str, among: Iterable[Column] = QUANTITIES) -> Column | None:
    return next((quantity for quantity in among if quantity.matches(heading)), None)
