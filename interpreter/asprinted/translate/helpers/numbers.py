"""Rounding, loops, random numbers and the clock."""

import random
import re
import time
from collections.abc import Iterator


def nearest(x: float) -> int:
    """Round to a 16-bit integer as BASIC does: a half goes away from zero."""
    if not -32768.5 < x < 32767.5:
        raise OverflowError(f"{x} does not fit an integer of BASIC")
    return int(x + 0.5) if x >= 0 else int(x - 0.5)


def index(x: float, first: int = 0) -> int:
    """A subscript, rounded. Python would count a negative one from the end."""
    if x <= -0.5 or int(x + 0.5) < first:
        raise IndexError(f"the subscript {x} is below {first}")
    return int(x + 0.5)


def whole(x: float) -> int:
    """A size. To allow a fraction, translate with --fractions."""
    if x != int(x):
        raise ArithmeticError(f"a whole number is needed, not {x}")
    return int(x)


def count(x: float) -> int:
    """A count. To allow a fraction, translate with --fractions."""
    if x != int(x) or x < 0:
        raise ArithmeticError(f"a count is needed, not {x}")
    return int(x)


def sign(x: float) -> int:
    return int(x > 0) - int(x < 0)


def within(counter: float, limit: float, step: float) -> bool:
    """Whether a FOR loop goes on."""
    return counter <= limit if step > 0 else counter >= limit or step == 0


def steps(start: float, limit: float, step: float = 1) -> Iterator[float]:
    """The values of a FOR loop's counter. Rounding adds up, as it did in BASIC."""
    while within(start, limit, step):
        yield start
        start += step


def beyond(start: float, limit: float, step: float = 1) -> float:
    """The value that a FOR loop leaves in its counter."""
    while within(start, limit, step):
        start += step
    return start


_last_random = [0.0]


def rnd(x: float = 1) -> float:
    """The next random number. 0 repeats the last, and a negative `x` is a seed."""
    if x < 0:
        random.seed(float(x))
    if x != 0:
        _last_random[0] = random.random()
    return _last_random[0]


_clock_is_ahead = [0.0]


def timer() -> float:
    """Seconds since midnight."""
    now = time.time()
    return (now + time.localtime(now).tm_gmtoff + _clock_is_ahead[0]) % 86400


def clock() -> str:
    return time.strftime("%H:%M:%S", time.gmtime(timer()))


def set_clock(text: str) -> None:
    """Set the program's own clock, from hours, minutes and seconds."""
    hours, minutes, seconds, *_ = [*map(int, re.split("[:.]", text)), 0, 0]
    _clock_is_ahead[0] += hours * 3600 + minutes * 60 + seconds - timer()
