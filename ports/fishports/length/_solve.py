"""Minimising the sum of squares (42), by least squares or by the paper's simplex."""

from collections.abc import Callable, Iterator

import numpy as np
import scipy

from fishports._checks import Floats
from fishports.length._model import Model

# Where the search for log f and log s ends. A free fit often has no minimum inside.
LOWEST, HIGHEST = np.log(1e-12), np.log(1e4)
_TOLERANCE = 1e-10
_ROUGH = 0.01  # the first fit stops once a step gains less than this share of its SS
_FAR = 1e100  # stands for a residual that overflowed, so that the solver steps back
_SIMPLEX_RESTARTS = 5
_EFFORT = 3e7  # derivatives that a search may compute: a curved valley takes thousands of steps

Function = Callable[[Floats], Floats]


def searches(model: Model, start: Floats, *, simplex: bool) -> Iterator[tuple[Floats, bool]]:
    """Minima, each with whether its search converged, the most promising search first.

    Equation (42) has narrow valleys and false minima, even for exact data. The model is nearly
    linear in the logarithms of the catches, so a rough fit to those finds the right basin.
    """
    if simplex:
        yield _by_simplex(model, start)
        return
    rough, _ = _marquardt(*_logarithmic(model, start), start, _ROUGH)
    yield _by_least_squares(model, rough)
    yield _by_least_squares(model, start)


def _by_least_squares(model: Model, start: Floats) -> tuple[Floats, bool]:
    """The minimum, and whether the search converged."""
    residuals, jacobian = _plain(model)
    x, converged = _marquardt(residuals, jacobian, start, _TOLERANCE)
    if converged:
        return x, True
    # MINPACK is quick but knows no bounds.
    if _squares(residuals(x)) > _squares(residuals(start)):
        x = start
    bounded = scipy.optimize.least_squares(
        residuals,
        x,
        jacobian,
        bounds=(LOWEST, HIGHEST),
        ftol=_TOLERANCE,
        xtol=_TOLERANCE,
        gtol=1e-15,
        max_nfev=int(np.clip(_EFFORT / (model.catch.size * len(x)), 300, 3000)),
    )
    return bounded.x, bounded.status > 0


def _by_simplex(model: Model, start: Floats) -> tuple[Floats, bool]:
    """Nelder and Mead's search over f and s, started again until it gains nothing.

    The paper gives neither its first simplex nor its stopping rule; these are SciPy's.
    """
    residuals, _ = _plain(model)
    bounds = [(np.exp(LOWEST), np.exp(HIGHEST))] * len(start)

    def squares(rates: Floats) -> float:
        return _squares(residuals(np.log(rates)))

    rates, least = np.exp(start), _squares(residuals(start))
    for _ in range(_SIMPLEX_RESTARTS):
        found = scipy.optimize.minimize(
            squares,
            rates,
            method="Nelder-Mead",
            bounds=bounds,
            options={"adaptive": True, "xatol": 1e-8, "maxfev": 1000 * len(start)},
        )
        settled = found.fun >= least * (1 - 1e-9) - 1e-20
        rates, least = found.x, found.fun
        if settled:
            return np.log(rates), True
    return np.log(rates), False


def misfit(model: Model, x: Floats) -> float:
    """A multiple of (42), for comparing two answers."""
    return _squares(_plain(model)[0](x))


def _squares(residuals: Floats) -> float:
    return float(residuals.dot(residuals))


def _finite(residuals: Floats) -> Floats:
    return residuals if _squares(residuals) < _FAR else np.full_like(residuals, _FAR)


def _plain(model: Model) -> tuple[Function, Function]:
    """The residuals of (42), in units of the largest catch, and their Jacobian."""
    scale = 1 / model.catch.max()

    def residuals(x: Floats) -> Floats:
        return _finite((model.evaluate(x) - model.catch).ravel() * scale)

    def jacobian(x: Floats) -> Floats:
        d_catch: Floats = model.derivatives(x, scale)[1]
        return d_catch.reshape(-1, len(x))

    return residuals, jacobian


def _logarithmic(model: Model, start: Floats) -> tuple[Function, Function]:
    """log(expected / caught) in the cells where both are positive, and its Jacobian."""
    empty = (model.catch == 0) | (model.evaluate(start) == 0)
    used = ~empty
    caught = model.catch + empty

    def residuals(x: Floats) -> Floats:
        return _finite((np.log((model.evaluate(x) + empty) / caught) * used).ravel())

    def jacobian(x: Floats) -> Floats:
        weight = used / (model.evaluate(x) + empty)
        d_log: Floats = model.derivatives(x, weight)[1]
        return d_log.reshape(-1, len(x))

    return residuals, jacobian


def _marquardt(
    residuals: Function, jacobian: Function, start: Floats, tolerance: float
) -> tuple[Floats, bool]:
    """MINPACK's answer held to the bounds, and whether it is a minimum inside them."""
    x, *_, status = scipy.optimize.leastsq(
        residuals,
        start,
        Dfun=jacobian,
        full_output=True,
        ftol=tolerance,
        xtol=1e-13,
        maxfev=200,
        diag=np.ones(len(start)),  # logarithms are on one scale already
    )
    if not np.isfinite(x).all():
        return start, False
    inside: Floats = np.clip(x, LOWEST, HIGHEST)
    return inside, status != 5 and bool((inside == x).all())
