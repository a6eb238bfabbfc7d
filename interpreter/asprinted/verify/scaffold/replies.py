"""The answers worth trying for a question."""

from random import Random
from typing import NamedTuple

from asprinted.syntax import tree as t
from asprinted.verify.scaffold.survey import Survey

_FIRST_GUESSES = (2, 5, 4, 7, 6)
_COUNTS = (3, 2, 5, 10, 1)
_NUMBERS = (0.5, 10, 100, 0.1, 1000, 1, 0)
_MOST = 14


class Reply(NamedTuple):
    """A `fixed` reply is written as it stands. Any other becomes a named input."""

    text: str
    fixed: bool = False
    falling: bool = False  # Later values of a vector are lower, as a decay's are.


def _text(number: float) -> str:
    return f"{number:.7g}".upper()


def candidates(
    survey: Survey, position: int, place: t.Variable | t.Element | None, *, text: bool, turn: int
) -> list[Reply]:
    """Replies, the likeliest first. `place` is None for a key. `turn` varies the first guess."""
    if place is None or (text and survey.is_tested(place.name, position)):
        words = [
            *survey.tested_words(position, place.name if place else "")[:_MOST],
            "",
            "Y",
            "N",
            "1",
        ]
        return [Reply(word, True) for word in dict.fromkeys(words) if word.isprintable()]
    if text and place.name not in survey.as_numbers:
        return [Reply("A"), Reply("1"), Reply("", True)]
    tested = survey.tested_numbers(place.name)[:_MOST]
    if survey.is_switch(place.name):
        return [Reply(_text(number), True) for number in dict.fromkeys([*tested, 0, 1, 2])]
    if place.name in survey.counts:
        numbers = [_COUNTS[0], *(int(number) for number in tested), *_COUNTS[1:]]
        return [Reply(str(number)) for number in dict.fromkeys(numbers)]
    guesses = [_FIRST_GUESSES[turn % len(_FIRST_GUESSES)], *tested, *_NUMBERS]
    replies = [Reply(_text(number)) for number in dict.fromkeys(guesses)]
    if isinstance(place, t.Element):
        replies.insert(1, Reply("100", falling=True))
    return replies


def endings(
    survey: Survey, position: int, place: t.Variable | t.Element | None, *, text: bool
) -> list[Reply]:
    """Replies that may end a loop of questions, such as N or -999."""
    if place is None or text:
        words = [*survey.tested_words(position, place.name if place else "")[:_MOST], "", "N"]
    else:
        words = [_text(number) for number in survey.tested_numbers(place.name)[:_MOST]]
    return [Reply(word, True) for word in dict.fromkeys(words) if word.isprintable()]


def varied(reply: Reply, visit: int, place: t.Variable | t.Element | None) -> Reply:
    """A value for a later visit: rising but not in a line, or scattered to fill a matrix."""
    if reply.fixed or not visit or reply.text.isalpha():
        return reply
    first, jitter = float(reply.text), Random(f"{visit} {place and place.name}").random()
    if reply.falling:
        return Reply(_text(round(first * 3 / (3 + 2 * visit + jitter)) + 1))
    unit = 0.01 if 0 < abs(first) < 1 else 1
    if isinstance(place, t.Element) and len(place.subscripts) > 1:
        return Reply(_text((1 + int(9 * jitter)) * (first / 5 if unit < 1 else 1)))
    stride = first if 2 <= first < 10 else 2 * unit
    return Reply(_text(first + stride * visit + unit * int(2 * jitter)))
