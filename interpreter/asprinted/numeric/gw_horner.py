"""Horner's rule under GW-BASIC's rounding, made fast by knowing the size of every step.

Over a narrow range of x, most products and sums stay between the same two powers of two. Adding
and removing one large constant then rounds at a known place, with no test and no call. A step
whose size is not certain is left to `mul_s` or `add_s`, which define the result.
"""

from math import copysign, ulp

from asprinted.numeric.gw_rounding import GwRounding

# With c = x * _COARSE, (x - c) + c is x rounded to 7 bits: the middle of its range.
_COARSE = 2.0**46
_RANGE = 2.0**-7
_SLACK = 2.0**-22

# A rounder is (offset, fine, rest, coarse): value + offset + fine + rest - coarse, from left to
# right, is the rounded value. All four are 0 where the size is unknown. A step is the product's
# rounder and then the sum's, whose offset includes the coefficient.
Step = tuple[float, float, float, float, float, float, float, float]
_Rounder = tuple[float, float, float, float]
_UNKNOWN = (0.0, 0.0, 0.0, 0.0)


def _widen(*values: float) -> tuple[float, float]:
    low, high = min(values), max(values)
    return low - abs(low) * _SLACK, high + abs(high) * _SLACK


def _last_place(low: float, high: float) -> float:
    """The 24th place of every number in the interval, with their sign, or 0 if they differ."""
    same = low * high > 0.0 and ulp(low) == ulp(high)
    return copysign(ulp(low) * 2.0**29, low) if same else 0.0


def _nearest(place: float) -> _Rounder:
    coarse = place * 1.5 * 2.0**52
    return 0.0, 0.0, coarse, coarse


def _cut_then_nearest(place: float) -> _Rounder:
    """Rounding to 27 bits after taking off a hair less than half that place cuts to 27 bits."""
    coarse = place * 1.5 * 2.0**52
    return place * (2.0**-27 - 2.0**-4), coarse / 8, coarse - coarse / 8, coarse


def _sum_rounder(coefficient: float, term: tuple[float, float], place: float) -> _Rounder:
    if all(-8.0 < end / coefficient < -0.125 for end in term):
        return _nearest(place)
    if not (term_place := _last_place(*term)) or term_place * coefficient < 0.0:
        return _UNKNOWN
    carries = abs(place) > max(abs(term_place), ulp(coefficient) * 2.0**29)
    return _cut_then_nearest(place) if carries else _nearest(place)


def _plan(coefficients: tuple[float, ...], middle: float) -> list[Step]:
    steps: list[Step] = []
    xs = middle * (1 - _RANGE), middle * (1 + _RANGE)
    total = coefficients[0], coefficients[0]
    for coefficient in coefficients[1:]:
        term = _widen(*(end * x for end in total for x in xs))
        total = _widen(*(end + coefficient for end in term))
        product = _cut_then_nearest(_last_place(*term))
        offset, fine, rest, coarse = _sum_rounder(coefficient, term, _last_place(*total))
        steps.append((*product, coefficient + offset, fine, rest, coarse))
    return steps


class _Plans(dict[float, list[Step]]):
    """One polynomial's steps by the middle of the range, each worked out when first needed."""

    def __init__(self, coefficients: tuple[float, ...]) -> None:
        self._coefficients = coefficients

    def __missing__(self, middle: float) -> list[Step]:
        steps = self[middle] = _plan(self._coefficients, middle)
        return steps


# Keyed by the leading coefficient, which tells the polynomials apart and is quick to hash.
_PLANS: dict[float, _Plans] = {}


class GwHorner(GwRounding):
    def polynomial(self, coefficients: tuple[float, ...], x: float) -> float:
        total = coefficients[0]
        plans = _PLANS.get(total) or _PLANS.setdefault(total, _Plans(coefficients))
        c = x * _COARSE
        for cut, fine, rest, coarse, addend, sum_fine, sum_rest, sum_coarse in plans[(x - c) + c]:
            term = total * x + cut + fine + rest - coarse if coarse else self.mul_s(total, x)
            if sum_coarse:
                total = term + addend + sum_fine + sum_rest - sum_coarse
            else:
                total = self.add_s(addend, term)
        return total
