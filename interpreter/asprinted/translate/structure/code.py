"""Pieces of Python expressions that know when they need brackets, and how to be negated."""

from dataclasses import dataclass, replace
from enum import IntEnum, auto
from itertools import groupby
from typing import TypeAlias


class Level(IntEnum):
    """How tightly an expression's outermost operator binds."""

    OR = auto()
    AND = auto()
    NOT = auto()
    COMPARISON = auto()
    BIT_OR = auto()
    BIT_XOR = auto()
    BIT_AND = auto()
    SUM = auto()
    PRODUCT = auto()
    SIGN = auto()
    POWER = auto()
    ATOM = auto()


_LEVELS = {
    "|": Level.BIT_OR,
    "^": Level.BIT_XOR,
    "&": Level.BIT_AND,
    "+": Level.SUM,
    "-": Level.SUM,
}
_OPPOSITES = {"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
_MIRRORS = {"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}


@dataclass(frozen=True)
class Code:
    text: str
    level: Level = Level.ATOM
    literal: bool = False

    def __str__(self) -> str:
        return self.text

    def at_least(self, level: int) -> str:
        return self.text if self.level >= level else f"({self.text})"


def call(name: str, *arguments: object) -> Code:
    return Code(f"{name}({', '.join(map(str, arguments))})")


def binary(left: Code, operator: str, right: Code) -> Code:
    """The order of evaluation is kept, because rounding depends on it."""
    if operator == "**":
        return Code(f"{left.at_least(Level.ATOM)} ** {right.at_least(Level.SIGN)}", Level.POWER)
    level = _LEVELS.get(operator, Level.PRODUCT)
    return Code(f"{left.at_least(level)} {operator} {right.at_least(level + 1)}", level)


def prefixed(sign: str, operand: Code) -> Code:
    return Code(sign + operand.at_least(Level.POWER), Level.SIGN)


@dataclass(frozen=True)
class Comparison:
    left: Code
    operator: str
    right: Code

    def negated(self) -> "Comparison":
        return replace(self, operator=_OPPOSITES[self.operator])

    def code(self) -> Code:
        left, right = self.left.at_least(Level.BIT_OR), self.right.at_least(Level.BIT_OR)
        return Code(f"{left} {self.operator} {right}", Level.COMPARISON)


@dataclass(frozen=True)
class Truth:
    """A value that is already true or false."""

    value: Code
    wanted: bool = True

    def negated(self) -> "Truth":
        return Truth(self.value, not self.wanted)

    def code(self) -> Code:
        return (
            self.value if self.wanted else Code(f"not {self.value.at_least(Level.NOT)}", Level.NOT)
        )


@dataclass(frozen=True)
class Junction:
    word: str  # "and" or "or"
    parts: tuple["Test", ...]

    def negated(self) -> "Junction":
        word = "or" if self.word == "and" else "and"
        return Junction(word, tuple(part.negated() for part in self.parts))

    def code(self) -> Code:
        codes = []
        for subject, group in groupby(self.parts, self._subject):
            parts = list(group)
            if subject and len(parts) > 1:
                choices = [part.right.text for part in parts if isinstance(part, Comparison)]
                word = "in" if self.word == "or" else "not in"
                codes.append(Code(f"{subject} {word} ({', '.join(choices)})", Level.COMPARISON))
            else:
                codes += [part.code() for part in parts]
        if len(codes) == 1:
            return codes[0]
        text = f" {self.word} ".join(code.at_least(Level.NOT) for code in codes)
        return Code(text, Level.OR if self.word == "or" else Level.AND)

    def _subject(self, part: "Test") -> str | None:
        """The variable of a comparison that could be one choice of an `in`."""
        wanted = "==" if self.word == "or" else "!="
        if isinstance(part, Comparison) and part.operator == wanted and part.right.literal:
            return part.left.text if part.left.text.isidentifier() else None
        return None


Test: TypeAlias = Comparison | Truth | Junction


def compare(left: Code, operator: str, right: Code) -> Comparison:
    if left.literal and not right.literal:
        return Comparison(right, _MIRRORS[operator], left)
    return Comparison(left, operator, right)


def join(word: str, *tests: Test) -> Junction:
    parts: list[Test] = []
    for test in tests:
        parts += test.parts if isinstance(test, Junction) and test.word == word else [test]
    return Junction(word, tuple(parts))
