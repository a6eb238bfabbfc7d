"""Hasselblad's method: a length frequency as a mixture of normal distributions, one an age."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import scipy
from numpy.typing import ArrayLike

from fishports import _checks
from fishports._checks import Floats
from fishports.errors import FishportsError
from fishports.labels.dataframes import labelled

Spread = Literal["free", "equal", "proportional"]

_FIRST_STEPS = 20
_NARROWEST = 0.05  # the least s.d., in class widths; below it a component fills one class anyway
_SMALLEST_SHARE = 1e-6


@dataclass(frozen=True)
class Mixture:
    """The components in order of their `means`, and the `expected` counts, classes by components.

    `deviance` is the likelihood-ratio statistic against the observed counts. `p_value` refers it to
    chi-square, and is None where no degree of freedom is left.
    """

    proportions: Floats
    means: Floats
    sds: Floats
    expected: Floats
    log_likelihood: float
    deviance: float
    degrees_of_freedom: int
    p_value: float | None
    warnings: tuple[str, ...]


@labelled({"expected": "length component"}, counts="length")
def normal_mixture(
    counts: ArrayLike,
    edges: ArrayLike,
    *,
    means: ArrayLike,
    sds: ArrayLike | None = None,
    proportions: ArrayLike | None = None,
    spread: Spread = "free",
) -> Mixture:
    """Maximum likelihood for grouped lengths, from starting values, one for each component.

    `counts` has shape (classes,) and `edges` (classes + 1,), in the unit of `means` and `sds`. The
    first edge may be -inf and the last inf. The likelihood uses each class's exact probability, not
    the density at its midpoint. It may have several maxima, and this is the one reached from the
    start. Where components overlap, free s.d.s fit noise: `spread` can make them "equal", or
    "proportional" to the means.
    """
    fit = quiet_mixture(counts, edges, means, sds, proportions, spread)
    for message in fit.warnings:
        _checks.warn(message)
    return fit


def quiet_mixture(
    counts: ArrayLike,
    edges: ArrayLike,
    means: ArrayLike,
    sds: ArrayLike | None = None,
    proportions: ArrayLike | None = None,
    spread: Spread = "free",
) -> Mixture:
    """`normal_mixture` for callers that run many fits: warnings are only kept in the result."""
    _checks.choice("spread", spread, ("free", "equal", "proportional"))
    count = _checks.array("counts", counts, ndim=1)
    if not count.any():
        raise FishportsError("counts are all 0")
    edge = _edges(edges, len(count))
    finite = edge[np.isfinite(edge)]
    mean = _checks.array("means", means, ndim=1, sign="positive")
    if len(set(mean)) < len(mean):
        raise FishportsError("the starting means must differ from each other")
    k, span = len(mean), finite[-1] - finite[0]
    within = (finite[0] - span <= mean) & (mean <= finite[-1] + span)
    _checks.require("means", mean, within, f"must be near {finite[0]:g} to {finite[-1]:g}")
    sd = np.full(k, np.diff(np.sort(mean)).min() / 3 if k > 1 else span / 4)
    if sds is not None:
        sd = _checks.array("sds", sds, ndim=1, sign="positive")
    share = np.ones(k)
    if proportions is not None:
        share = _checks.array("proportions", proportions, ndim=1, sign="positive")
    _checks.same_length(means=mean, sds=sd, proportions=share)

    # Work in class widths and in shares of the sample, so that units do not matter.
    width = float(np.median(np.diff(finite)))
    weight, scaled = count / count.sum(), edge / width
    share, mean, sd, converged = _maximise(weight, scaled, share, mean / width, sd / width, spread)
    order = np.argsort(mean)
    share, mean, sd = share[order], mean[order], sd[order]

    joint = _log_classes(scaled, mean, sd)[0] + np.log(share)
    seen = count > 0
    likelihood = float(count[seen] @ np.logaddexp.reduce(joint[seen], axis=1))
    deviance = max(2 * (float(count[seen] @ np.log(weight[seen])) - likelihood), 0.0)
    unknowns = 2 * k - 1 + (k if spread == "free" else 1)
    freedom = len(count) - 1 - unknowns
    doubts = [] if converged else ["the search stopped before it converged"]
    if seen.sum() <= unknowns:
        doubts.append(
            f"the data do not determine the fit: {seen.sum()} occupied classes "
            f"for {k} components, which need {unknowns + 1}"
        )
    doubts += [f"component {i + 1} has vanished" for i in np.flatnonzero(share < _SMALLEST_SHARE)]
    doubts += [
        f"component {i + 1} has shrunk into one or two classes, so its s.d. is not determined"
        for i in np.flatnonzero((sd < 0.25) & (share >= _SMALLEST_SHARE))
    ]
    return Mixture(
        share,
        mean * width,
        sd * width,
        np.exp(joint) * count.sum(),
        likelihood,
        deviance,
        freedom,
        float(scipy.special.chdtrc(freedom, deviance)) if freedom > 0 else None,
        tuple(doubts),
    )


def _edges(edges: ArrayLike, classes: int) -> Floats:
    try:
        edge = np.array(edges, dtype=np.float64)
    except (TypeError, ValueError):
        raise FishportsError("edges must be a list of numbers") from None
    if edge.shape != (classes + 1,):
        raise FishportsError(f"{classes} counts need {classes + 1} edges, not {edge.size}")
    _checks.require("edges", edge, np.append(True, edge[1:] > edge[:-1]), "must exceed the last")
    if np.isfinite(edge).sum() < 2:
        raise FishportsError("at least 2 edges must be finite")
    return edge


def _maximise(
    weight: Floats, edge: Floats, share: Floats, mean: Floats, sd: Floats, spread: Spread
) -> tuple[Floats, Floats, Floats, bool]:
    """Hasselblad's iteration keeps to the start's neighbourhood but crawls; Newton finishes."""
    share, sd = share / share.sum(), np.maximum(sd, _NARROWEST)
    for _ in range(_FIRST_STEPS):
        _, share, first, second = _moments(weight, edge, share, mean, sd)
        share = np.maximum(share, 1e-12)
        shift = first / share
        mean = mean + sd * shift
        sd = np.maximum(sd * np.sqrt(np.maximum(1 + second / share - shift**2, 0)), _NARROWEST)

    finite, k = edge[np.isfinite(edge)], len(mean)
    span, power = finite[-1] - finite[0], float(spread == "proportional")
    lowest, highest = max(finite[0] - 2 * span, 1e-6), finite[-1] + 2 * span
    mean = mean.clip(lowest, highest)
    # The search is over k logits, k means, and log(sd / mean**power), for each or for all.
    picks = np.eye(k) if spread == "free" else np.ones((k, 1))

    def unpack(x: Floats) -> tuple[Floats, Floats, Floats]:
        mean = x[k : 2 * k]
        return scipy.special.softmax(x[:k]), mean, np.exp(picks @ x[2 * k :]) * mean**power

    def objective(x: Floats) -> tuple[float, Floats]:
        share, mean, sd = unpack(x)
        value, owned, first, second = _moments(weight, edge, share, mean, sd)
        by_mean = first / sd + power * second / mean
        return -value, -np.concatenate([owned - share, by_mean, second @ picks])

    spreads = (share * np.log(sd / mean**power)) @ picks / (share @ picks)
    found = scipy.optimize.minimize(
        objective,
        np.concatenate([np.log(share), mean, spreads]),
        jac=True,
        method="TNC",  # L-BFGS-B spins BLAS threads, which starves a parallel study
        bounds=[(-30.0, 30.0)] * k
        + [(lowest, highest)] * k
        + [(np.log(_NARROWEST / highest**power), np.log(10 * span))] * len(spreads),
        options={"ftol": 1e-14, "gtol": 1e-8, "xtol": 0, "maxfun": 5000},
    )
    return *unpack(found.x), found.success or abs(found.jac).max() < 1e-6


def _log_classes(edge: Floats, mean: Floats, sd: Floats) -> tuple[Floats, Floats]:
    """The log probability of each class under each component, and the standardised edges."""
    z = np.clip((edge[:, None] - mean) / sd, -1e6, 1e6)
    # Above the mean, take the mirror image: a difference of two values near 1 has no digits.
    above = z[:-1] > 0
    high, low = (
        scipy.special.log_ndtr(np.where(above, -z[:-1], z[1:])),
        scipy.special.log_ndtr(np.where(above, -z[1:], z[:-1])),
    )
    return high + np.log(-np.expm1(np.minimum(low - high, -1e-300))), z


def _moments(
    weight: Floats, edge: Floats, share: Floats, mean: Floats, sd: Floats
) -> tuple[float, Floats, Floats, Floats]:
    """The mean log likelihood, and each component's expected sums of 1, z and z² − 1."""
    log_class, z = _log_classes(edge, mean, sd)
    log_share = np.log(share)
    log_total = np.logaddexp.reduce(log_class + log_share, axis=1)
    scale = log_share - log_total[:, None]
    log_density = -z * z / 2 - np.log(2 * np.pi) / 2
    low, high = np.exp(log_density[:-1] + scale), np.exp(log_density[1:] + scale)
    owned = weight @ np.exp(log_class + scale)
    second = weight @ (z[:-1] * low - z[1:] * high)
    return float(weight @ log_total), owned, weight @ (low - high), second
