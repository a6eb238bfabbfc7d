"""The control stack and the operations on integers, for native code. All is in the subset.

The frames follow `runtime.stack.Stack`. `top` is the index of the top one.
"""

from asprinted.compiler.native import layout
from asprinted.compiler.native.layout import MORE_BELOW, FrameKind
from asprinted.compiler.native.wat import FLOAT, INT, Cells
from asprinted.numeric.base import Arithmetic
from asprinted.numeric.formats import cut
from asprinted.numeric.subset import GiveUp, bits_of

SITES = Cells((INT,), layout.FRAMES, layout.FRAME_SIZE)
CLOSERS = Cells((INT,), layout.FRAMES + 8, layout.FRAME_SIZE)
COUNTERS = Cells((INT,), layout.FRAMES + 16, layout.FRAME_SIZE)
LIMITS = Cells((FLOAT,), layout.FRAMES + 24, layout.FRAME_SIZE)
STEPS = Cells((FLOAT,), layout.FRAMES + 32, layout.FRAME_SIZE)
_ROOM = Cells((INT,), layout.ROOM)

ANY_COUNTER = -1
_WHOLE = 1.5 * 2.0**52


def _kind(index: int) -> int:
    return int(SITES[index]) & 3


def site_at(index: int) -> int:
    return int(SITES[index])


def limit_at(index: int) -> float:
    return float(LIMITS[index])


def step_at(index: int) -> float:
    return float(STEPS[index])


def need_room(top: int) -> None:
    if top >= _ROOM[0]:
        raise GiveUp


def push(top: int, site: int) -> int:
    SITES[top + 1] = site
    return top + 1


def push_for(top: int, site: int, closer: int, counter: int, limit: float, step: float) -> int:
    top = push(top, site)
    CLOSERS[top] = closer
    COUNTERS[top] = counter
    LIMITS[top] = limit
    STEPS[top] = step
    return top


def without_loop(top: int, site: int) -> int:
    """The top once a loop, if it is open, and those inside it are dropped."""
    index = top
    while _kind(index) >= FrameKind.FOR:
        if SITES[index] == site:
            return index - 1
        index -= 1
    if SITES[index] == MORE_BELOW:
        raise GiveUp
    return top


def close_while(top: int, site: int) -> int:
    below = without_loop(top, site)
    if below == top:
        raise GiveUp
    return below


def find_for(top: int, closer: int, counter: int, *, one_next: bool) -> int:
    """The index of the loop that a NEXT steps."""
    named = 0
    while _kind(top) >= FrameKind.FOR:
        if _kind(top) == FrameKind.FOR and (counter == ANY_COUNTER or counter == COUNTERS[top]):
            if CLOSERS[top] == closer:
                return top
            if not named:
                named = top
        top -= 1
    if one_next or not named or SITES[top] == MORE_BELOW:
        raise GiveUp
    return named


def find_gosub(top: int) -> int:
    """The index of the last GOSUB, which must have been made in this region."""
    while _kind(top) >= FrameKind.FOR:
        top -= 1
    if _kind(top) != FrameKind.GOSUB or not SITES[top] >> 2:
        raise GiveUp
    return top


def count(arithmetic: Arithmetic, counter: float, step: float) -> float:
    """`add_s` for a step from 1 to 32767. The next turn need not wait for the rounding."""
    total = counter + step
    if cut(total, 24) == total:
        return total
    return arithmetic.add_s(counter, step)


def is_beyond(counter: float, limit: float, step: float) -> bool:
    return (step > 0.0 and counter > limit) or (step < 0.0 and counter < limit)


def subscript(single: float) -> int:
    """`s_to_i` wherever that is within 0 to 32767, and otherwise outside, but quicker.

    Adding `_WHOLE` rounds to a whole number, which the last bits then hold. The nudge sends a tie
    away from zero, as in `formats.nearest_away`.
    """
    return bits_of(single * (1.0 + 2.0**-52) + _WHOLE) - bits_of(_WHOLE)


def narrow(n: int) -> int:
    if n < -32768 or n > 32767:
        raise GiveUp
    return n


def byte(n: int) -> int:
    if n >> 8:
        raise GiveUp
    return n


def not_negative(n: int) -> int:
    if n < 0:
        raise GiveUp
    return n


def sign(x: float) -> int:
    return int(x > 0) - int(x < 0)


def quotient(a: int, b: int) -> int:
    if not b:
        raise GiveUp
    return int(a / b)


def remainder(a: int, b: int) -> int:
    return a - b * quotient(a, b)
