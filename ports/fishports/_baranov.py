"""The catch equation's numerical core, on checked arrays of one shape."""

from collections.abc import Callable

import numpy as np

from fishports._checks import Floats

METHODS = ("exact", "pope", "nagai", "substitution")
MAX_M = 100.0  # For one period. Survival is then 1e-44, and exp(M) is far from overflow.

_BLOCK = 8192  # Fits the cache, and lets easy cells finish without waiting for a hard one.
_TINY = 1e-100
_LAST_STEP = 1e-8  # Newton's error is the square of its step.


def nagai(x: Floats) -> Floats:
    """x / (1 − e⁻ˣ), which is 1 at 0."""
    negative = -np.maximum(x, _TINY)
    return negative / np.expm1(negative)


def factor(f: Floats, m: Floats, method: str = "exact") -> Floats:
    """f(F, M) of (5), or the approximation that `method` puts in its place."""
    if method == "pope":
        return np.exp(m / 2)
    return nagai(m) if method == "nagai" else nagai(f + m) / nagai(f)


def stock(catch: Floats, f: Floats, m: Floats, method: str) -> Floats:
    """N at the start of a period with known F > 0, from (3) and (2)."""
    return factor(f, m, method) * catch / -np.expm1(-f)


def solve_forward(k: Floats, m: Floats) -> Floats:
    """F from K = C/N < 1."""
    return _in_blocks(_forward, k, m)


def solve_backward(k: Floats, m: Floats) -> Floats:
    """F from K′ = C/N_(i+1)."""
    return _in_blocks(_backward, k, m)


def _in_blocks(solve: Callable[[Floats, Floats], Floats], k: Floats, m: Floats) -> Floats:
    ratios, deaths, f = k.ravel(), m.ravel(), np.empty(k.size)
    for start in range(0, k.size, _BLOCK):
        part = slice(start, start + _BLOCK)
        floored = np.maximum(ratios[part], _TINY)
        f[part] = solve(floored, deaths[part]) * (ratios[part] / floored)  # F ∝ K near 0.
    return f.reshape(k.shape)


def _forward(k: Floats, m: Floats) -> Floats:
    # Both starts are below the root, and (19) is concave in F, so Newton climbs straight to it.
    f = np.maximum(-np.log1p(-k) * (1 + m / (2 + 2 * k)), m * k / (1 - k))
    for _ in range(60):
        z = f + m
        dying = -np.expm1(-z)
        step = (k * z - f * dying) / (m * dying / z + f * (1 - dying))
        f += step
        if np.abs(step / f).max() < _LAST_STEP:
            break
    return f


def _backward(k: Floats, m: Floats) -> Floats:
    # Newton on Z − log(1 + K′Z/F), nearly straight in F, from Nagai's approximation.
    positive = np.maximum(m, _TINY)
    f = np.log1p(k * positive / np.expm1(positive))
    for _ in range(60):
        natural = k * m / f
        lost = k + natural
        step = (f + m - np.log1p(lost)) / (f + natural / (1 + lost))
        f *= np.maximum(1 - step, 0.1)
        if np.abs(step).max() < _LAST_STEP:
            break
    return f
