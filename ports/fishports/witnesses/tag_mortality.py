"""Kitada's method, for the case `tag_mortality`."""

from numpy.typing import ArrayLike

from fishports import tag_mortality


def port(
    *,
    ends: ArrayLike,
    counts: ArrayLike,
    released: float,
    low: float | None = None,
    high: float | None = None,
    until: float | None = None,
    width: float | None = None,
) -> dict[str, object]:
    """Bisect from `low` to `high` as the paper does, or with no bracket use the modern solver.

    With `width`, the recoveries are first pooled into periods, up to the day `until`.
    """
    if width is not None:
        periods = tag_mortality.pool(ends, counts, until=until, width=width)
        ends, counts = periods.ends, periods.counts
    fit: tag_mortality.Fit
    if low is None or high is None:
        fit = tag_mortality.estimate(ends, counts, released=released)
    else:
        fit = tag_mortality.bisect(ends, counts, bracket=(low, high), released=released)
    return {
        "observed": counts,
        "theta": fit.theta,
        "expected": fit.expected,
        "F": fit.f,
        "M": fit.m,
        "Z": fit.z,
    }
