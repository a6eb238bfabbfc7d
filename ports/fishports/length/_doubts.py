"""The reasons to distrust an LPA fit, each as a sentence."""

import numpy as np

from fishports._checks import Floats
from fishports.length._model import Model

_RUNAWAY_F = 30.0  # survival below 1e-13: the catch no longer says what F is
_FLAT = 1e-9  # a singular value this far below the largest is rounding noise
_LEAST_ERROR = 0.01  # no real catch table is better than this
_TERMINAL_CV = 0.25
_STOCK_CV = 0.5
_ROW_SUM = 1.02  # room for a matrix printed to two or three decimals
_ADVICE = "give a terminal f and a top selectivity, and look at the profile over the terminal f"


def about_inputs(catch: Floats, transition: Floats) -> list[str]:
    """What is odd in the tables themselves."""
    doubts = []
    sums = transition.sum(axis=1)
    if sums.max() > _ROW_SUM:
        doubts.append(
            f"row {sums.argmax() + 1} of the transition matrix sums to {sums.max():.3g}, but a row "
            "shares out one class among last year's classes and cannot exceed 1"
        )
    order = np.arange(len(transition))
    if sums @ order < transition.sum(axis=0) @ order - 1e-9:
        doubts.append(
            "the transition matrix makes the animals shrink; it may be transposed "
            "(rows are the class in year j + 1, columns the class in year j)"
        )
    for i in np.flatnonzero(catch[:-1].any(axis=1) & ~transition[:, :-1].any(axis=0)):
        doubts.append(
            f"class {i + 1} is caught, but its column of the transition matrix is all zero, "
            "so the model holds no animals there before the last year"
        )
    for j in np.flatnonzero(~catch.any(axis=0)):
        doubts.append(f"year {j + 1} has no catch, so its top class is unknown and taken as 0")
    return doubts


def about_fit(model: Model, x: Floats, names: list[str], terminal: list[int]) -> list[str]:
    """Where the data do not determine `x`. `terminal` lists the free terminal values in it."""
    doubts = []
    expected, rates = model.evaluate(x), model.rates(x)
    for i in np.flatnonzero((rates[model.years :] == 0) & model.stock.any(axis=0)):
        doubts.append(
            f"class {i + 1} has no catch, so its number in the last year is unknown and taken as 0"
        )
    if (reason := _undetermined(model, x, expected, rates, names, terminal)) is not None:
        advice = f"; {_ADVICE}" if terminal else ""
        doubts.append(f"the data do not determine the fit: {reason}{advice}")
    return doubts


def _undetermined(
    model: Model, x: Floats, expected: Floats, rates: Floats, names: list[str], terminal: list[int]
) -> str | None:
    f, s = rates[: model.years], rates[model.years :]
    if f.max() * s.max() > _RUNAWAY_F:
        return (
            f"it runs to the boundary, with F = {f.max() * s.max():.3g} in class "
            f"{s.argmax() + 1} of year {f.argmax() + 1}"
        )
    cells = np.count_nonzero(expected[:-1, :-1])
    if cells < len(x):
        return f"{cells} cells carry information on {len(x)} unknowns"

    d_numbers, d_catch = model.derivatives(x)
    jacobian = d_catch[:-1, :-1].reshape(-1, len(x))
    sizes = np.sqrt((jacobian * jacobian).sum(axis=0))
    if not sizes.all():
        return f"{names[sizes.argmin()]} has no effect on the sum of squares"
    _, singular, directions = np.linalg.svd(jacobian / sizes, full_matrices=False)
    if singular[-1] < _FLAT * singular[0]:
        # A few huge cells can hide the others, so ask again with each cell at its own scale.
        relative = jacobian / (expected + (expected == 0))[:-1, :-1].reshape(-1, 1)
        _, lengths, ways = np.linalg.svd(relative, full_matrices=False)
        if lengths[-1] < _FLAT * lengths[0]:
            return f"other values of {names[abs(ways[-1]).argmax()]} fit equally well"

    # spread @ spread.T is the covariance of x, for residuals of variance 1.
    spread = (directions / singular[:, None] / sizes).T
    misfit = (expected - model.catch)[:-1, :-1].ravel()
    error = np.sqrt(misfit.dot(misfit) / max(cells - len(x), 1))
    # A perfect fit says nothing of how sharp the minimum is, hence a least error.
    assumed = max(error, _LEAST_ERROR * np.sqrt((expected[:-1, :-1] ** 2).sum() / cells))
    for k in terminal:
        if (cv := assumed * np.linalg.norm(spread[k])) > _TERMINAL_CV:
            return f"{names[k]} is {np.exp(x[k]):.3g} with a standard error of {_share(float(cv))}"
    totals = model.stock.sum(axis=1)
    cvs = error * np.linalg.norm(d_numbers.sum(axis=1) @ spread, axis=1) / (totals + (totals == 0))
    if cvs.max() > _STOCK_CV:
        return f"the stock in year {cvs.argmax() + 1} has a standard error of {_share(cvs.max())}"
    return None


def _share(cv: float) -> str:
    return f"{cv:.0%}" if cv < 10 else "over 1000%"
